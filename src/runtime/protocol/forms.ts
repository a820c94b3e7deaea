/** The state of one actor, or one message, apart from the heap that it was in. Other actors are holes in it. */
import { remember } from "../../support/collections.js";
import type { Actor } from "../actor.js";
import { type Data, type Field, type Heap, type Site, Thing } from "../heap.js";
import type { Runtime } from "../runtime.js";
import { Tangled } from "../signals.js";
import type { Separable } from "./journal.js";

/** The mark of a thing that others have a copy of, and that may be one of many from its place. */
export const COPY = -1;

export interface Form {
  readonly id: number;
  readonly root: Thing;
  readonly things: readonly Thing[];
  readonly data: readonly Data[];
  /** Of the things that others have a copy of: `COPY`, or a number that is the same on all copies of one thing. */
  readonly marks: ReadonlyMap<Thing, number>;
  readonly holes: readonly Thing[];
}

/** Actors that look alike to others. */
export interface Kind {
  readonly id: number;
  readonly site: Site;
  readonly name: string;
  readonly remote: Actor;
}

/** A thing of the same class, with these data. It copies them on its first write. */
export function cloneOf<T extends Thing>(thing: T, data: Data): T {
  const clone = Object.assign(Object.create(Object.getPrototypeOf(thing)), thing) as T;
  return Object.assign(clone, { data, serial: thing.heap.serial++, epoch: -1 });
}

/** Leaves the actor only what others may read. Any other field throws, and no traversal sees it. */
export function makeRemote(actor: Separable, name: string): void {
  const trap = (): never => {
    throw new Tangled();
  };
  const visible = { site: actor.site, name, life: "running", ...actor.facade };
  const hidden = Object.keys(actor.data).filter((field) => !(field in visible));
  const traps = Object.create(null, Object.fromEntries(hidden.map((field) => [field, { get: trap }])));
  Object.assign(actor, { data: Object.assign(Object.create(traps), visible), isRemote: true });
}

export function isRemote(thing: Thing): thing is Actor {
  return "isRemote" in thing && thing.isRemote === true;
}

/** A form, and the actors in its holes. */
export interface Frozen<Name> {
  readonly form: Form;
  readonly names: readonly Name[];
}

export class Forms {
  private readonly known = new Map<string, Form>();

  constructor(private readonly runtime: Runtime) {}

  /** `globals` are the pinned things that it has its own version of. */
  freeze(
    root: Thing,
    globals: readonly Thing[],
    marks: ReadonlyMap<Thing, number>,
    isName: (thing: Thing) => boolean,
  ): Frozen<Thing> {
    const { keys, budget } = this.runtime;
    const shape = keys.of(root, { opened: globals });
    const things = [...keys.things, ...keys.settled];
    const names = things.filter(isName);
    const key = `${shape} ${keys.things.map((thing) => marks.get(thing) ?? "")}`;
    budget.charge(key.length / 4);
    // Whoever writes to one of them later gets data of its own.
    for (const thing of things) thing.epoch = -1;
    const form = remember(this.known, key, () => ({
      id: this.known.size,
      root,
      things,
      data: things.map(({ data }) => data),
      marks: new Map(things.flatMap((thing) => (marks.has(thing) ? [[thing, marks.get(thing) ?? COPY] as const] : []))),
      holes: names,
    }));
    return { form, names };
  }
}

/** Copies a form into the heap, and returns its root. `marks` gets the marks, and says which copies are there already. */
export function thaw(heap: Heap, form: Form, names: readonly Actor[], marks: Map<Thing, number>): Thing {
  const copies = new Map<Thing, Thing>(form.holes.map((hole, index) => [hole, names[index] as Actor]));
  const present = new Map([...marks].map(([thing, mark]) => [mark, thing]));
  const fresh = form.things.flatMap((thing, index) => {
    const [data, mark] = [form.data[index] as Data, form.marks.get(thing)];
    const twin = mark !== undefined && mark !== COPY && present.get(mark);
    if (twin) copies.set(thing, twin);
    if (copies.has(thing)) return [];
    const copy = thing.pin === undefined ? cloneOf(thing, data) : thing;
    copies.set(thing, copy);
    if (mark !== undefined) marks.set(copy, mark);
    return isRemote(thing) ? [] : { copy, data };
  });
  const carry = (field: Field): Field => {
    if (field instanceof Thing) return copies.get(field) ?? field;
    if (Array.isArray(field)) return field.map(carry);
    return field instanceof Map ? new Map([...field].map(([key, item]) => [key, carry(item)])) : field;
  };
  for (const { copy, data } of fresh) {
    const own: Record<string, Field> = {};
    for (const name in data) own[name] = carry(data[name]);
    copy.data = own;
    if (copy.pin !== undefined) heap.dirty.push(copy);
  }
  return copies.get(form.root) as Thing;
}
