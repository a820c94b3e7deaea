/** The globals and the built-in modules that the machine knows. Every other is unknown code. */
import { call } from "../../../runtime/calls.js";
import { show } from "../../../runtime/faults.js";
import { callRepeatedly } from "../../../runtime/foreign.js";
import type { Value } from "../../../runtime/heap.js";
import { binary, isTruthy, toText, unary } from "../../../runtime/operators.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { Halt } from "../../../runtime/signals.js";
import { BOOLEAN, Sort } from "../../../runtime/types.js";
import { bySort, known, Unknown } from "../../../runtime/unknown.js";
import {
  Builtin,
  builtins,
  type Call,
  Closure,
  isFunction,
  List,
  Pattern,
  Plain,
  Table,
  Token,
} from "../../../runtime/values.js";
import { ARRAY_METHODS, arrayFrom, ofLength } from "./arrays.js";
import { ERRORS, FUNCTION_METHODS, namespace, OBJECT, OBJECT_METHODS, SYMBOL } from "./objects.js";
import { TS_PATTERN } from "./pattern-matching.js";
import { cloneOf, PARSE, pure, STRINGIFY, scalarMethod, staticMember } from "./scalars.js";
import { tableClass, tableMember } from "./tables.js";
import { NEXT_TICK, PROMISE, TIMER_FUNCTIONS, TIMER_PROMISES } from "./tasks.js";

export function print({ runtime, args, site }: Pick<Call, "runtime" | "args" | "site">): void {
  runtime.turn?.logged(args);
  runtime.tell(site, () => ({
    kind: "output",
    step: `prints ${args.map((value) => (typeof known(value) === "string" ? known(value) : show(value))).join(" ")}`,
  }));
}

const PRINT = new Builtin("log", print);
const QUIET = new Builtin("console", ({ runtime, args }) => runtime.turn?.logged(args));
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
      value instanceof Unknown ? runtime.decide(value, bySort(Sort.array)) : value instanceof List,
  }),
  ({ runtime, args }) =>
    args.length === 1 && typeof args[0] !== "string" ? ofLength(runtime, args[0]) : new List(runtime, [...args]),
  {
    recognizes: (value) => value instanceof List,
    member: (runtime, key) => (key === "prototype" ? new List(runtime, []) : undefined),
  },
);

const unknownNumber = ({ runtime }: Call): Value => new Unknown(runtime, { sorts: Sort.number, min: 0 });

function hostClass(name: string, owner: object, convert?: Builtin["call"]): Builtin {
  return namespace(name, NONE, convert, { member: (runtime, key) => staticMember(runtime, owner, key) });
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
    hostClass("Math", Math),
    hostClass("Number", Number, ({ runtime, args }) => (args.length > 0 ? unary(runtime, "to-number", args[0]) : 0)),
    hostClass("String", String, ({ runtime, args }) => (args.length > 0 ? toText(runtime, args[0]) : "")),
    new Builtin("Boolean", ({ runtime, args }) =>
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
    new Builtin(
      "RegExp",
      ({ runtime, args: [source, flags = ""] }) =>
        typeof source === "string" && typeof flags === "string"
          ? new Pattern(runtime, { source, flags })
          : new Unknown(runtime),
      { recognizes: (value) => value instanceof Pattern },
    ),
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
  if (receiver instanceof Table) return tableMember(runtime, receiver, key);
  if (receiver instanceof Plain && receiver.data.inner instanceof Table)
    return tableMember(runtime, receiver.data.inner, key);
  if (receiver instanceof Token && key === "description") return receiver.data.description;
  if (receiver instanceof Closure && key === "name") return receiver.data.routine.procedure.name;
  if (receiver instanceof Pattern && (key === "source" || key === "flags")) return receiver.data[key];
  const isScalar = receiver instanceof Pattern || (typeof receiver !== "object" && receiver !== undefined);
  const isArray = receiver instanceof List || (receiver instanceof Plain && receiver.data.inner instanceof List);
  const own = isScalar
    ? scalarMethod(receiver, key)
    : (isArray ? ARRAY_METHODS : isFunction(receiver) ? FUNCTION_METHODS : NONE).get(key);
  const method = own ?? OBJECT_METHODS.get(key);
  if (method) return runtime.native(method);
  return key === "constructor" || (key === "length" && isFunction(receiver)) ? new Unknown(runtime) : undefined;
}

function assertion(holds: (runtime: Runtime, args: readonly Value[]) => Value, operands: number): Builtin["call"] {
  return ({ runtime, args }) => {
    const message = args[operands];
    if (!isTruthy(runtime, holds(runtime, args)))
      runtime.fail("Error", typeof message === "string" ? message : "an assertion fails");
  };
}

const ok = assertion((_, [value]) => value, 1);
const ASSERTIONS = builtins({
  ok,
  fail: assertion(() => false, 0),
  equal: assertion((runtime, [a, b]) => binary(runtime, "==", a, b), 2),
  strictEqual: assertion((runtime, [a, b]) => binary(runtime, "===", a, b), 2),
  notStrictEqual: assertion((runtime, [a, b]) => unary(runtime, "not", binary(runtime, "===", a, b)), 2),
});
const ASSERT: Builtin = namespace("assert", ASSERTIONS, ok, {
  member: (runtime, key) => (key === "strict" ? runtime.native(ASSERT) : undefined),
});

/** By specifier, without `node:`. */
export const MODULES: ReadonlyMap<string, Builtin> = new Map([
  ["assert", ASSERT],
  ["assert/strict", ASSERT],
  ["tiny-invariant", new Builtin("invariant", ok)],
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
