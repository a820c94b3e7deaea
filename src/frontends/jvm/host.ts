/** Reads the files of a run and the library model, and hands them to the run time of Scala and Java. */

import { readdirSync, readFileSync } from "node:fs";
import type { FileSyntax } from "../../ir/jvm/syntax.js";
import { AKKA } from "../../libraries/akka/index.js";
import { JvmHost } from "../../libraries/jvm/host.js";
import { remember } from "../../support/collections.js";
import type { Source } from "../../support/source.js";
import { assetPath } from "./assets.js";
import { type LibraryFile, Project } from "./names/project.js";
import { loadParser, type Parse } from "./parse/index.js";

let library: LibraryFile[] | undefined;

function readLibrary(parse: Parse): LibraryFile[] {
  return readdirSync(assetPath("library"))
    .sort()
    .map((name) => {
      const source = { file: `library/${name}`, text: readFileSync(assetPath("library", name), "utf8") };
      return { source, syntax: parse(source) };
    });
}

/** The units of a run share their sources, and so each is parsed once on a thread. */
const parsed = new WeakMap<Source, FileSyntax>();

export async function projectOf(sources: readonly Source[]): Promise<Project> {
  const hasJava = sources.some((source) => /\.java$/i.test(source.file));
  const parse = await loadParser(hasJava ? ["scala", "java"] : ["scala"]);
  library ??= readLibrary(parse);
  return new Project(sources, (source) => remember(parsed, source, () => parse(source)), library);
}

export async function hostOf(sources: readonly Source[], file: string): Promise<JvmHost<Project>> {
  return new JvmHost(await projectOf(sources), AKKA, file);
}
