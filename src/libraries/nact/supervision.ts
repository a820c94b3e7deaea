/** Supervision in nact: `onCrash` decides whether actors resume, reset or stop, or leaves it to the parent. */
import { call } from "../../eval/heap/calls.js";
import { Continuation } from "../../eval/heap/continuation.js";
import type { Value } from "../../eval/heap/heap.js";
import { isSame } from "../../eval/heap/operators.js";
import { fulfilled, toFuture, whenSettled } from "../../eval/heap/promises.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Thrown } from "../../eval/heap/signals.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { symbolFor } from "../javascript/objects.js";
import type { NactActor } from "./actor.js";
import { contextWithMailbox } from "./context.js";

const DECISIONS = [
  "stop",
  "stopAll",
  "stopChild",
  "stopAllChildren",
  "escalate",
  "resume",
  "reset",
  "resetAll",
  "resetChild",
  "resetAllChildren",
] as const;

/** A decision is a symbol. Anything else escalates, a text of the same name too. */
const symbolOf = (runtime: Runtime, name: string): Value => symbolFor(runtime, `nact ${name}`, name);

/** Asks for the decision on a fault of the actor, or on one that `child` has escalated. */
export function supervise(
  runtime: Runtime,
  actor: NactActor,
  message: Value,
  error: Value,
  child: NactActor | undefined,
): void {
  const { handler, isStateless, onCrash } = actor.data;
  if (!handler) return void child?.successor()?.stop(runtime, "failed");
  const ask = (): Value => {
    const decisions = Object.fromEntries(DECISIONS.map((name) => [name, symbolOf(runtime, name)]));
    return call(runtime, onCrash, undefined, [message, error, contextWithMailbox(runtime, actor, decisions), child]);
  };
  const decision = isStateless || !onCrash ? symbolOf(runtime, isStateless ? "resume" : "stop") : ask();
  const future = decision instanceof Unknown ? fulfilled(runtime, decision) : toFuture(runtime, decision);
  whenSettled(runtime, future, DECIDED, [actor, message, error, child]);
}

function decided(runtime: Runtime, given: Value, held: readonly Value[]): void {
  const [actor, message, error, child] = held as [NactActor, Value, Value, NactActor | undefined];
  const parent = actor.data.parent as NactActor;
  const decision = DECISIONS.find((name) => isSame(runtime, given, symbolOf(runtime, name))) ?? "escalate";
  // The library itself fails then, in a promise that nobody holds.
  const refuse = (reason: string): never =>
    runtime.fail("TypeError", `nact cannot ${decision} for ${actor.name}, since ${reason}`, actor.site);
  if (actor.hasStopped && (decision === "escalate" || decision.endsWith("All"))) refuse("that has stopped");
  if (decision === "resume") return void actor.resume(runtime);
  if (decision === "escalate") return void supervise(runtime, parent, message, error, actor);
  const named = (): NactActor =>
    (child && actor.family(runtime).find((one) => one === child || one === actor.child(child.data.givenName))) ??
    refuse(child ? `${child.name} has stopped` : "the fault is its own and not that of a child");
  const affected = decision.endsWith("AllChildren")
    ? actor.family(runtime)
    : decision.endsWith("All")
      ? parent.family(runtime)
      : [decision.endsWith("Child") ? named() : actor];
  for (const one of affected) {
    if (decision.startsWith("stop")) one.stop(runtime, "failed");
    else one.reset(runtime);
  }
}

const DECIDED = new Continuation((runtime, held, { ok, value, site }) => {
  if (!ok) throw new Thrown(value, site);
  decided(runtime, value, held);
});
