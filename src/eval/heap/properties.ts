/** Reading and writing properties. */

import { Attribute, addExtra, attributesOf, extraOf, hide, setAttributes } from "./attributes.js";
import { call } from "./calls.js";
import { propertyType } from "./declarations.js";
import { blur, store } from "./escape.js";
import { listen } from "./foreign.js";
import { HeapObject, type Value } from "./heap.js";
import { pickCase, pickListed } from "./joins/cases.js";
import { binary, derived, isSame, isTruthy, toText } from "./operators.js";
import type { Runtime } from "./runtime.js";
import { sample } from "./samples.js";
import { ANY_SORT, BOOLEAN, NULLISH, OBJECTS, Sort } from "./types.js";
import { bySort, isPrimitive, known, narrow, Unknown } from "./unknown.js";
import {
  Accessor,
  Closure,
  isConstructor,
  isFunction,
  List,
  Model,
  Native,
  object,
  Plain,
  PRIVATE_PREFIX,
  SYMBOL_PREFIX,
  Table,
  Token,
} from "./values.js";

/** Among this many entries, a path is split for each that an unknown key may mean. */
const FEW_ENTRIES = 24;

function keyOf(runtime: Runtime, given: Value): string | Unknown {
  const key = pickListed(runtime, given);
  if (typeof key === "string" || key instanceof Unknown) return key;
  return key instanceof Token ? key.data.key : toText(runtime, key);
}

function indexOf(key: string): number | undefined {
  return /^(0|[1-9]\d{0,9})$/.test(key) && Number(key) < 2 ** 32 - 1 ? Number(key) : undefined;
}

export function get(runtime: Runtime, given: Value, name: Value, self = given): Value {
  const receiver = pickCase(runtime, given);
  const key = keyOf(runtime, known(name));
  if (receiver === undefined || receiver === null)
    return runtime.fail("TypeError", `cannot read ${describe(key)}, since ${subject(runtime)} is ${receiver}`);
  if (receiver instanceof Unknown) return getOfUnknown(runtime, receiver, key);
  if (key instanceof Unknown) return getByUnknown(runtime, receiver, key);
  if (receiver instanceof Plain) {
    const value = lookUp(runtime, receiver, key, self);
    if ((typeof name === "string" || name === undefined) && runtime.turn?.data.tag === key)
      runtime.turn.lookedUp(runtime, value);
    return value;
  }
  const extra = receiver instanceof HeapObject ? extraOf(receiver) : undefined;
  if (extra?.data.properties.has(key)) return lookUp(runtime, extra, key, self);
  const member = memberOf(runtime, receiver, key, self);
  return member === undefined && extra?.data.vague ? new Unknown(runtime) : member;
}

function memberOf(runtime: Runtime, receiver: Value, key: string, self: Value): Value {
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
    // Unknown code has the object, and may write to it later.
    if (vague) runtime.path.effects.usesOutside = true;
    const value = properties.get(key);
    if (value instanceof Accessor) return value.data.get && call(runtime, value.data.get, self, []);
    if (value !== undefined || properties.has(key)) return known(value);
    // The methods of its class are still known when the fields of an instance are not.
    if (vague && !(link.data.prototype instanceof Plain && findProperty(link.data.prototype, key)))
      return new Unknown(runtime);
    const member = link instanceof Native ? link.data.builtin.traits.member?.(runtime, key, link.data.held) : undefined;
    if (member !== undefined) return member;
  }
  if (link instanceof HeapObject) return get(runtime, link, key, self);
  if (isPrivate(key))
    return runtime.fail("TypeError", `${subject(runtime)} is not of the class that has this private member`);
  if (link === null) return undefined;
  if (receiver instanceof Closure && key === "prototype" && isConstructor(receiver)) {
    const prototype = hide(object(runtime, { constructor: receiver }));
    hide(receiver, [key]).edit().properties.set(key, prototype);
    return prototype;
  }
  const list = listIn(receiver, key);
  return list ? get(runtime, list, key) : runtime.host.inherited(runtime, receiver, key);
}

