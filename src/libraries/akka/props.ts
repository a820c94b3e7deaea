/** `Props` looks for the constructor of its class as soon as it is made. */
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { isFunction } from "../../eval/heap/values.js";
import { CONSTRUCTOR, type Method } from "../../ir/jvm/members.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { itemsOf } from "../jvm/collections/storage.js";
import { conforms } from "../jvm/objects/classes.js";
import { raise } from "../jvm/objects/errors.js";
import { ClassObject, classOf, nameOf } from "../jvm/objects/instances.js";

/** The model has fewer classes of the libraries than there are, so two of those are not taken to differ. */
function mayFit(runtime: Runtime, value: Value, type: JvmType | undefined): boolean {
  if (!type || type.parts.variable || type.parts.union || value instanceof Unknown || isFunction(value)) return true;
  if (value === null) return !type.isPrimitive;
  const own = classOf(runtime, value);
  if (!own || type.of.isExternal || conforms(runtime, value, type.of) !== false) return true;
  if (own.type.isNumber && type.isNumber) return true;
  const isText = typeof value === "string" && !type.scalar;
  return type.of.isLibrary && own.isLibrary && (isText ? type.of.isAbstract : !own.type.scalar && !type.scalar);
}

function mayTake(runtime: Runtime, method: Method, args: readonly Value[]): boolean {
  const { parameters, parameterTypes } = method;
  if (parameters.some(({ isRepeated, isImplicit }) => isRepeated || isImplicit)) return true;
  return parameters.length === args.length && args.every((arg, at) => mayFit(runtime, known(arg), parameterTypes[at]));
}

export function checkProps(runtime: Runtime, tag: Value, given: Value): void {
  const type = tag instanceof ClassObject ? tag.data.type.of : undefined;
  const { items, vague } = itemsOf(runtime, given).data;
  // The constructor of an inner class takes more than its source shows.
  if (!type || type.isExternal || type.isLibrary || type.outer || type.syntax.isPartial || vague) return;
  runtime.observations.check("failure", runtime.at);
  if (type.isAbstract) raise(runtime, "akka.actor.InvalidUse", `${type.name} is abstract, so \`Props\` cannot make it`);
  if (type.methods.get(CONSTRUCTOR)?.some((method) => mayTake(runtime, method, items)) !== false) return;
  const shown = items.map((item) => (item === null ? "null" : (classOf(runtime, item)?.name ?? nameOf(runtime, item))));
  const list = shown.map((name) => name ?? "_").join(", ");
  raise(runtime, "akka.actor.InvalidUse", `${type.name} has no constructor for the arguments (${list})`);
}
