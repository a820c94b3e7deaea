/**
 * Where joined paths have had values of different shapes, such as null and an object, the unknown that replaces them
 * lists them as its *cases*. A path splits on it only when it uses the value, and then goes on with an exact one.
 */
import { HeapObject, type Value } from "../heap.js";
import type { Runtime } from "../runtime.js";
import { Halt } from "../signals.js";
import { ANY_SORT, OBJECTS, Sort, sortOf } from "../types.js";
import { allows, equalTo, isPrimitive, known, Unknown } from "../unknown.js";
import { isFunction, List, Plain, SYMBOL_PREFIX, Table } from "../values.js";

const MOST_PICKS = 3;

/** The value, or one of its cases. */
export function pickCase(runtime: Runtime, given: Value): Value {
  if (!(given instanceof Unknown)) return given;
  const { cases, settled, value, sorts } = given.data;
  if (settled) return pickCase(runtime, value);
  if (!cases) return given;
  const open = cases.filter((one) => (isPrimitive(one) ? allows(given.data, one) : sorts & sortsOf(one)));
  if (open.length === 0) throw new Halt("excluded");
  const picked = open[runtime.choose(open.length, given.site)];
  Object.assign(given.edit(), { settled: true, value: picked });
  return pickCase(runtime, known(picked));
}

/** The arguments of one call. If many have cases they stay unknowns, since their combinations would be too many. */
export function pickCases(runtime: Runtime, values: readonly Value[]): readonly Value[] {
  if (!values.some(hasCases) || values.filter(hasCases).length > MOST_PICKS) return values;
  return values.map((value) => pickCase(runtime, value));
}

/** One of the few numbers or texts that joined paths have had. An unknown would be assumed to be a valid key or divisor. */
export function pickListed(runtime: Runtime, given: Value): Value {
  const value = pickCase(runtime, given);
  const among = value instanceof Unknown && value.isJoined ? value.data.among : undefined;
  for (const one of among ?? []) if (runtime.decide(value as Unknown, equalTo(one))) return one;
  return value;
}

/** The value, or all its cases. */
export function allCases(given: Value): Value[] {
  const value = known(given);
  return hasCases(value) ? (value.data.cases ?? []).flatMap(allCases) : [value];
}

export function hasCases(value: Value): value is Unknown {
  return value instanceof Unknown && value.data.cases !== undefined;
}

/** The sorts that a case may have, whatever is learned of it later. */
export function sortsOf(value: Value): number {
  if (isPrimitive(value)) return sortOf(value);
  return value instanceof Unknown ? ANY_SORT : value.number === undefined ? OBJECTS : Sort.number;
}

/** Code, actors and the evaluator's own values decide what a path does next, so paths that differ in them stay apart. */
export function canBeCase(value: Value): boolean {
  if (!(value instanceof HeapObject)) return typeof value !== "string" || !value.startsWith(SYMBOL_PREFIX);
  const isData = (value instanceof Plain && !isFunction(value)) || value instanceof List || value instanceof Table;
  return isData || value instanceof Unknown || value.number !== undefined;
}