/** The array inside the instance of a subclass, if the key is one of its own. */
function listIn({ data: { inner } }: Plain, key: string): List | undefined {
  return inner instanceof List && (key === "length" || indexOf(key) !== undefined) ? inner : undefined;
}

function endOfChain(start: Plain): Value {
  let link: Value = start;
  while (link instanceof Plain) link = link.data.prototype;
  return link;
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

/** Returns whether the object allowed it. Unless that is `silent`, as in code that is not strict, a refusal throws. */
export function set(runtime: Runtime, given: Value, name: Value, value: Value, silent = false): boolean {
  const receiver = pickCase(runtime, given);
  const key = keyOf(runtime, known(name));
  const refuse = (reason: string, isSilent = silent): false =>
    !isSilent && runtime.fail("TypeError", `cannot set ${describe(key)}, since ${subject(runtime)} ${reason}`);
  if (receiver === undefined || receiver === null) return refuse(`is ${receiver}`, false);
  if (isPrimitive(receiver)) return refuse(`is a ${typeof receiver}`);
  if (receiver instanceof Plain && typeof key === "string") {
    const owner = findProperty(receiver, key);
    const old = owner?.data.properties.get(key);
    if (old instanceof Accessor) {
      if (!old.data.set) return refuse("has only a getter for it");
      call(runtime, old.data.set, receiver, [value]);
      return true;
    }
    if (key === "__proto__" && !owner && endOfChain(receiver) !== null) return setPrototype(receiver, value);
    if (owner && !isPrivate(key) && attributesOf(owner, key) & Attribute.readOnly)
      return refuse(owner.data.integrity === "frozen" ? "is frozen" : "has it read-only");
  }
  if ((receiver instanceof Plain || receiver instanceof List) && receiver.data.integrity) {
    const isFrozen = receiver.data.integrity === "frozen";
    if (isFrozen && !(typeof key === "string" && isPrivate(key))) return refuse("is frozen");
    if (!isFrozen && !isTruthy(runtime, hasProperty(runtime, receiver, key, true))) return refuse("is not extensible");
  }
  defineProperty(runtime, receiver, key, value);
  return true;
}

export function setPrototype(receiver: Plain, prototype: Value): true {
  if (prototype === null || prototype instanceof HeapObject) receiver.edit().prototype = prototype;
  return true;
}

function describe(key: string | Unknown): string {
  return key instanceof Unknown || key[0] === SYMBOL_PREFIX ? "a property" : `\`${key}\``;
}

function subject({ at }: Runtime): string {
  return at.label || "the value";
}

function isPrivate(key: string): boolean {
  return key.startsWith(PRIVATE_PREFIX);
}

export function defineProperty(runtime: Runtime, receiver: Value, name: Value, value: Value): void {
  const key = keyOf(runtime, receiver instanceof Plain && !receiver.data.vague ? sample(runtime, name) : name);
  if (isPrimitive(receiver)) return;
  if (receiver instanceof Plain && typeof key === "string") {
    const list = listIn(receiver, key);
    if (list) defineProperty(runtime, list, key, value);
    else if (receiver.data.vague && !receiver.data.kept && !receiver.data.properties.has(key)) store(runtime, value);
    else receiver.edit().properties.set(key, value);
    return;
  }
  if (receiver instanceof List && typeof key === "string" && (key === "length" || indexOf(key) !== undefined)) {
    const index = key === "length" ? known(value) : Number(key);
    if (typeof index === "number" && index >>> 0 !== index) runtime.fail("RangeError", `${index} is no array length`);
    if (typeof index === "number" && !receiver.data.vague && index < receiver.data.items.length + 1000) {
      if (key === "length") receiver.edit().items.length = index;
      else receiver.edit().items[index] = value;
      return;
    }
  } else if (!(receiver instanceof Unknown || receiver instanceof Plain)) {
    // What a model holds is seen only by its library, so it cannot keep a value for the program.
    const isKept = !(receiver instanceof Model) || isPrimitive(value);
    defineProperty(runtime, addExtra(receiver), key, isKept ? value : new Unknown(runtime));
    if (isKept && typeof key === "string") return;
  }
  // What was read of an input says what the input was, so after a write it is an input no longer.
  if (receiver instanceof Unknown && receiver.isInput) {
    store(runtime, ...(receiver.data.children?.values() ?? []));
    Object.assign(receiver.edit(), { type: undefined, children: undefined });
  }
  if (receiver instanceof Plain || receiver instanceof List) blur(runtime, receiver);
  runtime.turn?.acted();
  runtime.path.effects.usesOutside = true;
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

export function deleteProperty(runtime: Runtime, receiver: Value, name: Value, silent = false): boolean {
  const key = keyOf(runtime, sample(runtime, name));
  const refuse = (reason: string, isSilent = silent): false =>
    !isSilent && runtime.fail("TypeError", `cannot delete ${describe(key)}, since ${subject(runtime)} ${reason}`);
  if (receiver === undefined || receiver === null) return refuse(`is ${receiver}`, false);
  if (!(receiver instanceof Plain || receiver instanceof List) || key instanceof Unknown) {
    defineProperty(runtime, receiver, key, undefined);
    return true;
  }
  if (attributesOf(receiver, key) & Attribute.permanent && isTruthy(runtime, hasProperty(runtime, receiver, key, true)))
    return refuse(receiver.data.integrity ? `is ${receiver.data.integrity}` : "has it for good");
  if (receiver instanceof List) {
    if (key === "length") return refuse("is an array");
    if (indexOf(key) === undefined) return deleteProperty(runtime, addExtra(receiver), key);
    delete receiver.edit().items[Number(key)];
  } else if (receiver.data.properties.has(key)) {
    receiver.edit().properties.delete(key);
    setAttributes(receiver, key, 0);
  }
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
    if (found) return true;
    if (listIn(receiver, key)) return hasProperty(runtime, receiver.data.inner, key, own);
    const end = own ? null : endOfChain(receiver);
    if (!receiver.data.vague && !(end instanceof HeapObject))
      return end !== null && runtime.host.inherited(runtime, receiver, key) !== undefined;
  }
  const keys = receiver instanceof Unknown ? undefined : ownKeys(receiver);
  if (keys && typeof key === "string" && !(receiver instanceof Plain)) {
    const hasLength = receiver instanceof List || typeof receiver === "string";
    if (keys.includes(key) || (hasLength && key === "length")) return true;
    return !own && get(runtime, receiver, key) !== undefined;
  }
  if (keys && key instanceof Unknown && (keys.length === 0 || (key.isInput && keys.length <= FEW_ENTRIES))) {
    return keys.some((one) => isSame(runtime, key, one));
  }
  return derived(runtime, BOOLEAN, [receiver, key]);
}

/**
 * The keys in the language's order, or nothing if they are not known. Those that are `listed` are enumerable and no
 * symbols, and those that are `copied` are enumerable.
 */
export function ownKeys(given: Value, which: "listed" | "copied" | "all" = "listed"): string[] | undefined {
  const value = known(given);
  if (isPrimitive(value)) return typeof value === "string" ? Object.keys(value) : [];
  if (value instanceof List || value instanceof Table) {
    const extra = ownKeys(extraOf(value), which);
    if (value instanceof Table || !extra) return extra;
    return value.data.vague
      ? undefined
      : [...Object.keys(value.data.items), ...(which === "all" ? ["length"] : []), ...extra];
  }
  if (!(value instanceof Plain) || value.data.vague || value.data.prototype instanceof Model) return undefined;
  const isWanted = (key: string): boolean =>
    !isPrivate(key) && (which === "all" || !(attributesOf(value, key) & Attribute.hidden));
  const keys = [...value.data.properties.keys()].filter(isWanted);
  const items = value.data.inner instanceof List ? ownKeys(value.data.inner, which) : [];
  if (items?.length === 0 && keys.every((key) => key.charCodeAt(0) > 57)) return keys;
  const indexes = keys.filter((key) => indexOf(key) !== undefined).sort((a, b) => Number(a) - Number(b));
  const names = keys.filter((key) => key[0] !== SYMBOL_PREFIX && indexOf(key) === undefined);
  const symbols = which === "listed" ? [] : keys.filter((key) => key[0] === SYMBOL_PREFIX);
  return items && [...items, ...indexes, ...names, ...symbols];
}
