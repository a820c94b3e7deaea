/** Sending: at once, and through a message adapter. */
import { createEnvelope, type Envelope, originOf } from "../../eval/heap/actor.js";
import { Ask, explainAsks } from "../../eval/heap/asks.js";
import { escapeAll } from "../../eval/heap/escape.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { Model } from "../../eval/heap/values.js";
import { isForeign, raise } from "../jvm/objects/errors.js";
import { declaredOf, fieldOf, isInstance, jvmHost, make, nameOf } from "../jvm/objects/instances.js";
import { isModular } from "../jvm/threads/modular.js";
import { defer, EffectKind } from "../jvm/threads/thread.js";
import { loseIfItThrows } from "../jvm/unfollowed/skipped.js";
import { AkkaActor } from "./actor.js";
import { AkkaAsk } from "./asks.js";
import { noteEffect } from "./turn.js";

const NOT_ADAPTED = "adapts messages that the search does not follow";

/** The reference that a typed actor gives out for messages of another protocol. */
export class Adapter extends Model<{ target: AkkaActor; convert: Value; type: Value }> {
  readonly kind = "adapter";

  member(): Value {
    return undefined;
  }

  /** The library gives an actor one reference for all its adapters. */
  override get identity(): Value {
    return this.data.target;
  }

  override get isLive(): boolean {
    return this.data.target.isLive && !this.data.target.data.isWide;
  }

  override escape(runtime: Runtime): void {
    loseIfItThrows(runtime, this.data.convert, NOT_ADAPTED);
    if (this.isLive) escapeAll(runtime, [this.data.target], true);
  }
}

/** An exception that is not known counts too, since widening forgets where one has come from. */
function isOutsideFailure(message: Value): boolean {
  const error = fieldOf(message, "cause") ?? fieldOf(message, "exception");
  return isForeign(error) || (error instanceof Unknown && isInstance(message) && message.data.type.isLibrary);
}

/** A message is checked only if it is known what it is, and if it is not the failure of outside code. */
function isKnown(runtime: Runtime, message: Value): boolean {
  if (!(message instanceof Unknown)) return !isOutsideFailure(message);
  const type = declaredOf(message)?.of;
  return (
    type !== undefined &&
    !type.isExternal &&
    !type.isAny &&
    (!type.isAbstract || jvmHost(runtime).project.leavesOf(type) !== undefined)
  );
}

export function envelopeOf(runtime: Runtime, given: Value, sender: Value): Envelope {
  const message = known(given);
  if (message === null) raise(runtime, "akka.actor.InvalidMessageException", "the message is null");
  const shown =
    isInstance(message) && message.data.type.name === "Adapted" && message.data.type.isLibrary
      ? fieldOf(message, "$message")
      : message;
  const isChecked = isKnown(runtime, shown);
  if (!isChecked) runtime.observations.sent(runtime.at, "", undefined, "");
  const name = nameOf(runtime, shown);
  const tag = typeof shown === "string" && runtime.precision.places ? "a text" : name;
  return createEnvelope(runtime, {
    message,
    tag,
    origin: isChecked ? originOf(runtime) : "outside",
    sender: sender ?? undefined,
  });
}

export function deliver(runtime: Runtime, target: Value, envelope: Envelope): void {
  if (target instanceof AkkaActor) target.post(runtime, envelope);
  else if (target instanceof AkkaAsk) target.answer(runtime, envelope);
}

const SEND = new EffectKind(true, (runtime, [target, envelope]) => deliver(runtime, target, envelope as Envelope));

export function adapt(runtime: Runtime, target: Value, message: Value): readonly [Value, Value] {
  if (!(target instanceof Adapter)) return [target, message];
  const { convert, type } = target.data;
  return [
    target.data.target,
    make(runtime, "akka.actor.typed.Adapted", {
      $message: message,
      $convert: convert,
      $type: type,
      $isRegistered: true,
    }),
  ];
}

export function send(runtime: Runtime, given: Value, sent: Value, sender: Value): void {
  const [target, message] = adapt(runtime, known(given), sent);
  noteEffect(runtime);
  if (!(target instanceof AkkaActor || target instanceof Ask) || isModular(runtime)) {
    runtime.observations.sent(runtime.at, "", undefined, "");
    if (isInstance(message)) loseIfItThrows(runtime, fieldOf(message, "$convert"), NOT_ADAPTED);
    if (runtime.current) escapeAll(runtime, [message, sender]);
    return;
  }
  const envelope = envelopeOf(runtime, message, sender);
  if (sender instanceof Ask && sender.data.tag === "") sender.edit().tag = envelope.name;
  defer(runtime, SEND, [target, envelope]);
}

/** A send to the sender of a message that has none, or to the parent of an actor at the top. */
export function sendNowhere(runtime: Runtime, message: Value, sender: Value, isReply: boolean): void {
  const envelope = envelopeOf(runtime, message, sender);
  const handled = runtime.actor instanceof AkkaActor ? runtime.actor.data.current : undefined;
  noteEffect(runtime);
  explainAsks(runtime, [envelope]);
  if (!envelope.isChecked) return;
  runtime.observations.sent(runtime.at, runtime.actor?.name ?? "main", "dead letters", envelope.name);
  runtime.tell(runtime.at, () => ({
    kind: "access",
    step: `sends ${envelope.name} to ${isReply ? "dead letters" : "the guardian"}`,
  }));
  const sent = { location: runtime.at.span, tag: envelope.name };
  const request = handled && { name: handled.name, location: handled.data.site.span };
  if (isReply) runtime.alarm({ kind: "undelivered", cause: "no-sender", ...sent, request, toDeadLetters: true });
  else runtime.alarm({ kind: "unhandled", cause: "guardian", ...sent });
}
