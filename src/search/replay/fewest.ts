/** Makes witnesses smaller: a fault is shown with as few actors, or as few turns, as it takes. */
import { exactMailbox } from "../../mailboxes/exact.js";
import { type Abstraction, EXACT } from "../../model/abstraction.js";
import { Spent } from "../../model/budget.js";
import type { Identities, Naming } from "../../model/identities.js";
import type { Demonstration } from "../../model/runs.js";
import type { ActorSite } from "../../model/sites.js";
import { present } from "../../support/errors.js";
import { type Location, spanKey } from "../../support/location.js";
import { groupDigits } from "../../support/words.js";
import { createSearch } from "../portfolio/create.js";
import { patienceOf } from "../portfolio/policy.js";
import type { Portfolio } from "../portfolio/portfolio.js";
import { isReducible } from "../reduction/applicability.js";
import { ReducedSearch } from "../reduction/reduced-search.js";
import type { Search } from "../search.js";
import { SeparateSearch } from "../separate-search.js";
import { Evidence } from "./evidence.js";
import type { Replayer } from "./replayer.js";

/** An actor of a capped site counts this much in its creator's serial number, and anything else counts 1. */
const UNIT = 2 ** 16;
const MAX_CAP = 2 ** 14;
const MAX_ALARMS = 8;
/** In states. */
const FIRST_TURN = 250;

const exactly = (): Abstraction => ({ mailbox: exactMailbox(), limit: EXACT });

/** A trace of whole turns is not cut down afterwards, and a reduced search takes no short way to a fault. */
export function findShortest(portfolio: Portfolio, replayer: Replayer): void {
  const { system, settings, evidence, knowledge } = portfolio;
  const keys = [...evidence.alarms.keys()];
  const isReduced = knowledge.references.some(({ method, alarms }) => method !== "interleavings" && alarms.size > 0);
  if (!system.actors?.wholeTurns || !isReduced) return;
  const budget = portfolio.budget.forRuns(patienceOf(portfolio) / 2);
  const search = createSearch(system, "interleavings", exactly(), budget, settings);
  while (keys.some((key) => !search.alarms.has(key)) && budget.remaining > 0 && !search.isOver)
    search.advance(4 * FIRST_TURN);
  for (const { alarm, sightings } of search.alarms.values())
    if (sightings[0]) search.space.follow(sightings[0].path(), replayer.toShow(alarm));
}

/** Where actors were counted, searches all runs with only so many of them. */
export function findFewest(portfolio: Portfolio, replayer: Replayer): void {
  const { system, settings, evidence, knowledge } = portfolio;
  const counted = knowledge.searches.flatMap((one) =>
    one instanceof SeparateSearch ? [...(one.counting?.counted ?? [])] : [],
  );
  const creates = new Map(counted.map(({ span }) => [spanKey(span), span]));
  if (creates.size === 0 || (system.actors && !isReducible(system.actors, settings.stepping))) return;
  const fewest = new Fewest(portfolio, replayer);
  const open = knowledge.unconfirmed().map(({ key }) => key);
  const keys = [...evidence.alarms.keys(), ...(open.length > MAX_ALARMS ? [] : open)];
  fewest.ascend(keys, [...creates.keys()], patienceOf(portfolio) / 2);
  const shown = [...evidence.alarms.keys()];
  for (const key of shown) fewest.descend(key, creates, patienceOf(portfolio) / 2 / shown.length ** 2);
}

/** No actor creates more than `cap` from these sites. That leaves every run in which all together create no more. */
function capped(identities: Identities, creates: readonly string[], cap: number): Naming {
  const isCapped = ({ span }: ActorSite): boolean => creates.includes(spanKey(span));
  return {
    forbids: (site, parent) => isCapped(site) && parent.serial >= cap * UNIT,
    nameChild(site, parent) {
      if (parent.serial % UNIT >= UNIT / 2) throw new Spent();
      const child = identities.exact(site, parent.self, parent.serial);
      parent.serial += isCapped(site) ? UNIT : 1;
      return child;
    },
  };
}

class Fewest {
  constructor(
    private readonly portfolio: Portfolio,
    private readonly replayer: Replayer,
  ) {}

