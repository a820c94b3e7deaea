/**
 * An actor of Akka or Pekko, classic or typed. This is its mailbox and its lifecycle. What it does with a message is
 * up to its `cell`, an object of the library model.
 */

import { Actor, type Envelope, loseActor } from "../../eval/heap/actor.js";
import { Ask, explainAsks } from "../../eval/heap/asks.js";
import { Continuation } from "../../eval/heap/continuation.js";
import { receiptsOf } from "../../eval/heap/delivery.js";
import { escapeAll } from "../../eval/heap/escape.js";
import type { Data, Value } from "../../eval/heap/heap.js";
import type { Separable } from "../../eval/heap/protocol/journal.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { NotIsolated } from "../../eval/heap/signals.js";
import { Timer } from "../../eval/heap/timers.js";
import type { Places } from "../../eval/heap/widening.js";
import type { Move } from "../../eval/heap/world.js";
import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Alarm, ReceiverEnded } from "../../model/alarms.js";
import { callMethod, positional } from "../jvm/calls/dispatch.js";
import { fieldOf, isInstance } from "../jvm/objects/instances.js";
import { blameUnobserved } from "../jvm/threads/futures.js";
import { isModular } from "../jvm/threads/modular.js";
import { type AkkaData, initialData, type Origin } from "./actor-data.js";
import { isA, toDeadLetters } from "./dead-letters.js";
import { outsideMoves } from "./environment.js";
import { blame } from "./failures.js";
import { isQuiet, removeActor } from "./lifecycle.js";
import { isFromTimer, isRevocable } from "./timers.js";
import { beginTurn } from "./turn.js";
import { stalledWaits } from "./waits.js";
import { isPassedOn, noticeFor, noticesOf, takeNotices } from "./watching.js";

export class AkkaActor extends Actor<AkkaData> implements Separable {
  readonly kind = "akka";

  static create(runtime: Runtime, parts: Origin): AkkaActor {
    const actor = new AkkaActor(runtime, initialData(runtime, parts));
    actor.measure(runtime, 0);
    if (isModular(runtime)) actor.escape(runtime);
    return actor;
  }

  member(): Value {
    return undefined;
  }

  override get isWidenable(): boolean {
    return !this.isLive;
  }

  override get isExpiring(): boolean {
    const { isClosing, mustStop, isStopInFlight, thread } = this.data;
    return isClosing || mustStop || isStopInFlight || thread.waitSite !== undefined;
  }

  override get demandsSender(): boolean {
    return true;
  }

  /** Where messages are counted, those that name actors of one place count as one kind once the actors are gone. */
  override isAlike(other: Actor): boolean {
    return !this.isLive && this.data.life === other.data.life && this.site === other.site;
  }

  get isTyped(): boolean {
    const { cell } = this.data;
    return isInstance(cell) && cell.data.type.name === "TypedCell";
  }

  /** The messages that may be waiting. */
  get waiting(): Envelope[] {
    const { kinds, queue } = this.data.inbox.data;
    return [...this.data.front, ...kinds.filter((envelope) => envelope !== undefined), ...queue];
  }

  private get state(): Value {
    const { cell } = this.data;
    return fieldOf(fieldOf(cell, "$instance"), "$stateName") ?? fieldOf(cell, "$behavior");
  }

  get fsmState(): string | undefined {
    const state = fieldOf(fieldOf(this.data.cell, "$instance"), "$stateName");
    const name =
      typeof state === "string"
        ? state
        : isInstance(state) && (state.data.type.isObject ? state.data.type.name : fieldOf(state, "$name"));
    return typeof name === "string" ? name : undefined;
  }

  override get progress(): string {
    const { state } = this;
    return `${this.site.uid} ${typeof state === "object" ? state?.site.uid : state}`;
  }

  override escape(runtime: Runtime, wholly = false): void {
    super.escape(runtime);
    if (wholly && this.isLive && !this.data.isWide) this.edit().isWide = true;
  }

