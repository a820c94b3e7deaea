/** The arrays that the model's collections keep their items in. */

import { blur, store } from "../../../eval/heap/escape.js";
import type { Value } from "../../../eval/heap/heap.js";
import { pickCase } from "../../../eval/heap/joins/cases.js";
import { isTruthy } from "../../../eval/heap/operators.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { known, Unknown } from "../../../eval/heap/unknown.js";
import { List } from "../../../eval/heap/values.js";
import { callNested } from "../calls/dispatch.js";
import { isEqual, isEqualInJava } from "../objects/equality.js";
import { raise, refuseNull } from "../objects/errors.js";
import {
  anyOf,
  Boxed,
  box,
  ClassObject,
  classOf,
  fieldOf,
  type Instance,
  instance,
  isIndirect,
  isInstance,
  library,
  listOf,
  make,
  storageOf,
  tupleOf,
} from "../objects/instances.js";
import type { Primitives } from "../primitives.js";
import { convert, indexOf, plain, sortOfNumber } from "../scalars/numbers.js";
import { backingOf, isHashed, iterationOrder, lastingTable } from "./hash-order.js";
import { noteRemoval } from "./modification.js";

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

/** The keys or the values of a collection in the order of iteration, if they are known. Only a sequence shows later changes. */
function inOrder(runtime: Runtime, collection: Value, side: "$items" | "$values"): List | undefined {
  const [keys, list] = [storageOf(collection), fieldOf(collection, side)];
  if (!isInstance(collection) || !isKnown(keys) || !isKnown(list)) return undefined;
  const { type } = collection.data;
  const order = iterationOrder(runtime, collection, keys.data.items);
  if (order)
    return listOf(
      runtime,
      order.map((index) => list.data.items[index]),
    );
  const isCopied = type.isKind("Concurrent") || (type.isKind("Mutable") && type.isKind("Set"));
  return isCopied ? listOf(runtime, [...list.data.items]) : list;
}

function snapshot(runtime: Runtime, map: Value, side: "$items" | "$values"): List {
  const list = inOrder(runtime, isInstance(map) ? backingOf(map) : map, side);
  return list ? listOf(runtime, [...list.data.items]) : vague(runtime, fieldOf(map, side));
}

