/** What each primitive does to concrete operands, and what is known of its result for abstract ones. */
import type { Literal, PrimitiveName } from "../../ir/ir.js";
import { fraction, parseNumber } from "../../ir/literals.js";
import type { Interval } from "./intervals.js";
import * as intervals from "./intervals.js";
import type { NumberLiteral } from "./numbers.js";
import * as numbers from "./numbers.js";
import type { AnyType } from "./values.js";

/** `whole` is an integer that may be inexact; `integer` is an exact one. */
export type OperandType = "number" | "whole" | "integer" | "string" | "character";

/** A result that would take more memory than any sensible program needs. */
export const TOO_LARGE = Symbol("too large");

/** A string is a fault, and completes the sentence "<label> ...". */
export type Result = Literal | string | typeof TOO_LARGE;

export interface PrimitiveRule {
  readonly operands: readonly OperandType[];
  /** Covers every result. */
  readonly results: readonly (AnyType | "integer" | "natural" | "true" | "false")[];
  apply(operands: readonly Literal[]): Result;
  /** A tighter result for exact integers. */
  onIntervals?(a: Interval, b: Interval): Interval | undefined;
  /** A fault that operands of the right types can still cause, which for a division takes a divisor of zero. */
  readonly fault?: string;
  readonly divides?: true;
}

const MAX_BITS = 65_536;
const MAX_INTEGER = 1n << BigInt(MAX_BITS);
/** To reduce a ratio takes quadratic time. */
const MAX_TERM = 1n << 4096n;
const MAX_STRING = 16_000;
const BY_ZERO = "divides by zero";
const BAD_RADIX = "expects a radix from 2 to 36";
const OUT_OF_RANGE = "got an index that is out of range";

export function isTooLarge(result: Literal): boolean {
  if (result.kind === "string") return result.value.length > MAX_STRING;
  if (result.kind !== "integer" && result.kind !== "ratio") return false;
  const limit = result.kind === "ratio" ? MAX_TERM : MAX_INTEGER;
  return numbers.terms(result).some((term) => term > limit || term < -limit);
}

/** The work of computing with a value, in the units of the budget. */
export function weightOf(value: { readonly kind: string }): number {
  if (!numbers.isNumber(value))
    return "value" in value && typeof value.value === "string" ? value.value.length >> 2 : 0;
  if (value.kind === "real") return 0;
  const digits = numbers.terms(value).reduce((sum, term) => sum + term.toString(16).length, 0);
  return value.kind === "ratio" ? 20 + 10 * digits + (digits * digits) / 50 : digits >> 1;
}

type Extras = Partial<Omit<PrimitiveRule, "operands" | "apply">>;

// The machine checks operands against `operands` before it calls `apply`, which is what makes these casts safe.

function numeric(
  operands: OperandType[],
  apply: (...operands: NumberLiteral[]) => Result,
  extras?: Extras,
): PrimitiveRule {
  return { operands, results: ["number"], apply: (values) => apply(...(values as NumberLiteral[])), ...extras };
}

function textual(
  operands: OperandType[],
  results: PrimitiveRule["results"],
  apply: (text: string, ...others: string[]) => Result,
  fault?: string,
): PrimitiveRule {
  const texts = (values: readonly Literal[]): string[] =>
    values.map((value) => ("value" in value ? `${value.value}` : ""));
  return { operands, results, fault, apply: (values) => apply(...(texts(values) as [string, ...string[]])) };
}

function division(operate: (a: bigint, b: bigint) => bigint, onIntervals: PrimitiveRule["onIntervals"]): PrimitiveRule {
  const divide = numbers.onIntegers(operate);
  const extras: Extras = { onIntervals, fault: BY_ZERO, divides: true };
  return numeric(["whole", "whole"], (a, b) => (numbers.toFloat(b) === 0 ? BY_ZERO : divide(a, b)), extras);
}

