/** A running XState actor. An event for an idle one is processed on the sender's stack; for a busy one it queues. */

import { Actor, type ActorData, type Envelope } from "../../eval/heap/actor.js";
import { escapeAll, reachesActor } from "../../eval/heap/escape.js";
import type { Field, Site, Value } from "../../eval/heap/heap.js";
import { attempt, type Runtime } from "../../eval/heap/runtime.js";
import { cancel } from "../../eval/heap/timers.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, Native, Queue } from "../../eval/heap/values.js";
import type { Move } from "../../eval/heap/world.js";
import { isReliableFifo } from "../../mailboxes/delivery.js";
import type { Alarm } from "../../model/alarms.js";
import { initialSnapshot, STOP, startLogic } from "./behaviors.js";
import { isSystemEvent } from "./chart.js";
import { Registry, type SpawnOptions } from "./children.js";
import { deadlocksOf } from "./deadlock.js";
import { DeferredAction, deliver, type Intent, isImmediate, perform, timersOf } from "./effects.js";
import { outsideMoves } from "./environment.js";
import { declareHandlers } from "./handlers.js";
import { xstateHost } from "./host.js";
import type { Logic } from "./logic.js";
import { observe, type Subscriber, tellListeners } from "./observers.js";
import { blame, fail, flush, update } from "./processing.js";
import { memberOf } from "./references.js";
import { XSnapshot } from "./snapshot.js";
import { systemEvent } from "./step.js";
import { detach, evict, stubMoves } from "./stubs.js";
import { checkHandled, isMistyped } from "./unhandled.js";

export interface Creation extends SpawnOptions {
  /** Its key among the children of its parent. */
  readonly key: string;
  /** An actor, the environment as an unknown, or nothing for a root. */
  readonly parent: Value;
  readonly source?: Value;
}

type XData = ActorData & {
  logic: Logic;
  key: string;
  id: Value;
  systemId: Value;
  parent: Value;
  system: Registry;
  input: Value;
  wantsSnapshots: boolean;
  snapshot: XSnapshot;
  mailbox: Queue<Envelope>;
  /** It takes events from its mailbox, and is doing so now. */
  listening: boolean;
  busy: boolean;
  deferred: DeferredAction[];
  observers: Subscriber[];
  /** Of a callback: the functions that it has passed to `receive`, and the one that it has returned. */
  receivers: Value[];
  dispose: Value;
  /** Where its error was thrown, as long as no finding says so. */
  unreported: Site | undefined;
  isStub: boolean;
};

const LOOSE = ["input", "id"];

/** The functions of the observer by which a parent gets the snapshots of a child. */
const IGNORE = new Builtin("ignore", () => undefined);
const RELAY = new Builtin("relay", ({ runtime, held, args: [snapshot] }) => {
  const { parent, key, site } = (held[0] as XActor).data;
  runtime.at = site;
  if ((snapshot as XSnapshot).data.status === "active")
    deliver(runtime, parent, systemEvent(runtime, `xstate.snapshot.${key}`, { snapshot }));
});

export class XActor extends Actor<XData> {
  readonly kind = "xstate";
  /** Its first snapshot is being computed, which ends within the call that creates it. */
  private isInitializing = false;

  static create(runtime: Runtime, logic: Logic, creation: Creation): XActor {
    const { key, id, systemId, parent, input, wantsSnapshots, source } = creation;
    const { world } = runtime;
    const system =
      parent instanceof XActor ? parent.data.system : new Registry(runtime, { actors: new Map(), root: undefined });
    const isNamed = logic.data.chart ? logic.data.chart.root.id !== "(machine)" : false;
    const name = !isNamed && typeof source === "string" ? source : logic.name;
    const actor = new XActor(runtime, {
      site: runtime.at,
      name,
      life: "new",
      open: false,
      logic,
      key,
      id,
      systemId,
      parent,
      system,
      input,
      wantsSnapshots,

      snapshot: XSnapshot.initial(runtime, logic, undefined),
      mailbox: new Queue<Envelope>(runtime),
      listening: false,
      busy: false,
      deferred: [],
      observers: [],
      receivers: [],
      dispose: undefined,
      unreported: undefined,
      isStub: false,
    });
    if (!(parent instanceof XActor)) system.edit().root = actor;
    system.add(runtime, systemId, actor);
    world.edit().actors.push(actor);
    logic.cover(runtime);
    declareHandlers(runtime, actor);
    actor.measure(runtime, 0);
    if (!isReliableFifo(runtime.delivery))
      runtime.lose("option", "XState processes its events synchronously, whatever --delivery says", actor.site);
    actor.isInitializing = true;
    const thrown = runtime.as(actor, () => attempt(() => actor.replace(initialSnapshot(runtime, actor))));
    actor.isInitializing = false;
    if (thrown) blame(runtime, actor, thrown);
    if (actor.data.snapshot.data.status !== "active") system.remove(actor);
    if (logic.data.chart) actor.edit().input = undefined;
    return actor;
  }

