/**
 * A call that only computes is skipped at its first branch on an unknown, so that its paths do not multiply those of its
 * caller. A *probe* makes that sound: one more path follows the call, and ends where it returns. So what the call throws
 * is kept, and a call that turns out to do more than compute is followed from then on.
 */

import type { Loss } from "../../model/losses.js";
import { reach } from "./escape.js";
import type { HeapObject, Value } from "./heap.js";
import { writtenBy } from "./joins/merging.js";
import type { Routine } from "./link.js";
import type { Activation } from "./path.js";
import type { Runtime } from "./runtime.js";
import { Blocked, Halt, Restart, Thrown, Undecided } from "./signals.js";
import { Unknown } from "./unknown.js";
import { Closure } from "./values.js";

/**
 * Returns on the path that skips the call, with whether another path has checked it. If none could, since the call has
 * too many paths, the caller must record a loss.
 */
export function probe(runtime: Runtime, routine: Routine, run: () => Value): boolean {
  const { path, observations } = runtime;
  path.hasSkipped = true;
  if (!path.fork) return true;
  if (observations.unprobed.has(routine)) return false;
  // The probe goes first, so that no state is made by skipping a call that has effects.
  if (runtime.branch(2) === 1) return true;
  const activation = runtime.activate();
  const { length: alarms } = path.alarms;
  path.probes.push(activation);
  let hasEffects = true;
  try {
    const result = run();
    hasEffects = path.alarms.length > alarms || hasWritten(runtime, activation) || isCode(runtime, activation, result);
  } catch (signal) {
    if (signal instanceof Thrown) path.probes.pop();
    if (signal instanceof Undecided || (signal instanceof Halt && signal.reason === "cut")) {
      observations.unprobed.add(routine);
      throw new Restart();
    }
    if (!(signal instanceof Blocked)) throw signal;
  }
  if (!hasEffects) throw new Halt("merges");
  runtime.callPolicy.effectful.add(routine);
  runtime.opaque.delete(routine);
  throw new Restart();
}

/** To learn something of an unknown changes nothing, and the caller tells the turn that a call was made. */
function hasWritten(runtime: Runtime, activation: Activation): boolean {
  return [...writtenBy(runtime, activation)].some((object) => !(object instanceof Unknown) && object.kind !== "turn");
}

/** An unknown cannot stand for a function of the program, since nothing would ever run it. */
function isCode(runtime: Runtime, { firstSerial }: Activation, result: Value): boolean {
  const isNewCode = (object: HeapObject): boolean =>
    object instanceof Closure &&
    object.serial >= firstSerial &&
    object.pin === undefined &&
    !object.data.routine.file.isLibrary;
  return [...reach(runtime, [result], false)].some(isNewCode);
}

/** What a call that is not followed can get at. */
export interface Callees extends Pick<Loss, "within" | "hides"> {
  /** It may send, spawn, stop or change a behavior, so that any check of the system may depend on it. */
  readonly acts: boolean;
}

/** Records that the call which is about to be made is neither followed nor probed. */
export function loseCall(runtime: Runtime, { procedure }: Routine, calleesOf: () => Callees, cause = TOO_MANY): void {
  runtime.assume("other checks take a call that is not followed to return");
  runtime.observations.lose("call", procedure, () => {
    const { acts, within, hides } = calleesOf();
    const name = /^[\w$.]+$/.test(procedure.name) ? `\`${procedure.name}\`` : "the function";
    const reason = `${name} at ${procedure.span.file}:${procedure.span.line} ${cause}`;
    return { reason, hides, ...(!acts && { kinds: ["failure"] as const, within }) };
  });
}

const TOO_MANY = "has too many paths to follow";
