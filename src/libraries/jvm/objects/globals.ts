/**
 * Static state, as an open system sees it. The rest of the program may change it at any time, so each read of it gives
 * an unknown. What no file of the run can change keeps its first value.
 */

import { escapeAll, store } from "../../../eval/heap/escape.js";
import { HeapObject, isShared, type Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { NotIsolated } from "../../../eval/heap/signals.js";
import { List, Model } from "../../../eval/heap/values.js";
import { isOfActorLibrary } from "../../../flow/jvm/actor-code.js";
import { isAssigned, isHandedOut } from "../../../flow/jvm/changes.js";
import type { Field } from "../../../ir/jvm/members.js";
import { anyOf, fieldOf, type Instance, isInstance, jvmHost, sortsOf } from "./instances.js";

const UNCHANGED = "static state that no file of the run changes keeps its first value";

/** What static fields hold that is made in each run, and so is not known to be static by its pin. */
const staticInThisRun = new WeakSet<HeapObject>();

export function isGlobal(runtime: Runtime, holder: Instance): boolean {
  return (
    jvmHost(runtime).isOpen &&
    runtime.current !== undefined &&
    (isShared(holder) || staticInThisRun.has(holder)) &&
    !holder.data.type.isLibrary
  );
}

/** Whether the variable of a global instance has no value that can be relied on. */
export function isVolatile(field: Field): boolean {
  return field.syntax.isMutable && !field.owner.isLibrary && isAssigned(field);
}

/** `read` gives the value that the field of the global instance was given first. */
export function readGlobal(runtime: Runtime, field: Field, read: () => Value): Value {
  if (isVolatile(field))
    return anyOf(runtime, field.type ?? field.owner.scope.wideTypeOf(field.syntax.value), { outside: true });
  const value = read();
  if (field.owner.isLibrary) return value;
  if (isInstance(value) && (mayChange(value, field) || contentOf(value).some((item) => mayChange(item)))) {
    if (!isShared(value)) store(runtime, value);
    return anyOf(runtime, field.type ?? value.data.type.type, { outside: true, sorts: sortsOf(value.data.type.type) });
  }
  if (!field.has("private") && (field.syntax.isMutable || (isInstance(value) && isMutable(value))))
    runtime.assume(UNCHANGED);
  if (value instanceof Model) escapeAll(runtime, [value]);
  else if (value instanceof HeapObject && !isShared(value)) {
    // A copy of it would not be known for static.
    if (runtime.journal) throw new NotIsolated();
    for (const part of [value, ...(isInstance(value) ? contentOf(value) : [])]) staticInThisRun.add(part);
  }
  return value;
}

function isMutable({ data: { type } }: Instance): boolean {
  return type.isKind("Mutable") || type.isKind("Atomic");
}

/** Whether other code may change it. `field` is the one that holds it directly. */
function mayChange(value: Instance, field?: Field): boolean {
  if (!isMutable(value)) return false;
  // A collection that refuses changes may be a view of one that does not.
  const backing = value.data.type.isKind("Fixed") ? fieldOf(value, "$inner") : value;
  if (!isInstance(backing) || (backing !== value && backing.site.span === value.site.span)) return false;
  const own = field?.syntax.value?.span;
  const { file, line } = backing.site.span;
  const isOwn = own?.file === file && own.line <= line && line <= own.endLine;
  return !field || !isOwn || (backing === value && isHandedOut(field));
}

/** The instances in a collection, an option or a tuple, at any depth. */
function contentOf(container: Instance): Instance[] {
  const found = new Set([container]);
  for (const { data } of found) {
    if (!data.type.isLibrary || isOfActorLibrary(data.type)) continue;
    const backing = data.properties.get("$inner");
    for (const [key, part] of (isInstance(backing) ? backing.data : data).properties) {
      const items = part instanceof List ? part.data.items : key[0] === "$" && key !== "$value" ? [] : [part];
      for (const item of items) if (isInstance(item)) found.add(item);
    }
  }
  return [...found].slice(1);
}
