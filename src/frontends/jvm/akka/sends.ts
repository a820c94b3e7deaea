/** Sending: at once, by a timer, and through a message adapter. */
import { Envelope, envelope, originOf } from "../../../runtime/actor.js";
import { Ask } from "../../../runtime/asks.js";
import { Continuation } from "../../../runtime/continuation.js";
import { escapeAll } from "../../../runtime/escape.js";
import type { Value } from "../../../runtime/heap.js";
import { isTruthy } from "../../../runtime/operators.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { cancel, setTimer, type Timer } from "../../../runtime/timers.js";
import { known, Unknown } from "../../../runtime/unknown.js";
import { Model } from "../../../runtime/values.js";
import { isEqual } from "../objects/equality.js";
import { isForeign, raise } from "../objects/errors.js";
import { declaredOf, fieldOf, isInstance, make, nameOf, setting, tupleOf } from "../objects/instances.js";
import { plain } from "../objects/numbers.js";
import { AkkaActor } from "./actor.js";
import { isAlone, runAside } from "./alone.js";
import { explainAsks, Question } from "./asks.js";
import { scheduled } from "./life.js";
import { Act, defer } from "./strand.js";
import { noteEffect } from "./turn.js";
import { startWorker } from "./worker.js";

/** The reference that a typed actor gives out for messages of another protocol. */
export class Adapter extends Model<{ target: AkkaActor; convert: Value; type: Value }> {
  readonly kind = "adapter";

  member(): Value {
    return undefined;
  }

  override get isLive(): boolean {
    return this.data.target.isLive && !this.data.target.data.isWide;
  }

  override escape(runtime: Runtime): void {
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
    (!type.isAbstract || setting(runtime).project.leavesOf(type) !== undefined)
  );
}

export function letterOf(runtime: Runtime, given: Value, sender: Value): Envelope {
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
  return envelope(runtime, {
    message,
    tag,
    origin: isChecked ? originOf(runtime) : "outside",
    sender: sender ?? undefined,
  });
}

function deliver(runtime: Runtime, target: Value, letter: Envelope): void {
  if (target instanceof AkkaActor) target.post(runtime, letter);
  else if (target instanceof Question) target.answer(runtime, letter);
}

const SEND = new Act(true, (runtime, [target, letter]) => deliver(runtime, target, letter as Envelope));

function adapt(runtime: Runtime, target: Value, message: Value): readonly [Value, Value] {
  if (!(target instanceof Adapter)) return [target, message];
  const { convert, type } = target.data;
  return [
    target.data.target,
    make(runtime, "akka.actor.typed.Adapted", { $message: message, $convert: convert, $type: type }),
  ];
}

export function send(runtime: Runtime, given: Value, sent: Value, sender: Value): void {
  const [target, message] = adapt(runtime, known(given), sent);
  noteEffect(runtime);
  if (!(target instanceof AkkaActor || target instanceof Ask) || isAlone(runtime)) {
    runtime.observations.sent(runtime.at, "", undefined, "");
    if (runtime.current) escapeAll(runtime, [message, sender]);
    return;
  }
  const letter = letterOf(runtime, message, sender);
  if (sender instanceof Ask && sender.data.tag === "") sender.edit().tag = letter.name;
  defer(runtime, SEND, [target, letter]);
}

/** A send to the sender of a message that has none, or to the parent of an actor at the top. */
export function sendNowhere(runtime: Runtime, message: Value, sender: Value, isReply: boolean): void {
  const letter = letterOf(runtime, message, sender);
  const handled = runtime.actor instanceof AkkaActor ? runtime.actor.data.current : undefined;
  noteEffect(runtime);
  explainAsks(runtime, [letter]);
  if (!letter.isChecked) return;
  runtime.observations.sent(runtime.at, runtime.actor?.name ?? "main", "dead letters", letter.name);
  runtime.tell(runtime.at, () => ({
    kind: "access",
    step: `sends ${letter.name} to ${isReply ? "dead letters" : "the guardian"}`,
  }));
  const related =
    handled && isReply
      ? [{ ...handled.data.site.span, message: `${handled.name} is sent here, without a sender` }]
      : [];
  runtime.alarm(
    isReply
      ? {
          rule: "dead-letter",
          location: runtime.at.span,
          message: `${letter.name} goes to dead letters, since the message that it answers has no sender`,
          related,
        }
      : {
          rule: "unhandled-message",
          location: runtime.at.span,
          message: `${letter.name} is sent to the parent of a top-level actor, which drops it`,
        },
  );
}

