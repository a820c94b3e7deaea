/** The parts of a global state. A state is a vector with the id of one occupant in each seat, and 0 where there is none. */

import type { Alarm } from "../model/alarms.js";
import type { Interned, Local, Message, PathStep } from "../model/events.js";
import type { ActorId, Identity } from "../model/identities.js";
import type { Steps } from "../model/stepping.js";
import type { Claim } from "../model/turns.js";
import type { Crowd } from "./crowd.js";
import type { Sighting } from "./exploration.js";
import type { Mailbox } from "./mailbox-table.js";

/** The position in the vector of an actor, of all actors of one site, or of a shared record. */
export interface Seat {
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
  moves: readonly Move[] | undefined;
  /** For an actor that is about to access a shared record: the moves for each occupant of the record's seat. */
  accesses: Map<number, readonly Move[]> | undefined;
  arrivals: Map<Message, Arrival> | undefined;
  /** What the moves were made from. */
  sources: Steps[] | undefined;
}

export interface SharedRecord {
  readonly kind: "record";
  readonly id: number;
  readonly contents: Interned;
}

export type Occupant = Process | Crowd | SharedRecord;

export interface Arrival {
  readonly next: Process | Crowd;
  readonly size: number;
  readonly alarm: Alarm | undefined;
}

/** A message with what only its arrival needs to know. Equal parcels are one object, with the id of their message. */
export interface Parcel extends Message {
  /** The receiver sends it to itself, while the message that it handles keeps its slot. */
  readonly crowded?: true;
  /** From the time of the state. */
  readonly arrival?: number;
  readonly deadline?: number;
}

export type Effect =
  | { readonly kind: "send"; readonly seat: Seat; readonly message: Parcel }
  | { readonly kind: "create"; readonly seat: Seat; readonly occupant: Process }
  | { readonly kind: "publish"; readonly seat: Seat; readonly occupant: SharedRecord };

/** A macro step, ready to be applied to a vector. */
export interface Move extends PathStep {
  readonly id: number;
  readonly actor: ActorId;
  readonly seat: number;
  /** The actor's own seat gets this occupant, and then the effects apply in order. */
  readonly occupant: number;
  readonly effects: readonly Effect[];
  readonly alarms: readonly Alarm[];
}
