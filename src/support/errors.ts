import type { Location } from "./location.js";

/** A file that cannot be read as a program. */
export class SourceError extends Error {
  override readonly name = "SourceError";

  constructor(
    message: string,
    readonly location: Location,
  ) {
    super(message);
  }
}

/** A wrong option, argument or stored report. The message names the cause and is fit to show as it is. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

const FILE_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ELOOP: "too many symbolic links",
  ENOSPC: "no space left on the device",
};

/** The cause of a caught error in plain words, without a stack. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return ("code" in error && FILE_ERRORS[String(error.code)]) || error.message;
}

/** Narrows a value whose presence is an invariant of ours, and never depends on the input. */
export function present<T>(value: T | undefined): T {
  if (value === undefined) throw new Error("an invariant is broken: a value is missing");
  return value;
}
