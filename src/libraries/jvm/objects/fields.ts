/** Fields: of instances, of inputs and other unknowns, and of objects. */

import { store } from "../../../eval/heap/escape.js";
import type { Value } from "../../../eval/heap/heap.js";
import { pickCase } from "../../../eval/heap/joins/cases.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { NeedsWorld } from "../../../eval/heap/signals.js";
import { known, Unknown } from "../../../eval/heap/unknown.js";
import { isActorClass } from "../../../flow/jvm/actor-code.js";
import { hasSetter, isInjected } from "../../../flow/jvm/injection.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { Field } from "../../../ir/jvm/members.js";
import { OUTER } from "../../../ir/jvm/operations.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { callMethod, NO_ARGUMENTS } from "../calls/dispatch.js";
import { enter, force, infoOf, routineOf } from "../calls/functions.js";
import { convert } from "../scalars/numbers.js";
import { coerce } from "./classes.js";
import { nullPointer } from "./errors.js";
import { isGlobal, isVolatile, readGlobal } from "./globals.js";
import { partOfInput } from "./inputs.js";
import { anyOf, classOf, declaredOf, type Instance, isInstance, jvmHost } from "./instances.js";
import { objectOf, staticValue } from "./statics.js";

export function zeroOf(runtime: Runtime, type: JvmType | undefined): Value {
  if (type?.scalar === "Unit") return undefined;
  if (!type?.scalar || !type.isPrimitive) return null;
  return type.scalar === "Boolean" ? false : convert(runtime, 0, type.scalar);
}

function find(runtime: Runtime, receiver: Value, given: Field | string): Field | undefined {
  if (given instanceof Field) return given;
  return classOf(runtime, receiver)
    ?.features(given)
    .find((one) => one instanceof Field);
}

/** Java reaches a static member through an instance too. */
export function staticHolder(type: JvmClass | undefined, name: string): JvmClass | undefined {
  const holders = (type?.isObject ? type.companionOf : type)?.lineage ?? [];
  return holders.find((one) => one.isJava && one.companion !== type && one.companion.features(name).length > 0)
    ?.companion;
}

export function readField(runtime: Runtime, given: Value, wanted: Field | string): Value {
  const receiver = pickCase(runtime, given);
  const field = find(runtime, receiver, wanted);
  const name = field?.name ?? (wanted as string);
  if (receiver === null) nullPointer(runtime, name);
  if (isInstance(receiver)) {
    if (field && isGlobal(runtime, receiver))
      return readGlobal(runtime, field, () => ownField(runtime, receiver, field));
    if (field) return ownField(runtime, receiver, field);
    if (receiver.data.properties.has(name)) return known(receiver.data.properties.get(name));
  }
  if (receiver instanceof Unknown && (field || /^[$^]/.test(name)))
    return fieldOfUnknown(runtime, receiver, field, name);
  if (/^[$^]/.test(name)) return new Unknown(runtime);
  const holder = staticHolder(classOf(runtime, receiver), name);
  return holder?.fields.has(name)
    ? readField(runtime, objectOf(runtime, holder), name)
    : callMethod(runtime, receiver, name, NO_ARGUMENTS, []);
}

function ownField(runtime: Runtime, receiver: Instance, field: Field): Value {
  const { properties, type } = receiver.data;
  const value = properties.get(field.key);
  if (field.syntax.parameter?.isByName) return force(runtime, value);
  // Another object's variable may have changed by the time that the JVM runs an initializer.
  if (!runtime.current && type.isObject && isVolatile(field) && !isInitializing(runtime, type)) throw new NeedsWorld();
  if (value instanceof Unknown) return coerce(runtime, value, field.type);
  return value !== undefined || properties.has(field.key) ? value : missingField(runtime, receiver, field);
}

function isInitializing({ stack: [first] }: Runtime, type: JvmClass): boolean {
  return first?.routine !== undefined && infoOf(first.routine).scope.owner === type;
}

function missingField(runtime: Runtime, receiver: Instance, field: Field): Value {
  const { type, vague } = receiver.data;
  const { value, isMutable } = field.syntax;
  if (vague) return anyOf({ heap: runtime.heap, at: receiver.site }, field.type);
  if (field.owner.isObject && value) return staticValue(runtime, receiver, field);
  if (field.has("lazy")) return enter(runtime, routineOf(field), [], receiver, []);
  if (isSetFromOutside(runtime, field, type)) return anyOf(runtime, field.type, { outside: true });
  if (field.isAbstract || (type.isObject && !isMutable)) return anyOf(runtime, field.type, { outside: true });
  return zeroOf(runtime, field.inferredType);
}

