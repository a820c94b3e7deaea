/** Exceptions, and the jumps that have to run finalizers on their way. */
import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import type { Expression } from "../../../ir/jvm/syntax.js";
import type { Location } from "../../../support/location.js";
import { type Context, type Exit, primitive, UNIT } from "./context.js";
import { lower } from "./expressions.js";
import { lowerAlternatives } from "./matches.js";

export function raise(context: Context, error: Atom, span: Location): Atom {
  context.perform({ name: "throwing" }, [error], span);
  context.dynamic("throw", [error], span);
  return UNIT;
}

export function lowerTry(
  context: Context,
  { body, cases, finalizer, isClosing, span }: Expression & { kind: "try" },
  isUsed: boolean,
): Atom {
  const { builder, scope } = context;
  const result = builder.variable();
  const guard = (role: "catch" | "finally", inside: () => void, handle: (error: Atom) => void): void => {
    const error = builder.variable();
    builder.add({
      kind: "try",
      role,
      body: builder.block(inside),
      error,
      handler: builder.block(() => handle(variable(error))),
    });
  };
  const attempt = (): void => context.assign(result, lower(context, body, isUsed), span);
  const caught = (): void => {
    if (cases.length === 0) return void attempt();
    guard("catch", attempt, (error) => {
      const otherwise = (): Atom => context.dynamic("rethrow", [error], span);
      context.assign(
        result,
        lowerAlternatives(context, cases, error, { otherwise, body: (one) => lower(context, one.body, isUsed) }),
        span,
      );
    });
  };
  if (finalizer) {
    guard(
      "finally",
      () => context.leaving({ finalizer: { code: finalizer, scope } }, caught),
      (error) => {
        const finish = (): void => void lower(context, finalizer, false);
        if (isClosing) guard("finally", finish, () => context.dynamic("throw", [error], span));
        else finish();
        context.dynamic("rethrow", [error], span);
      },
    );
    lower(context, finalizer, false);
  } else caught();
  return variable(result);
}

/** Runs the finalizers of all that is inside the exit at this index. */
function leaveUpTo(context: Context, index: number): void {
  const { frame } = context;
  const { exits } = frame;
  for (let inner = exits.length - 1; inner > index; inner--) {
    const { finalizer } = exits[inner] as Exit;
    frame.exits = exits.slice(0, inner);
    if (finalizer) context.within(finalizer.scope, () => lower(context, finalizer.code, false));
  }
  frame.exits = exits;
}

export function lowerJump(
  context: Context,
  node: Expression & { kind: "return" | "break" | "continue" | "yield" | "throw" },
): Atom {
  const { frame, builder } = context;
  const { span } = node;
  const value = "value" in node && node.value ? lower(context, node.value) : (frame.gives ?? UNIT);
  if (node.kind === "return") {
    const token = frame.method?.token;
    if (token)
      return context.dynamic(
        "rethrow",
        [context.make("scala.runtime.NonLocalReturn", [primitive(token), value], span)],
        span,
      );
    const result = context.coerce(value, frame.result, span);
    leaveUpTo(context, -1);
    builder.return(result);
    return UNIT;
  }
  const label = "label" in node ? node.label : undefined;
  const index = frame.exits.findLastIndex((exit) => {
    if (node.kind === "yield") return exit.yield;
    return (
      exit[node.kind === "continue" ? "continue" : "break"] !== undefined &&
      (label ? exit.name === label : !exit.isNamedOnly)
    );
  });
  const exit = frame.exits[index];
  const target = node.kind === "continue" ? exit?.continue : exit?.break;
  if (target === undefined) return context.host({ name: "unparsed" }, [], span);
  if (exit?.yield && node.kind === "yield") context.assign(exit.yield, value, span);
  leaveUpTo(context, index);
  context.jump(target);
  return UNIT;
}
