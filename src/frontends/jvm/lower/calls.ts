/** Names, selections, calls and `new`. */

import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { CONSTRUCTOR, type Feature } from "../../../ir/jvm/members.js";
import { DISCARDED, type Operation } from "../../../ir/jvm/operations.js";
import type { Term } from "../../../ir/jvm/scope.js";
import type { Expression } from "../../../ir/jvm/syntax.js";
import { JvmType } from "../../../ir/jvm/types.js";
import { pathOf, unwind } from "../../../ir/jvm/walk.js";
import type { Location } from "../../../support/location.js";
import { typeOf } from "../names/inference.js";
import { projectOf } from "../names/resolution.js";
import { type Lists, lazyTypeOf, lowerArguments, type Written } from "./arguments.js";
import { type Context, primitive, UNIT } from "./context.js";
import { lower } from "./expressions.js";
import { eachLoop } from "./loops.js";
import {
  capture,
  capturesOf,
  declaredField,
  fixedField,
  localValue,
  readLocal,
  receiverOf,
  staticTerm,
} from "./names.js";

interface Call extends Written {
  readonly label: string;
  readonly isUsed: boolean;
}

/** The source's words for what is called, without arguments. */
function labelOf(node: Expression, depth = 0): string {
  if (node.kind === "name") return node.name;
  if (node.kind === "apply") return labelOf(node.callee, depth);
  if (node.kind !== "select") return "";
  const before = depth < 4 ? labelOf(node.target, depth + 1) : "";
  return before ? `${before}.${node.name}` : node.name;
}

export function lowerCall(context: Context, node: Expression, isUsed: boolean): Atom {
  const { tail } = context.frame;
  if (tail?.calls.has(node) && tail.restart(node)) return UNIT;
  const { callee, lists } = unwind(node);
  const call: Call = {
    node,
    lists,
    types: "types" in callee ? callee.types?.map((type) => context.scope.type(type)) : undefined,
    label: labelOf(callee),
    isUsed,
  };
  const { span } = node;
  if (context.scope.file.isLibrary && callee.kind === "select" && pathOf(callee.target)?.join() === "native")
    return lowerNative(context, callee.name, call);
  if (
    call.types?.at(-1)?.scalar === "Unit" &&
    lists.flat().length > 0 &&
    !context.isJava &&
    !context.scope.file.isLibrary
  )
    context.assume(DISCARDED, span);
  const term = staticTerm(context, callee, context.isJava && lists.length > 0);
  if (term) return lowerTerm(context, term, call);
  if (callee.kind !== "select") return send(context, lower(context, callee), "apply", call, []);
  const { target, name } = callee;
  if (target.kind === "super" && (lists.length > 0 || !context.isJava)) {
    const { around } = context;
    const at = around.parents.find(({ of }) => of.name === target.qualifier)?.of;
    const features = around.features(name);
    return send(context, context.instanceOf(around, span), name, call, features, at ? { at } : { after: around });
  }
  if (target.kind === "this" && !target.qualifier)
    return lowerTerm(context, { kind: "member", owner: context.around, name }, call);
  const left = node.kind === "apply" && node.isInfix && name.endsWith(":") ? node.args[0]?.value : undefined;
  const isFirst = left && /^(apply|block|if|match|new)$/.test(left.kind) && !/^(name|constant)$/.test(target.kind);
  if (isFirst && !name.startsWith("#") && !projectOf(context.scope).directory.takesByName.has(name))
    return context.nested(() => {
      // The left operand of `a :: b` is evaluated first, though it is the argument.
      const value: Expression = { kind: "name", name: "`left", span: left.span };
      context.declare(value.name, lower(context, left), left.span, { type: typeOf(left, context.scope) });
      return send(context, lower(context, target), name, {
        ...call,
        lists: [[{ value }]],
        receiver: lazyTypeOf(context, target),
      });
    });
  const receiver = lower(context, target);
  if (context.isJava && lists.length === 0)
    return context.host({ name: "get", field: declaredField(context, target, name) }, [receiver], span, call.label);
  return send(context, receiver, name, { ...call, receiver: lazyTypeOf(context, target) });
}

