/** Canonical keys of object graphs: two graphs get one key if they differ only in the identities of their objects. */

import { Fixed } from "../../support/fixed.js";
import { Actor } from "./actor.js";
import { type Data, type Field, type Heap, HeapObject, type Primitive } from "./heap.js";
import { Unknown } from "./unknown.js";
import { Queue } from "./values.js";

const [PRIMITIVE, FIXED, NEW, OLD, PINNED, LENGTH, FLAG, SMALL] = [0, 1, 2, 3, 4, 5, 6, 7];
const TAGS = 8;

export interface KeyOptions {
  /** Objects with a serial below this are named by it, and opened only if they are among `opened`. */
  readonly from?: number;
  readonly opened?: Iterable<HeapObject>;
  /** A queue counts by the kinds of its items only. */
  readonly queuesAsSets?: boolean;
  /** An actor counts by its name, and by whether it is alive and open. */
  readonly actorsClosed?: boolean;
  /** In place of `from`: the objects that have a name here count by it, and are opened only if they are among `opened`. */
  readonly nameOf?: (object: HeapObject) => number | undefined;
}

export class Keys {
  /** The objects that the last key describes, in its order. */
  objects: HeapObject[] = [];
  /** The unknowns that it gives by their one possible value. */
  settled: HeapObject[] = [];
  private readonly numbers = new Map<Primitive, number>();
  private tokens = new Int32Array(1024);
  private length = 0;
  private mark = 0;
  private from = 0;
  private nameOf: KeyOptions["nameOf"];

  constructor(private readonly heap: Heap) {}

  of(roots: Field, { from = 0, opened = [], queuesAsSets, actorsClosed, nameOf }: KeyOptions = {}): string {
    this.length = 0;
    this.from = from;
    this.nameOf = nameOf;
    this.mark = this.heap.nextMark();
    this.settled = [];
    this.objects = [...opened].sort(byName);
    for (const object of this.objects) this.field(object);
    this.field(roots);
    for (const object of this.objects) {
      this.field(object.kind);
      if (queuesAsSets && object instanceof Queue) this.field(object.kinds());
      else if (actorsClosed && object instanceof Actor) this.field(object.outline);
      else this.record(object.data, object.unkeyed);
    }
    return Buffer.from(this.tokens.buffer, 0, 4 * this.length).toString("latin1");
  }

  /** A small number for a text, the same each time. */
  number(value: Primitive): number {
    let number = this.numbers.get(value);
    if (number === undefined) {
      number = this.numbers.size;
      this.numbers.set(value, number);
    }
    return number;
  }

  private record(data: Data, unkeyed: string | undefined): void {
    for (const name in data) if (name !== unkeyed) this.field(data[name]);
  }

  private field(field: Field): void {
    if (field === undefined) this.push(FLAG, 0);
    else if (typeof field === "boolean") this.push(FLAG, field ? 1 : 2);
    else if (typeof field === "number" && (field & 0xffffff) === field) this.push(SMALL, field);
    else if (typeof field !== "object" || field === null) this.push(PRIMITIVE, this.number(field));
    else if (field instanceof HeapObject) this.object(field);
    else if (field instanceof Fixed) this.push(FIXED, field.uid);
    else if (Array.isArray(field)) {
      this.push(LENGTH, field.length);
      for (const item of field) this.field(item);
    } else if (field instanceof Map) {
      this.push(LENGTH, field.size);
      if (field.size > 0) field.forEach(this.entry);
    }
  }

  private readonly entry = (item: Field, key: string): void => {
    this.field(key);
    this.field(item);
  };

  private object(object: HeapObject): void {
    const name = this.nameOf?.(object);
    if (object instanceof Unknown && object.data.settled && object.pin === undefined) {
      this.settled.push(object);
      this.field(object.data.value);
    } else if (object.pin !== undefined) this.push(PINNED, this.number(object.pin));
    else if (name !== undefined || object.serial < this.from) this.push(OLD, name ?? object.serial);
    else {
      if (object.mark !== this.mark) {
        object.mark = this.mark;
        object.index = this.objects.push(object);
      }
      this.push(NEW, object.index);
    }
  }

  private push(tag: number, value: number): void {
    if (this.length === this.tokens.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.tokens);
      this.tokens = larger;
    }
    this.tokens[this.length++] = value * TAGS + tag;
  }
}

function byName(a: HeapObject, b: HeapObject): number {
  if (a.pin === undefined || b.pin === undefined) return a.pin === b.pin ? a.serial - b.serial : a.pin ? 1 : -1;
  return a.pin < b.pin ? -1 : 1;
}

/** Whether two data records have the same fields, without looking into the objects that they hold. */
export function isSameData(a: Data, b: Data): boolean {
  for (const name in a) if (!isSameField(a[name], b[name])) return false;
  return true;
}

function isSameField(a: Field, b: Field): boolean {
  if (a === b) return true;
  if (a instanceof Map && b instanceof Map) return a.size === b.size && isSameField([...a], [...b]);
  if (!Array.isArray(a) || !Array.isArray(b)) return false;
  return a.length === b.length && a.every((item, index) => isSameField(item, b[index]));
}
