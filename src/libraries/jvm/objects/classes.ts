/** Tests of a value's class. On an unknown they split the path, and each side keeps what it has learned. */

import type { Value } from "../../../eval/heap/heap.js";
import { hasCases, pickCase } from "../../../eval/heap/joins/cases.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { ANY_SORT, NULLISH, Sort } from "../../../eval/heap/types.js";
import { known, narrow, Unknown } from "../../../eval/heap/unknown.js";
import { isFunction, List } from "../../../eval/heap/values.js";
import { isInternal } from "../../../flow/jvm/internal-messages.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { JvmType } from "../../../ir/jvm/types.js";
import { converted } from "../calls/extensions.js";
import { noteDiscarded } from "../scalars/conversions.js";
import { convert, sortOfNumber } from "../scalars/numbers.js";
import { raise } from "./errors.js";
import { zeroOf } from "./fields.js";
import {
  actorLibrary,
  anyOf,
  classOf,
  declaredOf,
  fieldOf,
  type Instance,
  isInstance,
  jvmHost,
  library,
  nameOf,
  sortsOf,
} from "./instances.js";
import { isArrayOf, isReally } from "./library-classes.js";

/** Whether the value is an instance, or nothing if that is open. It splits no path. */
export function conforms(runtime: Runtime, value: Value, type: JvmClass): boolean | undefined {
  if (value === null) return false;
  if (type.isAny) return true;
  if (value instanceof Unknown) return mayBe(runtime, value, type);
  const own = classOf(runtime, value);
  if (own?.extends(type)) return true;
  if (type.isLibrary && /^(Product|Serializable)$/.test(type.name) && own?.has("case") && !own.isJava) return true;
  if (isFunction(value)) return type.isAbstract && (!type.isLibrary || type.name === "Runnable") ? undefined : false;
  return type.isExternal && own?.hasExternalAncestor ? undefined : false;
}

function mayBe(runtime: Runtime, unknown: Unknown, type: JvmClass): boolean | undefined {
  const declared = declaredOf(unknown);
  const { sorts } = unknown.data;
  if (!(sorts & ~NULLISH & sortsOf(type.type)) && type.type.scalar !== "Unit") return false;
  if (!declared) return sorts === Sort.string ? true : undefined;
  const { excluded = [], flavor, union } = declared.parts;
  if (declared.of.extends(type)) return true;
  if (excluded.some((one) => type.extends(one)) || (flavor === "public" && isInternal(type))) return false;
  if (flavor === "exact" || flavor === "constant") return type.isExternal && flavor === "exact" ? undefined : false;
  const listed =
    union?.flatMap(({ of }) => jvmHost(runtime).project.leavesOf(of) ?? of) ??
    jvmHost(runtime).project.leavesOf(declared.of);
  const open = (listed ?? [declared.of]).filter(
    (one) => !excluded.some((other) => one.extends(other)) && !(flavor === "public" && isInternal(one)),
  );
  if (open.length > 0 && open.every((one) => one.extends(type))) return true;
  return open.some((one) => overlap(one, type)) ? undefined : false;
}

/** Whether some class may extend both. */
function overlap(a: JvmClass, b: JvmClass): boolean {
  if (a.extends(b)) return true;
  if (b.extends(a)) return true;
  if (a.isExternal || b.isExternal) return (a.isExternal ? b : a).hasExternalAncestor;
  const isOpen = (one: JvmClass): boolean => !one.isLeaf && !one.has("sealed") && !one.type.scalar;
  return isOpen(a) && isOpen(b) && (a.syntax.form === "trait" || b.syntax.form === "trait");
}

function learn(unknown: Unknown, type: JvmType): void {
  const facts = narrow(unknown.data, { sorts: sortsOf(type) });
  Object.assign(unknown.edit(), { declared: type, whole: type.isWhole });
  if (facts) unknown.learn(facts);
}

export function isOfClass(runtime: Runtime, given: Value, type: JvmClass): boolean {
  const value = pickCase(runtime, given);
  const answer = conforms(runtime, value, type);
  if (!(value instanceof Unknown)) return answer ?? runtime.choose(2, runtime.at) === 0;
  const declared = declaredOf(value) ?? library(runtime, "scala.Any").type;
  if (answer === undefined && actorLibrary(runtime).turn.isMessage(runtime, value))
    runtime.path.dispatched = runtime.path.decisions.length + 1;
  const isChosen = answer ?? runtime.choose(2, value.isInput ? undefined : value.site) === 0;
  if (isChosen && !declared.of.extends(type)) {
    // A message that only the system itself can make is no input.
    if (
      value.isInput &&
      (declared.of.isAny || actorLibrary(runtime).turn.isMessage(runtime, value)) &&
      isInternal(type)
    )
      runtime.path.taint ??= value.site;
    learn(value, declared.narrow(type));
  } else if (answer === undefined) value.edit().declared = declared.without(type);
  return isChosen;
}

