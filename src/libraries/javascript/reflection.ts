/** `Object` and `Reflect`. */
import { Attribute, attributesOf, hasIntegrity, restrict, setAttributes } from "../../eval/heap/attributes.js";
import { call, construct } from "../../eval/heap/calls.js";
import { listOf } from "../../eval/heap/cursors.js";
import { blur, store } from "../../eval/heap/escape.js";
import type { Value } from "../../eval/heap/heap.js";
import { derived, isSame, toText } from "../../eval/heap/operators.js";
import {
  defineAccessor,
  defineProperty,
  deleteProperty,
  get,
  hasProperty,
  ownKeys,
  set,
  setPrototype,
} from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { copyProperties } from "../../eval/heap/spreading.js";
import { BOOLEAN, Sort } from "../../eval/heap/types.js";
import { isPrimitive, Unknown } from "../../eval/heap/unknown.js";
import {
  Accessor,
  type Builtin,
  builtins,
  type Call,
  type Integrity,
  isFunction,
  List,
  Model,
  object,
  Plain,
  SYMBOL_PREFIX,
  Table,
  Token,
} from "../../eval/heap/values.js";
import { vagueList } from "./arrays.js";
import { isError } from "./errors.js";
import { argumentsIn, namespace } from "./objects.js";
import { classOf, prototypeOf, withPrototype } from "./prototypes.js";

function listing(pick: (runtime: Runtime, source: Value, key: string) => Value, which?: "all"): Builtin["call"] {
  return ({ runtime, args: [source] }) => {
    if (source === undefined || source === null) runtime.fail("TypeError", `${runtime.at.label} is given ${source}`);
    const keys = ownKeys(source, which)?.filter((key) => key[0] !== SYMBOL_PREFIX);
    if (!keys) store(runtime, ...(source instanceof Plain ? source.data.properties.values() : []));
    return keys
      ? new List(
          runtime,
          keys.map((key) => pick(runtime, source, key)),
        )
      : vagueList(runtime);
  };
}

const keyItself = (_runtime: Runtime, _source: Value, key: string): string => key;
const textOfKey = (runtime: Runtime, key: Value): Value => (key instanceof Token ? key.data.key : toText(runtime, key));

/** By the field of a descriptor, the attribute that a property has where that is false. */
const FIELDS = { writable: Attribute.readOnly, enumerable: Attribute.hidden, configurable: Attribute.permanent };

function defineAsDescribed(runtime: Runtime, target: Value, name: Value, descriptor: Value): void {
  if (isPrimitive(target)) runtime.fail("TypeError", `${runtime.at.label} is given ${target} in place of an object`);
  const key = textOfKey(runtime, name);
  const has = (field: string): boolean => hasProperty(runtime, descriptor, field) !== false;
  const owner = target instanceof Plain && typeof key === "string" ? target : undefined;
  const isNew = !owner?.data.properties.has(String(key));
  const old =
    owner && !isNew ? attributesOf(owner, String(key)) : Attribute.readOnly | Attribute.hidden | Attribute.permanent;
  const isFixed = !isNew && old & Attribute.permanent && old & Attribute.readOnly && has("value");
  if (
    isNew
      ? owner?.data.integrity && !owner.data.vague
      : isFixed && !isSame(runtime, get(runtime, target, key), get(runtime, descriptor, "value"))
  )
    runtime.fail("TypeError", `the object does not allow \`${key}\` to be defined`);
  const sides =
    descriptor instanceof Plain ? (["get", "set"] as const).filter((side) => descriptor.data.properties.has(side)) : [];
  for (const side of sides) defineAccessor(runtime, target, key, side, get(runtime, descriptor, side));
  if (sides.length === 0 && (isNew || has("value")))
    defineProperty(runtime, target, key, get(runtime, descriptor, "value"));
  // Of a descriptor that is not known, only that it restricts nothing is sure not to invent a fault.
  const attributes = Object.entries(FIELDS).map(([field, bit]) =>
    has(field) ? (get(runtime, descriptor, field) ? 0 : bit) : old & bit,
  );
  if (owner)
    setAttributes(
      owner,
      String(key),
      attributes.reduce((all: number, bit) => all | bit, 0),
    );
}

