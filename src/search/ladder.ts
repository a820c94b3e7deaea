import { Budget } from "../machine/budget.js";
import type { ActorSite } from "../machine/code.js";
import { everyInput, sampledInputs } from "../machine/inputs.js";
import type { Stepping } from "../machine/stepping.js";
import { cappedMailbox } from "../mailboxes/capped.js";
import { exactMailbox } from "../mailboxes/exact.js";
import { graphMailbox } from "../mailboxes/graph.js";
import { listMailbox } from "../mailboxes/list.js";
import type { KnownMailbox } from "../mailboxes/mailbox.js";
import { multisetMailbox } from "../mailboxes/multiset.js";
import { remember } from "../support/collections.js";
import { present } from "../support/errors.js";
import { Confirmer, FEW_ALARMS } from "./confirm.js";
import { Fewest } from "./counting/fewest.js";
import { CountingRung, isCountable } from "./counting/rung.js";
import { Knowledge } from "./knowledge.js";
import { isPackable, PackedRung } from "./packed/rung.js";
import { isReducible, ReducedRung } from "./reduction/rung.js";
import { type AnyRung, Rung, type RungOptions } from "./rung.js";
import type { System } from "./system.js";
import type { Evidence } from "./witness/evidence.js";
import { Hunter } from "./witness/hunter.js";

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
  readonly timeout: number;
  readonly onProgress?: (states: number) => void;
}

const EXACT = Number.POSITIVE_INFINITY;
/** How many things a place may hold before it is widened, on each attempt. The last is 0-CFA. */
const LIMITS = [64, 6, 0] as const;

// Allowances, in states.
const FLOOR_STATES = 50_000;
const ATTEMPT_STATES = 8000;
/** For a rung that may be the only one to finish, and for a second try of any rung. */
const RESORT_STATES = 100_000;
/** Concrete runs get a fifth of the budget on top of it, within these limits. */
const LEAST_RUNS_STATES = 10_000;
const MOST_RUNS_STATES = 200_000;

const SHORT_RUN = 200;
const SMALL_SEARCH = 600;
const MANY_SEATS = 100;
const ENDLESS_SEATS = 5000;
/** A choice among this many values is still tried value by value, if a range leaves a check open. */
const MANY_CHOICES = 4096;

/**
 * Runs rungs of falling precision until every check is settled or the budget is spent, and replays what they raise.
 * The first rung, the floor, is the most precise. If it finishes, there is nothing for the others to add.
 */
export class Ladder {
  readonly rungs: AnyRung[] = [];
  readonly budget: Budget;
  readonly knowledge: Knowledge;
  readonly evidence: Evidence;
  /** The floor of a typed model was stopped, since a mailbox has passed its declared bound and still grows. */
  hasOutgrownBounds = false;
  /** The floor again, by symmetry. The two take turns, and the first to finish is the floor. */
  private twin: ReducedRung | undefined;
  private readonly fewest: Fewest;
  private readonly confirmer: Confirmer;
  private readonly floodSize: number;

  constructor(
    readonly system: System,
    readonly settings: SearchSettings,
  ) {
    const budget = new Budget(settings.maxStates, settings.timeout, settings.onProgress);
    const replayBudget = (): Budget => budget.forRuns(Math.max(MOST_RUNS_STATES, settings.maxStates));
    const runs = Math.min(Math.max(LEAST_RUNS_STATES, settings.maxStates / 5), MOST_RUNS_STATES);
    const newHunter = (): Hunter => new Hunter(system, budget.forRuns(runs), replayBudget);
    const hunter = newHunter();
    this.fewest = new Fewest(system, settings.stepping, budget, hunter.evidence, newHunter);
    this.budget = budget;
    this.evidence = hunter.evidence;
    // A sender and a receiver of n messages have about n * n / 2 states between them.
    this.floodSize = Math.max(64, Math.ceil(Math.sqrt(2 * settings.maxStates)));
    const floor = this.finest({
      mailbox: settings.mailbox ?? exactMailbox(),
      limit: settings.values === "0cfa" ? 0 : EXACT,
    });
    this.knowledge = new Knowledge(system.code, floor, this.evidence, this.floodSize);
    this.confirmer = new Confirmer(
      hunter,
      this.knowledge,
      this.system.code.inputs.length > 0,
      settings.mailbox ? 0.15 : 1,
    );
  }

