import type { IsolatedSystem } from "../../eval/isolated/system.js";
import { exactMailbox } from "../../mailboxes/exact.js";
import type { KnownMailbox } from "../../mailboxes/mailbox.js";
import { Budget } from "../../model/budget.js";
import type { Stepping } from "../../model/stepping.js";
import { Confirmer } from "../confirm.js";
import { CountingRung } from "../counting/rung.js";
import { Knowledge } from "../knowledge.js";
import { isPackable, PackedRung } from "../packed/rung.js";
import { isReducible, ReducedRung } from "../reduction/rung.js";
import { type AnyRung, Rung, type RungOptions } from "../rung.js";
import type { Evidence } from "../witness/evidence.js";
import { Hunter } from "../witness/hunter.js";

export interface SearchSettings {
  /** Nothing for the ladder. */
  readonly mailbox: KnownMailbox | undefined;
  readonly stepping: Stepping;
  /** Why the chosen mailbox or stepping may miss behavior, if it may. */
  readonly unsound: string | undefined;
  readonly values: "auto" | "0cfa";
  readonly reduction: boolean;
  /** Only the searches of every interleaving, with the modular one as the last resort. */
  readonly plain: boolean;
  readonly maxStates: number;
  /** What the budget grows to if the floor of a typed model has spent its share, and shown no fault. */
  readonly modelStates?: number;
  /** What was asked for, and does not apply to the language. */
  readonly ignoredOptions?: readonly { readonly option: string; readonly value: string }[];
  readonly timeout: number;
  readonly onProgress?: (states: number) => void;
}

export const EXACT = Number.POSITIVE_INFINITY;

// Allowances, in states.
export const FLOOR_STATES = 50_000;
export const ATTEMPT_STATES = 8000;
/** For a rung that may be the only one to finish, and for a second try of any rung. */
export const RESORT_STATES = 100_000;
/** Concrete runs get a fifth of the budget on top of it, within these limits. */
const LEAST_RUNS_STATES = 10_000;
const MOST_RUNS_STATES = 200_000;

/** In steps. */
export const SHORT_RUN = 200;

/** The rungs of one system with their budget, and what they have shown. It does not decide which comes next. */
export class Climber {
  readonly rungs: AnyRung[] = [];
  readonly budget: Budget;
  readonly knowledge: Knowledge;
  readonly evidence: Evidence;
  readonly confirmer: Confirmer;
  readonly floodSize: number;

  constructor(
    readonly system: IsolatedSystem,
    readonly settings: SearchSettings,
  ) {
    this.budget = new Budget(settings.maxStates, settings.timeout, settings.onProgress);
    const hunter = this.newHunter();
    this.evidence = hunter.evidence;
    // A sender and a receiver of n messages have about n * n / 2 states between them.
    this.floodSize = Math.max(64, Math.ceil(Math.sqrt(2 * settings.maxStates)));
    const floor = this.finest({
      mailbox: settings.mailbox ?? exactMailbox(),
      limit: settings.values === "0cfa" ? 0 : EXACT,
    });
    this.knowledge = new Knowledge(system.code, floor, this.evidence, this.floodSize);
    this.confirmer = new Confirmer(hunter, this.knowledge, system.code.inputs.length > 0, settings.mailbox ? 0.15 : 1);
  }

  /** The finished search with the fewest alarms, and then the most bounds; or else the floor. */
  get best(): AnyRung {
    const isModular = ({ name }: AnyRung): number => Number(name === "modular");
    const compare = (a: AnyRung, b: AnyRung): number =>
      a.search.alarms.size - b.search.alarms.size || a.unboundedSites - b.unboundedSites || isModular(a) - isModular(b);
    return this.rungs.filter((rung) => rung.finished).sort(compare)[0] ?? this.knowledge.floor;
  }

  /** Whether every kind of rung may be used. */
  get isFree(): boolean {
    return !this.settings.mailbox && !this.settings.plain;
  }

  /** Whether the search with exact mailboxes is known to be out of reach. */
  get isFlooded(): boolean {
    return this.knowledge.sites.some((site) => this.knowledge.isFlooded(site));
  }

  get hasAnswer(): boolean {
    return this.knowledge.finished.length > 0;
  }

  /** Once there is a sound answer, a search for a better one stops early unless it may end in the exact truth. */
  get isWorthMore(): boolean {
    const { knowledge, budget } = this;
    const { maxStates } = this.settings;
    if (knowledge.settled || budget.remaining === 0) return false;
    const patience = this.isFree ? Math.max(RESORT_STATES, 0.1 * maxStates) : 0.3 * maxStates;
    return !this.hasAnswer || knowledge.floor.exact || maxStates - budget.remaining < patience;
  }

  get countings(): CountingRung[] {
    return this.rungs.filter((rung) => rung instanceof CountingRung);
  }

  /** At most `states`, and at most one part in `parts` of a small budget. */
  share(states: number, parts: number): number {
    return Math.min(states, Math.floor(this.settings.maxStates / parts));
  }

  newHunter(): Hunter {
    const { budget, settings } = this;
    const runs = Math.min(Math.max(LEAST_RUNS_STATES, settings.maxStates / 5), MOST_RUNS_STATES);
    const replayBudget = (): Budget => budget.forRuns(Math.max(MOST_RUNS_STATES, settings.maxStates));
    return new Hunter(this.system, budget.forRuns(runs), replayBudget);
  }

  list<Kind extends AnyRung>(rung: Kind): Kind {
    this.rungs.push(rung);
    return rung;
  }

  /** A reduced search, if one is wanted and can keep all that a plain one with these options shows. */
  finest(options: RungOptions): AnyRung {
    const { system, settings } = this;
    const reduces = settings.reduction && options.mailbox.name === "exact" && options.limit > 0;
    return reduces && isReducible(system, settings.stepping) ? this.reduced(options, "order") : this.unreduced(options);
  }

  reduced(options: RungOptions, by: ReducedRung["by"]): ReducedRung {
    return this.list(new ReducedRung(this.system, this.settings.stepping, this.budget, options, by));
  }

  unreduced(options: RungOptions): AnyRung {
    const { system, settings, budget } = this;
    const Kind = !settings.plain && isPackable(system, settings.stepping, options) ? PackedRung : Rung;
    return this.list(new Kind(system, settings.stepping, budget, options));
  }

  climb(rung: AnyRung, states: number): boolean {
    if (rung.climb(states)) this.knowledge.add(rung);
    if (rung.finished || rung === this.knowledge.floor) this.confirmer.replay(rung);
    return rung.finished;
  }

  /** Starts a search of every interleaving, if it can still be of use. */
  attempt(options: RungOptions, states: number): AnyRung | undefined {
    if (states === 0 || !this.isWorthMore) return undefined;
    const rung = this.unreduced(options);
    this.climb(rung, states);
    return rung;
  }
}
