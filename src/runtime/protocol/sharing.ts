/**
 * A thing that several actors can reach is copied to each. That changes nothing as long as none writes to it, and no
 * two copies of it meet and are taken for different things. This watches for both.
 */
import { type Data, eachThing, type Field, Thing, type Value } from "../heap.js";
import { isSameData } from "../keys.js";
import { Tangled } from "../signals.js";
import { Unknown } from "../unknown.js";
import { COPY, isRemote } from "./forms.js";

/** What can be reached from the roots without passing a pinned thing or another actor. */
export function reachable(roots: Field | Data): Set<Thing> {
  const found = new Set<Thing>();
  const add = (thing: Thing): void => {
    if (thing.pin === undefined) found.add(thing);
  };
  eachThing(roots, add);
  for (const thing of found) eachThing(thing.data, add);
  return found;
}

export class Sharing {
  readonly marks = new Map<Thing, number>();
  /** Things with a serial below this are made once in a run, so that their copies can be told by a number. */
  uniqueBelow = 0;
  private readonly guarded = new Map<Thing, Data>();

  /** Marks what is in more than one of these parts. */
  divide(parts: readonly ReadonlySet<Thing>[]): void {
    const seen = new Set<Thing>();
    for (const thing of parts.flatMap((part) => [...part])) {
      // What one actor learns of an unknown need not be known to another.
      const isShared = seen.has(thing) && !(thing instanceof Unknown) && !isRemote(thing);
      if (isShared && !this.marks.has(thing))
        this.marks.set(thing, thing.serial < this.uniqueBelow ? thing.serial : COPY);
      seen.add(thing);
    }
  }

  /** From now on the marked things and these others must stay as they are. */
  guard(others: Iterable<Thing>): void {
    for (const thing of new Set([...this.guarded.keys(), ...this.marks.keys(), ...others])) {
      this.guarded.set(thing, thing.data);
      thing.epoch = -1;
    }
  }

  isGuarded(thing: Thing): boolean {
    return this.guarded.has(thing);
  }

  check(): void {
    for (const [thing, data] of this.guarded)
      if (thing.data !== data && !isSameData(thing.data, data)) throw new Tangled();
  }

  mayBeOne(a: Value, b: Value): boolean {
    const isCopy = (value: Value): value is Thing => value instanceof Thing && this.marks.get(value) === COPY;
    return isCopy(a) && isCopy(b) && a.site === b.site;
  }
}
