/** A map from two integers of 0 or more to one above 0, in one typed array. */
export class PairMap {
  /** Triples of the two keys and the value, which is 0 in a free bucket. */
  private buckets = new Int32Array(3 * 64);
  private mask = 63;
  private size = 0;

  /** 0 if there is no entry. */
  get(first: number, second: number): number {
    return this.buckets[this.find(first, second) + 2] as number;
  }

  add(first: number, second: number, value: number): void {
    if (++this.size * 4 > this.mask * 3) this.grow();
    this.put(first, second, value);
  }

  private find(first: number, second: number): number {
    const { buckets, mask } = this;
    const product = Math.imul(first ^ Math.imul(second, 0x85ebca6b), 0x9e3779b1);
    for (let bucket = (product ^ (product >>> 15)) & mask; ; bucket = (bucket + 1) & mask) {
      const at = 3 * bucket;
      if ((buckets[at] === first && buckets[at + 1] === second) || buckets[at + 2] === 0) return at;
    }
  }

  private put(first: number, second: number, value: number): void {
    const at = this.find(first, second);
    this.buckets[at] = first;
    this.buckets[at + 1] = second;
    this.buckets[at + 2] = value;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(2 * old.length);
    this.mask = 2 * this.mask + 1;
    for (let at = 0; at < old.length; at += 3)
      if (old[at + 2] !== 0) this.put(old[at] as number, old[at + 1] as number, old[at + 2] as number);
  }
}
