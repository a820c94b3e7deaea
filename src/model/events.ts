/** What the machine shows to a search: the states of one actor, and what it does between them. */

import type { Operation, Routine, Template } from "../eval/isolated/code.js";
import type { Heap } from "../eval/isolated/heap.js";
import type { Closure, Frame, OwnedValue, OwnedValues, RecordValue } from "../eval/isolated/values.js";
import type { Location } from "../support/location.js";
import type { ActorId, RecordId } from "./identities.js";

export interface Message {
  readonly id: number;
  readonly tag: string;
  /** Where the envelope is the sender, a search gives only one of the places that send this message. */
  readonly site: Operation;
  /** Known only where delivery or the handler depends on it. */
  readonly sender: ActorId | undefined;
  readonly payload: readonly OwnedValue[];
  /** Mutable records that the sender gave away, and that the payload points into. */
  readonly cargo: Heap;
  /** Only as the stimulus of a handler that reads them: its start, and the arrival and the deadline of the message. */
  readonly times?: readonly number[];
}

export interface Fault {
  readonly message: string;
  readonly span: Location;
  readonly related: readonly Location[];
  /** It is a turn that never ends. Only exact values show that, so no other search rules it out. */
  readonly endless?: boolean;
}

/** What an actor will do next. It has done all the local computation that comes before. */
export type Pending =
  /** `compute` is a pause in a long computation. `spin` is an endless one, so nothing follows it. */
  | { readonly kind: "receive" | "send" | "create" | "delay" | "compute" | "spin" | "terminated" | "failed" }
  | { readonly kind: "access"; readonly record: RecordId; readonly settled: boolean }
  | { readonly kind: "stop"; readonly site: Operation }
  | { readonly kind: "fail"; readonly fault: Fault };

/** All that one actor holds, but for its mailbox. Equal local states are one object. */
export interface Local {
  readonly id: number;
  readonly self: ActorId;
  readonly pending: Pending;
  readonly behavior: Closure<Template> | undefined;
  readonly frame: Frame | undefined;
  readonly heap: Heap;
  /** How many identities the actor has made. */
  readonly serial: number;
}

/** Whether the actor has terminated or failed, and so has no mailbox any more. */
export function hasEnded({ pending }: Local): boolean {
  return pending.kind === "terminated" || pending.kind === "failed";
}

export type Event =
  /** Without a handler, the actor fails. */
  | {
      readonly kind: "receive";
      readonly message: Message;
      readonly behavior: Template | undefined;
      readonly handler: Routine | undefined;
    }
  /** `after` and `deadline` count from the sender's clock. */
  | {
      readonly kind: "send";
      readonly site: Operation;
      readonly receiver: ActorId;
      readonly message: Message;
      readonly lost: boolean;
      readonly after?: number;
      readonly deadline?: number;
    }
  | { readonly kind: "delay"; readonly site: Operation; readonly amount: number }
  /** The message would be taken `late` after its deadline. The scheduler says so, not the machine. */
  | { readonly kind: "miss"; readonly message: Message; readonly late: number }
  | { readonly kind: "create"; readonly child: Local }
  /** A private record becomes shared, or a shared one changes. */
  | { readonly kind: "publish"; readonly record: RecordId; readonly contents: RecordValue }
  | { readonly kind: "access"; readonly record: RecordId; readonly site: Operation; readonly text: string }
  | { readonly kind: "stop"; readonly site: Operation }
  | { readonly kind: "fail"; readonly fault: Fault }
  // The rest are local, and serve only to tell and to replay what happened.
  | { readonly kind: "become"; readonly behavior: Template }
  | { readonly kind: "input"; readonly site: Operation; readonly value: OwnedValue }
  | { readonly kind: "print"; readonly site: Operation; readonly text: string }
  /** A concrete run cannot hold a value, and goes no further with this actor. */
  | { readonly kind: "overflow"; readonly site: Operation };

/** Whether the event is one that a schedule decides, and that a trace shows as a step. */
export function isObservable(event: Event): boolean {
  if (event.kind === "access") return !("settled" in event.site.operator);
  return ["receive", "miss", "send", "stop", "fail"].includes(event.kind);
}

export interface Step {
  readonly events: readonly Event[];
  readonly next: Local;
}

/** The message that an actor receives, or the contents of the shared record that it accesses. */
export type Stimulus = Message | RecordValue | undefined;

/** The source of inputs: every value to go on with. `limit` is the bound of an input below a limit. */
export type Inputs = (site: Operation, limit: OwnedValue | undefined, actor: ActorId) => OwnedValue[];

/** Watches a concrete run compute with numbers. */
export interface Observer {
  /** May return a stand-in for the result. */
  computed(site: Operation, operands: readonly OwnedValue[], result: OwnedValue, values: OwnedValues): OwnedValue;
  /** The run would go another way if `left` were on the other side of `right`, or equal to it. */
  compared(site: Operation, left: OwnedValue, right: OwnedValue): void;
}