function defineAll(runtime: Runtime, target: Value, descriptors: Value): Value {
  const keys = ownKeys(descriptors, "copied");
  if (!keys) defineProperty(runtime, target, new Unknown(runtime), descriptors);
  for (const key of keys ?? []) defineAsDescribed(runtime, target, key, get(runtime, descriptors, key));
  return target;
}

function describe({ runtime, args: [source, name] }: Call): Value {
  const key = textOfKey(runtime, name);
  if (!(source instanceof Plain) || source.data.vague || typeof key !== "string") return new Unknown(runtime);
  if (!source.data.properties.has(key)) return isFunction(source) ? new Unknown(runtime) : undefined;
  const value = source.data.properties.get(key);
  const { writable, ...flags } = Object.fromEntries(
    Object.entries(FIELDS).map(([field, bit]) => [field, !(attributesOf(source, key) & bit)]),
  );
  return object(runtime, { ...(value instanceof Accessor ? value.data : { value, writable }), ...flags });
}

function restricting(level: Integrity): Builtin["call"] {
  return ({ runtime, args: [value] }) => {
    if (value instanceof Plain || (value instanceof List && level === "frozen")) restrict(value, level);
    else if (!isPrimitive(value) && !(value instanceof Table))
      runtime.assume(`what ${runtime.at.label} is given here is not changed afterwards`);
    return value;
  };
}

function hasLevel(level: Integrity): (given: Call) => Value {
  return ({ runtime, args: [value] }) => {
    if (isPrimitive(value)) return true;
    const isPlain = value instanceof Plain || value instanceof List;
    if (isPlain && hasIntegrity(value, level)) return true;
    return isPlain && !value.data.integrity && !value.data.vague ? false : derived(runtime, BOOLEAN, [value]);
  };
}

export function prototypeOfValue(runtime: Runtime, value: Value): Value {
  if (value === undefined || value === null) return runtime.fail("TypeError", `${value} has no prototype`);
  if (value instanceof Plain && value.data.prototype !== undefined) return value.data.prototype;
  if (value instanceof Unknown || value instanceof Model) return new Unknown(runtime);
  if (value instanceof Plain && typeof value.data.inner === "string")
    return value.data.inner === "Object" ? null : prototypeOf(runtime, "Object");
  return value instanceof Plain && value.data.vague ? new Unknown(runtime) : prototypeOf(runtime, classOf(value));
}

export function isIdentical(runtime: Runtime, a: Value, b: Value): boolean {
  return isPrimitive(a) && isPrimitive(b) ? Object.is(a, b) : isSame(runtime, a, b);
}

const SHARED = builtins({
  getPrototypeOf: ({ runtime, args }) => prototypeOfValue(runtime, args[0]),
  getOwnPropertyDescriptor: describe,
});

