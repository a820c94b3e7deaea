import type { Alarm } from "../../model/alarms.js";
import type { Budget } from "../../model/budget.js";
import type { FreeRun, Goal } from "../../model/runs.js";
import type { System } from "../../model/system.js";
import { spanKey } from "../../support/location.js";
import { isWhole, type Knowledge } from "../knowledge.js";
import type { Search } from "../search.js";
import type { Sighting } from "../sightings.js";
import type { Evidence } from "./evidence.js";
import { byAge, byPriority, roundRobin, uniformly } from "./schedulers.js";

/** In states' worth of work: what the speculative runs may take together, and each attempt among them. */
const [LEAST_RUNS, MOST_RUNS] = [10_000, 200_000];
const ATTEMPT = 15_000;
/** More open alarms than this come of a coarse abstraction. Most are then not real, and they share what these would get. */
const FEW_ALARMS = 4;
const MANY_REPLAYS = 100;
const MAX_TRIES = 300;
const MAX_STARVED = 8;
/** In steps. */
const [SHORT_RUN, LONG_RUN, STEPS_PER_ACTOR] = [200, 3000, 50];
const [FEW_SEEDS, MANY_SEEDS] = [6, 60];

/** Decides which concrete runs to make, from what the searches have raised and the evidence still lacks. */
export class Replayer {
  private readonly replayed = new Set<Sighting<unknown>>();
  private readonly sought = new Set<string>();
  private hasRunRandomly = false;
  /** For the speculative runs. The replay of a path costs no more than its search did, and is never skipped. */
  private readonly speculativeBudget: Budget;

  constructor(
    private readonly system: System,
    private readonly knowledge: Knowledge,
    private readonly evidence: Evidence,
    private readonly budget: Budget,
  ) {
    this.speculativeBudget = budget.forRuns(Math.min(Math.max(LEAST_RUNS, budget.maxStates / 5), MOST_RUNS));
  }

  /** Replays the paths of a search to the alarms that are still open, and to its largest mailboxes. */
  replay(search: Search): void {
    const { knowledge, evidence } = this;
    const { finished } = knowledge;
    for (const { alarm, sightings } of search.alarms.values()) {
      if (evidence.alarms.has(alarm.key) || !knowledge.stands(alarm, finished)) continue;
      // Where many alarms stay open, more paths to each are not worth their cost.
      for (const sighting of sightings.slice(0, this.replayed.size < MANY_REPLAYS ? undefined : 1))
        this.follow(search, sighting, this.toShow(alarm));
    }
    for (const [create, { size, at }] of search.observations.isOpen ? [] : search.peaks()) {
      // A mailbox that is still growing may be on its way to a loop.
      const isGrowing = !search.finished && size >= 3 && search.abstraction.mailbox.name === "exact";
      const wanted = isGrowing ? Number.POSITIVE_INFINITY : Math.min(size, knowledge.bound(create));
      if (at) this.follow(search, at, this.toFill(create, wanted));
    }
  }

  /** Tries to fill the mailboxes, since how far they can be filled decides which searches are worth a try. */
  fillMailboxes(): void {
    const { knowledge } = this;
    for (const search of this.hasInputs ? knowledge.references : []) {
      const short = [...search.peaks()].filter(([create, { size }]) => knowledge.peak(create) < Math.min(size, 16));
      for (const [create, { size, at }] of short.slice(0, MAX_STARVED)) {
        const goal = this.toFill(create, Math.min(size, 16, knowledge.bound(create)));
        if (at && !goal.isMet()) search.space.follow(at.path(), this.speculative(goal, ATTEMPT / 8));
      }
    }
    if (!knowledge.isSettled) this.starve(knowledge.looseCreates(), knowledge.hasFlood ? SHORT_RUN : LONG_RUN);
  }

  /** Lets all other actors run before those of each create, to see how large their mailboxes get. */
  starve(creates: readonly string[], steps = SHORT_RUN): void {
    const { knowledge, system } = this;
    if (system.actors?.semantics.time || knowledge.isOpen) return;
    for (const create of creates.filter((one) => knowledge.peak(one) > 0 || this.hasInputs).slice(0, MAX_STARVED)) {
      const goal = this.toFill(create, Math.min(steps / 4, knowledge.bound(create)));
      const run = { scheduler: () => roundRobin(create), steps: () => steps };
      if (!goal.isMet()) system.drive(run, this.speculative(goal, ATTEMPT / 2, knowledge.hasFlood ? 1 : 8));
    }
  }

