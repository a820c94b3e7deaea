/** An actor of nact. What its handler returns, or what that resolves to, is its next state. */

import { createEnvelope, type Envelope, originOf } from "../../eval/heap/actor.js";
import { AsyncActor, type AsyncData, asyncData } from "../../eval/heap/async-actor.js";
import { call } from "../../eval/heap/calls.js";
import { Continuation } from "../../eval/heap/continuation.js";
import { isForeign } from "../../eval/heap/faults.js";
import type { Data, Site, Value } from "../../eval/heap/heap.js";
import { Instruction } from "../../eval/heap/link.js";
import { Future, resolve, settle, whenSettled } from "../../eval/heap/promises.js";
import type { Separable } from "../../eval/heap/protocol/journal.js";
import { attempt, type Runtime } from "../../eval/heap/runtime.js";
import { Halt, NotIsolated, Thrown } from "../../eval/heap/signals.js";
import { cancel, setImmediateTimer, setTimer, type Timer, TimerAction } from "../../eval/heap/timers.js";
import { type Turn, tagOf } from "../../eval/heap/turn.js";
import { ANY, Sort, type Type } from "../../eval/heap/types.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { Closure, Plain } from "../../eval/heap/values.js";
import { isReliableFifo } from "../../mailboxes/delivery.js";
import type { ReceiverEnded } from "../../model/alarms.js";
import { spanKey } from "../../support/location.js";
import { noteBranches } from "../javascript/branches.js";
import { scriptHost } from "../javascript/host.js";
import { unbound } from "../javascript/objects.js";
import { contextOf, contextWithMailbox, NO_ENGINE, nobody } from "./context.js";
import { givesNothing, isNewState } from "./results.js";
import { supervise } from "./supervision.js";

/** What the arguments of `start` may have added to the system. An unknown extension may log and persist. */
export type Extensions = "none" | "persistence" | "any";

type Definition = {
  handler: Value;
  isStateless: boolean;
  isPersistent: boolean;
  initialState: Value;
  initialStateFunc: Value;
  onCrash: Value;
  afterStop: Value;
  shutdownAfter: Value;
};

type NactData = AsyncData &
  Definition & {
    extensions: Extensions;
    givenName: Value;
    state: Value;
    idle: Timer | undefined;
    wiped: boolean;
    /** An actor above it has stopped. The library does not stop it then, but no reference leads to it any more. */
    isOrphan: boolean;
  };

const LOOSE = ["state", "givenName"];
const FRESH = { state: undefined, idle: undefined, wiped: false, isOrphan: false };
const RECOVER = "recovery";

export class NactActor extends AsyncActor<NactData> implements Separable {
  readonly kind = "nact";
  readonly isOrdered = true;

  static system(runtime: Runtime, extensions: Extensions): NactActor {
    void runtime.world;
    const definition = {
      handler: undefined,
      isStateless: true,
      isPersistent: false,
      initialState: undefined,
      initialStateFunc: undefined,
      onCrash: undefined,
      afterStop: undefined,
      shutdownAfter: undefined,
    };
    return new NactActor(runtime, {
      ...asyncData(runtime, "the system", undefined),
      ...definition,
      extensions,
      givenName: undefined,
      ...FRESH,
    });
  }

  static spawn(runtime: Runtime, parent: NactActor, givenName: Value, definition: Definition): NactActor {
    const { span } = runtime.at;
    const near = scriptHost(runtime).nameAt(span) ?? `the actor of line ${span.line}`;
    const name =
      typeof givenName === "string" && givenName ? givenName : near === parent.name ? `a child of ${near}` : near;
    const actor = new NactActor(runtime, {
      ...asyncData(runtime, name, parent),
      ...definition,
      extensions: parent.data.extensions,
      givenName,
      ...FRESH,
    });
    const code = unbound(definition.handler);
    if (code instanceof Closure) runtime.callPolicy.essential.add(code.data.routine);
    runtime.observations.covered.add(spanKey(span));
    actor.register(runtime, givenName);
    actor.initialize(runtime);
    actor.startIdleTimer(runtime);
    if (actor.cannotRecover)
      actor.post(runtime, createEnvelope(runtime, { message: RECOVER, tag: RECOVER, origin: "system" }));
    return actor;
  }

  override get loose(): readonly string[] {
    return this.isRemote ? [] : LOOSE;
  }

  get isSystem(): boolean {
    return !this.data.handler;
  }

  /** It has been stopped itself, and not only lost an actor above it. */
  get hasStopped(): boolean {
    return !this.isLive && !this.data.isOrphan;
  }

  private get cannotRecover(): boolean {
    return this.data.isPersistent && this.data.extensions === "none";
  }

