/** What the environment can do to an open actor. */
import { createEnvelope } from "../../eval/heap/actor.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Undecided } from "../../eval/heap/signals.js";
import { Sort } from "../../eval/heap/types.js";
import type { Move } from "../../eval/heap/world.js";
import { isInternal } from "../../flow/jvm/internal-messages.js";
import { JvmType } from "../../ir/jvm/types.js";
import { input } from "../jvm/objects/inputs.js";
import { anyOf, classOf, fieldOf, jvmHost, library, make, nameOf } from "../jvm/objects/instances.js";
import { isModular } from "../jvm/threads/modular.js";
import type { AkkaActor } from "./actor.js";

/** An actor that is not known. */
export function unknownActor(runtime: Runtime): Value {
  return anyOf(runtime, library(runtime, "akka.actor.ActorRef").type, { outside: true });
}

/** A message from outside jumps the queue, which stands for its having arrived earlier. */
export function outsideMoves(runtime: Runtime, actor: AkkaActor, isLate: boolean): Move[] {
  const { open, watchesUnknown, site } = actor.data;
  const move = (tag: string, unknown: Move["unknown"], message: () => Value): Move => ({
    task: "outside",
    actor,
    site,
    tag,
    unknown: unknown ?? (isLate && !runtime.path.script ? site : undefined),
    run: () => receive(runtime, actor, message()),
  });
  const terminated = (): Value => make(runtime, "akka.actor.Terminated", { actor: unknownActor(runtime) });
  return [
    ...(open ? [move("message", actor.doubt(runtime), () => input(runtime, messageType(runtime, actor)))] : []),
    ...(watchesUnknown ? [move("terminated", site, terminated)] : []),
    ...(isModular(runtime) && open !== "offered" ? familyMoves(runtime, actor) : []),
  ];
}

/** In a modular search, the others may stop an actor, order it to restart, or fail as its children. */
function familyMoves(runtime: Runtime, actor: AkkaActor): Move[] {
  const { site, cell, supervisor, hasOwnStrategy } = actor.data;
  const move = (tag: string, run: () => void): Move => ({ task: "outside", actor, site, tag, unknown: site, run });
  const cause = (): Value =>
    anyOf(runtime, library(runtime, "java.lang.Exception").type, { sorts: Sort.object, failure: true, outside: true });
  const obey = (qualified: string, child?: Value): void => {
    const message = make(runtime, qualified, { $cause: cause(), ...(child && { $child: child }) });
    actor.obey(runtime, createEnvelope(runtime, { message, tag: "a signal", origin: "system", sender: child }));
  };
  // With the library's own hooks, a restart runs no code that a stop and a start do not.
  const type = classOf(runtime, fieldOf(cell, "$instance"));
  const hasHooks = ["preRestart", "postRestart"].some((name) => type?.features(name)[0]?.owner?.isLibrary === false);
  return [
    move("stop", () => actor.beginStop(runtime)),
    ...(hasHooks && supervisor !== "guardian" ? [move("restart", () => obey("akka.actor.Recreate"))] : []),
    ...(hasOwnStrategy ? [move("failure", () => obey("akka.actor.ChildFailure", unknownActor(runtime)))] : []),
  ];
}

function messageType(runtime: Runtime, actor: AkkaActor): JvmType {
  const { accepts = library(runtime, "scala.Any").type, isWide } = actor.data;
  return JvmType.of(accepts.of, { ...accepts.parts, flavor: isWide ? undefined : "public" });
}

function receive(runtime: Runtime, actor: AkkaActor, message: Value): void {
  const { script } = runtime.path;
  if (!actor.data.isWide)
    runtime.assume(
      "the environment neither stops nor restarts an actor, and sends no message of the library, such as `Status.Failure`",
      actor.site,
    );
  const sender = unknownActor(runtime);
  const envelope = createEnvelope(runtime, {
    message,
    tag: script && nameOf(runtime, message),
    origin: "outside",
    sender,
  });
  // It is not known that anything really sends what only the system itself can make.
  const type = classOf(runtime, message);
  if (
    script &&
    !script.guess &&
    type &&
    (isInternal(type) || jvmHost(runtime).ownMessages.has(type.qualified + (type.isObject ? "$" : "")))
  )
    throw new Undecided(actor.doubt(runtime) ?? actor.site);
  runtime.observations.count(actor.site, actor.name, Number.POSITIVE_INFINITY);
  if (script && actor.waiting.length > 0 && !actor.data.inbox.mayBeOvertaken(runtime)) actor.post(runtime, envelope);
  else actor.begin(runtime, envelope);
}