const FIRE = new Continuation((runtime, [target, template, timer]) => {
  const letter = new Envelope(runtime, { ...(template as Envelope).data, ...(timer && { sender: timer }) });
  // A box cannot give a message back when its timer is cancelled. So there the actor takes it at once, ahead of the others.
  if (timer && runtime.precision.mailbox) (target as AkkaActor).begin(runtime, letter);
  else deliver(runtime, target, letter);
  if (target instanceof AkkaActor && !target.isLive && repeating.has(letter.data.site)) cancelFrom(runtime, letter);
});

/** The places where the scheduler is told to repeat a message. It stops that after the first one that is lost. */
const repeating = new WeakSet<object>();

function cancelFrom(runtime: Runtime, { data: { site } }: Envelope): void {
  for (const timer of runtime.world.data.timers.filter(
    ({ data }) => data.site === site && data.held[0] instanceof AkkaActor && !data.held[0].isLive,
  ))
    cancel(runtime, timer);
}

function delayOf(delay: Value): Value {
  return plain(known(delay));
}

/** A timer of the scheduler. */
export function sendLater(
  runtime: Runtime,
  delay: Value,
  repeats: boolean,
  given: Value,
  sent: Value,
  sender: Value,
): Value {
  const [target, message] = adapt(runtime, known(given), sent);
  if (!(target instanceof AkkaActor || target instanceof Ask) || isAlone(runtime))
    return void send(runtime, target, message, sender);
  scheduled.add(runtime.at);
  if (repeats) repeating.add(runtime.at);
  return setTimer(runtime, { delay: delayOf(delay), repeats }, FIRE, [target, letterOf(runtime, message, sender)]);
}

const RUN = new Continuation((runtime, [code, sender]) => startWorker(runtime, code, runtime.actor, sender));

export function runAfter(runtime: Runtime, delay: Value, repeats: boolean, code: Value, sender: Value): Value {
  if (isAlone(runtime)) return void runAside(runtime, code);
  return setTimer(runtime, { delay: delayOf(delay), repeats }, RUN, [code, sender]);
}

/** The timers of an actor that have this key, or all of them, with those whose message is waiting. */
function timersOf(runtime: Runtime, actor: AkkaActor, key: Value): Timer[] {
  const fired = actor.waiting.map(({ data }) => data.sender);
  const all = new Set([
    ...runtime.world.data.timers.filter(({ data }) => data.owner === actor),
    ...fired.filter((sender): sender is Timer => (sender as Timer | undefined)?.kind === "timer"),
  ]);
  const isInternal = (own: Value): boolean =>
    isInstance(own) && own.data.type.isLibrary && own.data.type.name.endsWith("Timeout");
  return [...all].filter(({ data: { id } }) => {
    const own = fieldOf(id, "_1");
    if (id === undefined || key === undefined) return id !== undefined && !isInternal(own);
    return isInternal(own) || isInternal(key) ? own === key : isTruthy(runtime, isEqual(runtime, own, key));
  });
}

export function cancelTimers(runtime: Runtime, actor: Value, key: Value): void {
  if (!(actor instanceof AkkaActor)) return;
  const timers: Value[] = timersOf(runtime, actor, key);
  if (timers.length === 0) return;
  for (const timer of timers) cancel(runtime, timer);
  const { inbox } = actor.data;
  inbox.edit().queue = inbox.data.queue.filter(({ data }) => !timers.includes(data.sender));
}

export function hasTimer(runtime: Runtime, actor: Value, key: Value): Value {
  return actor instanceof AkkaActor && !isAlone(runtime)
    ? timersOf(runtime, actor, key).length > 0
    : new Unknown(runtime);
}

/** A timer of an actor's own. It replaces the one that has its key, and ends with the actor. */
export function startTimer(
  runtime: Runtime,
  actor: Value,
  key: Value,
  message: Value,
  delay: Value,
  repeats: boolean,
): void {
  noteEffect(runtime);
  if (!(actor instanceof AkkaActor) || isAlone(runtime)) return void escapeAll(runtime, [message]);
  cancelTimers(runtime, actor, key);
  const letter = letterOf(runtime, message, undefined);
  if (letter.isChecked) runtime.observations.sent(runtime.at, actor.name, actor.name, letter.name);
  const timer = runtime.as(actor, () =>
    setTimer(runtime, { delay: delayOf(delay), repeats, id: tupleOf(runtime, [key]) }, FIRE, []),
  );
  timer.edit().held = [actor, letter, timer];
  actor.count(runtime);
}

export function holdsTimer(runtime: Runtime, timer: Timer, isBusy: boolean): boolean {
  const { repeats, held, id, site } = timer.data;
  const [target] = held;
  if (repeats) runtime.assume("what a periodic timer has started is done before it fires again", site);
  if (!(target instanceof AkkaActor)) return repeats && isBusy;
  if (id !== undefined && runtime.precision.mailbox) return !target.isReady;
  return repeats && target.waiting.some(({ data }) => (id === undefined ? data.site === site : data.sender === timer));
}
