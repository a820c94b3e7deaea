/**
 * The heap of the event-loop machine. An object keeps its identity and swaps its data, which is copied on the first write
 * of each epoch. So a state is a list of objects with their data, and going back to it only assigns pointers.
 */

import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { Fixed } from "../../support/fixed.js";
import type { Location } from "../../support/location.js";
import type { Trail } from "./trail.js";

export type Primitive = undefined | null | boolean | number | bigint | string;
export type Value = Primitive | HeapObject;

/** What the data of an object may hold. Arrays and maps are copied with it, so those nested in them must not change. */
export type Field = Value | Fixed | readonly Field[] | ReadonlyMap<string, Field>;
export type Data = { readonly [name: string]: Field };

/** A place in the source. `label` is the source's word for what happens there. */
export class Site extends Fixed {
  constructor(
    readonly span: Location,
    readonly label = "",
  ) {
    super();
  }

  private parts: Map<Site, Site> | undefined = undefined;

  /** The same place, for what one instruction of a library model makes on its behalf. */
  within(instruction: Site): Site {
    this.parts ??= new Map();
    return this.parts.get(instruction) ?? remember(this.parts, instruction, () => new Site(this.span, this.label));
  }
}

/** What making an object takes: its heap, and the place that is being executed. */
export interface Maker {
  readonly heap: Heap;
  readonly at: Site;
}

export abstract class HeapObject<D extends Data = Data> {
  abstract readonly kind: string;
  readonly heap: Heap;
  readonly site: Site;
  /** Objects are numbered in the order of their making, which is the same each time a path is run. */
  serial: number;
  /** Its first serial. A state numbers its objects anew. */
  birth: number;
  epoch: number;
  generation: number;
  /** A pinned object is known to every state by this name, and is part of one only while it differs from `base`. */
  pin: string | undefined = undefined;
  base: D | undefined = undefined;
  /** Scratch space of the traversal that is under way. */
  mark = 0;
  index = 0;

  constructor(
    { heap, at }: Maker,
    public data: D,
  ) {
    this.heap = heap;
    this.site = at;
    this.serial = heap.serial++;
    this.birth = this.serial;
    this.epoch = heap.epoch;
    this.generation = heap.generation;
    heap.allocations?.objects.push(this);
  }

  /** The data, for writing. It is good until the next call into the program. */
  edit(): D {
    const { heap } = this;
    if (heap.log.at(-1) !== this || heap.log.length <= heap.logRead) heap.log.push(this);
    if (this.generation !== heap.generation) {
      this.generation = heap.generation;
      heap.trail?.save(this);
    }
    if (this.epoch !== heap.epoch) {
      if (this.data === this.base) heap.dirty.push(this);
      this.data = copyOf(this.data);
      this.epoch = heap.epoch;
    }
    return this.data;
  }

  /** Of a number that is no primitive, its value. */
  get number(): number | undefined {
    return undefined;
  }

  /** The field that only guides a run, and does not tell states apart. */
  get unkeyed(): string | undefined {
    return undefined;
  }

  /** Drops what it holds of objects that widening has let go of. */
  tidy(): void {}

  /** The fields that hold values of the program, which widening may change. */
  get loose(): readonly string[] {
    return NONE;
  }
}

const NONE: readonly string[] = [];

export function copyOf<D extends Data>(data: D): D {
  const copy: Record<string, Field> = { ...data };
  for (const name in copy) {
    const field = copy[name];
    if (Array.isArray(field)) copy[name] = field.slice();
    else if (field instanceof Map) copy[name] = new Map(field);
  }
  return copy as D;
}

export function eachObject(field: Field | Data, visit: (object: HeapObject) => void): void {
  if (typeof field !== "object" || field === null) return;
  if (field instanceof HeapObject) visit(field);
  else if (field instanceof Fixed) return;
  else if (Array.isArray(field)) for (const item of field) eachObject(item, visit);
  else if (field instanceof Map) for (const item of field.values()) eachObject(item, visit);
  else for (const name in field) eachObject((field as Data)[name], visit);
}

/** A copy of the field, with other things in the places of its objects. */
export function mapObjects(field: Field, change: (object: HeapObject) => Field): Field {
  if (field instanceof HeapObject) return change(field);
  if (Array.isArray(field)) return field.map((item) => mapObjects(item, change));
  return field instanceof Map ? new Map([...field].map(([key, item]) => [key, mapObjects(item, change)])) : field;
}

/** An object of the same class, with these data. It copies them on its first write. */
export function cloneOf<T extends HeapObject>(object: T, data: Data): T {
  const { heap } = object;
  const clone = Object.assign(Object.create(Object.getPrototypeOf(object)), object) as T;
  heap.allocations?.objects.push(clone);
  const serial = heap.serial++;
  return Object.assign(clone, {
    data,
    serial,
    birth: serial,
    epoch: -1,
    generation: -1,
    pin: undefined,
    base: undefined,
  });
}

