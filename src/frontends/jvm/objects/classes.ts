/** Tests of a value's class. On an unknown they split the path, and each side keeps what it has learned. */
import type { Value } from "../../../runtime/heap.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { ANY_SORT, NULLISH, Sort } from "../../../runtime/types.js";
import { known, narrow, Unknown } from "../../../runtime/unknown.js";
import { isFunction } from "../../../runtime/values.js";
import { isCurrentMessage } from "../akka/turn.js";
import type { JvmClass } from "../names/symbols.js";
import { JvmType } from "../names/types.js";
import { raise } from "./errors.js";
import { anyOf, classOf, declaredOf, library, nameOf, setting } from "./instances.js";
import { convert } from "./numbers.js";

/** Whether the value is an instance, or nothing if that is open. It splits no path. */
export function conforms(runtime: Runtime, value: Value, type: JvmClass): boolean | undefined {
  if (value === null) return false;
  if (type.isAny) return true;
  if (value instanceof Unknown) return mayBe(runtime, value, type);
  const own = classOf(runtime, value);
  if (own?.extends(type)) return true;
  if (isFunction(value)) return type.isAbstract && (!type.isLibrary || type.name === "Runnable") ? undefined : false;
  return type.isExternal && own?.hasExternalAncestor ? undefined : false;
}

/** Only the library itself sends these. */
function isInternal(type: JvmClass): boolean {
  return type.has("private") || type.lineage.some(({ name, isLibrary }) => isLibrary && name === "Internal");
}

function mayBe(runtime: Runtime, unknown: Unknown, type: JvmClass): boolean | undefined {
  const declared = declaredOf(unknown);
  const { sorts } = unknown.data;
  if (!(sorts & ~NULLISH & type.type.sorts) && type.type.scalar !== "Unit") return false;
  if (!declared) return sorts === Sort.string ? true : undefined;
  const { excluded = [], flavor, union } = declared.parts;
  if (declared.of.extends(type)) return true;
  if (excluded.some((one) => type.extends(one)) || (flavor === "public" && isInternal(type))) return false;
  if (flavor === "exact" || flavor === "constant") return type.isExternal && flavor === "exact" ? undefined : false;
  const listed =
    union?.flatMap(({ of }) => setting(runtime).project.leavesOf(of) ?? of) ??
    setting(runtime).project.leavesOf(declared.of);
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
  const facts = narrow(unknown.data, { sorts: type.sorts });
  Object.assign(unknown.edit(), { declared: type, whole: type.isWhole });
  if (facts) unknown.learn(facts);
}

export function isOfClass(runtime: Runtime, given: Value, type: JvmClass): boolean {
  const value = known(given);
  const answer = conforms(runtime, value, type);
  if (!(value instanceof Unknown)) return answer ?? runtime.choose(2, runtime.at) === 0;
  const declared = declaredOf(value) ?? library(runtime, "scala.Any").type;
  if (answer === undefined && isCurrentMessage(runtime, value))
    runtime.path.dispatched = runtime.path.decisions.length + 1;
  const isChosen = answer ?? runtime.choose(2, value.isInput ? undefined : value.site) === 0;
  if (isChosen && !declared.of.extends(type)) {
    // A message that only the system itself can make is no input.
    if (value.isInput && declared.of.isAny && isInternal(type)) runtime.path.taint ??= value.site;
    learn(value, declared.narrow(type));
  } else if (answer === undefined) value.edit().declared = declared.without(type);
  return isChosen;
}

export function isOfType(runtime: Runtime, value: Value, type: JvmType): boolean {
  return (type.parts.union ?? [type]).some(({ of }) => isOfClass(runtime, value, of));
}

/** Gives a value the type that a declaration states. An unknown that knows as much already is left as it is. */
export function coerce(runtime: Runtime, given: Value, type: JvmType | undefined): Value {
  const value = known(given);
  if (!type || type.of.isAny || value === null) return value;
  if (!(value instanceof Unknown)) return type.scalar ? convert(runtime, value, type.scalar) : value;
  const declared = declaredOf(value);
  if (declared?.scalar && type.scalar) return convert(runtime, value, type.scalar);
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

/** A cast of an unknown is assumed to succeed. */
export function cast(runtime: Runtime, given: Value, type: JvmType): Value {
  const value = known(given);
  const isNumber = (one: JvmType | undefined): boolean => one?.sorts === Sort.number;
  if (value === null || (isNumber(type) && isNumber(classOf(runtime, value)?.type)))
    return coerce(runtime, value, type);
  const answer = conforms(runtime, value, type.of);
  if (value instanceof Unknown) {
    if (answer !== true) learn(value, (declaredOf(value) ?? type).narrow(type.of));
    return coerce(runtime, value, type);
  }
  // The model has fewer classes than the libraries, so only a cast to one of the program's own is sure to fail.
  if (answer === false && !type.of.isExternal && (!type.of.isLibrary || type.scalar) && type.scalar !== "Unit")
    raise(runtime, "ClassCastException", `${nameOf(runtime, value)} is cast to ${type.of.name}`);
  return value;
}
