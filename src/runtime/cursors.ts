/** Iteration: over arrays, strings, tables, generators, the program's own iterators, and unknowns. */
import { call, invoke } from "./calls.js";
import { store } from "./escape.js";
import { Thing, type Value } from "./heap.js";
import { binary, isTruthy } from "./operators.js";
import { get, ownKeys } from "./properties.js";
import type { Runtime } from "./runtime.js";
import { Sort } from "./types.js";
import { known, narrow, Unknown } from "./unknown.js";
import { isFunction, List, Model, Plain, SYMBOL_PREFIX, Table } from "./values.js";

/** Of an input array, this many items are inputs; the further ones are unknown. */
const INPUT_ITEMS = 2;
const ITEM = ["item"];

export class Cursor extends Thing<{ source: Value; index: number; item: Value; key: Value }> {
  readonly kind = "cursor";

  override get loose(): readonly string[] {
    return ITEM;
  }
}

export function entriesOf(runtime: Runtime, { data }: Table): List {
  const pair = (key: Value, index: number): Value => new List(runtime, [key, data.items[index]]);
  return new List(runtime, data.isSet ? [...data.keys] : data.keys.map(pair), data.vague);
}

export function cursorOver(runtime: Runtime, given: Value): Cursor {
  const iterable = known(given);
  const over = (source: Value): Cursor => new Cursor(runtime, { source, index: 0, item: undefined, key: undefined });
  if (iterable instanceof List || iterable instanceof Unknown) return over(iterable);
  if (iterable instanceof Table) return over(iterable.data.vague ? entriesOf(runtime, iterable) : iterable);
  if (typeof iterable === "string") return over(new List(runtime, [...iterable]));
  const method =
    iterable instanceof Plain || iterable instanceof Model
      ? get(runtime, iterable, `${SYMBOL_PREFIX}iterator`)
      : undefined;
  if (isFunction(method) || method instanceof Unknown) return over(call(runtime, method, iterable, []));
  if (iterable instanceof Plain && iterable.data.inner) return cursorOver(runtime, iterable.data.inner);
  return runtime.fail("TypeError", `${runtime.at.label || "the value"} is not iterable`);
}

export function keysCursor(runtime: Runtime, object: Value): Cursor {
  const keys = ownKeys(object);
  return cursorOver(runtime, new List(runtime, keys ?? [], !keys));
}

function isVague(source: Value): boolean {
  return source instanceof Unknown || ((source instanceof List || source instanceof Table) && source.data.vague);
}

/** Moves to the next item, and tells whether there is one. With `blindly`, an unknown is taken to have one. */
export function advance(runtime: Runtime, cursor: Cursor, blindly = false): boolean {
  const { source, index } = cursor.data;
  const step = (item: Value, by = 1): true => {
    Object.assign(cursor.edit(), { item, index: index + by });
    return true;
  };
  if (cursor.data.item !== undefined) cursor.edit().item = undefined;
  if (source instanceof Unknown && source.isInput && index < INPUT_ITEMS) {
    const array = narrow(source.data, { sorts: Sort.array });
    if (array) source.learn(array);
    const hasMore = blindly || !isTruthy(runtime, binary(runtime, "<=", get(runtime, source, "length"), index));
    return hasMore && step(get(runtime, source, index));
  }
  if (source instanceof Thing && isVague(source)) {
    const outside = source instanceof Unknown && source.data.outside;
    const hasMore = blindly || runtime.choose(2, source.site) === 1;
    return hasMore && step(new Unknown({ heap: runtime.heap, at: source.site }, { outside }), 0);
  }
  if (source instanceof Table) {
    // Entries may have been added or deleted since the last step.
    const { keys, items, isSet } = source.data;
    const last = index > 0 ? keys.indexOf(cursor.data.key) : -1;
    const next = last < 0 ? Math.max(0, index - 1) : last + 1;
    cursor.edit().key = keys[next];
    return (
      next < keys.length && step(isSet ? keys[next] : new List(runtime, [keys[next], items[next]]), next + 1 - index)
    );
  }
  if (source instanceof List) return index < source.data.items.length && step(source.data.items[index]);
  const result = invoke(runtime, source, "next");
  return !isTruthy(runtime, get(runtime, result, "done")) && step(get(runtime, result, "value"), 0);
}

/** All the items that are left, as a new array. */
export function remainder(runtime: Runtime, cursor: Cursor): List {
  const { source, index } = cursor.data;
  if (isVague(source)) return new List({ heap: runtime.heap, at: (source as Thing).site }, [], true);
  if (source instanceof List) return new List(runtime, source.data.items.slice(index));
  const items: Value[] = [];
  const depth = runtime.path.decisions.length;
  while (advance(runtime, cursor)) {
    items.push(cursor.data.item);
    runtime.budget.spend(8);
    if (runtime.path.decisions.length <= depth + INPUT_ITEMS) continue;
    store(runtime, source, ...items);
    return new List(runtime, [], true);
  }
  return new List(runtime, items);
}

export function listOf(runtime: Runtime, iterable: Value): List {
  return remainder(runtime, cursorOver(runtime, iterable));
}

/** As many arguments as a function is likely to take stand for a vague array. */
const VAGUE_ARGUMENTS = 4;

export function itemsOf(runtime: Runtime, iterable: Value): Value[] {
  const { items, vague } = listOf(runtime, iterable).data;
  return vague ? Array.from({ length: VAGUE_ARGUMENTS }, () => new Unknown(runtime)) : items;
}