  run(): this {
    const { knowledge, confirmer, floor } = this;
    const pinned = this.settings.mailbox !== undefined;
    const { typed, time } = this.system.code.program.semantics;
    // No abstraction knows of time, and whoever pins real mailboxes on a typed model wants its exact states.
    const alone =
      time !== undefined || (typed && pinned && floor.options.mailbox.name === "exact" && !floor.precision.everywhere);
    if (typed && floor.exact) this.climbModel(alone ? this.budget.remaining : 0.8 * this.budget.remaining);
    else
      this.climbFloor(
        pinned ? this.share(ATTEMPT_STATES, 2) : this.share(FLOOR_STATES, this.settings.plain ? 1.25 : 2),
        !pinned,
      );
    confirmer.fill();
    if (!this.floor.finished && !alone) {
      if (!pinned && !this.settings.plain) this.survey();
      if (pinned) this.widenValues();
      else this.abstractMailboxes();
      this.ensureAnswer();
      this.resume();
    }
    if (this.floor.finished && !pinned) this.enumerateChoices();
    confirmer.hunt(this.rungs);
    if (!pinned) this.sampleInputs();
    this.findFewest();
    if (time) return this;
    confirmer.starve(
      knowledge.sites.filter((site) => !Number.isFinite(knowledge.bound(site))),
      SHORT_RUN,
    );
    return this;
  }

  /** The finished search with the fewest alarms, and then the most bounds; or else the floor. */
  get best(): AnyRung {
    const isModular = ({ name }: AnyRung): number => Number(name === "modular");
    const compare = (a: AnyRung, b: AnyRung): number =>
      a.search.alarms.size - b.search.alarms.size || a.unboundedSites - b.unboundedSites || isModular(a) - isModular(b);
    return this.rungs.filter((rung) => rung.finished).sort(compare)[0] ?? this.floor;
  }

  /** Of a `plain` ladder. */
  get bestPlain(): Rung {
    const { best } = this;
    return present(best instanceof Rung ? best : undefined);
  }

  private get floor(): AnyRung {
    return this.knowledge.floor;
  }

  /** Whether the search with exact mailboxes is known to be out of reach. */
  private get isFlooded(): boolean {
    return this.knowledge.sites.some((site) => this.knowledge.isFlooded(site));
  }

  private get hasAnswer(): boolean {
    return this.knowledge.finished.length > 0;
  }

  /** Once there is a sound answer, a search for a better one stops early unless it may end in the exact truth. */
  private get isWorthMore(): boolean {
    if (this.knowledge.settled || this.budget.remaining === 0) return false;
    return !this.hasAnswer || this.floor.exact || this.settings.maxStates - this.budget.remaining < this.patience;
  }

  private get patience(): number {
    const { mailbox, plain, maxStates } = this.settings;
    return mailbox || plain ? 0.3 * maxStates : Math.max(RESORT_STATES, 0.1 * maxStates);
  }

  /** At most `states`, and at most one part in `parts` of a small budget. */
  private share(states: number, parts: number): number {
    return Math.min(states, Math.floor(this.settings.maxStates / parts));
  }

  private list<Kind extends AnyRung>(rung: Kind): Kind {
    this.rungs.push(rung);
    return rung;
  }

  private rung(options: RungOptions): Rung {
    return this.list(new Rung(this.system, this.settings.stepping, this.budget, options));
  }

  /** A reduced search, if one is wanted and can keep all that a plain one with these options shows. */
  private finest(options: RungOptions): AnyRung {
    const { system, settings, budget } = this;
    const reduces = settings.reduction && options.mailbox.name === "exact" && options.limit > 0;
    return reduces && isReducible(system, settings.stepping)
      ? this.list(new ReducedRung(system, settings.stepping, budget, options, "order"))
      : this.unreduced(options);
  }

  private unreduced(options: RungOptions): AnyRung {
    const { system, settings, budget } = this;
    return !settings.plain && isPackable(system, settings.stepping, options)
      ? this.list(new PackedRung(system, settings.stepping, budget, options))
      : this.rung(options);
  }

