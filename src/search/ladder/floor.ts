import { cappedMailbox } from "../../mailboxes/capped.js";
import { exactMailbox } from "../../mailboxes/exact.js";
import { isPackable, PackedRung } from "../packed/rung.js";
import { ReducedRung } from "../reduction/rung.js";
import { type AnyRung, Rung } from "../rung.js";
import { ATTEMPT_STATES, type Climber, EXACT, FLOOR_STATES, RESORT_STATES } from "./climber.js";

const FIRST_STRETCH = 125;
/** In states: a search by order that is smaller is not worth a second by symmetry. */
const SMALL_SEARCH = 600;
/** What a default budget shrinks to, once a timed model has shown a fault. */
const FAULTY_TIMED_STATES = 300_000;
/** In actors. */
const MANY_SLOTS = 100;
const ENDLESS_SLOTS = 5000;

/** Climbs the most precise rung. If that finishes, there is nothing for the others to add. */
export class Floor {
  /** The floor of a typed model was stopped, since a mailbox has passed its declared bound and still grows. */
  hasOutgrownBounds = false;
  /** The floor again, by symmetry. The two take turns, and the first to finish is the floor. */
  twin: ReducedRung | undefined;

  constructor(private readonly climber: Climber) {}

  get rung(): AnyRung {
    return this.climber.knowledge.floor;
  }

  /** Whether it is schedules or actors that keep a reduced floor from finishing, and not a long computation. */
  get isInterleaving(): boolean {
    const { rung } = this;
    return rung instanceof ReducedRung && rung.exact && (rung.search.savings > MANY_SLOTS || this.slots > MANY_SLOTS);
  }

  /** Whether counting has found steps that can make ever more actors or messages. */
  get mayBeEndless(): boolean {
    return this.climber.countings.some((rung) => rung.finished && rung.search.hasAccelerated);
  }

  /** Whether it makes actors without end, as far as anything can tell. */
  get isTeeming(): boolean {
    return this.slots > ENDLESS_SLOTS && this.mayBeEndless;
  }

  private get slots(): number {
    const { rung } = this;
    return rung instanceof ReducedRung ? rung.search.space.width : 0;
  }

  /** With an input that is any integer, or with ever more actors, a search that does not end soon seldom ends. */
  begin(): void {
    const { climber } = this;
    const { mailbox, plain } = climber.settings;
    const states = mailbox ? climber.share(ATTEMPT_STATES, 2) : climber.share(FLOOR_STATES, plain ? 1.25 : 2);
    const isDoubtful = (): boolean => climber.isFree && (!this.rung.exact || this.slots > MANY_SLOTS);
    this.climb(states, (stretch) => stretch >= ATTEMPT_STATES / 8 && isDoubtful());
  }

  /** Many actors that hardly meet take a reduced floor much work and few states. It goes on while that is so. */
  climbCrowd(): void {
    const { climber } = this;
    const isWide = (stretch: number): boolean =>
      stretch >= FLOOR_STATES / 4 && this.rung.search.stateCount > ATTEMPT_STATES / 2;
    this.climb(climber.share(4 * RESORT_STATES, 2), isWide);
  }

  /** Climbs in growing stretches, to stop as soon as a mailbox is seen to grow for ever. */
  climb(states: number, stopsAfter?: (stretch: number) => boolean): void {
    const { knowledge, budget, settings } = this.climber;
    const end = Math.max(0, budget.remaining - states);
    for (let stretch = FIRST_STRETCH; budget.remaining > end && !this.isTeeming; stretch *= 2) {
      if (this.stretch(Math.min(stretch, budget.remaining - end))) break;
      knowledge.findFloods();
      if ((knowledge.floods.size > 0 && !settings.mailbox) || stopsAfter?.(stretch)) break;
    }
    this.climber.climb(this.rung, 0);
  }

