import { HeapObject } from "../../eval/heap/heap.js";
import { isTruthy } from "../../eval/heap/operators.js";
import { Timer } from "../../eval/heap/timers.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Guarded } from "../jvm/calls/functions.js";
import type { Primitives } from "../jvm/primitives.js";
import { AkkaActor } from "./actor.js";
import { ACTORS } from "./actor-primitives.js";
import { nextClause, offer } from "./clauses.js";
import { unknownActor } from "./environment.js";
import { blame } from "./failures.js";
import { noteClauses } from "./handlers.js";
import { PERSISTENCE } from "./persistence.js";
import { STASH } from "./stash.js";
import { SUPERVISION } from "./supervision.js";
import { TIMERS } from "./timers.js";
import {
  beginTurn,
  checkCatchAll,
  checkTurn,
  currentSender,
  noteCatchAll,
  noteDoubt,
  noteEffect,
  noteMiss,
  reportUnhandled,
} from "./turn.js";

export const PRIMITIVES: Primitives = {
  ...ACTORS,
  ...SUPERVISION,
  ...TIMERS,
  ...STASH,
  ...PERSISTENCE,
  guarded: (runtime, [code]) =>
    code instanceof Guarded || code instanceof Unknown ? code : new Guarded(runtime, { code }),

  onTurn: (runtime, [actor, what]) => checkTurn(runtime, actor, String(what)),
  /** Null if the message has none. */
  sender(runtime, [actor]) {
    const sender = currentSender(runtime);
    const isOwnTurn = runtime.actor === actor && !runtime.calledFromOutside;
    return sender instanceof HeapObject && !(sender instanceof Timer)
      ? sender
      : isOwnTurn
        ? null
        : unknownActor(runtime);
  },
  /** The handler is given this instead of what was sent. */
  unwrapped: (runtime, [message]) => beginTurn(runtime, message),
  missed: (runtime, [message]) => noteMiss(runtime, message),
  doubt: (runtime) => noteDoubt(runtime),
  offered: (runtime, [message, clause]) => noteClauses(runtime, message, [clause]),
  offerAll: (runtime, [last, message]) => offer(runtime, last, message),
  nextClause: (runtime, [last, tried, message]) => nextClause(runtime, last, tried, message),
  catchAll: (runtime, [message, isOnlyCase]) => noteCatchAll(runtime, message, isTruthy(runtime, isOnlyCase)),
  effect: (runtime) => noteEffect(runtime),
  checkCatchAll: (runtime, [next, current]) => checkCatchAll(runtime, next, current),
  unhandled: (runtime, [consequence]) =>
    reportUnhandled(runtime, consequence === undefined ? undefined : String(consequence)),
  blame: (runtime, [error, actor, consequence]) =>
    blame(runtime, error, `${actor instanceof AkkaActor ? actor.name : "the actor"} ${consequence}`),
};
