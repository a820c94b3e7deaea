/**
 * Searches one system at several precisions. Every search that finishes is sound, so an alarm stands only if all of
 * them raise it. An alarm of any search is confirmed by a concrete run, and by nothing else.
 */

import { graphMailbox } from "../../../mailboxes/graph.js";
import { listMailbox } from "../../../mailboxes/list.js";
import type { MailboxAbstraction } from "../../../mailboxes/mailbox.js";
import { multisetMailbox } from "../../../mailboxes/multiset.js";
import { setMailbox } from "../../../mailboxes/set.js";
import type { Alarm } from "../../../model/alarms.js";
import { Budget } from "../../../model/budget.js";
import type { ScheduledMove, TraceStep } from "../../../model/traces.js";
import type { RelatedLocation } from "../../../support/location.js";
import { STYLES } from "../concrete/inputs.js";
import { ORDERS, runLong } from "../concrete/long-runs.js";
import { follow, isAlarm, planOf, runFreely } from "../concrete/replay.js";
import type { Site } from "../heap.js";
import type { System } from "../moves.js";
import { ProtocolRungs } from "../protocol/rungs.js";
import type { Runtime } from "../runtime.js";
import { Places } from "../widening.js";
import { Exploration } from "./exploration.js";
import { findStalls, starvesTimers } from "./persistence.js";
import type { Edge, Search, Sighting } from "./search.js";

export interface Settings {
  /** Only this abstraction may prove anything. */
  readonly mailbox: MailboxAbstraction | undefined;
  readonly coarsest: boolean;
  readonly reduces: boolean;
  readonly maxStates: number;
  readonly timeout: number;
  readonly onProgress?: (states: number) => void;
}

export interface Witness {
  readonly alarm: Alarm;
  readonly related?: readonly RelatedLocation[];
  readonly trace: readonly TraceStep[];
  readonly moves: readonly ScheduledMove[];
  /** The system that the run is of, if that is a larger one than was searched. */
  readonly system?: System;
  /** Why the program may not be able to make this run. Its finding is then only possible. */
  readonly doubt?: string;
}

/** How many values a place may take, the mailbox, and the share of the budget. */
interface Rung {
  readonly limit: number;
  /** Everything is widened, and actors are searched one at a time. */
  readonly isTotal?: true;
  readonly mailbox: MailboxAbstraction;
  readonly share: number;
}

const FIRST: Rung = { limit: 2, mailbox: listMailbox(2), share: 0.004 };
const COARSEST: Rung = { limit: 1, isTotal: true, mailbox: setMailbox, share: 0.25 };
const FINER: readonly Rung[] = [
  { limit: 2, mailbox: graphMailbox, share: 0.01 },
  { limit: 8, mailbox: listMailbox(8), share: 0.02 },
  { limit: 40, mailbox: multisetMailbox(40), share: 0.02 },
];
/** The exact search gets a first look, and more where checks stay open. A closed system is more likely to be finite. */
const EXACT_SHARES = { first: 0.002, open: 0.004, closed: 0.1 };
/** With threads. A system is `small` if the coarsest search takes no more than this share. */
const THREAD_SHARES = { small: 0.0002, coarsest: 0.15, closed: 0.1, open: 0.006, widened: 0.012 };
/** Up to each share of the budget, the paths that a call may have. */
const IMPATIENCE = [
  [0.001, 40],
  [0.003, 12],
  [0.006, 3],
] as const;
const LOOSE: Rung = { limit: 1, mailbox: listMailbox(1), share: 0 };
const LOOSE_GRAPH: Rung = { ...LOOSE, mailbox: graphMailbox };
const REPLAY_STATES = 20_000;
const LONG_RUN_SHARE = 0.03;
const [WANDERINGS, WANDER_STEPS, WANDER_STATES] = [6, 100, 2000];

export class Ladder {
  readonly budget: Budget;
  readonly searches: Search[] = [];
  readonly witnesses = new Map<string, Witness>();
  /** By alarm, the unknown that its replay stopped at. */
  readonly obstacles = new Map<string, Site>();
  private readonly tried = new Map<string, Set<Edge>>();
  private eagerTimers = false;
  private isTakenApart = false;
  private exactShare = 1;
  /** Nothing where the searches are not reduced. */
  private talkers: Set<Site> | undefined;
  private exact: Exploration | undefined;

