/** The primitives that the model of Akka and of futures is written in. */
import { escapeAll } from "../../../runtime/escape.js";
import { Thing, type Value } from "../../../runtime/heap.js";
import { isTruthy } from "../../../runtime/operators.js";
import { Future, settle } from "../../../runtime/promises.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { Halt, Thrown } from "../../../runtime/signals.js";
import { cancel, Timer } from "../../../runtime/timers.js";
import { Unknown } from "../../../runtime/unknown.js";
import { Closure } from "../../../runtime/values.js";
import { spanKey } from "../../../support/location.js";
import { Mode } from "../lower/operations.js";
import type { JvmType } from "../names/types.js";
import { callMethod, positional } from "../objects/dispatch.js";
import { exception, raise } from "../objects/errors.js";
import { apply, Guarded, infoOf, nested } from "../objects/functions.js";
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
import { objectOf } from "../objects/statics.js";
import { callOutside } from "../objects/unknowns.js";
import { lastName } from "../walk.js";
import { AkkaActor } from "./actor.js";
import { isAlone } from "./alone.js";
import { Question } from "./asks.js";
import { behaviorIn, originsOf } from "./behaviors.js";
import { blame } from "./failures.js";
import {
  complete,
  hear,
  newPromise,
  outcomeOf,
  outsideFuture,
  runLater,
  senderFor,
  toFuture,
  waitFor,
  whenComplete,
} from "./futures.js";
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
import { stash, stashSize, unstash } from "./stash.js";
import { Act, block, defer } from "./strand.js";
import {
  beginTurn,
  checkTurn,
  currentSender,
  judge,
  matchError,
  noteCatchAll,
  noteDoubt,
  noteEffect,
  noteMiss,
  reportUnhandled,
} from "./turn.js";

const runCode = (runtime: Runtime, [code]: readonly Value[]): void =>
  void nested(runtime, () => apply(runtime, code, []));
const [QUIETLY, VISIBLY] = [new Act(false, runCode), new Act(true, runCode)];

const reference = (runtime: Runtime): Value =>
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

/** Runs a partial function, and gives `NoMatch` if it has no case for the value. */
function attempt(runtime: Runtime, given: Value, value: Value, mode: number): Value {
  const code = given instanceof Guarded ? given.data.code : given;
  if (isInstance(code))
    return callMethod(runtime, code, mode === Mode.test ? "isDefinedAt" : "$attempt", positional(1), [value]);
  if (code instanceof Unknown) {
    noteDoubt(runtime);
    const isDefined = runtime.choose(2, code.site) === 0;
    if (mode === Mode.test) return isDefined;
    return isDefined ? callOutside(runtime, code, "apply", [value, currentSender(runtime)]) : noMatch(runtime);
  }
  const isPartial = code instanceof Closure && infoOf(code.data.routine).kind === "cases";
  if (code instanceof Closure && runtime.isOpaque(code.data.routine)) noteDoubt(runtime);
  return mode === Mode.test && !isPartial ? true : apply(runtime, code, [value], mode);
}

export function noMatch(runtime: Runtime): Value {
  return objectOf(runtime, library(runtime, "scala.runtime.NoMatch"));
}

function acceptedBy(behavior: Value): JvmType | undefined {
  return behavior instanceof Unknown ? declaredOf(behavior)?.args[0] : originsOf(behavior)?.accepts;
}

