/** The methods of arrays. */
import { call } from "../../eval/heap/calls.js";
import { iteratorOver, listOf, type View } from "../../eval/heap/cursors.js";
import { blur, store } from "../../eval/heap/escape.js";
import { callRepeatedly } from "../../eval/heap/foreign.js";
import type { Value } from "../../eval/heap/heap.js";
import { append } from "../../eval/heap/operations.js";
import { binary, derived, isSame, isTruthy, toText } from "../../eval/heap/operators.js";
import { count, get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { BOOLEAN, Sort } from "../../eval/heap/types.js";
import { isPrimitive, known, Unknown } from "../../eval/heap/unknown.js";
import { Builtin, type Call, type Code, ITERATOR, List, Plain } from "../../eval/heap/values.js";

interface Receiver extends Call {
  readonly list: List;
  readonly items: readonly Value[];
}

/** What a method gives for a vague array, or for positions that are not known. */
type Result = "array" | "self" | "count" | "index" | "boolean" | "text" | "item" | "nothing";

interface Method {
  readonly gives: Result;
  readonly changes?: true;
  readonly visits?: true;
  /** How many of its first arguments are positions, or from which on they are. */
  readonly positions?: readonly [from: number, to: number];
  readonly run: Code<Receiver>;
}

export function vagueList(runtime: Runtime): List {
  return new List(runtime, [], true);
}

/** A callback may change the array, so each item is read when its turn comes. */
function itemAt({ runtime, list }: Receiver, index: number): Value {
  return list.data.vague ? new Unknown(runtime) : known(list.data.items[index]);
}

/** The indexes that it had at first, and that are no holes when their turn comes. */
function* present({ list, items }: Receiver, backwards = false): Generator<number> {
  for (const index of backwards ? [...items.keys()].reverse() : items.keys())
    if (list.data.vague || index in list.data.items) yield index;
}

function each(receiver: Receiver, index: number): Value {
  const { runtime, list, args, site } = receiver;
  runtime.at = site;
  return call(runtime, args[0], args[1], [itemAt(receiver, index), index, list]);
}

/** A test whose result is merely unknown need not split the path, since an unknown result will do. */
const isOpen = (result: Value): result is Unknown => result instanceof Unknown && !result.isInput;

function quantify(receiver: Receiver, stopsAt: boolean): Value {
  let open: Unknown | undefined;
  for (const index of present(receiver)) {
    const result = each(receiver, index);
    if (isOpen(result)) open = result;
    else if (isTruthy(receiver.runtime, result) === stopsAt) return stopsAt;
  }
  return open ? derived(receiver.runtime, BOOLEAN, [open]) : !stopsAt;
}

function search(receiver: Receiver, backwards = false): number {
  const indexes = [...receiver.items.keys()];
  return (
    (backwards ? indexes.reverse() : indexes).find((index) => isTruthy(receiver.runtime, each(receiver, index))) ?? -1
  );
}

function reduce(receiver: Receiver, backwards = false): Value {
  const { runtime, list, args, site } = receiver;
  let [hasSum, sum] = [args.length > 1, args[1]];
  for (const index of present(receiver, backwards)) {
    runtime.at = site;
    const item = itemAt(receiver, index);
    [hasSum, sum] = [true, hasSum ? call(runtime, args[0], undefined, [sum, item, index, list]) : item];
  }
  return hasSum ? sum : runtime.fail("TypeError", "an empty array is reduced with no initial value");
}

/** Searches by identity. `find` is the method of the host that says where such a search starts and which way it goes. */
function position({ runtime, items, args: [wanted, ...from] }: Receiver, find: "indexOf" | "lastIndexOf"): number {
  const start = Array.from(items, () => true)[find](true, ...numbers(from));
  const indexes = [...items.keys()];
  const order = start < 0 ? [] : find === "indexOf" ? indexes.slice(start) : indexes.slice(0, start + 1).reverse();
  return order.find((index) => index in items && !Number.isNaN(wanted) && isSame(runtime, items[index], wanted)) ?? -1;
}

function flatten(runtime: Runtime, items: readonly Value[], depth: number, keepsHoles = false): List {
  const flat = new List(runtime, []);
  // Unlike a loop, `filter` passes over holes.
  for (const item of items.map(known).filter(() => true)) {
    if (keepsHoles && item instanceof List) {
      append(runtime, flat, item);
      continue;
    }
    const mayBeArray = depth > 0 && item instanceof Unknown && item.data.sorts & Sort.array;
    if (mayBeArray || (depth > 0 && item instanceof List && item.data.vague)) append(runtime, flat, vagueList(runtime));
    else
      append(
        runtime,
        flat,
        depth > 0 && item instanceof List ? flatten(runtime, item.data.items, depth - 1) : new List(runtime, [item]),
      );
  }
  return flat;
}

function sort({ runtime, items, args: [compare], site }: Receiver, into: List): List {
  let isKnown = true;
  const sorted = items.map(known).sort((a, b) => {
    runtime.at = site;
    const [x, y] =
      compare === undefined ? [toText(runtime, a), toText(runtime, b)] : [call(runtime, compare, undefined, [a, b]), 0];
    isKnown &&= typeof x !== "object" && typeof y !== "object";
    return !isKnown ? 0 : compare !== undefined ? Number(x) : x === y ? 0 : binary(runtime, "<", x, y) ? -1 : 1;
  });
  into.edit().items = sorted;
  if (!isKnown) blur(runtime, into);
  return into;
}

function join({ runtime, items }: Receiver, separator: Value = ","): Value {
  const texts = items.map(known).map((item) => (item === undefined || item === null ? "" : toText(runtime, item)));
  const isKnown = [separator, ...texts].every(isPrimitive);
  return isKnown ? texts.join(String(separator)) : derived(runtime, Sort.string, texts);
}

const numbers = (args: readonly Value[]): number[] => args as number[];
const copy = ({ runtime, items }: Receiver): List => new List(runtime, [...items]);
const ANY_POSITIONS = [0, 2] as const;

const METHODS: Readonly<Record<string, Method>> = {
  push: { gives: "count", changes: true, run: ({ list, args }) => list.edit().items.push(...args) },
  unshift: { gives: "count", changes: true, run: ({ list, args }) => list.edit().items.unshift(...args) },
  pop: { gives: "item", changes: true, run: ({ list }) => list.edit().items.pop() },
  shift: { gives: "item", changes: true, run: ({ list }) => list.edit().items.shift() },
  splice: {
    gives: "array",
    changes: true,
    positions: ANY_POSITIONS,
    run: ({ runtime, list, args }) => new List(runtime, list.edit().items.splice(...(args as [number, number]))),
  },
  reverse: { gives: "self", changes: true, run: ({ list }) => list.edit().items.reverse() && list },
  fill: {
    gives: "self",
    changes: true,
    positions: [1, 3],
    run: ({ list, args }) => list.edit().items.fill(args[0], ...numbers(args.slice(1))) && list,
  },
  copyWithin: {
    gives: "self",
    changes: true,
    positions: [0, 3],
    run: ({ list, args }) => list.edit().items.copyWithin(...(args as [number, number])) && list,
  },
  sort: { gives: "self", changes: true, visits: true, run: (receiver) => sort(receiver, receiver.list) },
  toSorted: { gives: "array", visits: true, run: (receiver) => sort(receiver, copy(receiver)) },
  toReversed: { gives: "array", run: ({ runtime, items }) => new List(runtime, items.toReversed()) },
  toSpliced: {
    gives: "array",
    positions: ANY_POSITIONS,
    run: ({ runtime, items, args }) => new List(runtime, items.toSpliced(...(args as [number, number]))),
  },
  with: {
    gives: "array",
    positions: [0, 1],
    run: ({ runtime, items, args }) => {
      const index = Math.trunc(Number(args[0])) || 0;
      if (index < -items.length || index >= items.length)
        runtime.fail("RangeError", `${index} is no index of the array`);
      return new List(runtime, items.with(index, args[1]));
    },
  },
  slice: {
    gives: "array",
    positions: ANY_POSITIONS,
    run: ({ runtime, items, args }) => new List(runtime, items.slice(...numbers(args))),
  },
  at: { gives: "item", positions: [0, 1], run: ({ items, args }) => items.at(Number(args[0])) },
  concat: { gives: "array", run: ({ runtime, list, args }) => flatten(runtime, [list, ...args], 1, true) },
  flat: {
    gives: "array",
    positions: [0, 1],
    run: ({ runtime, items, args }) => flatten(runtime, items, Math.min(20, Number(args[0] ?? 1))),
  },
  join: { gives: "text", run: (receiver) => join(receiver, receiver.args[0]) },
  toString: { gives: "text", run: (receiver: Receiver) => join(receiver) } satisfies Method as Method,
  includes: {
    gives: "boolean",
    positions: [1, 2],
    run: ({ runtime, items, args }) => {
      runtime.turn?.sought(runtime, args[0], items);
      return Array.from(items.slice(Number(args[1]))).some((item) => isSame(runtime, item, args[0]));
    },
  },
  indexOf: { gives: "index", positions: [1, 2], run: (receiver) => position(receiver, "indexOf") },
  lastIndexOf: { gives: "index", positions: [1, 2], run: (receiver) => position(receiver, "lastIndexOf") },
  forEach: { gives: "nothing", visits: true, run: (receiver) => void mapped(receiver) },
  map: { gives: "array", visits: true, run: (receiver) => mapped(receiver) },
  flatMap: {
    gives: "array",
    visits: true,
    run: (receiver) => flatten(receiver.runtime, mapped(receiver).data.items, 1),
  },
  filter: {
    gives: "array",
    visits: true,
    run: (receiver) => {
      const { runtime } = receiver;
      const items: Value[] = [];
      const results = Array.from(present(receiver), (index) => {
        items.push(itemAt(receiver, index));
        return each(receiver, index);
      }).map(known);
      runtime.at = receiver.site;
      const isFew = results.filter(isOpen).length <= 2 && runtime.path.fork;
      if (isFew || !results.some(isOpen))
        return new List(
          runtime,
          items.filter((_, index) => isTruthy(runtime, results[index])),
        );
      store(runtime, ...items);
      return vagueList(runtime);
    },
  },
  some: { gives: "boolean", visits: true, run: (receiver) => quantify(receiver, true) },
  every: { gives: "boolean", visits: true, run: (receiver) => quantify(receiver, false) },
  find: { gives: "item", visits: true, run: (receiver) => receiver.items[search(receiver)] },
  findLast: { gives: "item", visits: true, run: (receiver) => receiver.items[search(receiver, true)] },
  findIndex: { gives: "index", visits: true, run: (receiver) => search(receiver) },
  findLastIndex: { gives: "index", visits: true, run: (receiver) => search(receiver, true) },
  reduce: { gives: "item", visits: true, run: (receiver) => reduce(receiver) },
  reduceRight: { gives: "item", visits: true, run: (receiver) => reduce(receiver, true) },
};

function mapped(receiver: Receiver): List {
  const items = new Array<Value>(receiver.items.length);
  for (const index of present(receiver)) items[index] = each(receiver, index);
  receiver.runtime.at = receiver.site;
  return new List(receiver.runtime, items);
}

function approximate({ runtime, args }: Call, list: List, { gives, changes, visits }: Method): Value {
  if (visits) callRepeatedly(runtime, args.slice(0, 1), false, true);
  store(runtime, ...args.slice(visits ? 1 : 0));
  if (changes) runtime.turn?.acted();
  if (changes) blur(runtime, list);
  else store(runtime, ...list.data.items);
  const maker = { heap: runtime.heap, at: list.data.vague ? list.site : runtime.at };
  if (gives === "self" || gives === "nothing") return gives === "self" ? list : undefined;
  if (gives === "array" || gives === "count") return gives === "array" ? new List(maker, [], true) : count(runtime);
  const facts = {
    index: { sorts: Sort.number, min: -1 },
    boolean: { sorts: BOOLEAN },
    text: { sorts: Sort.string },
    item: {},
  };
  return new Unknown(maker, facts[gives]);
}

function builtinOf(name: string, method: Method): Builtin {
  return new Builtin(name, (given) => {
    const { runtime, self, args } = given;
    const list = listIn(self) ?? arrayFrom(runtime, self);
    if (method.changes && list.data.integrity) runtime.fail("TypeError", `${name} cannot change a frozen array`);
    // What only looks like an array was copied, so it is no longer known once it is changed.
    if (method.changes && self instanceof Plain && !listIn(self)) blur(runtime, self);
    if (method.visits && isPrimitive(args[0]) && !(args[0] === undefined && /ort/.test(name)))
      runtime.fail("TypeError", `${name} is given ${args[0]} in place of a function`);
    if (method.visits) runtime.turn?.acted();
    const [from, to] = method.positions ?? [0, 0];
    if (list.data.vague || args.slice(from, to).some((one) => !isPrimitive(known(one))))
      return approximate(given, list, method);
    runtime.budget.spend(list.data.items.length);
    return method.run({ ...given, args: args.map(known), list, items: list.data.items.slice() });
  });
}

/** The array itself, or the one inside the instance of a subclass. */
export function listIn(value: Value): List | undefined {
  const inner = value instanceof Plain ? value.data.inner : value;
  return inner instanceof List ? inner : undefined;
}

const VIEWS: Readonly<Record<string, View>> = {
  keys: "keys",
  values: "values",
  entries: "entries",
  [ITERATOR]: "values",
};

export const ARRAY_METHODS: ReadonlyMap<string, Builtin> = new Map([
  ...Object.entries(METHODS).map(([name, method]) => [name, builtinOf(name, method)] as const),
  ...Object.entries(VIEWS).map(([name, view]) => {
    const iterate = ({ runtime, self }: Call): Value =>
      iteratorOver(runtime, listIn(self) ?? arrayFrom(runtime, self), view);
    return [name, new Builtin(name, iterate)] as const;
  }),
]);

/** A longer array is made vague. */
const LONGEST = 10_000;

export function ofLength(runtime: Runtime, length: Value): List {
  return typeof length === "number" && length <= LONGEST
    ? new List(runtime, new Array<Value>(Math.max(0, Math.trunc(length) || 0)))
    : vagueList(runtime);
}

/** The items of an iterable, or of an object with a length. */
export function arrayFrom(runtime: Runtime, source: Value): List {
  if (typeof source === "number" || typeof source === "boolean") return new List(runtime, []);
  if (!(source instanceof Plain) || (!source.data.properties.has("length") && get(runtime, source, ITERATOR)))
    return listOf(runtime, source);
  const { items, vague } = ofLength(runtime, get(runtime, source, "length") ?? 0).data;
  return new List(
    runtime,
    Array.from(items, (_, index) => get(runtime, source, index)),
    vague,
  );
}
