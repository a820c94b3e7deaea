import type { Abstraction } from "../model/abstraction.js";
import type { Budget } from "../model/budget.js";
import type { Observations } from "../model/observations.js";
import { Inapplicable, type WholeSpace } from "../model/system.js";
import { Exploration } from "./exploration.js";
import type { FlowGraph } from "./flow-graph.js";
import { Search, type Size } from "./search.js";
import type { Peak, Raised } from "./sightings.js";

/** A search of a system that comes as one transition system, since its actors may share a heap. */
export class WholeSearch<Step = unknown> extends Search<Step> {
  private current: { readonly space: WholeSpace<Step>; readonly exploration: Exploration<Step> } | undefined;

  constructor(
    abstraction: Abstraction,
    budget: Budget,
    private readonly createSpace: () => WholeSpace<Step>,
  ) {
    super("interleavings", abstraction, budget);
  }

  get space(): WholeSpace<Step> {
    return this.started.space;
  }

  get exploration(): Exploration<Step> {
    return this.started.exploration;
  }

  get graph(): FlowGraph<Step> | undefined {
    const { space, exploration } = this;
    return space.view && { exploration, view: space.view };
  }

  get size(): Size {
    return { states: this.exploration.stateCount, transitions: this.exploration.transitionCount };
  }

  peaks(): ReadonlyMap<string, Peak<Step>> {
    return this.exploration.peaks;
  }

  override revalidate(): void {
    if (!this.current?.space.isVoid) return;
    [this.finished, this.failure] = [false, undefined];
    this.restart();
    this.forget();
  }

  protected explore(): void {
    this.exploration.run();
  }

  protected pause(isExhausted: boolean): boolean {
    const { space, exploration } = this;
    space.inspect?.(exploration, isExhausted);
    if (!isExhausted || space.isVoid) return false;
    if (space.gap) throw new Inapplicable(space.gap);
    return true;
  }

  protected restart(): void {
    this.current = undefined;
  }

  protected observe(): Observations {
    return this.space.observe();
  }

  protected raised(): ReadonlyMap<string, Raised<Step>> {
    return this.exploration.alarms;
  }

  private get started(): NonNullable<WholeSearch<Step>["current"]> {
    if (this.current) return this.current;
    const space = this.createSpace();
    this.current = { space, exploration: new Exploration(space) };
    return this.current;
  }
}
