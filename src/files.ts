import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { displayPath } from "./discovery/paths.js";
import { announceRead } from "./discovery/reads.js";
import { discover, type Selection } from "./discovery/walk.js";
import { MAX_DATA_BYTES, MAX_RUN_BYTES, MAX_SOURCE_BYTES, MEGABYTE, showBytes } from "./limits.js";
import type { Skipped } from "./report/model.js";
import { decode, isBinary, isScript, type Source } from "./source.js";
import { causeOf, SourceError, UsageError } from "./support/errors.js";
import { startOfFile } from "./support/location.js";

export { displayPath };

export interface Files {
  readonly sources: readonly Source[];
  readonly unread: readonly Skipped[];
  /** Whether the names are paths, so that a file which one of these imports can be read too. */
  readonly onDisk: boolean;
  /** The paths that were named, as against those that were found under a folder. */
  readonly named?: ReadonlySet<string>;
  /** How many files and folders were excluded or ignored. */
  readonly leftOut?: number;
}

/** A file that can be read, but that nobody wrote by hand. */
class NoProgram extends SourceError {}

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

function tooLarge(file: string, limit: number): SourceError {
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

/** Reads the named files, and those in a known language that a folder or a glob has. Each once, in a fixed order. */
export function readFiles(paths: readonly string[], selection?: Selection): Files {
  const { found, unread, leftOut } = discover(paths, selection);
  const sources: Source[] = [];
  let size = 0;
  for (const { name, named } of found) {
    try {
      const source = readSource(name);
      sources.push(source);
      size += source.text.length;
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      // Bundles end in .js and video streams in .ts, and a tree that has one is not at fault.
      const benign = error instanceof NoProgram && !named && isScript(name);
      unread.push({ reason: error.message, location: error.location, ...(benign && { benign }) });
    }
    if (size > MAX_RUN_BYTES)
      throw new UsageError(`the files have more than ${showBytes(MAX_RUN_BYTES)} in all; lint fewer folders at a time`);
  }
  const named = new Set(paths.map(displayPath));
  return { sources, unread, onDisk: true, named, leftOut };
}

/** Texts that are given as they are. The limit on size holds for them too. */
export function givenFiles(given: readonly Source[]): Files {
  const fits = ({ text }: Source): boolean => text.length <= MAX_SOURCE_BYTES;
  const unread = given.filter((source) => !fits(source)).map(({ file }) => tooLarge(file, MAX_SOURCE_BYTES));
  return {
    sources: given.filter(fits),
    unread: unread.map(({ message, location }) => ({ reason: message, location })),
    onDisk: false,
  };
}