  /**
   * A typed model that keeps to its declared bounds has finitely many states, so its floor comes first. Once a bound
   * is exceeded the search may have no end, and goes on only for a while, to find the bound that would do.
   */
  climbModel(states: number): void {
    const { knowledge, budget, settings, system } = this.climber;
    const { modelStates = 0 } = settings;
    const end = budget.remaining - states;
    const overflows = (): boolean =>
      [...this.rung.search.alarms.values()].some(({ alarm }) => alarm.kind === "overflow");
    for (let stretch = FIRST_STRETCH; budget.remaining > end; stretch = Math.min(2 * stretch, RESORT_STATES)) {
      if (this.stretch(Math.min(stretch, budget.remaining - end))) break;
      if (budget.remaining <= end && this.rung.search.alarms.size === 0)
        budget.maxStates = Math.max(budget.maxStates, modelStates);
      // Nothing takes over from a timed search, and a model with a fault has often left the states that were meant.
      else if (modelStates > 0 && system.code.program.semantics.time && this.rung.search.alarms.size > 0)
        budget.maxStates = Math.min(
          budget.maxStates,
          Math.max(FAULTY_TIMED_STATES, budget.maxStates - budget.remaining),
        );
      if (!overflows()) continue;
      knowledge.findFloods();
      this.hasOutgrownBounds = knowledge.floods.size > 0 || budget.remaining < 0.7 * budget.maxStates;
      if (this.hasOutgrownBounds) break;
    }
    this.findShortestRuns();
    this.climber.climb(this.rung, 0);
    if (this.hasOutgrownBounds && !system.code.program.semantics.time) this.probeWithinBounds();
  }

  /** Tells whether the floor is finished. */
  private stretch(states: number): boolean {
    const { rung, climber } = this;
    const { knowledge, system } = climber;
    if (rung.climb(states) || !(rung instanceof ReducedRung)) return rung.finished;
    const { hasSymmetry, stateCount, savings } = rung.search;
    // Where there is next to nothing to leave out, the plain search is several times as fast.
    if (!hasSymmetry && stateCount > ATTEMPT_STATES / 4 && savings < stateCount / 10)
      knowledge.floor = climber.unreduced(rung.options);
    if (!hasSymmetry || stateCount < SMALL_SEARCH) return false;
    this.twin ??= climber.reduced(rung.options, "symmetry");
    // Twins in a model's first state are sure to pay. Actors that are only born alike may soon differ.
    const share = system.wholeTurns ? 2 * states : Math.min(states / 2, ATTEMPT_STATES + states / 8);
    if (this.twin.climb(share)) knowledge.floor = this.twin;
    return this.twin.finished;
  }

  /** A trace of whole turns is not cut down afterwards, and a reduced search takes no short way to a fault. */
  private findShortestRuns(): void {
    const { rung } = this;
    const { system, settings, budget, confirmer } = this.climber;
    if (!(rung instanceof ReducedRung) || !isPackable(system, settings.stepping, rung.options)) return;
    if (rung.search.alarms.size === 0) return;
    const own = budget.forRuns(FLOOR_STATES);
    const probe = new PackedRung(system, settings.stepping, own, rung.options);
    const lacksSome = (): boolean => [...rung.search.alarms.keys()].some((key) => !probe.search.alarms.has(key));
    while (lacksSome() && own.remaining > 0 && !probe.finished) probe.climb(ATTEMPT_STATES / 8);
    confirmer.adopt(probe);
  }

  /** Finds the faults of the runs that keep to the declared bounds, which a flood may have kept the floor from. */
  private probeWithinBounds(): void {
    const { system, settings, budget, confirmer } = this.climber;
    const exceptions = new Map(
      system.code.actorSites.map((site) => [site, cappedMailbox(site.declaredBound ?? EXACT)]),
    );
    const probe = new Rung(system, settings.stepping, budget, { mailbox: exactMailbox(), exceptions, limit: EXACT });
    probe.climb(budget.remaining / 3);
    confirmer.adopt(probe);
  }
}