  constructor(
    readonly runtime: Runtime,
    readonly system: System,
    readonly settings: Settings,
  ) {
    this.budget = new Budget(settings.maxStates, settings.timeout, settings.onProgress);
    runtime.budget = this.budget;
    this.talkers = settings.reduces ? new Set() : undefined;
  }

  get hasThreads(): boolean {
    return this.runtime.host.nominal !== undefined;
  }

  /** The searches whose word counts. */
  get finished(): Search[] {
    const { mailbox, coarsest } = this.settings;
    const counts = (search: Search): boolean =>
      search !== this.exact || (!coarsest && (!mailbox || mailbox.name === "exact"));
    return this.searches.filter((search) => search.finished && counts(search));
  }

  /** The first look, which tells whether there are any actors. */
  begin(): Exploration {
    this.exact = new Exploration(this.runtime, this.system, { eagerTimers: this.eagerTimers, talkers: this.talkers });
    this.searches.push(this.exact);
    this.advance(this.exact, EXACT_SHARES.first / (this.hasThreads ? 2 : 1));
    return this.exact.isVoid ? this.restart().begin() : this.exact;
  }

  run(): this {
    const exact = this.exact ?? this.begin();
    if (this.takeApart(exact)) return this.runLong(exact);
    if (this.hasThreads) this.climbWithThreads(exact);
    else this.climbOnEventLoop(exact);
    if (exact.isVoid) return this.restart().run();
    return !this.eagerTimers && this.finished.some((one) => one instanceof Exploration && starvesTimers(one))
      ? this.restart(true).run()
      : this.runLong(exact);
  }

  /** Where a first look has not done, actors that share nothing are searched as a protocol. Tells whether that is enough. */
  private takeApart(exact: Exploration): boolean {
    const { reduces, mailbox, coarsest } = this.settings;
    const { populations, missesRuns, unknownCalls } = exact.observations;
    if (!reduces || mailbox || coarsest || exact.hasTies || this.isTakenApart) return false;
    if ((exact.finished && !missesRuns) || (exact.isOpen && populations.size < 2)) return false;
    this.isTakenApart = true;
    // An open part of a larger program has costly turns, and seldom ends at any length.
    const worth = exact.isOpen && unknownCalls.size > 1 ? 0.1 : 1;
    // The exact search of the whole heap would get less far than those have.
    if (new ProtocolRungs(this, worth).climb()) this.exactShare = 0.1;
    return this.searches.some((one) => one !== exact) && (this.isSettled || this.unconfirmed().size === 0);
  }

  /** The searches so far have rested on something that does not hold. Their witnesses stay. */
  private restart(eagerTimers = this.eagerTimers): this {
    if (this.exact?.hasDependentGroups) this.talkers = undefined;
    this.searches.splice(0, this.searches.length, ...this.searches.filter((one) => !(one instanceof Exploration)));
    return Object.assign(this, { eagerTimers, exact: undefined });
  }

  private climbOnEventLoop(exact: Exploration): void {
    const { coarsest } = this.settings;
    if (this.finished.length === 0 && !coarsest) this.climb(FIRST);
    if (!this.isSettled && !exact.isExhausted)
      this.advance(exact, exact.isOpen ? EXACT_SHARES.open : EXACT_SHARES.closed);
    if (exact.isVoid) return;
    if (this.finished.length === 0) this.climb(COARSEST);
    else if (!coarsest && !this.finished.includes(exact)) {
      const hasMailboxes = this.searches.some(({ observations }) =>
        [...observations.populations.values()].some(({ most }) => most > 1),
      );
      for (const rung of FINER.slice(hasMailboxes ? 0 : 1))
        if (!this.isSettled && !this.climb(rung) && rung.limit > FIRST.limit) break;
    }
    if (
      !exact.finished ||
      [...exact.states.values()].some(({ edge }) => edge?.taint) ||
      exact.observations.assumptions.size > 1
    )
      this.wander();
  }

