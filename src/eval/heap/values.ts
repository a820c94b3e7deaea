/** The objects of the language. Primitives are the host's own. */

import { Fixed } from "../../support/fixed.js";
import { HeapObject, type Maker, type Site, type Value } from "./heap.js";
import type { Routine } from "./link.js";
import type { Runtime } from "./runtime.js";

const VALUE = ["value"];
const PROPERTIES = ["properties"];
const ITEMS = ["items"];
const ENTRIES = ["keys", "items"];

/** A variable that a closure shares. One that is `vague` may have been assigned by code that was not followed. */
export class Cell extends HeapObject<{ value: Value; vague: boolean }> {
  readonly kind = "cell";

  constructor(maker: Maker, value: Value) {
    super(maker, { value, vague: false });
  }

  override get loose(): readonly string[] {
    return VALUE;
  }
}

export type RecordData = {
  properties: Map<string, Value>;
  prototype: Value;
  /** It may have any other property too, with any value. */
  vague: boolean;
  /** A library holds it as a state or a message, so unknown code is assumed to leave it as it is. */
  kept: boolean;
  /** What a library or a built-in class keeps inside it. */
  inner: Value;
  /** By key, the attributes of the properties that are not ordinary. */
  attributes?: ReadonlyMap<string, number>;
  integrity?: Integrity;
};

/** A `closed` object gets no more properties, a `sealed` one loses none either, and a `frozen` one changes none. */
export type Integrity = "closed" | "sealed" | "frozen";

function recordData(properties: Map<string, Value>, prototype: Value): RecordData {
  return { properties, prototype, vague: false, kept: false, inner: undefined };
}

/** An object with properties. */
export class Plain<D extends RecordData = RecordData> extends HeapObject<D> {
  readonly kind: string = "object";

  override get loose(): readonly string[] {
    return PROPERTIES;
  }
}

export function object(maker: Maker, properties: Readonly<Record<string, Value>> = {}, prototype?: Value): Plain {
  const map = new Map<string, Value>();
  for (const key in properties) map.set(key, properties[key]);
  return new Plain(maker, recordData(map, prototype));
}

export class Closure extends Plain<RecordData & { routine: Routine; captured: readonly Cell[] }> {
  override readonly kind = "closure";

  constructor(maker: Maker, routine: Routine, captured: readonly Cell[]) {
    // Here and in `Native` the fields of `recordData` are written out, since a spread is slow on this hot path.
    super(maker, {
      properties: new Map(),
      prototype: undefined,
      vague: false,
      kept: false,
      inner: undefined,
      routine,
      captured,
    });
  }
}

export interface Call {
  readonly runtime: Runtime;
  readonly self: Value;
  readonly args: readonly Value[];
  /** What the function was made with. */
  readonly held: readonly Value[];
  readonly site: Site;
}

export interface Traits {
  /** It works only during the turn that made it. */
  readonly isLocal?: true;
  /** Sets up `self` for `new`, and may return another object instead. */
  readonly construct?: (call: Call) => Value;
  /** A property of the function. */
  readonly member?: (runtime: Runtime, key: string, held: readonly Value[]) => Value;
  /** Whether a value is an instance, for a class whose instances have no prototype chain. */
  readonly recognizes?: (value: HeapObject) => boolean;
}

/** Code that gives a value, or is there only for its effect. */
export type Code<Given> = ((given: Given) => Value) | ((given: Given) => void);

/** The code of a function that the machine or a library model provides. */
export class Builtin extends Fixed {
  constructor(
    readonly name: string,
    readonly call: Code<Call>,
    readonly traits: Traits = {},
  ) {
    super();
  }
}

export class Native extends Plain<RecordData & { builtin: Builtin; held: readonly Value[] }> {
  override readonly kind = "native";

  constructor(maker: Maker, builtin: Builtin, held: readonly Value[] = []) {
    super(maker, {
      properties: new Map(),
      prototype: undefined,
      vague: false,
      kept: false,
      inner: undefined,
      builtin,
      held,
    });
  }
}

