/** The code of a class: its methods, its constructors, and the values that are computed when they are first read. */

import { isInjected } from "../../../flow/jvm/injection.js";
import { isLazy } from "../../../flow/jvm/lazy-objects.js";
import { variable } from "../../../ir/builder.js";
import type { Atom, Procedure, Program } from "../../../ir/ir.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { Feature } from "../../../ir/jvm/members.js";
import { CONSTRUCTOR, Field, type Method } from "../../../ir/jvm/members.js";
import type { Expression, Member } from "../../../ir/jvm/syntax.js";
import { isExpression, unwind } from "../../../ir/jvm/walk.js";
import { present } from "../../../support/errors.js";
import { destructure, lowerMembers } from "./blocks.js";
import { initialize } from "./calls.js";
import { Context } from "./context.js";
import { lower } from "./expressions.js";
import { lowerMethod } from "./functions.js";

export function lowerMember(feature: Feature): Program {
  const owner = present(feature.owner);
  const context = new Context(feature instanceof Field ? owner.scope : feature.scope, owner);
  return context.finish(lowerFeature(context, feature));
}

function lowerFeature(context: Context, feature: Method | Field): Procedure {
  if (feature instanceof Field) return lowerField(context, feature);
  return lowerMethod(
    context,
    feature,
    feature.name === CONSTRUCTOR ? () => lowerConstructor(context, feature) : undefined,
  );
}

/** A lazy field of an instance stores its value. One of an object only computes it. */
function lowerField(context: Context, field: Field): Procedure {
  const { span, value = { kind: "zero", span } } = field.syntax;
  const info = { kind: "method", node: value, types: [], result: field.type } as const;
  return context.procedure(field.name, info, { exits: [] }, () => {
    const result = initialValue(context, field, value);
    if (!field.owner.isObject)
      context.perform({ name: "set", field }, [variable(context.self), result], span, field.name);
    return result;
  });
}

function initialValue(context: Context, field: Field, value: Expression): Atom {
  const { type } = field;
  if (isInjected(field))
    return context.host({ name: "injected", field }, [lower(context, value)], value.span, field.name);
  if (value.kind === "zero" && type) return context.host({ name: "zero", type }, [], value.span);
  return context.coerce(lower(context, value), type, value.span);
}

function lowerConstructor(context: Context, method: Method): Atom {
  const { owner, scope } = context;
  const { body, span, isCompact } = method.syntax;
  const self = variable(context.self);
  context.frame.gives = self;
  const members = body?.kind === "block" ? body.members : body ? [body] : [];
  const [first] = members;
  const explicit = first?.kind === "apply" ? unwind(first) : undefined;
  const calls = explicit?.callee.kind === "this" || explicit?.callee.kind === "super" ? explicit : undefined;
  const keepParameters = (): void => {
    for (const [name, local] of scope.locals) {
      const field = owner.fields.get(name);
      if (field?.syntax.parameter)
        context.perform({ name: "set", field }, [self, variable(local.variable)], span, name);
    }
  };
  if (!body) keepParameters();
  if (calls?.callee.kind === "this") initialize(context, self, owner, calls.lists, calls.callee.span);
  else {
    initializeParents(context, calls?.lists);
    context.within(owner.scope, () => initializeFields(context));
  }
  const rest = members.slice(calls ? 1 : 0);
  if (rest.length > 0) context.nested(() => lowerMembers(context, rest, false));
  if (isCompact) keepParameters();
  return self;
}

function initializeParents(context: Context, given: ReturnType<typeof unwind>["lists"] | undefined): void {
  const { owner, scope } = context;
  if (owner.syntax.form === "trait") return;
  const self = variable(context.self);
  const header = owner.around.inner();
  for (const [name, local] of scope.locals) header.locals.set(name, local);
  const argumentsOf = (type: JvmClass): NonNullable<typeof given> =>
    owner.syntax.parents.find((parent) => header.type(parent.type).of === type)?.args ?? [];
  const [first] = owner.parents;
  const superclass = first?.of.isExternal ? first.of : first?.of.lineage.find(({ syntax }) => syntax.form !== "trait");
  const run = (type: JvmClass, lists: NonNullable<typeof given>): void =>
    void context.within(given ? scope : header, () => initialize(context, self, type, lists, owner.syntax.nameSpan));
  if (superclass) run(superclass, given ?? argumentsOf(superclass));
  const needsSetUp = (type: JvmClass): boolean =>
    type.fields.size > 0 || type.members.some((member) => isExpression(member));
  const mixins = owner.lineage
    .slice(1)
    .filter((type) => type.syntax.form === "trait" && !superclass?.extends(type) && needsSetUp(type));
  for (const mixin of mixins.toReversed()) run(mixin, argumentsOf(mixin));
}

function initializeFields(context: Context): void {
  const { owner } = context;
  const self = variable(context.self);
  const keep = (name: string, value: Atom, { span }: Member): Atom =>
    context.perform({ name: "set", field: present(owner.fields.get(name)) }, [self, value], span, name);
  for (const member of isLazy(owner) ? [] : owner.members) {
    if (member.kind === "variable" && member.value && !member.modifiers.includes("lazy"))
      keep(member.name, initialValue(context, present(owner.fields.get(member.name)), member.value), member);
    else if (member.kind === "destructuring") destructure(context, member, (name, value) => keep(name, value, member));
    else if (member.kind === "static" || isExpression(member))
      context.nested(() => lower(context, member.kind === "static" ? member.body : member, false));
  }
}
