/** The timers of the scheduler and of an actor, its receive timeout, and the time limits of supervisors. */
import { Envelope } from "../../eval/heap/actor.js";
import { Ask } from "../../eval/heap/asks.js";
import { Continuation } from "../../eval/heap/continuation.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { HeapObject, type Value } from "../../eval/heap/heap.js";
import { isTruthy } from "../../eval/heap/operators.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { cancel, setTimer, Timer, TimerAction } from "../../eval/heap/timers.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { isEqual } from "../jvm/objects/equality.js";
import { fieldOf, isInstance, tupleOf } from "../jvm/objects/instances.js";
import type { Primitives } from "../jvm/primitives.js";
import { plain } from "../jvm/scalars/numbers.js";
import { isModular, runOnSidePath } from "../jvm/threads/modular.js";
import { startThread } from "../jvm/threads/plain-threads.js";
import { type ActorThread, defer, EffectKind } from "../jvm/threads/thread.js";
import { AkkaActor } from "./actor.js";
import { adapt, deliver, envelopeOf, send } from "./sends.js";
import { noteEffect } from "./turn.js";

/** The places whose sends the scheduler makes. */
const scheduled = new WeakSet<object>();

/** The places where the scheduler is told to repeat a message. It stops that after the first one that is lost. */
const repeating = new WeakSet<object>();

export function isFromTimer({ data }: Envelope): boolean {
  return data.sender instanceof Timer || scheduled.has(data.site);
}

/** Cancelling such a timer takes its message back, even from the mailbox. The message has the timer as its sender. */
export function isRevocable({ data }: Timer): boolean {
  return data.held[2] !== undefined;
}

const FIRE = new TimerAction("sends", (runtime, [target, template, timer]) => {
  const envelope = new Envelope(runtime, { ...(template as Envelope).data, ...(timer && { sender: timer }) });
  // A box cannot give a message back when its timer is cancelled. So there the actor takes it at once, ahead of the others.
  // Where actors are apart, it fires when its actor takes the tick that has waited in place of the message.
  if (timer && (runtime.precision.mailbox || runtime.journal)) (target as AkkaActor).begin(runtime, envelope);
  else deliver(runtime, target, envelope);
  if (target instanceof AkkaActor && !target.isLive && repeating.has(envelope.data.site)) cancelFrom(runtime, envelope);
});

function cancelFrom(runtime: Runtime, { data: { site } }: Envelope): void {
  for (const timer of runtime.world.data.timers.filter(
    ({ data }) => data.site === site && data.held[0] instanceof AkkaActor && !data.held[0].isLive,
  ))
    cancel(runtime, timer);
}

function delayOf(delay: Value): Value {
  return plain(known(delay));
}

const schedule: typeof setTimer = (runtime, ...rest) => {
  runtime.assume("no time passes between the start of a timer and the next send or timer of that turn");
  return setTimer(runtime, ...rest);
};

function sendLater(runtime: Runtime, delay: Value, repeats: boolean, given: Value, sent: Value, sender: Value): Value {
  const [target, message] = adapt(runtime, known(given), sent);
  if (!(target instanceof AkkaActor || target instanceof Ask) || isModular(runtime))
    return void send(runtime, target, message, sender);
  scheduled.add(runtime.at);
  if (repeats) repeating.add(runtime.at);
  return schedule(runtime, { delay: delayOf(delay), repeats }, FIRE, [target, envelopeOf(runtime, message, sender)]);
}

const RUN = new TimerAction("launches", (runtime, [code, sender]) => startThread(runtime, code, runtime.actor, sender));

/** The timers of an actor that have this key, or all of them, with those whose message is in the mailbox. */
function timersOf(runtime: Runtime, actor: AkkaActor, key: Value): Timer[] {
  const fired = actor.data.inbox.data.queue.map(({ data }) => data.sender);
  const all = new Set([
    ...runtime.world.data.timers.filter(({ data }) => data.owner === actor),
    ...fired.filter((sender) => sender instanceof Timer),
  ]);
  const isInternal = (own: Value): boolean =>
    isInstance(own) && own.data.type.isLibrary && own.data.type.name.endsWith("Timeout");
  return [...all].filter(({ data: { id } }) => {
    const own = fieldOf(id, "_1");
    if (id === undefined || key === undefined) return id !== undefined && !isInternal(own);
    return isInternal(own) || isInternal(key) ? own === key : isTruthy(runtime, isEqual(runtime, own, key));
  });
}

function cancelTimers(runtime: Runtime, actor: Value, key: Value): void {
  if (!(actor instanceof AkkaActor)) return;
  const timers: Value[] = timersOf(runtime, actor, key);
  if (timers.length === 0) return;
  for (const timer of timers) cancel(runtime, timer);
  const { inbox } = actor.data;
  inbox.edit().queue = inbox.data.queue.filter(({ data }) => !timers.includes(data.sender));
}

/** While this waits in an outbox, the turn has not got to the line that starts the timer. */
const ARM = new EffectKind(false, () => {});

