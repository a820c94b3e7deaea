/** Picks values for the inputs of a path, writes them as JSON, and reads them back for a concrete run. */
import type { Json, ScheduledMove } from "../../../model/traces.js";
import type { Maker, Primitive, Value } from "../heap.js";
import { ANY_SORT, OBJECTS, propertyOfVariant, Sort, type Type } from "../types.js";
import { allows, type Constraints, Unknown, type UnknownData } from "../unknown.js";
import { List, object } from "../values.js";

/** What JSON cannot say: `{"$": "undefined"}`, a number that is not finite, `{"$": "unknown"}`, or `"$": "open"` in an object that has further properties. */
const MARK = "$";
const UNDEFINED: Json = { [MARK]: "undefined" };
const DEEPEST = 5;
const LONGEST_ARRAY = 8;

/** Where the path leaves an input free, a style decides. A branch on a computed value may need another than the first. */
export const STYLES = [
  { number: 1, fraction: 0.5, text: "a", flag: true, items: 0 },
  { number: 0, fraction: 0, text: "", flag: false, items: 1 },
  { number: 1_000_000, fraction: 0.999, text: "a".repeat(300), flag: true, items: 2 },
  { number: -1, fraction: 0.2, text: "a", flag: false, items: 1 },
] as const;

export interface Style {
  readonly number: number;
  readonly fraction: number;
  readonly text: string;
  readonly flag: boolean;
  readonly items: number;
}

export class Solver {
  constructor(
    /** The last that the path knew of each input. */
    private readonly facts: ReadonlyMap<Unknown, UnknownData>,
    private readonly style: Style,
    /** Nothing says what the program reads of its inputs, so what their types leave open is made unknown. */
    private readonly isBlind = false,
  ) {}

  solve(value: Value, depth = 0): Json {
    if (!(value instanceof Unknown)) return typeof value === "object" && value ? UNDEFINED : encode(value);
    const data = this.facts.get(value) ?? value.data;
    if (data.declaredSorts !== undefined) return opaque(data.declaredSorts);
    if (data.settled) return this.solve(data.value, depth);
    const scalar = (): Json =>
      encode(
        this.scalars(data).find(
          (one) => allows(data, one) && (!data.whole || typeof one !== "number" || Number.isInteger(one)),
        ),
      );
    if (data.type?.parts.partial && isUntouched(data)) return opaque(data.sorts);
    const written = data.type?.parts.notation?.write(data, (part) => this.solve(part, depth + 1), scalar);
    if (written !== undefined) return written;
    return data.type ? this.pick(data, data.type, data.children ?? new Map(), depth) : opaque(data.sorts);
  }

  fill(type: Type, depth = 0): Json {
    const { sorts, literals, opaque: isOpaque } = type.parts;
    if ((this.isBlind && sorts === ANY_SORT) || type.parts.partial) return opaque(sorts);
    const isAbsent = sorts & Sort.undefined && (sorts !== ANY_SORT || (depth > 1 && type.parts.undeclared));
    if (depth > 0 && isAbsent && !isOpaque) return UNDEFINED;
    if (depth >= DEEPEST - 1 && sorts & Sort.null && !isOpaque) return null;
    if (isOpaque || depth > DEEPEST) return opaque(sorts);
    const facts = { sorts, among: literals, except: [], min: Number.NEGATIVE_INFINITY, max: Number.POSITIVE_INFINITY };
    return this.pick(facts, type, new Map(), depth);
  }

  private pick(facts: Constraints, type: Type, children: ReadonlyMap<string, Value>, depth: number): Json {
    const { sorts } = facts;
    const isSequence = [...children.keys()].every((key) => /^(length|\d+)$/.test(key));
    if (sorts & Sort.array && isSequence && (children.size > 0 || !(sorts & Sort.object)))
      return this.array(type, children, depth);
    const texts = sorts & Sort.string && children.has("length") && isSequence ? this.texts(type, children) : undefined;
    const scalar = (texts ?? (children.size === 0 || !(sorts & OBJECTS) ? this.scalars(facts, type) : [])).filter(
      (one) => allows(facts, one) && type.admits(one),
    );
    const prefersObject =
      !texts && sorts & Sort.object && (type.properties.size > 0 || scalar[0] === undefined || scalar[0] === null);
    if (scalar.length > 0 && !prefersObject) return encode(scalar[0]);
    return sorts & Sort.object ? this.object(type, children, depth) : opaque(sorts);
  }

  private lengthOf(children: ReadonlyMap<string, Value>): number {
    const given = children.has("length") ? this.solve(children.get("length")) : this.style.items;
    return typeof given === "number" ? Math.max(0, Math.ceil(given)) : 0;
  }

  private texts(type: Type, children: ReadonlyMap<string, Value>): Primitive[] {
    const length = this.lengthOf(children);
    const listed = literalsOf(type).filter((one) => typeof one === "string" && one.length === length);
    return [...listed, "a".repeat(Math.min(length, 10_000))];
  }

  private array(union: Type, children: ReadonlyMap<string, Value>, depth: number): Json {
    const read = new Map([...children].map(([key, child]) => [key, this.solve(child, depth + 1)]));
    const type = variantFor(union, Sort.array, read);
    if (!type) return opaque(Sort.array);
    // A tuple lists its items.
    const [fixed] = type.properties.get("length")?.parts.literals ?? [];
    const least = children.has("length") ? 0 : children.size;
    const free = Math.min(LONGEST_ARRAY, Math.max(least, depth > DEEPEST ? 0 : this.lengthOf(children)));
    return Array.from({ length: typeof fixed === "number" ? fixed : free }, (_, index) =>
      read.has(`${index}`) ? (read.get(`${index}`) as Json) : this.fill(type.property(`${index}`), depth + 1),
    );
  }

