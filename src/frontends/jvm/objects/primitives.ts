/** The primitives that the model of the standard libraries is written in. Collections keep their items in arrays. */
import { blur, escapeAll, store } from "../../../runtime/escape.js";
import { Thing, type Value } from "../../../runtime/heap.js";
import { isTruthy, rangeOf } from "../../../runtime/operators.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { known, Unknown } from "../../../runtime/unknown.js";
import { Closure, isFunction, List } from "../../../runtime/values.js";
import { noteLog } from "../akka/turn.js";
import { CONSTRUCTOR } from "../names/symbols.js";
import { cast, conforms, isOfClass } from "./classes.js";
import { allocate, initialize, positional } from "./dispatch.js";
import { isEqual } from "./equality.js";
import { raise } from "./errors.js";
import { zeroOf } from "./fields.js";
import { apply, infoOf } from "./functions.js";
import { input } from "./inputs.js";
import {
  anyOf,
  Boxed,
  box,
  ClassObject,
  classOf,
  fieldOf,
  instance,
  isInstance,
  isVagueCollection,
  library,
  listOf,
  storageOf,
  tupleOf,
} from "./instances.js";
import { convert, indexOf, plain, sortOfNumber } from "./numbers.js";
import { choose } from "./overloads.js";
import { textOf } from "./texts.js";

export type Primitives = Readonly<
  Record<
    string,
    ((runtime: Runtime, args: readonly Value[]) => Value) | ((runtime: Runtime, args: readonly Value[]) => void)
  >
>;

/** No search gets through a longer collection. */
const LONGEST = 200_000;

const isKnown = (list: Value): list is List => list instanceof List && !list.data.vague;
const anyInt = (runtime: Runtime, min?: number): Value => anyOf(runtime, library(runtime, "scala.Int").type, { min });

function vague(runtime: Runtime, ...lost: readonly Value[]): List {
  store(runtime, ...lost);
  return listOf(runtime, [], true);
}

/** The items of a collection. Those of a map are pairs. */
export function itemsOf(runtime: Runtime, given: Value): List {
  const value = known(given);
  if (value instanceof List) return value;
  if (value === null) raise(runtime, "NullPointerException", "the collection is null");
  if (typeof value === "string")
    return listOf(
      runtime,
      value.split("").map((unit) => box(runtime, "Char", unit.charCodeAt(0))),
    );
  const type = isInstance(value) && value.data.type.isLibrary ? value.data.type.name : undefined;
  if (type === "Some" || type === "None") return listOf(runtime, type === "Some" ? [fieldOf(value, "value")] : []);
  const [items, values] = [storageOf(value), fieldOf(value, "$values")];
  if (isKnown(items) && values === undefined) return items;
  if (isKnown(items) && isKnown(values))
    return listOf(
      runtime,
      items.data.items.map((key, index) => tupleOf(runtime, [key, values.data.items[index]])),
    );
  if (!(value instanceof Unknown)) store(runtime, value);
  return new List({ heap: runtime.heap, at: value instanceof Unknown ? value.site : runtime.at }, [], true);
}

export function filled(runtime: Runtime, given: Value, item: (index: number) => Value): List {
  const size = known(plain(given));
  const most = runtime.precision.places?.longest ?? LONGEST;
  if (typeof size !== "number" || size > most) return vague(runtime);
  runtime.budget.spend(size);
  return listOf(
    runtime,
    Array.from({ length: Math.max(0, size) }, (_, index) => item(index)),
  );
}

function position(runtime: Runtime, list: Value, index: Value, beyond = 0): number | undefined {
  const found = isKnown(list) ? indexOf(runtime, index, list.data.items.length + beyond) : undefined;
  if (found === -1)
    raise(
      runtime,
      "IndexOutOfBoundsException",
      `${typeof known(index) === "number" ? `the index ${known(index)}` : "the index"} is outside a collection of size ${(list as List).data.items.length}`,
    );
  return found;
}

function change(
  runtime: Runtime,
  list: Value,
  at: number | undefined,
  removed: number,
  added: readonly Value[],
): Value {
  if (isKnown(list) && at !== undefined) return list.edit().items.splice(at, removed, ...added)[0];
  if (isKnown(list)) blur(runtime, list);
  store(runtime, ...added);
  return new Unknown(runtime);
}