  /** Climbs the floor for one stretch, and tells whether it is finished. */
  private stretchFloor(states: number): boolean {
    const { floor, system, settings, budget } = this;
    if (floor.climb(states) || !(floor instanceof ReducedRung)) return floor.finished;
    const { hasSymmetry, stateCount, savings } = floor.search;
    if (!hasSymmetry) {
      // Where there is next to nothing to leave out, the plain search is several times as fast.
      if (stateCount > ATTEMPT_STATES / 4 && savings < stateCount / 10)
        this.knowledge.floor = this.unreduced(floor.options);
      return false;
    }
    if (stateCount < SMALL_SEARCH) return false;
    this.twin ??= this.list(new ReducedRung(system, settings.stepping, budget, floor.options, "symmetry"));
    if (this.twin.climb(system.wholeTurns ? 2 * states : Math.min(states / 2, ATTEMPT_STATES + states / 8)))
      this.knowledge.floor = this.twin;
    return this.twin.finished;
  }

  /** The cheap rungs, which leave the costly ones only what they cannot settle. */
  private survey(): void {
    const { floor, confirmer } = this;
    const allowance = this.share(ATTEMPT_STATES, 16);
    const modular = { mailbox: multisetMailbox(1), limit: 0, saturating: true, crowdFrom: 0 };
    this.attempt(modular, this.share(3 * RESORT_STATES, 4));
    this.climb(floor, 0);
    if (floor instanceof ReducedRung) {
      // An actor that never comes to rest can keep a reduced search from ever getting to the others.
      const everyOrder = this.attempt(floor.options, allowance / 4);
      if (everyOrder) confirmer.replay(everyOrder);
      if (everyOrder?.finished) this.knowledge.floor = everyOrder;
    }
    this.count();
  }

  /** Counts the actors of a create expression that may make many. */
  private count(): void {
    const { system, settings, budget, knowledge } = this;
    const isRepeated = system.code.operations.some(({ actor, routine }) => actor && routine !== system.code.main);
    if (!isRepeated || !isCountable(system, settings.stepping)) return;
    const attempt = (limit: number, threshold: number, states: number): CountingRung | undefined => {
      if (!this.isWorthMore || (settings.values === "0cfa" && limit > 0)) return undefined;
      const rung = this.list(new CountingRung(system, settings.stepping, budget, limit, threshold));
      if (!this.climb(rung, this.share(states, 16))) return undefined;
      const crowded = [...rung.plan.flooded].filter((site) => !Number.isFinite(knowledge.bound(site)));
      const isEndless = !this.floor.exact || (rung.hasExactValues && rung.search.hasAccelerated);
      if (rung.plan.counted.size === 0 || !isEndless) return rung;
      for (const site of crowded) knowledge.thronged.add(site);
      return rung;
    };
    const first = attempt(12, 16, 1.5 * ATTEMPT_STATES);
    if (!first) attempt(4, 2, ATTEMPT_STATES / 2) ?? attempt(0, 1, ATTEMPT_STATES);
    else if (first.precision.widened.size > 0) attempt(64, 64, 5 * ATTEMPT_STATES);
  }

  /** Where actors were counted, a fault is shown with as few of them as it takes. */
  private findFewest(): void {
    const { system, settings, knowledge, evidence, fewest } = this;
    const counted = new Set(this.rungs.flatMap((rung) => (rung instanceof CountingRung ? [...rung.plan.counted] : [])));
    if (counted.size === 0 || !isReducible(system, settings.stepping)) return;
    const open = knowledge.unconfirmed().map(({ key }) => key);
    // Many open alarms come of a coarse abstraction, and then most are not real.
    if (open.length <= FEW_ALARMS) fewest.find(open, [...counted], this.share(2 * ATTEMPT_STATES, 16));
    const keys = [...evidence.alarms.keys()];
    for (const key of keys) fewest.settle(key, [...counted], this.share(FLOOR_STATES, 16) / keys.length ** 2);
  }

  private climb(rung: AnyRung, states: number): boolean {
    if (rung.climb(states)) this.knowledge.add(rung);
    if (rung.finished || rung === this.floor) this.confirmer.replay(rung);
    return rung.finished;
  }

  /** Starts a rung, if it can still be of use. */
  private attempt(options: RungOptions, states: number): AnyRung | undefined {
    if (states === 0 || !this.isWorthMore) return undefined;
    const rung = this.unreduced(options);
    this.climb(rung, states);
    return rung;
  }