  private object(union: Type, children: ReadonlyMap<string, Value>, depth: number): Json {
    const entries = new Map([...children].map(([key, child]) => [key, this.solve(child, depth + 1)]));
    const type = variantFor(union, Sort.object, entries);
    if (!type) return opaque(Sort.object);
    const { rest, partial } = type.parts;
    const isOpen = this.isBlind ? rest || type.properties.size === 0 : partial || (rest && type.rest.parts.opaque);
    for (const key of type.properties.keys())
      if (!entries.has(key)) entries.set(key, this.fill(type.property(key), depth + 1));
    // In an open object, a property that is left out is unknown.
    return Object.fromEntries(isOpen ? entries.set(MARK, "open") : [...entries].filter(([, one]) => !isUndefined(one)));
  }

  private scalars({ among, min, max }: Constraints, type?: Type): Primitive[] {
    const { number, fraction, text, flag } = this.style;
    const near = [0, 1, 2, 3].flatMap((step) => [Math.ceil(min) + step, Math.floor(max) - step, number + step]);
    const numbers = [
      ...(max - min <= 1 ? [min + fraction * (max - min)] : []),
      number,
      ...near,
      (min + max) / 2,
    ].filter(Number.isFinite);
    const listed = among ?? (type ? literalsOf(type) : []);
    return [...listed, ...numbers, text, "a", "b", "other", flag, !flag, undefined, null];
  }
}

function isUntouched({ sorts, children, among, except }: UnknownData): boolean {
  return sorts === ANY_SORT && !children && !among && except.length === 0;
}

function literalsOf({ members }: Type): Primitive[] {
  return members.flatMap(({ parts }) => parts.literals ?? []);
}

/** The member of a union that has these parts. A value that mixes two members has neither's type. */
function variantFor(union: Type, sort: number, parts: ReadonlyMap<string, Json>): Type | undefined {
  const variants = (union.parts.variants ?? [union]).filter((variant) => variant.parts.sorts & sort);
  const has = (variant: Type): boolean =>
    [...parts].every(([key, json]) => fits(json, propertyOfVariant(variant, key)));
  return variants.length > 1 ? variants.find(has) : variants[0];
}

function fits(json: Json, type: Type): boolean {
  const mark = markOf(json);
  if (mark === "unknown" || type.parts.sorts === ANY_SORT) return true;
  if (typeof json !== "object" || json === null) return type.admits(json);
  if (mark !== undefined && mark !== "open") return type.admits(mark === "undefined" ? undefined : Number(mark));
  const sort = Array.isArray(json) ? Sort.array : Sort.object;
  const entries = new Map(Object.entries(json).filter(([key]) => key !== MARK));
  const has = (variant: Type): boolean =>
    [...new Set([...entries.keys(), ...variant.properties.keys()])].every((key) =>
      key === "length" && Array.isArray(json)
        ? variant.property(key).admits(json.length)
        : fits(entries.has(key) ? (entries.get(key) as Json) : UNDEFINED, variant.property(key)),
    );
  return type.members.some((member) => member.parts.sorts & sort && has(member));
}

function isUndefined(json: Json): boolean {
  return markOf(json) === "undefined";
}

function markOf(json: Json): Json | undefined {
  return typeof json === "object" && json !== null && MARK in json ? json[MARK] : undefined;
}

function opaque(sorts: number): Json {
  return { [MARK]: "unknown", sorts };
}

function encode(value: Primitive): Json {
  if (value === undefined || (typeof value === "number" && !Number.isFinite(value))) return { [MARK]: String(value) };
  return typeof value === "bigint" ? Number(value) : value;
}

export function isMarked(json: Json | undefined): boolean {
  return json !== undefined && markOf(json) !== undefined;
}

export function decode(maker: Maker, json: Json): Value {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json))
    return new List(
      maker,
      json.map((item: Json) => decode(maker, item)),
    );
  const entries = Object.entries(json);
  const mark = markOf(json);
  if (mark === "unknown")
    return new Unknown(maker, { sorts: Number(Object.fromEntries(entries).sorts) || ANY_SORT, outside: true });
  if (mark !== undefined && mark !== "open") return mark === "undefined" ? undefined : Number(mark);
  const made = object(maker);
  for (const [key, item] of entries.filter(([name]) => name !== MARK))
    made.data.properties.set(key, decode(maker, item));
  Object.assign(made.data, { kept: true, vague: mark === "open" });
  return made;
}

/** A notation takes what is left out for unknown. */
export function withoutUndefined(json: Json | undefined): Json | undefined {
  return json === undefined || isUndefined(json) || markOf(json) === "unknown" ? undefined : json;
}

export function orUndefined(json: Json | undefined): Json {
  return json === undefined ? UNDEFINED : json;
}

export function withInputs(move: ScheduledMove, given: readonly Json[]): ScheduledMove {
  // A result that was no input on this way may be one in its replay, where nothing must be made up for it.
  const [first, ...inputs] = move.task === "resolve" && given.length === 0 ? [opaque(ANY_SORT)] : given;
  const event = first === undefined || isUndefined(first) ? undefined : first;
  return { ...move, ...(event !== undefined && { event }), ...(inputs.length > 0 && { inputs }) };
}
