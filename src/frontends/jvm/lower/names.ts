/** Reading and assigning what names stand for. */

import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { Field } from "../../../ir/jvm/members.js";
import { captureKey } from "../../../ir/jvm/operations.js";
import type { Local, Scope, Term } from "../../../ir/jvm/scope.js";
import type { Expression } from "../../../ir/jvm/syntax.js";
import { namesIn, pathExpression } from "../../../ir/jvm/walk.js";
import type { Location } from "../../../support/location.js";
import { termOf, typeOf } from "../names/inference.js";
import { memberOf, projectOf } from "../names/resolution.js";
import { lazyTypeOf } from "./arguments.js";
import { type Context, closure, primitive, UNIT } from "./context.js";
import { lower } from "./expressions.js";

/** What every instance or every case class has without declaring it. */
const UNIVERSAL = /^(getClass|toString|hashCode|equals|eq|ne|synchronized|copy|productPrefix|productArity|apply)$/;

/** What an expression names, if that is known without running it. */
export function staticTerm(context: Context, node: Expression, isMethod = false): Term | undefined {
  const { scope } = context;
  if (node.kind === "name") {
    const term = termOf(scope, node.name, isMethod);
    if (term) return term;
    if (UNIVERSAL.test(node.name) && scope.owner) return { kind: "member", owner: scope.owner, name: node.name };
    const inherits = scope.chain.find(({ own }) => own && (own.hasExternalAncestor || own.syntax.isPartial))?.own;
    const isPackage =
      projectOf(scope).directory.packages.has(node.name) || /^(java|javax|com|\p{Lu}.*)$/u.test(node.name);
    return inherits && !isPackage
      ? { kind: "member", owner: inherits, name: node.name }
      : memberOf(scope.package(""), node.name);
  }
  // `Name[T].member` is a member of what the `apply` of `Name` gives.
  const isApplied = node.kind === "select" && "types" in node.target && node.target.types !== undefined;
  const container = node.kind === "select" && !isApplied ? staticTerm(context, node.target) : undefined;
  const isStatic = container?.kind === "package" || container?.kind === "object";
  return isStatic && node.kind === "select" ? memberOf(container, node.name) : undefined;
}

export function implicitLocals(scope: Scope): Local[] {
  return scope.chain.flatMap(({ locals }) =>
    [...locals.values()].filter((local) => local.isImplicit && !local.methods),
  );
}

const captures = new WeakMap<JvmClass, Local[]>();

/** The variables of the blocks around a class that it, or a class that it mentions, uses. */
export function capturesOf(type: JvmClass): Local[] {
  const known = captures.get(type);
  if (known) return known;
  const locals = new Set(implicitLocals(type.around));
  const classes = new Set([type]);
  for (const { syntax, around } of classes) {
    if (!around.chain.some(({ locals: own }) => own.size > 0)) continue;
    for (const name of namesIn(syntax)) {
      const term = around.term(name);
      if (term?.kind === "local") locals.add(term.local);
      if (term?.kind === "object" && term.object.companionOf) classes.add(term.object.companionOf);
    }
  }
  captures.set(type, [...locals]);
  return [...locals];
}

/** A Scala `var` is captured as a function that reads or assigns it. */
const isIndirect = (context: Context, { form }: Local): boolean => form === "mutable" && !context.isJava;

function captured(context: Context, local: Local, span: Location): Atom {
  const holders = context.owner.scope.chain.flatMap(({ own }) => (own && capturesOf(own).includes(local) ? own : []));
  const holder = holders.findLast((type) => type.around.chain.some(({ locals }) => locals.get(local.name) === local));
  if (!holder) return context.dynamic("unknown", [], span, local.name);
  return context.host(
    { name: "get", field: captureKey(local.name) },
    [context.instanceOf(holder, span)],
    span,
    local.name,
  );
}

/** What a local class keeps of a variable. */
export function capture(context: Context, local: Local, node: Expression): Atom {
  const { span } = node;
  if (local.home !== context) return captured(context, local, span);
  if (!isIndirect(context, local)) return variable(local.variable);
  const target: Expression = { kind: "name", name: local.name, span };
  const info = {
    kind: "lambda",
    node: { kind: "assign", target, value: target, span },
    types: [undefined, undefined],
  } as const;
  return closure(
    context.procedure(local.name, info, context.lambdaFrame, ([assigns = UNIT, value = UNIT]) => {
      context.builder.branch(
        assigns,
        () => context.assign(local.variable, value, span),
        () => {},
      );
      return variable(local.variable);
    }),
  );
}

