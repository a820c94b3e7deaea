import { graphMailbox } from "../../mailboxes/graph.js";
import { listMailbox } from "../../mailboxes/list.js";
import type { KnownMailbox } from "../../mailboxes/mailbox.js";
import { multisetMailbox } from "../../mailboxes/multiset.js";
import type { ActorSite } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import { ReducedRung } from "../reduction/rung.js";
import { Rung, type RungOptions } from "../rung.js";
import { ATTEMPT_STATES, type Climber, EXACT, FLOOR_STATES, RESORT_STATES, SHORT_RUN } from "./climber.js";
import type { Floor } from "./floor.js";

/** How many things a place may hold before it is widened, on each attempt. The last is 0-CFA. */
const LIMITS = [64, 6, 0] as const;

/** The rungs with abstract mailboxes and widened values, and the returns to the floor between them. */
export class Abstractions {
  constructor(
    private readonly climber: Climber,
    private readonly floor: Floor,
  ) {}

  /** With a pinned mailbox only the values may fall back. The floor goes on afterwards, if it has a chance. */
  widenValues(): void {
    const { climber, floor } = this;
    const { budget, knowledge } = climber;
    const { options, unboundedSites, widening } = floor.rung;
    const isSaturated = unboundedSites > 0;
    if (!isSaturated || widening.everywhere) floor.climb(climber.share(FLOOR_STATES, 3));
    if (floor.rung.finished) return;
    // Whoever pins a mailbox wants to see its own states, so those are tried before any are skipped.
    if (options.mailbox.saturates) this.descend({ ...options, saturating: false });
    this.descend(options, climber.share(RESORT_STATES, 8));
    // A saturated mailbox can run a handler for ever, so a counter that outgrew its limit there has no end.
    const widened = climber.hasAnswer && climber.best.widening.widened.size > 0;
    if (climber.isFlooded || (isSaturated && widened)) return;
    if (!climber.hasAnswer) floor.climb(0.5 * budget.remaining);
    else if (floor.rung.exact && !knowledge.settled) floor.climb(budget.remaining);
    else if (!widened || !knowledge.settled) floor.climb(2 * RESORT_STATES);
  }

  abstractMailboxes(): void {
    const { climber, floor } = this;
    const { knowledge, confirmer, budget, settings } = climber;
    if (floor.isInterleaving && !climber.isFlooded && climber.isWorthMore) floor.climbCrowd();
    if (floor.rung.finished) return;
    confirmer.starve(knowledge.looseSites(), climber.isFlooded ? SHORT_RUN : 3 * climber.floodSize);
    if (!climber.isFlooded && this.keepMailboxes()) return;

    const small = [multisetMailbox(1), graphMailbox, listMailbox(2)];
    const large = [multisetMailbox(4), listMailbox(8), multisetMailbox(16)];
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
    const attempts = climber.isFlooded
      ? [...[...small, ...large].map((mailbox) => ({ mailbox, exceptions })), ...small.map((mailbox) => ({ mailbox }))]
      : [...small.slice(climber.hasAnswer && settings.plain ? 1 : 0), ...large].map((mailbox) => ({ mailbox }));
    for (const mailboxes of attempts) {
      if (climber.hasAnswer || budget.remaining > settings.maxStates / 2) this.descend(mailboxes);
    }
  }

  /** The coarsest rungs, which give up the busiest mailboxes. The last analyzes one actor at a time. */
  ensureAnswer(): void {
    const { climber } = this;
    const { mailbox: pinned } = climber.settings;
    const mailbox = pinned ?? multisetMailbox(1);
    const isBounded = mailbox.name !== "exact" && mailbox.name !== "multiset";
    if (!isBounded || climber.rungs.some(({ options }) => options.summarizeFrom === Number.POSITIVE_INFINITY)) return;
    for (const summarizeFrom of [Number.POSITIVE_INFINITY, pinned ? 2 : 0]) {
      const states =
        summarizeFrom === 0
          ? climber.share(3 * RESORT_STATES, 4)
          : climber.share(pinned ? RESORT_STATES : ATTEMPT_STATES, 16);
      if (!climber.hasAnswer) climber.attempt({ mailbox, limit: 0, saturating: true, summarizeFrom }, states);
    }
  }

