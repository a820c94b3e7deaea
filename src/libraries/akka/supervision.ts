/**
 * What passes between a failed actor and its parent. The actor stops taking messages, and so do its children. Its parent
 * decides in a turn of its own, and sends an order back. Reports and orders are *signals*: they overtake the mailbox.
 */
import { createEnvelope, type Envelope } from "../../eval/heap/actor.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Timer } from "../../eval/heap/timers.js";
import { present } from "../../support/errors.js";
import { fieldOf, listOf } from "../jvm/objects/instances.js";
import type { Primitives } from "../jvm/primitives.js";
import { isModular } from "../jvm/threads/modular.js";
import { defer, EffectKind } from "../jvm/threads/thread.js";
import { AkkaActor } from "./actor.js";
import { stop } from "./lifecycle.js";
import { noteFailure, unwatch } from "./watching.js";

/** Who decides on an actor's failure: the system, a typed parent, or a classic one with the default strategy or its own. */
export type Supervisor = "guardian" | "typed" | "default" | "own";

export function supervisorFor(parent: Value): Supervisor {
  if (!parent) return "guardian";
  if (!(parent instanceof AkkaActor) || !parent.isLive || parent.data.hasOwnStrategy) return "own";
  return parent.isTyped ? "typed" : "default";
}

function signal({ journal }: Runtime, actor: Value, envelope: Envelope): void {
  if (!(actor instanceof AkkaActor)) return;
  if (journal) journal.note(["supervision", actor, envelope]);
  else actor.signal(envelope);
}

function signalOf(runtime: Runtime, message: Value, tag: string, sender?: Value): Envelope {
  return createEnvelope(runtime, { message, tag, origin: "system", sender });
}

function holdChildren(parent: Value, isHeld: boolean): void {
  for (const child of (parent as AkkaActor).data.children)
    if (child.isLive && child.data.isHeld !== isHeld) child.edit().isHeld = isHeld;
}

/** Those further down go on, as they do in a real system while the news is on its way to them. */
const SUSPEND = new EffectKind(true, (runtime, [actor, report]) => {
  // In a modular search a child would never be released.
  if (!isModular(runtime)) holdChildren(actor, true);
  if (report) signal(runtime, (actor as AkkaActor).data.parent, report as Envelope);
});

const RELEASE = new EffectKind(true, (_, [actor]) => holdChildren(actor, false));

const ORDER = new EffectKind(true, (runtime, [child, envelope]) => {
  if (!(child instanceof AkkaActor) || !child.isLive) return;
  signal(runtime, child, envelope as Envelope);
  if (!child.isRemote && child.data.isHeld) child.edit().isHeld = false;
});

/** A parent that watches it hears of the failure, unless it has stopped the child first. */
function failApart(runtime: Runtime, actor: AkkaActor, parent: AkkaActor, failure: Value): void {
  const journal = present(runtime.journal);
  // A watch that is still on its way may be in time for that too.
  if (journal.recorder.has("remains", actor.site)) journal.recorder.doubt();
  if (journal.noticesFor(parent).length > 0 && runtime.choose(2) === 0)
    noteFailure(runtime, parent, actor, fieldOf(failure, "$cause"));
}

/** Returns whether a parent gets the report. One that the search does not have cannot. */
function suspend(runtime: Runtime, actor: AkkaActor, failure: Value): boolean {
  const { parent, children, current, supervisor } = actor.data;
  const { journal } = runtime;
  // Where actors are apart, a typed child only stops, and a classic one has a supervisor if it has no children to hold.
  const isSupervised = !journal || (supervisor !== "typed" && !actor.isTyped && journal.knowsFamily(actor));
  const isReported = failure !== undefined && parent !== undefined && (parent.isLive || !!journal) && isSupervised;
  if (journal && parent && !isSupervised) {
    if (supervisor !== "typed" || !actor.isTyped) journal.recorder.doubt();
    else if (failure !== undefined) failApart(runtime, actor, parent, failure);
  }
  if (failure !== undefined) Object.assign(actor.edit(), { isSuspended: true, failedOn: current });
  const report = isReported ? signalOf(runtime, failure, `the failure of ${actor.name}`, actor) : undefined;
  if (report || children.length > 0) defer(runtime, SUSPEND, [actor, report]);
  return isReported;
}

function orphan(parent: Value): void {
  for (const child of parent instanceof AkkaActor && !parent.isRemote ? parent.data.children : []) {
    child.edit().isOrphan = true;
    orphan(child);
  }
}

function childrenIn(runtime: Runtime, actor: Value): AkkaActor[] {
  runtime.journal?.checkFamily(actor);
  return actor instanceof AkkaActor ? actor.data.children.filter(({ isLive }) => isLive) : [];
}

export const SUPERVISION: Primitives = {
  supervisorOf: (_, [actor]) => (actor as AkkaActor).data.supervisor,
  /** A classic actor can, and so can a typed one that is restarted by such an order. */
  mayRestartChildren(_, [actor]) {
    if (!(actor instanceof AkkaActor) || !actor.isLive) return false;
    const { supervisor, cell } = actor.data;
    return !actor.isTyped || (supervisor !== "guardian" && fieldOf(cell, "$props") !== null);
  },
  suspend: (runtime, [actor, failure]) => suspend(runtime, actor as AkkaActor, failure),
  resume(runtime, [actor]) {
    if (!(actor instanceof AkkaActor)) return;
    Object.assign(actor.edit(), { isSuspended: false, failedOn: undefined });
    if (actor.data.children.length > 0) defer(runtime, RELEASE, [actor]);
  },
  /** The text says what the order is for. */
  order: (runtime, [child, order, text]) => defer(runtime, ORDER, [child, signalOf(runtime, order, String(text))]),
  /** The message that the actor is handling, or has failed on. */
  currentMessage: (_, [actor]) => (actor as AkkaActor).data.current?.data.message ?? null,
  /** The children that the search has. */
  dependents: (runtime, [actor]) => listOf(runtime, childrenIn(runtime, actor)),
  /** Its children are about to be stopped for its failure. */
  orphan: (_, [actor]) => orphan(actor),
  stopChildren(runtime, [actor, unwatches]) {
    orphan(actor);
    for (const child of childrenIn(runtime, actor)) {
      if (unwatches) unwatch(runtime, actor, child);
      stop(runtime, child);
    }
  },
  /** The cell is started again once the children that are stopping have gone, and the timer has fired if there is one. */
  restart(runtime, [actor, backoff]) {
    if (!(actor instanceof AkkaActor) || !actor.isLive) return;
    if (runtime.journal?.recorder.has("origin", actor.site) === false)
      runtime.journal.recorder.demand("origin", actor.site);
    runtime.tell(actor.site, () => ({ kind: "access", step: "restarts, and loses its state" }));
    Object.assign(actor.edit(), { phase: "starting", backoff: backoff instanceof Timer ? backoff : undefined });
  },
};