  /** Looks for runs that show these alarms, with ever more actors. */
  ascend(keys: readonly string[], creates: readonly string[], states: number): void {
    const { evidence } = this.portfolio;
    const left = this.allowance(states);
    const numberIn = ({ created }: Demonstration): number => Math.max(...creates.map((one) => created.get(one) ?? 0));
    const numberFor = (key: string): number => {
      const shown = evidence.alarms.get(key);
      return shown ? numberIn(shown) : Number.POSITIVE_INFINITY;
    };
    for (let cap = 2; cap < MAX_CAP; cap += Math.ceil(cap / 2)) {
      const open = keys.filter((key) => numberFor(key) > cap + 1);
      if (open.length === 0) return;
      const search = this.search(creates, cap, open, left);
      for (const key of open) this.adopt(search, key, cap, (other) => numberIn(other) < numberFor(key));
      if (!search.finished && !open.every((key) => search.alarms.has(key))) return;
    }
  }

  /** Lowers the number of actors in a witness, and notes it there if no run can do with fewer. */
  descend(key: string, creates: ReadonlyMap<string, Location>, states: number): void {
    const { alarms } = this.portfolio.evidence;
    const left = this.allowance(states);
    const numberAt = (create: string, shown = present(alarms.get(key))): number => shown.created.get(create) ?? 0;
    const least = new Map<string, number>();
    for (const create of creates.keys()) {
      for (let number = numberAt(create); number > 1 && number < MAX_CAP; number = numberAt(create)) {
        const search = this.search([create], number - 1, [key], left);
        if (search.finished && !search.alarms.has(key)) least.set(create, number);
        if (!this.adopt(search, key, number - 1, (other) => numberAt(create, other) < number)) break;
      }
    }
    const shown = present(alarms.get(key)).withLeastInputs?.() ?? present(alarms.get(key));
    const related = [...least].flatMap(([create, number]) => {
      const message = `it takes ${groupDigits(number)} actors from here, and cannot happen with fewer`;
      return numberAt(create, shown) === number ? { ...present(creates.get(create)), message } : [];
    });
    alarms.set(key, { ...shown, witness: () => ({ ...shown.witness(), related }) });
  }

  private allowance(states: number): () => number {
    const { budget } = this.portfolio;
    const used = budget.meter();
    return () => Math.max(0, Math.min(states - used(), budget.remaining));
  }

  /** Stops when all the alarms are raised. The result is the search that has got furthest. */
  private search(creates: readonly string[], cap: number, keys: readonly string[], left: () => number): Search {
    const { system, settings, budget } = this.portfolio;
    const searchBy = (method: "order" | "symmetry"): SeparateSearch => {
      const space = system.separate(exactly(), budget);
      const naming = capped(space.actors.identities, creates, cap);
      return new SeparateSearch(space, method, exactly(), budget, {
        stepping: system.actors ? settings.stepping : "ordered",
        naming,
      });
    };
    const [byOrder, bySymmetry] = [searchBy("order"), searchBy("symmetry")];
    for (let turn = FIRST_TURN; left() >= 1 && !byOrder.isOver; turn *= 2) {
      const hasTwins = (): boolean => byOrder.engine instanceof ReducedSearch && byOrder.engine.hasSymmetry;
      for (const search of [byOrder, bySymmetry]) {
        if (search === bySymmetry && !hasTwins()) continue;
        if (search.advance(Math.min(turn, left())) || keys.every((key) => search.alarms.has(key))) return search;
      }
    }
    return bySymmetry.alarms.size > byOrder.alarms.size ? bySymmetry : byOrder;
  }

  /** Replays the search's path to an alarm, and takes the run as its witness if it is a better one. */
  private adopt(
    { alarms, space }: Search,
    key: string,
    cap: number,
    isBetter: (found: Demonstration) => boolean,
  ): boolean {
    const path = alarms.get(key)?.sightings[0]?.path();
    if (!path) return false;
    const own = new Evidence();
    const goal = this.replayer.toShow({ key }, own);
    space.follow(path, goal);
    if (!goal.isMet()) space.follow(path, { ...goal, actors: cap });
    if (!goal.isMet()) space.follow(path, this.replayer.speculative(goal));
    const found = own.alarms.get(key);
    if (!found || !isBetter(found)) return false;
    const { evidence } = this.portfolio;
    for (const [create, size] of own.peaks) evidence.peak(create, size);
    for (const other of own.alarms.values()) evidence.alarm(other);
    evidence.alarms.set(key, found);
    return true;
  }
}