/** With `inModel` the library model asks, which goes by its own classes. Only its arrays are no sequences. */
export function isOfType(runtime: Runtime, given: Value, type: JvmType, inModel = false): boolean {
  const value = known(given);
  const isArray = isInstance(value) && value.data.type.isKind("Array");
  return (type.parts.union ?? [type]).some(({ of, args }) => {
    if (value instanceof Unknown || (inModel && !isArray)) return isOfClass(runtime, value, of);
    const answer = isArray && of.isKind("Array") ? isArrayOf(runtime, value, args[0]) : isReally(runtime, value, of);
    return answer ?? runtime.choose(2, runtime.at) === 0;
  });
}

/** Gives a value the type that a declaration states. An unknown that knows as much already is left as it is. */
export function coerce(runtime: Runtime, given: Value, type: JvmType | undefined): Value {
  const value = type?.isNumber ? pickCase(runtime, given) : known(given);
  if (!type || type.of.isAny || value === null || hasCases(value)) return value;
  if (!(value instanceof Unknown)) return coerceKnown(runtime, value, type);
  const declared = declaredOf(value);
  // What is unboxed is not null from then on.
  if (declared?.parts.isBoxed && type.isPrimitive && value.data.sorts & Sort.null) learn(value, declared);
  if (declared?.scalar && type.scalar) return convert(runtime, known(value), type.scalar);
  const adds =
    declared?.of === type.of &&
    type.args.some((arg, index) => !arg.of.isAny && (declared.args[index]?.of.isAny ?? true));
  if (declared && !declared.of.isAny && !adds) return value;
  if (value.isInput || value.data.failure) {
    if (adds) value.edit().declared = JvmType.of(type.of, { ...declared.parts, args: type.args });
    return value;
  }
  const { min, max, among, outside, sorts } = value.data;
  const facts = sorts === ANY_SORT || !type.scalar ? {} : { min, max, among };
  return anyOf({ heap: runtime.heap, at: value.site }, type, { ...facts, outside });
}

function coerceKnown(runtime: Runtime, value: Value, type: JvmType): Value {
  const { of, scalar, args } = type;
  if (scalar === "Unit") return undefined;
  if (scalar) return convert(runtime, value, scalar);
  if (args.length > 0) noteDiscarded(runtime, value, type);
  if (args.length > 0 && isInstance(value)) widenParts(runtime, value, type);
  const isForeign = !of.isLibrary && !of.isExternal && conforms(runtime, value, of) === false;
  return isForeign ? converted(runtime, value, of) : value;
}

/** Where a `List[Double]` is expected, `List(1, 2)` has held doubles from the start. So it is mended in place. */
function widenParts(runtime: Runtime, value: Instance, declared: JvmType): void {
  const holdsWide = (type: JvmType): boolean => type.isWide || type.args.some(holdsWide);
  const { type, properties } = value.data;
  if (!holdsWide(declared) || !type.extends(declared.of)) return;
  const widen = (part: Value, to: JvmType | undefined): Value =>
    to && holdsWide(to) && part !== null && !(part instanceof Unknown) ? coerceKnown(runtime, part, to) : part;
  const bindings = declared.narrow(type).bindings(type);
  for (const field of type.has("case") ? type.components : []) {
    const part = widen(properties.get(field.key), field.type?.substitute(bindings));
    if (part !== properties.get(field.key)) value.edit().properties.set(field.key, part);
  }
  for (const [index, list] of [fieldOf(value, "$items"), fieldOf(value, "$values")].entries()) {
    const to =
      declared.of.isLibrary && declared.of.isKind("Map") === type.isKind("Map") ? declared.args[index] : undefined;
    // The items of one collection are alike, so its ends tell whether there is anything to do.
    const isNarrow = (item: Value): boolean => item !== undefined && widen(item, to) !== item;
    if (list instanceof List && (!to?.scalar || [list.data.items[0], list.data.items.at(-1)].some(isNarrow))) {
      const items = list.data.items.map((item) => widen(item, to));
      if (items.some((item, at) => item !== list.data.items[at])) list.edit().items = items;
    }
  }
}

/** The library classes whose subclasses the model tells apart. It has fewer of the others than the libraries do. */
const CHECKED = ["Items", "Choice", "Throwable", "Comparable"];

/** A cast of an unknown is assumed to succeed. A number that is cast `asObject` is not converted. */
export function cast(runtime: Runtime, given: Value, type: JvmType, asObject = false): Value {
  const value = known(given);
  const isNumber = (one: JvmType | undefined): boolean => one?.isNumber === true;
  const converts = !asObject || value instanceof Unknown || sortOfNumber(value) === type.scalar;
  if (value === null && type.isPrimitive && !asObject) return zeroOf(runtime, type);
  if (value === null || (converts && isNumber(type) && isNumber(classOf(runtime, value)?.type)))
    return coerce(runtime, value, type);
  if (value instanceof Unknown) {
    if (conforms(runtime, value, type.of) !== true) learn(value, (declaredOf(value) ?? type).narrow(type.of));
    return coerce(runtime, value, type);
  }
  const isChecked = !type.of.isLibrary || type.scalar || CHECKED.some((kind) => type.of.isKind(kind));
  if (isChecked && !type.of.isExternal && type.scalar !== "Unit" && isReally(runtime, value, type.of) === false)
    raise(runtime, "ClassCastException", `${nameOf(runtime, value)} is cast to ${type.of.name}`);
  return value;
}
