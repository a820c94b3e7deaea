/** The alarms that the events and the mailboxes of an actor system give. */
import type { Location } from "../support/location.js";
import { type Alarm, createAlarm, type NamedPlace } from "./alarms.js";
import type { Event, Fault, Message } from "./events.js";

interface NamedSite {
  readonly name: string;
  readonly span: Location;
}

function placeOf({ name, span }: NamedSite): NamedPlace {
  return { name, location: span };
}

/** The alarm that an event of the actor from `site` is, if it is one. */
export function alarmOf(event: Event, site: NamedSite): Alarm | undefined {
  if (event.kind === "alarm") return event.alarm;
  if (event.kind === "fail") {
    const { message: error, span: location, related: definitions, endless: isEndless } = event.fault;
    return createAlarm({ kind: "failure", location, error, definitions, isEndless });
  }
  if (event.kind === "miss") {
    const { site: send, tag } = event.message;
    return createAlarm({
      kind: "missed-deadline",
      location: send.span,
      tag,
      receiver: placeOf(site),
      late: event.late,
    });
  }
  if (event.kind !== "receive" || event.handler) return undefined;
  const { message, behavior } = event;
  return createAlarm({
    kind: "unhandled",
    cause: "no-handler",
    location: message.site.span,
    tag: message.tag,
    receiver: placeOf(site),
    behavior: behavior && { name: behavior.behavior.name, location: behavior.span },
    known: [...(behavior?.handlers.keys() ?? [])],
  });
}

export function quiescence(main: Location): Alarm {
  return createAlarm({ kind: "quiescence", location: main });
}

export function violation({ name, span }: NamedSite, isLiveness: boolean, fault?: Fault): Alarm {
  const failure = fault && { error: fault.message, location: fault.span };
  return createAlarm({ kind: "violation", location: span, property: name, isLiveness, failure });
}

/** `isWaiting` tells a message that the receiver left in its mailbox from one that was sent too late. */
export function deadLetter({ site, tag }: Message, receiver: NamedSite, isWaiting: boolean): Alarm {
  const cause = isWaiting ? "waiting" : "unsent";
  const location = site.span;
  return createAlarm({ kind: "undelivered", location, tag, receiver: placeOf(receiver), cause, ending: "terminated" });
}

/** The alarm for a mailbox of this size, if the program declares a smaller bound. */
export function overflow(
  site: NamedSite & { readonly declaredBound: number | undefined },
  size: number,
): Alarm | undefined {
  const { name, span, declaredBound } = site;
  if (declaredBound === undefined || size <= declaredBound) return undefined;
  return createAlarm({ kind: "overflow", location: span, actor: name, declaredBound });
}
