/** Arithmetic and comparison, with the promotions and the overflow of the JVM. */

import type { Value } from "../../../eval/heap/heap.js";
import { pickListed } from "../../../eval/heap/joins/cases.js";
import { binary, derived, isTruthy, type Range, rangeOf } from "../../../eval/heap/operators.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { BOOLEAN, Sort } from "../../../eval/heap/types.js";
import { known, Unknown } from "../../../eval/heap/unknown.js";
import type { BinaryName } from "../../../ir/dynamic.js";
import type { Scalar } from "../../../ir/jvm/types.js";
import { raise, refuseNull } from "../objects/errors.js";
import { anyOf, Boxed, type BoxedSort, box, declaredOf, library } from "../objects/instances.js";

type Numeric = Exclude<Scalar, "Boolean" | "String" | "Unit">;

const RANKS: readonly (Scalar | undefined)[] = ["Byte", "Short", "Char", "Int", "Long", "Float", "Double"];
const COMPARISON = /^(<|<=|>|>=)$/;
export const ARITHMETIC = /^([-+*/%&|^]|<<|>>>?|[<>]=?)$/;

export function sortOfNumber(value: Value): Numeric | undefined {
  if (typeof value === "number") return "Int";
  if (typeof value === "bigint") return "Long";
  if (value instanceof Boxed) return value.data.sort;
  const scalar = value instanceof Unknown ? declaredOf(value)?.scalar : undefined;
  return RANKS.includes(scalar) ? (scalar as Numeric) : undefined;
}

/** As the machine's own operators take it. */
export function plain(value: Value): Value {
  return typeof value === "bigint" ? Number(value) : value instanceof Boxed ? value.data.value : value;
}

function unknownNumber(runtime: Runtime, sort: Numeric | undefined, sources: readonly Value[], range?: Range): Value {
  const { site } = derived(runtime, Sort.number, sources);
  const outside = sources.some((source) => source instanceof Unknown && source.data.outside && !source.isInput);
  return anyOf({ heap: runtime.heap, at: site }, sort && library(runtime, `scala.${sort}`).type, {
    ...range,
    sorts: Sort.number,
    outside,
  });
}

export function convert(runtime: Runtime, value: Value, to: Scalar): Value {
  const from = sortOfNumber(value);
  if (from === to || !from || !RANKS.includes(to)) return value;
  if (value instanceof Unknown) {
    const range = rangeOf(value);
    const fits = RANKS.indexOf(to) > RANKS.indexOf(from) || (to !== "Byte" && to !== "Short" && to !== "Char");
    const isWhole = to !== "Double" && to !== "Float";
    return unknownNumber(
      runtime,
      to as Numeric,
      [value],
      range && fits ? (isWhole ? { min: Math.trunc(range.min), max: Math.trunc(range.max) } : range) : undefined,
    );
  }
  const number = plain(value) as number;
  if (to === "Double" || to === "Float") return box(runtime, to, number);
  const limit = to === "Long" ? 63n : 31n;
  const saturated = (): bigint => {
    if (Math.abs(number) < 2 ** Number(limit) || Number.isNaN(number)) return BigInt(Math.trunc(number) || 0);
    return number > 0 ? (1n << limit) - 1n : -(1n << limit);
  };
  const whole = typeof value === "bigint" ? value : saturated();
  if (to === "Long") return whole;
  const narrowed = Number(BigInt.asIntN(to === "Byte" ? 8 : to === "Short" ? 16 : 32, whole));
  return to === "Int" ? narrowed : box(runtime, to as BoxedSort, narrowed);
}

export function arithmetic(runtime: Runtime, operator: string, a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number") return onInts(runtime, operator, a, b);
  const [left, right] = [sortOfNumber(a), sortOfNumber(b)];
  const isShift = /^(<<|>>)/.test(operator);
  const rank = Math.max(RANKS.indexOf("Int"), RANKS.indexOf(left), isShift ? 0 : RANKS.indexOf(right));
  const sort = left && right ? (RANKS[rank] as Numeric) : undefined;
  if (a instanceof Unknown || b instanceof Unknown || !sort) return onUnknowns(runtime, operator, a, b, sort);
  if (sort === "Int")
    return onInts(
      runtime,
      operator,
      plain(a) as number,
      typeof b === "bigint" ? Number(b & 31n) : (plain(b) as number),
    );
  if (sort === "Long")
    return onLongs(runtime, operator, convert(runtime, a, sort) as bigint, convert(runtime, b, sort) as bigint);
  const result = binary(
    runtime,
    operator as BinaryName,
    plain(convert(runtime, a, sort)),
    plain(convert(runtime, b, sort)),
  );
  return typeof result === "number" ? box(runtime, sort as "Double", result) : result;
}

