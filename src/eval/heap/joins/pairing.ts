/**
 * Which objects of the running path stand for which of a waiting one. Those from before the call are the same in both.
 * The others are paired one to one, so that a join keeps what is aliased and what is not.
 */

import { present } from "../../../support/errors.js";
import { cloneOf, HeapObject, mapObjects, type Value } from "../heap.js";
import type { Runtime } from "../runtime.js";
import { Unknown } from "../unknown.js";
import type { Image } from "./image.js";
import { mapData } from "./patch.js";

export class Pairing {
  /** The pairs whose data has to be joined. It grows while that is done. */
  readonly pairs: (readonly [live: HeapObject, other: HeapObject])[] = [];
  private readonly liveOf = new Map<HeapObject, HeapObject>();
  private readonly taken = new Set<HeapObject>();

  constructor(
    private readonly runtime: Runtime,
    private readonly image: Image,
    /** The serial of the first object that the call has made. */
    private readonly firstSerial: number,
    written: Iterable<HeapObject>,
  ) {
    const isOld = (object: HeapObject): boolean => object.birth < firstSerial || !image.owns(object);
    const old = new Set([...written].filter((object) => !this.isNew(object)));
    for (const object of image.written) if (isOld(object)) old.add(image.toLive(object));
    for (const object of old) this.pairs.push([object, image.fromLive(object)]);
  }

  isSame(live: Value, other: Value): boolean {
    if (!(live instanceof HeapObject && other instanceof HeapObject)) return Object.is(live, other);
    if (live === other && this.isCommon(live) && !this.taken.has(live) && this.image.mayDiffer(live as Unknown))
      this.pair(live, other);
    return this.counterpart(other) === live;
  }

  /** Neither has a counterpart yet. */
  areFree(live: HeapObject, other: HeapObject): boolean {
    const isFree = this.isNew(live) && !this.taken.has(live) && !this.isCommon(live);
    return isFree && !this.counterpart(other) && live.pin === other.pin;
  }

  pair(live: HeapObject, other: HeapObject): void {
    this.pairs.push([live, other]);
    this.liveOf.set(other, live);
    this.taken.add(live);
  }

  /** A value of the waiting path, with copies of the objects that have no counterpart. No more may be paired after this. */
  adopt(value: Value): Value {
    const copies: HeapObject[] = [];
    const adopt = (other: HeapObject): HeapObject => {
      // Unless the two are paired, what the running path has learned of a common unknown does not hold of the other's.
      const found = this.isCommon(other) ? this.liveOf.get(other) : this.counterpart(other);
      if (found) return found;
      const copy = cloneOf(other, this.image.dataOf(other));
      this.liveOf.set(other, copy);
      copies.push(copy);
      return copy;
    };
    const adopted = mapObjects(value, adopt) as Value;
    for (const copy of copies) copy.data = mapData(copy.data, (field) => mapObjects(field, adopt));
    this.runtime.budget.charge(4 * copies.length);
    return adopted;
  }

  /** An unknown that the call has made before a checkpoint of both paths. Most are as they were, and need no look. */
  private isCommon(object: HeapObject): boolean {
    return object instanceof Unknown && this.isNew(object) && this.image.owns(object);
  }

  private isNew(live: HeapObject): boolean {
    return live.serial >= this.firstSerial && present(this.runtime.heap.allocations).has(live);
  }

  private isOthersNew(other: HeapObject): boolean {
    return other.birth >= this.firstSerial && this.image.owns(other);
  }

  private counterpart(other: HeapObject): HeapObject | undefined {
    if (this.isCommon(other)) return other;
    return this.isOthersNew(other) ? this.liveOf.get(other) : this.image.toLive(other);
  }
}
