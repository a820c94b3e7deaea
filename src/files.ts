import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { extensionOf } from "./frontends/index.js";
import type { Skipped } from "./report/model.js";
import { decode, type Source } from "./source.js";
import { causeOf, SourceError } from "./support/errors.js";
import { compareText, startOfFile } from "./support/location.js";

export interface Files {
  readonly sources: readonly Source[];
  readonly unread: readonly Skipped[];
  /** Whether the names are paths, so that a file which one of these imports can be read too. */
  readonly onDisk: boolean;
}

/** A path as reports spell it. */
export function displayPath(file: string): string {
  return path.normalize(file).split(path.sep).join("/");
}

/** Reads one file, or throws a `SourceError`. */
export function readSource(name: string): Source {
  const file = displayPath(name);
  try {
    return { file, text: decode(readFileSync(name)) };
  } catch (error) {
    throw unreadable(file, error);
  }
}

function unreadable(file: string, error: unknown): SourceError {
  return error instanceof SourceError ? error : new SourceError(`cannot be read: ${causeOf(error)}`, startOfFile(file));
}

/** Reads the named files, and those in a known language under the named folders. Each is read once, in a fixed order. */
export function readFiles(paths: readonly string[]): Files {
  const sources: Source[] = [];
  const unread: Skipped[] = [];
  const seen = new Set<string>();
  const visit = (name: string, named: boolean): void => {
    const wanted = named || extensionOf(name) !== undefined;
    let isFolder = false;
    try {
      const stats = statSync(name);
      isFolder = stats.isDirectory();
      if (!isFolder && !(named || (wanted && stats.isFile()))) return;
      if (seen.size === seen.add(realpathSync(name)).size) return;
      if (!isFolder) sources.push(readSource(name));
      for (const entry of isFolder ? readdirSync(name).sort(compareText) : []) {
        if (entry !== "node_modules" && entry !== ".git") visit(path.join(name, entry), false);
      }
    } catch (error) {
      const { message, location } = unreadable(displayPath(name), error);
      if (wanted || isFolder) unread.push({ reason: message, location });
    }
  };
  // Files first, so that one that is also under a named folder keeps the name that the user gave it.
  for (const name of paths) if (extensionOf(name)) visit(name, true);
  for (const name of paths) if (!extensionOf(name)) visit(name, true);
  return { sources, unread, onDisk: true };
}
