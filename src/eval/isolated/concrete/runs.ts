/** The concrete runs of one system, as the replay asks for them. */
import type { Property } from "../../../ir/ir.js";
import { Budget, withinBudget } from "../../../model/budget.js";
import type { PathStep } from "../../../model/events.js";
import type { Witness } from "../../../model/facts.js";
import type { FreeRun, Goal } from "../../../model/runs.js";
import type { ProgramPoint } from "../../../model/sites.js";
import { remember } from "../../../support/collections.js";
import type { IsolatedActors } from "../actor-system.js";
import { record, witnessOf } from "./demonstration.js";
import { Execution, type Supply } from "./execution.js";
import { drive, follow, inputsOf, randomInputs } from "./guidance.js";
import { violates } from "./lasso.js";
import { tune } from "./tuning.js";

/** How far a run goes on after the path that guides it has ended. */
const STEPS_AFTER_PATH = 200;
const MAX_SAMPLES = 6;
const WORK_PER_RUN = 500;
/** In states' worth of work. The moves come from a search that made them, so their replay ends. */
const CYCLE_STATES = 20_000_000;

export class IsolatedRuns {
  /** For each input, some values with which a run did something new. */
  readonly samples = new Map<ProgramPoint, Set<bigint>>();
  /** The handlers that have run, and the alarms that were raised. */
  private readonly met = new Set<unknown>();

  constructor(private readonly system: IsolatedActors) {}

  /** Takes the inputs that the path suggests. Where it has a range, they are near the number of actors that is wanted. */
  follow(path: readonly PathStep[], goal: Goal): void {
    this.run(inputsOf(path, goal.actors), goal, (run) => {
      const done = (): boolean => goal.alarm !== undefined && run.alarms.has(goal.alarm);
      follow(run, path, done);
      drive(run, goal.scheduler(), STEPS_AFTER_PATH, done);
    });
  }

  drive({ scheduler, steps, seed }: FreeRun, goal: Goal): void {
    const supply = seed === undefined ? () => undefined : randomInputs(seed, this.system.code.constants);
    this.run(supply, goal, (run) => drive(run, scheduler(), steps));
  }

  followCycle(prefix: readonly PathStep[], cycle: readonly PathStep[], property: Property): Witness | undefined {
    const run = new Execution(this.system, inputsOf([...prefix, ...cycle]), new Budget(CYCLE_STATES));
    let loopStart = 0;
    withinBudget(() => {
      follow(run, prefix, () => false);
      loopStart = run.log.length;
      follow(run, cycle, () => false);
    });
    return violates(run, loopStart, property) ? witnessOf(run, property.span, loopStart) : undefined;
  }

  private run(initial: Supply, goal: Goal, schedule: (run: Execution) => void): void {
    const { budget, recorder, tries = 1 } = goal;
    const once = (supply: Supply, observer?: ConstructorParameters<typeof Execution>[3]): Execution => {
      const run = new Execution(this.system, supply, budget, observer);
      budget.charge(WORK_PER_RUN);
      withinBudget(() => schedule(run));
      record(run, recorder, goal.alarm === undefined);
      this.takeSamples(run);
      return run;
    };
    if (tries === 1) once(initial);
    else tune(once, initial, this.system.code.constants, tries, () => goal.isMet() || !budget.hasAllowance);
  }

  private takeSamples({ handled, alarms, inputs }: Execution): void {
    const { met } = this;
    const known = met.size;
    for (const one of [...handled, ...alarms.keys()]) met.add(one);
    for (const { site, value } of met.size > known ? inputs : []) {
      const samples = remember(this.samples, site, () => new Set());
      if (value.kind === "integer" && samples.size < MAX_SAMPLES) samples.add(value.value);
    }
  }
}
