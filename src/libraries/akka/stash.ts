/** The stash of a classic actor, and the buffers of a typed one. */
import { Actor, Envelope } from "../../eval/heap/actor.js";
import { Ask, explainAsks } from "../../eval/heap/asks.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { eachObject, HeapObject, type Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt } from "../../eval/heap/signals.js";
import { Timer } from "../../eval/heap/timers.js";
import { known } from "../../eval/heap/unknown.js";
import { Model } from "../../eval/heap/values.js";
import { raise } from "../jvm/objects/errors.js";
import { anyOf, classOf, fieldOf, library, listOf, make } from "../jvm/objects/instances.js";
import type { Primitives } from "../jvm/primitives.js";
import { AkkaActor } from "./actor.js";
import { envelopeOf } from "./sends.js";
import { beginTurn, currentMessage, isCurrentMessage, isUndeclared, noteEffect } from "./turn.js";

/** A classic actor's has no buffer. */
export class Stashed extends HeapObject<{ buffer: Value; envelope: Envelope }> {
  readonly kind = "stashed";
}

/** A typed actor handles unstashed messages inside the turn of another, whose envelope and message are kept here. */
class Batch extends Model<{ actor: AkkaActor; buffer: Value; left: number; envelope?: Envelope; message: Value }> {
  readonly kind = "batch";

  member(): Value {
    return undefined;
  }
}

function entriesOf(actor: Value, buffer: Value): Stashed[] {
  return actor instanceof AkkaActor ? actor.data.stash.filter(({ data }) => data.buffer === buffer) : [];
}

/** An FSM stashes the tick of its timer and not the message. When that comes back, a single timer is over. */
function isSpentTick(runtime: Runtime, actor: AkkaActor, { data: { sender } }: Envelope): boolean {
  const type = classOf(runtime, fieldOf(actor.data.cell, "$instance"));
  return sender instanceof Timer && !sender.data.repeats && type?.isKind("FSM") === true && !type.isKind("Timers");
}

function stash(runtime: Runtime, actor: Value, buffer: Value, message: Value, capacity: Value): void {
  if (!(actor instanceof AkkaActor)) return void escapeAll(runtime, [message]);
  const { current, stash: all } = actor.data;
  const isCurrent = buffer === null || isCurrentMessage(runtime, message);
  if (isCurrent && (!current || isSpentTick(runtime, actor, current))) return;
  if (buffer === null && all.at(-1)?.data.envelope === current)
    raise(runtime, "IllegalStateException", "the same message is stashed twice");
  if (typeof capacity === "number") runtime.observations.check("failure", runtime.at);
  if (typeof capacity === "number" && entriesOf(actor, buffer).length >= capacity && current?.data.origin !== "outside")
    raise(runtime, "akka.actor.typed.scaladsl.StashOverflowException", `the stash is full with ${capacity} messages`);
  if (typeof capacity === "number" && current?.data.origin === "outside")
    runtime.assume("the environment does not send so much that a stash overflows");
  // The environment can send it again at any time.
  if (isCurrent && current?.data.origin === "outside" && runtime.precision.places) return;
  const envelope = current && isCurrent ? current : envelopeOf(runtime, message, undefined);
  const own =
    buffer === null ? envelope : new Envelope({ heap: runtime.heap, at: envelope.site }, { ...envelope.data, message });
  actor.edit().stash.push(new Stashed(runtime, { buffer, envelope: own }));
}

function remove(actor: AkkaActor, entries: readonly Stashed[]): Envelope[] {
  if (entries.length > 0) actor.edit().stash = actor.data.stash.filter((one) => !entries.includes(one));
  return entries.map(({ data }) => data.envelope);
}

/** Puts the oldest messages in front of the mailbox. */
function putBack(runtime: Runtime, actor: AkkaActor, buffer: Value, count: number, wrap?: Value): void {
  const envelopes = remove(actor, entriesOf(actor, buffer).slice(0, count));
  if (envelopes.length === 0) return;
  for (const envelope of wrap ? envelopes : []) {
    const fields = { $message: envelope.data.message, $convert: wrap, $type: null, $isRegistered: false };
    envelope.edit().message = make(runtime, "akka.actor.typed.Adapted", fields);
  }
  actor.edit().front.unshift(...envelopes);
  for (const envelope of envelopes) runtime.path.effects.send(runtime.at, actor, envelope);
  actor.count(runtime);
}