  /** Climbs in growing stretches, to stop as soon as a mailbox is seen to grow for ever. */
  private climbFloor(states: number, isFirst = false): void {
    const { knowledge, budget } = this;
    const end = Math.max(0, budget.remaining - states);
    for (let stretch = 125; budget.remaining > end && !this.isTeeming; stretch *= 2) {
      if (this.stretchFloor(Math.min(stretch, budget.remaining - end))) break;
      knowledge.findFloods();
      if (knowledge.floods.size > 0 && !this.settings.mailbox) break;
      // With an input that is any integer, or with ever more actors, a search that does not end soon seldom ends.
      const { floor } = this;
      const mayBeEndless = !floor.exact || (floor instanceof ReducedRung && floor.search.world.width > MANY_SEATS);
      if (isFirst && mayBeEndless && !this.settings.plain && stretch >= ATTEMPT_STATES / 8) break;
    }
    this.climb(this.floor, 0);
  }

  /**
   * A typed model that keeps to its declared bounds has finitely many states, so its floor comes first. Once a bound
   * is exceeded the search may have no end, and goes on only for a while, to find the bound that would do.
   */
  private climbModel(states: number): void {
    const { knowledge, budget } = this;
    const { modelStates = 0 } = this.settings;
    const end = budget.remaining - states;
    const overflows = (): boolean =>
      [...this.floor.search.alarms.values()].some(({ alarm }) => alarm.kind === "overflow");
    for (let stretch = 125; budget.remaining > end; stretch = Math.min(2 * stretch, RESORT_STATES)) {
      if (this.stretchFloor(Math.min(stretch, budget.remaining - end))) break;
      if (budget.remaining <= end && this.floor.search.alarms.size === 0)
        budget.maxStates = Math.max(budget.maxStates, modelStates);
      if (!overflows()) continue;
      knowledge.findFloods();
      this.hasOutgrownBounds = knowledge.floods.size > 0 || budget.remaining < 0.7 * budget.maxStates;
      if (this.hasOutgrownBounds) break;
    }
    this.climb(this.floor, 0);
    if (this.hasOutgrownBounds && !this.system.code.program.semantics.time) this.probeWithinBounds();
  }

  /** Finds the faults of the runs that keep to the declared bounds, which a flood may have kept the floor from. */
  private probeWithinBounds(): void {
    const { system, settings, budget } = this;
    const exceptions = new Map(
      system.code.actorSites.map((site) => [site, cappedMailbox(site.declaredBound ?? EXACT)]),
    );
    const probe = new Rung(system, settings.stepping, budget, { mailbox: exactMailbox(), exceptions, limit: EXACT });
    probe.climb(budget.remaining / 3);
    this.confirmer.adopt(probe);
  }

  /** Tries one choice of mailboxes with ever coarser values, until a search finishes. */
  private descend(mailboxes: Omit<RungOptions, "limit">, lastStates = this.share(ATTEMPT_STATES, 16)): boolean {
    const options = { saturating: mailboxes.mailbox.saturates || mailboxes.exceptions !== undefined, ...mailboxes };
    const repeatsFloor = mailboxes.mailbox === this.floor.options.mailbox && !options.saturating;
    const limits = this.settings.values === "auto" ? LIMITS : repeatsFloor ? [] : [0];
    for (const limit of limits.filter((limit) => !this.isHopeless(limit))) {
      const rung = this.attempt({ ...options, limit }, limit === 0 ? lastStates : this.share(ATTEMPT_STATES, 16));
      if (!rung?.finished) continue;
      // What made the floor endless may have been the mailboxes alone.
      const mayBeExact = !repeatsFloor && limit === LIMITS[0] && rung.precision.widened.size > 0;
      if (mayBeExact) this.attempt({ ...options, limit: EXACT }, this.share(ATTEMPT_STATES, 16));
      return true;
    }
    return false;
  }

  /** Whether it is the values or the actors that are too many at this limit, so that no other mailbox will help. */
  private isHopeless(limit: number): boolean {
    const { rungs, settings, floor } = this;
    if (settings.mailbox || settings.plain || !this.hasAnswer) return false;
    const counted = rungs.some((rung) => rung instanceof CountingRung && rung.plan.counted.size > 0);
    if (counted && limit === LIMITS[0]) return true;
    const tried = rungs.filter(
      (rung) => rung instanceof Rung && rung.options.limit === limit && rung.name !== "modular",
    );
    return (counted || !floor.exact) && tried.length >= 2 && !tried.some(({ finished }) => finished);
  }

