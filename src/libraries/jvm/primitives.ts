/** The primitives that the model of the standard libraries is written in, apart from those of its collections. */

import { escapeAll } from "../../eval/heap/escape.js";
import { HeapObject, type Value } from "../../eval/heap/heap.js";
import { rangeOf } from "../../eval/heap/operators.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt } from "../../eval/heap/signals.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { Closure, isFunction } from "../../eval/heap/values.js";
import type { JvmClass } from "../../ir/jvm/classes.js";
import { CONSTRUCTOR } from "../../ir/jvm/members.js";
import { allocate, initialize, positional } from "./calls/dispatch.js";
import { apply, infoOf } from "./calls/functions.js";
import { companionOrdering } from "./calls/implicits.js";
import { choose } from "./calls/overloads.js";
import { itemsOf } from "./collections/storage.js";
import { cast, conforms, isOfType } from "./objects/classes.js";
import { raise, refuseNull } from "./objects/errors.js";
import { zeroOf } from "./objects/fields.js";
import { input } from "./objects/inputs.js";
import {
  actorLibrary,
  anyOf,
  box,
  ClassObject,
  classOf,
  fieldOf,
  isInstance,
  isVagueCollection,
  library,
  partsOf,
  tupleOf,
} from "./objects/instances.js";
import { noteOptionalShown } from "./scalars/conversions.js";
import { format } from "./scalars/format.js";
import { convert, plain, sortOfNumber } from "./scalars/numbers.js";
import { defaultText, textOf, unknownText } from "./scalars/texts.js";

export type Primitives = Readonly<
  Record<
    string,
    ((runtime: Runtime, args: readonly Value[]) => Value) | ((runtime: Runtime, args: readonly Value[]) => void)
  >
>;

const MATH: Readonly<Record<string, (...args: number[]) => number>> = {
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
  round: Math.round,
  pow: (base = 0, exponent = 0) => base ** exponent,
};

/** As the JVM calls it. Many classes of the model stand for several real ones, and so have no name. */
function nameOfClass(type: JvmClass, isSimple: boolean): string | undefined {
  const { owner, packageName } = type.around;
  if (type.isLibrary && !type.isKind("Throwable") && type.name !== "String")
    return isSimple && type.has("case") ? type.name : undefined;
  const own = type.isObject ? `${type.name}$` : type.name;
  const isAnonymous = !type.isObject && !type.isExternal && type.around.classes.get(type.name) !== type;
  if (isAnonymous) return undefined;
  if (isSimple) return own;
  // A package of Pekko's has been given the name that Akka has for it.
  if (type.isExternal || (owner && type.around !== owner.scope) || packageName.startsWith("akka")) return undefined;
  const before = owner ? nameOfClass(owner, false)?.replace(/\$?$/, "$") : packageName && `${packageName}.`;
  return before === undefined ? undefined : before + own;
}

export const STANDARD: Primitives = {
  assume: (runtime, [text]) => runtime.assume(String(text)),
  escape: (runtime, values) => escapeAll(runtime, values),
  abandon: (runtime, values) => escapeAll(runtime, values, true),
  exit() {
    throw new Halt("ends");
  },
  tuple: (runtime, items) => tupleOf(runtime, items),
  returnsFrom: (_, [error, token]) => fieldOf(error, "$token") === token,
  isKnown: (_, [value]) => !(value instanceof Unknown),
  unknown: (runtime, [type]) =>
    anyOf(runtime, type instanceof ClassObject ? type.data.type : undefined, { outside: true }),
  /** These tests split no path. An unknown passes them only if what is known of it says so. */
  hasClass: (_, [value]) => isInstance(value),
  isSame({ journal }, [a, b]) {
    journal?.checkDistinct(a, b);
    return a === b;
  },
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
    runtime.at = made instanceof HeapObject ? made.site : runtime.at;
    return apply(runtime, code, []);
  },
  /** The call is one of the checks that a search proves. */
  check: (runtime) => runtime.observations.check("failure", runtime.at),
  print(runtime, [value]) {
    const text = textOf(runtime, value);
    actorLibrary(runtime).turn.noteLog(runtime, [text]);
    runtime.path.effects.prints = true;
    runtime.tell(runtime.at, () => ({ kind: "output", step: typeof text === "string" ? text : "…" }));
  },
  noteOptionalShown,
  log(runtime, values) {
    actorLibrary(runtime).turn.noteLog(runtime, values);
    runtime.path.effects.log(runtime.at, values);
  },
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
    type instanceof ClassObject ? isOfType(runtime, value, type.data.type) : runtime.choose(2, runtime.at) === 0,
  isAny: (_, [type]) => type instanceof ClassObject && type.data.type.of.isAny,
  cast: (runtime, [type, value]) => (type instanceof ClassObject ? cast(runtime, value, type.data.type, true) : value),
  isSubclass: (runtime, [type, other]) =>
    type instanceof ClassObject && other instanceof ClassObject
      ? type.data.type.of.extends(other.data.type.of)
      : new Unknown(runtime),
  className(runtime, [type, isSimple]) {
    const name = type instanceof ClassObject ? nameOfClass(type.data.type.of, isSimple === true) : undefined;
    return name ?? anyOf(runtime, library(runtime, "java.lang.String").type, { outside: true });
  },
  zero: (runtime, [type]) => (type instanceof ClassObject ? zeroOf(runtime, type.data.type) : new Unknown(runtime)),
  spread: (runtime, [f, tuple]) => apply(runtime, f, partsOf(tuple) ?? [tuple]),
  comparesTwo: (runtime, [value]) =>
    value instanceof Closure
      ? infoOf(value.data.routine).types.length === 2
      : isInstance(value) && classOf(runtime, value)?.isKind("Ordering"),
  isCalledFromJava: ({ at }) => /\.java$/i.test(at.span.file),
  /** The name of the field of an object that holds the value. */
  fieldHolding: (runtime, [object, value]) =>
    (isInstance(object) && [...object.data.properties].find(([, one]) => one === value)?.[0]) || unknownText(runtime),
  /** The text of a case of an enum. */
  caseText: (runtime, [value]) => fieldOf(value, "$name") ?? defaultText(runtime, value),
  companionOrdering: (runtime, [value]) => companionOrdering(runtime, value),
  format: (runtime, [pattern, values]) => format(runtime, pattern, itemsOf(runtime, values)),
  refuseNull: (runtime, [value, message]) => refuseNull(runtime, known(value), message),
  /** The message of this exception is not the one that the real library gives. */
  reword(_, [error]) {
    if (isInstance(error)) error.edit().properties.set("$isReworded", true);
    return error;
  },
  isReworded: (_, [error]) => fieldOf(error, "$isReworded") === true,
  isPartial: (_, [value]) =>
    value instanceof Closure
      ? infoOf(value.data.routine).kind === "cases"
      : isInstance(value) && value.data.type.isKind("Partial"),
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
};
