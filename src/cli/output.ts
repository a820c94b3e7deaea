import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Skipped } from "../report/model.js";
import { printable } from "../report/terminal.js";
import { causeOf, UsageError } from "../support/errors.js";
import { showLocation } from "../support/location.js";

/** Follows https://no-color.org, and `FORCE_COLOR` where the output is no terminal. */
export function wantsColor(stream: NodeJS.WriteStream, output?: string): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR || output !== undefined) return false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb";
}

/** Refuses to write over one of the files that are being read. */
export function guardOutput(output: string | undefined, inputs: readonly (string | undefined)[]): void {
  const identify = (file: string): string | undefined => {
    try {
      return realpathSync(file);
    } catch {
      return undefined;
    }
  };
  const target = output === undefined ? undefined : identify(output);
  if (target && inputs.some((input) => input !== undefined && identify(input) === target))
    throw new UsageError(`--output ${output} would overwrite an input`);
}

/** Writes to standard output, or replaces a file in one step, so that no reader ever finds half a report. */
export function emit(text: string, output: string | undefined): void {
  if (output === undefined || output === "-") {
    process.stdout.write(text);
    return;
  }
  let draft: string | undefined;
  try {
    const existing = statSync(output, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      writeFileSync(output, text);
      return;
    }
    const target = existing ? realpathSync(output) : output;
    mkdirSync(path.dirname(target), { recursive: true });
    draft = `${target}.${process.pid}.tmp`;
    writeFileSync(draft, text);
    renameSync(draft, target);
  } catch (error) {
    if (draft) rmSync(draft, { force: true });
    throw new UsageError(`cannot write ${output}: ${causeOf(error)}`);
  }
}

/** Says on standard error why each file was not read. */
export function complain(unread: readonly Skipped[]): void {
  for (const { location, reason } of unread)
    process.stderr.write(`actor-lint: ${printable(`${showLocation(location)}: ${reason}`)}\n`);
}
