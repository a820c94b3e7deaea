/** The arrays that the model's collections keep their items in. */

import { blur, store } from "../../../runtime/escape.js";
import type { Value } from "../../../runtime/heap.js";
import { isTruthy } from "../../../runtime/operators.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { known, Unknown } from "../../../runtime/unknown.js";
import { List } from "../../../runtime/values.js";
import { callNested } from "./dispatch.js";
import { isEqual } from "./equality.js";
import { raise } from "./errors.js";
import {
  anyOf,
  Boxed,
  box,
  classOf,
  fieldOf,
  instance,
  isIndirect,
  isInstance,
  library,
  listOf,
  storageOf,
  tupleOf,
} from "./instances.js";
import { convert, indexOf, plain, sortOfNumber } from "./numbers.js";
import type { Primitives } from "./primitives.js";

/** No search gets through a longer collection. */
const LONGEST = 200_000;

const isKnown = (list: Value): list is List => list instanceof List && !list.data.vague;
const anyInt = (runtime: Runtime, min?: number): Value => anyOf(runtime, library(runtime, "scala.Int").type, { min });

function vague(runtime: Runtime, ...lost: readonly Value[]): List {
  store(runtime, ...lost);
  return listOf(runtime, [], true);
}

/** The collection that an iterator, a stream or a view stands for when this method is called. */
export function direct(runtime: Runtime, value: Value, method: string): Value {
  return callNested(runtime, value, "$direct", [method]);
}

/** It is a collection of the program's own. */
export function iteratesItself(value: Value): boolean {
  const type = isInstance(value) ? value.data.type : undefined;
  return type?.isLibrary === false && type.features("iterator")[0]?.owner?.isLibrary === false && !isIndirect(value);
}

/** The items of a collection. Those of a map are pairs. */
export function itemsOf(runtime: Runtime, given: Value): List {
  const value = known(given);
  if (value instanceof List) return value;
  if (value === null) raise(runtime, "NullPointerException", "the collection is null");
  if (typeof value === "string")
    return listOf(
      runtime,
      value.split("").map((unit) => box(runtime, "Char", unit.charCodeAt(0))),
    );
  if (isIndirect(value)) return itemsOf(runtime, direct(runtime, value, "iterator"));
  if (iteratesItself(value)) return itemsOf(runtime, callNested(runtime, value, "iterator", []));
  const type = isInstance(value) && value.data.type.isLibrary ? value.data.type.name : undefined;
  if (type === "Some" || type === "Present") return listOf(runtime, [fieldOf(value, "value")]);
  if (type === "None" || type === "Absent") return listOf(runtime, []);
  const [items, values] = [storageOf(value), fieldOf(value, "$values")];
  if (isKnown(items) && values === undefined)
    return classOf(runtime, value)?.isKind("Concurrent") ? listOf(runtime, [...items.data.items]) : items;
  if (isKnown(items) && isKnown(values))
    return listOf(
      runtime,
      items.data.items.map((key, index) => tupleOf(runtime, [key, values.data.items[index]])),
    );
  if (!(value instanceof Unknown)) store(runtime, value);
  return new List({ heap: runtime.heap, at: value instanceof Unknown ? value.site : runtime.at }, [], true);
}

export function filled(runtime: Runtime, given: Value, item: (index: number) => Value): List {
  const size = known(plain(given));
  const most = runtime.precision.places?.longest ?? LONGEST;
  if (typeof size !== "number" || size > most) return vague(runtime);
  runtime.budget.spend(size);
  return listOf(
    runtime,
    Array.from({ length: Math.max(0, size) }, (_, index) => item(index)),
  );
}

function position(runtime: Runtime, list: Value, index: Value, beyond = 0): number | undefined {
  const found = isKnown(list) ? indexOf(runtime, index, list.data.items.length + beyond) : undefined;
  const isArray = (value: Value): boolean =>
    fieldOf(value, "$items") === list && classOf(runtime, value)?.name === "Array";
  if (found === -1)
    raise(
      runtime,
      runtime.stack.at(-1)?.given.some(isArray) ? "ArrayIndexOutOfBoundsException" : "IndexOutOfBoundsException",
      `${typeof known(index) === "number" ? `the index ${known(index)}` : "the index"} is outside a collection of size ${(list as List).data.items.length}`,
    );
  return found;
}

