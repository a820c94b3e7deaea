/** What widening needs to know of classes. */

import type { HeapObject, Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { isOfActorLibrary } from "../../../flow/jvm/actor-code.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { Field } from "../../../ir/jvm/members.js";
import { JvmType } from "../../../ir/jvm/types.js";
import { remember } from "../../../support/collections.js";
import { classOf, declaredOf, isInstance, jvmHost } from "./instances.js";

/** Of the cases of a sealed class, a place is likely to get the others too. */
export function widenedType(runtime: Runtime, value: Value): JvmType | undefined {
  const type = value instanceof Unknown ? declaredOf(value) : classOf(runtime, value)?.type;
  const sealed =
    type?.of.lineage.findLast((one) => one.has("sealed")) ?? (type?.of.isObject ? type.of.parents[0]?.of : undefined);
  if (!type || (sealed && sealed !== type.of)) return sealed?.type;
  return JvmType.of(type.of, { args: type.args });
}

export function isVariable(holder: HeapObject, key: string): boolean {
  if (!isInstance(holder)) return false;
  const { type } = holder.data;
  return type
    .features(key.replace(/#.*/, ""))
    .some((one) => one instanceof Field && one.syntax.isMutable && key[0] !== "$");
}

const communicating = new WeakMap<JvmClass, boolean>();

/** Whether it is neither a part of the actor library nor an object whose methods use that. */
export function isData(runtime: Runtime, value: Value): boolean {
  if (!isInstance(value)) return true;
  const { effects } = jvmHost(runtime);
  const communicates = (type: JvmClass): boolean =>
    type.isLibrary
      ? isOfActorLibrary(type) || type.name === "Function"
      : [...type.methods.values()].flat().some(({ syntax, scope }) => effects.of(syntax, scope).communicates);
  return !remember(communicating, value.data.type, () => value.data.type.lineage.some(communicates));
}
