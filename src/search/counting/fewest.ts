/** The least number of actors with which something goes wrong. */

import { exactMailbox } from "../../mailboxes/exact.js";
import type { ActorSystem } from "../../model/actor-system.js";
import { type Budget, Spent } from "../../model/budget.js";
import type { Naming } from "../../model/identities.js";
import type { ActorSite } from "../../model/sites.js";
import type { Stepping } from "../../model/stepping.js";
import { present } from "../../support/errors.js";
import { ReducedRung } from "../reduction/rung.js";
import type { Evidence, Witness } from "../witness/evidence.js";
import type { Hunter } from "../witness/hunter.js";

/** An actor of a capped site counts this much in its creator's serial number, and anything else counts 1. */
const UNIT = 2 ** 16;
const MAX_CAP = 2 ** 14;
/** Allowances, in states. */
const PURSUIT = 10_000;
const STRETCH = 250;

function numberIn({ run }: Witness, site: ActorSite): number {
  return [...run.actors.keys()].filter((actor) => actor.site === site).length;
}

/** No actor creates more than `cap` from these sites. That leaves every run in which all together create no more. */
export function capped({ identities }: ActorSystem, isCapped: (site: ActorSite) => boolean, cap: number): Naming {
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

/** Searches all runs, with all inputs, in which there are only so many actors. */
export class Fewest {
  constructor(
    private readonly system: ActorSystem,
    private readonly stepping: Stepping,
    private readonly budget: Budget,
    private readonly evidence: Evidence,
    /** One with no evidence yet. */
    private readonly newHunter: () => Hunter,
  ) {}

  /** Looks for runs that show these alarms with ever more actors. */
  find(keys: readonly string[], sites: readonly ActorSite[], states: number): void {
    const end = this.budget.remaining - states;
    const open = (): string[] => keys.filter((key) => !this.evidence.alarms.has(key));
    for (let cap = 2; open().length > 0 && cap < MAX_CAP; cap += Math.ceil(cap / 2)) {
      const rung = this.search(sites, cap, open(), end);
      for (const key of open()) this.adopt(rung, key, cap, () => true);
      if (!rung.finished) return;
    }
  }

  /** Lowers the number of actors in a witness, and notes it there if no run can do with fewer. */
  settle(key: string, sites: readonly ActorSite[], states: number): void {
    const { evidence } = this;
    const end = this.budget.remaining - states;
    const witness = (): Witness => present(evidence.alarms.get(key));
    const least = new Map<ActorSite, number>();
    for (const site of sites) {
      for (let count = numberIn(witness(), site); count > 1 && count < MAX_CAP; count = numberIn(witness(), site)) {
        const rung = this.search([site], count - 1, [key], end);
        if (rung.finished && !rung.search.alarms.has(key)) least.set(site, count);
        if (!this.adopt(rung, key, count - 1, (other) => numberIn(other, site) < count)) break;
      }
    }
    evidence.shrinkInputs(key);
    const fewest = [...least].flatMap(([site, count]) => (numberIn(witness(), site) === count ? { site, count } : []));
    evidence.alarms.set(key, { ...present(evidence.alarms.get(key)), fewest });
  }

  /** Stops when all the alarms are raised. The result is the search that has got furthest. */
  private search(sites: readonly ActorSite[], cap: number, keys: readonly string[], end: number): ReducedRung {
    const { system, stepping, budget } = this;
    const options = { mailbox: exactMailbox(), limit: Number.POSITIVE_INFINITY };
    const rungBy = (by: ReducedRung["by"]): ReducedRung =>
      new ReducedRung(
        system,
        stepping,
        budget,
        options,
        by,
        capped(system, (site) => sites.includes(site), cap),
      );
    const [byOrder, bySymmetry] = [rungBy("order"), rungBy("symmetry")];
    for (let stretch = STRETCH; budget.remaining > Math.max(0, end); stretch *= 2) {
      for (const rung of [byOrder, bySymmetry]) {
        if (rung === bySymmetry && !byOrder.search.hasSymmetry) continue;
        const finished = rung.climb(Math.max(0, Math.min(stretch, budget.remaining - end)));
        if (finished || keys.every((key) => rung.search.alarms.has(key))) return rung;
      }
    }
    return bySymmetry.search.alarms.size > byOrder.search.alarms.size ? bySymmetry : byOrder;
  }

  /** Replays the rung's path to an alarm, and takes the run as its witness if it is a better one. */
  private adopt({ search }: ReducedRung, key: string, cap: number, isBetter: (found: Witness) => boolean): boolean {
    const [sighting] = search.alarms.get(key)?.sightings ?? [];
    if (!sighting) return false;
    const hunter = this.newHunter();
    const goal = { alarm: key, met: () => hunter.evidence.alarms.has(key) };
    const path = sighting.path();
    hunter.replay(path, goal);
    // The number of actors is most likely an input.
    if (!goal.met()) hunter.replay(path, goal, cap);
    if (!goal.met()) hunter.pursue(path, goal, PURSUIT);
    const found = hunter.evidence.alarms.get(key);
    if (!found || !isBetter(found)) return false;
    this.evidence.record(found.run, false);
    this.evidence.alarms.set(key, found);
    return true;
  }
}
