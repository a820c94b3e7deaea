/** Typed persistence runs its handlers by rules that the model lacks. */

import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { classOf } from "../jvm/objects/instances.js";

/** Most of these are external classes, which are known only by their names. */
const PERSISTENT = /^(EventSourced|DurableState)Behavior(WithEnforcedReplies)?$/;

export function losePersistentHandlers(runtime: Runtime): void {
  if (runtime.current)
    runtime.lose("handler", "the handlers of a persistent behavior are not run as those of an actor");
}

/** Any call of unknown code on such a behavior, or on its companion, may be the one that is given the handlers. */
export function noteCallOnBehavior(runtime: Runtime, receiver: Value): void {
  if (classOf(runtime, receiver)?.lineage.some(({ name }) => PERSISTENT.test(name))) losePersistentHandlers(runtime);
}
