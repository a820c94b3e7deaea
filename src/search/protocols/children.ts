/** The name of a child is taken until its parent has been told that it has stopped. */
import type { ActorProtocol, ProtocolEdge, ProtocolEvent, ProtocolState } from "../../model/protocols.js";
import type { EvidenceStep } from "../../model/traces.js";
import { likely, type ProtocolAlarm, type ProtocolSearch, takes, transitionsOf } from "./analysis.js";
import { sendingOf } from "./evidence.js";
import type { Causality, Occurrence } from "./traffic.js";

export function findTakenNames({ traffic }: ProtocolSearch): ProtocolAlarm[] {
  return traffic.occurrences.flatMap((spawn) => {
    const { event, actor, trigger, transition } = spawn;
    if (
      event.kind !== "spawn" ||
      event.name === "unknown" ||
      !actor ||
      !trigger ||
      !transition ||
      transition.isDoubtful
    )
      return [];
    if (
      trigger.origin === "watch" ||
      trigger.origin === "untraced" ||
      transition.events.some(({ kind }) => kind === "look-up")
    )
      return [];
    const steps = stopBefore(traffic, spawn, event.child) ?? spawnBefore(traffic, spawn, event.child);
    if (!steps) return [];
    const name = event.name === "given" ? "the child's name" : `the name "${event.name.text}"`;
    const who = { name: actor.name, location: actor.creation ?? actor.location };
    const error = `${name} may still be taken, since a child keeps it until its parent has been told that it has stopped`;
    const data = {
      kind: "failure",
      location: event.site,
      error,
      consequence: "the spawn throws an InvalidActorNameException",
      actor: who,
      definitions: steps.map(({ location }) => location),
    } as const;
    const last = { actor: actor.name, step: `creates ${event.child.name} under the same name`, location: event.site };
    return likely(actor, data, [...steps, ...sendingOf(traffic, trigger), last]);
  });
}

/** A parent that finds a child by its name is not told that it is about to stop. */
export function findSendsToStopping({ traffic }: ProtocolSearch): ProtocolAlarm[] {
  return traffic.occurrences.flatMap(({ event, actor, trigger, transition }) => {
    const lookUp = transition?.events.find(({ kind }) => kind === "look-up");
    if (
      event.kind !== "send" ||
      !actor ||
      !trigger ||
      !lookUp ||
      event.ask ||
      event.timer ||
      event.watched ||
      transition?.events.some(({ kind }) => kind === "spawn")
    )
      return [];
    const arrival = event.arrivals.find(
      ({ receiver, origin }) =>
        origin === "send" && traffic.creatorsOf(receiver).some((one) => one.trigger === trigger),
    );
    const child = arrival?.receiver;
    const ending = child?.states.flatMap((state) =>
      [...state.transitions.keys()].filter(
        (one) =>
          one.origin !== "untraced" &&
          transitionsOf(state, one).some(({ targets, fate }) => fate === "handled" && targets.length === 0),
      ),
    )[0];
    if (!child || !ending || event.arrivals.some(({ receiver }) => receiver.location !== child.location)) return [];
    const receiver = { name: child.name, location: child.creation ?? child.location };
    return likely(
      actor,
      { kind: "undelivered", cause: "waiting", ending: "stopped", location: event.site, tag: event.tag, receiver },
      [
        ...sendingOf(traffic, ending),
        { actor: child.name, step: `handles ${ending.tag}, and stops`, location: child.location },
        { actor: actor.name, step: "still finds it among its children", location: lookUp.site },
        { actor: actor.name, step: `sends it ${event.tag}, which is lost`, location: event.site },
      ],
    );
  });
}

function stops(event: ProtocolEvent, child: ActorProtocol): boolean {
  return event.kind === "stop" && event.actors.includes(child);
}

/** A turn that stops such a child, after which the actor can create the next without having heard of its end. */
function stopBefore(
  traffic: Causality,
  { actor, state, event: spawn, transition }: Occurrence,
  child: ActorProtocol,
): EvidenceStep[] | undefined {
  if (!actor || !state || !transition) return undefined;
  const step = ({ site: location }: ProtocolEvent): EvidenceStep[] => [
    { actor: actor.name, step: `tells ${child.name} to stop`, location },
  ];
  const own = transition.events.slice(0, transition.events.indexOf(spawn)).find((event) => stops(event, child));
  if (own && spawn.kind === "spawn" && spawn.name !== "given") return step(own);
  if (isWatched(traffic, actor, child)) return undefined;
  const stop = traffic.occurrences.find(
    (one) =>
      one.actor === actor && one.trigger && stops(one.event, child) && one.transition && leadsTo(one.transition, state),
  );
  return stop && step(stop.event);
}

/** The same turn, which comes again before anything says that the child with that fixed name has stopped. */
function spawnBefore(traffic: Causality, spawn: Occurrence, child: ActorProtocol): EvidenceStep[] | undefined {
  const { actor, state, trigger, event, transition } = spawn;
  if (event.kind !== "spawn" || typeof event.name === "string" || !actor || !state || !trigger || !transition)
    return undefined;
  const hasSpawn = ({ events }: ProtocolEdge): boolean =>
    events.some(({ site, isOptional }) => site === event.site && !isOptional);
  const isUnguarded = transitionsOf(state, trigger).every(hasSpawn);
  // A message from another actor may well be sent only once.
  const recurs =
    trigger.origin === "event" ||
    traffic
      .sendersOf(trigger)
      .some((one) => one.event.timer && (one.event.timer.repeats || (one.trigger && one.trigger.origin === "event")));
  const isAgain = leadsTo(transition, state)
    ? isUnguarded && recurs
    : hasSpawn(transition) && !transition.writes && comesBack(transition, state);
  if (!isAgain || isWatched(traffic, actor, child)) return undefined;
  return [...sendingOf(traffic, trigger), { actor: actor.name, step: `creates ${child.name}`, location: event.site }];
}

function comesBack({ targets }: ProtocolEdge, wanted: ProtocolState): boolean {
  const ahead = new Set(targets);
  for (const state of ahead)
    for (const arrival of state.transitions.keys())
      for (const transition of arrival.origin === "untraced" ? [] : transitionsOf(state, arrival))
        for (const target of transition.targets) ahead.add(target);
  return ahead.has(wanted);
}

/** One that watches its children may well keep track of their names by that. */
function isWatched(traffic: Causality, actor: ActorProtocol, child: ActorProtocol): boolean {
  return actor.inbox.some(
    (arrival) =>
      arrival.origin === "watch" &&
      traffic.sendersOf(arrival).some(({ event }) => event.watched?.includes(child)) &&
      actor.states.some((state) => takes(state, arrival)),
  );
}

function leadsTo({ targets }: ProtocolEdge, wanted: ProtocolState): boolean {
  return targets.includes(wanted);
}