function bitwise(operate: (a: bigint, b: bigint) => bigint): PrimitiveRule {
  return numeric(["integer", "integer"], numbers.onIntegers(operate), { results: ["integer"] });
}

function rounding(up: Parameters<typeof numbers.rounding>[0]): PrimitiveRule {
  return numeric(["number"], numbers.rounding(up), { onIntervals: (a) => a });
}

function inexact(operate: (a: number) => number): PrimitiveRule {
  return numeric(["number"], (a) => numbers.real(operate(numbers.toFloat(a))));
}

/** For what only a finite number has. */
function ofTerms(select: (numerator: bigint, denominator: bigint) => NumberLiteral, extras?: Extras): PrimitiveRule {
  const fault = "got a number that is not finite";
  return numeric(["number"], (a) => (numbers.isFiniteNumber(a) ? select(...numbers.terms(a)) : fault), {
    fault,
    ...extras,
  });
}

function power(base: NumberLiteral, exponent: NumberLiteral): Result {
  if (base.kind === "real" || exponent.kind !== "integer")
    return numbers.real(numbers.toFloat(base) ** numbers.toFloat(exponent));
  const [top, bottom] = exponent.value < 0n ? numbers.terms(base).reverse() : numbers.terms(base);
  const times = exponent.value < 0n ? -exponent.value : exponent.value;
  if (top === undefined || !bottom) return BY_ZERO;
  const bits = Math.max(...[top, bottom].map((term) => (term < 0n ? -term : term).toString(2).length - 1));
  return bits * Number(times) > MAX_BITS ? TOO_LARGE : fraction(top ** times, bottom ** times);
}

/** To a signed integer of so many bits. A real is cut off, and one that 32 bits cannot hold is the least, as on x86. */
function wrap(number: NumberLiteral, bits: NumberLiteral): Result {
  const real = Math.trunc(numbers.toFloat(number));
  const whole = number.kind === "integer" ? number.value : BigInt(Math.abs(real) < 2 ** 31 ? real : -(2 ** 31));
  return numbers.integer(BigInt.asIntN(numbers.toFloat(bits), whole));
}

const string = (value: string): Literal => ({ kind: "string", value });
const natural = (value: number): Literal => numbers.integer(BigInt(value));

const isRadix = (radix: string): boolean => +radix >= 2 && +radix <= 36;

function fromRadix(text: string, radix: string): Result {
  if (!isRadix(radix)) return BAD_RADIX;
  const digits = [...text.replace(/^[+-]/, "")].map((digit) => Number.parseInt(digit, +radix));
  if (digits.length === 0 || digits.some(Number.isNaN)) return { kind: "boolean", value: false };
  const size = digits.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n);
  return numbers.integer(text.startsWith("-") ? -size : size);
}

/** The others need more than their operands' values, and the evaluator has rules for them. */
export type PurePrimitive = Exclude<
  PrimitiveName,
  "less" | "less-or-equal" | "number-equal" | "same" | "same-scalar" | "not" | "show"
>;

