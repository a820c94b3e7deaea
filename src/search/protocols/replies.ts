/** Replies that are not given, that have nowhere to go, or that answer each other for ever. */
import type { AskSite, InboxEntry, ProtocolEdge, ProtocolState } from "../../model/protocols.js";
import { likely, type ProtocolAlarm, type ProtocolSearch, possible, transitionsOf } from "./analysis.js";
import { nameOf, pathTo, sendingOf } from "./evidence.js";
import { isSpent } from "./runs.js";
import type { Occurrence } from "./traffic.js";

export function serves({ events }: ProtocolEdge, ask: AskSite): boolean {
  return events.some((event) =>
    (event.kind === "send" ? event.serves : event.kind === "keep" ? event.asks : []).includes(ask),
  );
}

function isSilent(transition: ProtocolEdge, ask: AskSite): boolean {
  return transition.fate === "handled" && !serves(transition, ask);
}

export function findUnanswered(search: ProtocolSearch): ProtocolAlarm[] {
  return search.actors.flatMap((actor) =>
    actor.inbox.flatMap((arrival) => arrival.asks.flatMap((ask) => judge(search, arrival, ask) ?? [])),
  );
}

function judge(search: ProtocolSearch, arrival: InboxEntry, ask: AskSite): ProtocolAlarm | undefined {
  const { traffic } = search;
  const { receiver: actor, tag } = arrival;
  const isSilentIn = (state: ProtocolState): boolean => transitionsOf(state, arrival).some((one) => isSilent(one, ask));
  const first = actor.states.find(isSilentIn);
  const senders = traffic.sendersOf(arrival);
  // Whoever has passed the address on may have kept it too, or have answered.
  const isHandedOver = ({ event, transition }: Occurrence): boolean =>
    !transition?.events.some((other) => other.site !== event.site && serves({ ...transition, events: [other] }, ask));
  if (!first || !senders.some(isHandedOver) || (arrival.origin === "event" && senders.length > 0)) return undefined;
  const runs = search.runsOf(actor);
  // Where an earlier case may take the request, its guard may well always hold.
  const isDecided = (state: ProtocolState): boolean =>
    transitionsOf(state, arrival).some(
      (one, _, all) => isSilent(one, ask) && (!one.isCatchAll || all.every(({ isCatchAll }) => isCatchAll)),
    );
  const found = runs.configurations.find(
    (one) => runs.canArrive(one, arrival) && isDecided(one.state) && isSilentIn(one.state) && !isSpent(one, arrival),
  );
  const state = found?.state ?? first;
  const handler = transitionsOf(state, arrival).find((one) => isSilent(one, ask))?.handler ?? state.location;
  const receiver = { name: actor.name, location: actor.creation ?? actor.location };
  const data = {
    kind: "no-reply",
    location: ask.site,
    detail: `${tag} ${actor.name}`,
    tag,
    receiver,
    request: "ask",
    blocksAsker: false,
    handler,
  } as const;
  const isSure =
    arrival.isExact &&
    ask.isAwaited &&
    arrival.sureAsks.includes(ask) &&
    search.isSent(arrival) &&
    senders.some(
      ({ event }) =>
        event.link !== "several" &&
        event.arrivals.every(
          (one) => one.receiver.location === actor.location || one.messageClass !== arrival.messageClass,
        ),
    );
  if (!found || !isSure)
    return possible(
      actor,
      data,
      found ? "it is not known that this request comes to this actor" : "no path was found on which it arrives there",
    );
  const last = {
    actor: actor.name,
    step: `handles ${tag} on a path that neither replies nor keeps the reply address`,
    location: handler,
  };
  return likely(actor, data, [...pathTo(traffic, found), ...sendingOf(traffic, arrival), last]);
}

/** A reply to a message without a sender is common and harmless, unless the one who sent that has a case for it. */
export function findLostReplies({ traffic }: ProtocolSearch): ProtocolAlarm[] {
  return traffic.occurrences.flatMap((occurrence) => {
    const { event, actor, trigger, transition } = occurrence;
    if (event.kind !== "send" || !event.lost || !actor || !trigger || transition?.isDoubtful) return [];
    const { lost, tag, site: location } = event;
    const request = sendingOf(traffic, trigger);
    const [who, name] = [{ name: actor.name, location: actor.creation ?? actor.location }, nameOf(occurrence)];
    if (lost.reason === "null") {
      const data = {
        kind: "failure",
        location,
        error: `${tag} is sent to a reference that is null`,
        actor: who,
        definitions: [trigger.site],
      } as const;
      return trigger.origin === "send"
        ? likely(actor, data, [...request, { actor: name, step: `sends ${tag} to null, and fails`, location }])
        : [];
    }
    const awaited = lost.requester?.inbox.some(
      ({ origin, messageClass }) => origin === "untraced" && messageClass === lost.messageClass,
    );
    if (!awaited || event.after === "failure" || !trigger.isExact) return [];
    const data = {
      kind: "undelivered",
      cause: "no-sender",
      location,
      tag,
      request: { name: trigger.tag, location: trigger.site },
      toDeadLetters: true,
    } as const;
    return likely(actor, data, [
      ...request,
      { actor: name, step: `sends ${tag}, for which ${lost.requester?.name} has a case, to dead letters`, location },
    ]);
  });
}

/** A handler that always answers a message with one that brings it back to itself. */
export function findEchoes({ traffic }: ProtocolSearch): ProtocolAlarm[] {
  return traffic.occurrences.flatMap(({ event, actor, state, trigger }) => {
    if (
      event.kind !== "send" ||
      !actor ||
      !state ||
      !trigger ||
      event.timer ||
      event.after ||
      event.isOptional ||
      trigger.origin !== "send"
    )
      return [];
    if (event.arrivals.length !== 1 || event.arrivals[0] !== trigger || !trigger.isExact || !event.isReply) return [];
    const repeats = ({ events, targets }: ProtocolEdge): boolean =>
      events.includes(event) && targets.length === 1 && targets[0] === state;
    if (!transitionsOf(state, trigger).every(repeats)) return [];
    const { tag, site: location } = event;
    const who = { name: actor.name, location: actor.creation ?? actor.location };
    const begun = traffic.sendersOf(trigger).find((one) => one.trigger !== trigger)?.trigger;
    const steps = [
      ...(begun ? sendingOf(traffic, begun) : []),
      ...["answers it", "answers that"].map((verb) => ({
        actor: actor.name,
        step: `${verb} with ${tag}, which goes to itself`,
        location,
      })),
    ];
    return likely(
      actor,
      { kind: "loop", cause: "messages", location, actor: who, others: [], tag, partners: [] },
      steps,
    );
  });
}
