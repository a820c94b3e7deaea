import type { Atom } from "../../../ir/ir.js";
import type { Expression } from "../syntax.js";
import { type Context, UNIT } from "./context.js";
import { lower } from "./expressions.js";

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
    if (test && !testsLast) context.unless(lower(context, test), done);
    lowerBody(body);
    for (const step of update) lower(context, step, false);
    if (test && testsLast) context.unless(lower(context, test), done);
  });
}

export function eachLoop(
  context: Context,
  { label, variable, items, body, span }: Expression & { kind: "each" },
): Atom {
  const source = lower(context, items);
  const list = context.host({ name: "items" }, [source], span);
  const size = context.isJava && context.host({ name: "native", primitive: "watchedSize" }, [source], span);
  const cursor = context.dynamic("iterate", [list], span);
  const type = variable.type && context.scope.type(variable.type);
  return repeat(context, label, (done, lowerBody) => {
    context.unless(context.dynamic("advance", [cursor], span), done);
    if (size) context.perform({ name: "native", primitive: "checkUnchanged" }, [source, size], items.span);
    const item = context.coerce(context.dynamic("item", [cursor], span), type, span);
    context.declare(variable.name, item, variable.span, { type, form: context.isJava ? "mutable" : "value" });
    lowerBody(body);
  });
}
