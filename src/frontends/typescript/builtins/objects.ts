/** Object, functions, errors and symbols. */
import { call, construct } from "../../../runtime/calls.js";
import { itemsOf, listOf } from "../../../runtime/cursors.js";
import { blur, store } from "../../../runtime/escape.js";
import type { Value } from "../../../runtime/heap.js";
import { binary, isSame, toText } from "../../../runtime/operators.js";
import {
  copyProperties,
  defineAccessor,
  defineProperty,
  get,
  hasProperty,
  ownKeys,
} from "../../../runtime/properties.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { known, Unknown } from "../../../runtime/unknown.js";
import {
  Builtin,
  builtins,
  type Call,
  List,
  Native,
  object,
  Plain,
  SYMBOL_PREFIX,
  Token,
} from "../../../runtime/values.js";
import { vagueList } from "./arrays.js";

/** A builtin whose members are given by name. What it does not have is unknown code. */
export function namespace(
  name: string,
  members: ReadonlyMap<string, Builtin>,
  own: Builtin["call"] = ({ runtime }) => runtime.fail("TypeError", `${name} is not a function`),
  traits: Builtin["traits"] = {},
): Builtin {
  const member = (runtime: Runtime, key: string, held: readonly Value[]): Value => {
    const found = members.get(key);
    if (found) return held.length > 0 ? new Native(runtime, found, held) : runtime.native(found);
    return (
      traits.member?.(runtime, key, held) ??
      (FUNCTION_METHODS.has(key) || key === "then" ? undefined : new Unknown(runtime, { outside: true }))
    );
  };
  return new Builtin(name, own, { ...traits, member });
}

function listing(pick: (runtime: Runtime, source: Value, key: string) => Value): Builtin["call"] {
  return ({ runtime, args: [source] }) => {
    if (source === undefined || source === null) runtime.fail("TypeError", `${runtime.at.label} is given ${source}`);
    const keys = ownKeys(source);
    if (!keys && source instanceof Plain) store(runtime, ...source.data.properties.values());
    return keys
      ? new List(
          runtime,
          keys.map((key) => pick(runtime, source, key)),
        )
      : vagueList(runtime);
  };
}

function describeProperty(runtime: Runtime, target: Value, key: Value, descriptor: Value): void {
  const sides = (["get", "set"] as const).filter((side) => get(runtime, descriptor, side) !== undefined);
  for (const side of sides) defineAccessor(runtime, target, key, side, get(runtime, descriptor, side));
  if (sides.length === 0) defineProperty(runtime, target, key, get(runtime, descriptor, "value"));
}

const first = ({ args }: Call): Value => args[0];

const OBJECT_FUNCTIONS = builtins({
  keys: listing((_runtime, _source, key) => key),
  getOwnPropertyNames: listing((_runtime, _source, key) => key),
  values: listing(get),
  entries: listing((runtime, source, key) => new List(runtime, [key, get(runtime, source, key)])),
  assign: ({ runtime, args: [target, ...sources] }) => {
    if (target instanceof Plain) for (const source of sources) copyProperties(runtime, target, source);
    else store(runtime, target, ...sources);
    return target;
  },
  fromEntries: ({ runtime, args }) => {
    const [made, { items, vague }] = [object(runtime), listOf(runtime, args[0]).data];
    for (const item of items) defineProperty(runtime, made, get(runtime, item, 0), get(runtime, item, 1));
    if (vague) blur(runtime, made);
    return made;
  },
  freeze: first,
  seal: first,
  preventExtensions: first,
  create: ({ runtime, args }) => object(runtime, {}, args[0] ?? undefined),
  getPrototypeOf: ({ runtime, args: [value] }) =>
    (value instanceof Plain && value.data.prototype) || new Unknown(runtime),
  setPrototypeOf: ({ args: [value, prototype] }) => {
    if (value instanceof Plain) value.edit().prototype = prototype ?? undefined;
    return value;
  },
  defineProperty: ({ runtime, args: [target, key, descriptor] }) => {
    describeProperty(runtime, target, key, descriptor);
    return target;
  },
  hasOwn: ({ runtime, args }) => hasProperty(runtime, args[0], args[1], true),
  is: ({ runtime, args }) => isSame(runtime, args[0], args[1]),
});

