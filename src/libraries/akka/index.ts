/** Akka and Pekko, as the run time of Scala and Java sees them. */

import type { ActorLibrary } from "../jvm/actor-library.js";
import { forgetStates, isStart, noteOrigin } from "./behaviors.js";
import { blame } from "./failures.js";
import { noteMatch } from "./handlers.js";
import { noteCallOnBehavior } from "./persistence.js";
import { PRIMITIVES } from "./primitives.js";
import { holdsTimer } from "./timers.js";
import {
  currentSender,
  historyOfTurn,
  isCurrentMessage,
  noteCall,
  noteCatchAll,
  noteDoubt,
  noteEffect,
  noteLog,
  noteMiss,
  reportFailedMatch,
} from "./turn.js";
import { stalledWaits } from "./waits.js";

export const AKKA: ActorLibrary = {
  primitives: PRIMITIVES,
  reference: {
    className: "akka.actor.ActorRef",
    methods: /^(!|\?|tell|forward|ask|askWithStatus|toClassic|toTyped|narrow|unsafeUpcast)$/,
  },
  loggerClassName: "akka.event.LoggingAdapter",
  turn: {
    isMessage: isCurrentMessage,
    noteMatch,
    noteMiss,
    noteCatchAll,
    noteDoubt,
    noteLog,
    noteEffect,
    history: historyOfTurn,
    reportFailedMatch,
  },
  calls: {
    isStart,
    noteResult: noteOrigin,
    noteUnknownCall(runtime, receiver, args) {
      noteCall(runtime, args);
      noteCallOnBehavior(runtime, receiver);
    },
    noteForgotten: forgetStates,
  },
  threads: { currentSender, blame, stalls: stalledWaits, holdsTimer },
};
