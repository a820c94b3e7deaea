/**
 * Watching an actor for its end. The watcher keeps the envelope that it will get. When the other has stopped, it puts
 * that into its own mailbox between two turns, so behind whatever has arrived by then.
 */
import { createEnvelope, type Envelope } from "../../eval/heap/actor.js";
import { escapeAll } from "../../eval/heap/escape.js";
import type { Value } from "../../eval/heap/heap.js";
import { isTruthy } from "../../eval/heap/operators.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { isEqual } from "../jvm/objects/equality.js";
import { raise } from "../jvm/objects/errors.js";
import { isInstance, library, make, nameOf } from "../jvm/objects/instances.js";
import { AkkaActor } from "./actor.js";

function isAbout({ data }: Envelope, target: Value): boolean {
  return data.origin === "system" && data.sender === target;
}

function isPlain({ name }: Envelope): boolean {
  return name === "Terminated";
}

function watchUnknown(runtime: Runtime, watcher: AkkaActor, envelope: Envelope): void {
  if (isPlain(envelope)) watcher.edit().watchesUnknown = true;
  else escapeAll(runtime, [watcher, envelope.data.message], true);
}

function checkSameMessage(runtime: Runtime, earlier: Envelope, custom: Value): void {
  runtime.observations.check("failure", runtime.at);
  const isSame =
    custom === undefined
      ? isPlain(earlier)
      : !isPlain(earlier) && isTruthy(runtime, isEqual(runtime, earlier.data.message, custom));
  if (!isSame)
    raise(runtime, "IllegalStateException", "the actor is watched already with another message; `unwatch` it first");
}

/** Without a message, the watcher gets `Terminated`. */
export function watch(runtime: Runtime, watcher: Value, target: Value, custom: Value): void {
  if (!(watcher instanceof AkkaActor) || !watcher.isLive || target === watcher) return;
  const message = custom ?? make(runtime, "akka.actor.Terminated", { actor: target });
  const envelope = createEnvelope(runtime, {
    message,
    tag: nameOf(runtime, message),
    origin: "system",
    sender: target,
  });
  if (!(target instanceof AkkaActor) || target.data.life === "evicted" || runtime.precision.isModular)
    return void watchUnknown(runtime, watcher, envelope);
  const earlier = watcher.data.watching.find((one) => isAbout(one, target));
  if (earlier) return void checkSameMessage(runtime, earlier, custom);
  if (watcher.waiting.some((one) => isAbout(one, target))) return;
  if (runtime.journal?.watch(runtime, watcher, target, envelope) ?? true) watcher.edit().watching.push(envelope);
}

/** Where actors are apart: the envelope to handle for a notice that has arrived, unless the watch has ended since. */
export function noticeFor({ journal }: Runtime, watcher: AkkaActor, arrived: Envelope): Envelope | undefined {
  if (!journal?.recorder.has("watches", watcher.site)) return arrived;
  journal.need("subject", arrived.data.sender as AkkaActor);
  const own = watcher.data.watching.find((one) => isAbout(one, arrived.data.sender));
  if (own) watcher.edit().watching = watcher.data.watching.filter((other) => other !== own);
  return own?.data.site === arrived.data.site && isPlain(own) ? arrived : own;
}

export function unwatch({ journal }: Runtime, watcher: Value, target: Value): void {
  if (!(watcher instanceof AkkaActor)) return;
  journal?.need("watches", watcher);
  const isOther = (envelope: Envelope): boolean => !isAbout(envelope, target);
  const { watching, front, inbox } = watcher.data;
  Object.assign(watcher.edit(), { watching: watching.filter(isOther), front: front.filter(isOther) });
  inbox.edit().queue = inbox.data.queue.filter(isOther);
}

/** The envelopes about actors that have stopped, which it has yet to put into its mailbox. */
export function noticesOf({ data }: AkkaActor): Envelope[] {
  return data.watching.filter(({ data: { sender } }) => !(sender as AkkaActor).isLive);
}

export function takeNotices(runtime: Runtime, watcher: AkkaActor, envelopes = noticesOf(watcher)): void {
  watcher.edit().watching = watcher.data.watching.filter((envelope) => !envelopes.includes(envelope));
  for (const envelope of envelopes) watcher.post(runtime, envelope);
}

/**
 * The actor has stopped, or the search has let go of it. `observers` are those that can tell so without watching it.
 * Only what another observer sends can overtake the envelope, so a watcher that is the only one needs no step for it.
 */
export function tellWatchers(runtime: Runtime, actor: AkkaActor, observers: readonly Value[]): void {
  if (runtime.journal) return;
  const watches = runtime.world.data.actors.flatMap((watcher) =>
    watcher instanceof AkkaActor
      ? watcher.data.watching.filter((envelope) => isAbout(envelope, actor)).map((envelope) => ({ watcher, envelope }))
      : [],
  );
  for (const { watcher, envelope } of watches) {
    watcher.edit().watching = watcher.data.watching.filter((other) => other !== envelope);
    const isOnly = watches.length === 1 && observers.every((one) => one === watcher);
    if (actor.data.life !== "stopped") watchUnknown(runtime, watcher, envelope);
    else if (isOnly && watcher.isReady) watcher.post(runtime, envelope);
    else watcher.edit().watching.push(envelope);
  }
}

/** A typed parent that watches a child is told that it has failed, and not only that it has stopped. */
export function noteFailure(runtime: Runtime, parent: Value, child: Value, cause: Value): void {
  const watching = (watcher: AkkaActor): readonly Envelope[] =>
    runtime.journal?.noticesFor(watcher) ?? watcher.data.watching;
  for (const envelope of parent instanceof AkkaActor ? watching(parent) : [])
    if (isAbout(envelope, child) && isPlain(envelope))
      envelope.edit().message = make(runtime, "akka.actor.typed.ChildFailed", { actor: child, cause });
}

/** A classic actor takes only the `Terminated` of its own watch, and not one that the program has passed on. */
export function isPassedOn(runtime: Runtime, { isChecked, data: { message } }: Envelope): boolean {
  return isChecked && isInstance(message) && message.data.type === library(runtime, "akka.actor.Terminated");
}
