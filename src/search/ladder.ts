import { Budget } from "../machine/budget.js";
import type { ActorSite } from "../machine/code.js";
import { everyInput, sampledInputs } from "../machine/inputs.js";
import type { Stepping } from "../machine/stepping.js";
import { exactMailbox } from "../mailboxes/exact.js";
import { graphMailbox } from "../mailboxes/graph.js";
import { listMailbox } from "../mailboxes/list.js";
import type { MailboxAbstraction } from "../mailboxes/mailbox.js";
import { multisetMailbox } from "../mailboxes/multiset.js";
import { setMailbox } from "../mailboxes/set.js";
import { Confirmer } from "./confirm.js";
import { Knowledge } from "./knowledge.js";
import { Rung, type RungOptions } from "./rung.js";
import type { System } from "./system.js";
import type { Evidence } from "./witness/evidence.js";
import { Hunter } from "./witness/hunter.js";

export interface SearchSettings {
  /** Nothing for the ladder. */
  readonly mailbox: MailboxAbstraction | undefined;
  readonly stepping: Stepping;
  readonly values: "auto" | "0cfa";
  readonly maxStates: number;
  readonly timeout: number;
  readonly onProgress?: (states: number) => void;
}

/** How many things a place may hold on each attempt: no limit, two limits, and then 0-CFA. */
const LIMITS = [Number.POSITIVE_INFINITY, 64, 6, 0];
/** The most states for a first attempt: of the floor, of a rung that may be the only one to finish, and of any other. */
const FLOOR_STATES = 50_000;
const RESORT_STATES = 100_000;
const ATTEMPT_STATES = 8000;
const RUNS_BUDGET = 300_000;
const SHORT_RUN = 200;
/** A choice among this many values is still tried value by value, if a range leaves a check open. */
const MANY_CHOICES = 4096;

/** Runs rungs of falling precision until every check is settled or the budget is spent, and replays what they raise. */
export class Ladder {
  readonly rungs: Rung[] = [];
  readonly budget: Budget;
  readonly knowledge: Knowledge;
  readonly evidence: Evidence;
  private readonly confirmer: Confirmer;
  private readonly limits: readonly number[];
  private readonly floodSize: number;

  constructor(
    readonly system: System,
    readonly settings: SearchSettings,
  ) {
    const budget = new Budget(settings.maxStates, settings.timeout, settings.onProgress);
    const hunter = new Hunter(system, budget.forRuns(RUNS_BUDGET), () =>
      budget.forRuns(Math.max(RUNS_BUDGET, settings.maxStates)),
    );
    this.budget = budget;
    this.evidence = hunter.evidence;
    this.limits = settings.values === "0cfa" ? [0] : LIMITS;
    // A sender and a receiver of n messages have about n * n / 2 states between them.
    this.floodSize = Math.max(64, Math.ceil(Math.sqrt(2 * settings.maxStates)));
    const floor = this.rung({ mailbox: settings.mailbox ?? exactMailbox(), limit: this.limits[0] ?? 0 });
    this.knowledge = new Knowledge(system.code, floor, this.evidence, this.floodSize);
    this.confirmer = new Confirmer(hunter, this.knowledge, this.inputs.length > 0);
  }

  /** With a pinned mailbox it runs only that one, and only the values fall back. */
  run(): this {
    const { knowledge, confirmer, settings } = this;
    const { floor } = knowledge;
    const onlyRung = settings.mailbox !== undefined && this.limits.length === 1;
    this.climbFloor(onlyRung ? settings.maxStates : this.share(FLOOR_STATES, 2));
    if (!floor.finished && !onlyRung) {
      if (!settings.mailbox) confirmer.starve(knowledge.looseSites(), this.isInfinite ? SHORT_RUN : 3 * this.floodSize);
      if (settings.mailbox || !this.isInfinite) this.descend(floor.options, this.limits.slice(1));
      if (!settings.mailbox) this.abstractMailboxes();
      if (!knowledge.settled) confirmer.hunt(this.rungs);
      this.resume();
    }
    if (floor.finished && !settings.mailbox) this.enumerateChoices();
    confirmer.hunt(this.rungs);
    if (!settings.mailbox) this.sampleInputs();
    const unbounded = knowledge.sites.filter((site) => knowledge.bound(site) === Number.POSITIVE_INFINITY);
    confirmer.starve(unbounded, SHORT_RUN);
    return this;
  }

  private get inputs(): System["code"]["operations"] {
    return this.system.code.operations.filter(({ operator }) => operator.kind === "input");
  }

  /** Whether the search with exact mailboxes is known never to end. */
  private get isInfinite(): boolean {
    return this.knowledge.sites.some((site) => this.knowledge.isFlooded(site));
  }

  /** At most `states`, and at most one part in `parts` of a small budget. */
  private share(states: number, parts: number): number {
    return Math.min(states, Math.floor(this.settings.maxStates / parts));
  }

  private rung(options: RungOptions): Rung {
    const rung = new Rung(this.system, this.settings.stepping, this.budget, options);
    this.rungs.push(rung);
    return rung;
  }

