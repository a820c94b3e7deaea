/**
 * A call that only computes is skipped at its first branch on an unknown, so that its paths do not multiply those of its
 * caller. A *probe* makes that sound: one more path follows the call, and ends where it returns. So what the call throws
 * is kept, and a call that turns out to do more than compute is followed from then on.
 */

import type { Loss } from "../../model/losses.js";
import { reach } from "./escape.js";
import { isCaught } from "./foreign.js";
import type { HeapObject, Value } from "./heap.js";
import { writtenBy } from "./joins/merging.js";
import type { Routine } from "./link.js";
import type { Activation, Path } from "./path.js";
import type { Runtime } from "./runtime.js";
import { Blocked, Halt, Restart, Thrown, Undecided } from "./signals.js";
import { Unknown } from "./unknown.js";
import { Closure } from "./values.js";

/**
 * Returns on the path that skips the call, with whether another path has checked it. If none could, since the call has
 * too many paths, the caller must record a loss. `given` is all that the call depends on, if that is known.
 */
export function probe(runtime: Runtime, routine: Routine, run: () => Value, given?: readonly Value[]): boolean {
  const { path, observations } = runtime;
  path.hasSkipped = true;
  if (!path.fork) return true;
  if (observations.unprobed.has(routine)) return false;
  // The probe goes first, so that no state is made by skipping a call that has effects.
  const { decisions, prefix, fork } = path;
  const key =
    given && !runtime.journal && decisions.length >= prefix.length - 1 ? keyOfProbe(runtime, given) : undefined;
  if (key !== undefined && path.isNew && observations.quietProbes.has(key)) {
    decisions.push(1);
    return true;
  }
  if (runtime.branch(2) === 1) {
    // The paths of the probe have all ended by the time that this one is first run.
    const isQuiet = key !== undefined && !fork.eventfulProbes.has(idOfProbe(path, decisions.length));
    if (isQuiet) observations.quietProbes.add(key);
    return true;
  }
  const activation = runtime.activate();
  const { length: alarms } = path.alarms;
  path.probes.push(activation);
  let hasEffects = true;
  try {
    const result = run();
    hasEffects = path.alarms.length > alarms || hasWritten(runtime, activation) || isCode(runtime, activation, result);
  } catch (signal) {
    if (signal instanceof Thrown || (signal instanceof Halt && signal.reason === "ends"))
      fork.eventfulProbes.add(idOfProbe(path, activation.depth));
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

/** The probes that are under way depend on more than they were given, so they say nothing of other calls. */
export function spoilProbes({ path }: Runtime): void {
  for (const { depth } of path.probes) path.fork?.eventfulProbes.add(idOfProbe(path, depth));
}

/** `depth` counts the decision to probe or to skip. */
function idOfProbe({ decisions }: Path, depth: number): string {
  return decisions.slice(0, depth - 1).join();
}

function keyOfProbe(runtime: Runtime, given: readonly Value[]): string {
  const { keys, heap, budget, world } = runtime;
  const holders = world.data.listeners.map(({ data }) => data.holder);
  const key = keys.of([given, [...reach(runtime, given, true)], holders, isCaught(runtime)], { opened: heap.dirty });
  budget.spend(key.length / 8);
  return key;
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
