/** What the run time of Scala and Java asks of the actor library, and tells it. */

import type { Actor } from "../../eval/heap/actor.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Routine } from "../../eval/heap/link.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import type { Timer } from "../../eval/heap/timers.js";
import type { Effects } from "../../flow/jvm/effects.js";
import type { CodeInfo, Matching } from "../../ir/jvm/operations.js";
import type { Primitives } from "./primitives.js";

export interface ActorLibrary {
  /** Those that its model is written in, besides the ones of the standard libraries. */
  readonly primitives: Primitives;
  /** The class of a reference, and the methods that show an unknown to be one. */
  readonly reference: { readonly className: string; readonly methods: RegExp };
  readonly loggerClassName: string;
  readonly turn: TurnObserver;
  readonly calls: CallObserver;
  readonly threads: ThreadPolicy;
}

/** Is told what the running code does, from which the library decides whether the message of the turn is handled. */
export interface TurnObserver {
  isMessage(runtime: Runtime, value: Value): boolean;
  noteMatch(runtime: Runtime, value: Value, matching: Matching): void;
  /** A partial function has no case for the value. */
  noteMiss(runtime: Runtime, value: Value): void;
  /** The value has got to the case that takes whatever is left. */
  noteCatchAll(runtime: Runtime, value: Value, isOnlyCase: boolean): void;
  /** A function that is not known may have taken the message. */
  noteDoubt(runtime: Runtime): void;
  noteLog(runtime: Runtime, values: readonly Value[]): void;
  noteEffect(runtime: Runtime): void;
  /** What has been noted of the turn so far. Paths that differ in it are not joined. */
  history(runtime: Runtime): string;
  /** A match is about to throw. Returns whether the value is the message, which has then been reported. */
  reportFailedMatch(runtime: Runtime, value: Value): boolean;
}

export interface CallObserver {
  /** Whether the code sets an actor up. Without it, nothing of the actor would be checked. */
  isStart(runtime: Runtime, routine: Routine, self: Value): boolean;
  /** Code of the program has returned this. */
  noteResult(value: Value, code: CodeInfo): void;
  noteUnknownCall(runtime: Runtime, receiver: Value, args: readonly Value[]): void;
  /** Functions that have these effects, and these instances as `this`, are no longer followed. */
  noteForgotten(runtime: Runtime, selves: ReadonlySet<Value>, effects: readonly Effects[]): void;
}

/** Futures, timers and main run beside the actors. */
export interface ThreadPolicy {
  /** Who sent the message that the running code is for. */
  currentSender(runtime: Runtime): Value;
  /** Reports an exception that nothing has caught, unless the program is not to blame for it. */
  blame(runtime: Runtime, error: Value, consequence: string): void;
  /** The faults of the waits and the asks of a state, if they last for ever. */
  stalls(runtime: Runtime): ReturnType<Actor["stalls"]>;
  /** Whether a timer that is due has to wait. */
  holdsTimer(runtime: Runtime, timer: Timer, isBusy: boolean): boolean;
}
