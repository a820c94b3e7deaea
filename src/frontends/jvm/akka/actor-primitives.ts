/** The primitives by which the model of Akka sends, sets timers, and starts and stops actors. */
import { escapeAll } from "../../../runtime/escape.js";
import { Thing, type Value } from "../../../runtime/heap.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { Halt } from "../../../runtime/signals.js";
import { cancel } from "../../../runtime/timers.js";
import { Unknown } from "../../../runtime/unknown.js";
import { Closure } from "../../../runtime/values.js";
import { spanKey } from "../../../support/location.js";
import type { JvmType } from "../names/types.js";
import { exception, raise } from "../objects/errors.js";
import { Guarded, infoOf } from "../objects/functions.js";
import {
  anyOf,
  ClassObject,
  classObject,
  classOf,
  declaredOf,
  isInstance,
  library,
  listOf,
  nameOf,
} from "../objects/instances.js";
import type { Primitives } from "../objects/primitives.js";
import { lastName } from "../walk.js";
import { AkkaActor } from "./actor.js";
import { isAlone } from "./alone.js";
import { Question } from "./asks.js";
import { behaviorIn, originsOf } from "./behaviors.js";
import { blame } from "./failures.js";
import {
  close,
  orphan,
  retire,
  select,
  spawn,
  stop,
  tellParent,
  terminate,
  unwatch,
  watch,
  whenStopped,
} from "./life.js";
import {
  Adapter,
  cancelTimers,
  hasTimer,
  letterOf,
  runAfter,
  send,
  sendLater,
  sendNowhere,
  startTimer,
} from "./sends.js";
import { noteEffect } from "./turn.js";

export const reference = (runtime: Runtime): Value =>
  anyOf(runtime, library(runtime, "akka.actor.ActorRef").type, { outside: true });

/** The class that the code of some `Props` or of a behavior makes, or else the one that it stands in. */
function describe(code: Value): string {
  const inner = code instanceof Guarded ? code.data.code : code;
  if (inner instanceof ClassObject) return inner.data.type.of.name;
  if (!(inner instanceof Closure))
    return isInstance(inner) && !inner.data.type.isLibrary ? inner.data.type.name : "an actor";
  const { node, scope } = infoOf(inner.data.routine);
  if (node.kind === "class-of") return lastName(node.type);
  if (node.kind === "reference" && node.name === "new" && node.target?.kind === "name") return node.target.name;
  const made = node.kind === "lambda" ? node.body : node;
  return made.kind === "new" ? lastName(made.parent.type) : (scope.owner?.name ?? "an actor");
}

function acceptedBy(behavior: Value): JvmType | undefined {
  return behavior instanceof Unknown ? declaredOf(behavior)?.args[0] : originsOf(behavior)?.accepts;
}

