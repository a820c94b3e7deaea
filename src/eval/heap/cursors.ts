/** Iteration: over arrays, strings, tables, generators, the program's own iterators, and unknowns. */

import { call, invoke } from "./calls.js";
import { Continuation } from "./continuation.js";
import { store } from "./escape.js";
import { HeapObject, type Value } from "./heap.js";
import { pickCase } from "./joins/cases.js";
import { binary, isTruthy } from "./operators.js";
import { complete, Future, settle, toFuture, whenSettled } from "./promises.js";
import { get, hasProperty, ownKeys } from "./properties.js";
import { attempt, type Runtime } from "./runtime.js";
import { Thrown } from "./signals.js";
import { Sort } from "./types.js";
import { isPrimitive, narrow, Unknown } from "./unknown.js";
import { ASYNC_ITERATOR, builtins, ITERATOR, isFunction, List, Model, Native, object, Plain, Table } from "./values.js";

/** Of an input array, this many items are inputs; the further ones are unknown. */
const INPUT_ITEMS = 2;
const ITEM = ["item"];
/** The index of a cursor whose iterator has ended or failed, or is being asked for an item. */
const CLOSED = -1;

/** What a cursor gives of each entry of an array or a table. */
export type View = "keys" | "values" | "entries";

export class Cursor extends HeapObject<{
  source: Value;
  index: number;
  item: Value;
  /** In a table, the last key. Among `names`, the object that has them. */
  key: Value;
  /** In a table, the key that came after the last, if there was one. */
  upcoming: readonly Value[];
  /** An `async` source gives promises of its steps, and of an `awaited` one each item is awaited. */
  view: View | "names" | "async" | "awaited";
}> {
  readonly kind = "cursor";

  constructor(runtime: Runtime, source: Value, view: Cursor["data"]["view"] = "values", key?: Value) {
    super(runtime, { source, index: 0, item: undefined, key, upcoming: [], view });
  }

  override get loose(): readonly string[] {
    return ITEM;
  }
}

/** The iterator of an array, a string or a table. */
class BuiltinIterator extends Model<{ cursor: Cursor }> {
  readonly kind = "iterator";

  override get exposed(): readonly Value[] {
    return [this.data.cursor.data.source];
  }

  member(runtime: Runtime, key: string): Value {
    const method = ITERATOR_METHODS.get(key);
    if (method) return new Native(runtime, method, [this]);
    // Later versions of the language give it the methods of arrays, but never a length or an index.
    return /^(then|return|throw|length|size|\d+|\0.*)$/.test(key) ? undefined : new Unknown(runtime);
  }
}

const ITERATOR_METHODS = builtins({
  next: ({ runtime, held }) => {
    const { cursor } = (held[0] as BuiltinIterator).data;
    return isVague(cursor.data.source) ? new Unknown(runtime) : step(runtime, cursor, "next", undefined);
  },
  [ITERATOR]: ({ held }) => held[0],
});

export function iteratorOver(runtime: Runtime, source: List | Table, view: View): Value {
  return new BuiltinIterator(runtime, { cursor: new Cursor(runtime, source, view) });
}

export function cursorOver(runtime: Runtime, given: Value): Cursor {
  const iterable = pickCase(runtime, given);
  if (iterable instanceof List || iterable instanceof Unknown) return new Cursor(runtime, iterable);
  if (iterable instanceof Table) return new Cursor(runtime, iterable, iterable.data.isSet ? "values" : "entries");
  if (typeof iterable === "string") return new Cursor(runtime, new List(runtime, [...iterable]));
  const method = iterable instanceof Plain || iterable instanceof Model ? get(runtime, iterable, ITERATOR) : undefined;
  if (!isFunction(method) && !(method instanceof Unknown))
    return runtime.fail("TypeError", `${runtime.at.label || "the value"} is not iterable`);
  const iterator = call(runtime, method, iterable, []);
  return iterator instanceof BuiltinIterator ? iterator.data.cursor : new Cursor(runtime, iterator);
}

