/** `match`, `switch`, and the cases of a partial function or a `catch`. */

import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import type { Case, Expression, Pattern } from "../../../ir/jvm/syntax.js";
import type { Location } from "../../../support/location.js";
import { lowerMembers } from "./blocks.js";
import { type Context, primitive, UNIT } from "./context.js";
import { lower, lowerCondition } from "./expressions.js";
import { isIrrefutable, lowerPattern } from "./patterns.js";

interface Ways {
  /** The value when no case matches. */
  otherwise(): Atom;
  /** Goes between the test of a case and its body. */
  before?(): void;
  body(one: Case): Atom;
}

function lowerHead(context: Context, { pattern, guard }: Case, value: Atom, failed: number): void {
  lowerPattern(context, pattern, value, failed);
  if (guard) context.unless(lowerCondition(context, guard), failed);
}

function isNumber(pattern: Pattern): boolean {
  if (pattern.kind === "alternatives") return pattern.items.every(isNumber);
  const constant = pattern.kind === "value" && pattern.value.kind === "constant" ? pattern.value.constant : undefined;
  return constant !== undefined && /^(int|long|double|float|char)$/.test(constant.type);
}

function markCatchAll(context: Context, one: Case, cases: readonly Case[], value: Atom): void {
  if (one.guard || !isIrrefutable(one.pattern) || context.scope.file.isLibrary) return;
  const others = cases.filter((other) => other !== one);
  const amongNumbers = others.every(({ pattern }) => isIrrefutable(pattern) || isNumber(pattern));
  context.perform({ name: "catch-all", isOnlyCase: others.length === 0, amongNumbers }, [value], one.span);
}

export function markMatching(context: Context, cases: readonly Case[], value: Atom, span: Location): void {
  const { scope } = context;
  if (!scope.file.isLibrary) context.perform({ name: "matching", cases, scope }, [value], span);
}

export function lowerAlternatives(context: Context, cases: readonly Case[], value: Atom, ways: Ways): Atom {
  const { builder } = context;
  const result = builder.variable();
  builder.labelled("block", (done) => {
    for (const one of cases) {
      builder.labelled("block", (failed) =>
        context.nested(() => {
          lowerHead(context, one, value, failed);
          ways.before?.();
          markCatchAll(context, one, cases, value);
          context.assign(result, ways.body(one), one.span);
          context.jump(done);
        }),
      );
    }
    const span = cases.at(-1)?.span;
    const last = ways.otherwise();
    if (span) context.assign(result, last, span);
  });
  return variable(result);
}

export function lowerMatch(
  context: Context,
  { value, cases, span }: Expression & { kind: "match" },
  isUsed: boolean,
): Atom {
  const matched = lower(context, value);
  markMatching(context, cases, matched, span);
  return lowerAlternatives(context, cases, matched, {
    otherwise: () => context.host({ name: "no-match" }, [matched, UNIT], span),
    body: ({ body }) => lower(context, body, isUsed),
  });
}

function mayBeNull(pattern: Pattern): boolean {
  if (pattern.kind === "alternatives") return pattern.items.some(mayBeNull);
  return pattern.kind === "value" && pattern.value.kind === "constant" && pattern.value.constant.type === "null";
}

/** Each case is a block around those before it, so that leaving one falls into the body of the next. */
export function lowerSwitch(context: Context, node: Expression & { kind: "switch" }): Atom {
  const { value, cases, fallsThrough, givesValue, span } = node;
  const { builder } = context;
  const matched = lower(context, value);
  const result = builder.variable();
  const takesNull = cases.some(({ pattern }) => mayBeNull(pattern));
  if (!takesNull)
    context.perform(
      { name: "native", primitive: "refuseNull" },
      [matched, primitive("the value of the switch is null")],
      value.span,
    );
  markMatching(context, cases, matched, span);
  const shared = context.scope.inner();
  const scopes = cases.map(() => shared.inner());
  const starts: number[] = [];
  const dispatch = (done: number): void => {
    const isDefault = (index: number): number => Number(cases[index]?.pattern.kind === "wildcard");
    for (const index of [...cases.keys()].sort((a, b) => isDefault(a) - isDefault(b))) {
      builder.labelled("block", (failed) =>
        context.within(scopes[index] ?? shared, () => {
          lowerHead(context, cases[index] as Case, matched, failed);
          markCatchAll(context, cases[index] as Case, cases, matched);
          context.jump(starts[index] ?? done);
        }),
      );
    }
    if (givesValue) context.perform({ name: "no-match" }, [matched, UNIT], span);
    context.jump(done);
  };
  const lowerUpTo = (index: number, done: number): void => {
    const one = cases[index];
    if (!one) return void dispatch(done);
    builder.labelled("block", (start) => {
      starts[index] = start;
      lowerUpTo(index - 1, done);
    });
    const scope = scopes[index] ?? shared;
    context.within(scope, () => {
      if (fallsThrough)
        return void lowerMembers(context, one.body.kind === "block" ? one.body.members : [one.body], false);
      context.assign(result, lower(context, one.body, givesValue), one.span);
      context.jump(done);
    });
    if (fallsThrough) for (const [name, local] of scope.locals) shared.locals.set(name, local);
  };
  builder.labelled("block", (done) =>
    context.leaving({ break: done, yield: givesValue ? result : undefined }, () => lowerUpTo(cases.length - 1, done)),
  );
  return givesValue ? variable(result) : UNIT;
}

/** The `else` of a chain that tests the class of one variable takes whatever is left, as a last case does. */
export function catchAllOfChain(context: Context, tests: readonly Expression[]): void {
  const tested = tests.map((test) => (test.kind === "is" && test.value.kind === "name" ? test.value : undefined));
  const subject = tested.find((one) => one !== undefined);
  if (!subject || context.scope.file.isLibrary || tested.some((one) => one && one.name !== subject.name)) return;
  if (context.scope.term(subject.name)?.kind === "local")
    context.perform(
      { name: "catch-all", isOnlyCase: false, amongNumbers: false },
      [lower(context, subject)],
      subject.span,
    );
}
