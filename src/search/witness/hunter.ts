import { Execution, type Supply } from "../../eval/isolated/concrete/execution.js";
import {
  byPriority,
  drive,
  follow,
  inputsOf,
  inTurn,
  randomInputs,
  type Scheduler,
  uniformly,
} from "../../eval/isolated/concrete/schedulers.js";
import { tune } from "../../eval/isolated/concrete/tuning.js";
import type { Observer } from "../../eval/isolated/events.js";
import type { IsolatedSystem } from "../../eval/isolated/system.js";
import { type Budget, withinBudget } from "../../model/budget.js";
import type { PathStep } from "../../model/events.js";
import type { ActorSite } from "../../model/sites.js";
import { Evidence } from "./evidence.js";

/** What a concrete run is to show. */
export interface Goal {
  /** The key of an alarm. Without one, the run is for large mailboxes and the loops that fill them. */
  readonly alarm?: string;
  /** Whether the evidence has it now. */
  met(): boolean;
}

/** How far a run goes on in turn after the path that guides it has ended. */
const STEPS_AFTER_PATH = 200;
const MAX_TUNED_RUNS = 300;

/** Makes concrete runs to turn alarms into witnesses. */
export class Hunter {
  readonly evidence = new Evidence();

  constructor(
    private readonly system: IsolatedSystem,
    /** For runs that are a gamble. */
    private readonly budget: Budget,
    /** For replays of a path, which cost no more than the search that found it, and are never skipped. */
    private readonly replayBudget: () => Budget,
  ) {}

  /** Replays an abstract path with the inputs that it suggests, which are `near` a number where it has a range. */
  replay(path: readonly PathStep[], goal: Goal, near = 0): void {
    this.run(this.along(path, goal), inputsOf(path, near), goal, this.replayBudget());
  }

  /** Replays an abstract path again and again, and solves for inputs that take it to the goal. */
  pursue(path: readonly PathStep[], goal: Goal, allowance: number): void {
    this.tuned(this.along(path, goal), inputsOf(path), goal, allowance);
  }

  /** Lets all other actors run before those of `site`, to see how large its mailbox gets. */
  starve(site: ActorSite, steps: number, goal: Goal, allowance: number, runs?: number): void {
    this.tuned(
      (run) => drive(run, inTurn(site), steps),
      () => undefined,
      goal,
      allowance,
      runs,
    );
  }

  /** Tries schedules and inputs blindly: the fair schedule first, and then random ones. */
  roam(steps: number, runs: number, goal: Goal, allowance: number): void {
    this.tuned(
      (run) => drive(run, inTurn(), steps),
      () => undefined,
      goal,
      allowance / 2,
    );
    this.budget.allow(allowance / 2);
    for (let seed = 1; seed <= runs && !goal.met() && this.budget.hasAllowance; seed++) {
      const scheduler: Scheduler = seed % 3 === 0 ? uniformly(seed) : byPriority(seed);
      const length = seed % 4 === 0 ? steps : Math.min(steps, STEPS_AFTER_PATH);
      this.run(
        (run) => drive(run, scheduler, length),
        randomInputs(seed, this.system.code.constants),
        goal,
        this.budget,
      );
    }
  }

  private along(path: readonly PathStep[], { alarm }: Goal): (run: Execution) => void {
    return (run) => {
      const done = (): boolean => alarm !== undefined && run.alarms.has(alarm);
      follow(run, path, done);
      drive(run, inTurn(), STEPS_AFTER_PATH, done);
    };
  }

  private tuned(
    schedule: (run: Execution) => void,
    initial: Supply,
    goal: Goal,
    allowance: number,
    runs = MAX_TUNED_RUNS,
  ): void {
    const { budget } = this;
    budget.allow(allowance);
    const run = (supply: Supply, observer: Observer): Execution => this.run(schedule, supply, goal, budget, observer);
    tune(run, initial, this.system.code.constants, runs, () => goal.met() || !budget.hasAllowance);
  }

  private run(
    schedule: (run: Execution) => void,
    supply: Supply,
    goal: Goal,
    budget: Budget,
    observer?: Observer,
  ): Execution {
    const run = new Execution(this.system, supply, budget, observer);
    budget.charge(500);
    withinBudget(() => schedule(run));
    this.evidence.record(run, goal.alarm === undefined);
    return run;
  }
}