export const PRIMITIVES: Readonly<Record<PurePrimitive, PrimitiveRule>> = {
  add: numeric(["number", "number"], numbers.add, { onIntervals: intervals.add }),
  subtract: numeric(["number", "number"], numbers.subtract, { onIntervals: intervals.subtract }),
  multiply: numeric(["number", "number"], numbers.multiply, { onIntervals: intervals.multiply }),
  divide: numeric(
    ["number", "number"],
    (a, b) => (b.kind === "integer" && b.value === 0n ? BY_ZERO : numbers.divide(a, b)),
    {
      fault: BY_ZERO,
      divides: true,
    },
  ),
  quotient: division((a, b) => a / b, intervals.quotient),
  remainder: division((a, b) => a % b, intervals.remainder),
  modulo: division(numbers.floorModulo, intervals.modulo),
  power: numeric(["number", "number"], power, { fault: BY_ZERO, onIntervals: intervals.power }),

  floor: rounding(() => false),
  ceiling: rounding(() => true),
  truncate: rounding((floor) => floor < 0n),
  round: rounding((floor, rest, whole) => 2n * rest > whole || (2n * rest === whole && floor % 2n !== 0n)),
  "to-exact": ofTerms(fraction, { onIntervals: (a) => a }),
  "to-inexact": inexact((a) => a),
  numerator: ofTerms(numbers.integer, { onIntervals: (a) => a }),
  denominator: ofTerms((_, denominator) => numbers.integer(denominator)),
  sqrt: numeric(["number"], numbers.squareRoot),
  exp: inexact(Math.exp),
  log: inexact(Math.log),
  sin: inexact(Math.sin),
  cos: inexact(Math.cos),
  tan: inexact(Math.tan),
  asin: inexact(Math.asin),
  acos: inexact(Math.acos),
  atan: inexact(Math.atan),
  angle: numeric(["number", "number"], (y, x) => numbers.real(Math.atan2(numbers.toFloat(y), numbers.toFloat(x)))),

  "bit-and": bitwise((a, b) => a & b),
  "bit-or": bitwise((a, b) => a | b),
  "bit-xor": bitwise((a, b) => a ^ b),
  "bit-shift": numeric(
    ["integer", "integer"],
    (a, b) => (numbers.toFloat(b) > MAX_BITS ? TOO_LARGE : numbers.onIntegers((x, y) => x << y)(a, b)),
    { results: ["integer"] },
  ),

  wrap: numeric(["number", "integer"], wrap, {
    results: ["integer"],
    onIntervals: (a, { low: bits }) => {
      const all = { low: -(2 ** (bits - 1)), high: 2 ** (bits - 1) - 1 };
      return a.low >= all.low && a.high <= all.high ? a : all;
    },
  }),
  "to-single": inexact(Math.fround),

  concatenate: textual(["string", "string"], ["string"], (a, b) => string(a + b)),
  "string-length": textual(["string"], ["natural"], (text) => natural([...text].length)),
  "string-less": textual(["string", "string"], ["true", "false"], (a, b) => ({ kind: "boolean", value: a < b })),
  "upper-case": textual(["string"], ["string"], (text) => string(text.toUpperCase())),
  "lower-case": textual(["string"], ["string"], (text) => string(text.toLowerCase())),
  substring: textual(
    ["string", "integer", "integer"],
    ["string"],
    (text, from, to) => {
      const [messages, start, end] = [[...text], Number(from), Number(to)];
      return 0 <= start && start <= end && end <= messages.length
        ? string(messages.slice(start, end).join(""))
        : OUT_OF_RANGE;
    },
    OUT_OF_RANGE,
  ),
  "character-at": textual(
    ["string", "integer"],
    ["character"],
    (text, index) => {
      const value = [...text][Number(index)];
      return value === undefined ? OUT_OF_RANGE : { kind: "character", value };
    },
    OUT_OF_RANGE,
  ),
  quote: textual(["string"], ["string"], (text) => string(JSON.stringify(text))),
  "to-radix": textual(
    ["integer", "integer"],
    ["string"],
    (number, radix) => (isRadix(radix) ? string(BigInt(number).toString(+radix)) : BAD_RADIX),
    BAD_RADIX,
  ),
  "from-radix": textual(["string", "integer"], ["integer", "false"], fromRadix, BAD_RADIX),
  "string-to-symbol": textual(["string"], ["symbol"], (value) => ({ kind: "symbol", value })),
  "string-to-number": textual(
    ["string"],
    ["number", "false"],
    (text) => parseNumber(text) ?? { kind: "boolean", value: false },
  ),
  "character-code": textual(["character"], ["natural"], (letter) => natural(letter.codePointAt(0) ?? 0)),
  "code-to-character": textual(
    ["integer"],
    ["character"],
    (code) =>
      +code >= 0 && +code <= 0x10ffff ? { kind: "character", value: String.fromCodePoint(+code) } : OUT_OF_RANGE,
    OUT_OF_RANGE,
  ),
};
