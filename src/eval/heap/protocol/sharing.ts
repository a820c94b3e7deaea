/**
 * An object that several actors can reach is copied to each. That changes nothing as long as none writes to it, and no
 * two copies of it meet and are taken for different objects. This watches for both.
 */
import { Actor } from "../actor.js";
import { type Data, eachObject, type Field, HeapObject, type Value } from "../heap.js";
import { isSameData } from "../keys.js";
import { NotIsolated } from "../signals.js";
import { Unknown } from "../unknown.js";
import { COPY, isRemote } from "./forms.js";

export function isNoActor(object: HeapObject): boolean {
  return !(object instanceof Actor);
}

/** What can be reached from the roots without passing a pinned object, another actor, or one that is not `opened`. */
export function reachable(roots: Field | Data, opened?: (object: HeapObject) => boolean): Set<HeapObject> {
  const found = new Set<HeapObject>();
  const add = (object: HeapObject): void => {
    if (object.pin === undefined) found.add(object);
  };
  eachObject(roots, add);
  for (const object of found) if (opened?.(object) ?? true) eachObject(object.data, add);
  return found;
}

export class Sharing {
  readonly marks = new Map<HeapObject, number>();
  /** Objects with a serial below this are made once in a run, so that their copies can be told by a number. */
  uniqueBelow = 0;
  private readonly guarded = new Map<HeapObject, Data>();

  /** Marks what is in more than one of these parts. */
  divide(parts: readonly ReadonlySet<HeapObject>[]): void {
    const seen = new Set<HeapObject>();
    for (const object of parts.flatMap((part) => [...part])) {
      // What one actor learns of an unknown need not be known to another.
      const isShared = seen.has(object) && !(object instanceof Unknown) && !isRemote(object);
      if (isShared && !this.marks.has(object))
        this.marks.set(object, object.serial < this.uniqueBelow ? object.serial : COPY);
      seen.add(object);
    }
  }

  /** From now on the marked objects and these others must stay as they are. */
  guard(others: Iterable<HeapObject>): void {
    for (const object of new Set([...this.guarded.keys(), ...this.marks.keys(), ...others])) {
      this.guarded.set(object, object.data);
      object.epoch = -1;
    }
  }

  isGuarded(object: HeapObject): boolean {
    return this.guarded.has(object);
  }

  check(): void {
    for (const [object, data] of this.guarded)
      if (object.data !== data && !isSameData(object.data, data)) throw new NotIsolated();
  }

  mayBeOne(a: Value, b: Value): boolean {
    const isCopy = (value: Value): value is HeapObject => value instanceof HeapObject && this.marks.get(value) === COPY;
    return isCopy(a) && isCopy(b) && a.site === b.site;
  }
}
