/** Supervision in nact: `onCrash` decides whether actors resume, reset or stop, or leaves it to the parent. */
import { call } from "../../../runtime/calls.js";
import { Continuation } from "../../../runtime/continuation.js";
import type { Value } from "../../../runtime/heap.js";
import { isSame } from "../../../runtime/operators.js";
import { Future, fulfilled, toFuture, whenSettled } from "../../../runtime/promises.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { Unknown } from "../../../runtime/unknown.js";
import { isFunction, type Plain } from "../../../runtime/values.js";
import type { NactActor } from "./actor.js";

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

/** Asks for the decision on a fault of the actor, or on one that `child` has escalated. */
export function supervise(
  runtime: Runtime,
  actor: NactActor,
  message: Value,
  error: Value,
  child: NactActor | undefined,
): void {
  const { handler, isStateless, onCrash } = actor.data;
  if (!handler) return void child?.stop(runtime, "failed");
  const context = (): Plain =>
    actor.context(runtime, undefined, Object.fromEntries(DECISIONS.map((name) => [name, name])));
  const decision = isStateless
    ? "resume"
    : isFunction(onCrash) || onCrash instanceof Unknown
      ? call(runtime, onCrash, undefined, [message, error, context(), child])
      : "stop";
  whenSettled(
    runtime,
    decision instanceof Future ? toFuture(runtime, decision) : fulfilled(runtime, decision),
    DECIDED,
    [actor, message, error, child],
  );
}

function decided(
  runtime: Runtime,
  actor: NactActor,
  given: Value,
  message: Value,
  error: Value,
  child: NactActor | undefined,
): void {
  const parent = actor.data.parent as NactActor;
  const decision = DECISIONS.find((name) => isSame(runtime, given, name)) ?? "escalate";
  if (decision === "resume") return void actor.resume(runtime);
  if (decision === "escalate") return void supervise(runtime, parent, message, error, actor);
  const affected = decision.endsWith("AllChildren")
    ? actor.family(runtime)
    : decision.endsWith("All")
      ? parent.family(runtime)
      : decision.endsWith("Child")
        ? [child]
        : [actor];
  for (const one of affected) {
    if (decision.startsWith("stop")) one?.stop(runtime, "failed");
    else one?.reset(runtime);
  }
}

const DECIDED = new Continuation((runtime, [actor, message, error, child], { value }) =>
  decided(runtime, actor as NactActor, value, message, error, child as NactActor | undefined),
);
