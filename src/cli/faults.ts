import { printable } from "../report/terminal.js";
import { causeOf, SourceError, UsageError } from "../support/errors.js";
import { showLocation } from "../support/location.js";

/** Writes a line on standard error. */
export function say(text: string): void {
  process.stderr.write(`actor-lint: ${printable(text)}\n`);
}

/** Tells what ended a command, without a stack. */
export function reportFault(error: unknown): void {
  if (error instanceof SourceError) say(`${showLocation(error.location)}: ${error.message}`);
  else say(error instanceof UsageError ? error.message : `internal fault: ${causeOf(error)}`);
}
