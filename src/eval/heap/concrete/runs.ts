/** The concrete runs of one system, as the replay asks for them. */
import { showDelivery } from "../../../mailboxes/delivery.js";
import type { Alarm } from "../../../model/alarms.js";
import type { Budget } from "../../../model/budget.js";
import type { Demonstration, FreeRun, Goal, Repetition } from "../../../model/runs.js";
import type { Schedule, ScheduledMove, TraceStep } from "../../../model/traces.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { count } from "../../../support/words.js";
import type { Site } from "../heap.js";
import type { EntryPoint } from "../moves.js";
import type { Runtime } from "../runtime.js";
import { runIntoLoop, runWithHistory } from "./endless-runs.js";
import { type Following, follow } from "./following.js";
import { SUSPECT_LENGTH } from "./history.js";
import type { Style } from "./inputs.js";
import { libraryOrder, type Order, orderOf, runLong } from "./long-runs.js";
import { type ConcreteRun, isAlarm, runFreely } from "./replay.js";

/** Of a long trace, the steps at its start and its end that a report keeps. */
const [FIRST_STEPS, LAST_STEPS] = [40, 160];
/** A run that guesses the unknowns is of use only as a plan, and a long one seldom replays. */
const MOST_GUESSED_STEPS = 100;
/** In states' worth of work: what one run may take to come to a round that repeats, and all that look for floods. */
const [ENDLESS_RUN, FLOOD_RUNS] = [12_000, 40_000];
/** The runs that look for a flood of one create. The first follows no plan, so that its witness is short. */
const FLOOD_TRIES = 3;

export class HeapRuns {
  /** By the create that they have starved. */
  private readonly floodTries = new Map<string, number>();
  private floodBudget: Budget | undefined;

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
    const { run } = follow(this.runtime, this.entry, goal.budget, { plan, style, wanted: () => false });
    this.recordMailboxes(run, goal, plan);
  }

  /** Follows a plan into states that no run leaves, and goes on until it has been round the goal's message loop. */
  showLoop(plan: readonly ScheduledMove[], goal: Goal): void {
    const common = { order: () => this.order(goal), wanted: isAlarm(goal.alarm ?? "") };
    // A search takes turns in any order, so the library's own may get there in another way.
    const others = this.hasThreads ? [] : [{ plan: plan.slice(0, 1) }];
    for (const course of [{ plan, trappedAfter: plan.length }, ...others]) {
      if (goal.isMet()) return;
      const budget = goal.budget.forRuns(ENDLESS_RUN);
      const { run, loop } = runIntoLoop(this.runtime, this.entry, budget, { ...common, ...course });
      const shown = loop && this.demonstrate(run, loop.alarm, loop.cycle);
      if (shown) goal.recorder.alarm(shown);
    }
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
    const unverified = new Map<string, readonly ScheduledMove[]>();
    const run = runLong(runtime, entry, budget, order, steps, (current, alarms) => {
      for (const alarm of alarms.filter((one) => isNew(one) && (isOwnOrder || !one.onlyIfConfirmed))) {
        // A call that was skipped may be sure to throw before it, which only a replay looks into.
        if (runtime.path.hasSkipped) remember(unverified, alarm.key, () => [...current.moves]);
        const shown = !runtime.path.hasSkipped && this.demonstrate(current, alarm);
        if (shown) recorder.alarm(shown);
      }
    });
    this.recordMailboxes(run, goal, run.moves.slice(0, 1));
    for (const [key, plan] of unverified) this.attempt({ plan }, key, goal);
  }

  /** The run as it is now, if its timers can fire in that order. It repeats from the move `cycle`. */
  demonstrate(run: ConcreteRun, alarm: Alarm, cycle?: number): Demonstration | undefined {
    const moves = run.timed();
    if (!moves) return undefined;
    const schedule = { ...this.scheduleOf(moves), ...(cycle !== undefined && { cycle }) };
    const trace = shorten(cycle === undefined ? run.trace : run.traceRepeating(cycle));
    return { alarm, length: moves.length, created: run.created, witness: () => ({ trace, schedule }) };
  }

  /** Records how long the mailboxes have got. Where a goal is for them, looks for floods along the run's plan. */
  recordMailboxes(run: ConcreteRun, goal: Goal, plan: readonly ScheduledMove[]): void {
    const populations = [...run.observations.populations];
    for (const [create, { peak }] of run.timed() ? populations : []) goal.recorder.peak(create, peak);
    const long = populations.filter(([, { most }]) => most >= SUSPECT_LENGTH).sort(([, a], [, b]) => b.most - a.most);
    if (goal.alarm !== undefined || long.length === 0) return;
    // An event loop has one order, and starves no one.
    if (!this.hasThreads) return void (this.floodTries.size === 0 && this.seekFlood("", plan, goal));
    for (const [create] of long) this.seekFlood(create, plan, goal);
  }

  private seekFlood(starved: string, plan: readonly ScheduledMove[], goal: Goal): void {
    const tries = this.floodTries.get(starved) ?? 0;
    this.floodBudget ??= goal.budget.forRuns(FLOOD_RUNS);
    this.floodBudget.allow(ENDLESS_RUN);
    const isNew = tries === 0 || (plan.length > 1 && tries < FLOOD_TRIES && !goal.recorder.isFlooded(starved));
    if (!isNew || !this.floodBudget.hasAllowance) return;
    this.floodTries.set(starved, tries + 1);
    const course = { plan: tries === 0 ? plan.slice(0, 1) : plan, order: () => this.order(goal, starved) };
    const { run, history } = runWithHistory(this.runtime, this.entry, this.floodBudget, course);
    goal.recorder.history(history.changes, (steps) => this.repeat(run.moves.slice(0, steps), goal));
  }

  private repeat(plan: readonly ScheduledMove[], { budget }: Goal): Repetition | undefined {
    const { run, history } = runWithHistory(this.runtime, this.entry, budget.forRuns(2 * ENDLESS_RUN), { plan });
    const moves = run.timed();
    const witness: Repetition["witness"] = (loopStart, create) => ({
      trace: shorten(run.traceRepeating(loopStart)),
      schedule: this.scheduleOf(moves ?? []),
      loopSends: history.sendsTo(create, loopStart),
    });
    return moves && { changes: history.changes, witness };
  }

  private order(goal: Goal, starved?: string): Order {
    return this.hasThreads ? orderOf(this.runtime, goal.scheduler(), starved) : libraryOrder(this.runtime);
  }

  private scheduleOf(moves: readonly ScheduledMove[]): Schedule {
    const { name: system, location } = this.entry;
    return { delivery: showDelivery(this.runtime.delivery), entry: { file: location.file, system }, moves, inputs: [] };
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
