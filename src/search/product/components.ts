/** The parts of a global state. A state is a vector with the id of one component in each slot, and 0 where there is none. */

import type { Alarm } from "../../model/alarms.js";
import type { Interned, Local, Message, PathStep } from "../../model/events.js";
import type { ActorId, Identity } from "../../model/identities.js";
import type { Steps } from "../../model/stepping.js";
import type { Claim } from "../../model/turns.js";
import type { Sighting } from "../sightings.js";
import type { Mailbox } from "./mailbox-table.js";
import type { SummaryProcess } from "./summary-process.js";

/** The position in the vector of an actor, of all actors of one site, or of a shared record. */
export interface Slot {
  readonly index: number;
  readonly identity: Identity;
  /** The largest mailbox so far, and how it came about. */
  peak: number;
  peakAt: Sighting | undefined;
}

/** One actor with its mailbox. Its moves and its answers to messages are computed once, for all states that hold it. */
export interface Process {
  readonly kind: "process";
  readonly id: number;
  readonly local: Local;
  readonly mailbox: Mailbox;
  readonly claim: Claim;
  moves: readonly ActorMove[] | undefined;
  /** For an actor that is about to access a shared record: the moves for each component of the record's slot. */
  accesses: Map<number, readonly ActorMove[]> | undefined;
  arrivals: Map<Message, Arrival> | undefined;
  /** What the moves were made from. */
  sources: Steps[] | undefined;
}

export interface SharedRecord {
  readonly kind: "record";
  readonly id: number;
  readonly contents: Interned;
}

export type Component = Process | SummaryProcess | SharedRecord;

export interface Arrival {
  readonly next: Process | SummaryProcess;
  readonly size: number;
  readonly alarm: Alarm | undefined;
}

/** A message with what only its arrival needs to know. Equal ones are one object, with the id of their message. */
export interface SentMessage extends Message {
  /** The receiver sends it to itself, while the message that it handles still counts against the bound. */
  readonly whileRunning?: true;
  /** From the time of the state. */
  readonly arrival?: number;
  readonly deadline?: number;
}

export type SlotEffect =
  | { readonly kind: "send"; readonly slot: Slot; readonly message: SentMessage }
  | { readonly kind: "create"; readonly slot: Slot; readonly component: Process }
  | { readonly kind: "publish"; readonly slot: Slot; readonly component: SharedRecord };

/** A macro step, ready to be applied to a vector. */
export interface ActorMove extends PathStep {
  readonly id: number;
  readonly actor: ActorId;
  readonly slot: number;
  /** The actor's own slot gets this component, and then the effects apply in order. */
  readonly component: number;
  readonly effects: readonly SlotEffect[];
  readonly alarms: readonly Alarm[];
}
