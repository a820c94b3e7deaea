/** The operators. On primitives they are the host's own; on unknowns they keep what can be known of the result. */
import type { BinaryName, UnaryName } from "../../ir/dynamic.js";
import { call } from "./calls.js";
import { HeapObject, type Primitive, type Value } from "./heap.js";
import { get, hasProperty } from "./properties.js";
import type { Runtime } from "./runtime.js";
import { joined, sample } from "./samples.js";
import { ANY_SORT, BOOLEAN, NULLISH, OBJECTS, Sort } from "./types.js";
import { bySort, equalTo, isPrimitive, known, narrow, type Split, TRUTHY, Unknown } from "./unknown.js";
import { isFunction, List, Native, Plain, SYMBOL_PREFIX, Token } from "./values.js";

export function isTruthy(runtime: Runtime, given: Value): boolean {
  const value = known(given);
  return value instanceof Unknown ? runtime.decide(value, TRUTHY) : Boolean(value);
}

/** An unknown that is computed from others. A branch on it is blamed on the first of them. */
export function derived(runtime: Runtime, sorts: number, sources: readonly Value[] = [], range?: Range): Unknown {
  const source = sources.find((value) => value instanceof Unknown && !value.isInput) as Unknown | undefined;
  return new Unknown({ heap: runtime.heap, at: source?.site ?? runtime.at }, { sorts, ...range });
}

/** A test splits the path at once if its result is needed now, or if it tells something about an input. */
function test(runtime: Runtime, unknown: Unknown, split: Split, now: boolean): Value {
  const isOpen = !now && !unknown.isInput && split.every((side) => narrow(unknown.data, side));
  return isOpen ? derived(runtime, BOOLEAN, [unknown]) : runtime.decide(unknown, split);
}

const TYPE_NAMES: readonly (readonly [string, number])[] = [
  ["string", Sort.string],
  ["number", Sort.number],
  ["boolean", BOOLEAN],
  ["undefined", Sort.undefined],
  ["function", Sort.function],
  ["object", Sort.object | Sort.array | Sort.null],
];

export function unary(runtime: Runtime, name: UnaryName, value: Value, now = true): Value {
  if (name === "not") return value instanceof Unknown ? test(runtime, value, [TRUTHY[1], TRUTHY[0]], now) : !value;
  if (name === "nullish") {
    return value instanceof Unknown ? runtime.decide(value, bySort(NULLISH)) : value === undefined || value === null;
  }
  if (name === "typeof") {
    if (!(value instanceof Unknown))
      return value instanceof Token ? "symbol" : isFunction(value) ? "function" : typeof value;
    if (value.isInput) return TYPE_NAMES.find(([, sorts]) => runtime.decide(value, bySort(sorts)))?.[0];
    const among = TYPE_NAMES.filter(([, sorts]) => sorts & value.data.sorts).map(([type]) => type);
    const facts = { sorts: Sort.string, among: value.data.sorts === ANY_SORT ? undefined : among };
    return known(new Unknown({ heap: runtime.heap, at: value.site }, facts));
  }
  if (name === "to-text") return toText(runtime, value);
  if (name === "increment" || name === "decrement")
    return binary(runtime, name === "increment" ? "+" : "-", value, typeof value === "bigint" ? 1n : 1);
  if (name === "to-number" && value instanceof Unknown && value.data.sorts === Sort.number) return value;
  if (name === "negate" && value instanceof Unknown) return binary(runtime, "-", 0, value);
  const operand = toPrimitive(runtime, value, "number");
  if (!isPrimitive(operand)) return derived(runtime, Sort.number, [operand]);
  const number = typeof operand === "bigint" ? operand : Number(operand);
  return name === "negate" ? -number : name === "complement" ? ~number : number;
}

export function toText(runtime: Runtime, value: Value): string | Unknown {
  const primitive = toPrimitive(runtime, known(value), "string");
  if (isPrimitive(primitive)) return String(primitive);
  return primitive.data.sorts === Sort.string
    ? primitive
    : joined(derived(runtime, Sort.string, [primitive]), [primitive]);
}

function toPrimitive(runtime: Runtime, value: Value, hint: "default" | "number" | "string"): Primitive | Unknown {
  if (isPrimitive(value) || value instanceof Unknown) return value;
  if (value instanceof Token) return runtime.fail("TypeError", "a symbol cannot be converted to a text or a number");
  if (!(value instanceof List || (value instanceof Plain && !isFunction(value))))
    return new Unknown(runtime, { sorts: Sort.string | Sort.number });
  const own = get(runtime, value, `${SYMBOL_PREFIX}toPrimitive`);
  const names = hint === "string" ? ["toString", "valueOf"] : ["valueOf", "toString"];
  // Of an object with unknown properties, only the usual method is tried.
  const isVague = own instanceof Unknown;
  for (const name of isFunction(own) ? [undefined] : names) {
    const method = name === undefined ? own : get(runtime, value, name);
    if (!isFunction(method) && !(method instanceof Unknown && (!isVague || name === "toString"))) continue;
    const result = call(runtime, method, value, name === undefined ? [hint] : []);
    if (isPrimitive(result) || result instanceof Unknown) return result;
  }
  return runtime.fail("TypeError", "an object cannot be converted to a text or a number");
}

