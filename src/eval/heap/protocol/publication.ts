/**
 * The start of a system is recorded as one turn, so its actors see only what it has written by its end. That will not do
 * if it lets them run, as main does when it sleeps, and then changes something that they may have.
 */
import type { Data, HeapObject } from "../heap.js";
import { isSameData } from "../keys.js";
import type { Runtime } from "../runtime.js";
import { NotIsolated } from "../signals.js";
import { Cell, List, Plain } from "../values.js";
import type { Journal } from "./journal.js";
import { reachable } from "./sharing.js";

export class Publication {
  /** What actors have been given, as it was when they could first run. */
  private readonly seen = new Map<HeapObject, Data>();
  private readonly given = new Set<HeapObject>();
  private noted = 0;

  constructor(private readonly runtime: Runtime) {}

  /** The actors of the journal may run now. */
  add(journal: Journal): void {
    this.check();
    this.collect(journal);
    if (this.given.size === 0) return;
    for (const object of [...this.given, ...this.runtime.heap.dirty]) {
      this.seen.set(object, object.data);
      object.epoch = -1;
    }
  }

  /** The journal is about to be emptied. */
  interrupt(journal: Journal): void {
    this.check();
    if (!journal.actor) this.collect(journal);
    this.noted = 0;
  }

  check(): void {
    if (this.seen.size === 0) return;
    const { heap, world } = this.runtime;
    const made = new Set(world.data.modules.values());
    for (const object of [...this.seen.keys(), ...heap.dirty])
      if (isOverwritten(object, this.seen.get(object) ?? object.base ?? object.data, made.has(object)))
        throw new NotIsolated();
  }

  private collect({ data: { entries } }: Journal): void {
    const handed = entries.slice(this.noted).map((entry) => (entry[0] === "send" ? entry[2] : entry[1]));
    for (const object of reachable(handed)) this.given.add(object);
    this.noted = entries.length;
  }
}

/** An object that `isBeingMade`, as an `App` is line by line, may get more fields. */
function isOverwritten(object: HeapObject, before: Data, isBeingMade: boolean): boolean {
  if (!(object instanceof Plain || object instanceof Cell || object instanceof List) || object.data === before)
    return false;
  if (!(object instanceof Plain && isBeingMade)) return !isSameData(object.data, before);
  const { properties } = before as Plain["data"];
  return [...properties].some(([key, value]) => !Object.is(object.data.properties.get(key), value));
}
