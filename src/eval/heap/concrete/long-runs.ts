/**
 * Plain runs of a closed system to its end. Where it has too many actors for a search, a fault is often in every run,
 * or in every run that lets some actors get far ahead of the others. Widening, which keeps only a few, cannot find it.
 */
import type { Budget } from "../../../model/budget.js";
import type { Contender, FreeRun, Scheduler } from "../../../model/runs.js";
import { remember } from "../../../support/collections.js";
import { spanKey } from "../../../support/location.js";
import type { Actor } from "../actor.js";
import type { EntryPoint } from "../moves.js";
import type { Runtime } from "../runtime.js";
import { dueTimers } from "../timers.js";
import type { Move } from "../world.js";
import { STYLES } from "./inputs.js";
import { ConcreteRun, concretely } from "./replay.js";

/** A script that reads its arguments most likely takes the number of its actors from them. */
const WITH_ARGUMENTS = { ...STYLES[0], text: "12", items: 3 };
/** A run that has fired so many timers for each actor is taken not to end. */
const FIRINGS = 20;
/** The work of a move, for each actor that there is. */
const WORK_PER_ACTOR = 3;

/** Picks the next move of a run. It keeps state, so each run needs a new one. */
export type Order = (run: ConcreteRun, available?: readonly Move[]) => Move | undefined;

function isTurn({ task, unknown }: Move): boolean {
  return (task === "receive" || task === "start") && !unknown;
}

function dueTimer({ world }: Runtime, available: readonly Move[]): Move | undefined {
  const due = dueTimers(world);
  return available.find(({ timer }) => timer && due.includes(timer));
}

/** Timers fire when no actor has anything to do. The actors of a `starved` create go only when no other can. */
export function orderOf(runtime: Runtime, scheduler: Scheduler, starved?: string): Order {
  const contenders = new Map<Actor | undefined, Contender & { actor: Actor | undefined }>();
  const contenderOf = ({ actor }: Move) =>
    remember(contenders, actor, () => ({ actor, create: actor ? spanKey(actor.site.span) : "" }));
  let last: Actor | undefined;
  return (run, available = run.available()) => {
    const turns = available.filter(isTurn);
    const urgent = turns.find(({ isUrgent }) => isUrgent);
    if (urgent || turns.length === 0) return urgent ?? dueTimer(runtime, available);
    // A fair run takes whole turns.
    const sequel = scheduler.isFair && turns.find(({ actor, isSequel }) => actor === last && isSequel);
    if (sequel) return sequel;
    const all = turns.map(contenderOf);
    const others = all.filter(({ create }) => create !== starved);
    last = scheduler.pick(others.length > 0 ? others : all).actor;
    return turns.find(({ actor }) => actor === last);
  };
}

/** The order of an event loop. */
export function libraryOrder(runtime: Runtime): Order {
  return (run) => run.nextTurn() ?? dueTimer(runtime, run.available());
}

/** `onAlarms` is called after each move that has raised some, and at the end if some wait is for ever. */
export function runLong(
  runtime: Runtime,
  system: EntryPoint,
  budget: Budget,
  scheduler: Scheduler,
  steps: FreeRun["steps"],
  onAlarms: (run: ConcreteRun, alarms: ConcreteRun["alarms"]) => void,
): ConcreteRun {
  return concretely(runtime, budget, () => {
    const style = runtime.host.semantics.entryPoint === "script" ? WITH_ARGUMENTS : STYLES[0];
    const run = new ConcreteRun(runtime, system, style, {});
    const order = orderOf(runtime, scheduler);
    const movers = new Set<Actor | undefined>();
    for (let firings = 0; budget.hasAllowance && firings <= FIRINGS * runtime.world.data.actors.length; ) {
      if (run.moves.length >= steps(movers.size)) break;
      const available = run.available();
      if (available.length === 0) onAlarms(run, run.stalls);
      for (const { actor } of available.filter(isTurn)) movers.add(actor);
      const move = order(run, available);
      if (!move) break;
      const raised = run.alarms.length;
      runtime.budget.charge(WORK_PER_ACTOR * runtime.world.data.actors.length);
      run.take(move);
      if (move.timer) firings++;
      if (run.alarms.length > raised) onAlarms(run, run.alarms.slice(raised));
    }
    return run;
  });
}