function divisionByZero(runtime: Runtime): never {
  return raise(runtime, "ArithmeticException", "division by zero");
}

function onInts(runtime: Runtime, operator: string, a: number, b: number): Value {
  if (operator === "*") return Math.imul(a, b);
  if (b === 0 && (operator === "/" || operator === "%")) divisionByZero(runtime);
  const result = binary(runtime, operator as BinaryName, a, b);
  return typeof result === "number" ? result | 0 : result;
}

const LONGS: Readonly<Record<string, (a: bigint, b: bigint) => bigint | boolean>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "<<": (a, b) => a << (b & 63n),
  ">>": (a, b) => a >> (b & 63n),
  ">>>": (a, b) => BigInt.asUintN(64, a) >> (b & 63n),
};

function onLongs(runtime: Runtime, operator: string, a: bigint, b: bigint): Value {
  if (b === 0n && (operator === "/" || operator === "%")) divisionByZero(runtime);
  const result = LONGS[operator]?.(a, b);
  return typeof result === "bigint" ? BigInt.asIntN(64, result) : result;
}

/** What is learned of an unknown that comes from outside is seldom worth a path of its own. */
const isWorthSplitting = (...values: readonly Value[]): boolean =>
  !values.some((value) => value instanceof Unknown && value.data.outside && !value.isInput);

export function compare(runtime: Runtime, operator: BinaryName, a: Value, b: Value): Value {
  const isOther = (value: Value): boolean =>
    typeof value === "object" && !(value instanceof Unknown || value instanceof Boxed);
  if (isOther(a) || isOther(b)) return derived(runtime, BOOLEAN, [a, b]);
  return binary(runtime, operator, plain(a), plain(b), isWorthSplitting(a, b));
}

function onUnknowns(runtime: Runtime, operator: string, a: Value, b: Value, sort: Numeric | undefined): Value {
  if (COMPARISON.test(operator)) return compare(runtime, operator as BinaryName, a, b);
  const isWhole = sort === "Int" || sort === "Long";
  const divides = operator === "/" || operator === "%";
  if (
    divides &&
    isWhole &&
    (!(b instanceof Unknown) || isWorthSplitting(b)) &&
    isTruthy(runtime, compare(runtime, "===", b, 0))
  )
    divisionByZero(runtime);
  if (isWhole) runtime.assume("arithmetic on a whole number that is not known does not overflow");
  const [x, y] = [known(plain(a)), known(plain(b))];
  if (!rangeOf(x) || !rangeOf(y))
    return sort ? unknownNumber(runtime, sort, [a, b]) : new Unknown(runtime, { outside: !isWorthSplitting(a, b) });
  const most = rangeOf(y)?.max ?? Number.POSITIVE_INFINITY;
  const masked = operator === "&" && (rangeOf(y)?.min ?? -1) >= 0 ? { min: 0, max: most } : undefined;
  const signed =
    operator === "%" && isWhole && (rangeOf(y)?.min ?? 0) > 0 && (rangeOf(x)?.min ?? 0) < 0
      ? { min: 1 - most, max: most - 1 }
      : undefined;
  const range = masked ?? signed ?? rangeOf(binary(runtime, operator as BinaryName, x, y));
  return unknownNumber(
    runtime,
    sort,
    [a, b],
    range && isWhole ? { min: Math.trunc(range.min), max: Math.trunc(range.max) } : range,
  );
}

export function negate(runtime: Runtime, operator: string, value: Value): Value {
  refuseNull(runtime, value);
  if (operator === "unary_~") return arithmetic(runtime, "^", value, -1);
  return arithmetic(runtime, "*", value, operator === "unary_-" ? -1 : 1);
}

/** The most values of an index that are tried one by one. */
const FEW = 24;

/** A whole number from 0 up to `size`, or -1 for one outside. Nothing if there are too many to try. */
export function indexOf(runtime: Runtime, given: Value, size: number): number | undefined {
  const value = known(plain(pickListed(runtime, given)));
  refuseNull(runtime, value);
  if (typeof value === "number") return value >= 0 && value < size ? value : -1;
  if (!(value instanceof Unknown) || size > FEW) return undefined;
  const range = rangeOf(value) ?? { min: 0, max: size - 1 };
  if (value.isInput) {
    for (let index = 0; index < size; index++)
      if (isTruthy(runtime, binary(runtime, "===", value, index))) return index;
    return -1;
  }
  runtime.assume("an index that is not known is within its collection");
  const [first, last] = [Math.max(0, Math.ceil(range.min)), Math.min(size - 1, range.max)];
  return last < first
    ? value.data.outside || range.min < 0
      ? undefined
      : -1
    : first + runtime.choose(last - first + 1, value.site);
}
