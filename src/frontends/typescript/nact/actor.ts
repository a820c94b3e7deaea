/** An actor of nact. What its handler returns, or what that resolves to, is its next state. */
import { AsyncActor, type AsyncData, asyncData } from "../../../runtime/async-actor.js";
import { call } from "../../../runtime/calls.js";
import { Continuation } from "../../../runtime/continuation.js";
import { isForeign } from "../../../runtime/faults.js";
import { type Data, type Site, Thing, type Value } from "../../../runtime/heap.js";
import { isSameData } from "../../../runtime/keys.js";
import { Instruction } from "../../../runtime/link.js";
import { Future, fulfilled, settle, whenSettled } from "../../../runtime/promises.js";
import { type Separable, Unlisted } from "../../../runtime/protocol/journal.js";
import { attempt, type Runtime } from "../../../runtime/runtime.js";
import { Halt, Thrown } from "../../../runtime/signals.js";
import { cancel, setTimer, type Timer } from "../../../runtime/timers.js";
import type { Turn } from "../../../runtime/turn.js";
import { ANY, Sort, type Type } from "../../../runtime/types.js";
import { known, Unknown } from "../../../runtime/unknown.js";
import { Builtin, Closure, Model, object, Plain, Table } from "../../../runtime/values.js";
import { spanKey } from "../../../support/location.js";
import { unbound } from "../builtins/objects.js";
import { setting } from "../setting.js";
import { supervise } from "./supervision.js";

/** The sender of a message that has none. What is sent to it is dropped. */
export class Nobody extends Model {
  readonly kind = "nobody";

  member(runtime: Runtime, key: string): Value {
    return key === "type" ? "nobody" : key === "name" ? undefined : new Unknown(runtime);
  }
}

type Definition = {
  handler: Value;
  isStateless: boolean;
  initialState: Value;
  initialStateFunc: Value;
  onCrash: Value;
  afterStop: Value;
  shutdownAfter: Value;
};

type NactData = AsyncData & Definition & { givenName: Value; state: Value; idle: Timer | undefined; wiped: boolean };

const LOOSE = ["state", "givenName"];
const PERSIST = new Builtin("persist", ({ runtime }) => fulfilled(runtime, undefined));

export class NactActor extends AsyncActor<NactData> implements Separable {
  readonly kind = "nact";
  protected readonly isOrdered = true;

  static system(runtime: Runtime): NactActor {
    void runtime.world;
    const definition = {
      handler: undefined,
      isStateless: true,
      initialState: undefined,
      initialStateFunc: undefined,
      onCrash: undefined,
      afterStop: undefined,
      shutdownAfter: undefined,
    };
    return new NactActor(runtime, {
      ...asyncData(runtime, "the system", undefined),
      ...definition,
      givenName: undefined,
      state: undefined,
      idle: undefined,
      wiped: false,
    });
  }

  static spawn(runtime: Runtime, parent: NactActor, givenName: Value, definition: Definition): NactActor {
    const { span } = runtime.at;
    const near = setting(runtime).nameAt(span) ?? `the actor of line ${span.line}`;
    const name =
      typeof givenName === "string" && givenName ? givenName : near === parent.name ? `a child of ${near}` : near;
    const actor = new NactActor(runtime, {
      ...asyncData(runtime, name, parent),
      ...definition,
      givenName,
      state: undefined,
      idle: undefined,
      wiped: false,
    });
    const code = unbound(definition.handler);
    if (code instanceof Closure) runtime.essential.add(code.data.routine);
    runtime.observations.covered.add(spanKey(span));
    actor.register(runtime, givenName);
    actor.initialize(runtime);
    actor.rest(runtime);
    return actor;
  }

  override get loose(): readonly string[] {
    return this.isRemote ? [] : LOOSE;
  }

  get isSystem(): boolean {
    return !this.data.handler;
  }

  get facade(): Data {
    return { handler: this.isSystem ? undefined : true, givenName: undefined, idle: undefined };
  }

  separate(): boolean {
    this.edit().givenName = undefined;
    return !this.data.busy;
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
    return this.isLive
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
    if (this.data.handler) super.escape(runtime);
  }