  private climb(rung: Rung, states: number): boolean {
    if (rung.climb(states)) this.knowledge.add(rung);
    if (rung.finished || rung === this.knowledge.floor) this.confirmer.replay(rung);
    return rung.finished;
  }

  /** Climbs in growing stretches, to stop as soon as a mailbox is seen to grow for ever. */
  private climbFloor(states: number): void {
    const { knowledge, budget } = this;
    const end = budget.remaining - states;
    for (let stretch = 500; budget.remaining > Math.max(end, 0); stretch *= 2) {
      if (knowledge.floor.climb(Math.min(stretch, budget.remaining - end))) break;
      knowledge.findFloods();
      if (knowledge.floods.size > 0 && !this.settings.mailbox) break;
    }
    this.climb(knowledge.floor, 0);
  }

  /** Tries one mailbox with ever coarser values, until a search finishes. */
  private descend(options: Omit<RungOptions, "limit">, limits: readonly number[]): void {
    for (const limit of limits) {
      const lastResort = limit === 0 && this.settings.mailbox !== undefined;
      const states = lastResort ? this.share(RESORT_STATES, 8) : this.share(ATTEMPT_STATES, 16);
      if (this.knowledge.settled || states === 0 || this.budget.remaining === 0) return;
      if (this.climb(this.rung({ ...options, limit }), states)) return;
    }
  }

  private abstractMailboxes(): void {
    const { knowledge, budget } = this;
    // A mailbox that stays small in every run so far keeps its order, whatever the flooded ones get.
    const lists = new Map<number, MailboxAbstraction>();
    const exceptions = new Map<ActorSite, MailboxAbstraction>();
    for (const site of knowledge.sites.filter((site) => !knowledge.isFlooded(site))) {
      const size = 2 ** Math.ceil(Math.log2(knowledge.peak(site) + 1));
      if (!lists.has(size)) lists.set(size, listMailbox(size));
      exceptions.set(site, lists.get(size) ?? setMailbox);
    }
    const small = [multisetMailbox(1), graphMailbox, listMailbox(2)];
    const large = [multisetMailbox(4), listMailbox(8), multisetMailbox(16)];
    const attempts = this.isInfinite
      ? [...[...small, ...large].map((mailbox) => ({ mailbox, exceptions })), ...small.map((mailbox) => ({ mailbox }))]
      : [...small, ...large].map((mailbox) => ({ mailbox }));
    const reserve = Math.floor(this.settings.maxStates / (this.isInfinite ? 4 : 2.5));
    for (const options of attempts) if (budget.remaining > reserve) this.descend(options, this.limits);
    const states = this.share(2 * RESORT_STATES, 4);
    if (knowledge.finished.length === 0 && states > 0)
      this.climb(this.rung({ mailbox: setMailbox, limit: 0, modular: true }), states);
  }

  /** Gives what is left of the budget to the rungs that were cut off, the most precise first. */
  private resume(): void {
    const { knowledge, budget } = this;
    const { floor } = knowledge;
    const others = this.rungs.filter((rung) => rung !== floor && !rung.finished);
    if (!knowledge.settled && !this.isInfinite) {
      const needsOthers =
        knowledge.finished.length === 0 && others.length > 0 && this.settings.maxStates > FLOOR_STATES;
      this.climbFloor(needsOthers ? Math.ceil(0.8 * budget.remaining) : budget.remaining);
    }
    // Without any finished rung, the coarsest is the best hope for a sound answer.
    for (const rung of knowledge.finished.length === 0 ? others.reverse() : others) {
      if (!knowledge.settled && !floor.finished)
        this.climb(rung, Math.min(2 * RESORT_STATES, Math.ceil(budget.remaining / 2)));
    }
    if (!floor.finished && (knowledge.finished.length === 0 || knowledge.unconfirmed().length > 0))
      this.climb(floor, budget.remaining);
  }

  private enumerateChoices(): void {
    const { knowledge } = this;
    const open =
      knowledge.unconfirmed().length > 0 ||
      knowledge.sites.some((site) => knowledge.bound(site) > knowledge.peak(site));
    const unsure =
      open || [...knowledge.floor.search.world.handled].some((handler) => !this.evidence.handled.has(handler));
    if (!unsure || knowledge.floor.exact || !this.inputs.some(({ operands }) => operands.length > 0)) return;
    const inputs = everyInput(this.system.code, MANY_CHOICES);
    this.climb(this.rung({ ...knowledge.floor.options, inputs }), this.share(RESORT_STATES, 2));
  }

  /** Searches all schedules with a few concrete values for each input. It can only find witnesses, so it is no rung. */
  private sampleInputs(): void {
    if (this.knowledge.unconfirmed().length === 0 || this.inputs.length === 0) return;
    const inputs = sampledInputs((site) => [...new Set([...(this.evidence.samples.get(site) ?? []), 0n, 1n, 2n, 3n])]);
    const options = { mailbox: exactMailbox(), limit: Number.POSITIVE_INFINITY, inputs };
    const probe = new Rung(this.system, this.settings.stepping, this.budget, options);
    probe.climb(this.share(3 * ATTEMPT_STATES, 2));
    this.confirmer.replay(probe);
  }
}
