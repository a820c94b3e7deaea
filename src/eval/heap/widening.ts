/**
 * Makes a search finite. A *place* is a field of the objects made at one site. Once it has held too many different
 * values, what it holds is replaced by an unknown; and of the objects of one site, a state keeps only a few.
 */

import { ValueLimit } from "../../model/widening.js";
import { remember } from "../../support/collections.js";
import { startOfFile } from "../../support/location.js";
import { Envelope } from "./actor.js";
import { blur, store } from "./escape.js";
import { thinOut } from "./eviction.js";
import { eachObject, HeapObject, type Primitive, Site, type Value } from "./heap.js";
import type { Declared } from "./host.js";
import { hasCases } from "./joins/cases.js";
import { type Range, rangeOf } from "./operators.js";
import type { Runtime } from "./runtime.js";
import { Thresholds } from "./thresholds.js";
import { TAG_KEYS } from "./turn.js";
import { ANY_SORT, OBJECTS, Sort, sortOf } from "./types.js";
import { isPrimitive, known, Unknown } from "./unknown.js";
import { Cell, isFunction, List, Model, Plain, Table } from "./values.js";

/** The place of the message in an envelope, by a name that no field of the program has. */
const MESSAGE = "(message)";

interface Place {
  /** What a message blames for a branch on one of its widened values. */
  readonly site: Site;
  /** The sorts of all values that were widened here, the bounds of the numbers, and how often those have moved. */
  sorts: number;
  min: number;
  max: number;
  moves: number;
  fractional: boolean;
  /** The texts that were widened here, as long as they are few and known. */
  texts: readonly Primitive[] | undefined;
  /** The type of all values that were widened here. It is null until there is one. */
  declared: Declared | undefined | null;
}

export class Places extends ValueLimit<Place> {
  /** The names of the places that were widened. */
  readonly widened = new Set<string>();
  /** Grows whenever a place starts to be widened, or to be widened further. */
  version = 0;
  readonly thresholds = new Thresholds();
  private readonly bySite = new Map<Site, Map<string, Place>>();

  constructor(
    limit: number,
    /** Booleans, absent values and whole objects are widened too, and not only numbers, texts and unknowns. */
    readonly isTotal = false,
  ) {
    super(limit);
  }

  /** How many actors, timers or listeners of one site a state may have. */
  get mostPerSite(): number {
    return Math.max(1, Math.min(this.limit, 12));
  }

  /** The rounds of a loop, and the items of a range, that are followed one by one where threads run. */
  get longest(): number {
    return this.isTotal ? 24 : 32 + 4 * this.limit;
  }

  /** Notes how a value of a place looks. Returns the place if it has had too many. */
  note(site: Site, name: string, shape: unknown, limit = this.limit): Place | undefined {
    const place = this.bySite.get(site)?.get(name) ?? this.add(site, name);
    if (!this.isExceeded(place, shape, limit)) return undefined;
    this.widened.add(place.site.label);
    return place;
  }

  private add(site: Site, name: string): Place {
    const places = remember(this.bySite, site, () => new Map<string, Place>());
    return remember(places, name, () => {
      const label = name === MESSAGE || /^(value|items|keys|slots|length|\d+)$/.test(name) ? site.label : name;
      return {
        site: new Site(site.span, label),
        sorts: 0,
        min: 0,
        max: Number.NEGATIVE_INFINITY,
        moves: 0,
        fractional: false,
        texts: [],
        declared: null,
      };
    });
  }
}

/** How an unknown looks. Inputs differ by all that has been read of them. */
function shapeOf({ data }: Unknown): unknown {
  const { type, sorts, min, max, among, except, children, declared } = data;
  if (!type && !among && except.length === 0 && min === Number.NEGATIVE_INFINITY && max === Number.POSITIVE_INFINITY) {
    const shapes = declared ? remember(declaredShapes, declared, () => []) : SORT_SHAPES;
    shapes[sorts] ??= `?${sorts} ${declared?.uid}`;
    return shapes[sorts];
  }
  const parts = [...(children ?? [])].map(
    ([key, child]) => `${key}:${child instanceof Unknown && String(shapeOf(child))}`,
  );
  return `?${type?.uid} ${declared?.uid} ${sorts} ${min} ${max} ${among} ${except} (${parts})`;
}

