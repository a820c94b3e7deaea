/** What a machine shows to a search: the states of one actor, and what it does between them. */

import type { Location } from "../support/location.js";
import type { Alarm } from "./alarms.js";
import type { ActorId, Identity } from "./identities.js";
import type { BehaviorSite, ProgramPoint } from "./sites.js";

/** A value of a machine, of which a search knows only that equal ones are one object with one id. */
export interface Interned {
  readonly id: number;
}

/** The types in a machine's events. A search sees these, and each evaluator narrows them to its own. */
export interface MachineTypes {
  readonly local: Local;
  readonly message: Message;
  readonly point: ProgramPoint;
  readonly behavior: BehaviorSite;
  readonly handler: ProgramPoint;
  /** The name of a shared record, and what it holds. */
  readonly record: Identity;
  readonly contents: Interned;
  /** What a replay needs to make the choice that a step has made. */
  readonly input: unknown;
}

export interface Message extends Interned {
  readonly tag: string;
  /** Where the envelope is the sender, a search gives only one of the places that send this message. */
  readonly site: ProgramPoint;
  /** Known only where delivery or the handler depends on it. */
  readonly sender: ActorId | undefined;
  /** Only as the stimulus of a handler that reads them: its start, and the arrival and the deadline of the message. */
  readonly times?: readonly number[];
  /** It is no message of the program, and counts for no bound. */
  readonly isSignal?: boolean;
  /** It goes ahead of all that wait, but for the signals that have done the same. */
  readonly overtakes?: boolean;
  /** It does not wait, but changes or removes those that do and are `isAmendable`, as `ActorMachine.amend` says. */
  readonly amends?: boolean;
  readonly isAmendable?: boolean;
}

/** Whether its arrival can change what the receiver takes next from a mailbox that is not empty. */
export function rearranges({ overtakes, amends }: Message): boolean {
  return overtakes === true || amends === true;
}

export interface Fault {
  readonly message: string;
  readonly span: Location;
  readonly related: readonly Location[];
  /** It is a turn that never ends. Only exact values show that, so no other search rules it out. */
  readonly endless?: boolean;
}

/** What an actor will do next. It has done all the local computation that comes before. */
export type NextAction<T extends MachineTypes = MachineTypes> =
  /** `compute` is a pause in a long computation. `spin` is an endless one, so nothing follows it. */
  | { readonly kind: "receive" | "send" | "create" | "delay" | "compute" | "spin" | "terminated" | "failed" }
  | { readonly kind: "access"; readonly record: T["record"]; readonly settled: boolean }
  | { readonly kind: "stop"; readonly site: T["point"] }
  | { readonly kind: "fail"; readonly fault: Fault };

/** All that one actor holds, but for its mailbox. */
export interface Local extends Interned {
  readonly self: ActorId;
  readonly pending: NextAction;
  /** False in its start-up, which takes no message, and once it has nothing left to do but to end. */
  readonly hasBehavior: boolean;
  /** How many identities the actor has made. */
  readonly serial: number;
}

/** Whether the actor has terminated or failed, and so has no mailbox any more. */
export function hasEnded({ pending }: Local): boolean {
  return pending.kind === "terminated" || pending.kind === "failed";
}

/** Whether the actor is in the middle of a handler. */
export function isHandling({ hasBehavior, pending }: Local): boolean {
  return hasBehavior && pending.kind !== "receive";
}

export type Event<T extends MachineTypes = MachineTypes> =
  /** Without a handler, the actor fails. */
  | {
      readonly kind: "receive";
      readonly message: T["message"];
      readonly behavior: T["behavior"] | undefined;
      readonly handler: T["handler"] | undefined;
    }
  /** `after` and `deadline` count from the sender's clock. */
  | {
      readonly kind: "send";
      readonly site: T["point"];
      readonly receiver: ActorId;
      readonly message: T["message"];
      readonly lost: boolean;
      readonly after?: number;
      readonly deadline?: number;
    }
  | { readonly kind: "delay"; readonly site: T["point"]; readonly amount: number }
  /** The message would be taken `late` after its deadline. The scheduler says so, not the machine. */
  | { readonly kind: "miss"; readonly message: T["message"]; readonly late: number }
  | { readonly kind: "create"; readonly child: T["local"] }
  /** A private record becomes shared, or a shared one changes. */
  | { readonly kind: "publish"; readonly record: T["record"]; readonly contents: T["contents"] }
  | {
      readonly kind: "access";
      readonly record: T["record"];
      readonly site: T["point"];
      readonly text: string;
      readonly settled: boolean;
    }
  | { readonly kind: "stop"; readonly site: T["point"] }
  | { readonly kind: "fail"; readonly fault: Fault }
  /** A check of the machine's own has failed, and this way through the turn ends. */
  | { readonly kind: "alarm"; readonly alarm: Alarm }
  // The rest are local, and serve only to tell and to replay what happened.
  | { readonly kind: "become"; readonly behavior: T["behavior"] }
  | { readonly kind: "input"; readonly site: T["point"]; readonly value: T["input"] }
  | { readonly kind: "print"; readonly site: T["point"]; readonly text: string }
  /** A concrete run cannot hold a value, and goes no further with this actor. */
  | { readonly kind: "overflow"; readonly site: T["point"] };

/** Whether the event is one that a schedule decides, and that a trace shows as a step. */
export function isObservable(event: Event): boolean {
  if (event.kind === "access") return !event.settled;
  return ["receive", "miss", "send", "stop", "fail"].includes(event.kind);
}

export interface Step<T extends MachineTypes = MachineTypes> {
  readonly events: readonly Event<T>[];
  readonly next: T["local"];
}

/** A step on a path, abstract or concrete. */
export interface PathStep<T extends MachineTypes = MachineTypes> extends Step<T> {
  readonly actor: ActorId;
  /** The message that was received also stays in the mailbox. */
  readonly repeat: boolean;
  /** In how much time the deadline of that message passes, if it has one. */
  readonly due?: number;
}

/** The message that an actor receives, or the contents of the shared record that it accesses. */
export type Stimulus<T extends MachineTypes = MachineTypes> = T["message"] | T["contents"] | undefined;
