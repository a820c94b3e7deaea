import type { KnownMailbox } from "../mailboxes/mailbox.js";
import { saturating } from "../mailboxes/saturating.js";
import type { ActorMachine, MachineOptions } from "../model/actor-machine.js";
import type { ActorSystem } from "../model/actor-system.js";
import { type Budget, withinBudget } from "../model/budget.js";
import type { Naming } from "../model/identities.js";
import type { ActorSite } from "../model/sites.js";
import { Stepper, type Stepping } from "../model/stepping.js";
import { Widened, WideningPolicy } from "../model/widening.js";
import { remember } from "../support/collections.js";
import type { Exploration } from "./exploration.js";
import { Search } from "./search.js";
import { checksStates, StateChecker } from "./state-checker.js";

export interface RungOptions {
  readonly mailbox: KnownMailbox;
  /** Sites whose actors get another abstraction. */
  readonly exceptions?: ReadonlyMap<ActorSite, KnownMailbox>;
  /** How many different things a place holds before it is widened. 0 is 0-CFA. */
  readonly limit: number;
  readonly keepsActors?: boolean;
  readonly blurred?: MachineOptions["blurred"];
  /** Skip the states that a saturated mailbox makes redundant. */
  readonly saturating?: boolean;
  readonly inputs?: MachineOptions["inputs"];
  /**
   * Under 0-CFA, the size of mailbox from which even a lone actor is treated as a summary process. That saves a state for each
   * arrangement of its messages. With 0, every actor is a summary process from the start, and there is one global state in all.
   */
  readonly summarizeFrom?: number;
  /** Of a reduced search: the number of states from which it stores only those that leave a choice. */
  readonly stridesFrom?: number;
}

/** One search, with one choice of abstractions. It starts over whenever a place is widened. */
export abstract class AnyRung<Kind extends Exploration = Exploration> {
  finished = false;
  /** The time spent searching. Nothing depends on it. */
  milliseconds = 0;
  readonly widening: WideningPolicy;
  protected checker: StateChecker | undefined;
  private current: { readonly search: Kind; readonly machine: ActorMachine } | undefined;

  constructor(
    protected readonly system: ActorSystem,
    private readonly stepping: Stepping,
    protected readonly budget: Budget,
    readonly options: RungOptions,
    private readonly naming?: Naming,
  ) {
    this.widening = new WideningPolicy(options.limit, options.keepsActors);
  }

  /** For reports. */
  abstract get name(): string;

  /** Whether every path of the search is a real run. */
  abstract get exact(): boolean;

  get search(): Kind {
    return this.started.search;
  }

  get machine(): ActorMachine {
    return this.started.machine;
  }

  get hasExactValues(): boolean {
    return !this.started.machine.isApproximate;
  }

  /** How many sites have a mailbox that has lost count. */
  get unboundedSites(): number {
    return [...this.search.peaks().values()].filter(({ size }) => !Number.isFinite(size)).length;
  }

  /** Searches on for at most so many states, and tells whether the search is finished. */
  climb(states: number): boolean {
    const started = performance.now();
    this.budget.allow(states);
    while (!this.finished && states > 0 && this.budget.remaining > 0) {
      try {
        const finished = withinBudget(() => this.explore());
        this.checker?.catchUp(finished);
        this.finished = finished;
        break;
      } catch (error) {
        if (!(error instanceof Widened)) throw error;
        this.current = undefined;
      }
    }
    this.milliseconds += performance.now() - started;
    return this.finished;
  }

  protected abstract start(stepper: Stepper): Kind;

  protected explore(): void {
    this.search.run();
  }

  private get started(): { readonly search: Kind; readonly machine: ActorMachine } {
    if (this.current) return this.current;
    const { system, widening, budget, stepping, naming } = this;
    const { inputs, blurred } = this.options;
    const machine = system.createMachine({
      widening,
      budget,
      inputs,
      naming,
      blurred,
      smallSteps: stepping === "small",
    });
    this.current = { machine, search: this.start(new Stepper(machine, stepping)) };
    return this.current;
  }
}

/** A search of every interleaving. */
export class Rung extends AnyRung<Search> {
  get name(): string {
    const { summarizeFrom, mailbox } = this.options;
    return summarizeFrom === 0 ? "modular" : mailbox.name + (summarizeFrom ? ", collapsed" : "");
  }

  get exact(): boolean {
    return this.options.mailbox.name === "exact" && this.hasExactValues && this.search.space.summaries.size === 0;
  }

  protected start(stepper: Stepper): Search {
    const { mailbox, exceptions, summarizeFrom } = this.options;
    const reduced = new Map<KnownMailbox, KnownMailbox>();
    const mailboxFor = (site: ActorSite): KnownMailbox => {
      const chosen = exceptions?.get(site) ?? mailbox;
      return this.options.saturating ? remember(reduced, chosen, () => saturating(chosen)) : chosen;
    };
    const search = new Search(stepper, mailboxFor, summarizeFrom);
    if (checksStates(this.system)) this.checker = new StateChecker(search, this.options.saturating === true);
    return search;
  }
}
