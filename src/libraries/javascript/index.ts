/** The globals and the built-in modules that the machine knows. Every other is unknown code. */
import { call } from "../../eval/heap/calls.js";
import { blur, escapeAll } from "../../eval/heap/escape.js";
import { show } from "../../eval/heap/faults.js";
import { callRepeatedly, mayFail } from "../../eval/heap/foreign.js";
import type { Value } from "../../eval/heap/heap.js";
import { binary, toText, unary } from "../../eval/heap/operators.js";
import { Future, promiseMethod } from "../../eval/heap/promises.js";
import { count, get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt } from "../../eval/heap/signals.js";
import { BOOLEAN, Sort } from "../../eval/heap/types.js";
import { bySort, known, Unknown } from "../../eval/heap/unknown.js";
import {
  Builtin,
  builtins,
  type Call,
  Closure,
  isFunction,
  List,
  Pattern,
  Plain,
  SYMBOL_PREFIX,
  Table,
  Token,
} from "../../eval/heap/values.js";
import { ABORT_CONTROLLER } from "./aborting.js";
import { ARRAY_METHODS, arrayFrom, listIn, ofLength } from "./arrays.js";
import { ASSERT, INVARIANT, STRICT_ASSERT } from "./assertions.js";
import { EVENT_EMITTER } from "./emitter.js";
import { ERRORS } from "./errors.js";
import { scriptHost } from "./host.js";
import { FUNCTION_METHODS, namespace, SYMBOL } from "./objects.js";
import { TS_PATTERN } from "./pattern-matching.js";
import { type ClassName, classOf, hostHas, prototypeOf, withPrototype } from "./prototypes.js";
import { OBJECT, OBJECT_METHODS, prototypeOfValue, REFLECT } from "./reflection.js";
import { cloneOf, PARSE, pure, STRINGIFY, scalarMethod, staticMember } from "./scalars.js";
import { tableClass, tableMember } from "./tables.js";
import { NEXT_TICK, PROMISE, TIMER_FUNCTIONS, TIMER_PROMISES } from "./tasks.js";

export function print({ runtime, args, site }: Pick<Call, "runtime" | "args" | "site">): void {
  runtime.turn?.logged(args);
  runtime.path.effects.prints = true;
  runtime.tell(site, () => ({
    kind: "output",
    step: `prints ${args.map((value) => (typeof known(value) === "string" ? known(value) : show(value))).join(" ")}`,
  }));
}

export function log({ runtime, args, site }: Call): void {
  runtime.turn?.logged(args);
  runtime.path.effects.log(site, args);
}

const PRINT = new Builtin("log", print);
const QUIET = new Builtin("console", log);
const NONE: ReadonlyMap<string, Builtin> = new Map();

function from({ runtime, args: [source, mapper], site }: Call): List {
  const list = arrayFrom(runtime, source);
  if (mapper === undefined) return list;
  if (list.data.vague) callRepeatedly(runtime, [mapper], false, true);
  const items = list.data.items.map((item, index) => {
    runtime.at = site;
    return call(runtime, mapper, undefined, [item, index]);
  });
  return new List(runtime, items, list.data.vague);
}

const ARRAY = namespace(
  "Array",
  builtins({
    from,
    of: ({ runtime, args }) => new List(runtime, [...args]),
    isArray: ({ runtime, args: [value] }) =>
      value instanceof Unknown ? runtime.decide(value, bySort(Sort.array)) : listIn(value) !== undefined,
  }),
  ({ runtime, args }) => {
    const [length] = args;
    if (args.length !== 1 || !(typeof length === "number" || length instanceof Unknown))
      return new List(runtime, [...args]);
    if (typeof length === "number" && length >>> 0 !== length)
      runtime.fail("RangeError", `${length} is no array length`);
    return ofLength(runtime, length);
  },
  { recognizes: (value) => value instanceof List, member: withPrototype("Array") },
);

const unknownNumber = ({ runtime }: Call): Value => new Unknown(runtime, { sorts: Sort.number, min: 0 });

