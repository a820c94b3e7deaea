/** Keeps the paths through a loop finite: one that branches is widened, and at last given up. */
import { remember } from "../../../support/collections.js";
import type { Value } from "../heap.js";
import type { Activation } from "../path.js";
import type { Runtime } from "../runtime.js";
import { Halt, NotIsolated, Undecided } from "../signals.js";
import { Places, widen } from "../widening.js";
import { JoinLevel, joinMore } from "./levels.js";
import { writtenBy } from "./merging.js";

/** A loop that has branched in this many rounds is widened, and after that many more it is cut. */
const EXACT_ROUNDS = 3;
const MOST_ROUNDS = 24;
/** The same for the rounds that take no choice to tell whether the loop goes on. */
const EXACT_PLAIN_ROUNDS = 100;
const MOST_PLAIN_ROUNDS = 2000;

export interface LoopState {
  /** How many of its rounds have branched, and how many have not. */
  rounds: number;
  plain: number;
  /** The decisions before the current round, and whether that has got past the loop's test without another. */
  depth: number;
  isDetermined: boolean;
  /** What its values were, once they are widened. */
  places?: Places;
}

/** Notes that the call is at the head of a loop, where paths wait only for those in the same round. */
export function countRound(activation: Activation, head: number): void {
  activation.rounds ??= new Map();
  const { rounds } = activation;
  for (const inner of rounds.keys()) if (inner > head) rounds.delete(inner);
  rounds.set(head, (rounds.get(head) ?? 0) + 1);
}

export function passTest({ path }: Runtime, activation: Activation, head: number): void {
  const loop = activation.loops?.get(head);
  if (loop) loop.isDetermined = loop.depth === path.decisions.length;
}

/** Starts a round of a loop. Returns whether the last round branched; the variables may then have been widened. */
export function beginRound(runtime: Runtime, activation: Activation, point: number, variables: Value[]): boolean {
  const { decisions, joinLevel, fork } = runtime.path;
  const depth = decisions.length;
  const { cutoffs } = runtime.host.semantics;
  activation.loops ??= new Map();
  const fresh = (): LoopState => ({ rounds: 0, plain: 0, depth, isDetermined: false });
  const loop = remember(activation.loops, point, fresh);
  const hasBranched = loop.depth !== depth;
  // A branch in the body of such a loop adds no rounds. If it adds too many paths, those of each round are joined.
  const isExact = joinLevel > JoinLevel.none || !(runtime.precision.places || runtime.journal);
  const { isDetermined } = loop;
  const isPlain = !hasBranched || (isDetermined && isExact);
  Object.assign(loop, { depth, isDetermined: false });
  if (!fork) {
    if (!isPlain && ++loop.rounds > EXACT_ROUNDS) throw new Undecided(runtime.at);
    return false;
  }
  if (isPlain) {
    const longest = cutoffs.widensPlainLoops ? runtime.precision.places?.longest : undefined;
    if (!hasBranched && longest === undefined) return false;
    if (++loop.plain < (hasBranched ? EXACT_PLAIN_ROUNDS : (longest ?? 0))) return false;
    // A count is widened after a few more rounds, and from then on the loop branches.
    widenRound(runtime, activation, point, loop, variables);
    if (loop.plain > MOST_PLAIN_ROUNDS) throw new Halt("cut");
    return true;
  }
  if (++loop.rounds > MOST_ROUNDS) {
    // A protocol has no joins, and must not give up what the searches that have them can follow.
    if (runtime.journal && isDetermined) throw new NotIsolated();
    joinMore(runtime);
    if (cutoffs.costlyLoop === "innermost call") runtime.callPolicy.giveUpInnermost();
    else runtime.callPolicy.giveUpOn(activation);
    throw new Halt("cut");
  }
  if (loop.rounds >= EXACT_ROUNDS) widenRound(runtime, activation, point, loop, variables);
  return true;
}

function widenRound(
  runtime: Runtime,
  activation: Activation,
  point: number,
  loop: LoopState,
  variables: Value[],
): void {
  loop.places ??= new Places(1);
  const { places } = loop;
  const work = (): void => widenCall(runtime, activation, places, variables);
  if (runtime.journal) runtime.journal.recorder.pause(activation, point, variables, work);
  else work();
}

export function widenCall(runtime: Runtime, activation: Activation, places: Places, variables: Value[]): void {
  widen(runtime, places, variables, [...writtenBy(runtime, activation)], activation.firstSerial);
}
