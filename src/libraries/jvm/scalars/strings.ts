/** The methods of strings that the machine itself has. */

import type { Value } from "../../../eval/heap/heap.js";
import { derived } from "../../../eval/heap/operators.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Thrown } from "../../../eval/heap/signals.js";
import { Sort } from "../../../eval/heap/types.js";
import { hashOfText } from "../collections/hashes.js";
import { raise, refuseNull } from "../objects/errors.js";
import { anyOf, Boxed, box, library, listOf, make } from "../objects/instances.js";
import { isCaught } from "../unfollowed/unknown-calls.js";
import { textOf } from "./texts.js";

type TextMethod = readonly [
  result: string,
  run: (text: string, ...args: never[]) => string | number | boolean | bigint | string[] | undefined,
];

const cut = (text: string, from: number, to = text.length): string | undefined =>
  from < 0 || to > text.length || from > to ? undefined : text.slice(from, to);
const whole = (text: string, bits: number): bigint | undefined =>
  /^[+-]?\d+$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text) ? BigInt(text) : undefined;
const REAL = /^\s*[+-]?(NaN|Infinity|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?[fFdD]?)\s*$/;
const isWhitespace = (one: string): boolean =>
  (one >= "\x1c" && one <= " ") || (/\s/.test(one) && !"\u00a0\u2007\u202f\ufeff".includes(one));
const stripped = (text: string, isSpace: (one: string) => boolean): string => {
  const isKept = text.split("").map((one) => !isSpace(one));
  return text.slice(isKept.indexOf(true), isKept.lastIndexOf(true) + 1);
};
const compare = (a: string, other: unknown): number => {
  const b = String(other);
  const index = a.split("").findIndex((unit, at) => unit !== b[at]);
  return index < 0 || index >= b.length ? a.length - b.length : a.charCodeAt(index) - b.charCodeAt(index);
};

/** A method that gives nothing has been given what it refuses. */
const METHODS: Readonly<Record<string, TextMethod>> = {
  length: ["Int", (text) => text.length],
  size: ["Int", (text) => text.length],
  isEmpty: ["Boolean", (text) => text === ""],
  nonEmpty: ["Boolean", (text) => text !== ""],
  isBlank: ["Boolean", (text) => stripped(text, isWhitespace) === ""],
  charAt: ["Char", (text, index: number) => text[index]],
  apply: ["Char", (text, index: number) => text[index]],
  substring: ["String", cut],
  take: ["String", (text, count: number) => text.slice(0, Math.max(0, count))],
  drop: ["String", (text, count: number) => text.slice(Math.max(0, count))],
  trim: ["String", (text) => stripped(text, (one) => one <= " ")],
  strip: ["String", (text) => stripped(text, isWhitespace)],
  reverse: ["String", (text) => [...text].reverse().join("")],
  toUpperCase: ["String", (text) => text.toUpperCase()],
  toLowerCase: ["String", (text) => text.toLowerCase()],
  capitalize: ["String", (text) => text.slice(0, 1).toUpperCase() + text.slice(1)],
  concat: ["String", (text, other: string) => text + other],
  stripMargin: [
    "String",
    (text, margin: string = "|") => text.replace(/^[ \t]*(\S)/gm, (all, first) => (first === margin ? "" : all)),
  ],
  takeRight: ["String", (text, count: number) => text.slice(Math.max(0, text.length - count))],
  dropRight: ["String", (text, count: number) => text.slice(0, Math.max(0, text.length - count))],
  slice: ["String", (text, from: number, to: number) => text.slice(Math.max(0, from), Math.max(0, to))],
  intern: ["String", (text) => text],
  matches: ["Boolean", (text, pattern: string) => new RegExp(`^(?:${pattern})$`).test(text)],
  replaceAll: ["String", (text, pattern: string, next: string) => text.replace(new RegExp(pattern, "g"), next)],
  replaceFirst: ["String", (text, pattern: string, next: string) => text.replace(new RegExp(pattern), next)],
  stripPrefix: ["String", (text, part: string) => (text.startsWith(part) ? text.slice(part.length) : text)],
  stripSuffix: [
    "String",
    (text, part: string) => (text.endsWith(part) ? text.slice(0, text.length - part.length) : text),
  ],
  replace: ["String", (text, old: string, next: string) => text.replaceAll(old, () => next)],
  contains: ["Boolean", (text, part: string) => text.includes(part)],
  startsWith: [
    "Boolean",
    (text, part: string, from?: number) =>
      (from ?? 0) >= 0 && (from ?? 0) <= text.length && text.startsWith(part, from),
  ],
  endsWith: ["Boolean", (text, part: string) => text.endsWith(part)],
  indexOf: ["Int", (text, part: string | number, from?: number) => text.indexOf(unit(part), from)],
  lastIndexOf: [
    "Int",
    (text, part: string | number, from?: number) => ((from ?? 0) < 0 ? -1 : text.lastIndexOf(unit(part), from)),
  ],
  equalsIgnoreCase: ["Boolean", (text, other: string) => text.toLowerCase() === other.toLowerCase()],
  compareTo: ["Int", compare],
  compare: ["Int", compare],
  hashCode: ["Int", hashOfText],
  toInt: ["Int", (text) => (whole(text, 32) === undefined ? undefined : Number(text))],
  toLong: ["Long", (text) => whole(text, 64)],
  toDouble: ["Double", (text) => (REAL.test(text) ? Number.parseFloat(text) : undefined)],
  split: ["Array", split],
};