/** A timer of an actor's own. It replaces the one that has its key, and ends with the actor. */
function startTimer(
  runtime: Runtime,
  actor: Value,
  key: Value,
  message: Value,
  delay: Value,
  kind: "single" | "periodic" | "idle",
): void {
  noteEffect(runtime);
  if (!(actor instanceof AkkaActor) || isModular(runtime)) return void escapeAll(runtime, [message]);
  cancelTimers(runtime, actor, key);
  const envelope = envelopeOf(runtime, message, undefined);
  if (envelope.isChecked) runtime.observations.sent(runtime.at, actor.name, actor.name, envelope.name);
  const setting = { delay: delayOf(delay), repeats: kind === "periodic", id: tupleOf(runtime, [key]) };
  const timer = runtime.as(actor, () => schedule(runtime, setting, FIRE, []));
  // A receive timeout is a plain message. A typed actor puts its own in that one's place only when it takes it.
  if (kind === "idle") {
    envelope.data.message = key;
    scheduled.add(runtime.at);
  }
  timer.edit().held = kind === "idle" ? [actor, envelope] : [actor, envelope, timer];
  defer(runtime, ARM, [timer]);
  actor.count(runtime);
}

/** These timers do nothing. What counts is whether they have fired. */
const [PAUSE, TIME_RANGE] = [new Continuation(() => {}), new Continuation(() => {})];

/** Some thread has more to do than to sleep or to wait. */
function hasWork({ world }: Runtime): boolean {
  return world.data.actors.some((actor) => {
    const { thread } = actor.data as { thread?: ActorThread };
    if (thread?.data.outbox.length) return true;
    return thread?.isIdle && actor instanceof AkkaActor && (actor.isReady ? actor.waiting.length > 0 : !actor.isPaused);
  });
}

export function holdsTimer(runtime: Runtime, timer: Timer, isBusy: boolean): boolean {
  const { repeats, held, id, site, continuation } = timer.data;
  const [target, envelope] = held;
  if (continuation === TIME_RANGE) return isBusy && hasWork(runtime);
  if (repeats) runtime.assume("what a periodic timer has started is done before it fires again", site);
  if (!(target instanceof AkkaActor)) return repeats && isBusy;
  if (target.data.thread.holds(timer)) return true;
  if (id === undefined) return repeats && target.waiting.some(({ data }) => data.site === site);
  if (!isRevocable(timer)) {
    const isWaiting = target.waiting.some(({ data }) => data.message === (envelope as Envelope).data.message);
    if (isWaiting) runtime.assume("a receive timeout does not fire while an earlier one waits in the mailbox", site);
    return isWaiting;
  }
  if (runtime.precision.mailbox) return !target.isReady;
  return repeats && target.waiting.some(({ data }) => data.sender === timer);
}

/** The value was made where the program has asked for the timer. */
function moveTo(runtime: Runtime, mark: Value): void {
  if (mark instanceof HeapObject) runtime.at = mark.site;
}

export const TIMERS: Primitives = {
  sendLater: (runtime, [delay, repeats, target, message, sender]) =>
    sendLater(runtime, delay, repeats === true, target, message, sender),
  runAfter: (runtime, [delay, repeats, code, sender]) =>
    isModular(runtime)
      ? void runOnSidePath(runtime, code)
      : schedule(runtime, { delay: delayOf(delay), repeats: repeats === true }, RUN, [code, sender]),
  cancel: (runtime, [timer]) => cancel(runtime, timer),
  isPending(runtime, [timer]) {
    if (!(timer instanceof Timer)) return new Unknown(runtime);
    // An actor that is apart does not see its timers fire.
    if (runtime.journal) return runtime.choose(2, runtime.at) === 0;
    return runtime.world.data.timers.includes(timer);
  },
  pauseFor: (runtime, [delay]) =>
    isModular(runtime) ? undefined : setTimer(runtime, { delay: delayOf(delay) }, PAUSE, []),
  timeRange(runtime, [delay]) {
    if (isModular(runtime)) return undefined;
    runtime.assume("the time range of a supervisor does not run out while an actor has a message to handle");
    return setTimer(runtime, { delay: delayOf(delay) }, TIME_RANGE, []);
  },
  startTimer(runtime, [actor, key, message, delay, repeats, mark]) {
    moveTo(runtime, mark);
    startTimer(runtime, actor, key, message, delay, repeats === true ? "periodic" : "single");
  },
  startReceiveTimeout(runtime, [actor, key, message, delay, mark]) {
    moveTo(runtime, mark);
    startTimer(runtime, actor, key, message, delay, "idle");
  },
  /** The receive timeout that a typed actor has taken stands for this message. */
  timesOutWith(runtime, [actor, message, mark]) {
    moveTo(runtime, mark);
    (actor as AkkaActor).edit().current = envelopeOf(runtime, message, undefined);
  },
  cancelTimers: (runtime, [actor, key]) => cancelTimers(runtime, actor, key),
  hasTimer: (runtime, [actor, key]) =>
    actor instanceof AkkaActor && !isModular(runtime) ? timersOf(runtime, actor, key).length > 0 : new Unknown(runtime),
};
