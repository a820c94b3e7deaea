/** Which objects need not run their bodies. Most of an object is never read, and some of it may be unknown. */

import type { JvmClass } from "../../ir/jvm/classes.js";
import type { Expression, Member } from "../../ir/jvm/syntax.js";
import { findNode, isExpression, lastName, pathOf, walkSyntax } from "../../ir/jvm/walk.js";
import { changedBy } from "./injection.js";

/**
 * Whether the fields of an object can be computed one by one, each when it is first read. That holds unless its body
 * does something, a field is computed from a variable, or computing one field changes another.
 */
export function isLazy(type: JvmClass): boolean {
  const { isObject, parents, members } = type;
  if (!isObject) return false;
  const hasEffect = (member: Member): boolean =>
    isExpression(member) || member.kind === "static" || member.kind === "destructuring" || startsActors(member);
  const hasState = parents.some(({ of }) => of.lineage.some((one) => one.name === "App" || one.name === "Enumeration"));
  return (
    !hasState && !members.some(hasEffect) && !readsVariable(members) && !members.some((one) => changesOthers(one, type))
  );
}

/** Whether a field of a lazy object runs code, which might fail or have an effect that the source of the object does not show. */
export function defersCode(type: JvmClass): boolean {
  const { members, companionOf } = type;
  const isPlainEnum = companionOf?.syntax.cases !== undefined && !companionOf.members.some(isConstruction);
  const isInert = (code: Expression): boolean => {
    if (code.kind === "name") return type.fields.has(code.name);
    if (code.kind === "unary") return isInert(code.operand);
    if (code.kind === "binary") return !/^[/%]$/.test(code.operator) && isInert(code.left) && isInert(code.right);
    if (code.kind === "new") return isPlainEnum && !code.anonymous && lastName(code.parent.type) === companionOf?.name;
    return /^(constant|zero|lambda|cases|class-of)$/.test(code.kind);
  };
  const runsCode = (one: Member): boolean =>
    one.kind === "variable" && !one.modifiers.includes("lazy") && one.value !== undefined && !isInert(one.value);
  return members.some(runsCode) && isLazy(type);
}

function isConstruction(member: Member): boolean {
  return isExpression(member) || (member.kind === "method" && member.name === "<init>");
}

/** Whether the value of a field is computed from a variable among the members, at once or in one of their methods. */
function readsVariable(members: readonly Member[]): boolean {
  const changing = new Set(members.flatMap((one) => (one.kind === "variable" && one.isMutable ? one.name : [])));
  if (changing.size === 0) return false;
  const mentions = (code: Expression | undefined): boolean =>
    code !== undefined && findNode(code, (node) => node.kind === "name" && changing.has(node.name)) !== undefined;
  for (let size = 0; size < changing.size; ) {
    size = changing.size;
    for (const one of members) if (one.kind === "method" && mentions(one.body)) changing.add(one.name);
  }
  const isCode = (code: Expression | undefined): boolean => code?.kind === "lambda" || code?.kind === "cases";
  return members.some(
    (one) => one.kind === "variable" && !one.modifiers.includes("lazy") && !isCode(one.value) && mentions(one.value),
  );
}

/** Whether computing a field assigns a variable or fills another field, at once or in a method or constructor of its class. */
function changesOthers(member: Member, { members, companionOf, isJava }: JvmClass): boolean {
  if (member.kind !== "variable" || member.modifiers.includes("lazy")) return false;
  const isField = (name: string | undefined): boolean =>
    members.some((one) => one.kind === "variable" && one.name === name);
  const construction = companionOf?.members.filter(isConstruction);
  const code = new Set<Member>([member]);
  let changes = false;
  for (const root of code)
    walkSyntax(root, (node) => {
      // The last statement of a Scala block is its value.
      const statements = node.kind === "block" ? node.members.slice(0, isJava ? undefined : -1) : [];
      changes ||= statements.some((one) => isField(changedBy(one)));
      changes ||=
        node.kind === "assign" &&
        (isField(changedBy(node)) || /^\p{Lu}.*\./u.test(pathOf(node.target)?.join(".") ?? ""));
      if (node.kind === "name")
        for (const one of members) if (one.kind === "method" && one.name === node.name) code.add(one);
      if (node.kind === "new" && lastName(node.parent.type) === companionOf?.name)
        for (const one of construction ?? []) code.add(one);
      return node.kind !== "lambda" && node.kind !== "cases" && node.kind !== "class";
    });
  return changes;
}

function startsActors(member: Member): boolean {
  let starts = false;
  if (member.kind !== "variable" || member.modifiers.includes("lazy")) return false;
  walkSyntax(member, (node) => {
    starts ||= "name" in node && /^(actorOf|spawn|spawnAnonymous|ActorSystem|schedule\w*)$/.test(node.name);
    return node.kind !== "lambda" && node.kind !== "cases" && node.kind !== "class";
  });
  return starts;
}
