/** The order in which the searches of a protocol are tried, and the witnesses for what they raise. */

import type { PathStep } from "../../../model/events.js";
import type { ActorSite } from "../../../model/sites.js";
import { capped } from "../../../search/counting/fewest.js";
import { groupDigits } from "../../../support/words.js";
import { STYLES } from "../concrete/inputs.js";
import { follow, isAlarm } from "../concrete/replay.js";
import type { Site } from "../heap.js";
import type { Ladder } from "../search/ladder.js";
import { Places } from "../widening.js";
import { Protocol, type ProtocolPlaces } from "./protocol.js";
import { ProtocolSearch } from "./search.js";
import { ProtocolSystem } from "./system.js";
import { rehearse } from "./witness.js";

/** Shares of the budget. */
const SHARES = { first: 0.03, blurred: 0.1, counting: 0.02, last: 0.2, fewest: 0.05 };
const FIRST_STRETCH = 1000;
/** The values that a place may take in what is kept and in what is given, and the copies of a token that are counted exactly. */
const COUNTINGS = [
  [12, 12, 16],
  [64, 1, 64],
  [3, 3, 2],
] as const;
const FEW_REPORTS = 4;
const MOST_ROUNDS = 6;
/** Where blurring helps, next to no state leaves a choice. */
const BLURRED_STATES = 3000;
const MOST_ALARMS = 8;
const MOST_ACTORS = 1000;
/** In steps, for a run that only shows that a bound is reached. */
const LONGEST_REHEARSAL = 500;
const REPLAY_STATES = 20_000;

export class ProtocolRungs {
  private readonly exact: ProtocolSystem;
  private readonly tried = new Set<() => readonly PathStep[]>();

  /** `worth` scales the shares. */
  constructor(
    private readonly ladder: Ladder,
    private readonly worth: number,
  ) {
    this.exact = this.systemWith(undefined);
  }

  /** Tells whether the actors could be taken apart. */
  climb(): boolean {
    const { ladder, exact } = this;
    const { protocol } = exact;
    const pair = [new ProtocolSearch(exact, "order"), new ProtocolSearch(exact, "symmetry")];
    const hasEnded = ({ isExhausted }: ProtocolSearch): boolean => isExhausted;
    this.takeTurns(pair, SHARES.first, hasEnded);
    if (pair.some(hasEnded)) return pair.some(({ finished }) => finished);
    if (this.blurReports()) return !protocol.isDoubtful;
    const countings: ProtocolSearch[] = [];
    const hasFewActors = (): boolean =>
      !protocol.isEndless && !protocol.isOpen && !countings.some(({ isEndless }) => isEndless);
    // No finer count bounds a mailbox that ever more actors send to.
    const isEnough = (): boolean =>
      this.hasAnswer && (ladder.isSettled || (!hasFewActors() && ladder.unconfirmed().size === 0));
    for (const [kept, given, threshold] of COUNTINGS) {
      if (isEnough() || countings.some(({ hasMetSharing }) => hasMetSharing)) break;
      const actorSystem = this.systemWith({ kept: new Places(kept), given: new Places(given) });
      countings.push(
        new ProtocolSearch(actorSystem, { threshold }, undefined, protocol.isDoubtful ? undefined : protocol.start),
      );
      this.takeTurns(countings.slice(-1), SHARES.counting, hasEnded);
    }
    if (!hasFewActors()) this.findFewest([...new Set(countings.flatMap(({ counted }) => counted))]);
    // Where many actors were counted, counting them exactly is the likeliest to end.
    if (countings.some(({ counted }) => counted.length > 0) && !isEnough())
      this.takeTurns(countings.slice(0, 1), SHARES.last / 2, isEnough);
    const left = [...(hasFewActors() ? pair : []), ...countings.slice(0, 2)];
    const lacksOnlyBounds = this.hasAnswer && ladder.unconfirmed().size === 0;
    if (!isEnough())
      this.takeTurns(left, lacksOnlyBounds ? SHARES.first : SHARES.last, () => isEnough() || pair.some(hasEnded));
    return !pair.some(({ hasMetSharing }) => hasMetSharing) && !protocol.isDoubtful;
  }

  /**
   * Results that many actors send to one can come in too many orders, but not if they are all alike. The first few
   * are sent before their place is widened, so the search starts over until none is. Tells whether that is enough.
   */
  private blurReports(): boolean {
    const { messageTypes, isEndless, isOpen } = this.exact.protocol;
    const sent = new Map<Site, number>();
    for (const { site } of messageTypes) sent.set(site, (sent.get(site) ?? 0) + 1);
    if (isEndless || isOpen || Math.max(...sent.values()) <= FEW_REPORTS) return false;
    const given = new Places(FEW_REPORTS);
    for (let round = 0, version = -1; round < MOST_ROUNDS && version !== given.version && !this.hasAnswer; round++) {
      version = given.version;
      const search = new ProtocolSearch(this.systemWith({ kept: new Places(MOST_ACTORS + 1), given }), "order");
      const isOver = (): boolean =>
        search.isExhausted || version !== given.version || search.summary.states > BLURRED_STATES;
      this.takeTurns([search], SHARES.blurred, isOver);
    }
    return this.hasAnswer && this.ladder.isSettled;
  }

  private get hasAnswer(): boolean {
    return this.ladder.searches.some((search) => search instanceof ProtocolSearch);
  }

  private systemWith(widening: ProtocolPlaces | undefined): ProtocolSystem {
    return new ProtocolSystem(new Protocol(this.ladder.runtime, this.ladder.system, widening));
  }

