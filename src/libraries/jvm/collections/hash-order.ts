/**
 * The order in which hash sets and maps are iterated. The model keeps their keys in the order of insertion, and sorts
 * them when they are iterated. The field `$table` has the size of the table where the number of keys does not tell it.
 */
import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { remember } from "../../../support/collections.js";
import { fieldOf, type Instance, isInstance } from "../objects/instances.js";
import { hashOf } from "./hashes.js";

const COMPUTED = "hash sets and maps are laid out as in OpenJDK 17 and Scala 2.13";
const GUESSED =
  "the order in which a hash set or map is iterated does not matter where its keys' hash codes are not known, as for actor references";

interface Layout {
  /** The size of the table for so many keys, given the size that it has had. For a trie, 1 means that there is one. */
  table(keys: number, before: number | undefined): number;
  /** Gives nothing if the keys stay in the order of insertion. */
  order(hashes: readonly number[], table: number): number[] | undefined;
}

const spread = (hash: number): number => hash ^ (hash >>> 16);

function buckets(isJava: boolean): Layout {
  return {
    table(keys, before = 16) {
      let size = before;
      while (keys > size * 0.75 - (isJava ? 0 : 1)) size *= 2;
      return size;
    },
    order(hashes, table) {
      const own = hashes.map(spread);
      const bucket = (index: number): number => (own[index] ?? 0) & (table - 1);
      // Scala keeps each bucket sorted.
      return [...own.keys()].sort((a, b) => bucket(a) - bucket(b) || (isJava ? 0 : (own[a] ?? 0) - (own[b] ?? 0)));
    },
  };
}

function scrambled(hash: number): number {
  const first = (hash + ~(hash << 9)) | 0;
  const second = first ^ (first >>> 14);
  const third = (second + (second << 4)) | 0;
  return third ^ (third >>> 10);
}

/** Up to four keys stay as they were added. In a node of the trie, single keys come before the nodes below it. */
const TRIE: Layout = {
  table: (keys, before = 0) => (keys > 4 ? 1 : before),
  order(hashes) {
    const own = hashes.map(scrambled);
    const walk = (indexes: readonly number[], shift: number): readonly number[] => {
      if (shift >= 32) return indexes;
      const slots = new Map<number, number[]>();
      for (const index of indexes) remember(slots, ((own[index] ?? 0) >>> shift) & 31, () => []).push(index);
      const groups = [...slots].sort(([a], [b]) => a - b).map(([, group]) => group);
      const below = groups.filter(({ length }) => length > 1).flatMap((group) => walk(group, shift + 5));
      return [...groups.filter(({ length }) => length === 1).flat(), ...below];
    };
    return [...walk([...own.keys()], 0)];
  },
};

/** `Set.of` and `Map.of` choose another order in each run of the JVM. */
const SALTED: Layout = { table: () => 1, order: () => undefined };
const [JAVA, SCALA] = [buckets(true), buckets(false)];

const layouts = new WeakMap<JvmClass, Layout | null>();

function layoutOf(type: JvmClass): Layout | null {
  return remember(layouts, type, () => {
    const isOrdered = ["Linked", "SortedItems", "SortedKeys"].some((kind) => type.isKind(kind));
    if (isOrdered || !(type.isKind("Set") || type.isKind("Map"))) return null;
    if (type.isKind("FailFast")) return type.isKind("Salted") ? SALTED : type.isKind("Hashed") ? JAVA : null;
    return type.isKind("Mutable") ? SCALA : TRIE;
  });
}

/** The collection that has the items of a wrapper or of an unmodifiable view. */
export function backingOf(collection: Instance): Instance {
  const inner = fieldOf(collection, "$inner");
  return isInstance(inner) ? backingOf(inner) : collection;
}

function tableOf(holder: Instance, layout: Layout, keys: number): number {
  const before = fieldOf(holder, "$table");
  return layout.table(keys, typeof before === "number" ? before : undefined);
}

/** The table that a collection keeps when it loses keys, unless an empty one would have it anyway. */
export function lastingTable(collection: Instance, keys: number): number | undefined {
  const layout = layoutOf(collection.data.type);
  const table = layout && tableOf(collection, layout, keys);
  return layout && table !== layout.table(0, undefined) ? (table ?? undefined) : undefined;
}

/** The indexes of the keys in the order of iteration, or nothing if that is the order that they have. */
export function iterationOrder(runtime: Runtime, collection: Instance, keys: readonly Value[]): number[] | undefined {
  if (keys.length < 2) return undefined;
  const holder = backingOf(collection);
  const layout = layoutOf(holder.data.type);
  const table = layout ? tableOf(holder, layout, keys.length) : 0;
  if (!layout || table === 0) return undefined;
  runtime.budget.spend(keys.length / 4);
  const hashes = keys.map((key) => hashOf(key, layout === JAVA));
  const order = hashes.every((hash) => hash !== undefined) ? layout.order(hashes, table) : undefined;
  runtime.assume(order ? COMPUTED : GUESSED);
  return order;
}

export function isHashed(collection: Instance, keys: number): boolean {
  const { type } = collection.data;
  const layout = layoutOf(type);
  return type.isKind("Hashed") || (layout !== null && tableOf(collection, layout, keys) > 0);
}