/** What the environment has sent is not kept where values are widened. */
function isExact({ precision }: Runtime, actor: Value): boolean {
  return actor instanceof AkkaActor && !(actor.isOpen && precision.places);
}

/** The objects that the actor's own code can still get at. */
function heldBy({ data: { cell } }: AkkaActor): Set<Value> {
  const held = new Set<HeapObject>();
  const add = (object: HeapObject): void => void (object instanceof Actor || held.add(object));
  eachObject(cell, add);
  for (const object of held) if (object.data !== object.base) eachObject(object.data, add);
  return held;
}

export const STASH: Primitives = {
  stash(runtime, [actor, buffer, message, capacity]) {
    noteEffect(runtime);
    stash(runtime, actor, buffer, message, capacity);
  },
  /** For a classic actor. One that is stopping loses the messages either way. */
  unstash(runtime, [actor, count]) {
    if (actor instanceof AkkaActor && actor.data.phase !== "stopping") putBack(runtime, actor, null, Number(count));
  },
  clearStash: (_, [actor, buffer]) => void remove(actor as AkkaActor, entriesOf(actor, buffer)),
  /** Forgets the messages in the buffers that a restart has left behind. */
  sweepStash(_, [actor]) {
    if (!(actor instanceof AkkaActor) || actor.data.stash.length === 0) return;
    const held = heldBy(actor);
    remove(
      actor,
      actor.data.stash.filter(({ data }) => !held.has(data.buffer)),
    );
  },
  stashSize(runtime, [actor, buffer]) {
    const { length } = entriesOf(actor, buffer);
    return isExact(runtime, actor) ? length : anyOf(runtime, library(runtime, "scala.Int").type, { min: length });
  },
  stashed(runtime, [actor, buffer]) {
    const messages = entriesOf(actor, buffer).map(({ data }) => data.envelope.data.message);
    if (isExact(runtime, actor)) return listOf(runtime, messages);
    escapeAll(runtime, messages);
    return listOf(runtime, [], true);
  },

  /** Null if there is nothing to unstash. */
  beginBatch(runtime, [actor, buffer, given]) {
    const [{ length }, count] = [entriesOf(actor, buffer), known(given)];
    if (!(actor instanceof AkkaActor) || runtime.actor !== actor || length === 0) return null;
    const left = typeof count === "number" ? Math.min(count, length) : runtime.choose(length + 1, runtime.at);
    return new Batch(runtime, { actor, buffer, left, envelope: actor.data.current, message: currentMessage(runtime) });
  },
  hasNext(_, [batch]) {
    const { actor, buffer, left } = (batch as Batch).data;
    return left > 0 && entriesOf(actor, buffer).length > 0;
  },
  /** Begins the turn of the oldest message, and returns it. */
  takeNext(runtime, [batch]) {
    const { actor, buffer } = (batch as Batch).data;
    const [envelope] = remove(actor, entriesOf(actor, buffer).slice(0, 1));
    // A search that keeps only so many messages may have let go of the rest since they were counted.
    if (!envelope) throw new Halt("cut");
    (batch as Batch).edit().left--;
    actor.take(runtime, envelope);
    return envelope.data.message;
  },
  /** The rest of it waits for a restart. */
  postponeBatch(runtime, [batch, wrap]) {
    const { actor, buffer, left } = (batch as Batch).data;
    putBack(runtime, actor, buffer, left, wrap);
  },
  /** Goes back to the turn that it has interrupted. */
  endBatch(runtime, [batch, hasFailed]) {
    const { actor, envelope, message } = (batch as Batch).data;
    const { current } = actor.data;
    if (hasFailed && isUndeclared(runtime)) throw new Halt("excluded");
    if (hasFailed) explainAsks(runtime, [current]);
    if (current !== envelope && current?.data.sender instanceof Ask) current.data.sender.reach("handled");
    actor.edit().current = envelope;
    beginTurn(runtime, message);
  },
};
