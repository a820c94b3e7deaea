/** The variables of objects and the static fields that some code assigns, itself or through static methods. */

import { type Feature, Field, Method } from "../../ir/jvm/members.js";
import type { Scope } from "../../ir/jvm/scope.js";
import { type Node, pathOf, walkSyntax } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";

/** Each method that is looked into may have a file parsed. */
const MOST_METHODS = 40;

const known = new WeakMap<Node, Field[]>();

export function staticsAssignedBy(root: Node, around: Scope): readonly Field[] {
  return remember(known, root, () => {
    const fields = new Set<Field>();
    const found = new Map([[root, around]]);
    for (const [code, scope] of found) {
      const named = (path: readonly string[] | undefined, isCall: boolean): readonly Feature[] => {
        const [first = "", second] = path ?? [];
        const term =
          second === undefined
            ? scope.term(first, isCall)
            : /^\p{Lu}/u.test(first)
              ? scope.path(path ?? [])
              : undefined;
        return term?.kind === "member" && term.owner.isObject && !term.owner.isLibrary
          ? term.owner.features(term.name)
          : [];
      };
      walkSyntax(code, (node) => {
        for (const one of node.kind === "assign" ? named(pathOf(node.target), false) : [])
          if (one instanceof Field) fields.add(one);
        for (const one of node.kind === "apply" && found.size < MOST_METHODS ? named(pathOf(node.callee), true) : [])
          if (one instanceof Method && (!one.type || one.type.scalar === "Unit")) found.set(one.syntax, one.scope);
      });
    }
    return [...fields];
  });
}
