/** What an XState actor does with each event: the transition, the effects that it defers, and its end or failure. */
import type { Envelope } from "../../eval/heap/actor.js";
import { crash, isForeign } from "../../eval/heap/faults.js";
import type { Site } from "../../eval/heap/heap.js";
import { LoopDetector } from "../../eval/heap/loop-detector.js";
import { attempt, type Runtime } from "../../eval/heap/runtime.js";
import { Thrown } from "../../eval/heap/signals.js";
import { XActor } from "./actor.js";
import { STOP, transition } from "./behaviors.js";
import { type DeferredAction, isImmediate, perform } from "./effects.js";
import { tellObservers, throwUnobserved } from "./observers.js";
import type { XSnapshot } from "./snapshot.js";
import { CYCLE, reportLoop, systemEvent } from "./step.js";

/** Processes the events that wait, and watches for a loop among them. */
export function flush(runtime: Runtime, actor: XActor): void {
  const { mailbox } = actor.data;
  if (mailbox.length === 0) return;
  const caller = runtime.at;
  const detector = new LoopDetector(runtime);
  const envelopes: Envelope[] = [];
  const starts: number[] = [];
  actor.edit().busy = true;
  while (mailbox.length > 0) {
    const isSure = detector.repeats(
      [],
      mailbox.data.items,
      () => `${actor.data.snapshot.where} ${mailbox.data.items.map(({ name }) => name).slice(0, 3)}`,
    );
    if (isSure || detector.isSuspect) {
      const tags = envelopes.slice(-CYCLE).map(({ name }) => name);
      const loop = { cause: "events", tag: tags.at(-1) ?? "", isOneTag: new Set(tags).size <= 1 } as const;
      reportLoop(runtime, actor, runtime.path.sends.slice(starts.at(-CYCLE)), loop, isSure);
    }
    const envelope = mailbox.shift() as Envelope;
    envelopes.push(envelope);
    starts.push(runtime.path.sends.length);
    runtime.as(actor, () => processEvent(runtime, actor, envelope));
  }
  actor.edit().busy = false;
  runtime.at = caller;
}

function processEvent(runtime: Runtime, actor: XActor, envelope: Envelope): void {
  const { origin, tag, sentAt, sender, site } = envelope.data;
  const { snapshot, logic } = actor.data;
  if (logic.data.chart ? tag !== STOP : origin !== "system") {
    const step = (): string =>
      `handles ${envelope.name}${origin === "outside" ? " from outside" : ""}${snapshot.where && ` in ${snapshot.where}`}`;
    const leaf = (): Site => snapshot.data.nodes.findLast(({ isLeaf }) => isLeaf)?.site ?? logic.data.site;
    if (runtime.path.script || runtime.precision.onStep)
      runtime.tell(leaf(), () => ({ kind: "receive", step: step(), message: envelope.name, sentAt }));
  }
  let next = snapshot;
  const thrown = attempt(() => {
    next = transition(runtime, actor, envelope);
  });
  if (thrown) {
    blame(runtime, actor, thrown);
    return void fail(runtime, actor);
  }
  if (next.data.status === "error" && sender !== true) {
    // A promise has rejected, or a child has failed and this machine has no transition for that.
    const failure = new Thrown(next.data.error, site);
    if (!logic.data.chart || isForeign(failure)) actor.edit().unreported = site;
    else crash(runtime, failure, actor, `${actor.name} has no onError for it, and stops`);
  }
  update(runtime, actor, next);
  if (tag !== STOP) return;
  actor.shutDown(runtime, "stopped");
  tellObservers(runtime, actor, "complete");
}

/** Records that its own code has thrown. The error of a promise or a callback is for its parent to handle. */
export function blame(runtime: Runtime, actor: XActor, thrown: Thrown): void {
  const { logic, snapshot } = actor.data;
  actor.replace(snapshot.with({ status: "error", error: thrown.value }));
  if (logic.data.chart) crash(runtime, thrown, actor, `${actor.title} stops`);
  else actor.edit().unreported = thrown.site;
}

export function update(runtime: Runtime, actor: XActor, snapshot: XSnapshot): void {
  actor.replace(snapshot);
  while (actor.data.deferred.length > 0) {
    const effect = actor.edit().deferred.shift() as DeferredAction;
    if (effect.data.early && !isImmediate(effect.data.name)) {
      effect.edit().early = false;
      actor.edit().deferred.push(effect);
      continue;
    }
    const thrown = attempt(() => perform(runtime, actor, effect));
    if (!thrown) continue;
    actor.edit().deferred = [];
    blame(runtime, actor, thrown);
  }
  const { status, output } = actor.data.snapshot.data;
  if (status === "error") return void fail(runtime, actor);
  if (status === "stopped") return;
  const { parent, key, id } = actor.data;
  tellObservers(runtime, actor, "next", snapshot);
  runtime.at = actor.site;
  if (status !== "done") return;
  actor.shutDown(runtime, "stopped");
  tellObservers(runtime, actor, "complete");
  if (parent instanceof XActor)
    parent.deliver(runtime, systemEvent(runtime, `xstate.done.actor.${key}`, { output, actorId: id }));
}

export function fail(runtime: Runtime, actor: XActor): void {
  const { parent, key, id, snapshot, unreported, observers } = actor.data;
  const { error } = snapshot.data;
  const isObserved = observers.some(({ data }) => data.error) && !actor.data.wantsSnapshots;
  // A parent that is searched on its own cannot tell this error from a failure of outside code.
  const isAlone =
    !(parent instanceof XActor) ||
    (parent.data.life === "evicted" && !parent.data.logic.data.chart?.handles(`xstate.error.actor.${key}`));
  if (unreported && isAlone && !isObserved) crash(runtime, new Thrown(error, unreported), actor, `${actor.name} stops`);
  else if (observers.some(({ ignoresErrors }) => ignoresErrors)) throwUnobserved(runtime, actor);
  actor.shutDown(runtime, "failed");
  tellObservers(runtime, actor, "error", error, unreported);
  if (!(parent instanceof XActor)) return;
  runtime.at = unreported ?? actor.site;
  const envelope = systemEvent(runtime, `xstate.error.actor.${key}`, { error, actorId: id });
  // The sender of an error event says whether its finding has been made.
  envelope.data.sender = !unreported;
  parent.deliver(runtime, envelope);
}