  /** With a pinned mailbox only the values may fall back. The floor goes on afterwards, if it has a chance. */
  private widenValues(): void {
    const { floor, budget, knowledge } = this;
    const isSaturated = floor.unboundedSites > 0;
    if (!isSaturated || floor.precision.everywhere) this.climbFloor(this.share(FLOOR_STATES, 3));
    if (this.floor.finished) return;
    // Whoever pins a mailbox wants to see its own states, so those are tried before any are skipped.
    if (floor.options.mailbox.saturates) this.descend({ ...floor.options, saturating: false });
    this.descend(floor.options, this.share(RESORT_STATES, 8));
    // A saturated mailbox can run a handler for ever, so a counter that outgrew its limit there has no end.
    const widened = this.hasAnswer && this.best.precision.widened.size > 0;
    if (this.isFlooded || (isSaturated && widened)) return;
    if (!this.hasAnswer) this.climbFloor(0.5 * budget.remaining);
    else if (floor.exact && !knowledge.settled) this.climbFloor(budget.remaining);
    else if (!widened || !knowledge.settled) this.climbFloor(2 * RESORT_STATES);
  }

  private abstractMailboxes(): void {
    const { knowledge, confirmer, floor } = this;
    if (floor.finished) return;
    const small = [multisetMailbox(1), graphMailbox, listMailbox(2)];
    const large = [multisetMailbox(4), listMailbox(8), multisetMailbox(16)];
    confirmer.starve(knowledge.looseSites(), this.isFlooded ? SHORT_RUN : 3 * this.floodSize);

    if (!this.isFlooded) {
      // The floor may well finish, and then all else was in vain. So get some sound answer, and go back to it.
      if (this.isInterleaving && this.isWorthMore && !this.hasThrong) this.climbFloor(this.share(FLOOR_STATES, 8));
      if (this.floor.finished) return;
      const mailboxesAreFinite = this.reduceCoarsely() || this.descend(floor.options);
      // A floor that spent its allowance on few states is in a long computation, which no abstract mailbox shortens.
      const isComputing = floor.exact && !this.isInterleaving && floor.search.stateCount < FLOOR_STATES / 10;
      if (isComputing && this.isWorthMore) this.climbFloor(this.share(3 * RESORT_STATES, 3));
      if (this.floor.finished) return;
      if (!this.hasAnswer) this.descend({ mailbox: multisetMailbox(1) });
      this.ensureAnswer();
      if (!knowledge.settled) confirmer.hunt(this.rungs);
      if (this.isWorthMore) this.climbFloor(this.lastAllowance);
      if (this.floor.finished || mailboxesAreFinite) return;
    }

    // A mailbox that has stayed small in every run keeps its order, whatever the flooded ones get.
    const lists = new Map<number, KnownMailbox>();
    const exceptions = new Map<ActorSite, KnownMailbox>();
    for (const site of knowledge.sites.filter((site) => !knowledge.isFlooded(site))) {
      const size = 2 ** Math.ceil(Math.log2(knowledge.peak(site) + 1));
      exceptions.set(
        site,
        remember(lists, size, () => listMailbox(size)),
      );
    }
    const attempts = this.isFlooded
      ? [...[...small, ...large].map((mailbox) => ({ mailbox, exceptions })), ...small.map((mailbox) => ({ mailbox }))]
      : [...small.slice(this.hasAnswer && this.settings.plain ? 1 : 0), ...large].map((mailbox) => ({ mailbox }));
    for (const mailboxes of attempts) {
      if (this.hasAnswer || this.budget.remaining > this.settings.maxStates / 2) this.descend(mailboxes);
    }
  }

  /** Whether it is the number of schedules that keeps the reduced floor from finishing, and not a long computation. */
  private get isInterleaving(): boolean {
    const { floor } = this;
    return floor instanceof ReducedRung && floor.exact && floor.search.savings > MANY_SEATS;
  }

  private get hasThrong(): boolean {
    return this.rungs.some((rung) => rung instanceof CountingRung && rung.finished && rung.search.hasAccelerated);
  }

  /** Whether the floor is making actors without end, as far as anything can tell. */
  private get isTeeming(): boolean {
    const { floor } = this;
    return floor instanceof ReducedRung && floor.search.world.width > ENDLESS_SEATS && this.hasThrong;
  }

  private get lastAllowance(): number {
    const { floor, settings, budget } = this;
    if (floor.exact) return this.hasThrong ? 3 * RESORT_STATES : 0.9 * budget.remaining;
    return settings.plain ? RESORT_STATES : ATTEMPT_STATES;
  }

