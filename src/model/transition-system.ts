/** A system as a graph of global states, which are numbered in the order in which they are found. The first is 0. */
import type { Alarm } from "./alarms.js";

/** The step of a transition that changes nothing in the real system. */
export const SILENT = -1;

export interface TransitionSystem<Step> {
  /** Tells the visitor all that can happen in a state. After a `Spent` it may be asked for the same state again. */
  expand(state: number, visitor: Visitor): void;
  step(id: number): Step;
  /** Of a state inside a turn, which is stored but not counted. */
  isTransient?(state: number): boolean;
  /** Once all states are expanded: those that have got more transitions since. */
  outdated?(): number[];
  /** Whether a run can take the path that ends in this step, whatever the unknowns are. The default is yes. */
  isCertain?(id: number): boolean;
  /** Called whenever the search pauses, for the checks that go over whole states or over the graph. */
  inspect?(graph: StateGraph, isFinished: boolean): void;
}

/** Steps are given by their ids, and leave from the state that is being expanded. */
export interface Visitor {
  /** The step is the first way to the state, or a better one. States of a lower `rank` are expanded first. */
  discover(step: number, state: number, rank?: number): void;
  transition(step: number, state: number): void;
  /** The system may end here, or it is not known what follows. */
  exit(): void;
  alarm(step: number, alarm: Alarm): void;
  /** No mailbox of this create was seen this long before. */
  peak(step: number, create: string, waiting: number): void;
}

export interface StateGraph {
  /** Those of these states from which no other state and no exit can be reached, and that transitions lead to. */
  traps(states: readonly number[]): number[];
  /** Whether there is such a state, even if it was only discovered. */
  hasTrap(states: readonly number[]): boolean;
  /** The strongly connected sets of these states that no run leaves, each in ascending order and with its steps. */
  bottomComponents(states: readonly number[]): { readonly states: number[]; readonly steps: number[] }[];
  /** Raises an alarm that the state itself shows. */
  alarmAt(state: number, alarm: Alarm): void;
}
