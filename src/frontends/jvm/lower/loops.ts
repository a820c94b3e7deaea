import type { Atom } from "../../../ir/ir.js";
import type { Expression } from "../../../ir/jvm/syntax.js";
import type { Location } from "../../../support/location.js";
import { type Context, NULL, UNIT } from "./context.js";
import { lower, lowerCondition } from "./expressions.js";

function repeat(
  context: Context,
  name: string | undefined,
  round: (done: number, body: (code: Expression) => void) => void,
): Atom {
  const { builder } = context;
  builder.labelled("block", (done) =>
    builder.labelled("loop", () =>
      context.nested(() =>
        round(done, (code) =>
          builder.labelled("block", (next) =>
            context.leaving({ name, break: done, continue: next }, () => lower(context, code, false)),
          ),
        ),
      ),
    ),
  );
  return UNIT;
}

export function lowerLoop(
  context: Context,
  { label, test, testsLast, update, body }: Expression & { kind: "loop" },
): Atom {
  return repeat(context, label, (done, lowerBody) => {
    if (test && !testsLast) context.unless(lowerCondition(context, test), done);
    lowerBody(body);
    for (const step of update) lower(context, step, false);
    if (test && testsLast) context.unless(lowerCondition(context, test), done);
  });
}

export function eachLoop(
  context: Context,
  { label, variable, items, body, span }: Expression & { kind: "each" },
): Atom {
  const source = lower(context, items);
  const type = variable.type && context.scope.type(variable.type);
  const steps = context.isJava ? javaSteps(context, source, items.span) : listSteps(context, source, span);
  return repeat(context, label, (done, lowerBody) => {
    context.unless(steps.advance(), done);
    const item = context.coerce(steps.item(), type, span);
    context.declare(variable.name, item, variable.span, { type, form: context.isJava ? "mutable" : "value" });
    lowerBody(body);
  });
}

interface Steps {
  /** Tells whether there is one more item. */
  advance(): Atom;
  item(): Atom;
}

function listSteps(context: Context, source: Atom, span: Location): Steps & { cursor: Atom } {
  const cursor = context.dynamic("iterate", [context.host({ name: "items" }, [source], span)], span);
  return {
    cursor,
    advance: () => context.dynamic("advance", [cursor], span),
    item: () => context.dynamic("item", [cursor], span),
  };
}

/** An `Iterable` of the program is asked for one item at a time. A collection of the library must not change meanwhile. */
function javaSteps(context: Context, source: Atom, span: Location): Steps {
  const native = (primitive: string, ...args: Atom[]): Atom => context.host({ name: "native", primitive }, args, span);
  const isOwn = native("iteratesItself", source);
  const either = (own: () => Atom, listed: () => Atom): Atom => context.either(isOwn, own, listed, span);
  const iterator = either(
    () => context.send(source, "iterator", [], span),
    () => NULL,
  );
  const listed = listSteps(
    context,
    either(
      () => native("list"),
      () => source,
    ),
    span,
  );
  const stamp = native("stamp", source);
  const advance = (): Atom => {
    const hasMore = listed.advance();
    context.builder.branch(
      hasMore,
      () => native("checkUnchanged", source, stamp),
      () => native("checkEnd", source, stamp, listed.cursor),
    );
    return hasMore;
  };
  return {
    advance: () => either(() => context.send(iterator, "hasNext", [], span), advance),
    item: () => either(() => context.send(iterator, "next", [], span), listed.item),
  };
}