  post(runtime: Runtime, envelope: Envelope): void {
    this.announce(runtime, envelope);
    const { message, sender } = envelope.data;
    // Its answer depends on whether the actor has stopped.
    if (runtime.journal && isA(runtime, message, "akka.actor.Identify")) throw new NotIsolated();
    if (runtime.journal) return void runtime.journal.post(this, envelope);
    const { life, inbox } = this.data;
    if (life === "evicted") return void escapeAll(runtime, [message, sender]);
    if (!this.isLive) return void this.drop(runtime, envelope, { cause: "unsent", ending: "stopped" });
    // A notice of a death keeps its order with the messages of the actor that has died.
    const from = envelope.data.origin === "system" && sender instanceof Actor ? sender : runtime.actor;
    inbox.push(runtime, envelope, from, from === this && isFromTimer(envelope));
    this.count(runtime);
  }

  /** Signals do not count. Nor do the messages of a typed actor's stash, which never go back into its mailbox. */
  count(runtime: Runtime): void {
    const { inbox, front } = this.data;
    const signals = [...inbox.data.queue, ...front].filter(({ data }) => data.origin === "system").length;
    const timers = runtime.precision.mailbox
      ? runtime.world.data.timers.filter((timer) => isRevocable(timer) && timer.data.owner === this)
      : [];
    if (runtime.journal && this.mayRequeue) return;
    this.measure(runtime, inbox.size + (this.isTyped ? 0 : front.length) - signals + timers.length);
  }

  /** Where actors are apart, what it has unstashed can go back into the mailbox that the search keeps. */
  private get mayRequeue(): boolean {
    const isPlain = ({ data }: Envelope): boolean => data.origin !== "system" && !(data.sender instanceof Timer);
    return !this.isTyped && this.data.front.every(isPlain);
  }

  private takeUnstashed(runtime: Runtime): void {
    const { journal } = runtime;
    if (journal && this.mayRequeue) return void journal.note(["requeue", this, this.edit().front.splice(0)]);
    journal?.recorder.goOn(this.site);
    this.begin(runtime, this.edit().front.shift() as Envelope);
  }

  override misses(runtime: Runtime, { data: { message }, isChecked }: Envelope): boolean {
    return isChecked && !isA(runtime, message, "akka.actor.DeadLetterSuppression");
  }

  /** Without `ended`, the loss is no fault of the program. */
  drop(runtime: Runtime, envelope: Envelope, ended?: ReceiverEnded): void {
    const { isClosing, isOrphan, system } = this.data;
    toDeadLetters(runtime, system, this, envelope);
    if (!ended || isA(runtime, envelope.data.message, "akka.actor.Identify")) return;
    explainAsks(runtime, [envelope]);
    if (!this.misses(runtime, envelope)) return;
    if (!isClosing && !isOrphan) this.lose(runtime, envelope, ended);
    else if (!isClosing)
      runtime.leaveUnchecked("undelivered", "it is lost if an actor above its receiver fails", envelope.data.site);
  }

  get facade(): Data {
    const { accepts, givenName } = this.data;
    return { accepts, givenName: givenName !== undefined || undefined, watching: [] };
  }

  get parent(): Actor | undefined {
    return this.data.parent;
  }

  get takesOutside(): boolean {
    return this.isOpen || this.data.watchesUnknown;
  }

  separate(restarts: boolean): boolean {
    const { cell, thread, stopFutures, signals } = this.data;
    this.edit().givenName = this.facade.givenName as Value;
    if (!restarts && isInstance(cell) && cell.data.properties.has("$props")) cell.edit().properties.delete("$props");
    return thread.isIdle && stopFutures.length + signals.length === 0;
  }

  notice(runtime: Runtime, arrived: Envelope): boolean {
    const envelope = noticeFor(runtime, this, arrived);
    if (envelope) this.begin(runtime, envelope);
    return envelope !== undefined;
  }

  signal(envelope: Envelope): void {
    if (this.isLive && !this.data.mustStop) this.edit().signals.push(envelope);
  }

  get isWaiting(): boolean {
    return this.data.isSuspended;
  }

  halt(_runtime: Runtime, isClosing: boolean): void {
    Object.assign(this.edit(), { mustStop: true, isClosing });
  }