/** The items of a collection. Those of a map are pairs. */
export function itemsOf(runtime: Runtime, given: Value): List {
  const value = pickCase(runtime, given);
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
  const [keys, values] = [inOrder(runtime, value, "$items"), inOrder(runtime, value, "$values")];
  if (keys && fieldOf(value, "$values") === undefined) return keys;
  if (keys && values)
    return listOf(
      runtime,
      keys.data.items.map((key, index) => tupleOf(runtime, [key, values.data.items[index]])),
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
  if (isKnown(list) && removed > added.length) noteRemoval(runtime, list);
  if (isKnown(list) && at !== undefined) return list.edit().items.splice(at, removed, ...added)[0];
  if (isKnown(list)) blur(runtime, list);
  store(runtime, ...added);
  return new Unknown(runtime);
}

/** The index of an item or a key, by what `equals` means to the collection. */
function find(runtime: Runtime, collection: Value, list: Value, value: Value): Value {
  const holder = isInstance(collection) ? backingOf(collection) : undefined;
  if (holder?.data.type.isKind("NoNulls")) refuseNull(runtime, value, "this collection does not take null");
  if (!isKnown(list)) return anyInt(runtime, -1);
  const { items } = list.data;
  runtime.budget.spend(items.length);
  // An unknown that is in the list is found without a guess about those before it.
  const same = value instanceof Boxed ? -1 : items.indexOf(value);
  const type = isInstance(value) && !value.data.type.isLibrary ? value.data.type : undefined;
  if (
    holder &&
    type?.features("equals").length &&
    list === fieldOf(holder, "$items") &&
    isHashed(holder, items.length)
  ) {
    const hasHash =
      type.features("hashCode").length > 0 ||
      type.hasExternalAncestor ||
      type.lineage.some((one) => one.has("case") || one.isKind("Items"));
    if (!hasHash) return same;
    runtime.assume("equal keys of a hash set or map have equal hash codes, which do not change while they are in it");
  }
  const equals = holder?.data.type.isKind("FailFast") ? isEqualInJava : isEqual;
  const isOpen = (item: Value): boolean => item instanceof Unknown || value instanceof Unknown;
  return items.findIndex(
    (item, index) => index === same || ((same < 0 || !isOpen(item)) && isTruthy(runtime, equals(runtime, item, value))),
  );
}

function sizeOf(collection: Value): number {
  const list = storageOf(collection);
  return list instanceof List ? list.data.items.length : 0;
}

/** A collection of the same class, or of the one that a wrapper passes for. */
function like(runtime: Runtime, model: Instance, items: Value, values: Value): Instance {
  const { type, properties } = model.data;
  const table = type.isKind("Mutable") ? undefined : lastingTable(model, sizeOf(model));
  return instance(
    runtime,
    type.lineage.find((one) => one.isLibrary && !one.isKind("Wrapper") && !one.isAbstract) ?? type,
    {
      $items: items,
      ...(values && { $values: values }),
      ...(table && { $table: table }),
      ...(properties.has("$order") && { $order: fieldOf(model, "$order") }),
    },
  );
}

export const STORAGE: Primitives = {
  list: (runtime) => listOf(runtime, []),
  items: (runtime, [value]) => itemsOf(runtime, value),
  copy(runtime, [value]) {
    const list = itemsOf(runtime, value);
    runtime.budget.spend(list.data.items.length / 4);
    return listOf(runtime, [...list.data.items], list.data.vague);
  },
  like: (runtime, [model, items, values]) =>
    isInstance(model) ? like(runtime, model, items, values) : new Unknown(runtime),
  /** A sequence of this class, made without its constructors. */
  sequence: (runtime, [type, items]) =>
    type instanceof ClassObject ? instance(runtime, type.data.type.of, { $items: items }) : new Unknown(runtime),
  /** The keys of an immutable map, as a set that is iterated as the map is. */
  keySet(runtime, [map]) {
    const [keys, table] = [storageOf(map), isInstance(map) && lastingTable(map, sizeOf(map))];
    const items = isKnown(keys) ? listOf(runtime, [...keys.data.items]) : vague(runtime);
    return make(runtime, "scala.Set", { $items: items, ...(table && { $table: table }) });
  },
  /** What a map has for this very key by now, or else what it had. */
  valueNow(_, [map, key, before]) {
    const [keys, values] = [storageOf(map), fieldOf(map, "$values")];
    const index = isKnown(keys) ? keys.data.items.indexOf(key) : -1;
    return index >= 0 && isKnown(values) ? values.data.items[index] : before;
  },
  keys: (runtime, [map]) => snapshot(runtime, map, "$items"),
  values: (runtime, [map]) => snapshot(runtime, map, "$values"),
  iteratesItself: (_, [value]) => iteratesItself(value),
  /** It is called before a set or a map loses keys, since its table does not shrink. */
  keepTable(_, [collection]) {
    const holder = isInstance(collection) && backingOf(collection);
    const table = holder && lastingTable(holder, sizeOf(holder));
    if (holder && table && table !== fieldOf(holder, "$table")) holder.edit().properties.set("$table", table);
  },
  /** Gives a set or a map a table with at least so many places. */
  setTable(_, [collection, places]) {
    const table = typeof places === "number" ? 2 ** Math.ceil(Math.log2(Math.max(1, places))) : 16;
    if (isInstance(collection) && table !== 16) collection.edit().properties.set("$table", table);
    return collection;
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
  clear(runtime, [list]) {
    if (!(list instanceof List)) return;
    Object.assign(list.edit(), { items: [], vague: false });
    noteRemoval(runtime, list);
  },
  /** Changes the array in place, since wrappers and loops share it. */
  replace(runtime, [list, given]) {
    const next = itemsOf(runtime, given);
    if (!isKnown(list) || !isKnown(next)) return void change(runtime, list, undefined, 0, next.data.items);
    if (list.data.items.some((item, index) => item !== next.data.items[index])) noteRemoval(runtime, list);
    list.edit().items = [...next.data.items];
  },
  slice(runtime, [list, from, until]) {
    const [start, end] = [known(from), known(until)];
    if (!isKnown(list) || typeof start !== "number" || typeof end !== "number") return vague(runtime, list);
    return listOf(runtime, list.data.items.slice(Math.max(0, start), Math.max(0, end)));
  },
  reverse: (runtime, [list]) => (isKnown(list) ? listOf(runtime, list.data.items.toReversed()) : list),
  find: (runtime, [list, value, collection]) => find(runtime, collection, list, value),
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
