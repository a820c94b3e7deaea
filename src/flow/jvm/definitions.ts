/** The code that each name of some classes stands for. */

import type { JvmClass } from "../../ir/jvm/classes.js";
import { CONSTRUCTOR } from "../../ir/jvm/members.js";
import type { Expression } from "../../ir/jvm/syntax.js";
import { findNode, type Node } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";

export interface Definition {
  readonly type: JvmClass;
  readonly node: Node;
}

export function initializersOf({ members }: JvmClass): Node[] {
  return members.filter(
    (member) => member.kind !== "class" && (member.kind !== "method" || member.name === CONSTRUCTOR),
  );
}

const tables = new WeakMap<readonly JvmClass[], Map<string, Definition[]>>();

export function definitionsIn(classes: readonly JvmClass[]): ReadonlyMap<string, readonly Definition[]> {
  return remember(tables, classes, () => {
    const table = new Map<string, Definition[]>();
    for (const type of classes) {
      // To mention a class is to run its constructor, or the `apply` of its companion.
      const own = type.isObject ? (type.methods.get("apply") ?? []).map(({ syntax }) => syntax) : initializersOf(type);
      remember(table, type.name, () => []).push(...own.map((node) => ({ type, node })));
      for (const node of type.syntax.members) {
        const isCode =
          node.kind === "method"
            ? node.name !== CONSTRUCTOR
            : node.kind === "variable" && (holdsCode(node.value) || node.modifiers.includes("lazy"));
        if (isCode && "name" in node) remember(table, node.name, () => []).push({ type, node });
      }
    }
    return table;
  });
}

function holdsCode(value: Expression | undefined): boolean {
  return value !== undefined && findNode(value, ({ kind }) => /^(lambda|cases|reference)$/.test(kind)) !== undefined;
}
