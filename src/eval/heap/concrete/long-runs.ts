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
    const contenders = new Map<Actor | undefined, Contender & { actor: Actor | undefined }>();
    const contenderOf = ({ actor }: Move) =>
      remember(contenders, actor, () => ({ actor, create: actor ? spanKey(actor.site.span) : "" }));
    const order = (moves: readonly Move[], last: Actor | undefined): Move | undefined => {
      // A fair run takes whole turns.
      const sequel = scheduler.isFair && moves.find(({ actor, isSequel }) => actor === last && isSequel);
      const { actor } = sequel || scheduler.pick(moves.map(contenderOf));
      return sequel || moves.find((move) => move.actor === actor);
    };
    let last: Actor | undefined;
    for (let firings = 0; budget.hasAllowance && firings <= FIRINGS * runtime.world.data.actors.length; ) {
      if (run.moves.length >= steps(contenders.size)) break;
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
      runtime.budget.charge(WORK_PER_ACTOR * runtime.world.data.actors.length);
      run.take(move);
      if (move.timer) firings++;
      else if (!move.isUrgent) last = move.actor;
      if (run.alarms.length > raised) onAlarms(run, run.alarms.slice(raised));
    }
    return run;
  });
}
