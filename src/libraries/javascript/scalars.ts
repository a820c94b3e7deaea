/** Strings, numbers, patterns, Math and JSON. Where every operand is known, the host computes the result. */
import { call } from "../../eval/heap/calls.js";
import { callRepeatedly, mayFail } from "../../eval/heap/foreign.js";
import type { Value } from "../../eval/heap/heap.js";
import { derived, rangeOf, toText } from "../../eval/heap/operators.js";
import { Future } from "../../eval/heap/promises.js";
import { defineProperty, get, ownKeys } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { ANY_SORT, BOOLEAN, NUMBER, Sort } from "../../eval/heap/types.js";
import { isPrimitive, known, narrow, Unknown } from "../../eval/heap/unknown.js";
import {
  Builtin,
  type Call,
  ITERATOR,
  isFunction,
  List,
  object,
  Pattern,
  Plain,
  Table,
  Token,
} from "../../eval/heap/values.js";
import { remember } from "../../support/collections.js";
import { ARRAY_METHODS, listIn } from "./arrays.js";
import { isError } from "./errors.js";
import type { ClassName } from "./prototypes.js";

/** The functions that programs expect to throw, for some of what they are given. */
const REJECTS_INPUT = /^(parse|stringify|decodeURI\w*|encodeURI\w*)$/;
const UNKNOWN = Symbol("unknown");
const [LONGEST_TEXT, LONGEST_SUBJECT, DEEPEST] = [100_000, 200, 30];

/** The value as the host's own. Throws `UNKNOWN` if a part of it is not known. */
function toHost(runtime: Runtime, given: Value): unknown {
  const value = known(given);
  runtime.budget.spend(1);
  if (isPrimitive(value)) return value;
  if (value instanceof Pattern) return new RegExp(value.data.source, value.data.flags);
  const text = value instanceof Unknown || value instanceof Token ? undefined : toText(runtime, value);
  // An array is the only object that the methods of texts and numbers take as it is.
  if (value instanceof List && typeof text === "string") return value.data.items.map((item) => toHost(runtime, item));
  throw UNKNOWN;
}

/** The value as `JSON.stringify` sees it. */
function toJson(runtime: Runtime, given: Value, key: string, around: readonly Value[]): unknown {
  const isKnown = (heapObject: Value): boolean => heapObject instanceof Plain || heapObject instanceof List;
  const convert = isKnown(known(given)) ? get(runtime, given, "toJSON") : undefined;
  const value = known(isFunction(convert) ? call(runtime, convert, given, [key]) : given);
  runtime.budget.spend(1);
  if (isPrimitive(value)) return value;
  if (isFunction(value) || value instanceof Token) return undefined;
  if (around.includes(value)) runtime.fail("TypeError", "a circular structure cannot be converted to JSON");
  const keys = around.length < DEEPEST && ownKeys(value);
  if (!keys) throw UNKNOWN;
  const inner = (name: string): unknown => toJson(runtime, get(runtime, value, name), name, [...around, value]);
  const list = listIn(value);
  return list
    ? Array.from(list.data.items, (_, index) => inner(`${index}`))
    : Object.fromEntries(keys.map((name) => [name, inner(name)]));
}

function fromHost(runtime: Runtime, value: unknown): Value {
  if (typeof value === "string") runtime.budget.spend(value.length / 16);
  if (typeof value !== "object" || value === null) return value as Value;
  const items =
    Symbol.iterator in value ? Array.from(value as Iterable<unknown>, (item) => fromHost(runtime, item)) : undefined;
  const made = items ? new List(runtime, items) : object(runtime);
  // The result of a match is an array with further properties.
  for (const [key, item] of Object.entries(value).slice(items?.length))
    defineProperty(runtime, made, key, fromHost(runtime, item));
  return made;
}

/** Whether a pattern has nested repeats, with which the host may take for ever. */
function isRisky(value: unknown): boolean {
  return value instanceof RegExp && /[*+}|][^(]*\)[*+{]/.test(value.source);
}

/** A function of the host that has no effects. `sorts` are those of its result. */
export function pure(name: string, host: (...args: never[]) => unknown, sorts: number, usesSelf = false): Builtin {
  return new Builtin(name, ({ runtime, self, args, site }) => {
    const replacer = name.startsWith("replace") ? args.slice(1).find(isFunction) : undefined;
    const replace = (...parts: unknown[]): unknown => {
      runtime.at = site;
      return toHost(
        runtime,
        toText(
          runtime,
          call(
            runtime,
            replacer,
            undefined,
            parts.map((part) => fromHost(runtime, part)),
          ),
        ),
      );
    };
    try {
      const operands = [usesSelf ? self : undefined, ...args].map((value, index) =>
        replacer && value === replacer
          ? replace
          : host === JSON.stringify && index === 1
            ? toJson(runtime, value, "", [])
            : toHost(runtime, value),
      );
      const isLong = (limit: number): boolean =>
        operands.some((operand) => typeof operand === "string" && operand.length > limit);
      const grows = /^(repeat|pad)/.test(name) && Number(operands[1]) > LONGEST_TEXT;
      if (
        grows ||
        (operands.some(isRisky) && isLong(20)) ||
        (operands.some((one) => one instanceof RegExp) && isLong(LONGEST_SUBJECT * 10))
      )
        throw UNKNOWN;
      return fromHost(runtime, Reflect.apply(host, operands[0], operands.slice(1)));
    } catch (error) {
      if (
        error instanceof SyntaxError ||
        error instanceof RangeError ||
        error instanceof URIError ||
        error instanceof TypeError
      ) {
        return runtime.fail(error.name, error.message);
      }
      if (error !== UNKNOWN) throw error;
      if (REJECTS_INPUT.test(name)) mayFail(runtime);
      callRepeatedly(runtime, args.slice(1).filter(isFunction), false, true);
      return derived(runtime, sorts, [self, ...args]);
    }
  });
}

