import type { Skipped } from "../model/losses.js";
import { SourceError, UsageError } from "../support/errors.js";
import { displayPath, NoProgram, readSource, tooLarge } from "../support/files.js";
import { MAX_RUN_BYTES, MAX_SOURCE_BYTES, showBytes } from "../support/limits.js";
import { startOfFile } from "../support/location.js";
import { isModel, isScript, linesOf, type Source, type SourceSet } from "../support/source.js";
import { isOtherLanguage, unreadActorCode } from "./discovery/other-languages.js";
import { besideModel, isPropertyFile, propertyFileOf } from "./discovery/property-files.js";
import { discover, type Selection } from "./discovery/walk.js";

export interface Files extends SourceSet {
  readonly unread: readonly Skipped[];
  /** The paths that were named, as against those that were found under a folder. */
  readonly named?: ReadonlySet<string>;
  /** How many files and folders were excluded or ignored. */
  readonly leftOut?: number;
}

const STRAY_PROPERTIES = "no model of this name was read; name the model, and give this file with --property";

/** Reads a program, and with a Rebeca model its properties, or throws a `SourceError`. */
export function readProgram(name: string, property?: string): Source {
  const source = readSource(name);
  if (property !== undefined && !isModel(name))
    throw new UsageError(`the properties in ${property} need a .rebeca model, not ${name}`);
  const file = propertyFileOf(name, property);
  return file === undefined ? source : { ...source, properties: readSource(file) };
}

/** Reads the named files, and those in a known language that a folder or a glob has. Each once, in a fixed order. */
export function readFiles(paths: readonly string[], selection?: Selection, property?: string | false): Files {
  const { found, unread, leftOut } = discover(paths, selection);
  const named = new Set(paths.map(displayPath));
  const propertyFiles = new Set<string>();
  const withItsProperties = (model: Source): Source => {
    const file = propertyFileOf(model.file, property);
    if (file === undefined) return model;
    propertyFiles.add(displayPath(file));
    if (property || named.has(model.file)) named.add(displayPath(file));
    try {
      return { ...model, properties: readSource(file) };
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      unread.push({ reason: error.message, location: error.location });
      return model;
    }
  };
  const sources: Source[] = [];
  let size = 0;
  for (const { name, named } of found.filter(({ name }) => !isPropertyFile(name))) {
    if (!named && isOtherLanguage(name)) {
      unread.push(...skipIfActorCode(name));
      continue;
    }
    try {
      const source = withItsProperties(readSource(name));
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
  if (property && !found.some(({ name }) => isModel(name)) && unread.length === 0)
    throw new UsageError(`the properties in ${property} need a .rebeca model, and the paths have none`);
  const stray = found
    .map(({ name }) => displayPath(name))
    .filter((file) => isPropertyFile(file) && !propertyFiles.has(file));
  for (const file of stray) unread.push({ reason: STRAY_PROPERTIES, location: startOfFile(file) });
  return { sources, unread, onDisk: true, named, leftOut };
}

function skipIfActorCode(name: string): Skipped[] {
  try {
    const { file, text } = readSource(name);
    const found = unreadActorCode(file, text);
    if (!found) return [];
    const line = linesOf(text.slice(0, found.offset)).length;
    return [{ reason: found.reason, location: { file, line, column: 1, endLine: line, endColumn: 1 } }];
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return error instanceof NoProgram ? [] : [{ reason: error.message, location: error.location }];
  }
}

/** Texts that are given as they are. The limit on size holds for them too. */
export function givenFiles(texts: readonly Source[], property?: string | false): Files {
  const all = texts.map((source): Source => {
    if (!isModel(source.file) || source.properties || property === false) return source;
    const properties = texts.find(({ file }) => file === (property ?? besideModel(source.file)));
    if (property && !properties) throw new UsageError(`the property file ${property} is not among the sources`);
    return { ...source, properties };
  });
  const given = all.filter((source) => !all.some(({ properties }) => properties === source));
  const fits = ({ text }: Source): boolean => text.length <= MAX_SOURCE_BYTES;
  const unread = given.filter((source) => !fits(source)).map(({ file }) => tooLarge(file, MAX_SOURCE_BYTES));
  return {
    sources: given.filter(fits),
    unread: unread.map(({ message, location }) => ({ reason: message, location })),
    onDisk: false,
  };
}
