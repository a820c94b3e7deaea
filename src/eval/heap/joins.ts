/** Keeps the paths within one move few and finite: those that meet in a call are merged, and loops are widened. */
import { remember } from "../../support/collections.js";
import type { Field, HeapObject, Value } from "./heap.js";
import type { Activation } from "./path.js";
import type { Runtime } from "./runtime.js";
import { Halt } from "./signals.js";
import { Places, widen } from "./widening.js";

/** A loop that has branched in this many rounds is widened, and after that many more it is cut. */
const EXACT_ROUNDS = 3;
const MOST_ROUNDS = 24;
const MOST_PLAIN_ROUNDS = 2000;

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
  const { fork, isNew, taint } = runtime.path;
  // A path that replaces those of an abandoned call has run up to that call before.
  if (!fork || !isNew || runtime.path.retracing !== undefined) return;
  // The key is long, so it is neither copied into another text nor hashed more than once.
  const key = keyOfCall(runtime, activation, variables);
  const seen = remember(fork.seen, `${activation.id} ${point}`, () => new Map<string, boolean>());
  const isTainted = seen.get(key);
  if (isTainted === false || (isTainted && taint)) throw new Halt("merges");
  seen.set(key, taint !== undefined);
}

/** Starts a round of a loop. Returns whether the last round branched; the variables may then have been widened. */
export function beginRound(runtime: Runtime, activation: Activation, point: number, variables: Value[]): boolean {
  const depth = runtime.path.decisions.length;
  const { cutoffs } = runtime.host.semantics;
  activation.loops ??= new Map();
  const loop = remember(activation.loops, point, () => ({ rounds: 0, plain: 0, depth, places: new Places(1) }));
  if (loop.depth === depth) {
    const { places } = runtime.precision;
    if (!places || !cutoffs.widensPlainLoops || ++loop.plain < places.longest) return false;
    // A count is widened after a few more rounds, and from then on the loop branches.
    widenRound(runtime, activation, point, loop.places, variables);
    if (loop.plain > MOST_PLAIN_ROUNDS) throw new Halt("cut");
    return true;
  }
  loop.depth = depth;
  if (++loop.rounds > MOST_ROUNDS) {
    runtime.callPolicy.giveUpOn(
      cutoffs.costlyLoop === "innermost call"
        ? runtime.stack.findLast((one) => runtime.callPolicy.mayGiveUp(one))
        : activation,
    );
    throw new Halt("cut");
  }
  if (loop.rounds >= EXACT_ROUNDS) widenRound(runtime, activation, point, loop.places, variables);
  return true;
}

function widenRound(runtime: Runtime, activation: Activation, point: number, places: Places, variables: Value[]): void {
  const work = (): void => widenCall(runtime, activation, places, variables);
  if (runtime.journal) runtime.journal.recorder.pause(activation, point, variables, work);
  else work();
}

export function widenCall(runtime: Runtime, activation: Activation, places: Places, variables: Value[]): void {
  widen(runtime, places, variables, [...writtenBy(runtime, activation)], activation.firstSerial);
}
