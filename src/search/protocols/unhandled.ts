/**
 * Messages that a state has no case for. Most that some state drops never arrive there, or are meant to be dropped, so
 * one is likely only if it does arrive and something shows that it matters.
 */
import type { AlarmData } from "../../model/alarms.js";
import type { ActorProtocol, Fate, InboxEntry, ProtocolState } from "../../model/protocols.js";
import type { Location } from "../../support/location.js";
import {
  alwaysRefuses,
  likely,
  type ProtocolAlarm,
  type ProtocolSearch,
  possible,
  refuses,
  takes,
  transitionsOf,
} from "./analysis.js";
import { pathTo, sendingOf } from "./evidence.js";
import { type ActorRuns, type Configuration, isSpent } from "./runs.js";
import { type Causality, isFed, type Occurrence, type SendEvent } from "./traffic.js";

const CONSEQUENCES: Partial<Record<Fate, string>> = {
  dropped: "drops it",
  logged: "only logs it",
  rejected: "throws",
  fatal: "fails with a MatchError",
};

const MOST_HANDLERS = 4;

export function findUnhandled(search: ProtocolSearch): ProtocolAlarm[] {
  return search.actors.flatMap((actor) => actor.inbox.flatMap((arrival) => judge(search, arrival) ?? []));
}

function judge(search: ProtocolSearch, arrival: InboxEntry): ProtocolAlarm | undefined {
  const { traffic } = search;
  const { receiver: actor } = arrival;
  const refusing = arrival.origin === "untraced" ? [] : search.statesThatRefuse(arrival);
  const [first] = refusing;
  if (!first || arrival.origin === "failure") return undefined;
  const runs = search.runsOf(actor);
  const arriving = runs.configurations.filter(
    (one) => runs.canArrive(one, arrival) && alwaysRefuses(one.state, arrival),
  );
  const isSure =
    arrival.isExact &&
    (isFed(arrival) ||
      traffic
        .sendersOf(arrival)
        .some((one) => isMeantFor(one, arrival) && (arrival.origin === "event" || search.isFeasible(one)))) &&
    !isDeathPact(arrival);
  const found = isSure ? REASONS.map((reason) => reason(arrival, arriving, runs)).find(Boolean) : undefined;
  if (found) {
    const { state } = found;
    const ready = overtakesStartUp(arrival, [found], runs) && readinessOf(found);
    const data = { ...describe(arrival, state), ...(ready && { location: ready.site, overtakes: ready.tag }) };
    const last = {
      actor: actor.name,
      step: `has no case for ${arrival.tag}, and ${consequenceOf(arrival, state)}`,
      location: state.location,
    };
    return likely(actor, data, [...pathTo(traffic, found), ...sendingOf(traffic, arrival), last]);
  }
  if (isFed(arrival)) return undefined;
  const obstacle = !arrival.isExact
    ? "the class of the message is not known exactly"
    : arriving.length > 0
      ? "nothing shows that anyone waits for it there"
      : refusing.some((state) => alwaysRefuses(state, arrival))
        ? "no path was found on which it arrives there"
        : "that depends on what the message or the actor holds";
  return possible(actor, describe(arrival, arriving[0]?.state ?? first), obstacle);
}

function consequenceOf(arrival: InboxEntry, state: ProtocolState): string {
  const { fate = "dropped" } = state.transitions.get(arrival)?.find(refuses) ?? {};
  return fate === "fatal" && arrival.tag === "Terminated"
    ? "stops with a DeathPactException"
    : (CONSEQUENCES[fate] ?? "");
}

function handlersOf(arrival: InboxEntry, state: ProtocolState): Location[] {
  const tried = state.transitions.get(arrival)?.find(refuses)?.tried ?? [];
  return [
    state.location,
    ...tried
      .filter(({ file, line }) => file !== state.location.file || Math.abs(line - state.location.line) > 1)
      .slice(0, MOST_HANDLERS),
  ];
}