  /** Reduced searches for actors that count without end, and for those that report to one in any order. */
  private reduceCoarsely(): boolean {
    const { floor, system, settings, budget } = this;
    if (!(floor instanceof ReducedRung) || this.isTeeming) return false;
    const attempt = (options: RungOptions): boolean =>
      this.isWorthMore &&
      this.climb(
        this.list(new ReducedRung(system, settings.stepping, budget, options, "order")),
        this.share(floor.exact ? FLOOR_STATES : ATTEMPT_STATES, 16),
      );
    if (this.isInterleaving && !system.wholeTurns) attempt({ mailbox: multisetMailbox(), limit: EXACT });
    return attempt({ ...floor.options, limit: LIMITS[0] });
  }

  /** The coarsest rungs, which give up the busiest mailboxes. The ladder's last analyzes one actor at a time. */
  private ensureAnswer(): void {
    const { mailbox: pinned } = this.settings;
    const mailbox = pinned ?? multisetMailbox(1);
    const isBounded = mailbox.name !== "exact" && mailbox.name !== "multiset";
    if (!isBounded || this.rungs.some(({ options }) => options.crowdFrom === Number.POSITIVE_INFINITY)) return;
    for (const crowdFrom of [Number.POSITIVE_INFINITY, pinned ? 2 : 0]) {
      const states =
        crowdFrom === 0 ? this.share(3 * RESORT_STATES, 4) : this.share(pinned ? RESORT_STATES : ATTEMPT_STATES, 16);
      if (!this.hasAnswer) this.attempt({ mailbox, limit: 0, saturating: true, crowdFrom }, states);
    }
  }

  /** Gives more of the budget to rungs that were cut off. */
  private resume(): void {
    const { knowledge, budget, floor } = this;
    if (floor.finished) return;
    if (!knowledge.settled) this.confirmer.hunt(this.rungs);
    const others = this.rungs.filter((rung) => rung !== floor && rung !== this.twin && !rung.finished);
    // Without an answer, the coarsest is the best hope for one. With one, only a finer rung can improve on it.
    const finer = others.filter(({ options }) => options.limit > 0).slice(0, this.settings.mailbox ? 0 : 3);
    // An exact floor that merely needs more states is a better hope still.
    const chosen = this.hasAnswer ? finer : floor.exact && !this.isFlooded ? [] : others.reverse();
    for (const rung of chosen) {
      if (this.hasAnswer && !floor.exact && !this.settings.plain) break;
      if (floor.finished || !this.isWorthMore) break;
      this.climb(rung, this.hasAnswer ? this.share(RESORT_STATES / 2, 4) : Math.ceil(budget.remaining / 2));
    }
    if (!floor.finished && (!this.hasAnswer || (knowledge.unconfirmed().length > 0 && !this.settings.mailbox))) {
      if (!this.hasAnswer || (this.isWorthMore && floor.exact) || this.settings.plain)
        this.climb(floor, this.hasAnswer ? FLOOR_STATES : budget.remaining);
    }
  }

  private enumerateChoices(): void {
    const { knowledge, floor, evidence } = this;
    if (floor.exact || !this.system.code.inputs.some(({ operands }) => operands.length > 0)) return;
    const unshown =
      knowledge.unconfirmed().length > 0 ||
      knowledge.sites.some((site) => knowledge.bound(site) > knowledge.peak(site)) ||
      [...floor.search.handled].some((handler) => !evidence.handled.has(handler));
    const inputs = everyInput(this.system.code, MANY_CHOICES);
    if (unshown) this.climb(this.finest({ ...floor.options, inputs }), this.share(RESORT_STATES, 2));
  }

  /** Searches all schedules with a few concrete values for each input. It can only find witnesses, so it is no rung. */
  private sampleInputs(): void {
    if (this.knowledge.unconfirmed().length === 0 || this.system.code.inputs.length === 0) return;
    const inputs = sampledInputs((site) => [...new Set([...(this.evidence.samples.get(site) ?? []), 0n, 1n, 2n, 3n])]);
    const options = { mailbox: exactMailbox(), limit: EXACT, inputs };
    const probe = new Rung(this.system, this.settings.stepping, this.budget, options);
    probe.climb(this.share((this.knowledge.unconfirmed().length > FEW_ALARMS ? 0.5 : 3) * ATTEMPT_STATES, 2));
    this.confirmer.replay(probe);
  }
}
