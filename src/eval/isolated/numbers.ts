/** Concrete arithmetic: exact integers and ratios, and floating point where an operand is inexact. */
import { fraction, type NumberLiteral } from "../../ir/literals.js";

export type { NumberLiteral };

export function isNumber(value: { readonly kind: string }): value is NumberLiteral {
  return value.kind === "integer" || value.kind === "ratio" || value.kind === "real";
}

export function isInteger(number: NumberLiteral): boolean {
  return number.kind === "integer" || (number.kind === "real" && Number.isInteger(number.value));
}

export function integer(value: bigint): NumberLiteral {
  return { kind: "integer", value };
}

export function real(value: number): NumberLiteral {
  return { kind: "real", value };
}

export function toFloat(number: NumberLiteral): number {
  if (number.kind !== "ratio") return Number(number.value);
  // Terms too large for a float are scaled down together.
  const excess = BigInt(Math.max(0, 4 * number.denominator.toString(16).length - 512));
  return Number(number.numerator >> excess) / Number(number.denominator >> excess);
}

/** The numerator and the denominator of a finite number. */
export function terms(number: NumberLiteral): [bigint, bigint] {
  if (number.kind === "ratio") return [number.numerator, number.denominator];
  if (number.kind === "integer") return [number.value, 1n];
  let [scaled, denominator] = [number.value, 1n];
  while (!Number.isInteger(scaled)) [scaled, denominator] = [scaled * 2, denominator * 2n];
  return [BigInt(scaled), denominator];
}

export function isFiniteNumber(number: NumberLiteral): boolean {
  return number.kind !== "real" || Number.isFinite(number.value);
}

type Binary = (a: NumberLiteral, b: NumberLiteral) => NumberLiteral;

function arithmetic(
  inexact: (a: number, b: number) => number,
  exact: (a: bigint, b: bigint, c: bigint, d: bigint) => [bigint, bigint],
): Binary {
  return (x, y) => {
    if (x.kind === "real" || y.kind === "real") return real(inexact(toFloat(x), toFloat(y)));
    const [numerator, denominator] = exact(...terms(x), ...terms(y));
    return denominator === 1n ? integer(numerator) : fraction(numerator, denominator);
  };
}

export const add = arithmetic(
  (a, b) => a + b,
  (a, b, c, d) => [a * d + c * b, b * d],
);
export const subtract = arithmetic(
  (a, b) => a - b,
  (a, b, c, d) => [a * d - c * b, b * d],
);
export const multiply = arithmetic(
  (a, b) => a * b,
  (a, b, c, d) => [a * c, b * d],
);
export const divide = arithmetic(
  (a, b) => a / b,
  (a, b, c, d) => [a * d, b * c],
);

/** Negative, zero or positive as `a` is below, at or above `b`; NaN when either is NaN. */
export function compare(a: NumberLiteral, b: NumberLiteral): number {
  if (!isFiniteNumber(a) || !isFiniteNumber(b)) {
    const [x, y] = [isFiniteNumber(a) ? 0 : toFloat(a), isFiniteNumber(b) ? 0 : toFloat(b)];
    return x === y ? 0 : x - y;
  }
  const [[p, q], [r, s]] = [terms(a), terms(b)];
  return Math.sign(Number(p * s - r * q));
}

/** An operation on whole numbers, whose result is inexact if an operand is. */
export function onIntegers(operate: (a: bigint, b: bigint) => bigint): Binary {
  return (a, b) => {
    const result = operate(terms(a)[0], terms(b)[0]);
    return a.kind === "real" || b.kind === "real" ? real(Number(result)) : integer(result);
  };
}

export function floorModulo(a: bigint, b: bigint): bigint {
  return ((a % b) + b) % b;
}

/** A way to round, from the whole number below, and the remainder over the denominator. */
export function rounding(
  up: (floor: bigint, rest: bigint, denominator: bigint) => boolean,
): (a: NumberLiteral) => NumberLiteral {
  return (number) => {
    if (!isFiniteNumber(number)) return number;
    const [numerator, denominator] = terms(number);
    const rest = floorModulo(numerator, denominator);
    const floor = (numerator - rest) / denominator;
    const rounded = rest !== 0n && up(floor, rest, denominator) ? floor + 1n : floor;
    return number.kind === "real" ? real(Number(rounded)) : integer(rounded);
  };
}

/** Exact for a square of an exact number. There are no complex numbers: the root of a negative number is NaN. */
export function squareRoot(number: NumberLiteral): NumberLiteral {
  const inexact = real(Math.sqrt(toFloat(number)));
  if (number.kind === "real") return inexact;
  const [numerator, denominator] = terms(number).map(exactRoot);
  return numerator !== undefined && denominator !== undefined ? fraction(numerator, denominator) : inexact;
}

function exactRoot(square: bigint): bigint | undefined {
  if (square <= 0n) return square === 0n ? 0n : undefined;
  let root = 1n << BigInt(Math.ceil(square.toString(2).length / 2));
  while (root * root > square) root = (root + square / root) / 2n;
  return root * root === square ? root : undefined;
}
