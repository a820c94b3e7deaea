/** A path through the protocols, in steps that a report can show. */
import type { InboxEntry, ProtocolEvent } from "../../model/protocols.js";
import type { EvidenceStep } from "../../model/traces.js";
import type { Configuration } from "./runs.js";
import { type Causality, isFed, type Occurrence } from "./traffic.js";

const VERBS: Partial<Record<InboxEntry["origin"], string>> = {
  timer: "sets a timer for",
  event: "publishes",
  failure: "pipes the failure as",
};

export function nameOf({ actor, caller }: Occurrence): string {
  return actor?.name ?? caller?.name ?? "";
}

/** Who sends it. */
export function sendingOf(traffic: Causality, arrival: InboxEntry): EvidenceStep[] {
  const { tag, site: location, origin, receiver, asks } = arrival;
  const [sender] = traffic.sendersOf(arrival);
  if (!sender || isFed(arrival)) return [{ actor: "other code", step: `sends ${tag} to ${receiver.name}`, location }];
  const actor = nameOf(sender);
  if (origin === "watch") return [{ actor, step: "watches an actor, which stops", location }];
  if (origin === "library") return [{ actor, step: `makes a request that the library answers with ${tag}`, location }];
  const verb = VERBS[origin];
  const step = verb
    ? `${verb} ${tag}`
    : sender.event.ask
      ? `asks ${receiver.name} ${tag}`
      : `sends ${tag} to ${sender.actor === receiver ? "itself" : receiver.name}`;
  const [ask] = sender.event.ask ? [] : asks;
  const asking = ask ? [{ actor: traffic.askerOf(ask), step: `asks ${ask.tag}`, location: ask.site }] : [];
  return [...asking, { actor, step, location }];
}

/** The turns that lead to it. */
export function pathTo(
  traffic: Causality,
  { previous, arrival, state, end, transition }: Configuration,
): EvidenceStep[] {
  const actor = (arrival ?? [...state.transitions.keys()][0])?.receiver.name ?? "";
  const failed = end === "failure" ? failureIn(transition.events) : undefined;
  const failure = failed ? [{ actor, step: "has started a future, which fails", location: failed.site }] : [];
  if (!previous || !arrival) return [{ actor, step: `starts in ${state.name}`, location: state.location }, ...failure];
  const step = `handles ${arrival.tag}${state === previous.state ? "" : `, and becomes ${state.name}`}`;
  return [
    ...pathTo(traffic, previous),
    ...sendingOf(traffic, arrival).slice(-1),
    { actor, step, location: state.location },
    ...failure,
  ];
}

export function failureIn(events: readonly ProtocolEvent[]): ProtocolEvent | undefined {
  return (
    events.find(({ after, kind }) => after === "failure" && kind === "send") ??
    events.findLast(({ kind }) => kind === "fail")
  );
}
