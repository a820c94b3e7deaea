/** The concrete runs of one system, as the replay asks for them. */
import { showDelivery } from "../../../mailboxes/delivery.js";
import type { Alarm } from "../../../model/alarms.js";
import type { Demonstration, FreeRun, Goal } from "../../../model/runs.js";
import type { ScheduledMove, TraceStep } from "../../../model/traces.js";
import { present } from "../../../support/errors.js";
import { count } from "../../../support/words.js";
import type { Site } from "../heap.js";
import type { EntryPoint } from "../moves.js";
import type { Runtime } from "../runtime.js";
import type { Style } from "./inputs.js";
import { runLong } from "./long-runs.js";
import { type ConcreteRun, type Following, follow, isAlarm, runFreely } from "./replay.js";

/** Of a long trace, the steps at its start and its end that a report keeps. */
const [FIRST_STEPS, LAST_STEPS] = [40, 160];
/** A run that guesses the unknowns is of use only as a plan, and a long one seldom replays. */
const MOST_GUESSED_STEPS = 100;

export class HeapRuns {
  constructor(
    readonly runtime: Runtime,
    readonly entry: EntryPoint,
  ) {}

  get hasThreads(): boolean {
    return this.runtime.host.semantics.concurrency === "threads";
  }

  /** Follows a plan to the goal's alarm: first with the turns in the likelier of its own order and the library's. */
  show(plan: readonly ScheduledMove[], style: Style, goal: Goal, prefersPlan = this.hasThreads): void {
    const isRace = plan.some(({ task }) => task === "receive" || task === "timer");
    for (const naturally of isRace ? [!prefersPlan, prefersPlan] : [true])
      if (!goal.isMet() && goal.budget.hasAllowance) this.attempt({ plan, style, naturally }, goal.alarm ?? "", goal);
  }

  /** Follows a plan as it is, to see how long the mailboxes get. */
  fill(plan: readonly ScheduledMove[], style: Style, goal: Goal): void {
    this.recordPeaks(follow(this.runtime, this.entry, goal.budget, { plan, style, wanted: () => false }).run, goal);
  }

  drive({ scheduler, steps, seed }: FreeRun, goal: Goal): void {
    const { runtime, entry } = this;
    const { budget, recorder } = goal;
    const isNew = ({ key, clearedBy }: Alarm): boolean => !clearedBy && !Number.isFinite(recorder.lengthToBeat(key));
    if (seed !== undefined) {
      const { alarms, moves: plan } = runFreely(
        runtime,
        entry,
        budget,
        seed - 1,
        Math.min(steps(0), MOST_GUESSED_STEPS),
      );
      for (const key of new Set(alarms.filter(isNew).map(({ key }) => key))) this.attempt({ plan }, key, goal);
      return;
    }
    const order = scheduler();
    const isOwnOrder = this.hasThreads || order.isFair;
    const run = runLong(runtime, entry, budget, order, steps, (current, alarms) => {
      for (const alarm of alarms.filter((one) => isNew(one) && (isOwnOrder || !one.onlyIfConfirmed))) {
        const shown = this.demonstrate(current, alarm);
        if (shown) recorder.alarm(shown);
      }
    });
    this.recordPeaks(run, goal);
  }

  /** The run as it is now, if its timers can fire in that order. */
  demonstrate(run: ConcreteRun, alarm: Alarm): Demonstration | undefined {
    const moves = run.timed();
    if (!moves) return undefined;
    const { name: system, location } = this.entry;
    const schedule = {
      delivery: showDelivery(this.runtime.delivery),
      entry: { file: location.file, system },
      moves,
      inputs: [],
    };
    const trace = shorten(run.trace);
    return { alarm, length: moves.length, created: run.created, witness: () => ({ trace, schedule }) };
  }

  recordPeaks(run: ConcreteRun, { recorder }: Goal): void {
    for (const [create, { peak }] of run.timed() ? run.observations.populations : []) recorder.peak(create, peak);
  }

  private attempt(following: Omit<Following, "wanted">, key: string, { budget, recorder }: Goal): void {
    const { run, alarm } = follow(this.runtime, this.entry, budget, { ...following, wanted: isAlarm(key) });
    const shown = alarm && this.demonstrate(run, alarm);
    if (shown) recorder.alarm(shown);
    else if (run.obstacle)
      recorder.obstacle(key, `the way to it depends on ${nameOf(run.obstacle)}, which is not known`);
  }
}

/** An unknown, in words. */
export function nameOf({ label, span }: Site): string {
  if (/(createMachine|provide)$/.test(label)) return `a value that the machine at ${span.file}:${span.line} is given`;
  return `${label ? `\`${label}\` ` : "a value "}at ${span.file}:${span.line}`;
}

function shorten(trace: readonly TraceStep[]): TraceStep[] {
  const kept = trace.flatMap((step, index) => (step.kind === "output" ? [] : index));
  const indexes =
    kept.length <= FIRST_STEPS + LAST_STEPS ? kept : [...kept.slice(0, FIRST_STEPS), ...kept.slice(-LAST_STEPS)];
  return indexes.map((index, position) => {
    const { sentAt, ...step } = present(trace[index]);
    const skipped = position === FIRST_STEPS ? kept.length - indexes.length : 0;
    const sent = sentAt === undefined ? -1 : indexes.indexOf(sentAt);
    return {
      ...step,
      ...(skipped > 0 && { step: `${step.step}, ${count(skipped, "step")} later` }),
      ...(sent >= 0 && { sentAt: sent }),
    };
  });
}