const SORT_SHAPES = Array.from({ length: ANY_SORT + 1 }, (_, sorts) => `?${sorts}`);
const declaredShapes = new WeakMap<Declared, string[]>();

/** A tag says what a message is, so it is kept as long as there are not absurdly many. */
const MOST_TAGS = 200;
const FEW_TEXTS = 12;

/** A library model keeps its own structure in fields whose names start with `$`. */
function shapeAt(places: Places, name: string, value: Value): unknown {
  // Its cases are widened in their own places.
  if (hasCases(value) && !places.isTotal) return KEPT;
  if (value instanceof Unknown && value.pin === undefined) {
    // States differ by where an unknown comes from, and with many declared fields that would multiply them.
    const isMarked = places.isTotal && value.data.declared && value.data.outside;
    return isMarked ? `!${shapeOf(value)}` : shapeOf(value);
  }
  if (typeof value === "string" || typeof value === "number" || typeof value === "bigint") return value;
  if (value instanceof HeapObject && value.number !== undefined) return value.number;
  // The others are few whatever the program does, and they are what it most often branches on.
  if (
    !places.isTotal ||
    name[0] === "$" ||
    (value instanceof Model && !value.isWidenable) ||
    value instanceof Cell ||
    isFunction(value)
  )
    return KEPT;
  return value instanceof HeapObject ? (value.pin ?? value.site) : value;
}

const VARIABLES = new Site(startOfFile(""));
const KEPT = Symbol("kept");

const MOST_MOVES = 4;

function stretch(places: Places, place: Place, range: Range | undefined): void {
  const { min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY } = range ?? {};
  if (min >= place.min && max <= place.max) return;
  const isPatient = !places.isTotal && place.moves++ < MOST_MOVES;
  if (min < place.min) place.min = isPatient ? places.thresholds.below(min) : Number.NEGATIVE_INFINITY;
  if (max > place.max) place.max = isPatient ? places.thresholds.above(max) : Number.POSITIVE_INFINITY;
  places.version++;
}

function generalize(
  runtime: Runtime,
  places: Places,
  site: Site,
  name: string,
  given: Value,
  isVariable = false,
): Value {
  const value = known(given);
  const shape = shapeAt(places, name, value);
  const isTag = typeof value === "string" && (TAG_KEYS.includes(name) || name === MESSAGE);
  const { host } = runtime;
  const isDue = places.isTotal && isVariable && host.isData?.(value);
  const place = shape !== KEPT && places.note(site, name, shape, isDue ? 0 : isTag ? MOST_TAGS : places.limit);
  if (!place) return value;
  store(runtime, value);
  const boxed = value instanceof HeapObject ? value.number : undefined;
  const sorts =
    value instanceof Unknown
      ? value.data.sorts
      : isPrimitive(value) || boxed !== undefined
        ? sortOf(boxed ?? (value as Primitive))
        : OBJECTS;
  const range = rangeOf(boxed ?? (host.semantics.hasLongs && typeof value === "bigint" ? Number(value) : value));
  const declared = host.declaredOf?.(value);
  if (place.declared && place.declared !== declared) places.version++;
  place.declared = place.declared === null || place.declared === declared ? declared : undefined;
  if (sorts & ~place.sorts) places.version++;
  place.sorts |= sorts;
  if (sorts & Sort.number) stretch(places, place, range);
  place.fractional ||= !range?.whole || boxed !== undefined;
  const more = typeof value === "string" ? [value] : value instanceof Unknown ? value.data.among : undefined;
  const texts = place.texts && more && [...new Set([...place.texts, ...more])].sort();
  if (texts?.length !== place.texts?.length) places.version++;
  place.texts = texts && texts.length <= FEW_TEXTS && place.sorts === Sort.string ? texts : undefined;
  const isSimple = place.sorts === Sort.number || place.sorts === Sort.string || !(place.sorts & ~OBJECTS);
  const facts = {
    sorts: isSimple ? place.sorts : ANY_SORT,
    ...(place.sorts === Sort.number && { min: place.min, max: place.max }),
    among: place.texts,
    whole: isSimple && !place.fractional,
    declared: place.declared,
  };
  return new Unknown({ heap: runtime.heap, at: site === VARIABLES ? runtime.at : place.site }, facts);
}

