/** The core language that all of λα expands to, with every name resolved to its binding. */
import type { Literal, Operator, Shape } from "../../ir/ir.js";
import type { Location } from "../../support/location.js";

export interface Binding {
  /** Nothing for a temporary. */
  readonly name: string | undefined;
  assigned: boolean;
}

export interface Lambda {
  readonly kind: "lambda";
  readonly name?: string;
  /** The name of the standard procedure that this is a copy of. */
  readonly standard?: string;
  readonly parameters: readonly Binding[];
  readonly rest?: Binding;
  readonly body: Expression;
  readonly span: Location;
}

export interface BehaviorForm {
  readonly kind: "behavior";
  readonly name: string | undefined;
  readonly parameters: readonly Binding[];
  readonly handlers: readonly { readonly tag: string; readonly lambda: Lambda }[];
  readonly span: Location;
}

export interface Step {
  readonly binding?: Binding;
  readonly value: Expression;
}

/** Steps that run in order, and then a result. If it is `recursive`, a step may mention a later step's binding. */
export interface Sequence {
  readonly kind: "sequence";
  readonly steps: readonly Step[];
  readonly result: Expression;
  readonly recursive: boolean;
  readonly span: Location;
}

export type Expression =
  | { readonly kind: "literal"; readonly literal: Literal }
  | { readonly kind: "reference"; readonly binding: Binding; readonly span: Location }
  | { readonly kind: "assign"; readonly binding: Binding; readonly value: Expression; readonly span: Location }
  | {
      readonly kind: "if";
      readonly test: Expression;
      readonly consequent: Expression;
      readonly alternative: Expression;
      readonly span: Location;
    }
  | {
      readonly kind: "operation";
      readonly operator: Operator;
      readonly operands: readonly Expression[];
      readonly span: Location;
    }
  | Sequence
  | Lambda
  | BehaviorForm;

export const PAIR: Shape = { name: "pair", fields: ["car", "cdr"], link: true };
export const VECTOR: Shape = { name: "vector" };
/** Holds a variable that is assigned, or that is captured before it is defined. */
export const CELL: Shape = { name: "cell", fields: ["value"] };

export function constant(literal: Literal): Expression {
  return { kind: "literal", literal };
}

export const VOID = constant({ kind: "void" });
export const EMPTY = constant({ kind: "empty" });
export const TRUE = constant({ kind: "boolean", value: true });
export const FALSE = constant({ kind: "boolean", value: false });

export function integer(value: number): Expression {
  return constant({ kind: "integer", value: BigInt(value) });
}

export function text(value: string): Expression {
  return constant({ kind: "string", value });
}

export function operation(operator: Operator, operands: readonly Expression[], span: Location): Expression {
  return { kind: "operation", operator, operands, span };
}

export function choose(test: Expression, consequent: Expression, alternative: Expression, span: Location): Expression {
  return { kind: "if", test, consequent, alternative, span };
}

export function sequence(steps: readonly Step[], result: Expression, span: Location, recursive = false): Expression {
  return steps.length === 0 ? result : { kind: "sequence", steps, result, recursive, span };
}

/** Evaluates `values` once each, in order, so that `use` may mention them in any order and any number of times. */
export function naming(
  values: readonly Expression[],
  span: Location,
  use: (...names: Expression[]) => Expression,
): Expression {
  const steps = values.map((value) => ({ binding: { name: undefined, assigned: false }, value }));
  return sequence(steps, use(...steps.map(({ binding }): Expression => ({ kind: "reference", binding, span }))), span);
}

/** Combines from the left as a flat sequence, so that a long list of operands does not become a deep tree. */
export function fold(
  first: Expression,
  others: readonly Expression[],
  span: Location,
  combine: (result: Expression, next: Expression) => Expression,
): Expression {
  const steps: Step[] = [];
  let result = first;
  for (const next of others) {
    const binding = { name: undefined, assigned: false };
    steps.push({ binding, value: result });
    result = combine({ kind: "reference", binding, span }, next);
  }
  return sequence(steps, result, span);
}

/** `items` consed onto `tail`, evaluated from left to right. */
export function list(items: readonly Expression[], tail: Expression, span: Location): Expression {
  const steps = items.map((value) => ({ binding: { name: undefined, assigned: false }, value }));
  const names = steps.map(({ binding }): Expression => ({ kind: "reference", binding, span })).reverse();
  const pair: Operator = { kind: "make", shape: PAIR, mutable: true };
  return sequence(
    steps,
    fold(tail, names, span, (rest, item) => operation(pair, [item, rest], span)),
    span,
  );
}

/** Visits an expression and its parts. The parts of a node are skipped when `visit` returns false. */
export function traverse(root: Expression, visit: (expression: Expression) => boolean): void {
  const pending = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (visit(next)) for (const part of partsOf(next).toReversed()) pending.push(part);
  }
}

function partsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "literal":
    case "reference":
      return [];
    case "assign":
      return [expression.value];
    case "if":
      return [expression.test, expression.consequent, expression.alternative];
    case "operation":
      return expression.operands;
    case "sequence":
      return [...expression.steps.map((step) => step.value), expression.result];
    case "lambda":
      return [expression.body];
    case "behavior":
      return expression.handlers.map((handler) => handler.lambda);
  }
}