export const AKKA: Primitives = {
  attempt: (runtime, [code, value]) => attempt(runtime, code, value, Mode.attempt),
  isDefinedAt: (runtime, [code, value]) => attempt(runtime, code, value, Mode.test),
  isMiss: (runtime, [result]) => result === noMatch(runtime),
  noMatch(runtime, [value]) {
    throw new Thrown(matchError(runtime, value), runtime.at);
  },
  guarded: (runtime, [code]) =>
    code instanceof Guarded || code instanceof Unknown ? code : new Guarded(runtime, { code }),
  /** Runs the function after the deeds so far. With the flag it is a step of its own. */
  later(runtime, [isVisible, code]) {
    noteEffect(runtime);
    defer(runtime, isVisible ? VISIBLY : QUIETLY, [code]);
  },
  assume: (runtime, [text]) => runtime.assume(String(text)),
  escape: (runtime, values) => escapeAll(runtime, values),
  abandon: (runtime, values) => escapeAll(runtime, values, true),
  exit() {
    throw new Halt("ends");
  },

  promise: (runtime, [isShared]) => newPromise(runtime, isShared === true),
  future: (runtime, [value]) => toFuture(runtime, value),
  outsideFuture: (runtime, [isInput]) => outsideFuture(runtime, undefined, isInput === true),
  completed(runtime, [ok, value]) {
    const future = newPromise(runtime, false);
    settle(runtime, future, { ok: ok === true, value, site: runtime.at });
    return future;
  },
  senderFor: (runtime, [code]) => senderFor(runtime, code),
  complete(runtime, [future, ok, value]) {
    noteEffect(runtime);
    return complete(runtime, future, ok === true, value);
  },
  outcome(runtime, [future]) {
    if (future instanceof Future) hear(future);
    if (
      future instanceof Future &&
      future.isLive &&
      isAlone(runtime) &&
      !/^\$then$/.test(runtime.stack.at(-1)?.routine?.procedure.name ?? "")
    )
      return new Unknown(runtime);
    return future instanceof Future ? outcomeOf(runtime, future) : new Unknown(runtime);
  },
  whenComplete(runtime, [future, code]) {
    noteEffect(runtime);
    whenComplete(runtime, future as Future, code);
  },
  launch(runtime, [code]) {
    noteEffect(runtime);
    runLater(runtime, code);
  },
  await: (runtime, [future]) => waitFor(runtime, future as Future),
  pause: (runtime) => void (isAlone(runtime) || block(runtime)),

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
    if (actor && !runtime.calledFromOutside)
      raise(runtime, "akka.actor.ActorInitializationException", "an actor is made with `new` outside its `Props`");
    return new Unknown(runtime);
  },
  started(runtime, [behavior]) {
    for (const place of originsOf(behavior)?.places ?? []) runtime.observations.covered.add(place);
    // The place of a `val` is that of its expression.
    if (behavior instanceof Thing) runtime.observations.covered.add(spanKey(behavior.site.span));
    if (isInstance(behavior))
      for (const { syntax } of behavior.data.type.lineage) runtime.observations.covered.add(spanKey(syntax.nameSpan));
  },
  cellOf: (runtime, [actor]) => (actor instanceof AkkaActor && actor.isLive ? actor.data.cell : new Unknown(runtime)),
  parentOf: (runtime, [actor]) =>
    actor instanceof AkkaActor && actor.isLive ? (actor.data.parent ?? null) : reference(runtime),
  childrenOf(runtime, [actor]) {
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
  isChild: (_, [parent, child]) => !(child instanceof AkkaActor) || !child.isLive || child.data.parent === parent,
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

  onTurn: (runtime, [actor, what]) => checkTurn(runtime, actor, String(what)),
  /** Null if the message has none. */
  sender(runtime, [actor]) {
    const sender = currentSender(runtime);
    const isOwnTurn = runtime.actor === actor && !runtime.calledFromOutside;
    return sender instanceof Thing && !(sender instanceof Timer) ? sender : isOwnTurn ? null : reference(runtime);
  },
  /** The handler is given this instead of what was sent. */
  unwrapped: (runtime, [message]) => beginTurn(runtime, message),
  missed: (runtime, [message]) => noteMiss(runtime, message),
  doubt: (runtime) => noteDoubt(runtime),
  catchAll: (runtime, [message, isAlone]) => noteCatchAll(runtime, message, isTruthy(runtime, isAlone)),
  effect: (runtime) => noteEffect(runtime),
  judge: (runtime) => judge(runtime),
  unhandled: (runtime, [consequence]) =>
    reportUnhandled(runtime, consequence === undefined ? undefined : String(consequence)),
  blame: (runtime, [error, actor, consequence]) =>
    blame(runtime, error, `${actor instanceof AkkaActor ? actor.name : "the actor"} ${consequence}`),
  stash(runtime, [actor, buffer, message, capacity]) {
    noteEffect(runtime);
    stash(runtime, actor, buffer, message, capacity);
  },
  unstash: (runtime, [actor, buffer, count, back, wrap]) => unstash(runtime, actor, buffer, count, back === true, wrap),
  stashSize: (runtime, [actor, buffer]) => stashSize(runtime, actor, buffer),
};