function sizeOf(object: HeapObject): number | undefined {
  if (object instanceof Table) return object.data.keys.length;
  return object instanceof List
    ? object.data.items.length
    : object instanceof Plain && !("type" in object.data)
      ? object.data.properties.size
      : undefined;
}

/** An object that may have any property need not list those that are unknown, nor keep the order of the others. */
function normalize(object: Plain): void {
  const entries = [...object.data.properties];
  const kept = entries.filter(([, value]) => !(known(value) instanceof Unknown)).sort(([a], [b]) => (a < b ? -1 : 1));
  if (entries.some((entry, index) => entry !== kept[index])) object.edit().properties = new Map(kept);
}

function widenFields(runtime: Runtime, places: Places, object: HeapObject): void {
  const { site } = object;
  const size = sizeOf(object);
  const grows = size !== undefined && !object.data.vague && !(object instanceof Plain && size < 8 + places.limit);
  if (grows && places.note(site, "length", size)) blur(runtime, object as List);
  for (const name of object.loose) {
    const field = object.data[name];
    if (field instanceof Map) {
      for (const [key, value] of field.size > 0 ? [...(field as Map<string, Value>)] : []) {
        const wide = generalize(runtime, places, site, key, value, runtime.host.isVariable?.(object, key));
        if (!Object.is(wide, value)) (object.edit()[name] as Map<string, Value>).set(key, wide);
      }
    } else if (Array.isArray(field)) {
      for (const [index, value] of [...(field as Value[])].entries()) {
        const wide = generalize(
          runtime,
          places,
          site,
          object instanceof Model ? `${index}` : `${Math.min(index, 16)}`,
          value,
        );
        if (!Object.is(wide, value) && !object.data.vague) (object.edit()[name] as Value[])[index] = wide;
      }
    } else {
      // A message and a context keep their shape, whatever becomes of their fields.
      if (field instanceof Plain && (object instanceof Envelope || field.data.kept) && !(object instanceof Cell))
        continue;
      const wide = generalize(
        runtime,
        places,
        site,
        object instanceof Envelope ? MESSAGE : name,
        field as Value,
        object instanceof Cell,
      );
      if (!Object.is(wide, field)) Object.assign(object.edit(), { [name]: wide });
    }
  }
}

/** Widens the variables, in place, and all objects that are among `roots` or newer than `from` and reached from them. */
export function widen(
  runtime: Runtime,
  places: Places,
  variables: Value[],
  roots: readonly HeapObject[],
  from = 0,
): void {
  for (const [index, value] of variables.entries())
    variables[index] = generalize(runtime, places, VARIABLES, String(index), value);
  const found = new Set(roots);
  const add = (object: HeapObject): void => {
    if (object.pin === undefined && object.serial >= from && (!(object instanceof Unknown) || hasCases(object)))
      found.add(object);
  };
  eachObject(variables, add);
  const { version } = places;
  const before = places.widened.size;
  for (const object of found) {
    runtime.budget.charge(4);
    widenFields(runtime, places, object);
    if (object instanceof Plain && object.data.vague && object.data.properties.size > 0) normalize(object);
    eachObject(object.data, add);
  }
  if (!runtime.current) return;
  // Objects that came before a place was widened still have their own values, and would not be seen to be alike.
  if (places.version !== version || places.widened.size !== before)
    for (const object of found) widenFields(runtime, places, object);
  thinOut(runtime, places, found);
  for (const object of found) object.tidy();
  const { mailbox } = runtime.precision;
  for (const actor of [...runtime.world.data.actors]) {
    actor.settle(runtime, places);
    if (mailbox) actor.absorb(runtime, mailbox);
  }
}
