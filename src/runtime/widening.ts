/**
 * Makes a search finite. A *place* is a field of the things made at one site. Once it has held too many different
 * values, what it holds is replaced by an unknown; and of the things of one site, a state keeps only a few.
 */
import { remember } from "../support/collections.js";
import { Actor } from "./actor.js";
import { abandon, blur, store } from "./escape.js";
import { Listener, Pending } from "./foreign.js";
import { eachThing, type Field, type Site, Thing, type Value } from "./heap.js";
import { rangeOf } from "./operators.js";
import { abandonReactions } from "./promises.js";
import type { Runtime } from "./runtime.js";
import { cancel, Timer } from "./timers.js";
import { ANY_SORT, BOOLEAN, OBJECTS, Sort, sortOf } from "./types.js";
import { isPrimitive, known, Unknown } from "./unknown.js";
import { Cell, Closure, isFunction, List, Model, Plain, Table } from "./values.js";

interface Place {
  readonly name: string;
  /** How its values have looked. */
  readonly shapes: Set<unknown>;
  /** The sorts of all values that were widened here, and whether one may be a negative number. */
  sorts: number;
  negative: boolean;
}

export class Places {
  /** The names of the places that were widened. */
  readonly widened = new Set<string>();
  private readonly bySite = new Map<Site | undefined, Map<string, Place>>();

  constructor(readonly limit: number) {}

  /** How many actors, timers or listeners of one site a state may have. */
  get crowd(): number {
    return Math.max(2, Math.min(this.limit, 12));
  }

  /** Notes how a value of a place looks. Returns the place if it has had too many. */
  note(site: Site | undefined, name: string, shape: unknown): Place | undefined {
    const places = remember(this.bySite, site, () => new Map<string, Place>());
    const place = remember(places, name, () => ({ name, shapes: new Set(), sorts: 0, negative: false }));
    if (place.shapes.size <= this.limit) place.shapes.add(shape);
    if (place.shapes.size <= this.limit) return undefined;
    this.widened.add(/^(value|items|keys|slots|length|\d+)$/.test(name) ? (site?.label ?? "") : name);
    return place;
  }
}

/** How an unknown looks. Inputs differ by all that has been read of them. */
function shapeOf({ data }: Unknown): string {
  const parts = [...(data.children ?? [])].map(
    ([key, child]) => `${key}:${child instanceof Unknown ? shapeOf(child) : ""}`,
  );
  return `?${data.type?.uid} ${data.sorts} ${data.min} ${data.max} ${data.among} ${data.except} (${parts})`;
}

function generalize(runtime: Runtime, places: Places, site: Site | undefined, name: string, given: Value): Value {
  const value = known(given);
  // These are few whatever the program does, and they are what it most often branches on.
  if (value === undefined || value === null || (typeof value === "boolean" && places.limit > 0)) return value;
  if (
    value instanceof Thing &&
    (value instanceof Model || value instanceof Cell || value.pin !== undefined || isFunction(value))
  )
    return value;
  if (value instanceof Thing && !(value instanceof Unknown) && places.limit > 0) return value;
  const place = places.note(
    site,
    name,
    value instanceof Unknown ? shapeOf(value) : value instanceof Thing ? value.site : value,
  );
  if (!place) return value;
  store(runtime, value);
  const sorts = isPrimitive(value)
    ? typeof value === "boolean"
      ? BOOLEAN
      : sortOf(value)
    : value instanceof Unknown
      ? value.data.sorts
      : OBJECTS;
  place.sorts |= sorts;
  place.negative ||= (sorts & Sort.number) !== 0 && (rangeOf(value)?.min ?? -1) < 0;
  const isSimple = place.sorts === Sort.number || place.sorts === Sort.string || !(place.sorts & ~OBJECTS);
  const facts = { sorts: isSimple ? place.sorts : ANY_SORT, min: place.negative || !isSimple ? undefined : 0 };
  return new Unknown({ heap: runtime.heap, at: site ?? runtime.at }, facts);
}

function sizeOf(thing: Thing): number | undefined {
  if (thing instanceof Table) return thing.data.keys.length;
  return thing instanceof List
    ? thing.data.items.length
    : thing instanceof Plain
      ? thing.data.properties.size
      : undefined;
}

