/** The places in a program that a search can tell of. */

import type { Create } from "../ir/ir.js";
import type { Location } from "../support/location.js";

/** Anything in the code that has an id unique in its system, and a place in the source. */
export interface ProgramPoint {
  readonly id: number;
  readonly span: Location;
}

export interface ActorSite extends ProgramPoint {
  /** For reports. */
  readonly name: string;
  readonly declaredBound: number | undefined;
  /** What the program declares of its actors, if anything. */
  readonly create?: Create;
  /** Its actors may take any message that waits for them, whatever the order of delivery. */
  readonly isUnordered?: boolean;
}

export interface BehaviorSite extends ProgramPoint {
  readonly behavior: { readonly name: string };
  /** By tag. */
  readonly handlers: ReadonlyMap<string, ProgramPoint>;
}
