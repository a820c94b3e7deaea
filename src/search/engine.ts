/** The algorithms that search separate actors: their product, the packed and the reduced search, counting, and pairs. */
import type { PathStep } from "../model/events.js";
import type { ActorSite, ProgramPoint } from "../model/sites.js";
import type { Sent } from "../model/system.js";
import type { FlowGraph } from "./flow-graph.js";
import type { Peak, Raised } from "./sightings.js";

export interface Engine {
  readonly alarms: ReadonlyMap<string, Raised>;
  readonly handled: ReadonlySet<ProgramPoint>;
  readonly stateCount: number;
  /** Of those, the states inside a turn or the start-up. */
  readonly transientCount: number;
  readonly transitionCount: number;
  /** Present if it keeps every state and transition. */
  readonly graph?: FlowGraph<PathStep>;
  /** Explores to the fixed point, or throws `Spent`, after which it can go on. */
  run(): void;
  /** The largest mailbox of each site that was seen to create an actor. */
  peaks(): ReadonlyMap<ActorSite, Peak>;
  /** Where the running message still counts against the bound: the least declared bound that would do. */
  queueSizeOf(site: ActorSite): number;
  traffic(): Iterable<Sent>;
}
