/** Reads one file as text, within the limits on size. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import path from "node:path";
import { causeOf, SourceError } from "./errors.js";
import { MAX_DATA_BYTES, MAX_SOURCE_BYTES, MEGABYTE, showBytes } from "./limits.js";
import { startOfFile } from "./location.js";
import { announceRead } from "./reads.js";
import { decode, isBinary, type Source } from "./source.js";

/** A path as reports spell it. */
export function displayPath(file: string): string {
  return path.normalize(file).split(path.sep).join("/");
}

/** A file that can be read, but that nobody wrote by hand. */
export class NoProgram extends SourceError {}

/** Reads and decodes one file, or throws a `SourceError`. */
export function readSource(name: string): Source {
  const file = displayPath(name);
  const limit = /\.json$/i.test(name) ? MAX_DATA_BYTES : MAX_SOURCE_BYTES;
  let bytes: Uint8Array | undefined;
  announceRead(name);
  try {
    bytes = readAtMost(name, limit);
  } catch (error) {
    throw new SourceError(`cannot be read: ${causeOf(error)}`, startOfFile(file));
  }
  if (!bytes) throw tooLarge(file, limit);
  const text = decode(bytes);
  if (isBinary(text)) throw new NoProgram("this is not text in UTF-8, UTF-16 or Latin-1", startOfFile(file));
  return { file, text };
}

export function tooLarge(file: string, limit: number): SourceError {
  return new NoProgram(`the file is larger than the limit of ${showBytes(limit)}`, startOfFile(file));
}

/** Nothing for a larger file. A pipe or a device does not tell its size, and may never end. */
function readAtMost(name: string, limit: number): Uint8Array | undefined {
  const descriptor = openSync(name, "r");
  try {
    const { size } = fstatSync(descriptor);
    if (size > limit) return undefined;
    let buffer = Buffer.allocUnsafe(size + 1);
    for (let length = 0; length <= limit; ) {
      if (length === buffer.length) buffer = Buffer.concat([buffer], 2 * length + MEGABYTE);
      const read = readSync(descriptor, buffer, length, buffer.length - length, null);
      if (read === 0) return buffer.subarray(0, length);
      length += read;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}