  get facade(): Data {
    const { extensions } = this.data;
    return {
      handler: this.isSystem ? undefined : true,
      givenName: undefined,
      idle: undefined,
      isOrphan: false,
      extensions,
    };
  }

  separate(): boolean {
    this.edit().givenName = undefined;
    return true;
  }

  get isWaiting(): boolean {
    return this.data.busy;
  }

  halt(runtime: Runtime): void {
    this.stop(runtime);
  }

  family({ journal }: Runtime): NactActor[] {
    journal?.checkFamily(this);
    return [...this.data.children] as NactActor[];
  }

  child(name: Value): NactActor | undefined {
    const children = this.isRemote ? [] : (this.data.children as NactActor[]);
    return typeof name === "string" ? children.find(({ data }) => known(data.givenName) === name) : undefined;
  }

  /** The living actor with its path. */
  successor(): NactActor | undefined {
    return this.isLive && !this.data.isOrphan
      ? this
      : (this.data.parent as NactActor | undefined)?.successor()?.child(known(this.data.givenName));
  }

  member(runtime: Runtime, key: string): Value {
    if (key === "name") return this.data.givenName ?? new Unknown(runtime, { sorts: Sort.string });
    return key === "parent"
      ? this.data.parent
      : key === "type"
        ? "actor"
        : key === "then"
          ? undefined
          : new Unknown(runtime, { sorts: Sort.object });
  }

  override escape(runtime: Runtime): void {
    if (this.data.handler && !this.data.isOrphan) super.escape(runtime);
  }

  override tell(runtime: Runtime, message: Value, sender?: Value): void {
    if (!this.data.handler) return;
    if (this.data.isOrphan) {
      const envelope = createEnvelope(runtime, { message, tag: tagOf(message), origin: originOf(runtime), sender });
      runtime.turn?.acted();
      this.announce(runtime, envelope);
      return void this.drop(runtime, envelope, { cause: "unsent", ending: "ancestor-stopped" });
    }
    // A message that is in transit does not keep it awake.
    if (this.data.idle && isReliableFifo(runtime.delivery)) cancel(runtime, this.data.idle);
    super.tell(runtime, message, sender);
  }

  /** Where the recovery has failed, that is the one finding. */
  protected override lose(runtime: Runtime, envelope: Envelope, ended: ReceiverEnded, onlyIfConfirmed?: boolean): void {
    if (this.isRemote || !this.cannotRecover) super.lose(runtime, envelope, ended, onlyIfConfirmed);
  }

  protected messageType(runtime: Runtime): Type {
    const code = unbound(this.data.handler);
    return code instanceof Closure ? runtime.host.parameterType(code.data.routine, this.data.isStateless ? 0 : 1) : ANY;
  }

  protected release(): Value[] {
    const { handler, state, parent } = this.data;
    Object.assign(this.edit(), { state: undefined, initialState: undefined, handler: true });
    return [handler, state, parent];
  }

  private initialize(runtime: Runtime): void {
    const { initialState, initialStateFunc } = this.data;
    const thrown = attempt(() =>
      this.keep(
        initialStateFunc ? call(runtime, initialStateFunc, undefined, [contextOf(runtime, this)]) : initialState,
      ),
    );
    if (thrown) this.fault(runtime, undefined, thrown);
  }

  private keep(state: Value): void {
    if (state instanceof Plain && !state.data.kept && state.pin === undefined) state.edit().kept = true;
    Object.assign(this.edit(), { state, wiped: this.data.wiped && state === undefined });
  }

  protected handle(runtime: Runtime, turn: Turn): void {
    const { handler, state, isStateless, idle } = this.data;
    const { message, sender, origin } = turn.data.envelope.data;
    cancel(runtime, idle);
    if (origin === "system") {
      const error = runtime.host.error(runtime, "TypeError", `a persistent actor cannot recover, since ${NO_ENGINE}`);
      return void this.fault(runtime, undefined, new Thrown(error, this.site));
    }
    const context = contextOf(runtime, this, sender === undefined ? nobody(runtime) : sender);
    this.handledBy(runtime, handler, turn);
    noteBranches(runtime, this, handler, turn, isStateless ? 0 : 1);
    const thrown = attempt(() => {
      const result = call(runtime, handler, context, isStateless ? [message, context] : [state, message, context]);
      const future = result instanceof Future ? result : new Future(runtime);
      const site = runtime.returned ?? this.site;
      if (result instanceof Plain) resolve(runtime, future, result, site);
      else if (future !== result) settle(runtime, future, { ok: true, value: result, site });
      whenSettled(runtime, future, RETURNED, [this, turn]);
    });
    if (thrown) this.fault(runtime, turn, thrown);
  }

