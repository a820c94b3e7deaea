/**
 * The start of a system is recorded as one turn, so its actors see only what it has written by its end. That will not do
 * if it lets them run, as main does when it sleeps, and then changes something that they may have.
 */
import type { Data, Thing } from "../heap.js";
import { isSameData } from "../keys.js";
import type { Runtime } from "../runtime.js";
import { Tangled } from "../signals.js";
import { Cell, List, Plain } from "../values.js";
import type { Journal } from "./journal.js";
import { reachable } from "./sharing.js";

export class Publication {
  /** What actors have been given, as it was when they could first run. */
  private readonly seen = new Map<Thing, Data>();
  private readonly given = new Set<Thing>();
  private noted = 0;

  constructor(private readonly runtime: Runtime) {}

  /** The actors of the journal may run now. */
  add(journal: Journal): void {
    this.check();
    this.collect(journal);
    if (this.given.size === 0) return;
    for (const thing of [...this.given, ...this.runtime.heap.dirty]) {
      this.seen.set(thing, thing.data);
      thing.epoch = -1;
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
    for (const thing of [...this.seen.keys(), ...heap.dirty])
      if (isOverwritten(thing, this.seen.get(thing) ?? thing.base ?? thing.data, made.has(thing))) throw new Tangled();
  }

  private collect({ data: { entries } }: Journal): void {
    const handed = entries.slice(this.noted).map((entry) => (entry[0] === "send" ? entry[2] : entry[1]));
    for (const thing of reachable(handed)) this.given.add(thing);
    this.noted = entries.length;
  }
}

/** An object that `isBeingMade`, as an `App` is line by line, may get more fields. */
function isOverwritten(thing: Thing, before: Data, isBeingMade: boolean): boolean {
  if (!(thing instanceof Plain || thing instanceof Cell || thing instanceof List) || thing.data === before)
    return false;
  if (!(thing instanceof Plain && isBeingMade)) return !isSameData(thing.data, before);
  const { properties } = before as Plain["data"];
  return [...properties].some(([key, value]) => !Object.is(thing.data.properties.get(key), value));
}
