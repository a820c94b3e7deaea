/** Applies primitives and type tests to values of any precision. */
import type { ActorType, Literal, PrimitiveName, Shape, TypeName } from "../../ir/ir.js";
import { writeLiteral } from "../../ir/literals.js";
import { Description } from "./describe.js";
import * as intervals from "./intervals.js";
import { compare, isInteger, isNumber, type NumberLiteral } from "./numbers.js";
import { isTooLarge, type OperandType, PRIMITIVES, type PrimitiveRule, TOO_LARGE } from "./primitives.js";
import { isAbstract, type OwnedValue, type OwnedValues, type RecordValue } from "./values.js";

/** One way in which an operation can turn out. `narrowed` is what its operands must have been for that. */
export type PrimitiveOutcome =
  { readonly value: OwnedValue; readonly narrowed?: readonly OwnedValue[] } | { readonly fault: string };

/** Yes, no, or for an abstract value either. */
export type Answer = boolean | "maybe";

export function hasType(value: OwnedValue, type: TypeName | Shape | ActorType): Answer {
  if (typeof type !== "string" && "classes" in type)
    return value.kind === "actor" && type.classes.includes(value.actor.site.create?.class ?? "");
  if (typeof type !== "string") return "site" in value && value.site.shape === type;
  const kind = value.kind === "any" ? value.type : value.kind;
  switch (type) {
    case "number":
      return kind === "number" || kind === "range" || isNumber(value);
    case "integer":
      return kind === "number" ? "maybe" : kind === "range" || (isNumber(value) && isInteger(value));
    case "exact":
      return kind === "number" ? "maybe" : kind === "range" || kind === "integer" || kind === "ratio";
    case "procedure":
    case "behavior":
      return value.kind === "closure" && value.code.kind === (type === "procedure" ? "routine" : "template");
    default:
      return kind === type;
  }
}

export function answers(answer: Answer, values: OwnedValues): PrimitiveOutcome[] {
  if (answer !== "maybe") return [{ value: values.boolean(answer) }];
  values.approximate = true;
  return [{ value: values.true }, { value: values.false }];
}

export function fits(value: OwnedValue, type: OperandType): Answer {
  if (type === "integer") return hasType(value, "integer") && hasType(value, "exact");
  return hasType(value, type === "whole" ? "integer" : type);
}

export function wrongType(label: string, type: string, value: OwnedValue, heap: readonly RecordValue[]): string {
  const expected = type === "whole" ? "an integer" : type === "integer" ? "an exact integer" : `a ${type}`;
  return `${label} expects ${expected}, but got ${new Description(heap).write(value)}`;
}

const WORD = 2n ** 62n;

/** The commonest cases of `evaluate`, without its lists of outcomes. */
export function evaluateQuickly(
  name: PrimitiveName,
  [left, right]: readonly OwnedValue[],
  values: OwnedValues,
): OwnedValue | undefined {
  if (left?.kind !== "integer" || right?.kind !== "integer") return undefined;
  const [a, b] = [left.value, right.value];
  switch (name) {
    case "less":
      return values.boolean(a < b);
    case "less-or-equal":
      return values.boolean(a <= b);
    case "same":
    case "same-scalar":
    case "number-equal":
      return values.boolean(a === b);
    case "add":
    case "subtract":
    case "multiply": {
      const result = name === "add" ? a + b : name === "subtract" ? a - b : a * b;
      return result > -WORD && result < WORD ? values.integer(result) : undefined;
    }
    case "wrap": {
      const wrapped = BigInt.asIntN(Number(b), a);
      return wrapped === a ? left : values.integer(wrapped);
    }
    default:
      return undefined;
  }
}

/** Every way in which the primitive can turn out. For concrete operands there is one, unless it is too large. */
export function evaluate(
  { name, label }: { readonly name: PrimitiveName; readonly label: string },
  operands: readonly OwnedValue[],
  heap: readonly RecordValue[],
  values: OwnedValues,
): PrimitiveOutcome[] {
  const [first = values.void, second = values.void] = operands;
  if (name === "not") return answers(first === values.false, values);
  if (name === "same" || name === "same-scalar") return same(first, second, values);
  if (name === "show") {
    const description = new Description(heap);
    const value = description.display(first);
    return [{ value: description.exact ? values.constant({ kind: "string", value }) : values.any("string") }];
  }
  const comparison = name === "less" || name === "less-or-equal" || name === "number-equal";
  const faults: PrimitiveOutcome[] = [];
  for (const [index, operand] of operands.entries()) {
    const type = comparison ? "number" : (PRIMITIVES[name].operands[index] ?? "number");
    const fit = fits(operand, type);
    if (fit !== true) faults.push({ fault: wrongType(label, type, operand, heap) });
    if (fit === false) return faults;
  }
  return comparison
    ? order(name, first, second, values)
    : [...apply(PRIMITIVES[name], label, operands, values), ...faults];
}