  /** It is between two turns, and its next one is that of a message. */
  get isReady(): boolean {
    const { thread, phase, mustStop, signals } = this.data;
    const isFree = this.isLive && thread.isIdle && phase === "running" && !mustStop && !this.isPaused;
    return isFree && signals.length === 0 && noticesOf(this).length === 0;
  }

  /** It takes no message until a supervisor or a timer lets it. */
  get isPaused(): boolean {
    const { isSuspended, isHeld, backoff } = this.data;
    return isSuspended || isHeld || backoff !== undefined;
  }

  delaysRestart({ world }: Runtime): boolean {
    const { phase, children, backoff } = this.data;
    const isPending = backoff !== undefined && world.data.timers.includes(backoff);
    return phase === "starting" && (isPending || children.some(({ data }) => data.mustStop));
  }

  /** It is to stop. A restart that it is waiting for does not happen any more. */
  beginStop(runtime: Runtime): void {
    if (!this.data.mustStop) this.edit().mustStop = true;
    if (this.delaysRestart(runtime)) Object.assign(this.edit(), { phase: "running", signals: [] });
  }

  private step(run: () => void, isUrgent = false): Move {
    const isSequel = !this.isReady || this.data.front.length > 0;
    return { task: "receive", actor: this, site: this.site, isUrgent, isSequel, run };
  }

  moves(runtime: Runtime): Move[] {
    const { thread, phase, mustStop, isStopInFlight, children, isClosing, signals } = this.data;
    if (!thread.isIdle) return [thread.next(this, () => this.afterStep(runtime)) ?? []].flat();
    if (phase === "created" || this.delaysRestart(runtime)) return [];
    if (phase === "starting") return [this.step(() => this.start(runtime), true)];
    if (phase === "stopping") return [this.step(() => removeActor(runtime, this, "stopped"), isClosing)];
    // The failure of a child, which has that child as its sender, waits while the actor is paused.
    const signal = signals.find(({ data }) => data.sender === undefined || !this.isPaused);
    if (signal) return [this.step(() => this.obey(runtime, signal))];
    const stopNow = (): void => this.stopNow(runtime);
    if (mustStop)
      return children.length > 0 && children.every(({ data }) => data.mustStop) ? [] : [this.step(stopNow, isClosing)];
    const turns = this.turns(runtime);
    return isStopInFlight ? [this.step(stopNow), ...turns.map((turn) => ({ tag: "before its stop", ...turn }))] : turns;
  }

  private turns(runtime: Runtime): Move[] {
    const { front, inbox, isClosing, parent, system } = this.data;
    if (noticesOf(this).length > 0) return [this.step(() => takeNotices(runtime, this))];
    if (this.isPaused) return [];
    if (front.length > 0) return [this.step(() => this.takeUnstashed(runtime))];
    const own = receiptsOf(runtime, inbox, (one) => this.begin(runtime, one)).map(
      (receipt): Move => ({ ...this.step(() => {}), ...receipt }),
    );
    if (isClosing && !parent && isQuiet(runtime, system)) own.push(this.step(() => this.beginStop(runtime)));
    return [...own, ...outsideMoves(runtime, this, own.length > 0 && !inbox.mayBeOvertaken(runtime))];
  }

  private perform(runtime: Runtime, method: string, args: readonly Value[], mayShow: boolean): void {
    const { thread, cell } = this.data;
    runtime.at = this.site;
    thread.run(runtime, () => callMethod(runtime, cell, method, positional(args.length), args), RETURNED);
    thread.flush(runtime, mayShow);
    this.afterStep(runtime);
  }

  private afterStep(runtime: Runtime): void {
    const { phase, thread, mustStop } = this.data;
    if (phase === "stopping" && thread.isIdle) removeActor(runtime, this, "stopped");
    else if (mustStop) this.beginStop(runtime);
    blameUnobserved(runtime);
  }

  private start(runtime: Runtime): void {
    const signals = this.data.signals.filter(({ data: { sender } }) => !sender || (sender as AkkaActor).isLive);
    const rest = { isSuspended: false, backoff: undefined, failedOn: undefined };
    Object.assign(this.edit(), { phase: "running", signals }, rest);
    this.perform(runtime, "start", [this], false);
  }

