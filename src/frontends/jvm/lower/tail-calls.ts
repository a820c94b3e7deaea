/** A Scala method that ends by calling itself is a loop, as it is for the compiler, and so needs no stack. */

import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import type { Method } from "../../../ir/jvm/members.js";
import type { Expression, Member } from "../../../ir/jvm/syntax.js";
import { unwind } from "../../../ir/jvm/walk.js";
import { present } from "../../../support/errors.js";
import { type Context, UNIT } from "./context.js";
import { lower } from "./expressions.js";

function tailsOf(node: Member | undefined): Expression[] {
  switch (node?.kind) {
    case "block":
      return tailsOf(node.members.at(-1));
    case "if":
      return [node.consequent, node.alternative].flatMap(tailsOf);
    case "match":
      return node.cases.flatMap(({ body }) => tailsOf(body));
    case "binary":
      return tailsOf(node.right);
    case "return":
      return tailsOf(node.value);
    case "apply":
      return [node];
    default:
      return [];
  }
}

/** No other method can be meant by its name, in any subclass. */
function isSettled(method: Method): boolean {
  const { owner, name } = method;
  if (!owner) return true;
  const isFinal = owner.isObject || owner.has("final") || method.has("final") || method.has("private");
  return isFinal && !owner.isLibrary && owner.features(name).every((one) => one === method || one.isAbstract);
}

export function withTailCalls(
  context: Context,
  method: Method,
  args: readonly Atom[],
  lowerBody: (args: readonly Atom[]) => Atom,
): Atom {
  const { builder, frame } = context;
  const { name, owner, parameters, parameterTypes, lists: declared, syntax } = method;
  const explicit = declared.filter(({ isImplicit }) => !isImplicit);
  const calls = tailsOf(context.isJava ? undefined : syntax.body).filter((node) => {
    const { callee, lists } = unwind(node);
    return callee.kind === "name" && callee.name === name && lists.length === explicit.length;
  });
  const isPlain = parameters.every(({ isByName, isRepeated }) => !isByName && !isRepeated);
  if (calls.length === 0 || !isPlain || !isSettled(method)) return lowerBody(args);
  const carried = args.map((arg) => {
    const target = builder.variable();
    context.assign(target, arg, syntax.span);
    return target;
  });
  const restart = (node: Expression, again: number): boolean => {
    const term = context.scope.term(name);
    const isMeant =
      term?.kind === "local" ? term.local.methods?.[0] === method : term?.kind === "member" && term.owner === owner;
    const given = unwind(node).lists.flatMap((list, at) =>
      list.map(({ name: key, value }, index) => {
        const own = declared[at]?.parameters ?? [];
        return { value, parameter: key ? own.find((one) => one.name === key) : own[index] };
      }),
    );
    if (!isMeant || given.some(({ parameter }) => !parameter)) return false;
    const values = new Map(given.map(({ parameter, value }) => [parameter, lower(context, value)]));
    for (const [index, parameter] of parameters.entries()) {
      const value = values.get(parameter);
      const next = value ? context.coerce(value, parameterTypes[index], node.span) : UNIT;
      if (!parameter.isImplicit) context.assign(present(carried[index]), next, node.span);
    }
    context.jump(again);
    return true;
  };
  builder.labelled("loop", () =>
    builder.labelled("block", (again) => {
      frame.tail = { calls: new Set(calls), restart: (node) => restart(node, again) };
      builder.return(lowerBody(carried.map(variable)));
    }),
  );
  return UNIT;
}
