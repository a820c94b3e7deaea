import type { Abstraction } from "../model/abstraction.js";
import type { ActorMachine, MachineOptions } from "../model/actor-machine.js";
import type { Budget } from "../model/budget.js";
import type { PathStep } from "../model/events.js";
import { exactNaming, type Naming } from "../model/identities.js";
import type { Observations } from "../model/observations.js";
import type { ActorSite } from "../model/sites.js";
import { Stepper, type Stepping } from "../model/stepping.js";
import type { Activity, SeparateSpace } from "../model/system.js";
import { Widened, WideningPolicy } from "../model/widening.js";
import { spanKey } from "../support/location.js";
import { countActors } from "./counting/actor-counts.js";
import { Coverability } from "./counting/coverability.js";
import { CountingPlan } from "./counting/plan.js";
import type { Engine } from "./engine.js";
import type { FlowGraph } from "./flow-graph.js";
import { isPackable } from "./packed/applicability.js";
import { PackedSearch } from "./packed/packed-search.js";
import { Unpackable } from "./packed/step-table.js";
import { PairSearch } from "./pairs/pair-search.js";
import { ProductSearch } from "./product/product-search.js";
import { checksStates, StateChecker } from "./product/state-checker.js";
import { ReducedSearch } from "./reduction/reduced-search.js";
import { Search, type SearchMethod, type Size } from "./search.js";
import type { Peak, Raised } from "./sightings.js";

export interface SeparateOptions {
  readonly stepping: Stepping;
  /** Its graph is wanted afterwards, which the packed search does not keep. */
  readonly keepsGraph?: boolean;
  /** Of a reduced search: the names of new actors, and the size from which it stores only states that leave a choice. */
  readonly naming?: Naming;
  readonly stridesFrom?: number;
  /** The sends that `blursMessages` applies to. */
  readonly blurred?: MachineOptions["blurred"];
}

/** A small search stores every state that it passes, so that its count and its budget mean what they say. */
const STRIDES_FROM = 200;

/** A search of actors that each have a local state of their own, by the engine that its method calls for. */
export class SeparateSearch extends Search<PathStep> {
  readonly widening: WideningPolicy;
  /** Of a counting search: which creates it counts. */
  readonly counting: CountingPlan | undefined;
  /** It is packed until there are too many actors, or a value needs the store. */
  private isPacked: boolean;
  private current: { engine: Engine; machine: ActorMachine; checker?: StateChecker | undefined } | undefined;

  constructor(
    readonly space: SeparateSpace,
    method: SearchMethod,
    abstraction: Abstraction,
    budget: Budget,
    readonly options: SeparateOptions,
  ) {
    super(method, abstraction, budget);
    const { actors } = space;
    // Each instance of a model has a create expression of its own, and 0-CFA would let it send to all others.
    const keepsActors = this.isModular && actors.wholeTurns && !actors.createsRepeatedly;
    this.widening = new WideningPolicy(abstraction.limit, keepsActors);
    // Under 0-CFA every name goes through the store.
    this.counting = method === "counting" ? new CountingPlan(actors, abstraction.limit > 0) : undefined;
    this.isPacked =
      method === "interleavings" && !options.keepsGraph && isPackable(actors, abstraction, options.stepping);
  }

  get engine(): Engine {
    return this.started.engine;
  }

  get graph(): FlowGraph<PathStep> | undefined {
    return this.engine.graph;
  }

  get size(): Size {
    const { stateCount, transientCount, transitionCount } = this.engine;
    return { states: stateCount - transientCount, transitions: transitionCount };
  }

  override get isExact(): boolean {
    const { engine } = this;
    return super.isExact && !(engine instanceof ProductSearch && engine.space.summaries.size > 0);
  }

  peaks(): ReadonlyMap<string, Peak> {
    const peaks = new Map<string, Peak>();
    for (const [{ span }, peak] of this.engine.peaks())
      if (peak.size >= (peaks.get(spanKey(span))?.size ?? 0)) peaks.set(spanKey(span), peak);
    return peaks;
  }

  protected explore(): void {
    const { space, budget } = this;
    space.resume?.();
    try {
      this.engine.run();
    } catch (error) {
      if (!(error instanceof Unpackable)) throw error;
      this.isPacked = false;
      // The other engine counts the same states again.
      budget.states -= this.size.states;
      throw new Widened();
    }
    const { engine } = this;
    if (engine instanceof Coverability && [...engine.plan.counted].some((site) => !engine.plan.late.has(site)))
      engine.boundBy(countActors(space.exactActors ?? space.actors, budget));
  }

  protected pause(isExhausted: boolean): boolean {
    this.started.checker?.catchUp(isExhausted);
    return isExhausted && (this.space.review?.(this.activity()) ?? true);
  }

  protected restart(): void {
    this.current = undefined;
  }

  protected observe(): Observations {
    return this.space.observe(this.activity());
  }

  protected raised(): ReadonlyMap<string, Raised> {
    return this.engine.alarms;
  }

  private activity(): Activity {
    const { engine, machine } = this.started;
    const { abstraction, counting } = this;
    const hasSummaries = engine instanceof ProductSearch && engine.space.summaries.size > 0;
    return {
      machine,
      widening: this.widening,
      peaks: new Map([...engine.peaks()].map(([site, { size }]) => [site, size])),
      hasExactMailboxes: abstraction.mailbox.name === "exact" && !abstraction.exceptions && !counting && !hasSummaries,
      handled: engine.handled,
      queueSizeOf: (site: ActorSite) => engine.queueSizeOf(site),
      traffic: () => engine.traffic(),
    };
  }

  private get started(): NonNullable<SeparateSearch["current"]> {
    this.current ??= this.start();
    return this.current;
  }

  private start(): NonNullable<SeparateSearch["current"]> {
    const { method, abstraction, widening, budget, counting } = this;
    const { actors, inputs } = this.space;
    const { stepping, blurred, stridesFrom = STRIDES_FROM } = this.options;
    const isReduced = method === "order" || method === "symmetry";
    const naming = isReduced || method === "pairs" ? (this.options.naming ?? exactNaming(actors.identities)) : counting;
    const machine = actors.createMachine({
      widening,
      budget,
      inputs,
      naming,
      blurred,
      smallSteps: stepping === "small",
    });
    const stepper = new Stepper(machine, stepping);
    // More copies of one token than the limit count as any number.
    if (counting)
      return {
        machine,
        engine: new Coverability(
          stepper,
          counting,
          Math.max(1, abstraction.limit),
          abstraction.givenLimit !== undefined,
        ),
      };
    if (method === "pairs") return { machine, engine: new PairSearch(stepper) };
    if (this.isPacked) return { machine, engine: new PackedSearch(stepper) };
    const engine = isReduced
      ? new ReducedSearch(stepper, abstraction.mailbox, {
          by: method,
          stridesFrom,
          seesAllNames: !actors.hasGlobalNames,
        })
      : new ProductSearch(stepper, abstraction);
    const checker = checksStates(actors) ? new StateChecker(engine, abstraction.saturating === true) : undefined;
    return { machine, engine, checker };
  }
}
