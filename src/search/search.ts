import { type Abstraction, isModular } from "../model/abstraction.js";
import { createAlarm } from "../model/alarms.js";
import { type Budget, withinBudget } from "../model/budget.js";
import type { Observations } from "../model/observations.js";
import { Inapplicable, type StateSpace } from "../model/system.js";
import { Widened } from "../model/widening.js";
import type { FlowGraph } from "./flow-graph.js";
import type { Peak, Raised } from "./sightings.js";

/** Every interleaving, a reduction by the order of steps or by symmetry, any number of actors, or two at a time. */
export type SearchMethod = "interleavings" | "order" | "symmetry" | "counting" | "pairs";

export interface Size {
  readonly states: number;
  readonly transitions: number;
}

/** One search of a system: a method under an abstraction. It goes on in turns, and starts over when a place is widened. */
export abstract class Search<Step = unknown> {
  /** It has covered every run, but for the losses that it has observed. */
  finished = false;
  /** Why it can go no further, although it is not finished. */
  failure: string | undefined;
  /** What it has taken of the budget, in states. */
  spent = 0;
  /** The part of that since it last completed a move. */
  stalled = 0;
  /** Nothing depends on this. */
  milliseconds = 0;
  private seen: { observations: Observations; alarms: ReadonlyMap<string, Raised<Step>> } | undefined;

  constructor(
    readonly method: SearchMethod,
    readonly abstraction: Abstraction,
    protected readonly budget: Budget,
  ) {}

  abstract get space(): StateSpace<Step>;
  abstract get size(): Size;
  /** Every search has one if the settings are `plain`. */
  abstract get graph(): FlowGraph<Step> | undefined;
  /** By the key of a create. */
  abstract peaks(): ReadonlyMap<string, Peak<Step>>;

  get observations(): Observations {
    return this.results.observations;
  }

  get alarms(): ReadonlyMap<string, Raised<Step>> {
    return this.results.alarms;
  }

  get isOver(): boolean {
    return this.finished || this.failure !== undefined;
  }

  get isModular(): boolean {
    return isModular(this.abstraction);
  }

  /** Whether each of its paths is a real run. */
  get isExact(): boolean {
    const { mailbox, exceptions, collapsesFrom } = this.abstraction;
    const keepsMailboxes = mailbox.name === "exact" && !exceptions && collapsesFrom === undefined;
    return keepsMailboxes && this.method !== "counting" && this.method !== "pairs" && !this.observations.isApproximate;
  }

  /** Searches on for at most so many states, and tells whether it is finished. */
  advance(states: number): boolean {
    const [started, used, { transitions }] = [performance.now(), this.budget.meter(), this.size];
    this.budget.allow(states);
    while (!this.isOver && states > 0 && this.budget.remaining > 0) {
      this.seen = undefined;
      try {
        const isExhausted = withinBudget(() => this.explore());
        this.finished = this.pause(isExhausted);
        if (this.finished || !isExhausted) break;
        this.restart();
      } catch (signal) {
        if (signal instanceof Inapplicable) this.failure = signal.message;
        else if (signal instanceof Widened) this.restart();
        else throw signal;
      }
    }
    this.spent += used();
    this.stalled = this.size.transitions === transitions ? this.stalled + used() : 0;
    this.milliseconds += performance.now() - started;
    return this.finished;
  }

  /** Takes back that it has finished, if another search has shown that it rested on something false. */
  revalidate(): void {}

  /** Goes on to the fixed point, or throws `Spent`. */
  protected abstract explore(): void;
  /** Makes the checks that wait for a pause. Tells whether the search is finished; at a fixed point, it else starts over. */
  protected abstract pause(isExhausted: boolean): boolean;
  protected abstract restart(): void;
  protected abstract observe(): Observations;
  protected abstract raised(): ReadonlyMap<string, Raised<Step>>;

  protected forget(): void {
    this.seen = undefined;
  }

  private get results(): NonNullable<Search<Step>["seen"]> {
    if (this.seen) return this.seen;
    const observations = this.observe();
    const alarms = new Map(this.raised());
    // A mailbox may be measured only after the steps that fill it.
    for (const [create, { name: actor, location, most, declaredBound }] of observations.populations) {
      if (declaredBound === undefined || most <= declaredBound) continue;
      const alarm = createAlarm({ kind: "overflow", location, actor, declaredBound });
      if (alarms.has(alarm.key)) continue;
      const at = this.peaks().get(create)?.at;
      alarms.set(alarm.key, { alarm, sightings: at ? [at] : [], count: 1 });
    }
    this.seen = { observations, alarms };
    return this.seen;
  }
}
