import type { Alarm } from "../model/alarms.js";
import type { ActorSite } from "../model/sites.js";
import type { Sighting } from "./exploration.js";
import type { Knowledge } from "./knowledge.js";
import type { AnyRung } from "./rung.js";
import type { Goal, Hunter } from "./witness/hunter.js";

/** Allowances for concrete runs, in states' worth of work. */
const PURSUIT = 15_000;
const ROAMING = 30_000;
const STARVING = 8000;
const FILLING = 2000;

export const FEW_ALARMS = 4;
const FULL_ENOUGH = 16;
const MAX_STARVED_SITES = 8;
const MANY_REPLAYS = 100;

/** Decides which concrete runs to make, from what the rungs have raised and the evidence still lacks. */
export class Confirmer {
  private readonly replayed = new Set<Sighting>();
  private readonly hunted = new Set<string>();

  constructor(
    private readonly hunter: Hunter,
    private readonly knowledge: Knowledge,
    private readonly hasInputs: boolean,
    /** With a pinned mailbox, alarms that are not real are the rule, and little is spent on them. */
    private readonly effort: number,
  ) {}

  /** Replays the rung's paths to the alarms that are still open, and to its largest mailboxes. */
  replay(rung: AnyRung): void {
    const { hunter, knowledge } = this;
    const { search } = rung;
    const replay = (sighting: Sighting | undefined, goal: Goal): void => {
      if (!sighting || this.replayed.has(sighting) || goal.met()) return;
      this.replayed.add(sighting);
      hunter.replay(sighting.path(), goal);
    };
    for (const alarm of knowledge.unconfirmed()) {
      const sightings = search.alarms.get(alarm.key)?.sightings ?? [];
      // Where many alarms stay open, more paths to each are not worth their cost.
      for (const sighting of sightings.slice(0, this.replayed.size < MANY_REPLAYS ? undefined : 1))
        replay(sighting, this.goalOf(alarm));
    }
    for (const [site, { size, at }] of search.peaks()) {
      if (rung.exact) hunter.evidence.notePeak(site, size);
      const wanted = knowledge.floods.has(site) ? Number.POSITIVE_INFINITY : Math.min(size, knowledge.bound(site));
      replay(at, this.peakGoal(site, wanted));
    }
  }

  /** Replays every alarm of a search that is no rung, whether or not a rung has raised it. */
  adopt({ search }: AnyRung): void {
    for (const { alarm, sightings } of search.alarms.values()) {
      const goal = this.goalOf(alarm);
      if (sightings[0] && !goal.met()) this.hunter.replay(sightings[0].path(), goal);
    }
  }

  /** Solves for inputs that fill the mailboxes as far as the floor has filled them. */
  fill(): void {
    const { hunter, knowledge } = this;
    const { search } = knowledge.floor;
    const short = [...search.peaks()].filter(([site, { size }]) => knowledge.peak(site) < Math.min(size, FULL_ENOUGH));
    for (const [site, { size, at }] of this.hasInputs ? short.slice(0, MAX_STARVED_SITES) : []) {
      const goal = this.peakGoal(site, Math.min(size, FULL_ENOUGH, knowledge.bound(site)));
      if (at && !goal.met()) hunter.pursue(at.path(), goal, FILLING);
    }
  }

  /** Tries to flood the mailboxes that have no bound yet. */
  starve(sites: readonly ActorSite[], steps: number): void {
    const { hunter, knowledge } = this;
    // Where the floor has a flood, its own path has been replayed, and other inputs are unlikely to do better.
    const runs = knowledge.floods.size > 0 ? 1 : 8;
    for (const site of sites.filter((site) => knowledge.peak(site) > 0 || this.hasInputs).slice(0, MAX_STARVED_SITES)) {
      hunter.starve(site, steps, this.peakGoal(site, Math.min(steps / 4, knowledge.bound(site))), STARVING, runs);
    }
  }

  /** Goes beyond plain replays for the alarms that are left: other inputs on the same paths, then other schedules. */
  hunt(rungs: readonly AnyRung[]): void {
    const { hunter, knowledge } = this;
    const open = knowledge.unconfirmed().filter(({ key }) => !this.hunted.has(key));
    if (open.length === 0) return;
    for (const { key } of open) this.hunted.add(key);
    // Where many alarms are open, most come of a coarse abstraction, and a long hunt for each would be in vain.
    const isCoarse = open.length > FEW_ALARMS;
    const allowance = this.effort * (isCoarse ? (2 * PURSUIT) / open.length : PURSUIT);
    for (const alarm of this.hasInputs ? open : []) {
      const goal = this.goalOf(alarm);
      const sightingsOf = (rung: AnyRung): Sighting[] => rung.search.alarms.get(alarm.key)?.sightings ?? [];
      const rung = rungs.find((rung) => sightingsOf(rung).length > 0) ?? knowledge.floor;
      const sightings = sightingsOf(rung);
      for (const sighting of new Set([sightings[0], sightings.at(isCoarse ? 0 : -1)])) {
        if (sighting && !goal.met()) hunter.pursue(sighting.path(), goal, allowance);
      }
    }
    for (const alarm of open) {
      const goal = this.goalOf(alarm);
      if (alarm.kind !== "overflow" || goal.met()) continue;
      const site = knowledge.sites.find(({ span }) => span === alarm.location);
      if (site) hunter.starve(site, 100 + 8 * alarm.declaredBound, goal, ROAMING);
    }
    hunter.roam(3000, 60, { alarm: "", met: () => knowledge.unconfirmed().length === 0 }, this.effort * ROAMING);
  }

  private goalOf({ key }: Alarm): Goal {
    return { alarm: key, met: () => this.hunter.evidence.alarms.has(key) };
  }

  private peakGoal(site: ActorSite, size: number): Goal {
    return { met: () => this.knowledge.peak(site) >= size || this.hunter.evidence.loops.has(site) };
  }
}