  /** Goes beyond plain replays for the alarms that are left: other inputs on the same paths, then other schedules. */
  seekWitnesses(): void {
    const { knowledge, system } = this;
    for (const search of knowledge.searches) this.replay(search);
    const open = knowledge.unconfirmed().filter(({ key }) => !this.sought.has(key));
    const isCoarse = open.length > FEW_ALARMS;
    for (const alarm of open) {
      this.sought.add(alarm.key);
      const goal = this.toShow(alarm);
      const search = knowledge.searches.find(({ alarms }) => alarms.get(alarm.key)?.sightings[0]);
      const sightings = (this.hasInputs && search?.alarms.get(alarm.key)?.sightings) || [];
      for (const sighting of new Set([sightings[0], sightings.at(isCoarse ? 0 : -1)])) {
        const allowance = isCoarse ? (2 * ATTEMPT) / open.length : ATTEMPT;
        if (sighting && !goal.isMet()) search?.space.follow(sighting.path(), this.speculative(goal, allowance));
      }
      if (alarm.kind !== "overflow" || goal.isMet()) continue;
      const run = { scheduler: () => roundRobin(spanKey(alarm.location)), steps: () => 100 + 8 * alarm.declaredBound };
      system.drive(run, this.speculative(goal, 2 * ATTEMPT));
    }
    if (open.length > 0 || (!this.hasRunRandomly && this.restsOnAssumptions)) this.runRandomly(open.length > 0);
  }

  /** The goal of a replay that is to show this alarm. */
  toShow({ key }: Pick<Alarm, "key">, evidence = this.evidence): Goal {
    return { ...this.goal(() => evidence.alarms.has(key), evidence), alarm: key };
  }

  /** The same goal, with an allowance of its own, and other inputs to try where the first fail. */
  speculative(goal: Goal, allowance = ATTEMPT, tries = MAX_TRIES): Goal {
    this.speculativeBudget.allow(allowance);
    return { ...goal, budget: this.speculativeBudget, tries };
  }

  /** Tries schedules and inputs blindly. That can also show what only an assumption or a loss keeps a search from seeing. */
  private runRandomly(hasOpenAlarms: boolean): void {
    const { knowledge, system, speculativeBudget } = this;
    this.hasRunRandomly = true;
    const isMissing = !knowledge.finished.some(isWhole);
    const isMet = (): boolean => hasOpenAlarms && !isMissing && knowledge.unconfirmed().length === 0;
    const goal = { ...this.goal(isMet), alarm: "" };
    const long = (actors: number): number => LONG_RUN + STEPS_PER_ACTOR * actors;
    // Where a closed system has too many actors for a search, a fault is often in every run that lets some get far ahead.
    const orders = knowledge.isOpen
      ? []
      : [() => roundRobin(), () => byAge("newest"), () => byAge("oldest"), () => byPriority(1)];
    const seeded = Array.from({ length: hasOpenAlarms ? MANY_SEEDS : FEW_SEEDS }, (_, seed): FreeRun => {
      const scheduler = seed % 3 === 2 ? uniformly : byPriority;
      return {
        scheduler: () => scheduler(seed + 1),
        steps: () => (seed % 4 === 3 ? LONG_RUN : SHORT_RUN),
        seed: seed + 1,
      };
    });
    for (const [index, scheduler] of (hasOpenAlarms || isMissing ? orders : []).entries()) {
      const allowance = this.hasInputs ? ATTEMPT : speculativeBudget.remaining / 2;
      if (!isMet())
        system.drive({ scheduler, steps: long }, this.speculative(goal, allowance, index === 0 ? MAX_TRIES : 1));
    }
    const blind = this.speculative(goal, ATTEMPT, 1);
    for (const run of seeded) if (!isMet() && speculativeBudget.hasAllowance) system.drive(run, blind);
  }

  private get restsOnAssumptions(): boolean {
    const { finished } = this.knowledge;
    return (
      this.system.whole !== undefined &&
      finished.every(
        ({ observations: { isApproximate, losses, assumptions } }) =>
          isApproximate || losses.length > 0 || assumptions.length > 1,
      )
    );
  }

  /** Whether a run can solve for its inputs. */
  private get hasInputs(): boolean {
    return (this.system.actors?.inputs.length ?? 0) > 0;
  }

  private follow(search: Search, sighting: Sighting<unknown>, goal: Goal): void {
    if (this.replayed.has(sighting) || goal.isMet()) return;
    this.replayed.add(sighting);
    // A replay costs about as much as its search did, plus the loops that were widened away. One that depends on an
    // unknown seldom gets anywhere.
    const budget = this.budget.forRuns(sighting.isUncertain ? ATTEMPT : MOST_RUNS + 4 * search.spent);
    search.space.follow(sighting.path(), { ...goal, budget });
  }

  private toFill(create: string, size: number): Goal {
    return this.goal(() => this.knowledge.peak(create) >= size || this.evidence.floods.has(create));
  }

  private goal(isMet: () => boolean, recorder = this.evidence): Goal {
    const budget = this.budget.forRuns(MOST_RUNS);
    return { recorder, budget, scheduler: roundRobin, isMet };
  }
}