export function asyncCursorOver(runtime: Runtime, iterable: Value): Cursor {
  const method = iterable instanceof Plain || iterable instanceof Model ? get(runtime, iterable, ASYNC_ITERATOR) : null;
  const iterator = isFunction(method) ? call(runtime, method, iterable, []) : undefined;
  if (iterator !== undefined && !(iterator instanceof Unknown)) return new Cursor(runtime, iterator, "async");
  return new Cursor(runtime, cursorOver(runtime, iterator ?? iterable), "awaited");
}

/** The enumerable keys of an object and of its prototypes. */
export function keysCursor(runtime: Runtime, owner: Value): Cursor {
  const lists = [ownKeys(owner)];
  for (let link = owner; link instanceof Plain && link.data.prototype instanceof Plain; ) {
    link = link.data.prototype;
    lists.push(ownKeys(link));
  }
  const isKnown = lists.every((keys) => keys !== undefined);
  return new Cursor(runtime, new List(runtime, isKnown ? [...new Set(lists.flat())] : [], !isKnown), "names", owner);
}

function isVague(source: Value): boolean {
  return source instanceof Unknown || ((source instanceof List || source instanceof Table) && source.data.vague);
}

/** Whether its items come from the methods of an object. */
function hasIterator({ data: { source } }: Cursor): boolean {
  return !(source instanceof Unknown || source instanceof List || source instanceof Table || source instanceof Cursor);
}

/** Moves to the next item, and tells whether there is one. With `blindly`, an unknown is taken to have one. */
export function advance(runtime: Runtime, cursor: Cursor, blindly = false): boolean {
  const { source, index, view } = cursor.data;
  const move = (item: Value, to = index + 1): true => {
    Object.assign(cursor.edit(), { item, index: to });
    return true;
  };
  const entry = (key: Value, value: Value): Value =>
    view === "entries" ? new List(runtime, [key, value]) : view === "keys" ? key : value;
  if (cursor.data.item !== undefined) cursor.edit().item = undefined;
  if (index === CLOSED) return false;
  if (source instanceof Unknown && source.isInput && index < INPUT_ITEMS) {
    const array = narrow(source.data, { sorts: Sort.array });
    if (array) source.learn(array);
    const hasMore = blindly || !isTruthy(runtime, binary(runtime, "<=", get(runtime, source, "length"), index));
    return hasMore && move(get(runtime, source, index));
  }
  if (source instanceof HeapObject && isVague(source)) {
    const outside = source instanceof Unknown && source.data.outside;
    const hasMore = blindly || runtime.choose(2, source.site) === 1;
    return hasMore && move(new Unknown({ heap: runtime.heap, at: source.site }, { outside }), index);
  }
  if (source instanceof Table) {
    const { keys, items, isSet } = source.data;
    const next = positionIn(runtime, keys, cursor);
    Object.assign(cursor.edit(), { key: keys[next], upcoming: keys.slice(next + 1, next + 2), index: CLOSED });
    return next < keys.length && move(entry(keys[next], (isSet ? keys : items)[next]), next + 1);
  }
  if (source instanceof List) {
    const { items } = source.data;
    const isDeleted = (key: Value): boolean => view === "names" && hasProperty(runtime, cursor.data.key, key) === false;
    let next = index;
    while (next < items.length && isDeleted(items[next])) next++;
    return next < items.length && move(entry(next, items[next]), next + 1);
  }
  if (accept(runtime, cursor, step(runtime, cursor, "next", undefined))) return true;
  cursor.edit().item = undefined;
  return false;
}