  private states(share: number): number {
    const { maxStates } = this.ladder.settings;
    return Math.max(share * this.worth * maxStates, Math.min(maxStates / 8, FIRST_STRETCH));
  }

  /** Gives the searches ever longer stretches. Those that are `whole` cover all runs, and count for the report. */
  private takeTurns(
    searches: readonly ProtocolSearch[],
    share: number,
    isEnough: (search: ProtocolSearch) => boolean,
    whole = true,
  ): void {
    const { budget, searches: reported } = this.ladder;
    const end = Math.max(0, budget.remaining - this.states(share));
    const isUseful = (search: ProtocolSearch): boolean =>
      !search.isExhausted && (search.method !== "symmetry" || searches.some(({ hasSymmetry }) => hasSymmetry));
    for (let stretch = FIRST_STRETCH; budget.remaining > end && searches.some(isUseful); stretch *= 2) {
      for (const search of searches.filter(isUseful)) {
        // Where order leaves few choices, it is likelier to end than symmetry.
        const part = search.method === "symmetry" && searches.some(({ isNarrow }) => isNarrow) ? 0.2 : 1;
        search.climb(Math.max(0, Math.min(part * stretch, budget.remaining - end)));
        if (whole) this.confirm(search);
        if (whole && search.finished) reported.push(search);
        if (whole && search.finished) this.reachPeaks(search);
        if (isEnough(search)) return;
      }
    }
  }

  private reachPeaks(search: ProtocolSearch): void {
    const budget = this.ladder.budget.forRuns(REPLAY_STATES);
    for (const path of search.pathsToPeaks.filter(({ length }) => length < LONGEST_REHEARSAL)) {
      for (const { site, name, peak } of rehearse(search.actorSystem, path, STYLES[0], budget).populations)
        search.observations.count(site, name, peak, true);
    }
  }

  private confirm(search: ProtocolSearch): void {
    for (const [key, paths] of search.paths)
      for (const path of paths.slice(0, 3)) if (!this.ladder.witnesses.has(key)) this.replay(search, key, path);
  }

  /** Returns how many actors each place has created in the run, if that shows the alarm. */
  private replay(
    { actorSystem }: ProtocolSearch,
    key: string,
    way: () => readonly PathStep[],
  ): Map<Site, number> | undefined {
    const { runtime, system, witnesses } = this.ladder;
    if (this.tried.size === this.tried.add(way).size) return undefined;
    const path = way();
    const numbers = new Map<Site, number>();
    for (const event of path.flatMap(({ events }) => events)) {
      const site = event.kind === "create" && actorSystem.kinds.get(event.child.self.site)?.site;
      if (site) numbers.set(site, (numbers.get(site) ?? 0) + 1);
    }
    // The number of actors is most likely an input.
    const number = Math.max(0, ...numbers.values());
    const sized = { ...STYLES[0], number, text: `${number}`, items: 3 };
    const budget = this.ladder.budget.forRuns(REPLAY_STATES);
    for (const style of actorSystem.protocol.isEndless ? [sized, STYLES[0]] : [STYLES[0]]) {
      const { plan, actors } = rehearse(actorSystem, path, style, budget);
      for (const naturally of [false, true]) {
        const { run, alarm } = follow(runtime, system, budget, { plan, wanted: isAlarm(key), style, naturally });
        const moves = alarm && run.timed();
        if (!alarm || !moves) continue;
        witnesses.set(key, { alarm, trace: run.trace, moves });
        return new Map([...numbers.keys()].map((site) => [site, actors.filter((one) => one.site === site).length]));
      }
    }
    return undefined;
  }

  /** Searches all runs with ever more actors from these places, so that a fault is shown with as few as it takes. */
  private findFewest(sites: readonly Site[]): void {
    const { ladder, exact } = this;
    const { budget, witnesses } = ladder;
    const open = new Set([...ladder.unconfirmed().keys(), ...witnesses.keys()]);
    if (sites.length === 0 || open.size > MOST_ALARMS) return;
    const end = Math.max(0, budget.remaining - this.states(SHARES.fewest));
    const isCapped = (site: ActorSite): boolean => sites.some((one) => one === exact.kinds.get(site)?.site);
    let cleared = 0;
    for (let cap = 1; open.size > 0 && cap < MOST_ACTORS && budget.remaining > end; cap += Math.ceil(cap / 16)) {
      const naming = capped(exact, isCapped, cap);
      const pair = [new ProtocolSearch(exact, "order", naming), new ProtocolSearch(exact, "symmetry", naming)] as const;
      const hasAll = ({ sightings }: ProtocolSearch): boolean => [...open].every((key) => sightings.has(key));
      this.takeTurns(
        pair,
        (budget.remaining - end) / ladder.settings.maxStates / this.worth,
        (one) => one.isExhausted || hasAll(one),
        false,
      );
      const ended = pair.find(({ finished }) => finished);
      for (const search of pair) {
        for (const key of [...open].filter((one) => search.paths.has(one))) {
          let numbers: Map<Site, number> | undefined;
          for (const path of search.paths.get(key) ?? []) numbers ??= this.replay(search, key, path);
          const witness = witnesses.get(key);
          if (numbers || cap > cleared + 2) open.delete(key);
          const [site, other] = sites.filter((one) => numbers?.get(one) === cap);
          if (!witness || !site || other || cap === 1 || cleared !== cap - 1) continue;
          const note = {
            ...site.span,
            message: `it takes ${groupDigits(cap)} actors from here, and cannot happen with fewer`,
          };
          witnesses.set(key, { ...witness, related: [note] });
        }
      }
      if (ended && ![...open].some((key) => ended.sightings.has(key))) cleared = cap;
    }
  }
}
