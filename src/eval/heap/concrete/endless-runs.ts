/** Concrete runs that end in a round which repeats for ever: it floods a mailbox, or only keeps some actors busy. */
import type { Alarm } from "../../../model/alarms.js";
import type { Budget } from "../../../model/budget.js";
import type { ScheduledMove } from "../../../model/traces.js";
import { remember } from "../../../support/collections.js";
import { AsyncActor } from "../async-actor.js";
import type { HeapObject } from "../heap.js";
import { hasDeadline, messageLoopsIn, type StepSummary, summarize } from "../message-loops.js";
import type { EntryPoint } from "../moves.js";
import type { Runtime } from "../runtime.js";
import { Sort } from "../types.js";
import { Unknown } from "../unknown.js";
import type { Move, World } from "../world.js";
import { History, keyOfState } from "./history.js";
import { STYLES } from "./inputs.js";
import type { Order } from "./long-runs.js";
import { ConcreteRun, concretely } from "./replay.js";

/** The moves that a run makes after its plan. */
const MOST_MOVES = 300;

export interface Course {
  readonly plan: readonly ScheduledMove[];
  /** Makes the order in which the run goes on after the plan. Without it, the run ends there. */
  readonly order?: () => Order;
}

/** The moves of a course, each once the one before it has been taken. They end where the plan cannot be followed. */
function* movesAlong(run: ConcreteRun, { plan, order }: Course): Generator<[Move, ScheduledMove?]> {
  for (const planned of plan) {
    const move = run.isSure ? run.find(planned) : undefined;
    if (!move) return;
    yield [move, planned];
  }
  const next = order?.();
  for (let moves = 0; next && moves < MOST_MOVES && run.isSure; moves++) {
    const move = next(run);
    if (!move) return;
    yield [move];
  }
}

export function runWithHistory(
  runtime: Runtime,
  system: EntryPoint,
  budget: Budget,
  course: Course,
): { run: ConcreteRun; history: History } {
  return concretely(runtime, budget, () => {
    const run = new ConcreteRun(runtime, system, STYLES[0], {});
    const history = new History(runtime, run);
    for (const [move, planned] of movesAlong(run, course)) history.record(move, () => run.take(move, planned));
    return { run, history };
  });
}

export interface LoopCourse extends Course {
  readonly wanted: (alarm: Alarm) => boolean;
  /** A search has shown that nothing can end the loop after this many moves. Without it, the run has to show that too. */
  readonly trappedAfter?: number;
}

/** Runs up to a state that it has been in, with a message loop in between. `cycle` is the move at which that begins. */
export function runIntoLoop(
  runtime: Runtime,
  system: EntryPoint,
  budget: Budget,
  course: LoopCourse,
): { run: ConcreteRun; loop?: { alarm: Alarm; cycle: number } } {
  const { wanted, trappedAfter } = course;
  return concretely(runtime, budget, () => {
    const run = new ConcreteRun(runtime, system, STYLES[0], {});
    const steps: StepSummary[] = [];
    const visits = new Map<string, number[]>();
    const names = new Map<HeapObject, number>();
    // A number that is not known may be a count, so a new one is a new state.
    const nameOf = (object: HeapObject): number | undefined =>
      object instanceof Unknown && object.data.sorts & Sort.number
        ? remember(names, object, () => names.size)
        : undefined;
    for (const [move, planned] of movesAlong(run, course)) {
      const raised = run.alarms.length;
      run.take(move, planned);
      steps.push(summarize(move, runtime.path.effects, run.alarms.slice(raised)));
      if (move.task !== "receive") visits.clear();
      const isTrapped = trappedAfter === undefined ? hasOneCourse(runtime.world) : steps.length >= trappedAfter;
      if (!run.isSure || !isTrapped || hasDeadline(runtime.world)) continue;
      const earlier = remember(visits, keyOfState(runtime, nameOf), () => []);
      // Where several loops take turns, the shortest round may have only one of them.
      for (const cycle of new Set([...earlier.slice(-1), ...earlier.slice(0, 1)])) {
        const alarm = messageLoopsIn(steps.slice(cycle)).find(wanted);
        if (alarm) return { run, loop: { alarm, cycle } };
      }
      earlier.push(steps.length);
    }
    return { run };
  });
}

/** Nothing but turns can happen, and the library fixes their order. */
function hasOneCourse(world: World): boolean {
  const isOrdered = world.data.actors.every((actor) => actor instanceof AsyncActor && actor.isOrdered);
  return isOrdered && !world.hasTasks && !world.isOpen;
}