  override tell(runtime: Runtime, message: Value, sender?: Value): void {
    if (!this.data.handler) return;
    if (this.data.idle) cancel(runtime, this.data.idle);
    super.tell(runtime, message, sender);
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

  context(runtime: Runtime, sender?: Value, more: Record<string, Value> = {}): Plain {
    const children =
      runtime.journal?.knowsFamily(this) === false ? new Unlisted(runtime, {}) : this.childrenTable(runtime);
    const [name, path] = [this.member(runtime, "name"), new Unknown(runtime, { sorts: Sort.object })];
    const persist = runtime.native(PERSIST);
    return object(runtime, {
      self: this,
      parent: this.data.parent,
      name,
      path,
      children,
      sender,
      log: path,
      persist,
      recovering: false,
      ...more,
    });
  }

  private childrenTable(runtime: Runtime): Table {
    const table = new Table(runtime, false);
    const children = this.family(runtime);
    table.data.items = children;
    table.data.keys = children.map((child) => child.member(runtime, "name"));
    return table;
  }

  private initialize(runtime: Runtime): void {
    const { initialState, initialStateFunc } = this.data;
    const thrown = attempt(() =>
      this.keep(initialStateFunc ? call(runtime, initialStateFunc, undefined, [this.context(runtime)]) : initialState),
    );
    if (thrown) this.fault(runtime, undefined, thrown);
  }

  private keep(state: Value): void {
    if (state instanceof Plain && !state.data.kept && state.pin === undefined) state.edit().kept = true;
    Object.assign(this.edit(), { state, wiped: this.data.wiped && state === undefined });
  }

  protected handle(runtime: Runtime, turn: Turn): void {
    const { handler, state, isStateless, idle } = this.data;
    const { message, sender } = turn.data.letter.data;
    const context = this.context(runtime, sender ?? runtime.constant(Nobody, () => new Nobody(runtime, {})));
    cancel(runtime, idle);
    this.handledBy(runtime, handler, turn);
    const thrown = attempt(() => {
      const result = call(runtime, handler, context, isStateless ? [message, context] : [state, message, context]);
      const future = result instanceof Future ? result : new Future(runtime);
      if (future !== result) settle(runtime, future, { ok: true, value: result, site: runtime.returned ?? this.site });
      whenSettled(runtime, future, RETURNED, [this, turn]);
    });
    if (thrown) this.fault(runtime, turn, thrown);
  }

  returned(runtime: Runtime, turn: Turn, next: Value, site: Site): void {
    const { state, isStateless } = this.data;
    // Without a state, the default of the handler's parameter is what it returns unchanged.
    const code = unbound(this.data.handler);
    const hasDefault =
      state === undefined && code instanceof Closure && setting(runtime).hasDefault(code.data.routine, 0);
    const mayBeDefault = hasDefault && !(next instanceof Thing && turn.madeAfterMiss(next));
    const fellThrough = this.judge(
      runtime,
      turn,
      !isStateless && next !== undefined && next !== known(state) && !isCopy(next, known(state)) && !mayBeDefault,
    );
    const isBare = next === undefined && givesNothing(site);
    if (isBare && !isStateless && state !== undefined && this.isLive && !fellThrough) {
      const message = `${this.name} returns nothing after ${turn.data.letter.name}, which wipes its state`;
      this.edit().wiped = true;
      runtime.alarm({ rule: "lost-state", location: site.span, message, related: [this.creation] });
    }
    this.keep(isStateless ? undefined : next);
    this.resume(runtime);
  }

  resume(runtime: Runtime): void {
    if (!this.isLive) return;
    this.finish(runtime);
    this.rest(runtime);
  }

  private rest(runtime: Runtime): void {
    const { shutdownAfter, inbox } = this.data;
    if (!shutdownAfter || inbox.size > 0) return;
    runtime.at = this.site;
    const timer = runtime.as(this, () => setTimer(runtime, { delay: shutdownAfter }, SHUT_DOWN, [this]));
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
    else this.excuse(turn);
    supervise(runtime, this, turn?.data.letter.data.message, thrown.value, undefined);
  }

  reset(runtime: Runtime): void {
    for (const child of this.family(runtime)) child.stop(runtime);
    this.initialize(runtime);
    this.resume(runtime);
  }

  stop(runtime: Runtime, life: "stopped" | "failed" = "stopped", atShutdown = !this.data.handler): void {
    if (!this.isLive || runtime.journal?.stops(this)) return;
    const { afterStop, idle, handler } = this.data;
    runtime.journal?.stopChildren(true);
    cancel(runtime, idle);
    if (handler) this.retire(runtime, life, atShutdown);
    else this.edit().life = life;
    for (const child of this.family(runtime)) child.stop(runtime, "stopped", atShutdown);
    if (afterStop)
      runtime.as(this, () => setTimer(runtime, { delay: 0 }, AFTER_STOP, [afterStop, this, this.context(runtime)]));
  }
}

/** The methods whose `undefined` is an answer. */
const LOOK_UP = /\.(get|find|findLast|pop|shift|at)$/;

/** A bare `return`, or a call of a built-in that has no result, as in `return dispatch(…)`. */
function givesNothing(site: Site): boolean {
  return site instanceof Instruction && (site.bare || (site.name === "invoke" && !LOOK_UP.test(site.label)));
}

function isCopy(next: Value, state: Value): boolean {
  return (
    next instanceof Plain &&
    state instanceof Plain &&
    isSameData({ of: next.data.properties }, { of: state.data.properties })
  );
}

const RETURNED = new Continuation((runtime, [actor, turn], { ok, value, site }) => {
  if (ok) (actor as NactActor).returned(runtime, turn as Turn, known(value), site);
  else (actor as NactActor).fault(runtime, turn as Turn, new Thrown(value, site));
});

const SHUT_DOWN = new Continuation((runtime, [actor]) => (actor as NactActor).stop(runtime));

const AFTER_STOP = new Continuation(
  (runtime, [callback, actor, context]) =>
    void call(runtime, callback, undefined, [(actor as NactActor).data.state, context]),
);
