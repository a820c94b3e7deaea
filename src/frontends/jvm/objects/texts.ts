/** Strings, and values as text. */
import type { Value } from "../../../runtime/heap.js";
import { derived } from "../../../runtime/operators.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { Sort } from "../../../runtime/types.js";
import { isPrimitive, known, Unknown } from "../../../runtime/unknown.js";
import { callNested } from "./dispatch.js";
import { raise } from "./errors.js";
import { anyOf, Boxed, box, isInstance, library, listOf, make } from "./instances.js";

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
  if (isPrimitive(value)) return value === undefined ? "()" : String(value);
  if (value instanceof Boxed) {
    const { sort, value: number } = value.data;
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
  return concatenate(runtime, type.isJava ? [name, "[", ...parts, "]"] : [name, "(", ...parts, ")"]);
}

const LONGEST = 10_000;

export function concatenate(runtime: Runtime, parts: readonly Value[]): Value {
  if (parts.some((part) => known(part) instanceof Unknown)) return unknownText(runtime, parts);
  const texts = parts.map((part) => known(textOf(runtime, part)));
  const text = texts.every((one) => typeof one === "string") ? texts.join("") : undefined;
  return text === undefined || text.length > LONGEST ? unknownText(runtime, texts) : text;
}

type Method = readonly [
  result: string,
  run: (text: string, ...args: never[]) => string | number | boolean | bigint | string[] | undefined,
];

const cut = (text: string, from: number, to = text.length): string | undefined =>
  from < 0 || to > text.length || from > to ? undefined : text.slice(from, to);
const whole = (text: string, bits: number): bigint | undefined =>
  /^[+-]?\d+$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text) ? BigInt(text) : undefined;
const compare = (a: string, b: string): number => {
  const index = a.split("").findIndex((unit, at) => unit !== b[at]);
  return index < 0 || index >= b.length ? a.length - b.length : a.charCodeAt(index) - b.charCodeAt(index);
};

/** A method that gives nothing has been given what it refuses. */
const METHODS: Readonly<Record<string, Method>> = {
  length: ["Int", (text) => text.length],
  size: ["Int", (text) => text.length],
  isEmpty: ["Boolean", (text) => text === ""],
  nonEmpty: ["Boolean", (text) => text !== ""],
  isBlank: ["Boolean", (text) => text.trim() === ""],
  charAt: ["Char", (text, index: number) => text[index]],
  apply: ["Char", (text, index: number) => text[index]],
  substring: ["String", cut],
  take: ["String", (text, count: number) => text.slice(0, Math.max(0, count))],
  drop: ["String", (text, count: number) => text.slice(Math.max(0, count))],
  trim: ["String", (text) => text.trim()],
  strip: ["String", (text) => text.trim()],
  reverse: ["String", (text) => [...text].reverse().join("")],
  toUpperCase: ["String", (text) => text.toUpperCase()],
  toLowerCase: ["String", (text) => text.toLowerCase()],
  capitalize: ["String", (text) => text.slice(0, 1).toUpperCase() + text.slice(1)],
  concat: ["String", (text, other: string) => text + other],
  stripMargin: ["String", (text) => text.replace(/^[ \t]*\|/gm, "")],
  stripPrefix: ["String", (text, part: string) => (text.startsWith(part) ? text.slice(part.length) : text)],
  stripSuffix: [
    "String",
    (text, part: string) => (text.endsWith(part) ? text.slice(0, text.length - part.length) : text),
  ],
  replace: ["String", (text, old: string, next: string) => text.replaceAll(old, () => next)],
  contains: ["Boolean", (text, part: string) => text.includes(part)],
  startsWith: ["Boolean", (text, part: string, from?: number) => text.startsWith(part, from)],
  endsWith: ["Boolean", (text, part: string) => text.endsWith(part)],
  indexOf: ["Int", (text, part: string, from?: number) => text.indexOf(part, from)],
  lastIndexOf: ["Int", (text, part: string, from?: number) => text.lastIndexOf(part, from)],
  equalsIgnoreCase: ["Boolean", (text, other: string) => text.toLowerCase() === other.toLowerCase()],
  compareTo: ["Int", compare],
  compare: ["Int", compare],
  hashCode: ["Int", (text) => text.split("").reduce((hash, unit) => (Math.imul(hash, 31) + unit.charCodeAt(0)) | 0, 0)],
  toInt: ["Int", (text) => (whole(text, 32) === undefined ? undefined : Number(text))],
  toLong: ["Long", (text) => whole(text, 64)],
  toDouble: ["Double", (text) => (/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text) ? Number(text) : undefined)],
  split: [
    "Array",
    (text, separator: string) =>
      text.split(separator).filter((_, index, all) => text === "" || all.slice(index).join("") !== ""),
  ],
};

export function hasTextMethod(name: string): boolean {
  return Object.hasOwn(METHODS, name);
}

export function textMethod(runtime: Runtime, text: Value, name: string, given: readonly Value[]): Value {
  const [sort, run] = METHODS[name] as Method;
  const args = given.map((arg) => (arg instanceof Boxed ? textOf(runtime, arg) : arg));
  const isPattern =
    name === "split" &&
    (args.length > 1 ||
      !/^[\w ,;:=/@#-]+$/.test(String(typeof args[0] === "string" && args[0])) ||
      typeof args[0] !== "string");
  if (
    typeof text !== "string" ||
    isPattern ||
    !args.every((arg) => typeof arg === "string" || typeof arg === "number")
  ) {
    const type = library(runtime, sort === "String" ? "java.lang.String" : `scala.${sort}`).type;
    const { site } = derived(runtime, Sort.string, [text, ...args]);
    return anyOf({ heap: runtime.heap, at: site }, type, {
      outside: true,
      ...(/^(length|size)$/.test(name) && { min: 0 }),
    });
  }
  const result = run(text, ...(args as never[]));
  if (result === undefined && name.startsWith("to"))
    raise(runtime, "NumberFormatException", `${JSON.stringify(text)} is not a number`);
  if (result === undefined)
    raise(
      runtime,
      "IndexOutOfBoundsException",
      `the index ${args.join(" to ")} is outside a string of length ${text.length}`,
    );
  if (Array.isArray(result)) return make(runtime, "scala.Array", { $items: listOf(runtime, result) });
  return sort === "Char"
    ? box(runtime, sort, String(result).charCodeAt(0))
    : sort === "Double"
      ? box(runtime, sort, Number(result))
      : result;
}
