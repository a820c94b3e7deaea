/** Concrete runs, as the replay asks an evaluator for them. What happens in one has really happened. */
import type { Alarm } from "./alarms.js";
import type { Budget } from "./budget.js";
import type { Witness } from "./facts.js";
import type { Change } from "./history.js";

/** What a run is made for. */
export interface Goal {
  /** The key of an alarm. Without one, the run is for large mailboxes and the loops that fill them. */
  readonly alarm?: string;
  readonly recorder: Recorder;
  readonly budget: Budget;
  /** The most runs to make, each with inputs that should get further than the last. The default is one set of inputs. */
  readonly tries?: number;
  /** How many actors the run is to create, which is most likely the value of an input. */
  readonly actors?: number;
  /** How a run goes on where its path ends, if the language leaves the order open. */
  scheduler(): Scheduler;
  isMet(): boolean;
}

/** Takes what runs show. Places are keyed by `spanKey`. */
export interface Recorder {
  /** A demonstration of this alarm is of use only if it has fewer steps. It is infinite if there is none yet. */
  lengthToBeat(alarm: string): number;
  alarm(demonstration: Demonstration): void;
  /** In words: the unknown at which a run for this alarm had to stop. */
  obstacle(alarm: string, reason: string): void;
  peak(create: string, waiting: number): void;
  handled(handler: string): void;
  isFlooded(create: string): boolean;
  /** `repeat` makes the first steps again in a fresh run. */
  history(changes: readonly Change[], repeat: (steps: number) => Repetition | undefined): void;
}

/** A run that ends in an alarm, and that its schedule is enough to make again. */
export interface Demonstration {
  readonly alarm: Alarm;
  readonly length: number;
  /** How many actors each create has made. */
  readonly created: ReadonlyMap<string, number>;
  witness(): Witness;
  /** The same choices, with inputs that are as small as they allow. */
  withLeastInputs?(): Demonstration;
}

export interface Repetition {
  readonly changes: readonly Change[];
  /** Given that the steps from `loopStart` on can be repeated for ever, and flood the mailboxes of this create. */
  witness(loopStart: number, create: string): Witness;
}

/** An actor that has something to do. It is the same object for as long as the actor lives. */
export interface Contender {
  /** The `spanKey` of its create. */
  readonly create: string;
}

export interface Scheduler {
  /** Each actor gets its turn in order, as on an event loop. */
  readonly isFair?: boolean;
  /** There is at least one to pick. */
  pick<T extends Contender>(contenders: readonly T[]): T;
  /** A number below the limit, for what the delivery leaves open. Without it, nothing is lost, repeated or overtaken. */
  draw?(limit: number): number;
}

/** A run that no path guides. */
export interface FreeRun {
  scheduler(): Scheduler;
  /** The most choices to make, given how many actors there are. */
  steps(actors: number): number;
  /** With a seed, the inputs and the environment are left to chance. Without one, they are the simplest there are. */
  readonly seed?: number;
}