/** The variable itself: for a thunk or a method, its function. */
export function localValue(context: Context, local: Local, span: Location): Atom {
  if (local.home === context) {
    const own = variable(local.variable);
    return local.form === "mutable" ? context.builder.compute({ kind: "copy" }, [own], span) : own;
  }
  const kept = captured(context, local, span);
  return isIndirect(context, local) ? context.send(kept, "apply", [primitive(false), UNIT], span) : kept;
}

export function readLocal(context: Context, local: Local, span: Location): Atom {
  const value = localValue(context, local, span);
  return local.form === "thunk" ? context.host({ name: "force" }, [value], span, local.name) : value;
}

export function receiverOf(
  context: Context,
  term: Extract<Term, { kind: "member" | "imported" }>,
  node: Expression,
): Atom {
  if (term.kind === "member") return context.instanceOf(term.owner, node.span);
  return context.within(term.scope, () => lower(context, pathExpression(term.from, node)));
}

/** The field that a name means whatever the class of the instance is. */
export function fixedField(context: Context, owner: JvmClass, name: string): Field | undefined {
  const own = owner.fields.get(name);
  if (context.isJava) return own ?? owner.features(name).find((one) => one instanceof Field);
  return own?.has("private") && !owner.methods.has(name) ? own : undefined;
}

/** Java chooses a field by the declared type of the value, which matters where a subclass hides it. */
export function declaredField({ scope, around }: Context, target: Expression, name: string): Field | string {
  const type = target.kind === "super" ? around.parents[0] : typeOf(target, scope);
  return (type?.of.isJava && type.of.features(name).find((one) => one instanceof Field)) || name;
}

/** Somewhere that can be read and assigned, with its parts evaluated. */
export interface Place {
  /** It cannot be assigned, so `+=` is a method of its value. */
  readonly isFixed?: boolean;
  read(): Atom;
  write(value: Atom): void;
}

export function placeOf(context: Context, target: Expression): Place {
  const { span } = target;
  if (target.kind === "index" || target.kind === "apply") {
    const holder = target.kind === "index" ? target.target : target.callee;
    const receiver = lower(context, holder);
    const keys = (target.kind === "index" ? [target.index] : target.args.map(({ value }) => value)).map((key) =>
      lower(context, key),
    );
    const signature = { lists: [keys.length + 1], receiver: lazyTypeOf(context, holder) };
    return {
      read: () => context.send(receiver, "apply", keys, span),
      write: (value) =>
        context.perform({ name: "call", method: "update", signature }, [receiver, ...keys, value], span, "update"),
    };
  }
  if (target.kind !== "name" && target.kind !== "select") {
    const value = lower(context, target);
    return { isFixed: true, read: () => value, write: () => {} };
  }
  const term = staticTerm(context, target);
  if (term?.kind === "local") {
    const { local } = term;
    return {
      isFixed: local.form !== "mutable",
      read: () => readLocal(context, local, span),
      write(given) {
        const value = context.coerce(given, local.type, span);
        if (local.home === context) context.assign(local.variable, value, span);
        else context.send(captured(context, local, span), "apply", [primitive(true), value], span);
      },
    };
  }
  const isMember = term?.kind === "member" || term?.kind === "imported";
  const name = isMember ? term.name : target.kind === "select" ? target.name : "";
  const receiver = isMember
    ? receiverOf(context, term, target)
    : lower(context, target.kind === "select" ? target.target : target);
  const owner =
    term?.kind === "member"
      ? term.owner
      : target.kind === "select" && target.target.kind === "this" && !target.target.qualifier
        ? context.around
        : undefined;
  const declared =
    context.isJava && !isMember && target.kind === "select" && declaredField(context, target.target, name);
  const field = (owner && fixedField(context, owner, name)) ?? (declared || name);
  const [first] = owner?.features(name) ?? [];
  return {
    isFixed: first instanceof Field && !first.syntax.isMutable && !context.isJava,
    read: () =>
      context.isJava || field instanceof Field
        ? context.host({ name: "get", field }, [receiver], span, name)
        : context.send(receiver, name, undefined, span),
    write(given) {
      const value = field instanceof Field && field.type?.isPrimitive ? context.coerce(given, field.type, span) : given;
      context.perform({ name: "set", field }, [receiver, value], span, name);
    },
  };
}
