/** What an action does beyond its own snapshot. Most of it waits until the step is over. */
import type { Envelope } from "../../eval/heap/actor.js";
import { call } from "../../eval/heap/calls.js";
import { Continuation } from "../../eval/heap/continuation.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { HeapObject, type Site, type Value } from "../../eval/heap/heap.js";
import { isSame } from "../../eval/heap/operators.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { cancel, setTimer, type Timer } from "../../eval/heap/timers.js";
import { isFunction, Plain } from "../../eval/heap/values.js";
import { print } from "../javascript/index.js";
import { XActor } from "./actor.js";
import { isAction } from "./creators.js";

export interface Intent {
  /** `stop` takes the child out of the system, and `halt` ends it. */
  readonly name: "call" | "log" | "send" | "cancel" | "emit" | "start" | "stop" | "halt";
  readonly target?: Value;
  readonly event?: Value;
  readonly delay?: Value;
  /** Of a call, its parameters; of a log, its label. */
  readonly id?: Value;
}

export class DeferredAction extends HeapObject<{
  name: Intent["name"];
  site: Site;
  target: Value;
  event: Value;
  delay: Value;
  id: Value;
  /** Its actor had not started, so the action itself is still to be executed, which may defer it once more. */
  early: boolean;
}> {
  readonly kind = "effect";
}

export function isImmediate(name: Intent["name"]): boolean {
  return name === "call" || name === "log" || name === "stop";
}

export function deliver(runtime: Runtime, target: Value, envelope: Envelope): void {
  if (target instanceof XActor) return void target.deliver(runtime, envelope);
  if (target === undefined) runtime.fail("TypeError", "the receiver of this event is undefined", envelope.data.site);
  if (envelope.isChecked) runtime.observations.sent(envelope.data.site, "", undefined, "");
  const send = target instanceof Plain ? get(runtime, target, "_send") : undefined;
  if (target instanceof Plain && !send && isFunction(get(runtime, target, "send")))
    runtime.fail("TypeError", "the receiver of this event has a `send`, but is no actor", envelope.data.site);
  if (send) call(runtime, send, target, [envelope.data.message]);
  else escapeAll(runtime, [envelope.data.message]);
}

const DELIVER = new Continuation((runtime, [target, envelope]) => deliver(runtime, target, envelope as Envelope));

export function timersOf({ world }: Runtime, actor: XActor): Timer[] {
  return world.data.timers.filter(({ data }) => data.owner === actor && data.continuation === DELIVER);
}

export function perform(runtime: Runtime, actor: XActor, effect: DeferredAction): void {
  const { name, site, target, event, delay, id } = effect.data;
  const named = (): Timer[] =>
    timersOf(runtime, actor).filter(({ data }) => data.id !== undefined && isSame(runtime, data.id, id));
  runtime.at = site;
  if (name === "call") {
    const result = call(runtime, target, undefined, [event, id]);
    if (isAction(result))
      runtime.alarm({
        kind: "dropped-action",
        cause: "unused-action",
        location: result.site.span,
        name: String(result.data.held[0]),
      });
  } else if (name === "log") print({ runtime, site, args: id ? [id, event] : [event] });
  else if (name === "cancel") for (const timer of named()) cancel(runtime, timer);
  else if (name === "emit") actor.emit(runtime, event);
  else if (name === "send") {
    if (delay === undefined) return void deliver(runtime, target, event as Envelope);
    // The library keeps one handle for each id, so an earlier timer of that id can no longer be cancelled.
    if (id !== undefined) for (const timer of named()) timer.edit().id = undefined;
    setTimer(runtime, { delay, id }, DELIVER, [target, event]);
  } else if (!(target instanceof XActor)) return;
  else if (name === "start") {
    if (target.isLive) target.start(runtime);
  } else if (name === "halt" || target.data.life !== "running") {
    if (target.data.parent !== actor && target.data.life !== "evicted" && target.isLive)
      runtime.fail("Error", `${actor.name} cannot stop ${target.name}, which is not its child`);
    target.unregister();
    target.stop(runtime);
  } else {
    target.unregister();
    actor.schedule(runtime, { name: "halt", target });
  }
}