const COMPARISONS = new Set<BinaryName>(["<", "<=", ">", ">=", "==="]);

export function binary(runtime: Runtime, name: BinaryName, left: Value, right: Value, now = true): Value {
  if (name === "in" && isPrimitive(right)) runtime.fail("TypeError", `\`in\` needs an object, and is given ${right}`);
  if (name === "in") return hasProperty(runtime, right, left);
  if (runtime.precision.places && (typeof left === "number" || typeof right === "number") && COMPARISONS.has(name))
    runtime.precision.places.thresholds.note(runtime.at, [left, right]);
  if (name === "instanceof" || name === "===" || name === "==") {
    const result =
      name === "instanceof" ? isInstance(runtime, left, right) : equals(runtime, left, right, name === "==", now);
    if (result !== false && (typeof left === "string" || typeof right === "string"))
      runtime.observations.handlers.noteEquality(runtime.at);
    runtime.turn?.compared(runtime, known(left), name === "instanceof" ? undefined : known(right), result);
    return result;
  }
  // Arithmetic on one of a few declared numbers is done on each of them.
  const operand = (value: Value): Primitive | Unknown => {
    const isFew = value instanceof Unknown && value.data.sorts === Sort.number && value.data.among;
    return toPrimitive(runtime, isFew ? sample(runtime, value) : value, name === "+" ? "default" : "number");
  };
  const [a, b] = [operand(left), operand(right)];
  if (isPrimitive(a) && isPrimitive(b)) {
    const mixed = (typeof a === "bigint") !== (typeof b === "bigint");
    const isText = typeof a === "string" || typeof b === "string";
    if (mixed && !/^[<>]=?$/.test(name) && !(name === "+" && isText))
      runtime.fail("TypeError", `${name} mixes a bigint with another type`);
    if (typeof a === "bigint" && typeof b === "bigint") {
      if (name === ">>>") runtime.fail("TypeError", "a bigint has no unsigned shift");
      if ((b === 0n && (name === "/" || name === "%")) || (b < 0n && name === "**"))
        runtime.fail("RangeError", `${name} is given ${b}n`);
      const isHuge = (name === "**" || name === "<<" || name === ">>") && (b > 256n || b < -256n || a > 2n ** 256n);
      if (isHuge) return new Unknown(runtime);
    }
    const result = ARITHMETIC[name](a as number, b as number);
    if (typeof result === "string") runtime.budget.spend(result.length / 16);
    return result;
  }
  if (name === "<" || name === ">=") return less(runtime, a, b, name === ">=", now);
  if (name === ">" || name === "<=") return less(runtime, b, a, name === "<=", now);
  const [x, y] = [rangeOf(a), rangeOf(b)];
  if (x && y) return known(derived(runtime, Sort.number, [a, b], combine(name, x, y)));
  const isText = (value: Value): boolean =>
    typeof value === "string" || (value instanceof Unknown && value.data.sorts === Sort.string);
  const sorts = name !== "+" ? Sort.number : isText(a) || isText(b) ? Sort.string : Sort.number | Sort.string;
  const result = derived(runtime, sorts, [a, b]);
  return sorts === Sort.string ? joined(result, [a, b]) : result;
}

const ARITHMETIC: Record<
  Exclude<BinaryName, "in" | "instanceof" | "===" | "==">,
  (a: number, b: number) => Primitive
> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

export type Range = { readonly min: number; readonly max: number; readonly whole?: boolean };

export function rangeOf(value: Value): Range | undefined {
  const among =
    value instanceof Unknown && value.data.sorts === Sort.number ? value.data.among?.map(Number) : undefined;
  if (among?.every(Number.isFinite))
    return { min: Math.min(...among), max: Math.max(...among), whole: among.every(Number.isInteger) };
  if (typeof value === "number")
    return Number.isNaN(value) ? undefined : { min: value, max: value, whole: Number.isInteger(value) };
  return value instanceof Unknown && value.data.sorts === Sort.number
    ? { min: value.data.min, max: value.data.max, whole: value.data.whole }
    : undefined;
}

function combine(name: BinaryName, x: Range, y: Range): Range | undefined {
  if (name === "%" && x.min >= 0 && y.min > 0)
    return { min: 0, max: x.whole && y.whole ? y.max - 1 : y.max, whole: x.whole && y.whole };
  if (name !== "+" && name !== "-" && name !== "*" && !(name === "/" && y.min > 0)) return undefined;
  const corners = [x.min, x.max].flatMap((a) => [y.min, y.max].map((b) => ARITHMETIC[name](a, b) as number));
  const ends = corners
    .map((corner) => (name === "*" && Number.isNaN(corner) ? 0 : corner))
    .filter((end) => !Number.isNaN(end));
  return ends.length > 0
    ? { min: Math.min(...ends), max: Math.max(...ends), whole: x.whole && y.whole && name !== "/" }
    : undefined;
}