function describe(arrival: InboxEntry, state: ProtocolState): AlarmData & { readonly cause: "no-case" } {
  const { receiver, tag, site: location, asks, subscription } = arrival;
  const isEverywhere = !receiver.states.some((one) => takes(one, arrival));
  return {
    kind: "unhandled",
    cause: "no-case",
    location,
    detail: `${tag} ${receiver.name}`,
    tag,
    receiver: { name: receiver.name, location: receiver.creation ?? receiver.location },
    state: isEverywhere ? undefined : state.name,
    consequence: consequenceOf(arrival, state),
    handlers: handlersOf(arrival, state),
    namesake: isEverywhere ? arrival.namesake : undefined,
    asks: asks.map(({ site }) => site),
    subscription,
  };
}

/** Where a reference may be that of several actors, a message that one of them takes is more likely meant for that one. */
function isMeantFor({ event, transition, trigger }: Occurrence<SendEvent>, arrival: InboxEntry): boolean {
  if (
    event.link === "several" ||
    transition?.isDoubtful ||
    (trigger && !trigger.isExact && trigger.origin === "untraced")
  )
    return false;
  if (arrival.origin === "event") return true;
  // What a catch-all answers follows from a message that was not handled.
  if (transition?.isCatchAll && event.isReply) return false;
  const rivals = event.arrivals.filter(
    (one) => one.messageClass === arrival.messageClass && one.receiver.location !== arrival.receiver.location,
  );
  if (event.answers) return false;
  const isOneClass = event.arrivals.every(({ messageClass }) => messageClass === arrival.messageClass);
  return rivals.every((one) => !isTaken(one) || (isOneClass && areAlike(one.receiver, arrival.receiver)));
}

function isTaken(arrival: InboxEntry): boolean {
  return arrival.receiver.states.some((state) => takes(state, arrival));
}

/** A catch-all that does something on one path, and only logs on another, is no case for it. */
function hasCase(state: ProtocolState, arrival: InboxEntry): boolean {
  const all = state.transitions.get(arrival) ?? [];
  const isLogged = all.some(({ fate }) => fate === "logged");
  return takes(state, arrival) && !(isLogged && all.every(({ isCatchAll }) => isCatchAll));
}

/** They take mostly the same messages, so one stands in for the other. */
function areAlike(a: ActorProtocol, b: ActorProtocol): boolean {
  const [first, second] = [a, b].map(
    ({ inbox }) =>
      new Set(inbox.filter((one) => !one.isPrivate && isTaken(one)).map(({ messageClass }) => messageClass)),
  );
  const shared = [...(first ?? [])].filter((one) => second?.has(one)).length;
  return shared >= 3 && 4 * shared >= 3 * Math.max(first?.size ?? 0, second?.size ?? 0);
}

/** Each gives the first configuration in which the loss of the message matters for its reason. */
type Reason = (arrival: InboxEntry, arriving: readonly Configuration[], runs: ActorRuns) => Configuration | undefined;

const noStateTakesIt: Reason = (arrival, arriving, { traffic }) => {
  if (isFed(arrival) || arrival.receiver.states.some((state) => hasCase(state, arrival))) return undefined;
  const senders = traffic.sendersOf(arrival);
  const isQuiet = (state: ProtocolState): boolean =>
    transitionsOf(state, arrival).every(({ fate }) => fate === "dropped");
  // A case for its class that does not match is a choice, unless the actor itself has wrapped it.
  const isChoice =
    !arrival.isPrivate &&
    arrival.receiver.states.some((one) => transitionsOf(one, arrival).some(({ handler }) => handler));
  const isUnwanted = senders.every((one) => isUnwantedAnswer(traffic, one, arrival));
  return arriving.find(({ state }) => !((isChoice || isUnwanted) && isQuiet(state)));
};

/** It answers a request of its receiver, which has a case for no answer to that, and so does not wait for one. */
function isUnwantedAnswer(
  traffic: Causality,
  { event, trigger, actor }: Occurrence<SendEvent>,
  { receiver }: InboxEntry,
): boolean {
  if (!trigger || !actor || !(event.isReply || traffic.comesFrom(trigger, receiver))) return false;
  const events = actor.states.flatMap((state) => transitionsOf(state, trigger)).flatMap((one) => one.events);
  return !events.some(
    (one) =>
      one.kind === "send" &&
      one.arrivals.some(
        (other) => other.receiver === receiver && other.origin !== "event" && other.isExact && isTaken(other),
      ),
  );
}

