/** States that wait for what can no longer come, stashes that are never emptied, and failures that nothing handles. */
import type { ActorProtocol, InboxEntry, ProtocolEdge, ProtocolState } from "../../model/protocols.js";
import {
  alwaysRefuses,
  likely,
  type ProtocolAlarm,
  type ProtocolSearch,
  possible,
  takes,
  transitionsOf,
} from "./analysis.js";
import { failureIn, pathTo, sendingOf } from "./evidence.js";
import type { ActorRuns, Configuration } from "./runs.js";
import { isFed } from "./traffic.js";

function leaves(state: ProtocolState, { targets, fate }: ProtocolEdge): boolean {
  return fate === "open" || targets.length !== 1 || targets[0] !== state;
}

/** The messages by which it is meant to be left. Those that only stop the actor are not. */
function exitsOf(state: ProtocolState): InboxEntry[] {
  return [...state.transitions.keys()].filter((arrival) =>
    transitionsOf(state, arrival).some(
      ({ targets, fate }) => fate === "open" || targets.some((target) => target !== state),
    ),
  );
}

/** Whether nothing that is under way, and nothing that the state itself can start, takes the actor out of it. */
function isStuck(runs: ActorRuns, configuration: Configuration): boolean {
  const { state, pending, first } = configuration;
  const coming = new Set([...first, ...pending.flatMap(({ replies }) => [...replies.keys()])]);
  for (const arrival of state.transitions.keys()) if (!runs.traffic.isSolicited(arrival)) coming.add(arrival);
  const exits = exitsOf(state);
  for (const arrival of coming) {
    const transitions = transitionsOf(state, arrival);
    const isOwn = runs.traffic.isSolicited(arrival);
    if (exits.includes(arrival) || (isOwn && transitions.some((one) => leaves(state, one)))) return false;
    for (const { events } of transitions)
      for (const event of events) for (const reply of runs.pendingOf(event)?.replies.keys() ?? []) coming.add(reply);
  }
  return exits.length > 0 && ![...state.transitions.values()].some((all) => all.some(({ fate }) => fate === "open"));
}

/** What the actor has solicited earlier may still come, though a run has taken one such message. */
function mayGetMore(runs: ActorRuns, { previous, arrival, state }: Configuration): boolean {
  const source = arrival && previous?.pending.filter(({ replies }) => replies.has(arrival));
  const exits = exitsOf(state);
  return (
    source?.some(({ replies }) =>
      exits.some(
        (exit) =>
          (replies.get(exit) ?? 0) > 0 || (replies.has(exit) && arrival?.origin !== "failure" && runs.actor.isExposed),
      ),
    ) ?? false
  );
}

export function findStuck(search: ProtocolSearch): ProtocolAlarm[] {
  return search.actors.flatMap((actor) => {
    const runs = search.runsOf(actor);
    return actor.states.flatMap((state) => stuckIn(runs, state) ?? []);
  });
}

function stuckIn(runs: ActorRuns, state: ProtocolState): ProtocolAlarm | undefined {
  const { actor, traffic } = runs;
  const isNew = (one: Configuration): boolean => one.previous?.state !== state || one.end === "failure";
  const found = runs
    .in(state)
    .find((one) => isNew(one) && one.transition.targets.length === 1 && isStuck(runs, one) && !mayGetMore(runs, one));
  if (!found) return undefined;
  const { transition, end } = found;
  const awaited = [...new Set(exitsOf(state).map(({ tag }) => tag))];
  const who = { name: actor.name, location: actor.creation ?? actor.location };
  const evidence = [
    ...pathTo(traffic, found),
    { actor: actor.name, step: `waits in ${state.name} for ever`, location: state.location },
  ];
  const failed = end === "failure" ? failureIn(transition.events) : undefined;
  if (
    failed?.kind === "send" &&
    failed.arrivals.some((one) => one.origin === "failure" && one.receiver === actor && !takes(state, one))
  )
    return likely(
      actor,
      { kind: "lost-failure", location: failed.site, tag: failed.tag, receiver: who, state, isStuck: true },
      evidence,
    );
  const data = {
    kind: "stuck",
    cause: "waits",
    location: state.location,
    actor: who,
    state: state.name,
    exits: awaited,
    entry: failed?.site ?? found.arrival?.site,
    isAfterFailure: failed !== undefined,
  } as const;
  // Other code may send what only looks as if it had to be solicited.
  const isOpen = actor.isExposed && exitsOf(state).some(({ isPrivate }) => !isPrivate);
  return isOpen && !failed
    ? possible(actor, data, "code that is not followed has the actor's reference")
    : likely(actor, data, evidence);
}

