/** A thread that is no actor: main, or the one that runs a callback of a future or of the scheduler. */

import { Actor, type ActorData } from "../../../eval/heap/actor.js";
import { Continuation } from "../../../eval/heap/continuation.js";
import { escapeAll, reach } from "../../../eval/heap/escape.js";
import type { Field, HeapObject, Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { NotIsolated } from "../../../eval/heap/signals.js";
import { Closure } from "../../../eval/heap/values.js";
import type { Places } from "../../../eval/heap/widening.js";
import type { Move } from "../../../eval/heap/world.js";
import type { Alarm } from "../../../model/alarms.js";
import { apply, infoOf } from "../calls/functions.js";
import { actorLibrary, isInstance } from "../objects/instances.js";
import { effectsOf, selvesOf } from "../unfollowed/skippable.js";
import { blameUnobserved } from "./futures.js";
import { ActorThread, defer, EffectKind } from "./thread.js";

type PlainThreadData = ActorData & {
  thread: ActorThread;
  /** The actor whose code made it. */
  owner: Actor | undefined;
  /** The function that it has yet to call. */
  code: Value;
  /** The sender of the message that the code was made for, if the code asks for it. */
  sender: Value;
  /** How many callbacks have led to this one, up to a limit. */
  generation: number;
  isUrgent: boolean;
};

/** Past this many callbacks in a row, others get their turn, since the row may never end. */
const GENERATIONS = 12;

export class PlainThread extends Actor<PlainThreadData> {
  readonly kind = "plain-thread";

  override get work(): Field[] {
    return Object.values(this.data);
  }

  static create(runtime: Runtime, parts: Partial<PlainThreadData>): PlainThread {
    const { at: site } = runtime;
    const blank = { owner: undefined, code: undefined, sender: undefined, generation: 0, isUrgent: false };
    const plain = new PlainThread(runtime, {
      site,
      name: "main",
      life: "running",
      open: false,
      thread: new ActorThread(runtime),
      ...blank,
      ...parts,
    });
    addActor(runtime, plain);
    return plain;
  }

  member(): Value {
    return undefined;
  }

  override get home(): Actor {
    return this.data.owner?.isLive ? this.data.owner : this;
  }

  override get isStub(): boolean {
    return this.home !== this;
  }

  override get isExpiring(): boolean {
    return this.data.thread.waitSite !== undefined;
  }

  override escape(): void {}

  moves(): Move[] {
    const { code, thread, isUrgent, site } = this.data;
    if (code === undefined) return [thread.next(this, (runtime) => this.removeIfDone(runtime)) ?? []].flat();
    const run = (runtime: Runtime): void => {
      this.edit().code = undefined;
      this.run(runtime, () => apply(runtime, code, []), ENDED, !isUrgent);
    };
    return [{ task: "receive", actor: this, site, isUrgent, run }];
  }

  run(runtime: Runtime, work: () => Value, ending: Continuation, mayShow: boolean): void {
    runtime.as(this, () => {
      this.data.thread.run(runtime, work, ending);
      this.data.thread.flush(runtime, mayShow);
    });
    this.removeIfDone(runtime);
  }

  private removeIfDone(runtime: Runtime): void {
    if (this.data.thread.isIdle) this.remove(runtime, "stopped");
    blameUnobserved(runtime);
  }

  private remove(runtime: Runtime, life: "stopped" | "evicted"): Value[] {
    const { code, sender, thread } = this.data;
    runtime.world.remove("actors", this);
    Object.assign(this.edit(), { life, code: undefined, sender: undefined, owner: undefined, generation: 0 });
    return [code, sender, ...thread.release()];
  }

  evict(runtime: Runtime): void {
    escapeAll(runtime, this.remove(runtime, "evicted"), true);
  }

  detach(runtime: Runtime, focus: Actor | undefined): void {
    if (!focus || this.data.owner !== focus) this.remove(runtime, "evicted");
  }

  override settle(runtime: Runtime, places: Places): void {
    this.data.thread.settle(runtime, places);
  }

  override stalls(runtime: Runtime): Alarm[] {
    return runtime.world.data.actors[0] === this ? actorLibrary(runtime).threads.stalls(runtime) : [];
  }
}

/** The actors are kept in an order that does not depend on the schedule, so that equal states look equal. */
export function addActor(runtime: Runtime, actor: Actor): void {
  const { actors } = runtime.world.edit();
  actors.splice(actors.findLastIndex(({ site }) => site.uid <= actor.site.uid) + 1, 0, actor);
}

export const ENDED = new Continuation((runtime, _, { ok, value }) => {
  if (!ok) actorLibrary(runtime).threads.blame(runtime, value, "nothing catches it");
});

/** Whether it makes a difference when the function runs: it can reach a variable that other code may change. */
function isShared(runtime: Runtime, code: Value): boolean {
  const objects = [...reach(runtime, [code], true)];
  const closures = objects
    .filter((object) => object instanceof Closure)
    .filter(({ data }) => !data.routine.file.isLibrary);
  const effects = closures.map(({ data }) => effectsOf(runtime, data.routine));
  const isMentioned = (name: string): boolean => effects.some(({ mentions }) => mentions.has(name));
  const isVariable = (object: HeapObject): boolean =>
    isInstance(object) &&
    object.data.type.lineage.some(({ name, fields, isLibrary }) =>
      isLibrary
        ? name === "Mutable" || name === "Atomic"
        : [...fields.values()].some((field) => field.syntax.isMutable && isMentioned(field.name)),
    );
  return (
    effects.some(({ assigns, usesTurn }) => assigns.size > 0 || usesTurn) ||
    closures.some(({ data }) =>
      data.routine.captures.some(({ name }) => name && variablesOf(data.routine).has(name)),
    ) ||
    (closures.length > 0 && [...objects, ...closures.flatMap(selvesOf)].some(isVariable))
  );
}

export function startThread(runtime: Runtime, code: Value, owner: Actor | undefined, sender: Value): void {
  const generation = Math.min(
    GENERATIONS,
    runtime.actor instanceof PlainThread ? runtime.actor.data.generation + 1 : 0,
  );
  const isUrgent = generation < GENERATIONS && !isShared(runtime, code);
  const actor = owner instanceof PlainThread ? undefined : owner;
  const name = `a callback of ${actor?.name ?? "main"}`;
  // A journal has each thread run at once, and only its effects later.
  if (runtime.journal && !isUrgent) throw new NotIsolated();
  const thread = PlainThread.create(runtime, { name, code, owner: actor, sender, generation, isUrgent });
  runtime.journal?.note(["task", thread]);
}

const LAUNCH = new EffectKind(
  false,
  (runtime, [code, sender]) => startThread(runtime, code, runtime.owner, sender),
  true,
);

export function launch(runtime: Runtime, code: Value, sender: Value): void {
  defer(runtime, LAUNCH, [code, sender]);
}

/** The names of the Scala variables around a lambda. */
function variablesOf(routine: Closure["data"]["routine"]): Set<string> {
  const { scope } = infoOf(routine);
  const locals = scope.file.language === "scala" ? scope.chain.flatMap(({ locals: own }) => [...own.values()]) : [];
  return new Set(locals.flatMap(({ name, form }) => (form === "mutable" ? name : [])));
}
