/**
 * Plain runs of a closed system to its end. Where it has too many actors for a search, a fault is often in every run,
 * or in every run that lets some actors get far ahead of the others. Widening, which keeps only a few, cannot find it.
 */
import type { Budget } from "../../../model/budget.js";
import { remember, seededRandom } from "../../../support/collections.js";
import type { Actor } from "../actor.js";
import type { System } from "../moves.js";
import type { Runtime } from "../runtime.js";
import { dueTimers } from "../timers.js";
import type { Move } from "../world.js";
import { STYLES } from "./inputs.js";
import { ConcreteRun, concretely } from "./replay.js";

/** Picks among the moves of actors. `last` has made the move before. */
type Order = (moves: readonly Move[], last: Actor | undefined) => Move | undefined;

/** Each actor gets its rank when it can first move, and the one with the highest goes on for as long as it can. */
function byRank(rankOf: (seen: number) => number): Order {
  const ranks = new Map<Actor | undefined, number>();
  const rank = ({ actor }: Move): number => remember(ranks, actor, () => rankOf(ranks.size));
  return (moves) => moves.reduce((best, move) => (rank(best) >= rank(move) ? best : move));
}

/** Whole turns, by the actor that has waited longest. */
function inTurn(): Order {
  const turns = new Map<Actor | undefined, number>();
  let clock = 0;
  return (moves, last) => {
    turns.set(last, ++clock);
    const since = ({ actor }: Move): number => turns.get(actor) ?? 0;
    const sequel = moves.find(({ actor, isSequel }) => actor === last && isSequel);
    return sequel ?? moves.reduce((best, move) => (since(best) <= since(move) ? best : move));
  };
}

export const ORDERS: readonly (() => Order)[] = [
  inTurn,
  () => byRank((seen) => seen),
  () => byRank((seen) => -seen),
  () => {
    const random = seededRandom(1);
    return byRank(() => random(1 << 20));
  },
];

/** A script that reads its arguments most likely takes the number of its actors from them. */
const WITH_ARGUMENTS = { ...STYLES[0], text: "12", items: 3 };
/** A run that has fired so many timers for each actor is taken not to end. */
const FIRINGS = 20;
/** The work of a move, for each actor that there is. */
const WORK_PER_ACTOR = 3;

/** `onAlarms` is called after each move that has raised some, and at the end if some wait is for ever. */
export function runLong(
  runtime: Runtime,
  system: System,
  budget: Budget,
  makeOrder: () => Order,
  onAlarms: (run: ConcreteRun, alarms: ConcreteRun["alarms"]) => void,
): ConcreteRun {
  return concretely(runtime, budget, () => {
    const style = runtime.host.semantics.entryPoint === "script" ? WITH_ARGUMENTS : STYLES[0];
    const [run, order] = [new ConcreteRun(runtime, system, style, {}), makeOrder()];
    let last: Actor | undefined;
    for (let firings = 0; budget.hasAllowance && firings <= FIRINGS * runtime.world.data.actors.length; ) {
      const available = run.available();
      if (available.length === 0) onAlarms(run, run.stalls);
      const turns = available.filter(({ task, unknown }) => (task === "receive" || task === "start") && !unknown);
      const due = turns.length > 0 ? [] : dueTimers(runtime.world);
      const move =
        turns.length > 0
          ? (turns.find(({ isUrgent }) => isUrgent) ?? order(turns, last))
          : available.find(({ timer }) => timer && due.includes(timer));
      if (!move) break;
      const raised = run.alarms.length;
      budget.charge(WORK_PER_ACTOR * runtime.world.data.actors.length);
      run.take(move);
      if (move.timer) firings++;
      else if (!move.isUrgent) last = move.actor;
      if (run.alarms.length > raised) onAlarms(run, run.alarms.slice(raised));
    }
    return run;
  });
}
