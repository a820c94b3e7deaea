/** Picks values for the inputs of a path, writes them as JSON, and reads them back for a concrete run. */
import type { Json, ScheduledMove } from "../../report/model.js";
import type { Maker, Primitive, Value } from "../heap.js";
import { ANY_SORT, OBJECTS, Sort, type Type } from "../types.js";
import { allows, type Facts, Unknown, type UnknownData } from "../unknown.js";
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
    if (data.settled) return encode(data.value);
    const scalar = (): Json =>
      encode(
        this.scalars(data).find(
          (one) => allows(data, one) && (!data.whole || typeof one !== "number" || Number.isInteger(one)),
        ),
      );
    const written = data.type?.parts.notation?.write(data, (part) => this.solve(part, depth + 1), scalar);
    if (written !== undefined) return written;
    return data.type ? this.pick(data, data.type, data.children ?? new Map(), depth) : opaque(data.sorts);
  }

  fill(type: Type, depth = 0): Json {
    const { sorts, literals, opaque: isOpaque } = type.parts;
    if (this.isBlind && sorts === ANY_SORT) return opaque(sorts);
    if (depth > 0 && sorts & Sort.undefined && (sorts !== ANY_SORT || depth > 1) && !isOpaque) return UNDEFINED;
    if (isOpaque || depth > DEEPEST) return opaque(sorts);
    const facts = { sorts, among: literals, except: [], min: Number.NEGATIVE_INFINITY, max: Number.POSITIVE_INFINITY };
    return this.pick(facts, type, new Map(), depth);
  }

  private pick(facts: Facts, type: Type, children: ReadonlyMap<string, Value>, depth: number): Json {
    const { sorts } = facts;
    const part = (key: string, declared: Type): Json =>
      children.has(key) ? this.solve(children.get(key), depth + 1) : this.fill(declared, depth + 1);
    const isSequence = [...children.keys()].every((key) => /^(length|\d+)$/.test(key));
    const length = (): number => {
      const given = children.has("length") ? this.solve(children.get("length")) : this.style.items;
      return typeof given === "number" ? Math.max(0, Math.ceil(given)) : 0;
    };
    if (sorts & Sort.array && isSequence && (children.size > 0 || !(sorts & Sort.object))) {
      const least = children.has("length") ? 0 : children.size;
      const size = Math.min(LONGEST_ARRAY, Math.max(least, depth > DEEPEST ? 0 : length()));
      return Array.from({ length: size }, (_, index) => part(String(index), type.rest));
    }
    if (sorts & Sort.string && children.has("length") && isSequence) return "a".repeat(Math.min(length(), 10_000));
    const scalar =
      children.size === 0 || !(sorts & OBJECTS) ? this.scalars(facts).filter((one) => allows(facts, one)) : [];
    const prefersObject =
      sorts & Sort.object && (type.properties.size > 0 || scalar[0] === undefined || scalar[0] === null);
    if (scalar.length > 0 && !prefersObject) return encode(scalar[0]);
    if (!(sorts & Sort.object)) return opaque(sorts);
    const entries = new Map([...children.keys()].map((key) => [key, part(key, type)]));
    const fits = (variant: Type): boolean =>
      [...entries].every(([key, value]) => {
        const literals = variant.properties.get(key)?.parts.literals;
        return (
          isUndefined(value) || (variant.properties.has(key) && (!literals || literals.includes(value as Primitive)))
        );
      });
    const chosen = type.parts.variants?.find(fits) ?? type;
    if (this.isBlind && (chosen.parts.rest || chosen.properties.size === 0)) entries.set(MARK, "open");
    for (const [key, declared] of chosen.properties) {
      if (!entries.has(key)) entries.set(key, this.fill(declared, depth + 1));
    }
    return Object.fromEntries([...entries].filter(([, value]) => !isUndefined(value)));
  }

  private scalars({ among, min, max }: Facts): Primitive[] {
    const { number, fraction, text, flag } = this.style;
    const near = [0, 1, 2, 3].flatMap((step) => [Math.ceil(min) + step, Math.floor(max) - step, number + step]);
    const numbers = [
      ...(max - min <= 1 ? [min + fraction * (max - min)] : []),
      number,
      ...near,
      (min + max) / 2,
    ].filter(Number.isFinite);
    return [...(among ?? []), ...numbers, text, "a", "b", "other", flag, !flag, undefined, null];
  }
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

export function withoutUndefined(json: Json | undefined): Json | undefined {
  return json === undefined || isUndefined(json) ? undefined : json;
}

export function orUndefined(json: Json | undefined): Json {
  return json === undefined ? UNDEFINED : json;
}

export function withInputs(move: ScheduledMove, [first, ...inputs]: readonly Json[]): ScheduledMove {
  const event = withoutUndefined(first);
  return { ...move, ...(event !== undefined && { event }), ...(inputs.length > 0 && { inputs }) };
}
