/** Patterns. Each jumps to a label if the value does not match, and otherwise declares its variables. */

import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { Method } from "../../../ir/jvm/members.js";
import type { Pattern } from "../../../ir/jvm/syntax.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { boundNames, lastName, pathExpression } from "../../../ir/jvm/walk.js";
import { type Context, NULL, primitive } from "./context.js";
import { lower } from "./expressions.js";
import { staticTerm } from "./names.js";

export function lowerPattern(context: Context, pattern: Pattern, value: Atom, failed: number): void {
  const { span } = pattern;
  const test = (type: JvmType): void => context.unless(context.host({ name: "is", type }, [value], span), failed);
  switch (pattern.kind) {
    case "wildcard":
      return;
    case "bind": {
      lowerPattern(context, pattern.pattern, value, failed);
      const type = pattern.pattern.kind === "type" ? context.scope.type(pattern.pattern.type) : undefined;
      context.declare(pattern.name, type?.args.length ? context.coerce(value, type, span) : value, span, { type });
      return;
    }
    case "type":
      return void ((isIrrefutable(pattern) && context.scope.file.isLibrary) || test(context.scope.type(pattern.type)));
    case "value": {
      const { value: wanted } = pattern;
      const isCase = context.isJava && wanted.kind === "name";
      const constant = (): Atom =>
        context.host({ name: "operator", operator: "==" }, [lower(context, wanted), value], span);
      if (!isCase) return void context.unless(constant(), failed);
      const named = context.host({ name: "is-case", constant: wanted.name }, [value], span);
      const isKnown = context.scope.term(wanted.name) !== undefined;
      const result = context.either(
        context.dynamic("===", [named, NULL], span),
        isKnown ? constant : () => context.dynamic("unknown", [], span, wanted.name),
        () => named,
        span,
      );
      return void context.unless(result, failed);
    }
    case "extractor":
      return void lowerExtractor(context, pattern, value, failed);
    case "alternatives":
      return void context.builder.labelled("block", (matched) => {
        for (const item of pattern.items) {
          context.builder.labelled("block", (next) => {
            lowerPattern(context, item, value, next);
            context.jump(matched);
          });
        }
        context.jump(failed);
      });
    case "unknown":
      context.unless(context.dynamic("unknown", [value], span, "a pattern"), failed);
      for (const name of pattern.names) context.declare(name, context.dynamic("unknown", [], span, name), span);
  }
}

function lowerExtractor(context: Context, pattern: Pattern & { kind: "extractor" }, value: Atom, failed: number): void {
  const { path, items, rest, span } = pattern;
  const test = (type: JvmType): void => context.unless(context.host({ name: "is", type }, [value], span), failed);
  const parts = (part: (index: number) => Atom): void => {
    for (const [index, item] of items.entries())
      if (item.kind !== "wildcard") lowerPattern(context, item, part(index), failed);
  };
  const extractor = pathExpression(path, pattern);
  const term = staticTerm(context, extractor);
  if (term?.kind === "package") {
    test(context.scope.project.external(term.path).type);
    parts(() => context.dynamic("unknown", [value], span, path.join(".")));
    if (rest) lowerPattern(context, rest, context.dynamic("unknown", [value], span), failed);
    return;
  }
  const object = term?.kind === "object" ? term.object : undefined;
  const method = ["unapply", "unapplySeq"]
    .flatMap((name) => object?.features(name) ?? [])
    .find((one) => one instanceof Method);
  if (!method && object?.companionOf) {
    const type: JvmClass = object.companionOf;
    const { components } = type;
    const get = (index: number): Atom =>
      context.host(
        { name: "get", field: components[index] ?? `_${index + 1}` },
        [value],
        span,
        components[index]?.name,
      );
    test(type.type);
    const last = components.length - 1;
    if (type.isJava) {
      for (const [index, item] of items.entries())
        lowerComponent(context, item, components[index]?.type, get(index), failed);
      return;
    }
    if (!components[last]?.syntax.parameter?.isRepeated) return void parts(get);
    for (const [index, item] of items.slice(0, last).entries()) lowerPattern(context, item, get(index), failed);
    return void lowerSequence(context, { ...pattern, items: items.slice(last) }, get(last), failed);
  }
  const [accepted] = method?.parameterTypes ?? [];
  if (object?.isLibrary && object.name === "Array") test(context.scope.project.known("scala.Array").type);
  else if (accepted && !accepted.of.isAny) test(accepted);
  const result = context.send(lower(context, extractor), method?.name ?? "unapply", [value], span);
  if (method?.name !== "unapplySeq" && items.length === 0) return void context.unless(result, failed);
  context.unless(context.dynamic("not", [context.send(result, "isEmpty", undefined, span)], span), failed);
  const whole = context.send(result, "get", undefined, span);
  if (method?.name === "unapplySeq") lowerSequence(context, pattern, whole, failed);
  else parts((index) => (items.length === 1 ? whole : context.send(whole, `_${index + 1}`, undefined, span)));
}

