/** What the ladder asks of a search, whichever kind it is. */
import type { Alarm } from "../model/alarms.js";
import type { PathStep } from "../model/events.js";
import type { ActorSite, ProgramPoint } from "../model/sites.js";
import { remember } from "../support/collections.js";

export interface Sighting {
  /** The steps from the first state up to and including the one that showed it. */
  path(): readonly PathStep[];
}

export interface Raised {
  readonly alarm: Alarm;
  /** The first, second, fourth, eighth... time that it was seen, which gives a replay some different paths to try. */
  readonly sightings: Sighting[];
  count: number;
}

export interface Peak {
  readonly size: number;
  readonly at: Sighting | undefined;
}

export interface Sent {
  readonly from: ActorSite;
  readonly to: ActorSite;
  readonly send: ProgramPoint;
  readonly tag: string;
}

export interface Exploration {
  readonly alarms: ReadonlyMap<string, Raised>;
  readonly handled: ReadonlySet<ProgramPoint>;
  readonly stateCount: number;
  /** Of those, the states inside a turn or the start-up. */
  readonly transientCount: number;
  readonly transitionCount: number;
  /** Explores to the fixed point, or throws `Spent`, after which it can go on. */
  run(): void;
  /** The largest mailbox of each site that was seen to create an actor. */
  peaks(): ReadonlyMap<ActorSite, Peak>;
  /** Where the running message still counts against the bound: the least declared bound that would do. */
  queueSizeOf(site: ActorSite): number;
  traffic(): Iterable<Sent>;
}

const MAX_SIGHTINGS = 10;

export function sight(alarms: Map<string, Raised>, alarm: Alarm, sighting: () => Sighting): void {
  const raised = remember(alarms, alarm.key, () => ({ alarm, sightings: [], count: 0 }));
  const { sightings } = raised;
  if (++raised.count === 2 ** sightings.length && sightings.length < MAX_SIGHTINGS) sightings.push(sighting());
}
