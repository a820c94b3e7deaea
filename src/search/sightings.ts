/** Where a search has seen an alarm or a long mailbox. */
import type { Alarm } from "../model/alarms.js";
import type { PathStep } from "../model/events.js";
import { remember } from "../support/collections.js";

export interface Sighting<Step = PathStep> {
  /** The steps from the first state up to and including the one that showed it. */
  path(): readonly Step[];
  /** The path depends on something that a run is not free to choose. */
  readonly isUncertain?: boolean;
}

export interface Raised<Step = PathStep> {
  readonly alarm: Alarm;
  /** The first few times that it was seen, and then ever fewer, which gives a replay some different paths to try. */
  readonly sightings: Sighting<Step>[];
  count: number;
}

export interface Peak<Step = PathStep> {
  readonly size: number;
  readonly at: Sighting<Step> | undefined;
}

const [FIRST_SIGHTINGS, MAX_SIGHTINGS] = [4, 10];

export function sight<Step>(
  alarms: Map<string, Raised<Step>>,
  alarm: Alarm,
  sighting: () => Sighting<Step>,
  isUncertain = false,
): void {
  const raised = remember(alarms, alarm.key, () => ({ alarm, sightings: [], count: 0 }));
  const { sightings } = raised;
  const isDue = ++raised.count <= FIRST_SIGHTINGS || raised.count === 2 ** (sightings.length - 1);
  if (!isUncertain && sightings[0]?.isUncertain) sightings.unshift(sighting());
  else if (isDue && sightings.length < MAX_SIGHTINGS) sightings.push(sighting());
}