  /**
   * Real Akka code is large and open, and few systems of it finish but in the coarsest search. That one is cheap, so it
   * goes first, and what it has cost says how much the finer ones are worth trying.
   */
  private climbWithThreads(exact: Exploration): void {
    const { coarsest, maxStates } = this.settings;
    const isDone = (): boolean => this.isSettled && this.finished.some(({ precision }) => !precision.isModular);
    if (!exact.isOpen && !exact.isExhausted) this.advance(exact, THREAD_SHARES.closed / 10);
    if (exact.isVoid) return;
    const before = this.budget.remaining;
    if (this.finished.length === 0)
      this.climb({ ...COARSEST, share: exact.isOpen ? THREAD_SHARES.coarsest : COARSEST.share });
    const cost = (before - this.budget.remaining) / maxStates;
    // A system that calls next to no unknown code is likely to be a small program, whose user wants an exact answer.
    const isPlain =
      cost < 5 * THREAD_SHARES.small && this.searches.every(({ observations }) => observations.unknownCalls.size < 2);
    const worth = isPlain ? 3 : Math.min(1, (THREAD_SHARES.small / Math.max(cost, 1e-9)) ** 2);
    const climb = (rung: Rung): boolean =>
      !coarsest && !isDone() && worth > 0.05 && this.climb({ ...rung, share: worth * THREAD_SHARES.widened });
    const least = exact.observations.unknownCalls.size === 0 ? 1 : 0.05;
    if (!isDone() && !exact.isExhausted && !exact.isOpen)
      this.advance(exact, THREAD_SHARES.closed * (exact.hasReduced ? 2 : 1) * Math.max(worth, least));
    if (!this.finished.includes(exact) && (climb(LOOSE) || isPlain)) {
      const isFinished = [climb(LOOSE_GRAPH), climb(FIRST)].includes(true);
      for (const rung of isFinished ? FINER : []) if (!climb(rung)) break;
    }
    if (!this.isSettled && !exact.isExhausted && exact.isOpen && worth > 0.05)
      this.advance(exact, worth * THREAD_SHARES.open);
    if (!exact.finished && !exact.isOpen) this.wander();
  }

  /** The alarms that no finished search rules out, and no run has confirmed. */
  unconfirmed(): Map<string, Sighting> {
    const { finished } = this;
    // One actor at a time shows little of what happens between actors, so there the other searches have their say.
    const heard = finished.some(({ precision }) => !precision.isModular) ? finished : this.searches;
    const candidates = heard.flatMap(({ sightings }) => [...sightings]);
    const stands = ([key, { alarm }]: [string, Sighting]): boolean =>
      !this.witnesses.has(key) && !this.isRuledOut(key, alarm) && this.isUncleared(alarm);
    return new Map(candidates.filter(stands));
  }

  /** A search that has left some actor code out can rule out only what coarser ones like it raise. */
  private isRuledOut(key: string, alarm: Alarm): boolean {
    const finished = this.finished.filter(({ precision }) => !precision.isModular);
    const best = finished.filter(({ observations }) => observations.covers(alarm));
    return (best.length > 0 ? best : finished.slice(-1)).some(({ sightings }) => !sightings.has(key));
  }

  private isUncleared({ clearedBy }: Alarm): boolean {
    return !clearedBy || this.finished.some(({ observations }) => !observations.cleared.has(clearedBy));
  }

  /** The least bound that a finished search gives the actors of a create. */
  bound(place: string): number {
    const whole = this.finished.filter(({ observations }) => !observations.missesRuns);
    return Math.min(...whole.map(({ observations }) => observations.populations.get(place)?.most ?? 0));
  }

  get isSettled(): boolean {
    const [search] = this.finished;
    if (!search || [...this.unconfirmed().values()].some(({ alarm }) => !alarm.onlyIfConfirmed)) return false;
    // A search that lets go of some actors is open from then on. It still sees their throws, but not their waits.
    const { isOpen } = (!this.hasThreads && this.exact?.observations.hasChecks("wait-cycle") && this.exact) || search;
    if (!isOpen && this.finished.every(({ observations }) => observations.missesRuns)) return false;
    return (
      search.isOpen || [...search.observations.populations.keys()].every((place) => Number.isFinite(this.bound(place)))
    );
  }

  private climb({ limit, isTotal, mailbox, share }: Rung): boolean {
    const chosen = this.settings.mailbox ?? mailbox;
    const precision = {
      places: new Places(limit, isTotal),
      isModular: isTotal,
      mailbox: chosen.name === "exact" ? undefined : chosen,
      eagerTimers: this.eagerTimers,
      mostSplits: isTotal && this.hasThreads ? this.impatience() : undefined,
    };
    const search = new Exploration(this.runtime, this.system, precision);
    this.searches.push(search);
    this.advance(search, share);
    return search.finished;
  }

  /** The longer the coarsest search takes, the sooner it gives a call up, so that it comes to an end. */
  private impatience(): () => number {
    const { budget, settings } = this;
    const before = budget.remaining;
    return () => IMPATIENCE.find(([share]) => before - budget.remaining < share * settings.maxStates)?.[1] ?? 0;
  }

