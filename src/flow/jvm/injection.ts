/** The fields that code outside the program may set, so that their first values say nothing. */

import type { JvmClass } from "../../ir/jvm/classes.js";
import type { Field, Method } from "../../ir/jvm/members.js";
import type { Expression, Member } from "../../ir/jvm/syntax.js";
import { namesIn, walkSyntax } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";

/** The name of a member, if it stands alone, after `this` or after a class. */
function fieldNameOf(node: Member | undefined): string | undefined {
  if (node?.kind !== "select") return node?.kind === "name" ? node.name : undefined;
  const { target, name } = node;
  return target.kind === "this" || (target.kind === "name" && /^\p{Lu}\p{Ll}/u.test(target.name)) ? name : undefined;
}

/** The field that a statement assigns, or calls a method on and drops the result. */
export function changedBy(node: Member): string | undefined {
  if (node.kind === "assign") return fieldNameOf(node.target.kind === "apply" ? node.target.callee : node.target);
  return node.kind === "apply" && node.callee.kind === "select" ? fieldNameOf(node.callee.target) : undefined;
}

const changed = new WeakMap<JvmClass, Set<string>>();

/** What the annotated methods of a class change, themselves or through its other methods. */
function changedByCallbacks(type: JvmClass): ReadonlySet<string> {
  return remember(changed, type, () => {
    const names = new Set<string>();
    const all = type.lineage.flatMap(({ methods, isLibrary }) => (isLibrary ? [] : [...methods.values()].flat()));
    const called = new Set(all.filter((one) => one.has("annotated") && one.name !== "<init>"));
    for (const { syntax } of called) {
      walkSyntax(syntax, (node) => {
        const statements = node.kind === "block" ? node.members : node.kind === "assign" ? [node] : [];
        for (const statement of statements) names.add(changedBy(statement) ?? "");
        if (node.kind === "method" && node.body) names.add(changedBy(node.body) ?? "");
        const callee = node.kind === "apply" ? fieldNameOf(node.callee) : undefined;
        for (const method of all) if (method.name === callee) called.add(method);
      });
    }
    return names;
  });
}

function isPlaceholder(value: Expression | undefined): boolean {
  return !value || value.kind === "zero" || (value.kind === "constant" && value.constant.type === "null");
}

/** `type` is the class of the instance. */
export function isInjected(field: Field, type = field.owner): boolean {
  const { isMutable, value, parameter } = field.syntax;
  if (field.owner.isLibrary || parameter) return false;
  if (field.has("annotated") && (isMutable || isPlaceholder(value))) return true;
  return changedByCallbacks(type).has(field.name);
}

function sets({ syntax: { body }, parameters }: Method, field: Field): boolean {
  return (body?.kind === "block" ? body.members : [body]).some(
    (one) =>
      one?.kind === "assign" &&
      fieldNameOf(one.target) === field.name &&
      parameters.length === 1 &&
      namesIn(one.value).has(parameters[0]?.name ?? ""),
  );
}

/** Whether whoever makes an instance is meant to set the field, by a method that the class itself never calls. */
export function hasSetter(field: Field): boolean {
  const { methods, syntax } = field.owner;
  const setters = [...methods.values()].flat().filter((one) => !one.has("private") && sets(one, field));
  const unused = new Set(setters.map(({ name }) => name).filter((name) => name !== "<init>"));
  if (unused.size > 0)
    walkSyntax(
      syntax,
      (node) => void (/^(name|select|reference)$/.test(node.kind) && "name" in node && unused.delete(node.name)),
    );
  return unused.size > 0;
}