function lowerTerm(context: Context, term: Term, call: Call): Atom {
  const { node, lists, label } = call;
  const { span } = node;
  const applied = (value: Atom): Atom => (lists.length > 0 ? send(context, value, "apply", call, []) : value);
  switch (term.kind) {
    case "local": {
      const { local } = term;
      const [method] = local.methods ?? [];
      if (!method) return applied(readLocal(context, local, span));
      const code = localValue(context, local, span);
      const { signature, operands } = lowerArguments(context, call, method.name, [method]);
      return emit(context, { name: "call-local", method, signature }, [code, ...operands], call);
    }
    case "object": {
      const { object } = term;
      const type = object.companionOf;
      const applies = object.features("apply");
      if (type && lists.length > 0 && applies.length === 0)
        return construct(context, JvmType.of(type, { args: call.types }), lists, node);
      const receiver = context.instanceOf(object, span);
      return lists.length > 0 || (call.types && applies.length > 0)
        ? send(context, receiver, "apply", call, applies)
        : receiver;
    }
    case "package": {
      const dot = term.path.lastIndexOf(".");
      const name = term.path.slice(dot + 1);
      const isLowerCase = !/^\p{Lu}/u.test(name);
      const isMethod = lists.length > 0 && isLowerCase;
      const mayBeMethod = lists.length === 0 && isLowerCase && !context.isJava;
      const value = context.host(
        { name: "external", path: isMethod ? term.path.slice(0, Math.max(0, dot)) : term.path, mayBeMethod },
        [],
        span,
        label,
      );
      return isMethod ? send(context, value, name, call, []) : applied(value);
    }
    case "imported":
      return send(context, receiverOf(context, term, node), term.name, call);
    case "member": {
      const { owner, name } = term;
      const receiver = receiverOf(context, term, node);
      if (name === owner.syntax.selfName && owner.features(name).length === 0) return applied(receiver);
      const field = context.isJava && lists.length > 0 ? undefined : fixedField(context, owner, name);
      if (field || (context.isJava && lists.length === 0))
        return applied(context.host({ name: "get", field: field ?? name }, [receiver], span, label));
      const features = owner.features(name);
      const isPrivate =
        owner.methods.get(name)?.some((method) => method.has("private")) &&
        features.every((one) => one.owner === owner || one.has("private"));
      return send(
        context,
        receiver,
        name,
        { ...call, receiver: () => owner.type },
        features.length > 0 ? features : undefined,
        isPrivate ? { at: owner } : {},
      );
    }
  }
}

/** `features` are the members that can be meant, if they are known. */
function send(
  context: Context,
  receiver: Atom,
  method: string,
  call: Call,
  features?: readonly Feature[],
  start: { at?: JvmClass; after?: JvmClass } = {},
): Atom {
  const { signature, operands } = lowerArguments(context, call, method, features);
  return emit(context, { name: "call", method, signature, ...start }, [receiver, ...operands], call);
}

function emit(context: Context, operation: Operation, operands: readonly Atom[], { node, label, isUsed }: Call): Atom {
  return isUsed
    ? context.host(operation, operands, node.span, label)
    : context.perform(operation, operands, node.span, label);
}

export function initialize(context: Context, instance: Atom, type: JvmClass, lists: Lists, span: Location): Atom {
  const node: Expression = { kind: "zero", span };
  const { signature, operands } = lowerArguments(context, { lists, node }, type.name, type.methods.get(CONSTRUCTOR));
  context.perform({ name: "initialize", type, signature }, [instance, ...operands], span, type.name);
  return instance;
}

export function construct(context: Context, type: JvmType, lists: Lists, node: Expression, outer?: Atom): Atom {
  const { span } = node;
  // A string, a number or a function is no instance, so `new` is a method of its companion.
  if (type.scalar || type.of === context.scope.project.known("scala.Function")) {
    const call = { node, lists, label: type.of.name, isUsed: true };
    return send(
      context,
      context.instanceOf(type.of.companion, span),
      type.scalar && type.scalar !== "String" ? "valueOf" : "$new",
      call,
    );
  }
  const { signature, operands } = lowerArguments(
    context,
    { lists, node, types: type.args },
    type.of.name,
    type.of.methods.get(CONSTRUCTOR),
  );
  const made = allocate(context, type, node, outer);
  context.perform({ name: "initialize", type: type.of, signature }, [made, ...operands], span, type.of.name);
  return made;
}

export function allocate(context: Context, type: JvmType, node: Expression, around?: Atom): Atom {
  const locals = capturesOf(type.of);
  const outer = around ?? (type.of.lineage.some((one) => one.outer) ? variable(context.self) : UNIT);
  const operands = [outer, ...locals.map((local) => capture(context, local, node))];
  const made = context.host(
    { name: "allocate", type, captures: locals.map(({ name }) => name) },
    operands,
    node.span,
    type.of.name,
  );
  nameConstant(context, made, node);
  return made;
}

/** The constant of a Java enum knows its name before its constructor runs. */
function nameConstant(context: Context, made: Atom, node: Expression): void {
  const { syntax, fields, isJava } = context.owner;
  const cases = (isJava && syntax.cases) || [];
  const ordinal = cases.findIndex((name) => fields.get(name)?.syntax.value === node);
  if (ordinal < 0) return;
  context.perform({ name: "set", field: "$name" }, [made, primitive(cases[ordinal] ?? "")], node.span);
  context.perform({ name: "set", field: "$ordinal" }, [made, primitive(ordinal)], node.span);
}

/** `native.each(items) { item => ... }` is a loop, and `native.codeOf(x)` a by-name argument that is not evaluated. Any other member of `native` is a primitive. */
function lowerNative(context: Context, name: string, call: Call): Atom {
  const args = call.lists.flat().map(({ value }) => value);
  const [items, given] = args;
  const body = given?.kind === "block" ? given.members[0] : given;
  if (name === "each" && items && body?.kind === "lambda" && body.parameters[0]) {
    eachLoop(context, { kind: "each", variable: body.parameters[0], items, body: body.body, span: call.node.span });
    return UNIT;
  }
  const term = name === "codeOf" && items?.kind === "name" ? context.scope.term(items.name) : undefined;
  if (term?.kind === "local") return localValue(context, term.local, call.node.span);
  return emit(
    context,
    { name: "native", primitive: name },
    args.map((arg) => lower(context, arg)),
    call,
  );
}
