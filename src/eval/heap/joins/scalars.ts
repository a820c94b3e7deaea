/** Joins what is known of booleans, numbers and texts. */
import { HeapObject, type Primitive, type Value } from "../heap.js";
import type { Declared } from "../host.js";
import type { Runtime } from "../runtime.js";
import { BOOLEAN, SCALARS, Sort, sortOf } from "../types.js";
import { allows, type Constraints, Unknown, type UnknownData } from "../unknown.js";
import { SYMBOL_PREFIX } from "../values.js";

/** Up to so many numbers or texts are listed. */
const MOST_LISTED = 12;

export type Scalar = Constraints & { readonly whole: boolean; readonly declared: Declared | undefined };

const UNBOUNDED = { min: Number.NEGATIVE_INFINITY, max: Number.POSITIVE_INFINITY, among: undefined, except: [] };

/** What is known of a value, if it is of one scalar sort. `data` is that of an unknown. */
export function scalarOf({ host }: Runtime, value: Value, data?: UnknownData): Scalar | undefined {
  if (data) {
    const { sorts, min, max, among, except, whole } = data;
    const isScalar = sorts === Sort.number || sorts === Sort.string || !(sorts & ~BOOLEAN);
    return isScalar ? { sorts, min, max, among, except, whole, declared: host.declaredOf?.(value) } : undefined;
  }
  const facts = factsOf(value, host.semantics.hasLongs);
  return facts && { ...UNBOUNDED, whole: false, ...facts, declared: host.declaredOf?.(value) };
}

function factsOf(value: Value, hasLongs: boolean): (Partial<Scalar> & { sorts: number }) | undefined {
  if (typeof value === "boolean") return { sorts: sortOf(value) };
  if (typeof value === "string")
    return value.startsWith(SYMBOL_PREFIX) ? undefined : { sorts: Sort.string, among: [value] };
  const isLong = typeof value === "bigint" && hasLongs && Number.isSafeInteger(Number(value));
  const number = value instanceof HeapObject ? value.number : isLong ? Number(value) : value;
  // A range has neither NaN nor the negative zero.
  if (typeof number !== "number" || !Number.isFinite(number) || Object.is(number, -0)) return undefined;
  const whole = Number.isInteger(number) && !(value instanceof HeapObject);
  return { sorts: Sort.number, min: number, max: number, whole, ...(typeof value === "number" && { among: [value] }) };
}

export function isSameSort(a: Scalar, b: Scalar): boolean {
  return a.declared === b.declared && (a.sorts === b.sorts || !((a.sorts | b.sorts) & ~BOOLEAN));
}

export function joinScalars(runtime: Runtime, a: Scalar, b: Scalar): Unknown {
  const joined = new Unknown(runtime, { ...union(a, b), whole: a.whole && b.whole, declared: a.declared });
  joined.isJoined = true;
  return joined;
}

/** Constraints that allow all that either allows. */
export function union(a: Constraints, b: Constraints): Constraints {
  const numeric = [a, b].filter(({ sorts }) => sorts & Sort.number);
  const lists = [a, b].filter(({ sorts }) => sorts & SCALARS).map(({ among }) => among);
  const listed = lists.length > 0 && !lists.includes(undefined) ? [...new Set(lists.flat())] : undefined;
  const most = Math.max(MOST_LISTED, a.among?.length ?? 0, b.among?.length ?? 0);
  const among = listed && listed.length <= most ? inOrder(listed, a.among) : undefined;
  const isExcluded = (value: Primitive): boolean => !allows(a, value) && !allows(b, value);
  return {
    sorts: a.sorts | b.sorts,
    min: numeric.length > 0 ? Math.min(...numeric.map(({ min }) => min)) : a.min,
    max: numeric.length > 0 ? Math.max(...numeric.map(({ max }) => max)) : a.max,
    among,
    except: among ? [] : inOrder([...new Set([...a.except, ...b.except])].filter(isExcluded), a.except),
  };
}

/** Equal sets are equal lists, so that they do not tell states apart. One that has not changed is left as it is. */
function inOrder(values: Primitive[], before: readonly Primitive[] | undefined): readonly Primitive[] {
  if (before?.length === values.length && values.every((value) => before.includes(value))) return before;
  return values.sort((a, b) => (`${typeof a}${a}` < `${typeof b}${b}` ? -1 : 1));
}