function change(
  runtime: Runtime,
  list: Value,
  at: number | undefined,
  removed: number,
  added: readonly Value[],
): Value {
  if (isKnown(list) && at !== undefined) return list.edit().items.splice(at, removed, ...added)[0];
  if (isKnown(list)) blur(runtime, list);
  store(runtime, ...added);
  return new Unknown(runtime);
}

function watchedSize(value: Value): number | null {
  if (!isInstance(value)) return null;
  const { type } = value.data;
  if (type.isKind("View")) return watchedSize(fieldOf(value, "$map"));
  const items = type.isKind("FailFast") && !type.isKind("Concurrent") ? storageOf(value) : undefined;
  return isKnown(items) ? items.data.items.length : null;
}

export const STORAGE: Primitives = {
  list: (runtime) => listOf(runtime, []),
  items: (runtime, [value]) => itemsOf(runtime, value),
  copy(runtime, [value]) {
    const list = itemsOf(runtime, value);
    runtime.budget.spend(list.data.items.length / 4);
    return listOf(runtime, [...list.data.items], list.data.vague);
  },
  /** A collection of the same class. */
  like: (runtime, [model, items, values]) =>
    isInstance(model)
      ? instance(runtime, model.data.type.lineage.find(({ isLibrary }) => isLibrary) ?? model.data.type, {
          $items: items,
          ...(values && { $values: values }),
          ...(model.data.properties.has("$order") && { $order: fieldOf(model, "$order") }),
        })
      : new Unknown(runtime),
  /** The size of a Java collection that must not change while it is iterated, or null. */
  watchedSize: (_, [value]) => watchedSize(value),
  checkUnchanged(runtime, [value, size]) {
    if (typeof size === "number" && (watchedSize(value) ?? size) !== size)
      raise(runtime, "java.util.ConcurrentModificationException", "the collection is changed while it is iterated");
  },
  size: (runtime, [list]) => (isKnown(list) ? list.data.items.length : anyInt(runtime, 0)),
  at(runtime, [list, index]) {
    const at = position(runtime, list, index);
    if (at === undefined) store(runtime, list);
    return at === undefined ? new Unknown(runtime) : (list as List).data.items[at];
  },
  put: (runtime, [list, index, value]) => change(runtime, list, position(runtime, list, index), 1, [value]),
  insert: (runtime, [list, index, value]) => change(runtime, list, position(runtime, list, index, 1), 0, [value]),
  remove: (runtime, [list, index]) => change(runtime, list, position(runtime, list, index), 1, []),
  append: (runtime, [list, value]) =>
    change(runtime, list, isKnown(list) ? list.data.items.length : undefined, 0, [value]),
  appendAll(runtime, [list, given]) {
    const more = itemsOf(runtime, given);
    if (isKnown(list) && isKnown(more)) list.edit().items = list.data.items.concat(more.data.items);
    else change(runtime, list, undefined, 0, more.data.items);
  },
  clear(_, [list]) {
    if (list instanceof List) Object.assign(list.edit(), { items: [], vague: false });
  },
  slice(runtime, [list, from, until]) {
    const [start, end] = [known(from), known(until)];
    if (!isKnown(list) || typeof start !== "number" || typeof end !== "number") return vague(runtime, list);
    return listOf(runtime, list.data.items.slice(Math.max(0, start), Math.max(0, end)));
  },
  reverse: (runtime, [list]) => (isKnown(list) ? listOf(runtime, list.data.items.toReversed()) : list),
  find(runtime, [list, value]) {
    if (!isKnown(list)) return anyInt(runtime, -1);
    const { items } = list.data;
    runtime.budget.spend(items.length);
    // An unknown that is in the list is found without a guess about those before it.
    const same = value instanceof Boxed ? -1 : items.indexOf(value);
    const isOpen = (item: Value): boolean => item instanceof Unknown || value instanceof Unknown;
    return items.findIndex(
      (item, index) =>
        index === same || ((same < 0 || !isOpen(item)) && isTruthy(runtime, isEqual(runtime, item, value))),
    );
  },
  fill: (runtime, [size, value]) => filled(runtime, size, () => value),
  range(runtime, ends) {
    const [from, until, step] = ends.map((end) => known(plain(end)));
    if (typeof from !== "number" || typeof until !== "number" || typeof step !== "number" || step === 0)
      return vague(runtime);
    return filled(runtime, Math.ceil((until - from) / step), (index) =>
      convert(runtime, from + index * step, sortOfNumber(ends[0]) ?? "Int"),
    );
  },
};