  /** An order to restart is carried out with the message that the actor has failed on, and with its sender. */
  obey(runtime: Runtime, signal: Envelope): void {
    const { signals, failedOn } = this.data;
    runtime.tell(this.site, () => ({ kind: "access", step: `handles ${signal.name}` }), this);
    const current = signal.data.sender ? signal : failedOn;
    Object.assign(this.edit(), { signals: signals.filter((other) => other !== signal), current });
    this.perform(runtime, "obey", [signal.data.message], true);
  }

  /** Makes it the envelope that the actor is handling. */
  take(runtime: Runtime, envelope: Envelope): void {
    const { origin, sentAt, message, sender } = envelope.data;
    const step = `handles ${envelope.name}${origin === "outside" ? " from outside" : ""}`;
    runtime.tell(this.site, () => ({ kind: "receive", step, message: envelope.name, sentAt }), this);
    this.edit().current = envelope;
    if (sender instanceof Ask) sender.reach("taken");
    beginTurn(runtime, message);
  }

  begin(runtime: Runtime, envelope: Envelope): void {
    if (!this.isTyped && isPassedOn(runtime, envelope)) {
      const step = "drops a Terminated that is not from a watch of its own";
      return void runtime.tell(this.site, () => ({ kind: "access", step }), this);
    }
    this.take(runtime, envelope);
    runtime.as(this, () => this.perform(runtime, "receive", [envelope.data.message], true));
  }

  /** Its children stop first. */
  private stopNow(runtime: Runtime): void {
    const { children, isClosing } = this.data;
    this.beginStop(runtime);
    runtime.journal?.stopChildren(true);
    for (const child of children) {
      child.edit().isClosing = isClosing;
      child.beginStop(runtime);
    }
    if (children.length > 0) return;
    Object.assign(this.edit(), { phase: "stopping", current: this.data.failedOn });
    this.perform(runtime, "stopped", [], false);
  }

  evict(runtime: Runtime): void {
    if (!this.isLive) return;
    loseActor(runtime, this);
    runtime.observations.count(this.site, this.name, Number.POSITIVE_INFINITY);
    for (const child of [...this.data.children]) child.evict(runtime);
    escapeAll(runtime, removeActor(runtime, this, "evicted"), true);
    for (const ask of runtime.world.data.asks.filter(({ data }) => data.target === this)) ask.escape(runtime);
  }

  detach(runtime: Runtime): void {
    removeActor(runtime, this, "detached");
  }

  override settle(runtime: Runtime, places: Places): void {
    const { thread, stash, front, signals } = this.data;
    thread.settle(runtime, places);
    const room = Math.max(3, 2 * places.mostPerSite);
    if (places === runtime.precision.places && stash.length + front.length > room) {
      runtime.lose("message", `${this.name} stashes more messages than a search keeps`, this.site);
      escapeAll(
        runtime,
        [this, ...this.edit().front.splice(room), ...this.edit().stash.splice(Math.max(0, room - front.length))],
        true,
      );
    }
    if (places === runtime.precision.places && signals.filter(({ data }) => !data.sender).length > room) {
      runtime.lose("message", `${this.name} has more orders to restart waiting than a search keeps`, this.site);
      this.edit().signals.pop();
    }
  }

  override absorb(runtime: Runtime, mailbox: MailboxAbstraction): void {
    if (this.data.inbox.absorb(runtime, mailbox)) this.count(runtime);
  }

  override stalls(runtime: Runtime): Alarm[] {
    return runtime.world.data.actors[0] === this ? stalledWaits(runtime) : [];
  }
}

const RETURNED = new Continuation((runtime, _, { ok, value }) => {
  const actor = runtime.actor as AkkaActor;
  const sender = actor.data.current?.data.sender;
  if (!ok) blame(runtime, value, `${actor.name} stops`);
  if (sender instanceof Ask) sender.reach("handled");
  const children = actor.data.children.filter(({ isLive }) => isLive);
  Object.assign(actor.edit(), { current: undefined, isRoot: false, mustStop: actor.data.mustStop || !ok, children });
});