/** What a variable holds before it is assigned, if that is only the zero of its type. */
export function unsetField(runtime: Runtime, holder: Value, key: string): { value: Value } | undefined {
  if (!isInstance(holder) || holder.data.vague || holder.data.type.isObject) return undefined;
  const { type } = holder.data;
  const field = type.features(key.replace(/#.*/, "")).find((one) => one instanceof Field && one.key === key);
  if (!(field instanceof Field) || !field.syntax.isMutable || field.has("lazy") || field.isAbstract) return undefined;
  return isSetFromOutside(runtime, field, type) ? undefined : { value: zeroOf(runtime, field.inferredType) };
}

function isSetFromOutside(runtime: Runtime, field: Field, type: JvmClass): boolean {
  return isInjected(field, type) || (jvmHost(runtime).isOpen && isActorClass(type) && hasSetter(field));
}

function fieldOfUnknown(runtime: Runtime, receiver: Unknown, field: Field | undefined, name: string): Value {
  const declared = declaredOf(receiver);
  if (field && declared?.of.isObject) return readField(runtime, objectOf(runtime, declared.of), field);
  const type: JvmType | undefined =
    field && declared ? field.type?.substitute(declared.bindings(field.owner)) : field?.type;
  const part = receiver.isInput && field ? partOfInput(runtime, receiver, field, type) : undefined;
  if (part) return known(part);
  const at = receiver.isInput ? runtime.at : receiver.site;
  const among = name === "$name" ? declared?.of.syntax.cases : undefined;
  return anyOf({ heap: runtime.heap, at }, type, { outside: receiver.data.outside, among });
}

export function writeField(runtime: Runtime, given: Value, wanted: Field | string, value: Value): void {
  const receiver = pickCase(runtime, given);
  const field = find(runtime, receiver, wanted);
  const name = field?.name ?? (wanted as string);
  if (receiver === null) nullPointer(runtime, name);
  const type = classOf(runtime, receiver);
  const holder = field ? undefined : staticHolder(type, name);
  if (holder) return void writeField(runtime, objectOf(runtime, holder), name, value);
  if (!field && type?.features(`${name}_=`).length)
    return void callMethod(runtime, receiver, `${name}_=`, { lists: [1] }, [value]);
  if (isInstance(receiver) && field && isGlobal(runtime, receiver) && isVolatile(field))
    return void store(runtime, value);
  if (isInstance(receiver) && (!receiver.data.vague || receiver.data.type.isObject)) {
    const kept =
      field?.syntax.parameter && !field.syntax.isMutable ? value : coerce(runtime, value, field && storedType(field));
    const key = field?.key ?? name;
    const { properties } = receiver.data;
    if (receiver.data.type.isObject && field?.syntax.isMutable && runtime.current) {
      runtime.assume(SHARED);
      if (standsForMany(runtime)) {
        store(runtime, kept);
        return void receiver.edit().properties.set(key, anyOf(runtime, storedType(field)));
      }
    }
    if (kept === undefined || !Object.is(properties.get(key), kept)) receiver.edit().properties.set(key, kept);
    return;
  }
  if (receiver instanceof Unknown && receiver.isInput)
    Object.assign(receiver.edit(), { type: undefined, children: undefined });
  runtime.path.effects.usesOutside = true;
  store(runtime, value);
}

/** Actors from the place of this one have been let go of, and may have done what it does any number of times. */
function standsForMany({ actor, precision, observations }: Runtime): boolean {
  const { places, isModular } = precision;
  return (
    !!actor &&
    !!places &&
    !isModular &&
    observations.missesRuns &&
    observations.mostAt(actor.site) === Number.POSITIVE_INFINITY
  );
}

const storedTypes = new WeakMap<Field, JvmType | undefined>();

function storedType(field: Field): JvmType | undefined {
  const { isMutable, value } = field.syntax;
  if (field.type || !isMutable) return field.type;
  if (!storedTypes.has(field)) storedTypes.set(field, field.owner.scope.wideTypeOf(value));
  return storedTypes.get(field);
}

const SHARED = "where actors share a variable, each turn reads and writes it in one step, at its start";

/** The instance of a class around the class of this one. */
export function outerOf(runtime: Runtime, inner: Value, type: JvmClass, orItself = false): Value {
  const isMeant = ({ data }: Instance): boolean => data.type.extends(type);
  let link = orItself || !isInstance(inner) ? inner : inner.data.properties.get(OUTER);
  while (isInstance(link) && !isMeant(link)) link = link.data.properties.get(OUTER);
  // A trait with a self type reaches the members of another class through `this`.
  return isInstance(link) ? link : isInstance(inner) && isMeant(inner) ? inner : anyOf(runtime, type.type);
}