export const ACTORS: Primitives = {
  send: (runtime, [target, message, sender]) => send(runtime, target, message, sender),
  sendNowhere: (runtime, [message, sender, isReply]) => sendNowhere(runtime, message, sender, isReply === true),
  /** The address for the reply, or null if the receiver is not known. */
  question(runtime, [given]) {
    const target = given instanceof Adapter ? given.data.target : given;
    return target instanceof AkkaActor && target.data.life !== "evicted" && !isAlone(runtime)
      ? Question.put(runtime, target)
      : null;
  },
  answerOf: (_, [ask]) => (ask as Question).data.future,
  adapter: (runtime, [target, convert, type]) =>
    target instanceof AkkaActor ? new Adapter(runtime, { target, convert, type }) : reference(runtime),
  sendLater: (runtime, [delay, repeats, target, message, sender]) =>
    sendLater(runtime, delay, repeats === true, target, message, sender),
  runAfter: (runtime, [delay, repeats, code, sender]) => runAfter(runtime, delay, repeats === true, code, sender),
  cancel: (runtime, [timer]) => cancel(runtime, timer),
  /** The last argument, if there is one, was made where the program has asked for the timer. */
  startTimer(runtime, [actor, key, message, delay, repeats, mark]) {
    runtime.at = mark instanceof Thing ? mark.site : runtime.at;
    startTimer(runtime, actor, key, message, delay, repeats === true);
  },
  /** The class of the messages that a typed reference takes. */
  acceptedBy(runtime, [actor]) {
    if (actor instanceof AkkaActor && actor.data.accepts) return classObject(runtime, actor.data.accepts);
    return (actor instanceof Adapter && actor.data.type) || new Unknown(runtime);
  },
  cancelTimers: (runtime, [actor, key]) => cancelTimers(runtime, actor, key),
  hasTimer: (runtime, [actor, key]) => hasTimer(runtime, actor, key),

  spawn(runtime, [parent, system, cell, code, givenName]) {
    noteEffect(runtime);
    const name =
      (behaviorIn(classOf(runtime, code)) && originsOf(code)?.name) ??
      describe(isInstance(code) && code.data.type.isLibrary ? code.data.properties.get("$code") : code);
    return spawn(runtime, { parent, system, cell, givenName: givenName ?? undefined, name, accepts: acceptedBy(code) });
  },
  /** The actor that the instance under construction is for. */
  newborn(runtime, [made]) {
    const { actor } = runtime;
    if (isInstance(made))
      for (const { syntax } of made.data.type.lineage) runtime.observations.covered.add(spanKey(syntax.nameSpan));
    if (actor instanceof AkkaActor && !runtime.calledFromOutside) return actor.data.cell;
    if (!actor || runtime.calledFromOutside) return new Unknown(runtime);
    if (made instanceof Thing) runtime.at = made.site;
    return raise(runtime, "akka.actor.ActorInitializationException", "an actor is made with `new` outside its `Props`");
  },
  started(runtime, [behavior]) {
    for (const place of originsOf(behavior)?.places ?? []) runtime.observations.covered.add(place);
    // The place of a `val` is that of its expression.
    if (behavior instanceof Thing) runtime.observations.covered.add(spanKey(behavior.site.span));
    if (isInstance(behavior))
      for (const { syntax } of behavior.data.type.lineage) runtime.observations.covered.add(spanKey(syntax.nameSpan));
  },
  cellOf(runtime, [actor]) {
    if (!(actor instanceof AkkaActor) || !actor.isLive) return new Unknown(runtime);
    if (actor.isRemote) runtime.journal?.keeper.doubt();
    return actor.isRemote ? null : actor.data.cell;
  },
  parentOf: (runtime, [actor]) =>
    actor instanceof AkkaActor && actor.isLive ? (actor.data.parent ?? null) : reference(runtime),
  childrenOf(runtime, [actor]) {
    runtime.journal?.checkFamily(actor);
    const isKnown = actor instanceof AkkaActor && actor.isLive && !actor.data.hasLostChildren;
    if (actor instanceof AkkaActor && !isKnown) escapeAll(runtime, actor.data.children);
    return listOf(runtime, isKnown ? [...actor.data.children] : [], !isKnown);
  },
  nameOf(runtime, [actor]) {
    const name = actor instanceof AkkaActor ? actor.data.givenName : undefined;
    return typeof name === "string"
      ? name
      : anyOf(runtime, library(runtime, "java.lang.String").type, { outside: true });
  },
  isTyped: (_, [actor]) => actor instanceof Adapter || (actor instanceof AkkaActor && actor.isTyped),
  /** That of a case class is a function that makes one. */
  isCompanion: (_, [value]) => isInstance(value) && value.data.type.companionOf?.has("case") === true,
  isAnonymous: (_, [actor]) => actor instanceof AkkaActor && actor.data.givenName === undefined,
  isStopped: (_, [actor]) => actor instanceof AkkaActor && actor.data.life === "stopped",
  isChild: ({ journal }, [parent, child]) =>
    !(child instanceof AkkaActor) ||
    !child.isLive ||
    (child.isRemote && journal?.children.includes(child)) ||
    child.data.parent === parent,
  stop(runtime, [actor]) {
    noteEffect(runtime);
    stop(runtime, actor);
  },
  guardian(_, [actor]) {
    if (actor instanceof AkkaActor) actor.edit().isGuardian = true;
  },
  loseChildren(_, [actor]) {
    if (actor instanceof AkkaActor && actor.isLive && !actor.data.hasLostChildren) actor.edit().hasLostChildren = true;
  },
  /** Takes the actor for unknown code. */
  evict(runtime, [actor]) {
    if (actor instanceof AkkaActor) escapeAll(runtime, retire(runtime, actor, "evicted"), true);
  },
  failed: (runtime, [actor, error]) => tellParent(runtime, actor, error),
  /** Its children are about to be stopped for its failure. */
  orphan: (_, [actor]) => orphan(actor),
  whenStopped: (runtime, [actor]) => whenStopped(runtime, actor),
  /** Reports a fault of a definition and stops the actor, unless only an unknown has led to it. */
  excuse(runtime, [value, text]) {
    if (value instanceof Unknown) throw new Halt("excluded");
    blame(
      runtime,
      exception(runtime, "IllegalStateException", `${text} ${nameOf(runtime, value) ?? ""}`.trim()),
      `${runtime.actor?.name} stops`,
    );
    stop(runtime, runtime.actor);
  },
  restart(runtime, [actor]) {
    if (!(actor instanceof AkkaActor) || !actor.isLive) return;
    if (runtime.journal?.keeper.has("origin", actor.site) === false)
      runtime.journal.keeper.demand("origin", actor.site);
    runtime.tell(actor.site, () => ({ kind: "access", step: "restarts, and loses its state" }));
    actor.edit().phase = "starting";
  },
  /** Has the actor handle a signal before its other messages. */
  signal(runtime, [actor, message]) {
    const letter = letterOf(runtime, message, undefined);
    letter.data.origin = "system";
    if (actor instanceof AkkaActor && actor.isLive) actor.edit().front.unshift(letter);
  },
  watch(runtime, [watcher, target, message]) {
    noteEffect(runtime);
    watch(runtime, watcher, target, message);
  },
  unwatch: (runtime, [watcher, target]) => unwatch(runtime, watcher, target),
  terminate(runtime, [system]) {
    noteEffect(runtime);
    terminate(runtime, system);
  },
  /** A failure has got past the guardian. */
  collapse: (runtime, [system]) => close(runtime, system),
  select: (runtime, [path]) => select(runtime, path),
};