  /** Gives more of the budget to rungs that were cut off. */
  resume(): void {
    const { climber } = this;
    const { knowledge, budget, settings, confirmer, rungs } = climber;
    const { rung: floor, twin, isTeeming } = this.floor;
    if (floor.finished) return;
    if (!knowledge.settled) confirmer.hunt(rungs);
    if (climber.hasAnswer && !floor.exact && climber.isFree) return;
    const others = rungs.filter((rung) => rung !== floor && rung !== twin && !rung.finished);
    // Without an answer, the coarsest is the best hope for one. With one, only a finer rung can improve on it.
    const finer = others.filter((rung) => rung.options.limit > 0 && !(rung instanceof ReducedRung));
    // An exact floor that merely needs more states is a better hope still.
    const coarser = floor.exact && !climber.isFlooded ? [] : others.reverse();
    for (const rung of climber.hasAnswer ? finer.slice(0, settings.mailbox ? 0 : 3) : coarser) {
      if (!climber.isWorthMore) break;
      climber.climb(rung, climber.hasAnswer ? climber.share(RESORT_STATES / 2, 4) : Math.ceil(budget.remaining / 2));
    }
    if (!climber.hasAnswer) climber.climb(floor, budget.remaining);
    else if (knowledge.unconfirmed().length > 0 && !settings.mailbox && !isTeeming) climber.climb(floor, FLOOR_STATES);
  }

  /**
   * No mailbox is known to be flooded, so the floor may well finish, and then all else was in vain. This gets some
   * sound answer and goes back to the floor. It tells whether abstract mailboxes have nothing to add.
   */
  private keepMailboxes(): boolean {
    const { climber, floor } = this;
    const { knowledge, confirmer, budget, settings } = climber;
    const { options, exact, search } = floor.rung;
    const mailboxesAreFinite = this.reduceCoarsely() || this.descend(options);
    // A floor that spent its allowance on few states is in a long computation, which no abstract mailbox shortens.
    const isComputing = exact && !floor.isInterleaving && search.stateCount < FLOOR_STATES / 10;
    if (isComputing && climber.isWorthMore) floor.climb(climber.share(3 * RESORT_STATES, 3));
    if (floor.rung.finished) return true;
    if (!climber.hasAnswer) this.descend({ mailbox: multisetMailbox(1) });
    this.ensureAnswer();
    if (!knowledge.settled) confirmer.hunt(climber.rungs);
    const forInputs = settings.plain ? RESORT_STATES : ATTEMPT_STATES;
    const forActors = floor.mayBeEndless ? RESORT_STATES : 0.9 * budget.remaining;
    if (climber.isWorthMore) floor.climb(floor.rung.exact ? forActors : forInputs);
    return floor.rung.finished || mailboxesAreFinite;
  }

  /** Reduced searches for actors that report to one in any order, and for those that count without end. */
  private reduceCoarsely(): boolean {
    const { climber, floor } = this;
    const { rung } = floor;
    if (!(rung instanceof ReducedRung) || floor.isTeeming) return false;
    const states = climber.share(rung.exact ? FLOOR_STATES : ATTEMPT_STATES, 16);
    const attempt = (options: RungOptions): boolean =>
      climber.isWorthMore && climber.climb(climber.reduced(options, "order"), states);
    if (floor.isInterleaving && !climber.system.wholeTurns) attempt({ mailbox: multisetMailbox(), limit: EXACT });
    return !this.isHopeless(LIMITS[0]) && attempt({ ...rung.options, limit: LIMITS[0] });
  }

  /** Tries one choice of mailboxes with ever coarser values, until a search finishes. */
  private descend(mailboxes: Omit<RungOptions, "limit">, lastStates?: number): boolean {
    const { climber } = this;
    const states = climber.share(ATTEMPT_STATES, 16);
    const options = { saturating: mailboxes.mailbox.saturates || mailboxes.exceptions !== undefined, ...mailboxes };
    const repeatsFloor = mailboxes.mailbox === this.floor.rung.options.mailbox && !options.saturating;
    const limits = climber.settings.values === "auto" ? LIMITS : repeatsFloor ? [] : [0];
    for (const limit of limits.filter((limit) => !this.isHopeless(limit))) {
      const rung = climber.attempt({ ...options, limit }, limit === 0 ? (lastStates ?? states) : states);
      if (!rung?.finished) continue;
      // What made the floor endless may have been the mailboxes alone.
      const mayBeExact = !repeatsFloor && limit === LIMITS[0] && rung.widening.widened.size > 0;
      if (mayBeExact) climber.attempt({ ...options, limit: EXACT }, states);
      return true;
    }
    return false;
  }

  /** Whether it is the values or the actors that are too many at this limit, so that no other mailbox will help. */
  private isHopeless(limit: number): boolean {
    const { rungs, isFree, hasAnswer, countings } = this.climber;
    if (!isFree || !hasAnswer) return false;
    const counted = countings.some(({ plan }) => plan.counted.size > 0);
    if (counted && limit === LIMITS[0] && (this.floor.mayBeEndless || !this.floor.rung.exact)) return true;
    const tried = rungs.filter(
      (rung) => rung instanceof Rung && rung.options.limit === limit && rung.name !== "modular",
    );
    return (counted || !this.floor.rung.exact) && tried.length >= 2 && !tried.some(({ finished }) => finished);
  }
}