function widenFields(runtime: Runtime, places: Places, thing: Thing): void {
  const { site } = thing;
  const size = sizeOf(thing);
  const grows = size !== undefined && !thing.data.vague && !(thing instanceof Plain && size < 8 + places.limit);
  if (grows && places.note(site, "length", size)) blur(runtime, thing as List);
  const write = (name: string): Record<string, Field> & Field[] & Map<string, Field> => thing.edit()[name] as never;
  for (const name of thing.loose) {
    const field = thing.data[name];
    if (field instanceof Map || Array.isArray(field)) {
      for (const [key, value] of [...field.entries()] as [string | number, Value][]) {
        const wide = generalize(
          runtime,
          places,
          site,
          thing instanceof Plain || thing instanceof Model ? String(key) : `${name}${Math.min(Number(key), 16)}`,
          value,
        );
        if (Object.is(wide, value) || (thing.data.vague === true && !(thing instanceof Plain))) continue;
        if (typeof key === "string") write(name).set(key, wide);
        else write(name)[key] = wide;
      }
    } else {
      const wide = generalize(runtime, places, site, name, field as Value);
      if (!Object.is(wide, field)) (thing.edit() as Record<string, Field>)[name] = wide;
    }
  }
}

/** Lets go of a thing of which there are too many. */
function evict(runtime: Runtime, thing: Thing): void {
  const { world } = runtime;
  if (thing instanceof Actor) return void thing.evict(runtime);
  if (thing instanceof Timer || thing instanceof Listener || thing instanceof Pending) {
    runtime.assume(
      "where more timers, promises or callbacks of one place wait than a search keeps, the others may send anything to the actors that they know",
      thing.site,
    );
  }
  if (thing instanceof Timer) {
    for (const value of thing.data.held) abandon(runtime, value);
    cancel(runtime, thing);
  } else if (thing instanceof Listener) {
    world.remove("listeners", thing);
    abandon(runtime, thing.data.callback);
  } else if (thing instanceof Pending) {
    world.remove("pending", thing);
    abandonReactions(runtime, thing.data.future);
  } else if (thing instanceof Plain || thing instanceof List || thing instanceof Table || thing instanceof Cell) {
    if (!(thing instanceof Closure)) blur(runtime, thing);
  }
}

/** Widens the variables, in place, and all things that are among `roots` or newer than `from` and reached from them. */
export function widen(runtime: Runtime, places: Places, variables: Value[], roots: readonly Thing[], from = 0): void {
  for (const [index, value] of variables.entries())
    variables[index] = generalize(runtime, places, undefined, String(index), value);
  const found = new Set(roots);
  const add = (thing: Thing): void => {
    if (thing.pin === undefined && thing.serial >= from && !(thing instanceof Unknown)) found.add(thing);
  };
  eachThing(variables, add);
  const crowds = new Map<string, Thing[]>();
  for (const thing of found) {
    runtime.budget.charge(4);
    widenFields(runtime, places, thing);
    eachThing(thing.data, add);
    if (
      thing instanceof Actor ? thing.isCounted : !(thing instanceof Timer) || runtime.world.data.timers.includes(thing)
    ) {
      const callback = thing instanceof Listener ? thing.data.callback : undefined;
      const code = callback instanceof Closure ? callback.data.routine : callback?.data.builtin;
      remember(crowds, `${thing.kind} ${thing.site.uid} ${code?.uid}`, () => []).push(thing);
    }
  }
  for (const crowd of crowds.values()) {
    const [first] = crowd;
    const waits = first instanceof Timer || first instanceof Listener || first instanceof Pending;
    const room = waits || first instanceof Actor ? places.crowd : 8 + 4 * places.limit;
    if (crowd.length <= room || !runtime.current) continue;
    places.widened.add(first?.site.label ?? "");
    // The oldest tasks and actors go. Of data, the part that is furthest from the roots does.
    for (const thing of waits || first instanceof Actor
      ? crowd.sort((a, b) => a.serial - b.serial).slice(0, -room)
      : crowd.slice(room))
      evict(runtime, thing);
  }
  for (const thing of found) if (thing instanceof Actor) thing.settle(runtime);
}
