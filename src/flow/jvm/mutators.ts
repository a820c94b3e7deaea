/** The methods of the library model that may change the collection that they are called on, as its source shows. */

import type { JvmProject } from "../../ir/jvm/project.js";
import type { Expression, MethodSyntax } from "../../ir/jvm/syntax.js";
import { pathOf, walkSyntax } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";

const WRITES = /^native\.(append|appendAll|put|insert|remove|clear|replace)$/;

/** The fields that hold a collection's arrays, or the collection that it is a view of. */
const STORAGE = /^\$(items|values|inner|map|whole)$/;

function isOwn(node: Expression | undefined): boolean {
  if (node?.kind === "select") return STORAGE.test(node.name) && isOwn(node.target);
  return node?.kind === "this" || node?.kind === "super" || (node?.kind === "name" && STORAGE.test(node.name));
}

function scan(method: MethodSyntax): { name: string; writes: boolean; calls: string[] } {
  const found = { name: method.name, writes: false, calls: [] as string[] };
  walkSyntax(method, (node) => {
    if (node.kind === "name" || (node.kind === "select" && isOwn(node.target))) found.calls.push(node.name);
    if (node.kind === "apply" && WRITES.test(pathOf(node.callee)?.join(".") ?? ""))
      found.writes ||= isOwn(node.args[0]?.value);
  });
  return found;
}

const mutators = new WeakMap<JvmProject, Set<string>>();

/** A name counts if any collection has such a method. */
export function changesCollection(project: JvmProject, name: string): boolean {
  const names = remember(mutators, project, () => {
    const methods = project.libraryClasses
      .filter((type) => type.isKind("Items"))
      .flatMap(({ methods: own }) => [...own.values()].flat().map(({ syntax }) => scan(syntax)))
      // Whether this one changes anything depends on the method that it is asked for.
      .filter((one) => one.name !== "$direct");
    const found = new Set(["<init>", ...methods.flatMap((one) => (one.writes ? one.name : []))]);
    for (const callee of found) for (const one of methods) if (one.calls.includes(callee)) found.add(one.name);
    return found;
  });
  return names.has(name);
}