function sortsOf(method: string): number {
  if (/^(includes|startsWith|endsWith|test|is[A-Z]\w*)$/.test(method)) return BOOLEAN;
  if (/^(indexOf|lastIndexOf|search|charCodeAt|localeCompare|parse(Int|Float))$/.test(method)) return Sort.number;
  return /^(at|codePointAt|match|matchAll|exec|valueOf)$/.test(method)
    ? ANY_SORT
    : method === "split"
      ? Sort.array
      : Sort.string;
}

const methods = new Map<unknown, Builtin>();

/** The method of a string, a number or a pattern. */
export function scalarMethod(name: ClassName, receiver: Value, key: string): Builtin | undefined {
  if (name === "String" && key === ITERATOR) return ARRAY_METHODS.get(key);
  const host: unknown = Object.getOwnPropertyDescriptor(globalThis[name].prototype, key)?.value;
  if (typeof host !== "function" || key === "constructor") return undefined;
  // These depend on the machine's locale, or on where the last match ended.
  const varies = /ocale[SC]/.test(key) || (receiver instanceof Pattern && /[gy]/.test(receiver.data.flags));
  if (varies) return remember(methods, key, () => new Builtin(key, ({ runtime }) => derived(runtime, sortsOf(key))));
  return remember(methods, host, () => pure(key, host as () => unknown, sortsOf(key), true));
}

/** The members of `Math`, `Number` or `String` of the host. */
export function staticMember(runtime: Runtime, owner: object, key: string): Value {
  const host: unknown = Object.getOwnPropertyDescriptor(owner, key)?.value;
  if (typeof host !== "function") return typeof host === "number" ? host : undefined;
  const make = (): Builtin =>
    owner === Math
      ? mathFunction(key, host as (...args: number[]) => number)
      : pure(key, host as () => unknown, sortsOf(key));
  return runtime.native(remember(methods, host, make));
}

function random({ runtime }: Call): Value {
  const value = runtime.input(NUMBER);
  const facts = value instanceof Unknown && narrow(value.data, { min: 0, max: 1, except: [1] });
  if (facts) value.learn(facts);
  return facts || (typeof value === "number" && value >= 0 && value < 1) ? value : 0.5;
}

function mathFunction(name: string, host: (...args: number[]) => number): Builtin {
  if (name === "random") return new Builtin(name, random);
  return new Builtin(name, ({ runtime, args }) => {
    const operands = args.map(known);
    if (operands.every(isPrimitive)) return host(...operands.map(Number));
    const ranges = operands.map(
      (operand) => rangeOf(operand) ?? { min: Number.NEGATIVE_INFINITY, max: Number.POSITIVE_INFINITY },
    );
    const isMonotone = /^(floor|ceil|round|trunc|min|max|sign)$/.test(name);
    const range = { min: host(...ranges.map(({ min }) => min)), max: host(...ranges.map(({ max }) => max)) };
    return derived(runtime, Sort.number, operands, isMonotone ? range : undefined);
  });
}

export const STRINGIFY = pure("stringify", JSON.stringify, Sort.string);
export const PARSE = pure("parse", JSON.parse, ANY_SORT);

/** A deep copy of plain data. */
export function cloneOf(runtime: Runtime, given: Value, copies = new Map<Value, Value>()): Value {
  const value = known(given);
  const make = <T extends Value>(copy: T): T => copies.set(value, copy) && copy;
  const again = (item: Value): Value => cloneOf(runtime, item, copies);
  if (copies.has(value)) return copies.get(value);
  if (value instanceof List) {
    const copy = make(new List(runtime, [], value.data.vague));
    copy.data.items = value.data.items.map(again);
    return copy;
  }
  if (value instanceof Table) {
    const copy = make(new Table(runtime, value.data.isSet));
    Object.assign(copy.data, {
      vague: value.data.vague,
      keys: value.data.keys.map(again),
      items: value.data.items.map(again),
    });
    return copy;
  }
  if (isFunction(value) || value instanceof Token || value instanceof Future)
    runtime.fail("Error", `a ${value instanceof Plain ? "function" : value.kind} cannot be cloned`);
  if (isPrimitive(value) || value instanceof Unknown) return value;
  if (!(value instanceof Plain) || value.data.inner || isError(runtime, value))
    return new Unknown(runtime, { sorts: Sort.object });
  const copy = make(object(runtime));
  copy.data.vague = value.data.vague;
  for (const key of ownKeys(value) ?? value.data.properties.keys())
    copy.data.properties.set(key, again(get(runtime, value, key)));
  return copy;
}
