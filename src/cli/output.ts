import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Skipped } from "../model/losses.js";
import { causeOf, UsageError } from "../support/errors.js";
import { showLocation } from "../support/location.js";
import { say } from "./faults.js";

/** Follows https://no-color.org, and `FORCE_COLOR` where the output is no terminal. */
export function wantsColor(stream: NodeJS.WriteStream, output?: string): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR || output !== undefined) return false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb";
}

/** Refuses to write over one of the files that are being read. */
export function guardOutput(
  output: string | undefined,
  inputs: readonly (string | undefined)[],
  flag = "--output",
): void {
  const identify = (file: string): string | undefined => {
    try {
      return realpathSync(file);
    } catch {
      return undefined;
    }
  };
  const target = output === undefined ? undefined : identify(output);
  if (target && inputs.some((input) => input !== undefined && identify(input) === target))
    throw new UsageError(`${flag} ${output} would overwrite an input`);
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
    postponeSignals();
    draft = path.join(path.dirname(target), `.actor-lint-${process.pid}.tmp`);
    writeFileSync(draft, text, { flush: true });
    if (existing) chmodSync(draft, existing.mode);
    renameSync(draft, target);
  } catch (error) {
    if (draft) rmSync(draft, { force: true });
    throw new UsageError(`cannot write ${output}: ${causeOf(error)}`);
  }
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/**
 * A signal ends the process at once, which is right during a search but would leave a draft behind. While there is a
 * listener it waits for the event loop, and so for the end of the synchronous code that is running.
 */
function postponeSignals(): void {
  const restore = (): void => {
    for (const signal of SIGNALS) process.off(signal, resend);
  };
  const resend = (signal: NodeJS.Signals): void => {
    restore();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, resend);
  // Between two turns of immediates, the loop has looked for signals.
  setImmediate(() => setImmediate(restore));
}

/** Says on standard error why each file was not read. */
export function complain(unread: readonly Skipped[]): void {
  for (const { location, reason } of unread) say(`${showLocation(location)}: ${reason}`);
}
