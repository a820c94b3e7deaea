/** Finds the actor code among the scripts of a run, and groups it into units that import nothing of each other. */
import path from "node:path";
import type { Library } from "../../libraries/classes/library.js";
import type { Skipped } from "../../model/losses.js";
import { remember } from "../../support/collections.js";
import { compareText } from "../../support/location.js";
import { isScript, type Source, type SourceSet } from "../../support/source.js";
import { Libraries } from "./libraries.js";
import { type Outline, outline, type ScannedImport } from "./scan.js";
import { findTests } from "./tests.js";

export interface ScriptUnit {
  /** Each comes before the files that it imports. */
  readonly files: readonly string[];
  /** The files that no other imports, apart from tests. */
  readonly entries: readonly string[];
  /** The files that are not among those of the run, and are read only because those import them. */
  readonly borrowed: readonly string[];
  /** The tests among all files of the run. */
  readonly tests: readonly string[];
  /** The files that export values. */
  readonly exporting: readonly string[];
  /** By file, the names that actor code imports from it, and those that other code does. */
  readonly inside: Readonly<Record<string, readonly string[]>>;
  readonly outside: Readonly<Record<string, readonly string[]>>;
}

const USES_LIBRARY =
  /\b(createMachine|createActor|spawn\w*|dispatch|query|from(Promise|Callback|Transition)|sendTo|sendParent)\s*[(<]/;
const DRIVES = /\.(send|tell|ask|spawn|start)\s*\(|^\w[\w.]*\(/m;

export async function planScripts(
  scripts: readonly Source[],
  files: SourceSet,
  configured?: readonly Library[],
): Promise<{ units: ScriptUnit[]; skipped: Skipped[] }> {
  const libraries = new Libraries(configured);
  const sources = scripts.filter(
    ({ file }) => !/\.d\.[cm]?ts$/.test(file) && !libraries.isLibrary(file) && !/(^|\/)akkajs\.js$/.test(file),
  );
  const outlines = new Map(sources.map((source) => [source.file, outline(source)]));
  const outlineOf = (file: string): Outline => outlines.get(file) as Outline;
  const importsAny = (file: string, test: (one: ScannedImport) => unknown): boolean =>
    outlineOf(file).imports.some(test);
  const isCandidate = ({ file }: Source): boolean =>
    importsAny(file, ({ specifier }) => libraries.named(specifier, file) || libraries.mayAlias(specifier));
  const starts = new Set(sources.filter((source) => isCandidate(source) || sources.length === 1));
  if (starts.size === 0 && ![...outlines.values()].some(({ isDoubtful }) => isDoubtful))
    return { units: [], skipped: [] };

  const project = new (await import("./project.js")).Project(files, libraries);
  for (const [file, { isDoubtful }] of outlines) if (isDoubtful) project.syntaxOf(file);
  const given = new Set(outlines.keys());
  // The actor code that these files import is part of their systems, even where the run does not cover it.
  for (const { file } of files.onDisk ? starts : []) {
    for (const { specifier } of outlineOf(file).imports) {
      const target = libraries.named(specifier, file) ? undefined : project.resolve(file, specifier);
      if (
        target === undefined ||
        outlines.has(target) ||
        !isScript(target) ||
        libraries.isLibrary(target) ||
        !project.syntaxOf(target)
      )
        continue;
      const source = { file: target, text: project.textOf(target) };
      outlines.set(target, outline(source));
      sources.push(source);
      if (isCandidate(source) || outlineOf(target).imports.every(({ isExported }) => isExported)) starts.add(source);
    }
  }
  const candidates = sources.filter(isCandidate);
  const readable = sources.filter(({ file }) => !project.skipped.has(file));
  const actors = new Set(
    candidates
      .map(({ file }) => file)
      .filter(
        (file) => !project.skipped.has(file) && importsAny(file, ({ specifier }) => project.libraryOf(file, specifier)),
      ),
  );
  const texts = new Map(sources.map(({ file, text }) => [file, text]));
  const stems = new Map<string, Set<string>>();
  const edges = (file: string, wanted: ReadonlySet<string> = actors): [string, ScannedImport][] => {
    // Resolving is slow, and a specifier that leads to a file nearly always ends in its name or in that of its folder.
    const namesOf = (one: string): string[] => [stemOf(one), path.basename(path.dirname(path.resolve(one)))];
    const names = remember(stems, `${wanted === actors} ${wanted.size}`, () => new Set([...wanted].flatMap(namesOf)));
    return outlineOf(file).imports.flatMap((one) => {
      const isWorthIt = actors.has(file) || names.has(stemOf(one.specifier)) || /^[.@~#/]*\w*$/.test(one.specifier);
      const target = isWorthIt ? project.resolve(file, one.specifier) : undefined;
      return target !== undefined && target !== file && wanted.has(target) ? [[target, one]] : [];
    });
  };
  const tests = findTests(readable, outlineOf, (file, wanted) => edges(file, wanted).map(([target]) => target));
  const isTest = (file: string): boolean => tests.has(file);
  const passesLibraryOn = (file: string): boolean =>
    importsAny(file, (one) => (one.isExported || one.names.includes("*")) && project.libraryOf(file, one.specifier)) ||
    /^\s*export\s*\{/m.test(texts.get(file) ?? "");
  const isBarrel = (file: string): boolean => outlineOf(file).imports.every(({ isExported }) => isExported);
  const joins = ({ file, text }: Source): boolean =>
    edges(file).some(
      ([target]) =>
        isBarrel(file) ||
        /\.provide\s*\(/.test(text) ||
        (USES_LIBRARY.test(text) && (passesLibraryOn(target) || isBarrel(target))) ||
        (/\bextends\b/.test(text) &&
          /\bclass\b[^{]*\bextends\b/.test(texts.get(target) ?? "") &&
          /\bclass\b/.test(text)) ||
        (!outlineOf(file).exportsValues && !isTest(file) && DRIVES.test(text)),
    );
  for (let size = 0; size !== actors.size; ) {
    size = actors.size;
    for (const source of readable) if (!actors.has(source.file) && joins(source)) actors.add(source.file);
  }

  const allTests = [...tests];
  const graph = new Map(readable.map(({ file }) => [file, edges(file)]));
  const units = componentsOf(
    [...actors].sort(compareText),
    (file) => graph.get(file)?.map(([target]) => target) ?? [],
  ).map((own) => {
    const names = (isInside: boolean): Record<string, string[]> => {
      const table = new Map<string, string[]>();
      for (const [from, list] of graph) {
        if (isTest(from) || (actors.has(from) && !isBarrel(from)) !== isInside) continue;
        for (const [target, one] of list)
          if (own.includes(target) && !(actors.has(from) && !isInside))
            remember(table, target, () => []).push(...one.names);
      }
      return Object.fromEntries(table);
    };
    const imported = new Set(
      own.flatMap((file) => (isTest(file) ? [] : (graph.get(file) ?? []).map(([target]) => target))),
    );
    const exporting = own.filter((file) => outlineOf(file).exportsValues);
    const borrowed = own.filter((file) => !given.has(file));
    const entries = own.filter((file, index) => given.has(file) && (index === 0 || !imported.has(file)));
    return { files: own, entries, borrowed, tests: allTests, exporting, inside: names(true), outside: names(false) };
  });
  return {
    units: units.filter(({ files: own, borrowed }) => borrowed.length < own.length),
    skipped: [...project.skipped.values()],
  };
}

function stemOf(file: string): string {
  return path.basename(file).replace(/\.[cm]?[jt]sx?$/, "");
}

/** The connected groups of files, each with importers before what they import. */
function componentsOf(files: readonly string[], importsOf: (file: string) => readonly string[]): string[][] {
  const leaders = new Map<string, string>();
  const leaderOf = (file: string): string => {
    let leader = file;
    for (let next = leaders.get(leader); next !== undefined; next = leaders.get(leader)) leader = next;
    return leader;
  };
  const finished = new Set<string>();
  const entered = new Set<string>();
  for (const start of files.toReversed()) {
    for (const stack = [start]; stack.length > 0; ) {
      const file = stack.at(-1) as string;
      if (entered.has(file)) finished.add(stack.pop() as string);
      else stack.push(...importsOf(file).filter((target) => !entered.has(target)));
      entered.add(file);
    }
  }
  for (const file of files) {
    for (const target of importsOf(file))
      if (leaderOf(target) !== leaderOf(file)) leaders.set(leaderOf(target), leaderOf(file));
  }
  const groups = new Map<string, string[]>();
  for (const file of [...finished].reverse()) remember(groups, leaderOf(file), () => []).push(file);
  return [...groups.values()];
}
