/**
 * Runs the searches of the table on one system, until every check is settled or the budget is spent. The policy:
 *
 * 1. The reference search has an opening to itself, since that settles most systems.
 * 2. Then all searches that apply take turns, and each round is twice as long as the last. Half of it goes to those that
 *    lead: a reference search for as long as it may end in the exact truth, and the fallback until some search has
 *    finished. The others share the other half equally.
 * 3. Those that lead may take the whole budget. The others stop when they have spent the patience without progress.
 */
import { Budget } from "../../model/budget.js";
import type { System } from "../../model/system.js";
import { present } from "../../support/errors.js";
import { isWhole, Knowledge } from "../knowledge.js";
import { Evidence } from "../replay/evidence.js";
import { findFewest, findShortest } from "../replay/fewest.js";
import { Replayer } from "../replay/replayer.js";
import type { Search } from "../search.js";
import type { SearchSettings } from "../settings.js";
import { byOrder, hasLapsed, isSmall, obstacleTo, overflows } from "./conditions.js";
import { searchFor } from "./create.js";
import { type Plan, plansFor } from "./table.js";

/** These are parts of the budget. A typed model is finite, and whoever pins a mailbox wants its own states. */
const OPENING = { usual: 1 / 64, pinned: 1 / 8, finite: 3 / 4 };
/** It is `long` for a self-contained program that has no inputs, or no answer yet. */
const PATIENCE = { usual: 1 / 10, long: 1 / 4 };
/** For the reference searches together, where they can no longer end in the truth and only look for faults. */
const FAULT_FINDING = 1 / 20;
/** In states. A small budget is not split so finely that no search gets anywhere. */
const FIRST_TURN = 125;
const LEAST_OPENING = 2000;

function hasExactInputs({ observations }: Search): boolean {
  return !observations.isApproximate && !observations.isOpen;
}

export class Portfolio {
  readonly budget: Budget;
  readonly evidence = new Evidence();
  readonly knowledge: Knowledge;
  /** In the order in which they have started. */
  readonly searches = new Map<Plan, Search>();
  /** The plans that did not apply when a search was last looked for, with the reasons. */
  readonly obstacles = new Map<Plan, string>();
  private readonly plans: readonly Plan[];
  private readonly replayer: Replayer;
  private turn = FIRST_TURN;

  constructor(
    readonly system: System,
    readonly settings: SearchSettings,
  ) {
    this.budget = new Budget(settings.maxStates, settings.timeout, settings.onProgress);
    this.plans = plansFor(settings);
    // A sender and a receiver of n messages have about n * n / 2 states between them.
    const hopelessSize = Math.max(64, Math.ceil(Math.sqrt(2 * settings.maxStates)));
    // On a shared heap, the run that fills a large mailbox costs more than the search that bounds it.
    this.knowledge = new Knowledge(this.evidence, hopelessSize, !system.whole);
    this.replayer = new Replayer(system, this.knowledge, this.evidence, this.budget);
  }

  get patience(): number {
    const { finished, searches, references } = this.knowledge;
    const isPromising = !finished.some(isWhole) || references.some(hasExactInputs);
    const isLong = isPromising && searches.every(({ observations }) => observations.isSelfContained);
    return PATIENCE[isLong ? "long" : "usual"] * this.settings.maxStates;
  }

  /** The search that stands for all in a drawing or a comparison. */
  get representative(): Search {
    return this.knowledge.best ?? present(this.knowledge.references[0]);
  }

  searchNamed(name: string): Search | undefined {
    return [...this.searches].find(([plan]) => plan.name === name)?.[1];
  }

  /** The first step of `run`, for a caller that decides by a first look whether the rest is worth it. */
  open(): this {
    const { whole } = this.system;
    // Where actors may share a heap, only this first look tells whether they can be taken apart.
    if (this.searches.size === 0) this.opening(({ method }) => !whole || method === "interleavings");
    return this;
  }

  run(): this {
    const { knowledge, replayer } = this.open();
    if (this.system.whole && !knowledge.isSettled) this.opening(({ method }) => method !== "interleavings");
    replayer.fillMailboxes();
    this.takeTurns();
    replayer.hunt();
    for (const plan of this.plans.filter(({ role }) => role === "witness")) {
      const search = obstacleTo(plan, this) || this.budget.remaining === 0 ? undefined : this.start(plan);
      if (search) this.advance(search, this.patience / (knowledge.searches.includes(search) ? 1 : 5));
    }
    findShortest(this, replayer);
    findFewest(this, replayer);
    replayer.starve([...knowledge.populations().keys()].filter((create) => !Number.isFinite(knowledge.bound(create))));
    return this;
  }

  private opening(isWanted: (plan: Plan) => boolean): void {
    const { budget, knowledge, settings, system } = this;
    const isModel = system.actors?.semantics.typed;
    const part = OPENING[isModel ? "finite" : settings.mailbox ? "pinned" : "usual"];
    const used = budget.meter();
    const left = (): number =>
      Math.max(part * budget.maxStates, Math.min(LEAST_OPENING, budget.maxStates / 2)) - used();
    const isDue = (plan: Plan): boolean => plan.role === "reference" && isWanted(plan) && !this.isRedundant(plan);
    // On a shared heap one move can be long, and a turn that ends in the middle of it is lost.
    for (this.turn = system.whole ? left() : FIRST_TURN; left() > 0 && budget.remaining > 0; this.lengthenTurn()) {
      this.admit(isDue);
      const running = this.running.filter(([plan]) => isDue(plan));
      for (const [, search] of running) if (this.advance(search, Math.min(this.turn, left()) / running.length)) return;
      if (running.length === 0 || this.isReferenceEndless) return;
      if (left() <= 0 && isModel && knowledge.alarms().length === 0)
        budget.maxStates = Math.max(budget.maxStates, settings.modelStates ?? 0);
    }
  }

