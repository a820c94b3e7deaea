/** Reading and writing properties. */
import { call } from "./calls.js";
import { propertyType } from "./declarations.js";
import { blur, store } from "./escape.js";
import { listen } from "./foreign.js";
import { Thing, type Value } from "./heap.js";
import { binary, derived, isSame, isTruthy, toText } from "./operators.js";
import type { Runtime } from "./runtime.js";
import { sample } from "./samples.js";
import { ANY_SORT, BOOLEAN, NULLISH, OBJECTS, Sort } from "./types.js";
import { bySort, isPrimitive, known, narrow, Unknown } from "./unknown.js";
import {
  Accessor,
  Closure,
  isFunction,
  List,
  Model,
  Native,
  object,
  Plain,
  SYMBOL_PREFIX,
  Table,
  Token,
} from "./values.js";

/** Among this many entries, a path is split for each that an unknown key may mean. */
const FEW_ENTRIES = 24;

function keyOf(runtime: Runtime, key: Value): string | Unknown {
  if (typeof key === "string" || key instanceof Unknown) return key;
  return key instanceof Token ? key.data.key : toText(runtime, key);
}

function indexOf(key: string): number | undefined {
  return /^(0|[1-9]\d{0,8})$/.test(key) ? Number(key) : undefined;
}

export function get(runtime: Runtime, given: Value, name: Value, self = given): Value {
  const receiver = known(given);
  const key = keyOf(runtime, known(name));
  if (receiver === undefined || receiver === null) {
    const what = key instanceof Unknown ? "a property" : `\`${key}\``;
    return runtime.fail("TypeError", `cannot read ${what}, since ${runtime.at.label || "the value"} is ${receiver}`);
  }
  if (receiver instanceof Unknown) return getOfUnknown(runtime, receiver, key);
  if (key instanceof Unknown) return getByUnknown(runtime, receiver, key);
  if (receiver instanceof Plain) {
    const value = lookUp(runtime, receiver, key, self);
    if ((typeof name === "string" || name === undefined) && runtime.turn?.data.tag === key)
      runtime.turn.lookedUp(runtime, value);
    return value;
  }
  if (receiver instanceof Model) return known(receiver.member(runtime, key, self));
  if (receiver instanceof List || typeof receiver === "string") {
    const index = indexOf(key);
    if (index === undefined && key !== "length") return runtime.host.inherited(runtime, receiver, key);
    if (receiver instanceof List && receiver.data.vague)
      return index === undefined ? count(runtime) : new Unknown(runtime);
    const items = receiver instanceof List ? receiver.data.items : receiver;
    return index === undefined ? items.length : known(items[index]);
  }
  return runtime.host.inherited(runtime, receiver, key);
}

export function count(runtime: Runtime): Unknown {
  return new Unknown(runtime, { sorts: Sort.number, min: 0, whole: true });
}

function lookUp(runtime: Runtime, receiver: Plain, key: string, self: Value): Value {
  let link: Value = receiver;
  for (; link instanceof Plain; link = link.data.prototype) {
    const { properties, vague } = link.data;
    const value = properties.get(key);
    if (value instanceof Accessor) return value.data.get && call(runtime, value.data.get, self, []);
    if (value !== undefined || properties.has(key)) return known(value);
    // The methods of its class are still known when the fields of an instance are not.
    if (vague && !(link.data.prototype instanceof Plain && findProperty(link.data.prototype, key)))
      return new Unknown(runtime);
    const member = link instanceof Native ? link.data.builtin.traits.member?.(runtime, key, link.data.held) : undefined;
    if (member !== undefined) return member;
  }
  if (link instanceof Thing) return get(runtime, link, key, self);
  if (receiver instanceof Closure && key === "prototype") {
    const prototype = object(runtime, { constructor: receiver });
    receiver.edit().properties.set(key, prototype);
    return prototype;
  }
  return runtime.host.inherited(runtime, receiver, key);
}

function findProperty(start: Plain, key: string): Plain | undefined {
  for (let link: Value = start; link instanceof Plain; link = link.data.prototype)
    if (link.data.properties.has(key)) return link;
  return undefined;
}