/** The objects that one path has made. */
export class Allocations {
  constructor(
    readonly firstSerial: number,
    readonly objects: HeapObject[] = [],
  ) {}

  copy(): Allocations {
    return new Allocations(this.firstSerial, this.objects.slice());
  }

  has(object: HeapObject): boolean {
    return object.birth >= this.firstSerial && this.objects[object.birth - this.firstSerial] === object;
  }

  at(serial: number): HeapObject {
    return present(this.objects[serial - this.firstSerial]);
  }

  from(serial: number): HeapObject[] {
    return this.objects.slice(serial - this.firstSerial);
  }
}

/** Whether it was made ahead of any run, and so refers to nothing of one unless it has been written. */
export function isShared({ pin }: HeapObject): boolean {
  return pin?.[0] === "s";
}

export interface Snapshot {
  readonly objects: readonly HeapObject[];
  readonly data: readonly Data[];
}

export class Heap {
  serial = 0;
  epoch = 0;
  /** Every write of the current path, in order. */
  log: HeapObject[] = [];
  /** How much of the log someone has read or skipped. A write after that is logged even if it repeats the last. */
  logRead = 0;
  /** The pinned objects that were written. */
  dirty: HeapObject[] = [];
  generation = 0;
  /** Only a path that may be joined with others has these. */
  allocations: Allocations | undefined = undefined;
  trail: Trail | undefined = undefined;
  private epochs = 0;
  private marks = 0;
  private pins = 0;

  nextMark(): number {
    return ++this.marks;
  }

  position(): number {
    this.logRead = this.log.length;
    return this.logRead;
  }

  restore({ objects, data }: Snapshot): void {
    this.trail?.leave();
    this.trail = undefined;
    for (const object of this.dirty) object.data = object.base ?? object.data;
    this.dirty = [];
    for (let index = 0; index < objects.length; index++) {
      const object = objects[index] as HeapObject;
      object.data = data[index] as Data;
      object.serial = index;
      if (object.pin !== undefined && object.data !== object.base) this.dirty.push(object);
    }
    this.serial = objects.length;
    this.allocations = undefined;
    this.beginEpoch();
  }

  /** Starts a path that may be joined with the others that have this trail. */
  track(trail: Trail): void {
    this.trail = trail;
    this.generation++;
    this.allocations = new Allocations(this.serial);
  }

  /** Takes back the making of the newest objects, to which nothing refers. */
  discardFrom(serial: number): void {
    this.allocations?.objects.splice(serial - this.allocations.firstSerial);
    this.serial = serial;
  }

  beginEpoch(): void {
    this.epoch = ++this.epochs;
    this.generation++;
    this.log = [];
    this.logRead = 0;
  }

  /** Pins the objects that are not pinned yet. Without a group, their names are new. */
  pin(objects: readonly HeapObject[], group = `s${this.pins++}`): void {
    for (const [index, object] of objects.entries()) {
      if (object.pin !== undefined) continue;
      object.pin = `${group}.${index}`;
      object.base = object.data;
      object.epoch = -1;
    }
  }

  /** The objects that can be reached from the roots without passing one that is pinned. */
  unpinned(roots: Field | Data): HeapObject[] {
    const found = new Set<HeapObject>();
    const add = (object: HeapObject): void => {
      if (object.pin === undefined) found.add(object);
    };
    eachObject(roots, add);
    for (const object of found) eachObject(object.data, add);
    return [...found];
  }

  /**
   * Runs `work` outside the current path, on the pinned objects as they are in no state. What it returns and what it
   * writes is pinned, and so belongs to every state.
   */
  apart<T extends Field>(work: () => T): T {
    const { serial, epoch, log, logRead, dirty, allocations, trail } = this;
    this.trail = undefined;
    const saved = dirty.map((object) => ({ object, data: object.data, epoch: object.epoch }));
    this.restore({ objects: [], data: [] });
    try {
      const result = work();
      this.pin(this.unpinned([result, ...this.dirty.map(({ data }) => Object.values(data))]));
      for (const object of this.dirty) object.base = object.data;
      if (this.dirty.length > 0) trail?.forget();
      return result;
    } finally {
      for (const object of this.dirty) object.data = object.base ?? object.data;
      for (const entry of saved) Object.assign(entry.object, { data: entry.data, epoch: entry.epoch });
      Object.assign(this, { serial, epoch, log, logRead, dirty, allocations, trail });
      this.generation++;
    }
  }
}