/** Where a cursor goes on in a table, whose entries may have been added or deleted since its last step. */
function positionIn(runtime: Runtime, keys: readonly Value[], { data: { index, key, upcoming } }: Cursor): number {
  const find = (wanted: Value): number => keys.findLastIndex((one, at) => at <= index && Object.is(one, wanted));
  if (index === 0 || Object.is(keys[index - 1], key)) return index;
  const next = upcoming.length > 0 ? find(upcoming[0]) : -1;
  if (next >= 0) return next;
  if (find(key) >= 0) return find(key) + 1;
  if (upcoming.length > 0 && keys.length > 0)
    runtime.assume("a loop over a Map or a Set deletes no more than the entry that it is at");
  return index - 1;
}

/** Takes what a step has given. After the last, the item is what the iterator has returned. */
export function accept(runtime: Runtime, cursor: Cursor, result: Value): boolean {
  if (isPrimitive(result)) runtime.fail("TypeError", `an iterator gives ${result} in place of an object`);
  const hasMore = !isTruthy(runtime, get(runtime, result, "done"));
  const item = get(runtime, result, "value");
  Object.assign(cursor.edit(), { item }, hasMore && hasIterator(cursor) && { index: 0 });
  return hasMore;
}

const AWAITED = new Continuation((runtime, [future, done], outcome) =>
  settle(runtime, future as Future, outcome.ok ? { ...outcome, value: stepOf(runtime, outcome.value, done) } : outcome),
);

export function stepOf(runtime: Runtime, value: Value, done: Value): Plain {
  return object(runtime, { value, done });
}

/** Calls `next` or `throw` of the iterator. */
export function step(runtime: Runtime, cursor: Cursor, method: string, argument: Value): Value {
  const { source, view } = cursor.data;
  if (view === "awaited") {
    const future = new Future(runtime);
    const thrown = attempt(() => {
      const result = step(runtime, source as Cursor, method, argument);
      const done = !accept(runtime, source as Cursor, result);
      whenSettled(runtime, toFuture(runtime, get(runtime, result, "value")), AWAITED, [future, done]);
    });
    if (thrown) settle(runtime, future, { ok: false, value: thrown.value, site: thrown.site });
    return future;
  }
  if (hasIterator(cursor)) {
    cursor.edit().index = CLOSED;
    return invoke(runtime, source, method, [argument]);
  }
  if (method === "throw") throw new Thrown(argument, runtime.at);
  const hasMore = advance(runtime, cursor);
  return stepOf(runtime, hasMore || !(source instanceof Unknown) ? cursor.data.item : new Unknown(runtime), !hasMore);
}

/** Lets the iterator clean up. While an exception is on its way, one that this throws is dropped. */
export function close(runtime: Runtime, cursor: Cursor, isThrowing: boolean): Value {
  const { source, index, view } = cursor.data;
  if (view === "awaited") return void close(runtime, source as Cursor, isThrowing);
  if (!hasIterator(cursor) || index === CLOSED) return undefined;
  cursor.edit().index = CLOSED;
  const finish = (): Value => (get(runtime, source, "return") ?? undefined) && invoke(runtime, source, "return");
  if (!isThrowing) return finish();
  if (view !== "async") return void attempt(finish);
  const [finished, quiet] = [new Future(runtime), new Future(runtime)];
  whenSettled(runtime, finished, SILENCED, [quiet]);
  complete(runtime, finished, finish);
  return quiet;
}

const SILENCED = new Continuation((runtime, [future], { site }) =>
  settle(runtime, future as Future, { ok: true, value: undefined, site }),
);

/** All the items that are left, as a new array. */
export function remainder(runtime: Runtime, cursor: Cursor): List {
  const { source, index, view } = cursor.data;
  if (isVague(source)) return new List({ heap: runtime.heap, at: (source as HeapObject).site }, [], true);
  if (source instanceof List && view === "values" && index !== CLOSED) {
    cursor.edit().index = CLOSED;
    return new List(runtime, Array.from(source.data.items.slice(index)));
  }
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
  if (!vague) return items;
  runtime.assume(`an array of unknown length that is spread into a call has ${VAGUE_ARGUMENTS} items`);
  return Array.from({ length: VAGUE_ARGUMENTS }, () => new Unknown(runtime));
}