const MATH: Readonly<Record<string, (...args: number[]) => number>> = {
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
  pow: (base = 0, exponent = 0) => base ** exponent,
};

export const STANDARD: Primitives = {
  tuple: (runtime, items) => tupleOf(runtime, items),
  returnsFrom: (_, [error, token]) => fieldOf(error, "$token") === token,
  isKnown: (_, [value]) => !(value instanceof Unknown),
  unknown: (runtime, [type]) =>
    anyOf(runtime, type instanceof ClassObject ? type.data.type : undefined, { outside: true }),
  /** These tests split no path. An unknown passes them only if what is known of it says so. */
  isSame: (_, [a, b]) => a === b,
  isA: (runtime, [value, type]) =>
    !(value instanceof Unknown) && type instanceof ClassObject && conforms(runtime, value, type.data.type.of) === true,
  isFunction: (_, [value]) =>
    isFunction(value) ||
    (isInstance(value) && value.data.type.lineage.some(({ name, isLibrary }) => isLibrary && name === "Function")),
  takesNothing: (_, [value]) => !(value instanceof Closure) || infoOf(value.data.routine).types.length === 0,
  isVague: (_, [value]) => value instanceof Unknown || isVagueCollection(value),
  /** Whether a function, or the method of an instance, is written in Java. */
  isJava(_, [value, name]) {
    if (value instanceof Closure) return infoOf(value.data.routine).scope.file.language === "java";
    return isInstance(value) && value.data.type.features(String(name))[0]?.owner?.isJava === true;
  },
  /** The first number, of the class that arithmetic on the others would give. */
  promoted(runtime, [value, a, b]) {
    const sorts = [sortOfNumber(a), sortOfNumber(b)];
    return convert(
      runtime,
      value,
      (["Double", "Float", "Long"] as const).find((sort) => sorts.includes(sort)) ?? "Unit",
    );
  },
  /** Runs the function as if at the place where the object was made. */
  where(runtime, [made, code]) {
    runtime.at = made instanceof Thing ? made.site : runtime.at;
    return apply(runtime, code, []);
  },
  /** The call is one of the checks that a search proves. */
  check: (runtime) => runtime.observations.check("reachable-error", runtime.at),
  print(runtime, [value]) {
    const text = textOf(runtime, value);
    noteLog(runtime, [text]);
    runtime.tell(runtime.at, () => ({ kind: "output", step: typeof text === "string" ? text : "…" }));
  },
  log: (runtime, values) => noteLog(runtime, values),
  math(runtime, [name, ...args]) {
    const numbers = args.map((arg) => plain(arg));
    const isKnownAll = numbers.every((one) => typeof one === "number");
    return isKnownAll
      ? box(runtime, "Double", MATH[String(name)]?.(...numbers) ?? Number.NaN)
      : anyOf(runtime, library(runtime, "scala.Double").type);
  },
  /** Any value from `min` to `max`, of the class of `like`. With a seed it is one that is not known. */
  random(runtime, [like, min, max, isSeeded]) {
    const type = classOf(runtime, like)?.type ?? library(runtime, "scala.Int").type;
    const ends = {
      min: rangeOf(plain(min))?.min ?? Number.NEGATIVE_INFINITY,
      max: rangeOf(plain(max))?.max ?? Number.POSITIVE_INFINITY,
    };
    const range = type.scalar === "Boolean" ? undefined : ends;
    const isFree = isSeeded !== true && !(min instanceof Unknown || max instanceof Unknown);
    return isFree ? input(runtime, type, range) : anyOf(runtime, type, { ...range, outside: true });
  },

  isInstance: (runtime, [type, value]) =>
    type instanceof ClassObject ? isOfClass(runtime, value, type.data.type.of) : runtime.choose(2, runtime.at) === 0,
  isAny: (_, [type]) => type instanceof ClassObject && type.data.type.of.isAny,
  cast: (runtime, [type, value]) => (type instanceof ClassObject ? cast(runtime, value, type.data.type) : value),
  isSubclass: (runtime, [type, other]) =>
    type instanceof ClassObject && other instanceof ClassObject
      ? type.data.type.of.extends(other.data.type.of)
      : new Unknown(runtime),
  className: (runtime, [type, isSimple]) =>
    type instanceof ClassObject && isSimple
      ? type.data.type.of.name
      : anyOf(runtime, library(runtime, "java.lang.String").type, { outside: true }),
  zero: (runtime, [type]) => (type instanceof ClassObject ? zeroOf(runtime, type.data.type.scalar) : null),
  /** Calls a constructor by reflection. */
  instantiate(runtime, [type, given]) {
    const args = itemsOf(runtime, given);
    if (!(type instanceof ClassObject) || args.data.vague || type.data.type.of.isExternal) {
      escapeAll(runtime, [args]);
      return new Unknown(runtime);
    }
    const { of } = type.data.type;
    const [outer] = args.data.items;
    const isInner = of.outer !== undefined && conforms(runtime, outer, of.outer) === true;
    const items = args.data.items.slice(isInner ? 1 : 0);
    const signature = positional(items.length);
    if (
      !choose(runtime, of.methods.get(CONSTRUCTOR) ?? [], signature, items) &&
      !of.syntax.parameters.some(({ isImplicit }) => isImplicit)
    )
      raise(runtime, "IllegalArgumentException", `${of.name} has no constructor for ${items.length} arguments`);
    return initialize(runtime, allocate(runtime, of.type, isInner ? outer : undefined, []), of, signature, items);
  },

  list: (runtime) => listOf(runtime, []),
  items: (runtime, [value]) => itemsOf(runtime, value),
  copy(runtime, [value]) {
    const list = itemsOf(runtime, value);
    runtime.budget.spend(list.data.items.length / 4);
    return listOf(runtime, [...list.data.items], list.data.vague);
  },
  /** A collection of the same class. */
  like: (runtime, [model, items, values]) =>
    isInstance(model)
      ? instance(runtime, model.data.type.lineage.find(({ isLibrary }) => isLibrary) ?? model.data.type, {
          $items: items,
          ...(values && { $values: values }),
        })
      : new Unknown(runtime),
  size: (runtime, [list]) => (isKnown(list) ? list.data.items.length : anyInt(runtime, 0)),
  at(runtime, [list, index]) {
    const at = position(runtime, list, index);
    if (at === undefined) store(runtime, list);
    return at === undefined ? new Unknown(runtime) : (list as List).data.items[at];
  },
  put: (runtime, [list, index, value]) => change(runtime, list, position(runtime, list, index), 1, [value]),
  insert: (runtime, [list, index, value]) => change(runtime, list, position(runtime, list, index, 1), 0, [value]),
  remove: (runtime, [list, index]) => change(runtime, list, position(runtime, list, index), 1, []),
  append: (runtime, [list, value]) =>
    change(runtime, list, isKnown(list) ? list.data.items.length : undefined, 0, [value]),
  appendAll(runtime, [list, given]) {
    const more = itemsOf(runtime, given);
    if (isKnown(list) && isKnown(more)) list.edit().items = list.data.items.concat(more.data.items);
    else change(runtime, list, undefined, 0, more.data.items);
  },
  clear(_, [list]) {
    if (list instanceof List) Object.assign(list.edit(), { items: [], vague: false });
  },
  slice(runtime, [list, from, until]) {
    const [start, end] = [known(from), known(until)];
    if (!isKnown(list) || typeof start !== "number" || typeof end !== "number") return vague(runtime, list);
    return listOf(runtime, list.data.items.slice(Math.max(0, start), Math.max(0, end)));
  },
  reverse: (runtime, [list]) => (isKnown(list) ? listOf(runtime, list.data.items.toReversed()) : list),
  find(runtime, [list, value]) {
    if (!isKnown(list)) return anyInt(runtime, -1);
    const { items } = list.data;
    runtime.budget.spend(items.length);
    return items.includes(value) && !(value instanceof Boxed)
      ? items.indexOf(value)
      : items.findIndex((item) => isTruthy(runtime, isEqual(runtime, item, value)));
  },
  fill: (runtime, [size, value]) => filled(runtime, size, () => value),
  range(runtime, ends) {
    const [from, until, step] = ends.map((end) => known(plain(end)));
    if (typeof from !== "number" || typeof until !== "number" || typeof step !== "number" || step === 0)
      return vague(runtime);
    return filled(runtime, Math.ceil((until - from) / step), (index) =>
      typeof ends[0] === "bigint" ? BigInt(from + index * step) : from + index * step,
    );
  },
};