/** In a record's pattern, a type that every value of the component has takes null too. */
function lowerComponent(
  context: Context,
  item: Pattern,
  declared: JvmType | undefined,
  value: Atom,
  failed: number,
): void {
  const type = item.kind === "bind" && item.pattern.kind === "type" ? context.scope.type(item.pattern.type) : undefined;
  if (item.kind === "bind" && type && declared?.of.extends(type.of))
    context.declare(item.name, value, item.span, { type });
  else lowerPattern(context, item, value, failed);
}

function lowerSequence(
  context: Context,
  { items, rest, span }: Pattern & { kind: "extractor" },
  sequence: Atom,
  failed: number,
): void {
  const size = context.send(sequence, "size", undefined, span);
  context.unless(
    context.host({ name: "operator", operator: rest ? ">=" : "==" }, [size, primitive(items.length)], span),
    failed,
  );
  for (const [index, item] of items.entries())
    lowerPattern(context, item, context.send(sequence, "apply", [primitive(index)], span), failed);
  if (rest) lowerPattern(context, rest, context.send(sequence, "drop", [primitive(items.length)], span), failed);
}

/** Whether the value matches. The variables are in scope whether it does or not. */
export function lowerTest(context: Context, pattern: Pattern, value: Atom): Atom {
  const { span } = pattern;
  if (pattern.kind === "type")
    return context.host({ name: "is", type: context.scope.type(pattern.type) }, [value], span);
  const outer = boundNames(pattern).map((name) => context.declare(name, NULL, span));
  const result = context.builder.variable();
  context.assign(result, primitive(false), span);
  context.builder.labelled("block", (failed) => {
    const inner = context.nested(() => {
      lowerPattern(context, pattern, value, failed);
      return context.scope.locals;
    });
    for (const local of outer) {
      const bound = inner.get(local.name);
      if (bound) context.assign(local.variable, variable(bound.variable), span);
      context.scope.locals.set(local.name, { ...local, type: bound?.type });
    }
    context.assign(result, primitive(true), span);
  });
  return variable(result);
}

/** Whether it takes any message: also as a part of an FSM's `Event`, or of a pair with the context. */
export function isIrrefutable(pattern: Pattern): boolean {
  switch (pattern.kind) {
    case "wildcard":
      return true;
    case "bind":
      return isIrrefutable(pattern.pattern);
    case "type":
      return /^(Any|AnyRef|Object)$/.test(lastName(pattern.type)) && !pattern.type.union;
    case "extractor": {
      const [first] = pattern.items;
      const name = pattern.path.at(-1);
      return name === "Event"
        ? first !== undefined && isIrrefutable(first)
        : name === "Tuple2" && pattern.items.every(isIrrefutable);
    }
    default:
      return false;
  }
}
