/** What a search has learned of a system, apart from its alarms. Places are keyed by `spanKey`. */
import type { Location } from "../support/location.js";
import type { NamedPlace } from "./alarms.js";
import type { HandlerFacts } from "./facts.js";
import type { Check, Loss } from "./losses.js";
import type { Traffic } from "./summaries.js";

export interface Assumption {
  readonly message: string;
  readonly location: Location;
}

/** The actors that one expression creates. */
export interface Population extends NamedPlace {
  /** The most messages that have waited for one of them. */
  readonly most: number;
  /** The same, on paths that are sure to be real. */
  readonly mostCertain: number;
  readonly declaredBound?: number;
  /** The least declared bound that would do, where the running message keeps its slot. */
  readonly queueSize?: number;
  /** It is the first actor, which is worth a mention only if it gets messages. */
  readonly isMain?: boolean;
}

export interface Observations {
  readonly populations: ReadonlyMap<string, Population>;
  /** Who may send what to whom. */
  readonly traffic: readonly Traffic[];
  /** The handlers that the actors have, and those of them that have run. */
  readonly handlers: ReadonlyMap<string, Omit<HandlerFacts, "isDead">>;
  readonly handled: ReadonlySet<string>;
  /** The checks that it has met, with or without an alarm. */
  readonly checks: readonly Check[];
  /** What some path has done, of the things that an alarm with `clearedBy` says never happen. */
  readonly cleared: ReadonlySet<string>;
  readonly losses: readonly Loss[];
  readonly assumptions: readonly Assumption[];
  /** The environment takes part, so that no mailbox has a bound of its own. */
  readonly isOpen: boolean;
  /** It calls next to no unknown code, so it is a whole program, and not a part of a larger one. */
  readonly isSelfContained: boolean;
  /** Some path rests on a value that is not known exactly, so no run may take it. */
  readonly isApproximate: boolean;
  /** It allows orders of timers, callbacks and stops that a search of the whole heap rules out. */
  readonly isLoose?: boolean;
  /** The names of the places that have outgrown the limit. A place without a name is an empty string. */
  readonly widened: readonly string[];
}
