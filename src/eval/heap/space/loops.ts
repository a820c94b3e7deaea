/** The message loops of a graph of exact states: those that go on in a set of states which no run can leave. */
import type { StateGraph } from "../../../model/transition-system.js";
import { messageLoopsIn, type StepSummary } from "../message-loops.js";

/** Of the states of one set, those whose paths a replay gets. */
const MOST_SIGHTINGS = 3;

export class LoopFinder {
  /** The keys of its alarms. */
  readonly raised = new Set<string>();
  private readonly summaries = new Map<number, StepSummary>();
  /** The states in which some actor has a turn to take. */
  private readonly busy: number[] = [];
  /** Those of them from which the graph has all that can happen, however long they last. */
  private readonly exhaustive = new Set<number>();
  private readonly inspected = new Set<number>();
  private mayHaveCycle = false;

  noteState(state: number, isExhaustive: boolean): void {
    this.busy.push(state);
    if (isExhaustive) this.exhaustive.add(state);
  }

  /** Every cycle has a step that `goesBack`, to a state that is no deeper. */
  noteStep(step: number, summary: StepSummary, goesBack: boolean): void {
    this.summaries.set(step, summary);
    this.mayHaveCycle ||= goesBack;
  }

  inspect(graph: StateGraph, isCertain: (state: number) => boolean): void {
    for (const { states, steps } of this.mayHaveCycle ? graph.bottomComponents(this.busy) : []) {
      const [least = 0] = states;
      if (this.inspected.has(least) || !states.some((state) => this.exhaustive.has(state))) continue;
      this.inspected.add(least);
      const sighted = [...states.filter(isCertain), least].slice(0, MOST_SIGHTINGS);
      for (const alarm of messageLoopsIn(steps.flatMap((step) => this.summaries.get(step) ?? []))) {
        this.raised.add(alarm.key);
        for (const state of new Set(sighted)) graph.alarmAt(state, alarm);
      }
    }
  }
}