/** A class of primitives. What `new` makes of one is not modelled. */
function hostClass(name: ClassName, owner: object, convert: Builtin["call"]): Builtin {
  return namespace(name, NONE, convert, {
    member: (runtime, key) => withPrototype(name)(runtime, key) ?? staticMember(runtime, owner, key),
    construct: ({ runtime }) => new Unknown(runtime, { sorts: Sort.object }),
  });
}

function makePattern({ runtime, args: [source, flags = ""] }: Call): Value {
  if (typeof source !== "string" || typeof flags !== "string") {
    mayFail(runtime);
    return new Unknown(runtime);
  }
  try {
    return new Pattern(runtime, { source: new RegExp(source, flags).source, flags });
  } catch (error) {
    return runtime.fail("SyntaxError", (error as Error).message);
  }
}

/** Whatever is done to a proxy may be done to its target. */
function makeProxy({ runtime, args: [target, handler] }: Call): Value {
  if (target instanceof List || target instanceof Table || (target instanceof Plain && !isFunction(target)))
    blur(runtime, target);
  escapeAll(runtime, [target, handler]);
  runtime.assume("the traps of a proxy are called only between turns");
  return new Unknown(runtime, { sorts: Sort.object | Sort.array | Sort.function });
}

const GLOBALS = new Map<string, Builtin>([
  ...ERRORS,
  ...TIMER_FUNCTIONS,
  ...[
    OBJECT,
    ARRAY,
    SYMBOL,
    PROMISE,
    ...["Map", "WeakMap", "Set", "WeakSet"].map((name) => tableClass(name, name.endsWith("Set"))),
    namespace(
      "console",
      new Map([
        ["log", PRINT],
        ["info", PRINT],
      ]),
      undefined,
      { member: (runtime) => runtime.native(QUIET) },
    ),
    namespace(
      "JSON",
      new Map([
        ["stringify", STRINGIFY],
        ["parse", PARSE],
      ]),
    ),
    namespace("Math", NONE, undefined, { member: (runtime, key) => staticMember(runtime, Math, key) }),
    namespace("Function", NONE, ({ runtime }) => new Unknown(runtime), {
      member: withPrototype("Function"),
      recognizes: isFunction,
    }),
    new Builtin("Proxy", makeProxy),
    REFLECT,
    ABORT_CONTROLLER,
    hostClass("Number", Number, ({ runtime, args }) => (args.length > 0 ? unary(runtime, "to-number", args[0]) : 0)),
    hostClass("String", String, ({ runtime, args }) =>
      args[0] instanceof Token ? describeSymbol(runtime, args[0]) : args.length > 0 ? toText(runtime, args[0]) : "",
    ),
    hostClass("Boolean", Boolean, ({ runtime, args }) =>
      unary(runtime, "not", unary(runtime, "not", known(args[0]), false), false),
    ),
    namespace("Date", builtins({ now: unknownNumber }), ({ runtime }) => new Unknown(runtime, { sorts: Sort.object })),
    namespace("performance", builtins({ now: unknownNumber })),
    namespace(
      "process",
      new Map([
        ["nextTick", NEXT_TICK],
        ["exit", new Builtin("exit", exit)],
      ]),
      undefined,
      { member: (runtime, key) => (key === "argv" ? commandLine(runtime) : undefined) },
    ),
    new Builtin("structuredClone", ({ runtime, args }) => cloneOf(runtime, args[0])),
    namespace("RegExp", NONE, makePattern, {
      recognizes: (value) => value instanceof Pattern,
      member: withPrototype("RegExp"),
    }),
    ...[parseInt, parseFloat].map((host) => pure(host.name, host, Sort.number)),
    // biome-ignore lint/suspicious/noGlobalIsNan lint/suspicious/noGlobalIsFinite: these are the globals themselves
    ...[isNaN, isFinite].map((host) => pure(host.name, host, BOOLEAN)),
    ...[encodeURIComponent, decodeURIComponent, encodeURI, decodeURI].map((host) => pure(host.name, host, Sort.string)),
  ].map((builtin) => [builtin.name, builtin] as const),
]);