function apply(
  primitive: PrimitiveRule,
  label: string,
  operands: readonly OwnedValue[],
  values: OwnedValues,
): PrimitiveOutcome[] {
  if (!operands.some(isAbstract)) {
    const result = primitive.apply(operands as readonly Literal[]);
    if (typeof result === "string") return [{ fault: `${label} ${result}` }];
    return result === TOO_LARGE || isTooLarge(result)
      ? anyResult(primitive, values)
      : [{ value: values.constant(result) }];
  }
  const small = operands.findIndex((operand) => operand.kind === "range" && operand.high - operand.low < FEW);
  const few = operands[small];
  if (few?.kind === "range" && !primitive.onIntervals) {
    const cases = Array.from({ length: few.high - few.low + 1 }, (_, offset) => few.low + offset).filter(
      (n) => n !== few.except,
    );
    return cases.flatMap((number) =>
      apply(primitive, label, operands.with(small, values.integer(BigInt(number))), values),
    );
  }
  const [a, b] = [intervals.intervalOf(operands[0]), intervals.intervalOf(operands.at(-1))];
  const last = operands.at(-1) ?? values.void;
  const mayBeZero = b ? intervals.contains(b, 0) : !isNumber(last) || compare(last, ZERO) === 0;
  const tight = a && b && primitive.onIntervals?.(a, b);
  const safe = primitive.divides ? !mayBeZero : tight;
  const faults = primitive.fault && !safe ? [{ fault: `${label} ${primitive.fault}` }] : [];
  if (primitive.divides && b?.low === 0 && b.high === 0) return faults;
  return [...(tight ? [{ value: values.range(tight.low, tight.high) }] : anyResult(primitive, values)), ...faults];
}

/** A range of at most so many integers is tried one by one, where no rule for intervals applies. */
const FEW = 32;
const ZERO: NumberLiteral = { kind: "integer", value: 0n };

function anyResult(primitive: PrimitiveRule, values: OwnedValues): PrimitiveOutcome[] {
  return primitive.results.map((type) => {
    if (type === "true" || type === "false") return { value: values.boolean(type === "true") };
    if (type === "integer") return { value: values.anyInteger() };
    return { value: type === "natural" ? values.range(0, Number.POSITIVE_INFINITY) : values.any(type) };
  });
}

/** A comparison of ranges also narrows them, so that a later test of the same variable agrees with this one. */
function order(
  name: "less" | "less-or-equal" | "number-equal",
  left: OwnedValue,
  right: OwnedValue,
  values: OwnedValues,
): PrimitiveOutcome[] {
  if (isNumber(left) && isNumber(right)) {
    const sign = compare(left, right);
    return answers(name === "less" ? sign < 0 : name === "less-or-equal" ? sign <= 0 : sign === 0, values);
  }
  if (left.kind === "range" && right.kind === "range" && left.origin && left.origin === right.origin) {
    return answers(name !== "less", values);
  }
  const [a, b] = [intervals.intervalOf(left), intervals.intervalOf(right)];
  if (!a || !b) return answers("maybe", values);
  const gap = name === "less" ? 1 : 0;
  const holds = name === "number-equal" ? intervals.whenEqual(a, b) : intervals.whenBelow(a, b, gap);
  const fails =
    name === "number-equal" ? intervals.whenDifferent(a, b) : intervals.whenBelow(b, a, gap ? 0 : 1)?.toReversed();
  return [holds, fails].flatMap((narrowing, index) => {
    if (!narrowing) return [];
    const narrowed = [left, right].map((operand, side) => {
      const { low, high, except } = narrowing[side] ?? a;
      return operand.kind === "range" ? values.range(low, high, operand.origin, except) : operand;
    });
    return [{ value: values.boolean(index === 0), narrowed }];
  });
}

function same(left: OwnedValue, right: OwnedValue, values: OwnedValues): PrimitiveOutcome[] {
  const integers = intervals.intervalOf(left) && intervals.intervalOf(right);
  return integers ? order("number-equal", left, right, values) : answers(identical(left, right), values);
}

/** Closures are the same when their code and their captures are. Records are the same only as one allocation. */
function identical(left: OwnedValue, right: OwnedValue): Answer {
  let answer: Answer = true;
  const pending = [[left, right] as const];
  const seen = new Set<string>();
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [a, b] = pair;
    if (standardName(a) !== undefined && standardName(a) === standardName(b)) continue;
    if (a.kind === "closure" && b.kind === "closure" && a.code === b.code) {
      if (seen.has(`${a.id} ${b.id}`)) continue;
      seen.add(`${a.id} ${b.id}`);
      for (const [index, field] of a.fields.entries()) pending.push([field, b.fields[index] ?? field]);
      continue;
    }
    const verdict = identicalAtoms(a, b);
    if (verdict === false) return false;
    if (verdict === "maybe") answer = verdict;
  }
  return answer;
}

function standardName(value: OwnedValue): string | undefined {
  return value.kind === "closure" && value.code.kind === "routine" ? value.code.procedure.standard : undefined;
}

function identicalAtoms(a: OwnedValue, b: OwnedValue): Answer {
  if (a.kind === "stored" || b.kind === "stored") return "maybe";
  if (a.kind === "actor" && b.kind === "actor") return a === b && (a.actor.summary ? "maybe" : true);
  if (a.kind === "record" && b.kind === "record" && a.stamp !== 0) return a.stamp === b.stamp;
  if ("site" in a && "site" in b) {
    if (a.site.once || b.site.once) return a.site === b.site;
    if (a.kind === "private" || a.kind === "shared") return a === b;
    // Two views of one record can differ, once a part of one has gone through the store, but never in a constant.
    const differs = (field: OwnedValue, index: number): boolean => {
      const other = b.kind === "record" ? b.fields[index] : undefined;
      return other !== undefined && "value" in field && "value" in other && field !== other;
    };
    return a.site === b.site && !(a.kind === "record" && a.fields.some(differs)) && "maybe";
  }
  if (isAbstract(a) || isAbstract(b)) {
    const types = ["number", "string", "symbol", "character"] as const;
    return types.some((type) => hasType(a, type) && hasType(b, type)) && "maybe";
  }
  return isNumber(a) && isNumber(b) ? a.kind === b.kind && writeLiteral(a) === writeLiteral(b) : a === b;
}
