/** What a program can do with the reference to an actor: send, start, stop and observe. */
import { createEnvelope, originOf } from "../../eval/heap/actor.js";
import type { Value } from "../../eval/heap/heap.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Undecided } from "../../eval/heap/signals.js";
import { Sort } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { builtins, type Call, Native, Plain } from "../../eval/heap/values.js";
import { XActor } from "./actor.js";
import { functionsIn, selection, subscription } from "./observers.js";

/** The model differs from the library from here on, so what follows confirms nothing. */
export function approximate(runtime: Runtime, assumption: string): void {
  runtime.assume(assumption);
  if (runtime.path.script && !runtime.path.script.guess) throw new Undecided(runtime.at);
  runtime.path.taint ??= runtime.at;
}

/** Of its methods, the library binds only `send`. */
function own({ runtime, self, held }: Call): XActor {
  if (self === undefined) runtime.fail("TypeError", `${runtime.at.label || "a method"} is called without its actor`);
  return held[0] as XActor;
}

const METHODS = builtins({
  send: (given) => {
    const {
      runtime,
      args: [event],
    } = given;
    const actor = given.held[0] as XActor;
    if (typeof event === "string") runtime.fail("Error", `send takes an event object, such as { type: "${event}" }`);
    if (event instanceof Plain && event.pin === undefined) event.edit().kept = true;
    // What a listener of a machine's owner sends comes from outside, as far as the machine is concerned.
    const origin = runtime.actor === actor && runtime.calledFromOutside ? "outside" : originOf(runtime);
    actor.deliver(runtime, createEnvelope(runtime, { message: event, tag: get(runtime, event, "type"), origin }));
  },
  start: (given) => {
    if (own(given).data.life === "stopped" || own(given).data.life === "failed")
      approximate(given.runtime, "an actor that is started again after its end stays stopped");
    own(given).start(given.runtime);
    return own(given);
  },
  stop: (given) => {
    if (own(given).data.parent instanceof XActor)
      given.runtime.fail("Error", `${own(given).name} is not a root, so only its parent can stop it`);
    own(given).stop(given.runtime);
    return own(given);
  },
  getSnapshot: (given) => own(given).visibleSnapshot(given.runtime),
  subscribe: (given) => subscription(given.runtime, own(given), functionsIn(given.runtime, given.args)),
  select: (given) => selection(given.runtime, own(given), given.args),
  on: (given) => subscription(given.runtime, own(given), { type: given.args[0], emitted: given.args[1] }),
});

export function memberOf(runtime: Runtime, actor: XActor, key: string): Value {
  const { data } = actor;
  const method = METHODS.get(key);
  if (method) return new Native(runtime, method, [actor]);
  if (key === "id" && /^x:\d+$/.test(String(typeof data.id === "string" && data.id)))
    runtime.assume("an id that XState makes up only tells an actor from its living siblings");
  if (key === "id" || key === "system" || key === "systemId" || key === "logic") return data[key];
  if (key === "ref" || key === "_parent") return key === "ref" ? actor : data.parent;
  return key === "then" ? undefined : new Unknown(runtime, key === "sessionId" ? { sorts: Sort.string } : {});
}
