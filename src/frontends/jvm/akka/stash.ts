/** The stash of a classic actor, and the buffers of a typed one. */
import { Envelope } from "../../../runtime/actor.js";
import { escapeAll } from "../../../runtime/escape.js";
import { Thing, type Value } from "../../../runtime/heap.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { known } from "../../../runtime/unknown.js";
import { raise } from "../objects/errors.js";
import { anyOf, fieldOf, library, make } from "../objects/instances.js";
import { AkkaActor } from "./actor.js";
import { letterOf } from "./sends.js";
import { isCurrentMessage } from "./turn.js";

/** A classic actor's has no buffer. */
export class Stashed extends Thing<{ buffer: Value; letter: Envelope }> {
  readonly kind = "stashed";
}

export function stash(runtime: Runtime, actor: Value, buffer: Value, message: Value, capacity: Value): void {
  if (!(actor instanceof AkkaActor)) return void escapeAll(runtime, [message]);
  const { current, stash: all } = actor.data;
  const isCurrent = buffer === null || isCurrentMessage(runtime, message);
  if (isCurrent && !current) return;
  if (buffer === null && all.at(-1)?.data.letter === current)
    raise(runtime, "IllegalStateException", "the same message is stashed twice");
  const size = all.filter(({ data }) => data.buffer === buffer).length;
  if (typeof capacity === "number") runtime.observations.check("reachable-error", runtime.at);
  if (typeof capacity === "number" && size >= capacity && current?.isChecked)
    raise(runtime, "akka.actor.typed.scaladsl.StashOverflowException", `the stash is full with ${capacity} messages`);
  // The environment can send it again at any time.
  if (isCurrent && current?.data.origin === "outside" && runtime.precision.places) return;
  const letter = current && isCurrent ? current : letterOf(runtime, message, undefined);
  const own =
    buffer === null ? letter : new Envelope({ heap: runtime.heap, at: letter.site }, { ...letter.data, message });
  actor.edit().stash.push(new Stashed(runtime, { buffer, letter: own }));
}

/** Takes the oldest messages out. With `back`, the actor handles them next. `true` means each buffer that a restart ends. */
export function unstash(runtime: Runtime, actor: Value, buffer: Value, given: Value, back: boolean, wrap: Value): void {
  if (!(actor instanceof AkkaActor)) return;
  const own = actor.data.stash.filter(({ data }) =>
    buffer === true ? !fieldOf(data.buffer, "$outlivesRestarts") : data.buffer === buffer,
  );
  const count = known(given);
  const taken = own.slice(0, typeof count === "number" ? count : runtime.choose(own.length + 1, runtime.at));
  if (taken.length === 0) return;
  for (const {
    data: { letter },
  } of wrap ? taken : [])
    letter.edit().message = make(runtime, "akka.actor.typed.Adapted", {
      $message: letter.data.message,
      $convert: wrap,
      $type: null,
    });
  const data = actor.edit();
  data.stash = data.stash.filter((one) => !taken.includes(one));
  if (back) data.front.unshift(...taken.map((one) => one.data.letter));
  actor.count(runtime);
}

export function stashSize(runtime: Runtime, actor: Value, buffer: Value): Value {
  const size = actor instanceof AkkaActor ? actor.data.stash.filter(({ data }) => data.buffer === buffer).length : 0;
  const isExact = actor instanceof AkkaActor && !(actor.isOpen && runtime.precision.places);
  return isExact ? size : anyOf(runtime, library(runtime, "scala.Int").type, { min: size });
}
