/** Spawning and stopping actors, and shutting their system down. */
import type { Envelope } from "../../eval/heap/actor.js";
import { escapeAll } from "../../eval/heap/escape.js";
import type { Value } from "../../eval/heap/heap.js";
import { Future, settle } from "../../eval/heap/promises.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { NotIsolated } from "../../eval/heap/signals.js";
import { cancel } from "../../eval/heap/timers.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { List } from "../../eval/heap/values.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { raise } from "../jvm/objects/errors.js";
import { fieldOf } from "../jvm/objects/instances.js";
import { newPromise, outsideFuture } from "../jvm/threads/futures.js";
import { addActor } from "../jvm/threads/plain-threads.js";
import { defer, EffectKind } from "../jvm/threads/thread.js";
import { AkkaActor } from "./actor.js";
import { blankData } from "./actor-data.js";
import { supervisorFor } from "./supervision.js";
import { isFromTimer } from "./timers.js";
import { tellWatchers } from "./watching.js";

function actorsOf(runtime: Runtime): AkkaActor[] {
  return runtime.world.data.actors.filter((actor) => actor instanceof AkkaActor);
}

export function childrenOf(runtime: Runtime, parent: AkkaActor | undefined, system: Value): readonly AkkaActor[] {
  return parent?.data.children ?? actorsOf(runtime).filter(({ data }) => !data.parent && data.system === system);
}

/** Anonymous actors have names that come before those made of letters and digits, and that are given out in order. */
export function sortedByName(runtime: Runtime, actors: readonly AkkaActor[]): AkkaActor[] {
  const keyOf = ({ data: { givenName } }: AkkaActor): string => (typeof givenName === "string" ? givenName : "$");
  const unnamed = actors.filter(({ data }) => typeof data.givenName !== "string");
  if (unnamed.length > 1 || (actors.length > 1 && unnamed[0]?.data.givenName))
    runtime.assume("`children` lists those whose names are not known first, in the order of their creation");
  return actors.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
}

const START = new EffectKind(
  false,
  (_, [child]) => {
    if (child instanceof AkkaActor && child.isLive) child.edit().phase = "starting";
  },
  true,
);

export interface Spawning {
  readonly parent: Value;
  readonly system: Value;
  readonly cell: Value;
  readonly givenName: Value;
  /** What to call it if it is given no name. */
  readonly name: string;
  readonly accepts: JvmType | undefined;
}

