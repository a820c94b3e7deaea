/** The code that a piece of code may run, in any file. A name counts as every definition that has it. */

import type { JvmProject } from "../../ir/jvm/project.js";
import { lastName, type Node, walkSyntax } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";
import type { Source } from "../../support/source.js";
import { definitionsIn } from "./definitions.js";

/** With more files than this to look into, the code is taken to call anything. */
const MOST_FILES = 30;
/** The languages and their collections call these without naming them. */
const UNNAMED = ["apply", "unapply", "update", "toString", "equals", "hashCode", "compare", "compareTo", "iterator"];
const DEFINITION =
  /\b(?:def|va[lr]|class|object|trait|interface|enum|record)\s+`?([^\s([{:`<]+)|[\w>\]]\s+(\w+)\s*\([^;{}]*\)[\w\s,.]*\{/g;

const definers = new WeakMap<JvmProject["sources"], Map<string, Set<Source>>>();

function definersOf(project: JvmProject, name: string): Iterable<Source> {
  const index = remember(definers, project.sources, () => {
    const byName = new Map<string, Set<Source>>();
    for (const source of project.sources.values())
      for (const [, scala, java] of source.text.matchAll(DEFINITION))
        remember(byName, scala ?? java ?? "", () => new Set()).add(source);
    return byName;
  });
  return index.get(name) ?? [];
}

/** `named` are the roots and what they call in their own files. `all` is absent where the callees are too many to tell. */
export function calleesIn(project: JvmProject, roots: readonly Node[]): { named: Node[]; all?: Node[] } {
  const own = [...new Set(roots.flatMap(({ span }) => project.sources.get(span.file) ?? []))];
  // A conversion runs where nothing names it.
  const all = project.implicits.hasConversions
    ? undefined
    : follow(project, roots, UNNAMED, (name) => definersOf(project, name));
  return {
    named: follow(project, roots, [], all ? (name) => definersOf(project, name) : () => own) ?? [...roots],
    all,
  };
}

function follow(
  project: JvmProject,
  roots: readonly Node[],
  unnamed: readonly string[],
  filesOf: (name: string) => Iterable<Source>,
): Node[] | undefined {
  const found = new Set(roots);
  const names = new Set<string>();
  const files = new Set<Source>();
  const call = (name: string): boolean => {
    if (names.size === names.add(name).size) return true;
    const sources = [...filesOf(name)];
    for (const source of sources) files.add(source);
    if (files.size > MOST_FILES) return false;
    for (const source of sources)
      for (const { node } of definitionsIn(project.classesIn(source.file)).get(name) ?? []) found.add(node);
    return true;
  };
  if (!unnamed.every(call)) return undefined;
  for (const node of found) if (!mentionsIn(node).every(call)) return undefined;
  return [...found];
}

function mentionsIn(root: Node): string[] {
  const names: string[] = [];
  walkSyntax(root, (node) => {
    if (node.kind === "name" || node.kind === "select" || node.kind === "reference") names.push(node.name);
    else if (node.kind === "new") names.push(lastName(node.parent.type));
    else if (node.kind === "unparsed") names.push(...node.names);
  });
  return names;
}