  returned(runtime: Runtime, turn: Turn, next: Value, site: Site): void {
    const { state, isStateless } = this.data;
    const fellThrough = this.judge(runtime, turn, !isStateless && isNewState(runtime, this, turn, next));
    const isBare = next === undefined && givesNothing(site);
    if (isBare && !isStateless && state !== undefined && this.isLive && !fellThrough) {
      this.edit().wiped = true;
      runtime.alarm({ kind: "wiped-state", location: site.span, tag: turn.data.envelope.name, actor: this.creation });
    }
    // Even a stateless actor keeps what it returns, but only `afterStop` sees that.
    this.keep(isStateless && !this.data.afterStop ? undefined : next);
    this.resume(runtime);
  }

  resume(runtime: Runtime): void {
    if (!this.isLive) return;
    this.finish(runtime);
    this.startIdleTimer(runtime);
    this.dropIfIdle(runtime);
  }

  /** An orphan with nothing left to do will never do anything. */
  private dropIfIdle(runtime: Runtime): void {
    const { isOrphan, busy, inbox, shutdownAfter, parent } = this.data;
    if (!isOrphan || busy || inbox.size > 0 || shutdownAfter || !this.isLive) return;
    this.edit().life = "stopped";
    runtime.world.remove("actors", this);
    // Its parent lists it as long as that can still stop or reset its children.
    if (parent && !parent.isLive) parent.edit().children = parent.data.children.filter((child) => child !== this);
  }

  private orphanChildren(runtime: Runtime): void {
    for (const child of this.family(runtime)) {
      Object.assign(child.edit(), { isOrphan: true, open: false });
      child.orphanChildren(runtime);
      child.dropIfIdle(runtime);
    }
  }

  private startIdleTimer(runtime: Runtime): void {
    const { shutdownAfter, inbox } = this.data;
    if (!shutdownAfter || (inbox.size > 0 && isReliableFifo(runtime.delivery))) return;
    runtime.at = this.site;
    const delay = typeof shutdownAfter === "number" ? shutdownAfter | 0 : shutdownAfter;
    const timer = runtime.as(this, () => setTimer(runtime, { delay }, SHUT_DOWN, [this]));
    this.edit().idle = timer;
  }

  fault(runtime: Runtime, turn: Turn | undefined, thrown: Thrown): void {
    const { isStateless, onCrash } = this.data;
    const consequence = isStateless
      ? `${this.name} drops the message`
      : onCrash
        ? `${this.name} crashes`
        : `${this.name} stops`;
    // Using the state that a bare return has wiped is the same fault, and so is all that follows.
    if (
      this.data.wiped &&
      thrown.site instanceof Instruction &&
      thrown.site.name !== "throw" &&
      !runtime.path.script?.guess
    )
      throw new Halt("ends");
    // Supervision is how nact handles the failures of outside code.
    if (!isForeign(thrown) || !(onCrash || isStateless)) this.blame(runtime, turn, thrown, consequence);
    else this.waiveReply(turn);
    supervise(runtime, this, turn?.data.envelope.data.message, thrown.value, undefined);
  }

  reset(runtime: Runtime): void {
    for (const child of this.family(runtime)) child.stop(runtime);
    this.initialize(runtime);
    this.resume(runtime);
  }

  /** Supervision can stop an actor that has stopped already, which calls `afterStop` again. */
  stop(runtime: Runtime, life: "stopped" | "failed" = "stopped"): void {
    const { journal } = runtime;
    // Children outlive their parent, which a search of actors apart shows only if they have nothing more to do.
    if (journal && this.isSystem) throw new NotIsolated();
    if (this.data.life === "evicted" || journal?.stops(this)) return;
    const { afterStop, idle, handler, parent } = this.data;
    const context = afterStop && contextWithMailbox(runtime, this);
    if (journal?.data.hasChildren && journal.recorder.has("children", this.site)) throw new NotIsolated();
    journal?.stopChildren(true);
    cancel(runtime, idle);
    if (handler && this.isLive) this.retire(runtime, life);
    else if (parent) parent.edit().children = parent.data.children.filter((child) => child !== this);
    Object.assign(this.edit(), { life, isOrphan: false });
    this.orphanChildren(runtime);
    if (afterStop) runtime.as(this, () => setImmediateTimer(runtime, AFTER_STOP, [afterStop, this, context]));
  }
}

const RETURNED = new Continuation((runtime, [actor, turn], { ok, value, site }) => {
  if (ok) (actor as NactActor).returned(runtime, turn as Turn, known(value), site);
  else (actor as NactActor).fault(runtime, turn as Turn, new Thrown(value, site));
});

const SHUT_DOWN = new TimerAction("calls", (runtime, [actor]) => (actor as NactActor).stop(runtime));

const AFTER_STOP = new Continuation(
  (runtime, [callback, actor, context]) =>
    void call(runtime, callback, undefined, [(actor as NactActor).data.state, context]),
);