/** Whether `a < b`, or with `negated`, whether `a >= b`. */
function less(runtime: Runtime, a: Value, b: Value, negated: boolean, now: boolean): Value {
  const [unknown, bound] = a instanceof Unknown ? [a, b] : [b as Unknown, a];
  const [x, y] = [rangeOf(a), rangeOf(b)];
  if (!unknown.isInput && !unknown.data.whole && x && y && runtime.host.semantics.comparesNaN)
    runtime.assume("a number that is not known is not NaN where it is compared");
  if (x && y && (x.max < y.min || x.min >= y.max)) return x.max < y.min !== negated;
  // An input of no declared type that is compared with a number is taken to be one.
  const numeric = narrow(unknown.data, { sorts: Sort.number });
  if (typeof bound !== "number" || Number.isNaN(bound) || !numeric) return derived(runtime, BOOLEAN, [a, b]);
  if (unknown.data.sorts !== Sort.number) {
    if (unknown.data.type?.parts.sorts !== ANY_SORT) return derived(runtime, BOOLEAN, [a, b]);
    unknown.learn(numeric);
  }
  const step = unknown.data.whole && Number.isInteger(bound) ? 1 : 0;
  const except = step ? undefined : [bound];
  const split: Split =
    unknown === a ? [{ max: bound - step, except }, { min: bound }] : [{ min: bound + step, except }, { max: bound }];
  // A guard returns its test, and what that shows of a bounded number is worth a path of its own.
  return test(runtime, unknown, negated ? [split[1], split[0]] : split, now || Number.isFinite(unknown.data.min));
}

function equals(runtime: Runtime, left: Value, right: Value, loosely: boolean, now: boolean): Value {
  runtime.journal?.checkDistinct(left, right);
  const [a, b] = left instanceof Unknown ? [left, right] : [right, left];
  if (!(a instanceof Unknown)) {
    const [heapObject, other] = a instanceof HeapObject ? [a, b] : [b, a];
    const converts = heapObject instanceof HeapObject && !(heapObject instanceof Token) && isPrimitive(other);
    if (loosely && converts && other !== undefined && other !== null)
      return equals(runtime, toPrimitive(runtime, heapObject, "default"), other, true, now);
    // biome-ignore lint/suspicious/noDoubleEquals: it is the operator that is being evaluated
    return loosely && isPrimitive(a) && isPrimitive(b) ? a == b : a === b;
  }
  if (a === b) return true;
  if (isPrimitive(b)) {
    if (loosely && (b === undefined || b === null)) return test(runtime, a, bySort(NULLISH), now);
    const coerces = loosely && !a.isInput && (typeof b !== "string" || !Number.isNaN(Number(b)));
    return coerces ? derived(runtime, BOOLEAN, [a]) : test(runtime, a, equalTo(b), now);
  }
  const sorts = b instanceof Unknown ? b.data.sorts : OBJECTS;
  return !loosely && !(a.data.sorts & sorts) ? false : derived(runtime, BOOLEAN, [a, b]);
}

/** Whether two keys are the same, as a Map or `includes` asks. */
export function isSame(runtime: Runtime, a: Value, b: Value): boolean {
  return Object.is(a, b) || isTruthy(runtime, equals(runtime, known(a), known(b), false, true));
}

function isInstance(runtime: Runtime, value: Value, type: Value): Value {
  const own = type instanceof Plain ? get(runtime, type, `${SYMBOL_PREFIX}hasInstance`) : undefined;
  if (isFunction(own)) return isTruthy(runtime, call(runtime, own, type, [value]));
  if (isPrimitive(type) || type instanceof List || (type instanceof Plain && !isFunction(type) && own === undefined))
    runtime.fail("TypeError", "the right side of instanceof is no class");
  if (!(value instanceof HeapObject)) return false;
  if (value instanceof Unknown) return value.data.sorts & OBJECTS ? derived(runtime, BOOLEAN, [value]) : false;
  if (type instanceof Native && type.data.builtin.traits.recognizes?.(value)) return true;
  const prototype = type instanceof Unknown ? type : get(runtime, type, "prototype");
  let link = value instanceof Plain ? value.data.prototype : undefined;
  for (; link instanceof Plain; link = link.data.prototype) {
    if (link === prototype) return true;
    runtime.journal?.checkDistinct(link, prototype);
  }
  // An unknown class can have made only an object that comes from one, or from a class that is no longer known.
  const isOpen =
    link instanceof Unknown || (type instanceof Unknown && (!type.data.outside || !(value instanceof Plain)));
  return isOpen ? derived(runtime, BOOLEAN, [link, type]) : false;
}