/** Builtins by name. */
export function builtins(calls: Readonly<Record<string, Builtin["call"]>>): ReadonlyMap<string, Builtin> {
  return new Map(Object.entries(calls).map(([name, call]) => [name, new Builtin(name, call)]));
}

/** Arrow functions, async functions and generators are none. */
export function isConstructor({ data: { routine } }: Closure): boolean {
  return routine.procedure.receiver !== undefined && !routine.procedure.suspends;
}

export function isFunction(value: Value): value is Closure | Native {
  return value instanceof Closure || value instanceof Native;
}

/** An array, whose holes are those of `items`. A vague one has any items, and any number of them. */
export class List extends HeapObject<{ items: Value[]; vague: boolean; integrity?: Integrity; extra?: Plain }> {
  readonly kind = "array";

  constructor(maker: Maker, items: Value[], vague = false) {
    super(maker, { items, vague });
  }

  override get loose(): readonly string[] {
    return ITEMS;
  }
}

/** A Map, or a Set whose items are its keys. */
export class Table extends HeapObject<{
  isSet: boolean;
  isWeak?: true;
  keys: Value[];
  items: Value[];
  vague: boolean;
}> {
  readonly kind = "table";

  constructor(maker: Maker, isSet: boolean) {
    super(maker, { isSet, keys: [], items: [], vague: false });
  }

  override get loose(): readonly string[] {
    return ENTRIES;
  }
}

export class Accessor extends HeapObject<{ get: Value; set: Value }> {
  readonly kind = "accessor";
}

/** A symbol. As the key of a property it is a text that starts with `SYMBOL_PREFIX`. */
export class Token extends HeapObject<{ key: string; description: Value }> {
  readonly kind = "symbol";
}

export const SYMBOL_PREFIX = "\0";
export const PRIVATE_PREFIX = `${SYMBOL_PREFIX}#`;
export const ITERATOR = `${SYMBOL_PREFIX}iterator`;
export const ASYNC_ITERATOR = `${SYMBOL_PREFIX}asyncIterator`;

export class Pattern extends HeapObject<{ source: string; flags: string }> {
  readonly kind = "pattern";
}

/** An object of a library or of the platform, whose members its model gives. */
export abstract class Model<D extends HeapObject["data"] = HeapObject["data"]> extends HeapObject<D> {
  /** `self` is the object that inherits the member, if one does. */
  abstract member(runtime: Runtime, key: string, self?: Value): Value;

  /** Whether code that gets hold of it can still change what the actors do. */
  get isLive(): boolean {
    return false;
  }

  /** Two of its kind are one and the same if they have the same value here. */
  get identity(): Value {
    return undefined;
  }

  /** Where whole objects are widened, it is too, since it says no more than an unknown. */
  get isWidenable(): boolean {
    return false;
  }

  /** Unknown code has got hold of it. With `wholly`, so has code that is no longer followed, with all that it could do. */
  escape(_runtime: Runtime, _wholly?: boolean): void {}

  /** Code in it that only its library runs. Unknown code that gets the model is taken to do all that this could. */
  get guarded(): Value {
    return undefined;
  }

  /** What code that holds it can get from it. */
  get exposed(): readonly Value[] {
    return [];
  }
}

/** Objects that wait their turn, each with a `site` and a `tag` that say what kind it is. */
export class Queue<T extends HeapObject<{ site: Site; tag: Value }>> extends HeapObject<{ items: T[] }> {
  readonly kind = "queue";

  constructor(maker: Maker) {
    super(maker, { items: [] });
  }

  get length(): number {
    return this.data.items.length;
  }

  push(item: T): void {
    this.edit().items.push(item);
  }

  shift(): T | undefined {
    return this.length > 0 ? this.edit().items.shift() : undefined;
  }

  kinds(): string[] {
    const kinds = this.data.items.map(({ data }) => `${data.site.uid} ${typeof data.tag === "string" ? data.tag : ""}`);
    return [...new Set(kinds)].sort();
  }
}