/** A failure that is piped to an actor with no case for it. */
export function findLostFailures(search: ProtocolSearch): ProtocolAlarm[] {
  const { actors, traffic } = search;
  return actors.flatMap((actor) =>
    actor.inbox.flatMap((arrival) => {
      const state =
        arrival.origin === "failure"
          ? search.statesThatRefuse(arrival).find((one) => alwaysRefuses(one, arrival))
          : undefined;
      if (!state || !traffic.sendersOf(arrival).some(({ event }) => traffic.canFail(event.causes ?? []))) return [];
      const { tag, site: location } = arrival;
      const data = {
        kind: "lost-failure",
        location,
        tag,
        receiver: { name: actor.name, location: actor.creation ?? actor.location },
        state,
        isStuck: false,
      } as const;
      const isOwn = traffic.sendersOf(arrival).some((one) => one.actor === actor);
      const isNeverTaken = !actor.states.some((one) => takes(one, arrival));
      const results = actor.inbox.filter((one) => one.site === location && one.origin !== "failure");
      const isAwaited = actor.states.some((from) =>
        results.some((one) => transitionsOf(from, one).some((taken) => taken.writes || leaves(from, taken))),
      );
      if (!isOwn || !isNeverTaken || !isAwaited)
        return possible(actor, data, "nothing shows that anyone waits for the result");
      const last = { actor: actor.name, step: `has no case for ${tag}`, location: state.location };
      return likely(actor, data, [...sendingOf(traffic, arrival), last]);
    }),
  );
}

export function findFullStashes(search: ProtocolSearch): ProtocolAlarm[] {
  return search.actors.flatMap((actor) => {
    const runs = search.runsOf(actor);
    const emptying = statesThatEmpty(actor);
    const found = runs.configurations.find(
      ({ hasStash, state, transition }) =>
        hasStash &&
        !emptying.has(state) &&
        transition.targets.length === 1 &&
        (transition.fate !== "stashed" || exitsOf(state).length === 0),
    );
    let stashing = found;
    while (stashing && stashing.transition.fate !== "stashed") stashing = stashing.previous;
    const stash = stashing?.transition.events.find(({ kind }) => kind === "stash");
    if (!found || !stash || (stashing?.arrival && isFed(stashing.arrival) && stashing.arrival.isPrivate)) return [];
    const { arrival, previous } = stashing ?? {};
    const isAlways =
      arrival && previous && transitionsOf(previous.state, arrival).every(({ fate }) => fate === "stashed");
    // One that does unstash elsewhere may be giving up, unless it has gone on to where it takes such messages.
    const isPostponed = isAlways && transitionsOf(found.state, arrival).length > 0 && takes(found.state, arrival);
    if (emptying.size > 0 && !isPostponed) return [];
    const who = { name: actor.name, location: actor.creation ?? actor.location };
    const last = {
      actor: actor.name,
      step: `never unstashes in ${found.state.name}, or after it`,
      location: found.state.location,
    };
    const data = {
      kind: "stuck",
      cause: "stash",
      location: stash.site,
      actor: who,
      state: found.state.name,
      entry: found.state.location,
    } as const;
    return likely(actor, data, [...pathTo(search.traffic, found), last]);
  });
}

/** The program sends it a message that always makes it fail. A classic actor unstashes as it restarts. */
function isRestarted({ transitions }: ProtocolState): boolean {
  return [...transitions].some(([arrival, all]) => !isFed(arrival) && all.every(({ fate }) => fate === "throws"));
}

/** Those from which some path unstashes. Where it cannot be read, it may. */
function statesThatEmpty({ states, isTyped }: ActorProtocol): Set<ProtocolState> {
  const emptying = new Set(isTyped ? [] : states.filter(isRestarted));
  const empties = ({ events, fate, targets }: ProtocolEdge): boolean =>
    fate === "open" || events.some(({ kind }) => kind === "unstash") || targets.some((target) => emptying.has(target));
  for (let size = -1; size < emptying.size; ) {
    ({ size } = emptying);
    for (const state of states)
      if ([...state.transitions.values()].some((all) => all.some(empties))) emptying.add(state);
  }
  return emptying;
}