function unit(part: string | number): string {
  return typeof part === "number" ? String.fromCharCode(part) : part;
}

function split(text: string, pattern: string, limit = 0): string[] {
  const parts: string[] = [];
  let start = 0;
  for (const { 0: found, index } of text.matchAll(new RegExp(pattern, "g"))) {
    if (parts.length === limit - 1) break;
    if (index === 0 && found === "") continue;
    parts.push(text.slice(start, index));
    start = index + found.length;
  }
  parts.push(text.slice(start));
  while (limit === 0 && text !== "" && parts.at(-1) === "") parts.pop();
  return parts;
}

const ATOM = String.raw`(?:[^\\[\](){}*+?^$|]|\\[dwsDWStn\W]|\[\^?(?:[^\\[\]&]|\\[dwstn\W])+\])`;
const PLAIN_PATTERN = new RegExp(String.raw`^(?:${ATOM}(?:[*+?]|\{\d{1,2}(?:,\d{0,2})?\})?|[|^$])*$`);

/** A pattern without groups means the same in JavaScript. With few repetitions and a short text, it is quick too. */
function isPlainPattern(pattern: Value, text: string): boolean {
  if (typeof pattern !== "string" || pattern.length > 100 || !PLAIN_PATTERN.test(pattern)) return false;
  const repetitions = pattern.match(/[*+?{]/g)?.length ?? 0;
  const isOrdered = [...pattern.matchAll(/(.)-(.)|\{(\d+),(\d+)/g)].every(
    ([, from = "", to = "", least = "0", most = "0"]) => from <= to && Number(least) <= Number(most),
  );
  // The two languages differ in what ends a line, and in what a space is beyond ASCII.
  const isAlike =
    !/[.$]|\\[sS]/.test(pattern.replace(/\\[.$]/g, "")) ||
    /^[\t -~]*$/.test(text) ||
    !(/[$]/.test(pattern) || /[^\t-~]/.test(text));
  return isOrdered && isAlike && (text.length + 1) ** (repetitions + 1) < 1e8;
}

export function hasTextMethod(name: string): boolean {
  return Object.hasOwn(METHODS, name);
}

/** Code that does not compile may leave arguments out. */
function fitsText(run: TextMethod[1], args: readonly Value[]): boolean {
  return args.length > 0 || run.length < 2;
}

/** A library method that is given an unknown is like unknown code: it fails only where the program would catch that. */
export function mayRefuse(runtime: Runtime, exception: string): void {
  if (!isCaught(runtime))
    runtime.assume("a text that is not known is one that can be parsed or cut as the program does");
  else if (runtime.choose(2, runtime.at) === 1) {
    const { type } = library(runtime, `java.lang.${exception}`);
    throw new Thrown(anyOf(runtime, type, { sorts: Sort.object, failure: true, outside: true }), runtime.at);
  }
}

export function textMethod(runtime: Runtime, text: Value, name: string, given: readonly Value[]): Value {
  const [sort, run] = METHODS[name] as TextMethod;
  if (name === "equalsIgnoreCase" && given[0] === null) return false;
  for (const arg of given) refuseNull(runtime, arg, `the argument of \`${name}\` is null`);
  const args = given.map((arg) =>
    arg instanceof Boxed && arg.data.sort === "Char"
      ? textOf(runtime, arg)
      : arg instanceof Boxed
        ? arg.data.value
        : arg,
  );
  if (name === "split" && given[0] instanceof Boxed) args[0] = String(args[0]).replace(/\W/, "\\$&");
  const isHard = (own: string): boolean =>
    /^(split|matches|replace(All|First))$/.test(name) &&
    (!isPlainPattern(args[0], own) || /[$\\]/.test(String(args[1])));
  const isWritten = args.every((arg) => typeof arg === "string" || typeof arg === "number");
  if (typeof text !== "string" || !isWritten || !fitsText(run, args) || isHard(text)) {
    if (/^(to(Int|Long|Double)|substring|charAt|apply)$/.test(name))
      mayRefuse(runtime, name.startsWith("to") ? "NumberFormatException" : "StringIndexOutOfBoundsException");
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
      "StringIndexOutOfBoundsException",
      `the index ${args.join(" to ")} is outside a string of length ${text.length}`,
    );
  if (Array.isArray(result)) return make(runtime, "scala.Array", { $items: listOf(runtime, result) });
  return sort === "Char"
    ? box(runtime, sort, String(result).charCodeAt(0))
    : sort === "Double"
      ? box(runtime, sort, Number(result))
      : result;
}
