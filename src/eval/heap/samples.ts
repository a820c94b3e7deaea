/**
 * An input that becomes a key or an id cannot be followed as an unknown. The exact search tries a few values for it
 * instead, which can find a fault but proves nothing, unless its type has only those.
 */
import type { Primitive, Value } from "./heap.js";
import type { Runtime } from "./runtime.js";
import { Sort } from "./types.js";
import { allows, equalTo, isPrimitive, known, narrow, Unknown } from "./unknown.js";

/** The operands of the texts that the current path has joined from inputs. */
const recipes = new WeakMap<Unknown, readonly Value[]>();
const MOST_SAMPLES = 6;

export function joined(text: Unknown, parts: readonly Value[]): Unknown {
  recipes.set(text, parts);
  return text;
}

export function hasRecipe(text: Unknown): boolean {
  return recipes.has(text);
}

export function sample(runtime: Runtime, given: Value): Value {
  const value = known(given);
  if (!(value instanceof Unknown) || !runtime.path.fork || runtime.precision.places) return value;
  const parts =
    value.epoch === runtime.heap.epoch ? recipes.get(value)?.map((part) => sample(runtime, part)) : undefined;
  if (parts) return parts.every(isPrimitive) ? parts.map(String).join("") : value;
  const { data } = value;
  const isListed = data.among !== undefined && !(data.sorts & ~(Sort.number | Sort.string));
  const numbers = [
    Math.ceil(data.min),
    Math.ceil(data.min) + 1,
    Math.floor(data.max),
    Math.floor(data.max) - 1,
    0,
    1,
  ].filter(Number.isFinite);
  const candidates: readonly Primitive[] =
    data.among ?? (data.sorts & Sort.string ? ["a", "b"] : [...new Set(numbers)]);
  const samples = candidates.filter((candidate) => allows(data, candidate));
  if (!value.isInput || samples.length === 0 || samples.length > MOST_SAMPLES) return value;
  runtime.observations.isSampled ||= !isListed;
  const picked = samples[runtime.choose(samples.length)];
  value.learn(narrow(data, equalTo(picked)[0]) ?? data);
  return picked;
}
