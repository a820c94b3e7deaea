/** What the protocols prove of each send, ask, pipe and stash. A proof takes every state, whether or not a run gets there. */
import { type Check, checkKey, type Loss, only } from "../../model/losses.js";
import type { ActorProtocol, InboxEntry } from "../../model/protocols.js";
import { remember } from "../../support/collections.js";
import type { ProtocolSearch } from "./analysis.js";
import type { Causality, Occurrence, SendEvent } from "./traffic.js";

export interface ProtocolCheck extends Check {
  /** In whose system it belongs: the sender, or for other code the receiver. */
  readonly actor: ActorProtocol | undefined;
  /** Without one it is proved, unless it has an alarm. */
  readonly loss: Loss | undefined;
}

type Doubt = Pick<Loss, "kind" | "reason"> | undefined;

const OUTSIDE: Doubt = { kind: "outside", reason: "its receiver is outside the code, or was not traced" };

export function checksOf(search: ProtocolSearch): ProtocolCheck[] {
  const { traffic } = search;
  const checks = new Map<string, ProtocolCheck>();
  const seen = new Set<unknown>();
  const add = (kind: Check["kind"], { event, actor }: Occurrence, doubt: Doubt): void => {
    const check = { kind, location: event.site };
    const owner = actor ?? (event.kind === "send" ? event.arrivals[0]?.receiver : undefined);
    const known = checks.get(checkKey(check));
    const loss = known?.loss ?? (doubt && { ...doubt, location: event.site, ...only(check) });
    checks.set(checkKey(check), { ...check, actor: known?.actor ?? owner, loss });
  };
  const stoppable = stoppableActors(traffic);
  for (const occurrence of traffic.occurrences) {
    const { event } = occurrence;
    if (event.kind !== "send" || seen.size === seen.add(event).size) continue;
    const isFailure = event.arrivals.length > 0 && event.arrivals.every(({ origin }) => origin === "failure");
    add(isFailure ? "lost-failure" : "unhandled", occurrence, doubtOfHandling(search, event));
    if (event.ask) add("no-reply", occurrence, traffic.isSurelyAnswered(event.ask) ? undefined : doubtOfReply(event));
    if (!isFailure && !event.watched) add("undelivered", occurrence, doubtOfDelivery(event, stoppable));
  }
  return [...checks.values()];
}

function doubtOfHandling(search: ProtocolSearch, { isPartial, arrivals }: SendEvent): Doubt {
  if (isPartial) return OUTSIDE;
  const transitions = arrivals.flatMap((arrival) =>
    arrival.receiver.states.flatMap((state) => state.transitions.get(arrival) ?? []),
  );
  if (transitions.some(({ fate }) => fate === "open"))
    return { kind: "outside", reason: "a handler of its receiver cannot be read" };
  return arrivals.some((arrival) => search.statesThatRefuse(arrival).length > 0)
    ? { kind: "precision", reason: "some state of its receiver may have no case for it" }
    : undefined;
}

function doubtOfReply({ isPartial }: SendEvent): Doubt {
  return isPartial
    ? OUTSIDE
    : { kind: "precision", reason: "its receiver may keep it, and reply in a later turn or never" };
}

function doubtOfDelivery(
  { isPartial, arrivals, answers, lost }: SendEvent,
  stoppable: ReadonlySet<ActorProtocol>,
): Doubt {
  if (isPartial) return OUTSIDE;
  const mayBeGone =
    answers || lost !== undefined || arrivals.some(({ receiver }: InboxEntry) => stoppable.has(receiver));
  return mayBeGone
    ? { kind: "precision", reason: "the protocols do not tell whether its receiver is still there" }
    : undefined;
}

/** Those that stop, fail or are told to stop, or whose creators do. One that other code has may be stopped by that. */
function stoppableActors(traffic: Causality): Set<ActorProtocol> {
  const { actors } = traffic.flow;
  const ends = ({ states, start, isExposed, creation }: ActorProtocol): boolean =>
    isExposed ||
    !creation ||
    [start, ...states.flatMap(({ transitions }) => [...transitions.values()])].some((all) =>
      all.some(({ targets, fate }) => targets.length === 0 || fate === "fatal" || fate === "open"),
    );
  const stoppable = new Set([
    ...actors.filter(ends),
    ...traffic.occurrences.flatMap(({ event }) => (event.kind === "stop" ? event.actors : [])),
  ]);
  const children = new Map<ActorProtocol, ActorProtocol[]>();
  for (const child of actors)
    for (const { actor } of traffic.creatorsOf(child)) if (actor) remember(children, actor, () => []).push(child);
  for (const actor of stoppable) for (const child of children.get(actor) ?? []) stoppable.add(child);
  return stoppable;
}
