/** Blocks, with their variables, methods and classes. */

import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { Method } from "../../../ir/jvm/members.js";
import type { Destructuring, Expression, Member, VariableSyntax } from "../../../ir/jvm/syntax.js";
import { boundNames, isExpression } from "../../../ir/jvm/walk.js";
import { present } from "../../../support/errors.js";
import { declare } from "../names/resolution.js";
import { type Context, closure, NULL, primitive, UNIT } from "./context.js";
import { lower } from "./expressions.js";
import { lowerMethod } from "./functions.js";
import { lowerPattern } from "./patterns.js";

export function lowerBlock(
  context: Context,
  { members, label }: Expression & { kind: "block" },
  isUsed: boolean,
): Atom {
  const lowerAll = (): Atom => context.nested(() => lowerMembers(context, members, isUsed && !context.isJava));
  if (label === undefined) return lowerAll();
  context.builder.labelled("block", (end) => context.leaving({ name: label, break: end, isNamedOnly: true }, lowerAll));
  return UNIT;
}

export function lowerMembers(context: Context, members: readonly Member[], isUsed: boolean): Atom {
  declare(context.scope, members);
  if (!context.isJava) hoist(context, members);
  let value = UNIT;
  for (const [index, member] of members.entries()) {
    value = UNIT;
    if (member.kind === "variable") lowerVariable(context, member);
    else if (member.kind === "destructuring") lowerDestructuring(context, member);
    else if (isExpression(member)) value = lower(context, member, isUsed && index === members.length - 1);
  }
  return value;
}

/** In Scala a name is in scope in its whole block, so that methods and lazy values can mention each other. */
function hoist(context: Context, members: readonly Member[]): void {
  const { scope } = context;
  for (const member of members) {
    if (member.kind === "variable") declareVariable(context, member);
    if (member.kind === "method")
      context.declare(member.name, UNIT, member.span, { methods: [new Method(member, scope)] });
    if (member.kind !== "destructuring") continue;
    for (const name of boundNames(member.pattern))
      context.declare(name, NULL, member.span, { form: member.isMutable ? "mutable" : "value" });
  }
  for (const member of members) {
    const local = member.kind === "method" || member.kind === "variable" ? scope.locals.get(member.name) : undefined;
    const [method] = local?.methods ?? [];
    if (local && method) context.assign(local.variable, closure(lowerMethod(context, method)), member.span);
    else if (local?.form === "thunk" && member.kind === "variable")
      context.assign(local.variable, lazily(context, member), member.span);
  }
}

function declareVariable(context: Context, { name, span, type, value, isMutable, modifiers }: VariableSyntax): void {
  context.declare(name, NULL, span, {
    form: modifiers.includes("lazy") ? "thunk" : isMutable ? "mutable" : "value",
    type: type ? context.scope.type(type) : isMutable ? context.scope.wideTypeOf(value) : undefined,
    value,
    isImplicit: modifiers.includes("implicit"),
  });
}

function lowerVariable(context: Context, member: VariableSyntax): void {
  if (context.isJava) declareVariable(context, member);
  const local = present(context.scope.locals.get(member.name));
  if (!member.value || local.form === "thunk") return;
  context.assign(local.variable, context.coerce(lower(context, member.value), local.type, member.span), member.span);
}

function lazily(context: Context, { name, span, type, value }: VariableSyntax): Atom {
  const { builder } = context;
  const [isDone, result] = [builder.variable(), builder.variable(name)];
  for (const target of [isDone, result])
    builder.emit(target, { kind: "dynamic", name: "declare" }, [primitive(false)], span);
  const node = value ?? { kind: "zero", span };
  const compute = (): void => {
    context.assign(result, context.coerce(lower(context, node), type && context.scope.type(type), span), span);
    context.assign(isDone, primitive(true), span);
  };
  return closure(
    context.procedure(name, { kind: "thunk", node, types: [] }, context.lambdaFrame, () => {
      builder.branch(variable(isDone), () => {}, compute);
      return variable(result);
    }),
  );
}

/** Matches the pattern, and gives each of its names to `keep`. */
export function destructure(
  context: Context,
  { pattern, value, span }: Destructuring,
  keep: (name: string, value: Atom) => void,
): void {
  const { builder } = context;
  const whole = lower(context, value);
  builder.labelled("block", (done) => {
    builder.labelled("block", (failed) =>
      context.nested(() => {
        lowerPattern(context, pattern, whole, failed);
        for (const [name, local] of context.scope.locals) keep(name, variable(local.variable));
        context.jump(done);
      }),
    );
    context.perform({ name: "no-match" }, [whole, UNIT], span);
  });
}

function lowerDestructuring(context: Context, member: Destructuring): void {
  const { locals } = context.scope;
  destructure(context, member, (name, value) => context.assign(present(locals.get(name)).variable, value, member.span));
}
