/** Reporting the exceptions that do harm. */

import { explainAsks } from "../../eval/heap/asks.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt } from "../../eval/heap/signals.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { describeError, isForeign } from "../jvm/objects/errors.js";
import { fieldOf, isInstance } from "../jvm/objects/instances.js";
import { PlainThread } from "../jvm/threads/plain-threads.js";
import { AkkaActor } from "./actor.js";
import { isUndeclared } from "./turn.js";

/** The exception that another only carries. */
function rootOf(error: Value): Value {
  const isWrapper =
    isInstance(error) && error.data.type.isLibrary && /^(Completion|Execution)Exception$/.test(error.data.type.name);
  return isWrapper && fieldOf(error, "$cause") ? rootOf(fieldOf(error, "$cause")) : error;
}

/** Whether the failure comes of a choice among inputs or unknowns, or is the usual way to refuse one. */
function refusesArguments({ path }: Runtime, error: Value): boolean {
  const isRefusal = isInstance(error) && /^(IllegalArgument|NullPointer)Exception$/.test(error.data.type.name);
  return isRefusal || path.decisions.length > 0 || path.script?.guess !== undefined;
}

export function blame(runtime: Runtime, thrown: Value, consequence: string): void {
  const error = rootOf(thrown);
  const actor = runtime.owner;
  const envelope = runtime.actor instanceof AkkaActor ? runtime.actor.data.current : undefined;
  // A message from outside that the actor does not declare is no input.
  // Nor are arguments that it refuses.
  if (
    isUndeclared(runtime) ||
    (runtime.actor instanceof AkkaActor && runtime.actor.data.isRoot && refusesArguments(runtime, error))
  )
    throw new Halt("excluded");
  // A main that refuses its arguments, or fails before it has started an actor, has no fault of an actor program.
  const isMain = runtime.actor instanceof PlainThread && runtime.actor.name === "main";
  const isUsage =
    runtime.path.taint !== undefined && isInstance(error) && error.data.type.name === "IllegalArgumentException";
  if (
    isMain &&
    (isUsage ||
      (runtime.path.decisions.length > 0 && !runtime.world.data.actors.some((one) => one instanceof AkkaActor)))
  )
    return;
  if (envelope) explainAsks(runtime, [envelope]);
  if (isForeign(error)) return void runtime.assume("outside code fails only where the program handles its failure");
  // The library model has reported this one as the message that it is about.
  if (fieldOf(error, "$isReported")) return;
  const site =
    (isInstance(error) ? error.data.thrownAt : undefined) ??
    (error instanceof Unknown ? runtime.thrownAt : undefined) ??
    runtime.at;
  const text = describeError(runtime, error).replace(/\.$/, "");
  runtime.tell(site, () => ({ kind: "fail", step: `fails: ${text}`, ends: true }));
  const creation = actor instanceof AkkaActor ? actor.creation : undefined;
  const isMisuse = isInstance(error) && error.data.type.qualified.startsWith("akka.actor.");
  runtime.alarm({ kind: "failure", location: site.span, error: text, consequence, actor: creation, isMisuse });
}