  override get loose(): readonly string[] {
    return LOOSE;
  }

  /** The name of an anonymous machine already says what it is. */
  get title(): string {
    return this.name.startsWith("the machine ") ? this.name : `the machine ${this.name}`;
  }

  override get progress(): string {
    return `${super.progress}:${this.data.snapshot.data.nodes.map(({ order }) => order)}`;
  }

  override get outline(): Field {
    const { logic, parent } = this.data;
    return [super.outline, logic.data.chart, parent instanceof XActor && parent.outline];
  }

  /** One that has finished stays among the children of its parent. */
  override get isCounted(): boolean {
    const { parent, key } = this.data;
    return this.isLive || (parent instanceof XActor && parent.data.snapshot.data.children.get(key) === this);
  }

  member(runtime: Runtime, key: string): Value {
    return memberOf(runtime, this, key);
  }

  moves(runtime: Runtime): Move[] {
    if (this.isStub) return stubMoves(this);
    return this.data.open && this.isLive ? outsideMoves(runtime, this) : [];
  }

  override stalls(runtime: Runtime): Alarm[] {
    return deadlocksOf(runtime, this);
  }

  override escape(runtime: Runtime, wholly = false): void {
    const { logic, parent, open, isStub } = this.data;
    if (isStub) return;
    // Code that has a machine can get at its children, and through its system at the others.
    if (logic.data.chart) runtime.observations.handlers.isOpen = true;
    if (this.isLive && !open) xstateHost(runtime).opened();
    super.escape(runtime);
    // Code that acts for a callback or a promise can send to its parent, and end it.
    if (wholly && this.isLive && !logic.data.chart) escapeAll(runtime, [parent]);
  }

  /** Where its children are stubs, the order in which they were made is of no account. */
  override settle({ precision }: Runtime): void {
    const { snapshot } = this.data;
    const entries = [...snapshot.data.children];
    const sorted = entries.toSorted(([a], [b]) => (a < b ? -1 : 1));
    if (precision.isModular && sorted.some((entry, index) => entry !== entries[index]))
      snapshot.edit().children = new Map(sorted);
  }

  override tidy(): void {
    const isIdle = ({ data: { name, target } }: DeferredAction): boolean =>
      name === "start" && target instanceof XActor && !target.isLive;
    if (this.data.deferred.some(isIdle)) this.edit().deferred = this.data.deferred.filter((effect) => !isIdle(effect));
  }

  /** What `getSnapshot` gives. */
  visibleSnapshot(runtime: Runtime): Value {
    runtime.path.hasPeeked = true;
    if (this.isInitializing) return undefined;
    return this.data.life === "evicted" || this.isStub ? new Unknown(runtime) : this.data.snapshot;
  }

  replace(snapshot: XSnapshot): void {
    this.edit().snapshot = snapshot;
  }

  defer(runtime: Runtime, intent: Intent, early = false): DeferredAction {
    const { name, target, event, delay, id } = intent;
    const effect = new DeferredAction(runtime, { name, site: runtime.at, target, event, delay, id, early });
    this.edit().deferred.push(effect);
    return effect;
  }

  /** Executes an action. Returns its effect if that has to wait. */
  schedule(runtime: Runtime, intent: Intent): DeferredAction | undefined {
    const isRunning = this.data.life === "running";
    const effect = this.defer(runtime, intent, !isRunning);
    // Where the children are stubs, nobody can tell when an effect happens, and paths merge if none is left waiting.
    const isUnseen =
      runtime.precision.isModular &&
      typeof intent.target !== "string" &&
      intent.name !== "emit" &&
      (intent.target !== this || intent.delay !== undefined);
    if (!isRunning || !(isImmediate(intent.name) || isUnseen)) return effect;
    perform(runtime, this, this.edit().deferred.pop() as DeferredAction);
    return undefined;
  }

  start(runtime: Runtime): void {
    const { life, parent } = this.data;
    // A child that is searched on its own starts there, and not in every step of its parent that makes it.
    if (life !== "new" || (runtime.precision.isModular && parent instanceof XActor && parent.isLive)) return;
    this.begin(runtime);
  }

  private begin(runtime: Runtime): void {
    this.edit().life = "running";
    if (this.data.wantsSnapshots)
      observe(runtime, this, { next: new Native(runtime, RELAY, [this]), error: runtime.native(IGNORE) });
    runtime.as(this, () => {
      const { status } = this.data.snapshot.data;
      const thrown = status === "active" ? attempt(() => startLogic(runtime, this)) : undefined;
      if (thrown) blame(runtime, this, thrown);
      if (thrown || status === "error") return fail(runtime, this);
      this.edit().input = undefined;
      update(runtime, this, this.data.snapshot);
      this.edit().listening = this.isLive;
      flush(runtime, this);
    });
  }

