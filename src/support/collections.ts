/** The entry of `key`, which is made on first use. */
export function remember<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

/** An immutable list that shares its tail, with the newest item first. */
export type Chain<T> = { readonly item: T; readonly rest: Chain<T> } | undefined;

export function oldestFirst<T>(chain: Chain<T>): T[] {
  const items: T[] = [];
  for (let link = chain; link; link = link.rest) items.push(link.item);
  return items.reverse();
}

/** A seeded generator of whole numbers below a limit: a linear congruential sequence, read from its high bits. */
export function seededRandom(seed: number): (limit: number) => number {
  let state = Math.imul(seed ^ (seed >>> 15), 0x9e3779b1);
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b) >>> 0;
    return Math.floor((mixed / 2 ** 32) * limit);
  };
}

/** A function that computes its result when it is first called. */
export function once<T>(compute: () => T): () => T {
  let result: readonly [T] | undefined;
  return () => {
    result ??= [compute()];
    return result[0];
  };
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) remember(groups, keyOf(item), () => []).push(item);
  return groups;
}
