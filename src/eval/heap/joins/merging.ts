/** Paths that meet in a call in equal states are merged. That loses nothing. */
import { remember } from "../../../support/collections.js";
import type { Field, HeapObject } from "../heap.js";
import type { Activation, SeenStates } from "../path.js";
import type { Runtime } from "../runtime.js";
import { Halt } from "../signals.js";
import { limitAtPoint } from "./levels.js";

/** The state of a call, given what its variables hold. */
export function keyOfCall(runtime: Runtime, activation: Activation, variables: Field, queuesAsSets = false): string {
  const opened = writtenBy(runtime, activation);
  const key = runtime.keys.of(variables, { from: activation.firstSerial, opened, queuesAsSets });
  runtime.budget.spend(key.length / 8);
  return key;
}

export function writtenBy(runtime: Runtime, activation: Activation): ReadonlySet<HeapObject> {
  runtime.heap.position();
  return activation.written(runtime.heap.log);
}

/** Ends the path if another has been at this point of the call in the same state. */
export function mergePaths(runtime: Runtime, activation: Activation, point: number, variables: Field): void {
  const { path } = runtime;
  const { fork, isNew, taint } = path;
  if (!fork || !isNew) return;
  // The key is long, so it is neither copied into another text nor hashed more than once.
  const key = keyOfCall(runtime, activation, variables);
  const empty = (): SeenStates => ({ states: new Map(), paths: 0, last: undefined });
  const seen = remember(fork.seen, `${activation.id} ${point}`, empty);
  const isTainted = seen.states.get(key);
  if (isTainted === false || (isTainted && taint)) throw new Halt("merges");
  seen.states.set(key, taint !== undefined);
  if (seen.last === path.prefix) return;
  seen.last = path.prefix;
  if (path.joinLevel === 0) limitAtPoint(runtime, ++seen.paths);
}
