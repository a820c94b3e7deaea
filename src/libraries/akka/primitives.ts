/** All the primitives of the model of Akka. Those for partial functions and for a turn are here. */
import { escapeAll } from "../../eval/heap/escape.js";
import { HeapObject, type Value } from "../../eval/heap/heap.js";
import { isTruthy } from "../../eval/heap/operators.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt, Thrown } from "../../eval/heap/signals.js";
import { Timer } from "../../eval/heap/timers.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Closure } from "../../eval/heap/values.js";
import { Mode } from "../../ir/jvm/operations.js";
import { callMethod, positional } from "../jvm/calls/dispatch.js";
import { apply, Guarded, infoOf, nested } from "../jvm/calls/functions.js";
import { isInstance, library } from "../jvm/objects/instances.js";
import { objectOf } from "../jvm/objects/statics.js";
import type { Primitives } from "../jvm/primitives.js";
import { FUTURES } from "../jvm/threads/primitives.js";
import { Act, defer } from "../jvm/threads/thread.js";
import { callOutside } from "../jvm/unfollowed/unknown-calls.js";
import { AkkaActor } from "./actor.js";
import { ACTORS } from "./actor-primitives.js";
import { stranger } from "./environment.js";
import { blame } from "./failures.js";
import { STASH } from "./stash.js";
import { SUPERVISION } from "./supervision.js";
import { TIMERS } from "./timers.js";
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

export const AKKA: Primitives = {
  ...FUTURES,
  ...ACTORS,
  ...SUPERVISION,
  ...TIMERS,
  ...STASH,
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
    if (isVisible) runtime.journal?.keeper.publish();
    defer(runtime, isVisible ? VISIBLY : QUIETLY, [code]);
  },
  assume: (runtime, [text]) => runtime.assume(String(text)),
  escape: (runtime, values) => escapeAll(runtime, values),
  abandon: (runtime, values) => escapeAll(runtime, values, true),
  exit() {
    throw new Halt("ends");
  },

  onTurn: (runtime, [actor, what]) => checkTurn(runtime, actor, String(what)),
  /** Null if the message has none. */
  sender(runtime, [actor]) {
    const sender = currentSender(runtime);
    const isOwnTurn = runtime.actor === actor && !runtime.calledFromOutside;
    return sender instanceof HeapObject && !(sender instanceof Timer) ? sender : isOwnTurn ? null : stranger(runtime);
  },
  /** The handler is given this instead of what was sent. */
  unwrapped: (runtime, [message]) => beginTurn(runtime, message),
  missed: (runtime, [message]) => noteMiss(runtime, message),
  doubt: (runtime) => noteDoubt(runtime),
  catchAll: (runtime, [message, isAlone]) => noteCatchAll(runtime, message, isTruthy(runtime, isAlone)),
  effect: (runtime) => noteEffect(runtime),
  judge: (runtime, [next, current]) => judge(runtime, next, current),
  unhandled: (runtime, [consequence]) =>
    reportUnhandled(runtime, consequence === undefined ? undefined : String(consequence)),
  blame: (runtime, [error, actor, consequence]) =>
    blame(runtime, error, `${actor instanceof AkkaActor ? actor.name : "the actor"} ${consequence}`),
};