  stop(runtime: Runtime): void {
    // A child that ends in the move that made it gets no search of its own, so it runs here.
    if (this.data.life === "new" && runtime.precision.isModular && this.data.parent instanceof XActor)
      this.begin(runtime);
    if (!this.isLive) return;
    this.discard(runtime);
    if (this.data.life === "new") this.shutDown(runtime, "stopped");
    else this.deliver(runtime, systemEvent(runtime, STOP));
  }

  deliver(runtime: Runtime, envelope: Envelope): void {
    const { life, mailbox, listening, busy, snapshot } = this.data;
    runtime.turn?.acted();
    this.announce(runtime, envelope);
    if (this.isStub && this.isLive && envelope.data.tag === STOP) return void this.shutDown(runtime, "stopped");
    if (life === "evicted" || (this.isStub && this.isLive)) {
      checkHandled(runtime, this, undefined, envelope);
      if (envelope.isChecked) runtime.observations.sent(envelope.data.site, "", undefined, "");
      return void escapeAll(runtime, [envelope.data.message]);
    }
    if (!this.isLive) {
      const ending =
        life === "failed" ? "crashed" : snapshot.data.status === "done" ? "final-state" : "stopped-by-other";
      // A crash leaves the children of a machine running, and that of a root ends the program. Both follow from it.
      const isAftermath =
        !(this.data.parent instanceof XActor) ||
        (runtime.actor instanceof XActor && runtime.actor.data.parent === this);
      if (life !== "failed" || !isAftermath) this.lose(runtime, envelope, { cause: "unsent", ending, isEvent: true });
      return;
    }
    if (this.takesAnyway(runtime, envelope)) return;
    runtime.path.hasPeeked ||= envelope.data.origin !== "outside" || runtime.calledFromOutside;
    if (life === "new" && runtime.precision.isModular) checkHandled(runtime, this, undefined, envelope);
    mailbox.push(envelope);
    if (envelope.isChecked) runtime.path.sends.push(envelope.data.site);
    if (listening && !busy) flush(runtime, this);
    else this.measure(runtime, mailbox.data.items.filter(({ data }) => data.origin !== "system").length);
  }

  /** Whether the environment can send the same event at this moment, so that handling this one shows nothing new. */
  private takesAnyway(runtime: Runtime, envelope: Envelope): boolean {
    const { logic, open, busy } = this.data;
    if (!logic.data.chart || isMistyped(envelope)) return false;
    if (envelope.data.tag instanceof Unknown) this.escape(runtime);
    else if (open && !busy && runtime.calledFromOutside && runtime.precision.places && !isSystemEvent(envelope.name)) {
      checkHandled(runtime, this, undefined, envelope);
    } else return false;
    escapeAll(runtime, [envelope.data.message]);
    return true;
  }

  emit(runtime: Runtime, event: Value): void {
    tellListeners(runtime, this, event);
  }

  unregister(): void {
    for (const child of this.data.snapshot.data.children.values()) (child as XActor).unregister();
    this.data.system.remove(this);
  }

  private discard(runtime: Runtime): void {
    const { mailbox } = this.data;
    for (let envelope = mailbox.shift(); envelope; envelope = mailbox.shift()) {
      this.lose(runtime, envelope, { cause: "waiting", ending: "stopped", isEvent: true });
    }
  }

  shutDown(runtime: Runtime, life: "stopped" | "failed" | "evicted"): void {
    const { world } = runtime;
    const { logic, snapshot, parent } = this.data;
    if (!this.isLive) return;
    if (life === "stopped" && logic.data.chart) {
      runtime.tell(
        this.site,
        () => ({
          kind: "stop",
          step: snapshot.data.status === "done" ? "reaches its final state" : "is stopped",
          ends: true,
        }),
        this,
      );
    }
    if (life !== "evicted") this.discard(runtime);
    for (const timer of timersOf(runtime, this)) cancel(runtime, timer);
    this.data.system.remove(this);
    Object.assign(this.edit(), {
      life,
      open: false,
      listening: false,
      receivers: [],
      dispose: undefined,
      input: undefined,
    });
    world.remove("actors", this);
    if (logic.data.chart && parent === undefined) return;
    for (const timer of runtime.path.script ? [] : world.data.timers.filter(({ data }) => data.owner === this)) {
      if (!reachesActor(runtime, timer.data.held)) cancel(runtime, timer);
    }
    // What it has asked of the outside can no longer reach anyone.
    for (const list of ["listeners", "pending"] as const) {
      for (const task of world.data[list].filter(({ data }) => data.owner === this)) {
        runtime.assume("the listeners and promises of an actor that has stopped have no more effect", task.site);
        world.remove(list, task);
      }
    }
  }

  override get isStub(): boolean {
    return this.data.isStub;
  }

  detach(runtime: Runtime, focus: Actor | undefined): void {
    detach(runtime, this, focus);
  }

  evict(runtime: Runtime): void {
    evict(runtime, this);
  }
}
