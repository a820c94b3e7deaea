/** The primitives by which the model of Akka sends, and starts and stops actors. */
import { escapeAll } from "../../eval/heap/escape.js";
import { HeapObject, type Value } from "../../eval/heap/heap.js";
import { Halt } from "../../eval/heap/signals.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Closure } from "../../eval/heap/values.js";
import { behaviorIn } from "../../flow/jvm/actor-code.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { lastName } from "../../ir/jvm/walk.js";
import { spanKey } from "../../support/location.js";
import { Guarded, infoOf } from "../jvm/calls/functions.js";
import { exception, raise } from "../jvm/objects/errors.js";
import {
  anyOf,
  ClassObject,
  classObject,
  classOf,
  declaredOf,
  fieldOf,
  isInstance,
  library,
  listOf,
  nameOf,
} from "../jvm/objects/instances.js";
import type { Primitives } from "../jvm/primitives.js";
import { isModular } from "../jvm/threads/modular.js";
import { AkkaActor } from "./actor.js";
import { AkkaAsk } from "./asks.js";
import { originsOf } from "./behaviors.js";
import { toDeadLettersLater } from "./dead-letters.js";
import { unknownActor } from "./environment.js";
import { blame } from "./failures.js";
import {
  checkSystemName,
  close,
  removeActor,
  select,
  sortedByName,
  spawn,
  stop,
  stopBySystem,
  terminate,
  whenStopped,
} from "./lifecycle.js";
import { checkProps } from "./props.js";
import { Adapter, send, sendNowhere } from "./sends.js";
import { noteEffect } from "./turn.js";
import { noteFailure, unwatch, watch } from "./watching.js";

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
  /** For a message that the program sends to dead letters. */
  toDeadLetters(runtime, [message, sender, recipient]) {
    const { owner, world } = runtime;
    const actor = owner instanceof AkkaActor ? owner : world.data.actors.find((one) => one instanceof AkkaActor);
    if (actor && message !== null) toDeadLettersLater(runtime, actor.data.system, recipient, message, sender);
  },
  /** The address for the reply, or null if the receiver is not known. */
  ask(runtime, [given]) {
    const target = given instanceof Adapter ? given.data.target : given;
    if (target instanceof AkkaActor && target.data.life !== "evicted" && !isModular(runtime))
      return AkkaAsk.create(runtime, target);
    runtime.leaveUnchecked("no-reply", "the receiver of the ask is not known");
    return null;
  },
  answerOf: (_, [ask]) => (ask as AkkaAsk).data.future,
  adapter: (runtime, [target, convert, type]) =>
    target instanceof AkkaActor ? new Adapter(runtime, { target, convert, type }) : unknownActor(runtime),
  /** The class of the messages that a typed reference takes. */
  acceptedBy(runtime, [actor]) {
    if (actor instanceof AkkaActor && actor.data.accepts) return classObject(runtime, actor.data.accepts);
    return (actor instanceof Adapter && actor.data.type) || new Unknown(runtime);
  },
  /** Whether code that is not among the sources may make instances of it. */
  isForeignClass: (_, [type]) =>
    !(type instanceof ClassObject) || type.data.type.of.isExternal || type.data.type.of.isAny,
  isFromOnePlace: (_, [a, b]) => a instanceof HeapObject && b instanceof HeapObject && a.site === b.site,
  checkProps: (runtime, [type, args]) => checkProps(runtime, type, args),
  checkSystemName: (runtime, [name]) => checkSystemName(runtime, name),

  spawn(runtime, [parent, system, cell, code, givenName, label]) {
    noteEffect(runtime);
    const name =
      (typeof label === "string" ? label : undefined) ??
      (behaviorIn(classOf(runtime, code)) && originsOf(code)?.name) ??
      describe(isInstance(code) && code.data.type.isLibrary ? code.data.properties.get("$code") : code);
    return spawn(runtime, { parent, system, cell, givenName: givenName ?? undefined, name, accepts: acceptedBy(code) });
  },
  /** The actor that the instance under construction is for. */
  cellFor(runtime, [made]) {
    const { actor } = runtime;
    if (isInstance(made))
      for (const { syntax } of made.data.type.lineage) runtime.observations.covered.add(spanKey(syntax.nameSpan));
    if (actor instanceof AkkaActor && !runtime.calledFromOutside && fieldOf(actor.data.cell, "$isCreating") === true) {
      const strategy = classOf(runtime, made)?.features("supervisorStrategy")[0];
      actor.edit().hasOwnStrategy = !strategy?.owner?.isLibrary;
      return actor.data.cell;
    }
    if (!actor || runtime.calledFromOutside) return new Unknown(runtime);
    if (made instanceof HeapObject) runtime.at = made.site;
    return raise(runtime, "akka.actor.ActorInitializationException", "an actor is made with `new` outside its `Props`");
  },
  started(runtime, [behavior]) {
    for (const place of originsOf(behavior)?.places ?? []) runtime.observations.covered.add(place);
    // The place of a `val` is that of its expression.
    if (behavior instanceof HeapObject) runtime.observations.covered.add(spanKey(behavior.site.span));
    if (isInstance(behavior))
      for (const { syntax } of behavior.data.type.lineage) runtime.observations.covered.add(spanKey(syntax.nameSpan));
  },
  cellOf(runtime, [actor]) {
    if (!(actor instanceof AkkaActor) || !actor.isLive) return new Unknown(runtime);
    if (actor.isRemote) runtime.journal?.recorder.doubt();
    return actor.isRemote ? null : actor.data.cell;
  },
  parentOf: (runtime, [actor]) =>
    actor instanceof AkkaActor && actor.isLive ? (actor.data.parent ?? null) : unknownActor(runtime),
  childrenOf(runtime, [actor, isOrdered]) {
    runtime.journal?.checkFamily(actor);
    const isKnown = actor instanceof AkkaActor && actor.isLive && !actor.data.hasLostChildren;
    if (actor instanceof AkkaActor && !isKnown) escapeAll(runtime, actor.data.children);
    const children = isKnown ? actor.data.children : [];
    return listOf(runtime, isOrdered ? sortedByName(runtime, children) : [...children], !isKnown);
  },
  nameOf(runtime, [actor]) {
    const own = actor instanceof AkkaActor && !actor.isRemote ? actor.data : undefined;
    const name = own?.isGuardian ? "user" : own?.givenName;
    return typeof name === "string"
      ? name
      : anyOf(runtime, library(runtime, "java.lang.String").type, { outside: true });
  },
  isTyped: (_, [actor]) => actor instanceof Adapter || (actor instanceof AkkaActor && actor.isTyped),
  /** That of a case class is a function that makes one. */
  isCompanion: (_, [value]) => isInstance(value) && value.data.type.companionOf?.has("case") === true,
  isAnonymous: (_, [actor]) => actor instanceof AkkaActor && actor.data.givenName === undefined,
  isGuardian: (_, [actor]) => actor instanceof AkkaActor && actor.data.isGuardian,
  mustStop: (_, [actor]) => actor instanceof AkkaActor && actor.data.mustStop,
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
  stopBySystem(runtime, [actor]) {
    noteEffect(runtime);
    stopBySystem(runtime, actor);
  },
  guardian(_, [actor]) {
    if (actor instanceof AkkaActor) actor.edit().isGuardian = true;
  },
  loseChildren(_, [actor]) {
    if (actor instanceof AkkaActor && actor.isLive && !actor.data.hasLostChildren) actor.edit().hasLostChildren = true;
  },
  /** Takes the actor for unknown code. */
  evict(runtime, [actor]) {
    if (actor instanceof AkkaActor) escapeAll(runtime, removeActor(runtime, actor, "evicted"), true);
  },
  noteFailure: (runtime, [parent, child, error]) => noteFailure(runtime, parent, child, error),
  whenStopped: (runtime, [actor]) => whenStopped(runtime, actor),
  /** Reports a fault of a definition, unless only an unknown has led to it. */
  blameDefinition(runtime, [value, text]) {
    if (value instanceof Unknown) throw new Halt("excluded");
    blame(
      runtime,
      exception(runtime, "IllegalStateException", `${text} ${nameOf(runtime, value) ?? ""}`.trim()),
      `${runtime.actor?.name} does not get there`,
    );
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
  failSystem: (runtime, [system]) => close(runtime, system),
  select: (runtime, [path]) => select(runtime, path),
};