/** Unless its type says that it may be absent, an unknown whose property is used is assumed to be there. The parts of an input are inputs, and keep their values. */
function getOfUnknown(runtime: Runtime, receiver: Unknown, key: string | Unknown): Value {
  const { type, outside, sorts } = receiver.data;
  if (type && sorts & NULLISH && type.parts.sorts !== ANY_SORT) {
    if (!runtime.decide(receiver, bySort(~NULLISH)))
      return get(runtime, runtime.decide(receiver, bySort(Sort.null)) ? null : undefined, key);
    return getOfUnknown(runtime, receiver, key);
  }
  if (sorts & NULLISH && !runtime.path.script)
    runtime.assume("a value that is not known is not null or undefined where the program uses it");
  const index = type?.parts.sorts === Sort.array && typeof key === "string" ? indexOf(key) : undefined;
  if (index !== undefined && isTruthy(runtime, binary(runtime, "<=", get(runtime, receiver, "length"), index)))
    return undefined;
  if (!type || key instanceof Unknown) {
    const whole = receiver.data.shape ?? type;
    const shape = key instanceof Unknown ? whole?.rest : whole?.property(key);
    const facts = key === "length" && !(sorts & Sort.object) ? { sorts: Sort.number, min: 0 } : { outside, shape };
    return new Unknown({ heap: runtime.heap, at: type ? runtime.at : receiver.site }, facts);
  }
  const present = narrow(receiver.data, {
    sorts: key === "length" || !(sorts & OBJECTS) ? ~(NULLISH | BOOLEAN) : OBJECTS | Sort.string,
  });
  if (present && present.sorts !== sorts) receiver.learn(present);
  if (receiver.data.children?.has(key)) return known(receiver.data.children.get(key));
  const isMethod =
    runtime.host.inherited(runtime, "", key) ?? runtime.host.inherited(runtime, new List(runtime, []), key);
  if (isMethod !== undefined && !type.properties.has(key) && sorts & (Sort.string | Sort.array))
    return new Unknown(runtime);
  const child = new Unknown(runtime, {
    type: propertyType(runtime, receiver, key),
    ...(key === "length" && { sorts: Sort.number, min: 0 }),
  });
  runtime.path.parts.push(child);
  setChild(receiver, key, child);
  return known(child);
}