/** What an element of an actor's path may be made of. */
const LEGAL_NAME = /^(?!\$)([\w\-:@&=+,.!~*'$;]|%[\da-fA-F]{2})+$/;

function checkName(runtime: Runtime, name: string): void {
  runtime.observations.check("failure", runtime.at);
  if (!LEGAL_NAME.test(name))
    raise(runtime, "akka.actor.InvalidActorNameException", `${JSON.stringify(name)} is no legal name for an actor`);
}

export function checkSystemName(runtime: Runtime, name: Value): void {
  if (typeof name !== "string") return void runtime.assume("a system's name that is not known is a legal one");
  if (!/^[a-zA-Z\d][\w-]*$/.test(name))
    raise(runtime, "akka.actor.InvalidUse", `${JSON.stringify(name)} is no legal name for an actor system`);
}

export function spawn(
  runtime: Runtime,
  { parent: given, system, cell, givenName, name, accepts }: Spawning,
): AkkaActor {
  const parent = given instanceof AkkaActor && given.isLive ? given : undefined;
  const isNamed = typeof givenName === "string";
  if (isNamed) checkName(runtime, givenName);
  runtime.assume("a turn reads and writes in one step the variables that it shares with other threads");
  if (parent?.data.phase === "stopping" && runtime.actor === parent)
    raise(runtime, "IllegalStateException", "an actor that is stopping cannot create children");
  if (
    isNamed &&
    !runtime.journal &&
    childrenOf(runtime, parent, system).some(({ data }) => data.givenName === givenName)
  )
    raise(runtime, "akka.actor.InvalidActorNameException", `the actor name ${givenName} is not unique`);
  // A name that is made from a counter would keep apart states that differ in nothing else.
  const isKept =
    !isNamed ||
    !runtime.precision.places ||
    !/\d/.test(givenName) ||
    runtime.precision.places.note(runtime.at, "name", givenName) === undefined;
  const own = isKept ? (known(givenName) instanceof Unknown ? true : givenName) : true;
  if (own === true && givenName !== true) {
    runtime.leaveUnchecked("failure", "the name of the actor is not known");
    runtime.assume("an actor's name that is not known is a legal one, and is not in use");
  }
  const actor = AkkaActor.create(runtime, {
    name: typeof own === "string" ? own : name,
    cell,
    system,
    parent,
    givenName: own,
    accepts,
    supervisor: supervisorFor(given),
  });
  if (!parent && actorsOf(runtime).some(({ data }) => data.system === system && data.isClosing))
    actor.edit().isClosing = true;
  if (runtime.journal) runtime.journal.adopt(actor, parent, givenName);
  else parent?.edit().children.push(actor);
  addActor(runtime, actor);
  const selections = fieldOf(system, "$selections");
  if (
    selections instanceof List &&
    (selections.data.vague || selections.data.items.some((path) => isSelected(actor, path)))
  )
    actor.escape(runtime);
  defer(runtime, START, [actor]);
  return actor;
}

function isSelected({ data: { givenName } }: AkkaActor, path: Value): boolean {
  const last = typeof path === "string" ? (path.split("/").at(-1) ?? "") : "*";
  return /[*?]|^\.*$/.test(last) || givenName === last || givenName === true;
}

/** Whoever has a selection may send anything to the actors that it can mean. */
export function select(runtime: Runtime, path: Value): void {
  if (runtime.journal) throw new NotIsolated();
  runtime.assume("an actor selection is an open environment");
  for (const actor of actorsOf(runtime)) if (isSelected(actor, known(path))) actor.escape(runtime);
}

const STOP = new EffectKind(true, (runtime, [actor]) => {
  if (actor instanceof AkkaActor && actor.isLive && !runtime.journal?.stops(actor)) actor.beginStop(runtime);
});

export function stop(runtime: Runtime, actor: Value): void {
  if (actor === runtime.actor) STOP.run(runtime, [actor]);
  else if (actor instanceof AkkaActor) defer(runtime, STOP, [actor]);
}

const SEND_STOP = new EffectKind(true, (runtime, [actor]) => {
  if (!(actor instanceof AkkaActor) || !actor.isLive) return;
  if (runtime.journal) runtime.journal.note(["late-stop", actor]);
  else actor.edit().isStopInFlight = true;
});

/** The system asks the guardian to stop an actor at the top, so later messages may get there first. */
export function stopBySystem(runtime: Runtime, actor: Value): void {
  const isLive = actor instanceof AkkaActor && actor.isLive;
  if (isLive && runtime.journal && actor.isRemote) runtime.journal.note(["late-stop", actor]);
  else if (isLive && !actor.data.parent) defer(runtime, SEND_STOP, [actor]);
  else stop(runtime, actor);
}

export function whenStopped(runtime: Runtime, actor: Value): Future {
  if (!(actor instanceof AkkaActor) || actor.data.life === "evicted") return outsideFuture(runtime, undefined, false);
  const future = newPromise(runtime, false);
  if (actor.isLive) actor.edit().stopFutures.push(future);
  else settle(runtime, future, { ok: true, value: true, site: runtime.at });
  return future;
}

/**
 * Takes an actor out of the world, and returns what it held. An `evicted` one lives on as unknown code, and a `detached`
 * one in a search of its own.
 */
export function removeActor(runtime: Runtime, actor: AkkaActor, how: "stopped" | "evicted" | "detached"): Value[] {
  const { world } = runtime;
  const { parent, inbox, front, stash, thread, cell, system, isClosing, isGuardian, stopFutures } = actor.data;
  const envelopes = [...stash.map(({ data }) => data.envelope), ...front, ...inbox.clear()];
  if (how === "stopped") runtime.tell(actor.site, () => ({ kind: "stop", step: "stops", ends: true }), actor);
  for (const future of stopFutures) {
    if (how === "stopped") settle(runtime, future, { ok: true, value: true, site: runtime.at });
    else escapeAll(runtime, [future], true);
  }
  const ties = { cell: undefined, parent: undefined, system: how === "stopped" ? system : undefined };
  const life = how === "stopped" ? how : "evicted";
  Object.assign(actor.edit(), blankData(), ties, { life, phase: "running", supervisor: "guardian" });
  world.remove("actors", actor);
  // A parent that waits in a turn keeps the child, and its name, until that turn ends.
  const isKept = how === "stopped" && parent?.isLive && !runtime.journal && parent.data.thread.data.frames.length > 0;
  if (parent?.isLive && !runtime.journal && !isKept)
    Object.assign(
      parent.edit(),
      { children: parent.data.children.filter((child) => child !== actor) },
      how !== "stopped" && { hasLostChildren: true },
    );
  for (const timer of world.data.timers.filter(
    ({ data }) => data.owner === actor && (data.id !== undefined || how !== "stopped"),
  )) {
    envelopes.push(...(how === "evicted" ? (timer.data.held as Envelope[]) : []));
    if (how !== "detached") cancel(runtime, timer);
  }
  tellWatchers(runtime, actor, [...stopFutures, ...(parent ? [parent] : [])]);
  if (how !== "stopped") return [cell, parent, ...envelopes, ...thread.release()];
  const placeOf = (envelope: Envelope): "stashed" | "waiting" =>
    stash.some(({ data }) => data.envelope === envelope) ? "stashed" : "waiting";
  for (const envelope of envelopes) {
    // A timer that has fired cannot be taken back, so its message is no fault of the program.
    if (isFromTimer(envelope)) actor.drop(runtime, envelope);
    else actor.drop(runtime, envelope, { cause: placeOf(envelope), ending: "stopped" });
  }
  if (isGuardian) close(runtime, system);
  else if (isClosing && !runtime.journal) endIfEmpty(runtime, system);
  return [];
}

/** No actor of the system has anything to do. */
export function isQuiet(runtime: Runtime, system: Value): boolean {
  return actorsOf(runtime).every(
    (actor) =>
      actor.data.system !== system ||
      actor.data.thread.waitSite !== undefined ||
      (actor.isPaused && actor.data.thread.isIdle && actor.data.signals.length === 0) ||
      (actor.isReady && actor.waiting.length === 0),
  );
}

function endIfEmpty(runtime: Runtime, system: Value): void {
  const ended = fieldOf(system, "$terminated");
  if (ended instanceof Future && !actorsOf(runtime).some(({ data }) => data.system === system))
    settle(runtime, ended, { ok: true, value: new Unknown(runtime, { outside: true }), site: runtime.at });
}

export function close(runtime: Runtime, system: Value): void {
  runtime.assume("a system that is told to terminate lets its actors empty their mailboxes first");
  const ended = fieldOf(system, "$terminated");
  if (runtime.journal && ended instanceof Future && ended.data.reactions.length > 0) throw new NotIsolated();
  if (runtime.journal) return void runtime.journal.recorder.close();
  for (const actor of actorsOf(runtime))
    if (actor.data.system === system && !actor.data.isClosing) actor.edit().isClosing = true;
  endIfEmpty(runtime, system);
}

const TERMINATE = new EffectKind(true, (runtime, [system]) => close(runtime, system));

export function terminate(runtime: Runtime, system: Value): void {
  defer(runtime, TERMINATE, [system]);
}