export const OBJECT_METHODS = builtins({
  hasOwnProperty: ({ runtime, self, args }: Call) => hasProperty(runtime, self, args[0], true),
  toString: ({ runtime, self }: Call) =>
    self instanceof Plain && !self.data.vague ? "[object Object]" : new Unknown(runtime),
  valueOf: ({ self }: Call) => self,
});

export const OBJECT = namespace("Object", OBJECT_FUNCTIONS, ({ runtime, args }) => args[0] ?? object(runtime), {
  member: (runtime, key) => (key === "prototype" ? runtime.constant(OBJECT_METHODS, () => object(runtime)) : undefined),
  recognizes: (value) => !(value instanceof Token),
});

const BOUND = new Builtin("bound", ({ runtime, held: [callee, self, ...leading], args }) =>
  call(runtime, callee, self, [...leading, ...args]),
);

export const FUNCTION_METHODS = builtins({
  call: ({ runtime, self, args: [receiver, ...rest] }) => call(runtime, self, receiver, rest),
  apply: ({ runtime, self, args }) =>
    call(runtime, self, args[0], args[1] === undefined ? [] : itemsOf(runtime, args[1])),
  bind: ({ runtime, self, args: [receiver, ...rest] }) => new Native(runtime, BOUND, [self, receiver, ...rest]),
});

/** The function that `bind` was called on, or the function itself. */
export function unbound(value: Value): Value {
  return value instanceof Native && value.data.builtin === BOUND ? unbound(value.data.held[0]) : value;
}

const ERROR_TEXT = new Builtin("toString", ({ runtime, self }) =>
  binary(runtime, "+", binary(runtime, "+", get(runtime, self, "name"), ": "), get(runtime, self, "message")),
);

function errorClass(name: string): Builtin {
  const prototypeOf = (runtime: Runtime): Value =>
    runtime.constant(builtin.traits, () => {
      const base =
        name === "Error" ? undefined : get(runtime, runtime.native(ERRORS.get("Error") as Builtin), "prototype");
      return object(
        runtime,
        { name, message: "", stack: new Unknown(runtime), toString: runtime.native(ERROR_TEXT) },
        base,
      );
    });
  const builtin: Builtin = new Builtin(name, ({ runtime, args }) => construct(runtime, runtime.native(builtin), args), {
    member: (runtime, key) => (key === "prototype" ? prototypeOf(runtime) : undefined),
    construct: ({ runtime, self, args }) => {
      const [message, options] = name === "AggregateError" ? args.slice(1) : args;
      if (name === "AggregateError") defineProperty(runtime, self, "errors", args[0]);
      defineProperty(runtime, self, "message", message === undefined ? "" : toText(runtime, message));
      if (options instanceof Plain) defineProperty(runtime, self, "cause", get(runtime, options, "cause"));
      return undefined;
    },
  });
  return builtin;
}

export const ERRORS: ReadonlyMap<string, Builtin> = new Map(
  ["", "Type", "Range", "Syntax", "Reference", "URI", "Aggregate"].map((kind) => [
    `${kind}Error`,
    errorClass(`${kind}Error`),
  ]),
);

export function makeError(runtime: Runtime, name: string, message: Value): Value {
  const type = runtime.native(ERRORS.get(name) ?? (ERRORS.get("Error") as Builtin));
  return object(runtime, { message }, get(runtime, type, "prototype"));
}

export function symbolFor(runtime: Runtime, name: string): Token {
  const key = `${SYMBOL_PREFIX}${name}`;
  return runtime.constant(key, () => new Token(runtime, { key, description: name }));
}

/** As keys of properties, the symbols that one expression makes with one description count as one. */
const makeSymbol = ({ runtime, args: [description], site }: Call): Token => {
  const text = typeof known(description) === "string" ? description : "";
  return new Token(runtime, { key: `${SYMBOL_PREFIX}${site.uid} ${text}`, description });
};

export const SYMBOL = namespace(
  "Symbol",
  builtins({
    for: ({ runtime, args: [name] }) =>
      typeof name === "string" ? symbolFor(runtime, `for ${name}`) : new Unknown(runtime),
  }),
  makeSymbol,
  { member: (runtime, key) => (FUNCTION_METHODS.has(key) ? undefined : symbolFor(runtime, key)) },
);
