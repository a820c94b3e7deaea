/** The routines of a class: its methods, its constructors, and the values that are computed when they are first read. */

import { variable } from "../../../ir/builder.js";
import type { Atom, Procedure } from "../../../ir/ir.js";
import { Linked, type Routine } from "../../../runtime/link.js";
import { present } from "../../../support/errors.js";
import { CONSTRUCTOR, Field, type Method } from "../names/features.js";
import { changedBy, isInjected } from "../names/injection.js";
import type { JvmClass } from "../names/symbols.js";
import type { Expression, Member } from "../syntax.js";
import { findNode, pathOf, unwind, walkSyntax } from "../walk.js";
import { destructure, isExpression, lowerMembers } from "./blocks.js";
import { initialize } from "./calls.js";
import { Context } from "./context.js";
import { lower } from "./expressions.js";
import { lowerMethod } from "./functions.js";

const routines = new WeakMap<Method | Field, Routine>();

export function routineOf(feature: Method | Field): Routine {
  let routine = routines.get(feature);
  if (!routine) {
    const owner = present(feature.owner);
    const context = new Context(feature instanceof Field ? owner.scope : feature.scope, owner);
    const main = lowerFeature(context, feature);
    routine = new Linked(context.finish(main), false, owner.isLibrary).routine(main);
    routines.set(feature, routine);
  }
  return routine;
}

/**
 * Whether the fields of an object can be computed one by one, each when it is first read. That holds unless its body
 * does something, or a field is computed from a variable, which may have changed by then.
 */
function isLazy({ isObject, parents, members }: JvmClass): boolean {
  if (!isObject) return false;
  const acts = (member: Member): boolean =>
    isExpression(member) || member.kind === "static" || member.kind === "destructuring" || startsActors(member);
  const hasState = parents.some(({ of }) => of.lineage.some((one) => one.name === "App" || one.name === "Enumeration"));
  return (
    !hasState && !members.some(acts) && !readsVariable(members) && !members.some((one) => changesOthers(one, members))
  );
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

/** Whether computing a field assigns a variable or fills another field, at once or in a method among the members. */
function changesOthers(member: Member, members: readonly Member[]): boolean {
  if (member.kind !== "variable" || member.modifiers.includes("lazy")) return false;
  const fields = new Set(members.flatMap((one) => (one.kind === "variable" ? one.name : [])));
  const code = new Set<Member>([member]);
  let changes = false;
  for (const root of code)
    walkSyntax(root, (node) => {
      const statements = node.kind === "block" ? node.members.slice(0, -1) : [];
      changes ||= statements.some((one) => fields.has(changedBy(one) ?? ""));
      changes ||=
        node.kind === "assign" &&
        (fields.has(changedBy(node) ?? "") || /^\p{Lu}.*\./u.test(pathOf(node.target)?.join(".") ?? ""));
      for (const one of node.kind === "name" ? members : [])
        if (one.kind === "method" && "name" in node && one.name === node.name) code.add(one);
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
