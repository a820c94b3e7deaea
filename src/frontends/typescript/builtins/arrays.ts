/** The methods of arrays. */
import { call } from "../../../runtime/calls.js";
import { listOf } from "../../../runtime/cursors.js";
import { blur, store } from "../../../runtime/escape.js";
import { callRepeatedly } from "../../../runtime/foreign.js";
import type { Value } from "../../../runtime/heap.js";
import { append } from "../../../runtime/interpreter.js";
import { binary, derived, isSame, isTruthy, toText } from "../../../runtime/operators.js";
import { count, get } from "../../../runtime/properties.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { BOOLEAN, Sort } from "../../../runtime/types.js";
import { known, Unknown } from "../../../runtime/unknown.js";
import { Builtin, type Call, type Code, List, object, Plain, SYMBOL_PREFIX } from "../../../runtime/values.js";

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

function each({ runtime, list, args, site }: Receiver, index: number): Value {
  runtime.at = site;
  return call(runtime, args[0], args[1], [
    list.data.vague ? new Unknown(runtime) : known(list.data.items[index]),
    index,
    list,
  ]);
}

/** A test whose result is merely unknown need not split the path, since an unknown result will do. */
const isOpen = (result: Value): result is Unknown => result instanceof Unknown && !result.isInput;

function quantify(receiver: Receiver, stopsAt: boolean): Value {
  let open: Unknown | undefined;
  for (const index of receiver.items.keys()) {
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

function reduce({ runtime, list, items, args, site }: Receiver, indexes: number[]): Value {
  if (args.length < 2 && items.length === 0)
    runtime.fail("TypeError", "an empty array is reduced with no initial value");
  const initial = args.length < 2 ? items[indexes.shift() ?? 0] : args[1];
  return indexes.reduce((sum: Value, index) => {
    runtime.at = site;
    return call(runtime, args[0], undefined, [sum, known(items[index]), index, list]);
  }, initial);
}

function flatten(runtime: Runtime, items: readonly Value[], depth: number): List {
  const flat = new List(runtime, []);
  for (const item of items.map(known)) {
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
  const sorted = [...items].sort((a, b) => {
    runtime.at = site;
    const [x, y] =
      compare === undefined ? [toText(runtime, a), toText(runtime, b)] : [call(runtime, compare, undefined, [a, b]), 0];
    isKnown &&= typeof x !== "object" && typeof y !== "object";
    return !isKnown || x === y ? 0 : binary(runtime, "<", x, y) ? -1 : 1;
  });
  into.edit().items = sorted;
  if (!isKnown) blur(runtime, into);
  return into;
}

function join({ runtime, items }: Receiver, separator: Value = ","): Value {
  const texts = items.map(known).map((item) => (item === undefined || item === null ? "" : toText(runtime, item)));
  const isKnown = [separator, ...texts].every((text) => typeof text === "string");
  return isKnown ? texts.join(separator as string) : derived(runtime, Sort.string, texts);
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
    run: ({ runtime, items, args }) => new List(runtime, items.toSpliced(Number(args[0]), 1, args[1])),
  },
  slice: {
    gives: "array",
    positions: ANY_POSITIONS,
    run: ({ runtime, items, args }) => new List(runtime, items.slice(...numbers(args))),
  },
  at: { gives: "item", positions: [0, 1], run: ({ items, args }) => items.at(Number(args[0])) },
  concat: { gives: "array", run: ({ runtime, list, args }) => flatten(runtime, [list, ...args], 1) },
  flat: {
    gives: "array",
    positions: [0, 1],
    run: ({ runtime, items, args }) => flatten(runtime, items, Math.min(20, Number(args[0] ?? 1))),
  },
  join: { gives: "text", run: (receiver) => join(receiver, receiver.args[0]) },
  toString: { gives: "text", run: (receiver: Receiver) => join(receiver) } satisfies Method as Method,
  includes: {
    gives: "boolean",
    run: ({ runtime, items, args }) => {
      runtime.turn?.sought(runtime, args[0], items);
      return items.some((item) => isSame(runtime, item, args[0]));
    },
  },
  indexOf: {
    gives: "index",
    positions: [1, 2],
    run: ({ runtime, items, args }) =>
      items.findIndex((item, index) => index >= Number(args[1] ?? 0) && isSame(runtime, item, args[0])),
  },
  lastIndexOf: {
    gives: "index",
    run: ({ runtime, items, args }) => items.findLastIndex((item) => isSame(runtime, item, args[0])),
  },
  forEach: {
    gives: "nothing",
    visits: true,
    run: (receiver) => void receiver.items.map((_, index) => each(receiver, index)),
  },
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
      const { runtime, items } = receiver;
      const results = mapped(receiver).data.items.map(known);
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
  reduce: { gives: "item", visits: true, run: (receiver) => reduce(receiver, [...receiver.items.keys()]) },
  reduceRight: {
    gives: "item",
    visits: true,
    run: (receiver) => reduce(receiver, [...receiver.items.keys()].reverse()),
  },
  keys: { gives: "array", run: ({ runtime, items }) => new List(runtime, [...items.keys()]) },
  values: { gives: "array", run: copy },
  [`${SYMBOL_PREFIX}iterator`]: { gives: "array", run: copy },
  entries: {
    gives: "array",
    run: ({ runtime, items }) =>
      new List(
        runtime,
        items.map((item, index) => new List(runtime, [index, item])),
      ),
  },
  // Iterators over arrays and tables are arrays here, so an array can be stepped through too.
  next: {
    gives: "item",
    run: ({ runtime, list, items }) => object(runtime, { value: list.edit().items.shift(), done: items.length === 0 }),
  },
};

function mapped(receiver: Receiver): List {
  const items = receiver.items.map((_, index) => each(receiver, index));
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
    const inner = self instanceof Plain ? self.data.inner : self;
    const list = inner instanceof List ? inner : arrayFrom(runtime, self);
    if (method.visits) runtime.turn?.acted();
    const [from, to] = method.positions ?? [0, 0];
    if (list.data.vague || args.slice(from, to).some((position) => typeof known(position) === "object"))
      return approximate(given, list, method);
    runtime.budget.spend(list.data.items.length);
    return method.run({ ...given, args: args.map(known), list, items: [...list.data.items] });
  });
}

export const ARRAY_METHODS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries(METHODS).map(([name, method]) => [name, builtinOf(name, method)]),
);

/** A longer array is made vague. */
const LONGEST = 10_000;

export function ofLength(runtime: Runtime, length: Value): List {
  return typeof length === "number" && length <= LONGEST
    ? new List(runtime, Array.from({ length }))
    : vagueList(runtime);
}

/** The items of an iterable, or of an object with a length. */
export function arrayFrom(runtime: Runtime, source: Value): List {
  if (!(source instanceof Plain) || !source.data.properties.has("length")) return listOf(runtime, source);
  const { items, vague } = ofLength(runtime, get(runtime, source, "length")).data;
  return new List(
    runtime,
    items.map((_, index) => get(runtime, source, index)),
    vague,
  );
}
