/** Copying the properties of one object to another. */

import { store } from "./escape.js";
import type { Value } from "./heap.js";
import { pickCase } from "./joins/cases.js";
import { toText } from "./operators.js";
import { defineProperty, get, ownKeys } from "./properties.js";
import type { Runtime } from "./runtime.js";
import { Sort } from "./types.js";
import { Unknown } from "./unknown.js";
import { object, Plain, Token } from "./values.js";

/** The keys that spreading an input gives: those that its type declares. */
function declaredKeys(source: Value): string[] | undefined {
  const type = source instanceof Unknown && source.data.sorts === Sort.object ? source.data.type : undefined;
  if (!type || type.parts.rest || type.properties.size === 0) return undefined;
  return [...type.properties].every(([, { parts }]) => !(parts.sorts & Sort.undefined))
    ? [...type.properties.keys()]
    : undefined;
}

/** `write` is `set` where the setters and the attributes of the target count. */
export function copyProperties(
  runtime: Runtime,
  target: Plain,
  given: Value,
  except: readonly Value[] = [],
  write: (runtime: Runtime, target: Plain, key: string, value: Value) => unknown = defineProperty,
): void {
  const source = pickCase(runtime, given);
  const keys = ownKeys(source, "copied") ?? declaredKeys(source);
  if (!keys) {
    // Any property may have been replaced. What was there may also have stayed, so it is handed to the unknown.
    if (target.data.properties.size > 0) store(runtime, ...target.data.properties.values());
    Object.assign(target.edit(), { properties: new Map(), vague: true, kept: true });
  }
  const sure =
    source instanceof Plain
      ? source.data.properties.keys()
      : source instanceof Unknown
        ? source.data.children?.keys()
        : [];
  for (const key of keys ?? [...(sure ?? [])]) {
    if (!except.includes(key)) write(runtime, target, key, get(runtime, source, key));
  }
}

export function omit(runtime: Runtime, source: Value, given: readonly Value[]): Plain {
  if (source === undefined || source === null) runtime.fail("TypeError", `cannot destructure ${source}`);
  const keys = given.map((key) => (key instanceof Token ? key.data.key : toText(runtime, key)));
  const rest = object(runtime);
  copyProperties(runtime, rest, source, keys);
  // Any of its properties may be the one that is left out.
  if (keys.some((key) => key instanceof Unknown)) copyProperties(runtime, rest, new Unknown(runtime));
  return rest;
}
