import type { Property } from "../ir/ir.js";
import { type Location, spanKey } from "../support/location.js";
import type { Event, Fault, Message } from "./events.js";
import type { ActorSite, BehaviorSite, ProgramPoint } from "./sites.js";

/** Something bad that a search or a run came across. Alarms of one `key` are the same check at the same place. */
export type Alarm = { readonly key: string } & (
  | { readonly kind: "fault"; readonly fault: Fault }
  | (Sent & { readonly kind: "unhandled"; readonly behavior: BehaviorSite | undefined })
  /** `waiting` tells a message that the receiver left in its mailbox from one that was sent too late. */
  | (Sent & { readonly kind: "dead-letter"; readonly waiting: boolean })
  | { readonly kind: "overflow"; readonly receiver: ActorSite }
  | (Sent & { readonly kind: "miss"; readonly late: number })
  /** An alarm of the heap evaluator. */
  | { readonly kind: "reported"; readonly report: object }
  /** No actor has anything left to do. */
  | { readonly kind: "deadlock" }
  /** `liveness` tells a violation that takes an endless run from one that a state shows, as by a `fault` in evaluating it. */
  | { readonly kind: "property"; readonly property: Property; readonly liveness: boolean; readonly fault?: Fault }
);

interface Sent {
  readonly send: ProgramPoint;
  readonly tag: string;
  readonly receiver: ActorSite;
}

function keyAt(kind: Alarm["kind"], span: Location): string {
  return `${kind} ${spanKey(span)}`;
}

/** The alarm that an event of the actor from `site` is, if it is one. */
export function alarmOf(event: Event, site: ActorSite): Alarm | undefined {
  if (event.kind === "alarm") return event.alarm;
  if (event.kind === "fail") return faultAlarm(event.fault);
  if (event.kind === "miss") {
    const { site: send, tag } = event.message;
    return { kind: "miss", key: keyAt("miss", send.span), send, tag, receiver: site, late: event.late };
  }
  if (event.kind !== "receive" || event.handler) return undefined;
  const { site: send, tag } = event.message;
  return { kind: "unhandled", key: keyAt("unhandled", send.span), send, tag, receiver: site, behavior: event.behavior };
}

export const DEADLOCK: Alarm = { kind: "deadlock", key: "deadlock" };

function faultAlarm(fault: Fault): Alarm {
  return { kind: "fault", key: keyAt("fault", fault.span), fault };
}

export function violation(property: Property, liveness: boolean, fault?: Fault): Alarm {
  return { kind: "property", key: keyAt("property", property.span), property, liveness, fault };
}

export function deadLetter({ site: send, tag }: Message, receiver: ActorSite, waiting: boolean): Alarm {
  return { kind: "dead-letter", key: keyAt("dead-letter", send.span), send, tag, receiver, waiting };
}

/** The alarm for a mailbox of this size, if the program declares a smaller bound. */
export function overflow(receiver: ActorSite, size: number): Alarm | undefined {
  if (receiver.declaredBound === undefined || size <= receiver.declaredBound) return undefined;
  return { kind: "overflow", key: keyAt("overflow", receiver.span), receiver };
}
