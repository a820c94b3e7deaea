/** A few bits of a state that hold one number. */
export class BitField {
  word = 0;
  shift = 0;
  mask = 0;
  /** The largest number that it has had to hold. */
  most = 0;

  read(state: Int32Array): number {
    return ((state[this.word] as number) >>> this.shift) & this.mask;
  }

  write(state: Int32Array, value: number): void {
    state[this.word] = ((state[this.word] as number) & ~(this.mask << this.shift)) | (value << this.shift);
  }
}

/** States are kept in pages of so many, so that the table grows without copying them. */
const PAGE_BITS = 14;
const PAGE = 1 << PAGE_BITS;
const MAX_BITS = 30;

function hash(words: Int32Array, start: number, stride: number): number {
  let mixed = 0;
  for (let index = 0; index < stride; index++) {
    mixed = Math.imul(mixed ^ (words[start + index] as number), 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  mixed = Math.imul(mixed, 0x85ebca6b);
  return mixed ^ (mixed >>> 13);
}

/**
 * Numbers states in the order in which they are first seen, each in as few words as its fields need so far. When a
 * number outgrows its field, all states are packed again.
 */
export class StateTable {
  size = 0;
  /** The words of one state. */
  stride = 1;
  /** A field has to be wider. Until `repack`, nothing may be written to it. */
  needsRepack = false;
  private readonly fields: BitField[] = [];
  private readonly pages: Int32Array[] = [];
  /** By page: the parent of each state, and the step from there. */
  private readonly links: Int32Array[] = [];
  /**
   * A state's number plus one, or 0 for a free bucket. The bits that no number needs hold some of its hash, which
   * spares most comparisons with another state.
   */
  private buckets = new Int32Array(1024);

  newField(): BitField {
    const field = new BitField();
    this.fields.push(field);
    return field;
  }

  /** Notes that the field may have to hold this number. */
  reserve(field: BitField, value: number): void {
    field.most = Math.max(field.most, value);
    if (value > field.mask) this.needsRepack = true;
  }

  read(id: number, target: Int32Array): void {
    const { stride } = this;
    const page = this.pages[id >>> PAGE_BITS] as Int32Array;
    const start = (id & (PAGE - 1)) * stride;
    for (let index = 0; index < stride; index++) target[index] = page[start + index] as number;
  }

  /** The state from which this one was first reached, and the step. */
  linkOf(id: number): [parent: number, step: number] {
    const links = this.links[id >>> PAGE_BITS] as Int32Array;
    return [links[2 * (id & (PAGE - 1))] as number, links[2 * (id & (PAGE - 1)) + 1] as number];
  }

  /** Tells whether the state is new. */
  add(state: Int32Array, parent: number, step: number): boolean {
    const { buckets, stride, pages } = this;
    const mask = buckets.length - 1;
    const code = hash(state, 0, stride);
    let bucket = code & mask;
    for (let entry = buckets[bucket] as number; entry !== 0; entry = buckets[bucket] as number) {
      if (((entry ^ code) & ~mask) === 0) {
        const id = (entry & mask) - 1;
        const page = pages[id >>> PAGE_BITS] as Int32Array;
        const start = (id & (PAGE - 1)) * stride;
        let index = 0;
        while (index < stride && page[start + index] === state[index]) index++;
        if (index === stride) return false;
      }
      bucket = (bucket + 1) & mask;
    }
    const place = this.size & (PAGE - 1);
    if (place === 0) {
      pages.push(new Int32Array(PAGE * stride));
      this.links.push(new Int32Array(2 * PAGE));
    }
    const page = pages[pages.length - 1] as Int32Array;
    for (let index = 0; index < stride; index++) page[place * stride + index] = state[index] as number;
    const links = this.links[pages.length - 1] as Int32Array;
    links[2 * place] = parent;
    links[2 * place + 1] = step;
    buckets[bucket] = ++this.size | (code & ~mask);
    if (this.size * 4 > buckets.length * 3) this.rehash(2 * buckets.length);
    return true;
  }

  /** Gives every field room to grow, and returns the work that it took. */
  repack(): number {
    const { fields, stride: oldStride } = this;
    const old = fields.map((field) => Object.assign(new BitField(), field));
    const used = [0];
    for (const field of fields) {
      const needed = 32 - Math.clz32(field.most);
      // A field that has grown is likely to go on, and the more states there are, the dearer it is to pack them again.
      const spare = field.most <= field.mask ? 0 : this.size < PAGE ? 1 : 3;
      const bits = Math.min(MAX_BITS, Math.max(needed + spare, 32 - Math.clz32(field.mask)));
      field.word = used.findIndex((taken) => taken + bits <= 32);
      if (field.word < 0) field.word = used.push(0) - 1;
      field.shift = bits === 0 ? 0 : (used[field.word] as number);
      field.mask = (1 << bits) - 1;
      used[field.word] = (used[field.word] as number) + bits;
    }
    const stride = used.length;
    this.pages.forEach((page, number) => {
      const packed = new Int32Array(PAGE * stride);
      const count = Math.min(PAGE, this.size - number * PAGE);
      fields.forEach(({ word, shift }, index) => {
        const { word: from, shift: fromShift, mask } = old[index] as BitField;
        for (let place = 0; place < count; place++) {
          const value = ((page[place * oldStride + from] as number) >>> fromShift) & mask;
          packed[place * stride + word] = (packed[place * stride + word] as number) | (value << shift);
        }
      });
      this.pages[number] = packed;
    });
    this.stride = stride;
    this.needsRepack = false;
    this.rehash(this.buckets.length);
    return (this.size * fields.length) >> 4;
  }

  private rehash(length: number): void {
    const { stride } = this;
    const buckets = length === this.buckets.length ? this.buckets.fill(0) : new Int32Array(length);
    const mask = length - 1;
    for (let id = 0; id < this.size; id++) {
      const code = hash(this.pages[id >>> PAGE_BITS] as Int32Array, (id & (PAGE - 1)) * stride, stride);
      let bucket = code & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = (id + 1) | (code & ~mask);
    }
    this.buckets = buckets;
  }
}