function setChild(receiver: Unknown, key: string, value: Value): void {
  const data = receiver.edit();
  data.children = new Map([...(data.children ?? []), [key, value] as const].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function getByUnknown(runtime: Runtime, receiver: Value, key: Unknown): Value {
  const keys = receiver instanceof Plain || receiver instanceof List ? ownKeys(receiver) : undefined;
  const values = keys?.map((one) =>
    receiver instanceof List ? receiver.data.items[Number(one)] : (receiver as Plain).data.properties.get(one),
  );
  const isData = values?.every((value) => isPrimitive(value) || value instanceof Unknown);
  if (!keys || keys.length > FEW_ENTRIES || (isData && !key.isInput)) {
    if (!isData) store(runtime, receiver);
    return new Unknown({ heap: runtime.heap, at: key.site });
  }
  const isIndex = receiver instanceof List || key.data.sorts === Sort.number;
  const found = keys.find((one) => isSame(runtime, key, isIndex && indexOf(one) !== undefined ? Number(one) : one));
  if (found !== undefined) return get(runtime, receiver, found);
  runtime.turn?.compared(runtime, key, undefined, false);
  // A miss that only an abstraction allows must not become a crash, so its result is unknown.
  return key.isInput ? undefined : new Unknown({ heap: runtime.heap, at: key.site });
}

export function set(runtime: Runtime, given: Value, name: Value, value: Value): void {
  const receiver = known(given);
  const key = keyOf(runtime, known(name));
  if (receiver === undefined || receiver === null) {
    const what = key instanceof Unknown ? "a property" : `\`${key}\``;
    runtime.fail("TypeError", `cannot set ${what}, since ${runtime.at.label || "the value"} is ${receiver}`);
  }
  if (receiver instanceof Plain && typeof key === "string") {
    const old = findProperty(receiver, key)?.data.properties.get(key);
    if (old instanceof Accessor) return void (old.data.set && call(runtime, old.data.set, receiver, [value]));
  }
  defineProperty(runtime, receiver, key, value);
}

export function defineProperty(runtime: Runtime, receiver: Value, name: Value, value: Value): void {
  const key = keyOf(runtime, receiver instanceof Plain && !receiver.data.vague ? sample(runtime, name) : name);
  if (isPrimitive(receiver)) return;
  if (receiver instanceof Plain && typeof key === "string") {
    if (receiver.data.vague && !receiver.data.kept) store(runtime, value);
    else receiver.edit().properties.set(key, value);
    return;
  }
  if (receiver instanceof List && typeof key === "string" && !receiver.data.vague) {
    const index = key === "length" && typeof value === "number" ? value : indexOf(key);
    if (index !== undefined && index >= 0 && index < receiver.data.items.length + 1000) {
      const { items } = receiver.edit();
      while (items.length < index) items.push(undefined);
      if (key === "length") items.length = Math.floor(index);
      else items[index] = value;
      return;
    }
  }
  // What was read of an input says what the input was, so after a write it is an input no longer.
  if (receiver instanceof Unknown && receiver.isInput) {
    store(runtime, ...(receiver.data.children?.values() ?? []));
    Object.assign(receiver.edit(), { type: undefined, children: undefined });
  }
  if (receiver instanceof Plain || receiver instanceof List) blur(runtime, receiver);
  runtime.turn?.acted();
  if (
    receiver instanceof Unknown &&
    isFunction(value) &&
    runtime.current &&
    /^on[a-z]+$/.test(String(typeof key === "string" && key))
  )
    listen(runtime, value, true);
  store(runtime, value);
}

export function defineAccessor(runtime: Runtime, receiver: Value, name: Value, side: "get" | "set", code: Value): void {
  const key = keyOf(runtime, name);
  const old = receiver instanceof Plain && typeof key === "string" ? receiver.data.properties.get(key) : undefined;
  const sides = old instanceof Accessor ? old.data : { get: undefined, set: undefined };
  defineProperty(runtime, receiver, key, new Accessor(runtime, { ...sides, [side]: code }));
}

export function deleteProperty(runtime: Runtime, receiver: Value, name: Value): boolean {
  const key = keyOf(runtime, sample(runtime, name));
  if (!(receiver instanceof Plain) || key instanceof Unknown) defineProperty(runtime, receiver, key, undefined);
  else if (receiver.data.properties.has(key)) receiver.edit().properties.delete(key);
  return true;
}

export function hasProperty(runtime: Runtime, receiver: Value, name: Value, own = false): Value {
  const key = keyOf(runtime, name);
  if (receiver instanceof Unknown && receiver.isInput && typeof key === "string") {
    const child = get(runtime, receiver, key);
    return child instanceof Unknown ? !runtime.decide(child, bySort(Sort.undefined)) : child !== undefined;
  }
  if (receiver instanceof Plain && typeof key === "string") {
    const found = own ? receiver.data.properties.has(key) : findProperty(receiver, key) !== undefined;
    if (runtime.turn?.data.tag === key) runtime.turn.lookedUp(runtime, found || undefined);
    if (found || !receiver.data.vague)
      return found || (!own && runtime.host.inherited(runtime, receiver, key) !== undefined);
  }
  const keys = receiver instanceof List || receiver instanceof Plain ? ownKeys(receiver) : undefined;
  if (keys && typeof key === "string") return keys.includes(key) || key === "length";
  if (keys && key instanceof Unknown && (keys.length === 0 || (key.isInput && keys.length <= FEW_ENTRIES))) {
    return keys.some((one) => isSame(runtime, key, one));
  }
  return derived(runtime, BOOLEAN, [receiver, key]);
}

/** The enumerable keys in the language's order, or nothing if they are not known. */
export function ownKeys(given: Value): string[] | undefined {
  const value = known(given);
  if (typeof value === "string") return [...value].map((_, index) => String(index));
  if (isPrimitive(value) || value instanceof Table) return [];
  if (value instanceof List) return value.data.vague ? undefined : value.data.items.map((_, index) => String(index));
  if (!(value instanceof Plain) || value.data.vague || value.data.prototype instanceof Model) return undefined;
  const isHidden = (key: string): boolean =>
    key[0] === SYMBOL_PREFIX || (key[0] === "#" && value.data.prototype !== undefined);
  const keys = [...value.data.properties.keys()].filter((key) => !isHidden(key));
  const indexes = keys.filter((key) => key.charCodeAt(0) <= 57 && indexOf(key) !== undefined);
  if (indexes.length === 0) return keys;
  return [...indexes.sort((a, b) => Number(a) - Number(b)), ...keys.filter((key) => !indexes.includes(key))];
}

/** The keys that spreading an input gives: those that its type declares. */
function declaredKeys(source: Value): string[] | undefined {
  const type = source instanceof Unknown && source.data.sorts === Sort.object ? source.data.type : undefined;
  if (!type || type.parts.rest || type.properties.size === 0) return undefined;
  return [...type.properties].every(([, { parts }]) => !(parts.sorts & Sort.undefined))
    ? [...type.properties.keys()]
    : undefined;
}

export function copyProperties(runtime: Runtime, target: Plain, given: Value, except: readonly Value[] = []): void {
  const source = known(given);
  const keys = ownKeys(source) ?? declaredKeys(source);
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
    if (!except.includes(key)) defineProperty(runtime, target, key, get(runtime, source, key));
  }
}

export function omit(runtime: Runtime, source: Value, keys: readonly Value[]): Plain {
  const rest = object(runtime);
  copyProperties(runtime, rest, source, keys);
  return rest;
}
