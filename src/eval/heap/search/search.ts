/** What the ladder and the report ask of a search, whichever kind it is. */
import type { Alarm } from "../../../model/alarms.js";
import type { SearchSummary } from "../../../model/summaries.js";
import type { ScheduledMove } from "../../../model/traces.js";
import type { Site } from "../heap.js";
import type { Routine } from "../link.js";
import type { Observations } from "../observations.js";
import type { Precision } from "../runtime.js";
import type { Unknown, UnknownData } from "../unknown.js";

/** The last move of a way to a state or an alarm. */
export interface Edge {
  readonly before: Edge | undefined;
  readonly depth: number;
  readonly move: ScheduledMove;
  readonly inputs: readonly Unknown[];
  readonly learned: readonly (readonly [Unknown, UnknownData])[];
  /** The first unknown that the way depends on. */
  readonly taint: Site | undefined;
}

export interface Sighting {
  readonly alarm: Alarm;
  readonly ways: Edge[];
  /** The alarm is that the system never gets out of the state at the end of the way. */
  readonly stalls?: boolean;
}

export interface Search {
  readonly precision: Precision;
  readonly observations: Observations;
  readonly sightings: ReadonlyMap<string, Sighting>;
  /** The calls that it has not followed, by routine. */
  readonly opaque: ReadonlyMap<Routine, Set<Site>>;
  /** It has nothing left to do. If it is `finished` too, it has left nothing out. */
  readonly isExhausted: boolean;
  readonly finished: boolean;
  /** Where a path was too long, or a move had too many. */
  readonly cut: Site | undefined;
  /** The environment takes part. */
  readonly isOpen: boolean;
  /** In some state a timer has waited for the mailboxes to run empty. */
  readonly holdsTimer: boolean;
  /** The places for which it has covered any number of actors. */
  readonly anyNumberOf?: readonly Site[];
  readonly summary: SearchSummary;
}
