/** The values of Scala and Java. An `Int` is a number, a `Long` a bigint, `()` is undefined, and other numbers are boxed. */

import { store } from "../../../eval/heap/escape.js";
import { HeapObject, type Maker, type Site, type Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { ANY_SORT, BOOLEAN, Sort } from "../../../eval/heap/types.js";
import { known, Unknown, type UnknownData } from "../../../eval/heap/unknown.js";
import { isFunction, List, Model, Plain, type RecordData } from "../../../eval/heap/values.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { JvmType } from "../../../ir/jvm/types.js";
import type { ActorLibrary } from "../actor-library.js";
import type { JvmHost } from "../host.js";

export function jvmHost(runtime: Runtime): JvmHost {
  return runtime.host as JvmHost;
}

export function actorLibrary(runtime: Runtime): ActorLibrary {
  return jvmHost(runtime).actors;
}

export function library(runtime: Runtime, qualified: string): JvmClass {
  return jvmHost(runtime).project.known(qualified);
}

export type Instance = Plain<RecordData & { type: JvmClass; thrownAt: Site | undefined }>;

export function isInstance(value: Value): value is Instance {
  return value instanceof Plain && "type" in value.data;
}

export function instance(runtime: Runtime, type: JvmClass, fields: Readonly<Record<string, Value>> = {}): Instance {
  const properties = new Map<string, Value>();
  for (const key in fields) properties.set(key, fields[key]);
  const data = {
    properties,
    prototype: undefined,
    vague: false,
    kept: true,
    inner: undefined,
    type,
    thrownAt: undefined,
  };
  return new Plain(makerOf(runtime), data);
}

/** An instance of a class of the library model that needs no constructor. */
export function make(runtime: Runtime, qualified: string, fields?: Readonly<Record<string, Value>>): Instance {
  return instance(runtime, library(runtime, qualified), fields);
}

/** What the library model makes is told apart by its own instruction too, and not only by the call that led there. */
export function makerOf({ heap, at, stack }: Runtime): Maker {
  const current = stack.at(-1)?.current;
  return { heap, at: current && current !== at ? at.within(current) : at };
}

export function listOf(runtime: Runtime, items: Value[], vague = false): List {
  return new List(makerOf(runtime), items, vague);
}

/** The library model has tuples of up to this many items. */
const LONGEST_TUPLE = 8;

export function tupleOf(runtime: Runtime, items: readonly Value[]): Value {
  if (items.length > LONGEST_TUPLE) {
    store(runtime, ...items);
    return new Unknown(runtime);
  }
  const fields = Object.fromEntries(items.map((item, index) => [`_${index + 1}`, item]));
  return make(runtime, `scala.Tuple${items.length}`, fields);
}

/** The items of a tuple. */
export function partsOf(value: Value): Value[] | undefined {
  const type = isInstance(value) ? value.data.type : undefined;
  return type?.isLibrary && type.name.startsWith("Tuple") && type.has("case")
    ? type.components.map(({ key }) => fieldOf(value, key))
    : undefined;
}

export function fieldOf(value: Value, key: string): Value {
  return isInstance(value) ? known(value.data.properties.get(key)) : undefined;
}

/** An iterator, a stream or a view, which has no items of its own. */
export function isIndirect(value: Value): boolean {
  return isInstance(value) && value.data.type.isKind("Indirect");
}

/** The functions that an iterator, a stream or a view will call when it is asked for items. */
export function stagesOf(value: Value): Value[] {
  if (!isInstance(value) || !(value.data.type.isKind("Lazy") || value.data.type.isKind("Staged"))) return [];
  const stages = new Set<Value>([value]);
  for (const stage of stages) stages.add(fieldOf(stage, "$source")).add(fieldOf(stage, "$other"));
  return [...stages].map((stage) => fieldOf(stage, "$f"));
}

/** The array that a collection of the library model keeps its items or its keys in. */
export function storageOf(value: Value): List | Unknown | undefined {
  if (!isInstance(value) || !value.data.type.isKind("Items") || isIndirect(value)) return undefined;
  const items = fieldOf(value, "$items");
  return items instanceof List ? items : new Unknown({ heap: value.heap, at: value.site });
}

export function isVagueCollection(value: Value): boolean {
  const isVague = (list: Value): boolean => list instanceof Unknown || (list instanceof List && list.data.vague);
  const items = storageOf(value);
  return items !== undefined && (isVague(items) || isVague(fieldOf(value, "$values")));
}

export type BoxedSort = "Double" | "Float" | "Char" | "Short" | "Byte";

export class Boxed extends HeapObject<{ sort: BoxedSort; value: number }> {
  readonly kind = "boxed";

  override get number(): number {
    return this.data.value;
  }
}

export function box(maker: Maker, sort: BoxedSort, value: number): Boxed {
  return new Boxed(maker, {
    sort,
    value: sort === "Float" ? Math.fround(value) : sort === "Char" ? value & 0xffff : value,
  });
}

/** The value of `Name.class`. */
export class ClassObject extends Model<{ type: JvmType }> {
  readonly kind = "class-object";

  member(): Value {
    return undefined;
  }
}

export function classObject(runtime: Runtime, { of }: JvmType): ClassObject {
  return runtime.constant(of.type, () => new ClassObject(runtime, { type: of.type }));
}

/** The classes of the objects that the library model has its own kinds for. */
const MODELS: Readonly<Record<string, string>> = {
  "class-object": "java.lang.Class",
  promise: "scala.concurrent.Future",
  guarded: "scala.Function",
};

export function classOf(runtime: Runtime, value: Value): JvmClass | undefined {
  if (isInstance(value)) return value.data.type;
  if (value instanceof Unknown) return declaredOf(value)?.of;
  if (value instanceof Boxed) return library(runtime, `scala.${value.data.sort}`);
  if (isFunction(value)) return library(runtime, "scala.Function");
  if (value instanceof HeapObject)
    return library(runtime, MODELS[value.kind] ?? actorLibrary(runtime).reference.className);
  if (typeof value === "string") return library(runtime, "java.lang.String");
  const names: Partial<Record<string, string>> = {
    number: "Int",
    bigint: "Long",
    boolean: "Boolean",
    undefined: "Unit",
  };
  const name = names[typeof value];
  return name === undefined ? undefined : library(runtime, `scala.${name}`);
}

export function declaredOf({ data }: Unknown): JvmType | undefined {
  return data.declared instanceof JvmType ? data.declared : undefined;
}

/** The sorts of the machine's values that a type has, apart from null. */
export function sortsOf({ scalar, of }: JvmType): number {
  switch (scalar) {
    case undefined:
      return of.isAny || of.name === "Number" ? ANY_SORT : Sort.object;
    case "Unit":
      return Sort.undefined;
    case "Boolean":
      return BOOLEAN;
    case "String":
      return Sort.string;
    default:
      return Sort.number;
  }
}

/** Any value of a type. Only a comparison with null finds that it may be null. */
export function anyOf(maker: Maker, type: JvmType | undefined, facts: Partial<UnknownData> = {}): Value {
  if (!type || (type.of.isAny && !type.parts.excluded && !type.parts.flavor && !type.parts.union))
    return new Unknown(maker, facts);
  const sorts = type.isPrimitive || type.scalar === "Unit" ? sortsOf(type) : sortsOf(type) | Sort.null;
  const { min, max, among, except, outside, failure } = facts;
  return known(
    new Unknown(maker, {
      sorts: facts.sorts ?? sorts,
      min,
      max,
      among,
      except,
      outside,
      failure,
      type: facts.type,
      whole: type.isWhole,
      declared: type,
    }),
  );
}

/** The words for a value in a message. */
export function nameOf(runtime: Runtime, given: Value): string | undefined {
  const value = known(given);
  if (typeof value === "string") return JSON.stringify(value.slice(0, 40));
  const type = classOf(runtime, value);
  const constant = type?.lineage.some(({ syntax }) => syntax.cases) ? fieldOf(value, "$name") : undefined;
  return typeof constant === "string" ? constant : type && !type.isAny ? type.name : undefined;
}