  private advance(search: Exploration, share: number): void {
    const maxStates = this.settings.maxStates * (search === this.exact ? this.exactShare : 1);
    // A small budget is not split so finely that no search gets anywhere.
    this.budget.allow(Math.max(share * maxStates, Math.min(maxStates / 4, this.hasThreads ? 1000 : 2000)));
    search.run();
    findStalls(search);
    for (const one of this.searches) for (const [key, sighting] of one.sightings) this.confirm(key, sighting);
  }

  /** A few plain runs with sample inputs can show what only an assumption keeps a search from seeing. */
  private wander(): void {
    const { runtime, system, witnesses } = this;
    const budget = this.budget.forRuns(this.exact?.isOpen ? WANDER_STATES / 3 : WANDER_STATES);
    for (let seed = 0; seed < WANDERINGS && budget.hasAllowance; seed++) {
      const { alarms, moves: plan } = runFreely(runtime, system, budget, seed, WANDER_STEPS);
      for (const alarm of new Map(alarms.map((one) => [one.key, one])).values()) {
        if (alarm.clearedBy || witnesses.has(alarm.key)) continue;
        const { run, alarm: raised } = follow(runtime, system, budget, { plan, wanted: isAlarm(alarm.key) });
        const moves = raised && run.timed();
        if (raised && moves) witnesses.set(raised.key, { alarm: raised, trace: run.trace, moves });
      }
    }
  }

  /** For a closed system, if some alarm is open, or every search has lost track of some actors. */
  private runLong(exact: Exploration): this {
    const { runtime, system, witnesses, settings } = this;
    if ((this.hasThreads && exact.finished) || exact.isOpen || settings.coarsest) return this;
    const isWhole = ({ observations, isOpen }: Search): boolean => !observations.missesRuns && !isOpen;
    if (this.finished.some(isWhole) && this.unconfirmed().size === 0) return this;
    const worth = this.finished.length === 0 ? 5 : !this.hasThreads && this.isSettled ? 0.1 : 1;
    const budget = this.budget.forRuns(Math.max(WANDER_STATES, worth * LONG_RUN_SHARE * settings.maxStates));
    for (const order of ORDERS) {
      const isOwnOrder = this.hasThreads || order === ORDERS[0];
      const { obstacle } = runLong(runtime, system, budget, order, (run, alarms) => {
        const fresh = alarms.filter(
          (alarm) => !alarm.clearedBy && !witnesses.has(alarm.key) && (isOwnOrder || !alarm.onlyIfConfirmed),
        );
        const moves = fresh.length > 0 && run.timed();
        if (moves) for (const alarm of fresh) witnesses.set(alarm.key, { alarm, trace: [...run.trace], moves });
      });
      if (obstacle || !budget.hasAllowance) break;
    }
    return this;
  }

  private confirm(key: string, { alarm, ways }: Sighting): void {
    const isRuledOut =
      !this.exact?.sightings.has(key) &&
      this.finished.some(({ sightings, observations }) => observations.covers(alarm) && !sightings.has(key));
    if (this.witnesses.has(key) || isRuledOut || !this.isUncleared(alarm)) return;
    const tried = this.tried.get(key) ?? new Set();
    this.tried.set(key, tried);
    // Real Akka code raises many alarms that depend on unknowns, and each run of it is costly.
    const isDoubtful = this.hasThreads && ways.every(({ taint }) => taint);
    const budget = this.budget.forRuns(isDoubtful ? REPLAY_STATES / 100 : REPLAY_STATES);
    for (const way of ways.filter((one) => !tried.has(one))) {
      tried.add(way);
      const plans = STYLES.map((style) => ({ style, plan: planOf(way, style) }));
      const texts = plans.map(({ plan }) => JSON.stringify(plan));
      for (const { style, plan } of plans.filter((_, index) => texts.indexOf(texts[index] ?? "") === index)) {
        for (const naturally of plan.some(({ task }) => task === "receive" || task === "timer")
          ? [!this.hasThreads, this.hasThreads]
          : [true]) {
          const { run, alarm: raised } = follow(this.runtime, this.system, budget, {
            plan,
            wanted: isAlarm(key),
            style,
            naturally,
          });
          const moves = raised && run.timed();
          if (raised && moves) return void this.witnesses.set(key, { alarm: raised, trace: run.trace, moves });
          if (run.obstacle && !this.obstacles.has(key)) this.obstacles.set(key, run.obstacle);
          if (!budget.hasAllowance) return;
        }
      }
    }
  }
}
