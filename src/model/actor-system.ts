/** A program as a search of separate actors sees it. Each evaluator that can take its actors apart implements this. */

import type { Property, Semantics } from "../ir/ir.js";
import type { Delivery } from "../mailboxes/delivery.js";
import { invariantsOf } from "../support/formula.js";
import type { Location } from "../support/location.js";
import type { ActorMachine, MachineOptions } from "./actor-machine.js";
import type { Identities } from "./identities.js";
import type { ActorSite, ProgramPoint } from "./sites.js";

/** What every search and every run of one program has in common. */
export interface ActorSystem {
  readonly name: string;
  readonly location: Location;
  readonly semantics: Semantics;
  readonly delivery: Delivery;
  /** The language runs whole turns, and no finer stepping was asked for. */
  readonly wholeTurns: boolean;
  readonly identities: Identities;
  /** Stands for the create expression that the first actor does not have. */
  readonly mainSite: ActorSite;
  /** The create expressions. Where the code is only read as it runs, these are the ones that were met so far. */
  readonly actorSites: readonly ActorSite[];
  /** The handlers that are to be reported if none of the `receive` events has them. */
  readonly handlers: readonly ProgramPoint[];
  readonly properties: readonly Property[];
  /** The inputs whose values `MachineOptions.inputs` chooses. One that `isBounded` is a number below a limit. */
  readonly inputs: readonly { readonly site: ProgramPoint; readonly isBounded: boolean }[];
  /** Some create expression may run more than once. */
  readonly createsRepeatedly: boolean;
  /** An actor can name one of which it was never told, so the names in its state are not all that it can reach. */
  readonly hasGlobalNames: boolean;
  /** A machine has its own tables, so its local states and messages mean nothing to another. */
  createMachine(options: MachineOptions): ActorMachine;
}

/** The properties that no single state can violate. A search that they are checked on must not be reduced. */
export function livenessOf({ properties }: ActorSystem): Property[] {
  return properties.filter(({ formula }) => !invariantsOf(formula));
}
