/** A growable array of 32-bit integers. */
export class IntegerList {
  data = new Int32Array(64);
  length = 0;

  push(value: number): void {
    this.reserve(1);
    this.data[this.length++] = value;
  }

  at(index: number): number {
    return this.data[index] as number;
  }

  reserve(extra: number): void {
    if (this.length + extra <= this.data.length) return;
    const grown = new Int32Array(Math.max(this.data.length * 2, this.length + extra));
    grown.set(this.data);
    this.data = grown;
  }
}

/**
 * Numbers integer vectors 0, 1, 2, ... in the order in which they are first seen. It is an open-addressed hash table
 * over one typed array, so an entry costs no object and the garbage collector never walks it.
 */
export class VectorTable {
  size = 0;
  private readonly words = new IntegerList();
  /** Vector `n` is `words[starts[n] .. starts[n + 1])`. */
  private readonly starts = new IntegerList();
  /** A vector's number plus one, or 0 for a free bucket. */
  private buckets = new Int32Array(64);

  constructor() {
    this.starts.push(0);
  }

  /** The number of the vector. It is new exactly when it equals the `size` from before the call. */
  intern(vector: Int32Array, length: number): number {
    const { buckets } = this;
    const words = this.words.data;
    const starts = this.starts.data;
    const mask = buckets.length - 1;
    let bucket = hash(vector, 0, length) & mask;
    for (; buckets[bucket] !== 0; bucket = (bucket + 1) & mask) {
      const id = (buckets[bucket] as number) - 1;
      const start = starts[id] as number;
      if ((starts[id + 1] as number) - start !== length) continue;
      let index = 0;
      while (index < length && words[start + index] === vector[index]) index++;
      if (index === length) return id;
    }
    this.words.reserve(length);
    for (let index = 0; index < length; index++) this.words.data[this.words.length++] = vector[index] as number;
    this.starts.push(this.words.length);
    buckets[bucket] = ++this.size;
    if (this.size * 2 > buckets.length) this.grow();
    return this.size - 1;
  }

  /** Copies vector `id` into `target`, and returns its length. */
  read(id: number, target: Int32Array): number {
    const words = this.words.data;
    const start = this.starts.at(id);
    const length = this.starts.at(id + 1) - start;
    for (let index = 0; index < length; index++) target[index] = words[start + index] as number;
    return length;
  }

  private grow(): void {
    const buckets = new Int32Array(this.buckets.length * 2);
    const mask = buckets.length - 1;
    for (let id = 0; id < this.size; id++) {
      let bucket = hash(this.words.data, this.starts.at(id), this.starts.at(id + 1)) & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = id + 1;
    }
    this.buckets = buckets;
  }
}

function hash(words: Int32Array, start: number, end: number): number {
  let mixed = end - start;
  for (let index = start; index < end; index++) {
    mixed = Math.imul(mixed ^ (words[index] as number), 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  return mixed;
}

/** Keeps one object for each key, where a key is a few integers followed by the ids of other interned objects. */
export class Interner<T> {
  private readonly table = new VectorTable();
  private readonly items: T[] = [];
  private key = new Int32Array(16);

  intern(head: readonly number[], parts: readonly { readonly id: number }[], make: (index: number) => T): T {
    if (head.length + parts.length > this.key.length) this.key = new Int32Array(2 * (head.length + parts.length));
    const { key } = this;
    let length = 0;
    for (const word of head) key[length++] = word;
    for (const part of parts) key[length++] = part.id;
    const index = this.table.intern(key, length);
    if (index === this.items.length) this.items.push(make(index));
    return this.items[index] as T;
  }
}
