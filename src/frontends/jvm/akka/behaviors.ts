/** Which methods have returned a behavior. That says what to call its actor, and what messages it takes. */
import type { Value } from "../../../runtime/heap.js";
import { spanKey } from "../../../support/location.js";
import type { CodeInfo } from "../lower/operations.js";
import type { JvmClass } from "../names/symbols.js";
import type { JvmType } from "../names/types.js";
import { isInstance } from "../objects/instances.js";

interface Origins {
  readonly places: Set<string>;
  name?: string;
  accepts?: JvmType;
}

const origins = new WeakMap<object, Origins>();

export function behaviorIn(type: JvmClass | undefined): JvmClass | undefined {
  return type?.lineage.find(({ name, isLibrary }) => isLibrary && name === "Behavior");
}

export function isActorClass(type: JvmClass): boolean {
  return (
    !type.isObject && type.lineage.some(({ name, isLibrary }) => isLibrary && (name === "Actor" || name === "Behavior"))
  );
}

export function messageTypeOf(type: JvmType | undefined): JvmType | undefined {
  const behavior = behaviorIn(type?.of);
  const [accepts] = behavior && type ? type.bindings(behavior).values() : [];
  return accepts?.parts.variable ? undefined : accepts;
}

export function noteOrigin(value: Value, { kind, node, scope, result }: CodeInfo): void {
  if (kind !== "method" || !isInstance(value) || !behaviorIn(value.data.type)) return;
  if (value.data.type.isLibrary && value.data.type.isObject) return;
  const own = origins.get(value) ?? { places: new Set() };
  origins.set(value, own);
  own.places.add(spanKey(node.span));
  own.name = scope.owner?.name;
  own.accepts = messageTypeOf(result) ?? own.accepts ?? messageTypeOf(value.data.type.type);
}

export function originsOf(value: Value): Origins | undefined {
  return isInstance(value) ? origins.get(value) : undefined;
}
