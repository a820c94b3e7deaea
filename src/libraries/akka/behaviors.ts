/** The code that makes behaviors. The method that has returned one says what to call its actor, and what messages it takes. */

import type { Value } from "../../eval/heap/heap.js";
import type { Routine } from "../../eval/heap/link.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Closure } from "../../eval/heap/values.js";
import { behaviorIn, isActorClass, messageTypeOf } from "../../flow/jvm/actor-code.js";
import type { Effects } from "../../flow/jvm/effects.js";
import type { CodeInfo } from "../../ir/jvm/operations.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { spanKey } from "../../support/location.js";
import { Guarded, infoOf } from "../jvm/calls/functions.js";
import { isInstance } from "../jvm/objects/instances.js";

interface Origins {
  readonly places: Set<string>;
  name?: string;
  accepts?: JvmType;
}

const origins = new WeakMap<object, Origins>();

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

/** Whether the two are made of the same code with the same values. A widened value may be any. */
export function isSameBehavior({ precision }: Runtime, first: Value, second: Value): boolean {
  const assumed = new Map<Value, Value>();
  const isSame = (a: Value, b: Value): boolean => {
    if (a === b || (assumed.has(a) && assumed.get(a) === b)) return true;
    if (a instanceof Unknown || b instanceof Unknown) return precision.places !== undefined;
    assumed.set(a, b);
    if (a instanceof Guarded && b instanceof Guarded) return isSame(a.data.code, b.data.code);
    if (a instanceof Closure && b instanceof Closure)
      return (
        a.data.routine === b.data.routine &&
        a.data.captured.every(({ data }, index) => {
          const other = b.data.captured[index]?.data;
          return data === other || data.vague || other?.vague || isSame(data.value, other?.value);
        })
      );
    if (!isInstance(a) || !isInstance(b) || a.data.type !== b.data.type || !a.data.type.isLibrary) return false;
    const [own, other] = [a.data.properties, b.data.properties];
    return own.size === other.size && [...own].every(([key, value]) => isSame(value, other.get(key)));
  };
  return isSame(first, second);
}

export function isStart({ stack }: Runtime, routine: Routine, self: Value): boolean {
  if (routine.file.isLibrary) return false;
  const { node } = infoOf(routine);
  if (node.kind !== "method") return stack.at(-1)?.routine?.procedure.name === "$start";
  return /^(<init>|preStart)$/.test(node.name) && isInstance(self) && isActorClass(self.data.type);
}

/** An FSM whose states are defined by code that is not followed may be in any state. */
export function forgetStates(runtime: Runtime, selves: ReadonlySet<Value>, effects: readonly Effects[]): void {
  if (!effects.some(({ mentions }) => mentions.has("when") || mentions.has("startWith"))) return;
  for (const self of selves)
    if (isInstance(self) && self.data.type.isKind("FSM"))
      self.edit().properties.set("$isPartial", true).set("$stateName", new Unknown(runtime));
}