/** A typed actor that watches without a handler means to stop with the other. */
function isDeathPact({ receiver, origin, tag }: InboxEntry): boolean {
  return origin === "watch" && receiver.isTyped && tag === "Terminated";
}

/** The turn that has asked for it goes to a state that does not take it. */
const isJustSolicited: Reason = (arrival, arriving, runs) =>
  arriving.find(({ transition, state, previous, end }) => {
    const requests = transition.events.filter(
      (event) =>
        !event.isOptional && (event.after ?? end) === end && event.kind === "send" && !event.timer && !event.watched,
    );
    const steps = Math.min(
      ...requests.map((event) => runs.pendingOf(event)?.replies.get(arrival) ?? Number.POSITIVE_INFINITY),
    );
    return steps <= 1 && transition.targets.length === 1 && state !== previous?.state;
  });

/** The actor gets ready by itself, so no sender can know when it is. */
const overtakesStartUp: Reason = (arrival, arriving, { traffic }) => {
  if (traffic.isSolicited(arrival) || arrival.isPrivate) return undefined;
  return arriving.find((one) => {
    const ready = readinessOf(one);
    return (
      ready && transitionsOf(one.state, ready).some(({ targets }) => targets.some((target) => takes(target, arrival)))
    );
  });
};

/** The message that an actor has arranged for as it starts, and that takes it out of its first state. */
function readinessOf({ previous, first, state, pending }: Configuration): InboxEntry | undefined {
  const leaves = (arrival: InboxEntry): boolean =>
    arrival.isExact && transitionsOf(state, arrival).some(({ targets }) => targets.some((target) => target !== state));
  if (previous || first.length > 0) return undefined;
  return pending
    .flatMap(({ replies, event }) =>
      event.kind === "send" && !event.timer && !event.watched ? [...replies].filter(([, steps]) => steps <= 1) : [],
    )
    .map(([arrival]) => arrival)
    .find(leaves);
}

/** The state stashes other messages until it is over, so such messages do come early. It has forgotten this one. */
const isLeftOutOfStash: Reason = (arrival, arriving, { traffic }) => {
  if (isFed(arrival) || traffic.isSolicited(arrival) || arrival.origin !== "send") return undefined;
  return arriving.find((one) => {
    const { state } = one;
    const all = [...state.transitions.keys()].flatMap((other) => transitionsOf(state, other));
    const isTakenNext = all.some(
      ({ targets, events }) =>
        events.some(({ kind }) => kind === "unstash") && targets.some((target) => takes(target, arrival)),
    );
    return (
      isTakenNext &&
      all.some(({ fate }) => fate === "stashed") &&
      isLedByProgram(traffic, one) &&
      !isSpent(one, arrival)
    );
  });
};

/** Someone who cannot know the actor's state waits for the reply. */
const isAskedFromAfar: Reason = (arrival, arriving, { traffic, actor }) =>
  arrival.sureAsks.some(({ isAwaited }) => isAwaited) && !traffic.isSolicited(arrival)
    ? arriving.find((one) => isLedByProgram(traffic, one) && !isSpent(one, arrival) && !isFirstState(actor, one.state))
    : undefined;

/** Whoever creates an actor most likely sees to it that this state is over before anyone asks. */
function isFirstState({ start }: ActorProtocol, state: ProtocolState): boolean {
  return start.some(({ targets }) => targets.includes(state));
}

function isLedByProgram(traffic: Causality, { previous, arrival }: Configuration): boolean {
  return !previous || (arrival?.origin !== "untraced" && isLedByProgram(traffic, previous));
}

/** A timer that it has not cancelled fires late, and makes it fail. */
const isLateAndFatal: Reason = (arrival, arriving, { traffic }) =>
  arriving.find(
    (one) =>
      transitionsOf(one.state, arrival).every(({ fate }) => fate === "fatal") &&
      one.pending.some(({ replies }) => replies.get(arrival) === 0) &&
      arrival.origin === "timer" &&
      isLedByProgram(traffic, one),
  );

const REASONS = [noStateTakesIt, isJustSolicited, overtakesStartUp, isLeftOutOfStash, isAskedFromAfar, isLateAndFatal];
