import type { Alarm } from "../model/alarms.js";
import { SILENT, type StateGraph, type TransitionSystem, type Visitor } from "../model/transition-system.js";
import { remember } from "../support/collections.js";
import { strongComponents } from "../support/strong-components.js";
import { IntegerList } from "../support/vector-table.js";
import { type Peak, type Raised, type Sighting, sight } from "./sightings.js";

const UNEXPANDED = -1;

/**
 * A search of a transition system: breadth first among the states of one rank. It keeps the graph. It can be stopped by
 * the budget, and go on later.
 */
export class Exploration<Step> implements Visitor, StateGraph {
  readonly alarms = new Map<string, Raised<Step>>();
  /** By the key of a create. */
  readonly peaks = new Map<string, Peak<Step>>();
  /** For each state: the state and the step that lead to it, and where its edges are. */
  private readonly parents = new IntegerList();
  private readonly arrivals = new IntegerList();
  private readonly firstEdges = new IntegerList();
  private readonly degrees = new IntegerList();
  private readonly steps = new IntegerList();
  private readonly targets = new IntegerList();
  private readonly exits = new Set<number>();
  /** The edges whose steps raise an alarm. */
  private readonly alarming = new Set<number>();
  private readonly queues: { readonly states: IntegerList; next: number }[] = [];
  private outdated: number[] = [];
  /** The state that is being expanded, and the step from it that has last raised an alarm. */
  private state = 0;
  private alarmingStep = SILENT;

  constructor(readonly system: TransitionSystem<Step>) {
    this.discover(SILENT, 0);
  }

  get stateCount(): number {
    return this.parents.length;
  }

  /** The states inside a turn. They are not counted as states, nor are the transitions from them. */
  get transientCount(): number {
    return this.sum((state) => Number(this.system.isTransient?.(state) === true));
  }

  get transitionCount(): number {
    return this.sum((state) => (this.system.isTransient?.(state) ? 0 : Math.max(0, this.degrees.at(state))));
  }

  /** Explores to the fixed point, or throws `Spent`. */
  run(): void {
    for (;;) {
      const queue = this.queues.find((one) => one && one.next < one.states.length);
      if (queue) {
        const state = queue.states.at(queue.next);
        if (this.degrees.at(state) === UNEXPANDED) this.expand(state);
        queue.next++;
        continue;
      }
      if (this.outdated.length === 0) this.outdated = this.system.outdated?.().reverse() ?? [];
      if (this.outdated.length === 0) return;
      for (; this.outdated.length > 0; this.outdated.pop()) this.expand(this.outdated.at(-1) ?? 0);
    }
  }

  /** The steps from a state, each with its successor, or nothing if the search has not got that far. */
  transitionsOf(state: number): [step: Step, successor: number, isAlarming: boolean][] | undefined {
    return this.edgesOf(state)
      ?.filter((edge) => this.steps.at(edge) !== SILENT)
      .map((edge) => [this.system.step(this.steps.at(edge)), this.targets.at(edge), this.alarming.has(edge)]);
  }

  pathTo(state: number): Step[] {
    const steps: number[] = [];
    for (let at = state; at > 0; at = this.parents.at(at)) steps.push(this.arrivals.at(at));
    return steps.reverse().flatMap((step) => (step === SILENT ? [] : [this.system.step(step)]));
  }

  discover(step: number, state: number, rank = 0): void {
    if (state === this.stateCount)
      for (const list of [this.parents, this.arrivals, this.firstEdges, this.degrees]) list.push(UNEXPANDED);
    this.parents.data[state] = this.state;
    this.arrivals.data[state] = step;
    this.queues[rank] ??= { states: new IntegerList(), next: 0 };
    this.queues[rank].states.push(state);
  }

  transition(step: number, state: number): void {
    if (step !== SILENT && step === this.alarmingStep) this.alarming.add(this.steps.length);
    this.steps.push(step);
    this.targets.push(state);
  }

  exit(): void {
    this.exits.add(this.state);
  }

  alarm(step: number, alarm: Alarm): void {
    this.alarmingStep = step;
    this.raise(alarm, this.state, step);
  }

  peak(step: number, create: string, size: number): void {
    if (size > (this.peaks.get(create)?.size ?? 0))
      this.peaks.set(create, { size, at: this.sighting(this.state, step) });
  }

  alarmAt(state: number, alarm: Alarm): void {
    this.raise(alarm, this.parents.at(state), this.arrivals.at(state));
  }

  traps(states: readonly number[]): number[] {
    if (states.length === 0) return [];
    const reached = new Set([0]);
    for (const state of reached) for (const next of this.successorsOf(state)) reached.add(next);
    const trapped = this.trapped(new Set(states.filter((state) => reached.has(state))));
    return [...reached].filter((state) => trapped.has(state));
  }

  hasTrap(states: readonly number[]): boolean {
    return this.trapped(new Set(states)).size > 0;
  }

  bottomComponents(states: readonly number[]): { states: number[]; steps: number[] }[] {
    return strongComponents(this.traps(states), (state) => this.successorsOf(state)).flatMap((component) => {
      const inside = new Set(component);
      const edges = component.sort((a, b) => a - b).flatMap((state) => this.edgesOf(state) ?? []);
      const isBottom = edges.every((edge) => inside.has(this.targets.at(edge)));
      return isBottom ? { states: component, steps: edges.map((edge) => this.steps.at(edge)) } : [];
    });
  }

  /** If the budget interrupts it, the state stays as it was. */
  private expand(state: number): void {
    const first = this.steps.length;
    this.state = state;
    this.alarmingStep = SILENT;
    this.system.expand(state, this);
    this.firstEdges.data[state] = first;
    this.degrees.data[state] = this.steps.length - first;
  }

  private trapped(inside: ReadonlySet<number>): Set<number> {
    const predecessors = new Map<number, number[]>();
    const free = new Set([...inside].filter((state) => !this.edgesOf(state) || this.exits.has(state)));
    for (const state of inside) {
      for (const next of this.successorsOf(state)) {
        if (inside.has(next)) remember(predecessors, next, () => []).push(state);
        else free.add(state);
      }
    }
    for (const state of free) for (const earlier of predecessors.get(state) ?? []) free.add(earlier);
    return new Set([...inside].filter((state) => !free.has(state)));
  }

  private edgesOf(state: number): number[] | undefined {
    const [first, length] = [this.firstEdges.at(state), this.degrees.at(state)];
    return length === UNEXPANDED ? undefined : Array.from({ length }, (_, index) => first + index);
  }

  private successorsOf(state: number): number[] {
    return this.edgesOf(state)?.map((edge) => this.targets.at(edge)) ?? [];
  }

  private raise(alarm: Alarm, state: number, step: number): void {
    sight(this.alarms, alarm, () => this.sighting(state, step), this.isUncertain(step));
  }

  private sighting(state: number, step: number): Sighting<Step> {
    const path = (): Step[] => [...this.pathTo(state), ...(step === SILENT ? [] : [this.system.step(step)])];
    return { path, isUncertain: this.isUncertain(step) };
  }

  private isUncertain(step: number): boolean {
    return step !== SILENT && this.system.isCertain?.(step) === false;
  }

  private sum(amountOf: (state: number) => number): number {
    let total = 0;
    for (let state = 0; state < this.stateCount; state++) total += amountOf(state);
    return total;
  }
}