  private takeTurns(): void {
    const { knowledge, budget } = this;
    let [backlog, fruitless] = [knowledge.backlog, 0];
    for (this.turn = Math.max(FIRST_TURN, Math.min(this.turn, this.patience / 32)); ; this.lengthenTurn()) {
      if (!knowledge.isSettled) this.admit(({ role }) => role !== "witness");
      const { patience } = this;
      const running = this.running.filter(([plan]) => this.isNeeded(plan));
      // The fallback goes first, so that even a tiny budget ends in an answer.
      const leaders = running.filter(([plan, search]) => this.leads(plan, search)).reverse();
      const others = running.filter(
        (one) => !leaders.includes(one) && fruitless < patience && this.isWorthATurn(one[0]),
      );
      if (leaders.length + others.length === 0 || budget.remaining === 0) return;
      // What a run can show need not wait for the long way of a leader.
      if (others.length === 0 && backlog.length > 0) this.replayer.hunt();
      for (const group of [leaders, others]) {
        const half = group === others ? Math.min(this.turn, patience / 4) : this.turn;
        for (const [plan, search] of group) {
          if (!this.isNeeded(plan)) continue;
          const before = search.spent;
          this.advance(search, half / group.length);
          if (group === others) fruitless += Math.max(1, search.spent - before);
          const next = knowledge.backlog;
          if (next.some((amount, kind) => amount < (backlog[kind] ?? 0))) fruitless = 0;
          backlog = next;
        }
      }
    }
  }

  private get running(): [Plan, Search][] {
    return [...this.searches].filter(([, { isOver }]) => !isOver);
  }

  /** Whoever pins a mailbox wants to see its states, so there a settled answer gives way to one from higher in the table. */
  private isNeeded(plan: Plan): boolean {
    const { knowledge, settings, plans, searches } = this;
    if (!knowledge.isSettled) return true;
    const answered = plans.findIndex((other) => searches.get(other)?.finished);
    return settings.mailbox !== undefined && plan.role !== "reference" && plans.indexOf(plan) < answered;
  }

  private leads(plan: Plan, search: Search): boolean {
    if (plan.leadsUpTo && search.size.states < plan.leadsUpTo)
      return search.spent < PATIENCE.long * this.settings.maxStates;
    if (this.knowledge.finished.length === 0) {
      const hasFallback = [...this.searches.keys()].some(({ role }) => role === "fallback");
      if (hasFallback ? plan.role === "fallback" : !overflows(this)) return true;
    }
    return plan.role === "reference" && !this.isRedundant(plan) && hasExactInputs(search) && !this.isReferenceEndless;
  }

  private isWorthATurn(plan: Plan): boolean {
    const { knowledge, settings } = this;
    if (hasLapsed(plan, this) || (plan.role === "fallback" && knowledge.finished.some(isWhole))) return false;
    if (plan.role !== "reference" || settings.mailbox) return true;
    if (!knowledge.isOpen && !knowledge.finished.some(isWhole)) return true;
    const spent = knowledge.references.reduce((sum, search) => sum + search.spent, 0);
    return isSmall(this) && spent < FAULT_FINDING * settings.maxStates;
  }

  /** Whether the reference search is known, or likely, to have no end. */
  private get isReferenceEndless(): boolean {
    const { knowledge, settings, system } = this;
    if (system.actors?.semantics.typed && overflows(this)) return true;
    const hasQueues = ["exact", "multiset"].includes(settings.mailbox?.name ?? "exact");
    return hasQueues && (knowledge.hasFlood || knowledge.accelerated.length > 0);
  }

  /** Whether it is the reference search of every interleaving, and a reduced one stands in for it. */
  private isRedundant({ method }: Plan): boolean {
    return (
      method === "interleavings" && this.knowledge.references.some((one) => one.method === "order" && !one.failure)
    );
  }

  private lengthenTurn(): void {
    this.turn = Math.min(2 * this.turn, Math.max(FIRST_TURN, this.patience));
  }

  private admit(isWanted: (plan: Plan) => boolean): void {
    for (const plan of this.plans) {
      if (this.searches.has(plan) || !isWanted(plan)) continue;
      const obstacle = obstacleTo(plan, this);
      if (obstacle) this.obstacles.set(plan, obstacle);
      else if (this.budget.remaining > 0) this.start(plan);
    }
  }

  private start(plan: Plan): Search {
    const search = searchFor(plan, this);
    // Its first state is made, and paid for, now.
    void search.size;
    this.searches.set(plan, search);
    this.obstacles.delete(plan);
    if (plan.role === "reference") this.knowledge.references.push(search);
    if (plan.inputs !== "sampled" && !plan.withinBounds) this.knowledge.searches.push(search);
    return search;
  }

  private advance(search: Search, states: number): boolean {
    const { knowledge } = this;
    search.advance(Math.max(1, states));
    const reduced =
      search.method === "order" && !search.isOver && knowledge.references.includes(search) && byOrder(this);
    // Where there is next to nothing to leave out, the packed search is several times as fast.
    if (
      reduced &&
      !this.system.whole &&
      !reduced.hasSymmetry &&
      reduced.stateCount > Math.max(2000, 10 * reduced.savings)
    )
      search.failure = "it leaves next to nothing out, and the search of every interleaving is faster";
    if (search.isOver || knowledge.references.includes(search) || !knowledge.searches.includes(search))
      this.replayer.replay(search);
    knowledge.update();
    return search.finished;
  }
}