function exit(): never {
  throw new Halt("ends");
}

export function globalNamed(runtime: Runtime, name: string): Value {
  if (name === "NaN" || name === "Infinity") return Number(name);
  const builtin = GLOBALS.get(name);
  return builtin ? runtime.native(builtin) : new Unknown(runtime, { outside: true });
}

export function inherited(runtime: Runtime, receiver: Value, key: string): Value {
  const name = classOf(receiver);
  const added = (owner: ClassName): Value => {
    const prototype = prototypeOf(runtime, owner);
    const { properties, vague } = prototype.data;
    if (properties.has(key)) return get(runtime, prototype, key, receiver);
    return vague && !hostHas(owner, key) ? new Unknown(runtime) : undefined;
  };
  const found =
    added(name) ?? (name === "Object" ? undefined : (modelled(runtime, receiver, name, key) ?? added("Object")));
  if (found !== undefined) return found;
  if (key === "constructor" && name !== "BigInt") return globalNamed(runtime, name);
  if (key === "__proto__") return prototypeOfValue(runtime, receiver);
  const method = OBJECT_METHODS.get(key);
  if (method) return runtime.native(method);
  // A widened array may have been given any property.
  if (receiver instanceof List && receiver.data.vague && key !== "then" && key[0] !== SYMBOL_PREFIX)
    return new Unknown(runtime);
  return hostHas(name, key) || (name !== "Object" && scriptHost(runtime).mayExtendPrototypes(key))
    ? new Unknown(runtime)
    : undefined;
}

function modelled(runtime: Runtime, receiver: Value, name: ClassName, key: string): Value {
  const inner = receiver instanceof Plain ? receiver.data.inner : receiver;
  if (name === "Map" || name === "Set") return tableMember(runtime, inner, name === "Set", key);
  if (name === "Promise")
    return inner instanceof Future || typeof inner === "string" ? promiseMethod(runtime, key) : undefined;
  if (receiver instanceof Token)
    return key === "description"
      ? receiver.data.description
      : key === "toString"
        ? runtime.native(SYMBOL_TEXT)
        : undefined;
  if (receiver instanceof Closure && key === "name") {
    const { name: own } = receiver.data.routine.procedure;
    return /^(?!function$|class$)[\w$]+$/.test(own) ? own : new Unknown(runtime, { sorts: Sort.string });
  }
  if (receiver instanceof Pattern && key === "lastIndex") return count(runtime);
  if (receiver instanceof Pattern && (key === "source" || key === "flags")) return receiver.data[key];
  const method =
    name === "Array"
      ? ARRAY_METHODS.get(key)
      : name === "Function"
        ? FUNCTION_METHODS.get(key)
        : scalarMethod(name, receiver, key);
  return method && runtime.native(method);
}

const SYMBOL_TEXT = new Builtin("toString", ({ runtime, self }) => describeSymbol(runtime, self as Token));

function describeSymbol(runtime: Runtime, { data }: Token): Value {
  return binary(runtime, "+", binary(runtime, "+", "Symbol(", data.description ?? ""), ")");
}

/** By specifier, without `node:`. */
export const MODULES: ReadonlyMap<string, Builtin> = new Map([
  ["assert", ASSERT],
  ["assert/strict", STRICT_ASSERT],
  ["events", EVENT_EMITTER],
  ["tiny-invariant", INVARIANT],
  ["timers", namespace("timers", TIMER_FUNCTIONS)],
  ["timers/promises", namespace("timers/promises", TIMER_PROMISES)],
  ["ts-pattern", TS_PATTERN],
]);

/** It is unknown, but in a run that is given arguments. */
function commandLine(runtime: Runtime): Value {
  const given = runtime.path.script?.commandLine();
  const path = (): Value => new Unknown(runtime, { sorts: Sort.string, outside: true });
  return given && new List(runtime, [path(), path(), ...given]);
}
