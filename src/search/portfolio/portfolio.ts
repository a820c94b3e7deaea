import { Budget } from "../../model/budget.js";
import type { System } from "../../model/system.js";
import { present } from "../../support/errors.js";
import { Knowledge } from "../knowledge.js";
import { Evidence } from "../replay/evidence.js";
import { findFewest, findShortest } from "../replay/fewest.js";
import { Replayer } from "../replay/replayer.js";
import type { Search } from "../search.js";
import type { SearchSettings } from "../settings.js";
import { isNeedlesslyReduced, obstacleTo } from "./conditions.js";
import { searchFor } from "./create.js";
import { isEndless, isNeeded, isRedundant, openingOf, patienceOf, standingOf } from "./policy.js";
import { type Plan, plansFor } from "./table.js";

/** In states. */
const FIRST_TURN = 125;

/** Runs the searches of the table on one system, as `policy.ts` says, until every check is settled or the budget is spent. */
export class Portfolio {
  readonly budget: Budget;
  readonly evidence = new Evidence();
  readonly knowledge: Knowledge;
  /** In the order in which they have started. */
  readonly searches = new Map<Plan, Search>();
  readonly plans: readonly Plan[];
  private readonly replayer: Replayer;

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
    replayer.seekWitnesses();
    for (const plan of this.plans.filter(({ role }) => role === "witness")) {
      const search = obstacleTo(plan, this) || this.budget.remaining === 0 ? undefined : this.start(plan);
      if (search) this.advance(search, patienceOf(this) / (knowledge.searches.includes(search) ? 1 : 5));
    }
    findShortest(this, replayer);
    findFewest(this, replayer);
    replayer.starve([...knowledge.populations().keys()].filter((create) => !Number.isFinite(knowledge.bound(create))));
    return this;
  }

  private opening(isWanted: (plan: Plan) => boolean): void {
    const { budget, knowledge, settings, system } = this;
    const used = budget.meter();
    const left = (): number => openingOf(this) - used();
    const isDue = (plan: Plan): boolean => plan.role === "reference" && isWanted(plan) && !isRedundant(plan, this);
    // On a shared heap one move can be long, and a turn that ends in the middle of it is lost.
    for (let turn = system.whole ? left() : FIRST_TURN; left() > 0 && budget.remaining > 0; turn = this.doubled(turn)) {
      this.admit(isDue);
      const running = [...this.searches].filter(([plan, { isOver }]) => isDue(plan) && !isOver);
      for (const [, search] of running) if (this.advance(search, Math.min(turn, left()) / running.length)) return;
      if (running.length === 0 || isEndless(this)) return;
      if (left() <= 0 && system.actors?.semantics.typed && knowledge.alarms().length === 0)
        budget.maxStates = Math.max(budget.maxStates, settings.modelStates ?? 0);
    }
  }

  private takeTurns(): void {
    const { knowledge, budget, searches } = this;
    let [backlog, fruitless] = [knowledge.backlog, 0];
    const opened = Math.min(budget.maxStates - budget.remaining, patienceOf(this) / 32);
    for (let round = Math.max(FIRST_TURN, opened); budget.remaining > 0; round = this.doubled(round)) {
      if (!knowledge.isSettled) this.admit(({ role }) => role !== "witness");
      const patience = patienceOf(this);
      const standings = [...searches].map(([plan, search]) => ({ plan, search, as: standingOf(plan, search, this) }));
      // The fallback goes first, so that even a tiny budget ends in an answer.
      const leaders = standings.filter(({ as }) => as === "leader").reverse();
      const others = standings.filter(({ as }) => as === "other" && fruitless < patience);
      if (leaders.length + others.length === 0) return;
      // What a run can show need not wait for the long way of a leader.
      if (others.length === 0 && backlog.length > 0) this.replayer.seekWitnesses();
      for (const { plan, search, as } of [...leaders, ...others]) {
        if (!isNeeded(plan, this)) continue;
        const before = search.spent;
        const lead = ((plan.weight ?? 1) * round) / leaders.length;
        this.advance(search, as === "leader" ? lead : Math.min(round, patience / 4) / others.length);
        if (as === "other") fruitless += Math.max(1, search.spent - before);
        const next = knowledge.backlog;
        if (next.some((amount, kind) => amount < (backlog[kind] ?? 0))) fruitless = 0;
        backlog = next;
      }
    }
  }

  /** No turn is longer than the patience, so that the policy is heard now and then. */
  private doubled(turn: number): number {
    return Math.min(2 * turn, Math.max(FIRST_TURN, patienceOf(this)));
  }

  private admit(isWanted: (plan: Plan) => boolean): void {
    for (const plan of this.plans) {
      const isDue = !this.searches.has(plan) && isWanted(plan) && !obstacleTo(plan, this);
      if (isDue && this.budget.remaining > 0) this.start(plan);
    }
  }

  private start(plan: Plan): Search {
    const search = searchFor(plan, this);
    // Its first state is made, and paid for, now.
    void search.size;
    this.searches.set(plan, search);
    if (plan.role === "reference") this.knowledge.references.push(search);
    if (plan.inputs !== "sampled" && !plan.withinBounds) this.knowledge.searches.push(search);
    return search;
  }

  private advance(search: Search, states: number): boolean {
    const { knowledge } = this;
    search.advance(Math.max(1, states));
    if (isNeedlesslyReduced(search, this))
      search.failure = "it leaves next to nothing out, and the search of every interleaving is faster";
    // The mailboxes of a typed model have sizes, so until it raises an alarm there is no flood to look for.
    const isQuiet = this.system.actors?.semantics.typed && search.alarms.size === 0;
    if (search.isOver || (knowledge.references.includes(search) && !isQuiet) || !knowledge.searches.includes(search))
      this.replayer.replay(search);
    knowledge.update();
    return search.finished;
  }
}
