/** Names, selections, calls and `new`. */
import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import type { Location } from "../../../support/location.js";
import { typeOf } from "../names/inference.js";
import type { Term } from "../names/scope.js";
import { CONSTRUCTOR, type Feature, type JvmClass, Method } from "../names/symbols.js";
import type { JvmType } from "../names/types.js";
import type { Argument, Expression, TypeSyntax } from "../syntax.js";
import { pathOf, unwind } from "../walk.js";
import { type Context, UNIT } from "./context.js";
import { lower } from "./expressions.js";
import { thunk } from "./functions.js";
import { eachLoop } from "./loops.js";
import { capture, capturesOf, fixedField, localValue, readLocal, receiverOf, staticTerm } from "./names.js";
import type { Operation, Signature } from "./operations.js";

type Lists = readonly (readonly Argument[])[];

interface Call {
  readonly node: Expression;
  readonly lists: Lists;
  readonly types?: readonly TypeSyntax[];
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
  const { callee, lists } = unwind(node);
  const call: Call = {
    node,
    lists,
    types: "types" in callee ? callee.types : undefined,
    label: labelOf(callee),
    isUsed,
  };
  const { span } = node;
  if (context.scope.file.isLibrary && callee.kind === "select" && pathOf(callee.target)?.join() === "native")
    return lowerNative(context, callee.name, call);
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
  const receiver = lower(context, target);
  if (context.isJava && lists.length === 0)
    return context.host({ name: "get", field: name }, [receiver], span, call.label);
  return send(context, receiver, name, call);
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
      if (type && lists.length > 0 && applies.length === 0) return construct(context, type.type, lists, node);
      const receiver = context.instanceOf(object, span);
      return lists.length > 0 || (call.types && applies.length > 0)
        ? send(context, receiver, "apply", call, applies)
        : receiver;
    }
    case "package": {
      const dot = term.path.lastIndexOf(".");
      const name = term.path.slice(dot + 1);
      const isMethod = lists.length > 0 && !/^\p{Lu}/u.test(name);
      const value = context.host(
        { name: "external", path: isMethod ? term.path.slice(0, Math.max(0, dot)) : term.path },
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
        call,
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

function lowerArguments(
  context: Context,
  { lists, types, node }: Pick<Call, "lists" | "types" | "node">,
  name: string,
  features?: readonly Feature[],
): { signature: Signature; operands: Atom[] } {
  const { scope, isJava } = context;
  const { takesByName, takesImplicits } = scope.project.directory;
  const methods = features?.filter((feature) => feature instanceof Method);
  const isByName = (list: number, index: number, given: string | undefined): boolean =>
    methods?.some(({ syntax }) => {
      const parameters = syntax.parameters[list]?.parameters ?? [];
      return (given ? parameters.find((one) => one.name === given) : parameters[index])?.isByName;
    }) ?? takesByName.has(name);
  const operands = lists.flatMap((args, list) =>
    args.map(({ value, name: given }, index) =>
      !isJava && isByName(list, index, given) && !isInert(context, value)
        ? thunk(context, value)
        : lower(context, value),
    ),
  );
  const all = lists.flat();
  const spread = all.findIndex(({ isSpread }) => isSpread);
  const declared = new Map<number, JvmType | undefined>();
  const signature: Signature = {
    lists: lists.map(({ length }) => length),
    names: all.some((arg) => arg.name) ? all.map((arg) => arg.name) : undefined,
    spread: spread < 0 ? undefined : spread,
    types: types?.map((type) => scope.type(type)),
    declared(index) {
      const arg = all[index];
      if (!declared.has(index)) declared.set(index, arg && typeOf(arg.value, scope));
      return declared.get(index);
    },
    isJava,
  };
  const wantsImplicits =
    methods?.some(({ syntax }) => syntax.parameters.at(-1)?.isImplicit) ?? takesImplicits.has(name);
  if (!wantsImplicits || isJava) return { signature, operands };
  const locals = scope.chain.flatMap(({ locals: own }) =>
    [...own.values()].filter((local) => local.isImplicit && !local.methods),
  );
  const implicits = locals.filter(({ home }) => home === context).map((local) => localValue(context, local, node.span));
  return { signature, operands: [...operands, ...implicits, variable(context.self)] };
}

/** Evaluating it early, or more than once, makes no difference. */
function isInert(context: Context, node: Expression): boolean {
  const term = node.kind === "name" ? context.scope.term(node.name) : undefined;
  return (
    ["constant", "lambda", "cases"].includes(node.kind) ||
    (term?.kind === "local" && term.local.form === "value" && !term.local.methods)
  );
}

export function initialize(context: Context, instance: Atom, type: JvmClass, lists: Lists, span: Location): Atom {
  const node: Expression = { kind: "zero", span };
  const { signature, operands } = lowerArguments(context, { lists, node }, type.name, type.methods.get(CONSTRUCTOR));
  context.perform({ name: "initialize", type, signature }, [instance, ...operands], span, type.name);
  return instance;
}

export function construct(context: Context, type: JvmType, lists: Lists, node: Expression): Atom {
  const { span } = node;
  const { signature, operands } = lowerArguments(
    context,
    { lists, node },
    type.of.name,
    type.of.methods.get(CONSTRUCTOR),
  );
  const made = allocate(context, type, node);
  context.perform({ name: "initialize", type: type.of, signature }, [made, ...operands], span, type.of.name);
  return made;
}

export function allocate(context: Context, type: JvmType, node: Expression): Atom {
  const locals = capturesOf(type.of);
  const outer = type.of.lineage.some((one) => one.outer) ? variable(context.self) : UNIT;
  const operands = [outer, ...locals.map((local) => capture(context, local, node))];
  return context.host(
    { name: "allocate", type, captures: locals.map(({ name }) => name) },
    operands,
    node.span,
    type.of.name,
  );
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