const OBJECT_FUNCTIONS = builtins({
  keys: listing(keyItself),
  getOwnPropertyNames: listing(keyItself, "all"),
  values: listing(get),
  entries: listing((runtime, source, key) => new List(runtime, [key, get(runtime, source, key)])),
  assign: ({ runtime, args: [target, ...sources] }) => {
    if (target === undefined || target === null) runtime.fail("TypeError", `${runtime.at.label} is given ${target}`);
    for (const source of sources) {
      if (target instanceof Plain) copyProperties(runtime, target, source, [], set);
      else
        for (const key of ownKeys(source, "copied") ?? [new Unknown(runtime)])
          set(runtime, target, key, get(runtime, source, key));
    }
    return target;
  },
  fromEntries: ({ runtime, args }) => {
    const [made, { items, vague }] = [object(runtime), listOf(runtime, args[0]).data];
    for (const item of items) defineProperty(runtime, made, get(runtime, item, 0), get(runtime, item, 1));
    if (vague) blur(runtime, made);
    return made;
  },
  freeze: restricting("frozen"),
  seal: restricting("sealed"),
  preventExtensions: restricting("closed"),
  isFrozen: hasLevel("frozen"),
  isSealed: hasLevel("sealed"),
  isExtensible: (given) => {
    const isClosed = hasLevel("closed")(given);
    return typeof isClosed === "boolean" ? !isClosed : isClosed;
  },
  create: ({ runtime, args: [prototype, descriptors] }) => {
    if (isPrimitive(prototype) && prototype !== null) runtime.fail("TypeError", `${prototype} cannot be a prototype`);
    return defineAll(runtime, object(runtime, {}, prototype), descriptors);
  },
  setPrototypeOf: ({ runtime, args: [value, prototype] }) => {
    if (value instanceof Plain) setPrototype(value, prototype);
    else defineProperty(runtime, value, new Unknown(runtime), prototype);
    return value;
  },
  defineProperty: ({ runtime, args: [target, key, descriptor] }) => {
    defineAsDescribed(runtime, target, key, descriptor);
    return target;
  },
  defineProperties: ({ runtime, args }) => defineAll(runtime, args[0], args[1]),
  hasOwn: ({ runtime, args }) => hasProperty(runtime, args[0], args[1], true),
  is: ({ runtime, args }) => isIdentical(runtime, args[0], args[1]),
});

function describeClass({ runtime, self }: Call): Value {
  if (self === undefined || self === null) return self === null ? "[object Null]" : "[object Undefined]";
  const isOpen = self instanceof Unknown || self instanceof Model || (self instanceof Plain && self.data.vague);
  const tag = isOpen ? undefined : get(runtime, self, `${SYMBOL_PREFIX}toStringTag`);
  if (isOpen || tag instanceof Unknown) return new Unknown(runtime, { sorts: Sort.string });
  return `[object ${typeof tag === "string" ? tag : isError(runtime, self) ? "Error" : classOf(self)}]`;
}

export const OBJECT_METHODS = builtins({
  hasOwnProperty: ({ runtime, self, args }: Call) => hasProperty(runtime, self, args[0], true),
  propertyIsEnumerable: ({ runtime, self, args }: Call) => {
    const [keys, key] = [ownKeys(self, "copied"), textOfKey(runtime, args[0])];
    return keys && typeof key === "string" ? keys.includes(key) : derived(runtime, BOOLEAN, [self, key]);
  },
  toString: describeClass,
  valueOf: ({ self }: Call) => self,
});

export const OBJECT = namespace(
  "Object",
  new Map([...SHARED, ...OBJECT_FUNCTIONS]),
  ({ runtime, args: [value] }) =>
    value === undefined || value === null
      ? object(runtime)
      : isPrimitive(value)
        ? new Unknown(runtime, { sorts: Sort.object })
        : value,
  { member: withPrototype("Object"), recognizes: (value) => !(value instanceof Token) && !hasNoPrototype(value) },
);

function hasNoPrototype(value: Value): boolean {
  return value instanceof Plain ? hasNoPrototype(value.data.prototype) : value === null;
}

export const REFLECT = namespace(
  "Reflect",
  new Map([
    ...SHARED,
    ...builtins({
      get: ({ runtime, args: [target, key, receiver = target] }) => get(runtime, target, key, receiver),
      set: ({ runtime, args }) => set(runtime, args[0], args[1], args[2], true),
      has: ({ runtime, args }) => hasProperty(runtime, args[0], args[1]),
      deleteProperty: ({ runtime, args }) => deleteProperty(runtime, args[0], args[1], true),
      apply: ({ runtime, args }) => call(runtime, args[0], args[1], argumentsIn(runtime, args[2])),
      construct: ({ runtime, args }) => {
        const made = construct(runtime, args[0], argumentsIn(runtime, args[1]));
        if (args.length > 2 && made instanceof Plain) setPrototype(made, get(runtime, args[2], "prototype"));
        return made;
      },
    }),
  ]),
);
