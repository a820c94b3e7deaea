/** Values as text. */

import type { Value } from "../../../eval/heap/heap.js";
import { derived } from "../../../eval/heap/operators.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Sort } from "../../../eval/heap/types.js";
import { isPrimitive, known, Unknown } from "../../../eval/heap/unknown.js";
import { callNested } from "../calls/dispatch.js";
import { anyOf, Boxed, isInstance, library } from "../objects/instances.js";
import { noteIntShown } from "./conversions.js";
import type { OperandTypes } from "./typed-operators.js";

export function unknownText(runtime: Runtime, sources: readonly Value[] = []): Value {
  const { site } = derived(runtime, Sort.string, sources);
  return anyOf({ heap: runtime.heap, at: site }, library(runtime, "java.lang.String").type, { sorts: Sort.string });
}

function writeReal(value: number, isFloat: boolean): string {
  const digits = [6, 7, 8, 9].find((count) => Math.fround(Number(value.toPrecision(count))) === value);
  const shortest = isFloat && digits ? Number(value.toPrecision(digits)) : value;
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  const text =
    size === 0 || (size >= 1e-3 && size < 1e7)
      ? `${Object.is(value, -0) ? "-" : ""}${shortest}`
      : shortest.toExponential();
  return text.replace(/^-?\d+(?=e|$)/, "$&.0").replace(/e\+?/, "E");
}

export function textOf(runtime: Runtime, given: Value): Value {
  const value = known(given);
  if (typeof value === "number") noteIntShown(runtime, "text");
  if (isPrimitive(value)) return value === undefined ? "()" : String(value);
  if (value instanceof Boxed) {
    const { sort, value: number } = value.data;
    if (sort === "Byte" || sort === "Short") return String(number);
    return sort === "Char" ? String.fromCharCode(number) : writeReal(number, sort === "Float");
  }
  if (value instanceof Unknown && value.data.sorts === Sort.string) return value;
  return isInstance(value) ? callNested(runtime, value, "toString", []) : unknownText(runtime, [value]);
}

/** The text of an instance whose class has no `toString`. */
export function defaultText(runtime: Runtime, value: Value): Value {
  const type =
    isInstance(value) && !value.data.vague ? value.data.type.lineage.find((one) => one.has("case")) : undefined;
  if (!isInstance(value) || !type) return isInstance(value) ? unknownText(runtime) : textOf(runtime, value);
  if (type.isObject) return type.name;
  const parts = type.components.flatMap(({ key, name }, index) => [
    `${index > 0 ? (type.isJava ? ", " : ",") : ""}${type.isJava ? `${name}=` : ""}`,
    value.data.properties.get(key),
  ]);
  const name = type.isLibrary && type.name.startsWith("Tuple") ? "" : type.name;
  const [open, close] = type.isJava ? "[]" : "()";
  return concatenate(runtime, [name + open, ...parts, close], (index) => type.components[index / 2 - 1]?.type);
}

const LONGEST = 10_000;

export function concatenate(runtime: Runtime, parts: readonly Value[], typeAt?: OperandTypes): Value {
  if (parts.some((part) => known(part) instanceof Unknown)) return unknownText(runtime, parts);
  const texts = parts.map((part, index) =>
    typeof part === "number" && typeAt?.(index)?.scalar === "Int" ? String(part) : known(textOf(runtime, part)),
  );
  const text = texts.every((one) => typeof one === "string") ? texts.join("") : undefined;
  return text === undefined || text.length > LONGEST ? unknownText(runtime, texts) : text;
}
