/** The state of one actor, or one message, apart from the heap that it was in. Other actors are holes in it. */

import { remember } from "../../../support/collections.js";
import type { Actor } from "../actor.js";
import { cloneOf, type Data, type Field, type Heap, HeapObject, type Site } from "../heap.js";
import type { Runtime } from "../runtime.js";
import { NotIsolated } from "../signals.js";
import type { Separable } from "./journal.js";

/** The mark of an object that others have a copy of, and that may be one of many from its place. */
export const COPY = -1;

export interface Form {
  readonly id: number;
  readonly root: HeapObject;
  readonly objects: readonly HeapObject[];
  readonly data: readonly Data[];
  /** Of the objects that others have a copy of: `COPY`, or a number that is the same on all copies of one object. */
  readonly marks: ReadonlyMap<HeapObject, number>;
  readonly holes: readonly HeapObject[];
}

/** Actors that look alike to others. */
export interface ActorKind {
  readonly id: number;
  readonly site: Site;
  readonly name: string;
  readonly remote: Actor;
  /** They are no actors of the program. */
  readonly isJoin: boolean;
}

/** Leaves the actor only what others may read. Any other field throws, and no traversal sees it. */
export function makeRemote(actor: Separable, name: string): void {
  const trap = (): never => {
    throw new NotIsolated();
  };
  const visible = { site: actor.site, name, life: "running", ...actor.facade };
  const hidden = Object.keys(actor.data).filter((field) => !(field in visible));
  const traps = Object.create(null, Object.fromEntries(hidden.map((field) => [field, { get: trap }])));
  Object.assign(actor, { data: Object.assign(Object.create(traps), visible), isRemote: true });
}

export function isRemote(object: HeapObject): object is Actor {
  return "isRemote" in object && object.isRemote === true;
}

/** A form, and the actors in its holes. */
export interface Frozen<Name> {
  readonly form: Form;
  readonly names: readonly Name[];
}

export class Forms {
  private readonly known = new Map<string, Form>();

  constructor(private readonly runtime: Runtime) {}

  /** `globals` are the pinned objects that it has its own version of. */
  freeze(
    root: HeapObject,
    globals: readonly HeapObject[],
    marks: ReadonlyMap<HeapObject, number>,
    isName: (object: HeapObject) => boolean,
  ): Frozen<HeapObject> {
    const { keys, budget } = this.runtime;
    const shape = keys.of(root, { opened: globals });
    const objects = [...keys.objects, ...keys.settled];
    const names = objects.filter(isName);
    const key = `${shape} ${keys.objects.map((object) => marks.get(object) ?? (isName(object) ? "?" : ""))}`;
    budget.charge(key.length / 4);
    // Whoever writes to one of them later gets data of its own.
    for (const object of objects) object.epoch = -1;
    const form = remember(this.known, key, () => ({
      id: this.known.size,
      root,
      objects,
      data: objects.map(({ data }) => data),
      marks: new Map(
        objects.flatMap((object) => (marks.has(object) ? [[object, marks.get(object) ?? COPY] as const] : [])),
      ),
      holes: names,
    }));
    return { form, names };
  }
}

/** Copies a form into the heap, and returns its root. `marks` gets the marks, and says which copies are there already. */
export function thaw(heap: Heap, form: Form, names: readonly Actor[], marks: Map<HeapObject, number>): HeapObject {
  const copies = new Map<HeapObject, HeapObject>(form.holes.map((hole, index) => [hole, names[index] as Actor]));
  const present = new Map([...marks].map(([object, mark]) => [mark, object]));
  const fresh = form.objects.flatMap((object, index) => {
    const [data, mark] = [form.data[index] as Data, form.marks.get(object)];
    const twin = mark !== undefined && mark !== COPY && present.get(mark);
    if (twin) copies.set(object, twin);
    if (copies.has(object)) return [];
    const copy = object.pin === undefined ? cloneOf(object, data) : object;
    copies.set(object, copy);
    if (mark !== undefined) marks.set(copy, mark);
    return isRemote(object) ? [] : { copy, data };
  });
  const carry = (field: Field): Field => {
    if (field instanceof HeapObject) return copies.get(field) ?? field;
    if (Array.isArray(field)) return field.map(carry);
    return field instanceof Map ? new Map([...field].map(([key, item]) => [key, carry(item)])) : field;
  };
  for (const { copy, data } of fresh) {
    const own: Record<string, Field> = {};
    for (const name in data) own[name] = carry(data[name]);
    copy.data = own;
    if (copy.pin !== undefined) heap.dirty.push(copy);
  }
  return copies.get(form.root) as HeapObject;
}
