/**
 * The runs of one actor among the others. A configuration is its state, with its own events whose replies are still to
 * come. What it has solicited arrives only after that; anything else may arrive at any time.
 */
import type { ActorProtocol, InboxEntry, ProtocolEdge, ProtocolEvent, ProtocolState } from "../../model/protocols.js";
import { remember } from "../../support/collections.js";
import { spanKey } from "../../support/location.js";
import type { Causality } from "./traffic.js";

/** Beyond so many, only a state that was not seen before gets another. */
const MOST_CONFIGURATIONS = 400;

export type FutureEnd = "success" | "failure";

export interface OpenRequest {
  readonly id: number;
  readonly event: ProtocolEvent;
  /** With the number of turns of others that each takes. */
  readonly replies: ReadonlyMap<InboxEntry, number>;
}

export interface Configuration {
  readonly state: ProtocolState;
  readonly pending: readonly OpenRequest[];
  /** What its creator sends it at once, and it has yet to take. Nothing overtakes that. */
  readonly first: readonly InboxEntry[];
  readonly hasStash: boolean;
  /** How it was first reached. The start has no arrival. */
  readonly previous: Configuration | undefined;
  readonly arrival: InboxEntry | undefined;
  readonly transition: ProtocolEdge;
  /** How the futures of that transition end. */
  readonly end: FutureEnd;
}

export class ActorRuns {
  /** In the order of the lengths of their paths. */
  readonly configurations: Configuration[] = [];
  private readonly seen = new Set<string>();
  private readonly byState = new Map<ProtocolState, Configuration[]>();
  private readonly requests = new Map<string, OpenRequest>();
  private readonly ofEvent = new Map<ProtocolEvent, OpenRequest | undefined>();

  constructor(
    readonly actor: ActorProtocol,
    readonly traffic: Causality,
  ) {
    for (const transition of actor.start) this.follow(undefined, undefined, transition, [], this.firstArrivals());
    for (const from of this.configurations) {
      for (const [arrival, transitions] of from.state.transitions) {
        if (!this.canArrive(from, arrival)) continue;
        const pending = from.pending.filter((one) => !one.replies.has(arrival) || lasts(one.event));
        const moving = transitions.filter(
          (one) => one.events.length > 0 || one.targets[0] !== from.state || from.first.length > 0,
        );
        for (const transition of moving) this.follow(from, arrival, transition, pending, []);
      }
    }
  }

  in(state: ProtocolState): readonly Configuration[] {
    return this.byState.get(state) ?? [];
  }

  canArrive({ first, pending }: Configuration, arrival: InboxEntry): boolean {
    if (first.length > 0) return first.includes(arrival);
    if (this.traffic.isSolicited(arrival)) return pending.some(({ replies }) => replies.has(arrival));
    return arrival.origin !== "untraced" || !arrival.isPrivate;
  }

  /** Nothing if it brings the actor no message. */
  pendingOf(event: ProtocolEvent): OpenRequest | undefined {
    if (this.ofEvent.has(event)) return this.ofEvent.get(event);
    const { actor, traffic, requests } = this;
    const replies = new Map([...traffic.repliesTo(actor, event)].filter(([arrival]) => traffic.isSolicited(arrival)));
    const key = `${spanKey(event.site)} ${event.after} ${[...replies.keys()].map((one) => actor.inbox.indexOf(one))}`;
    const own = replies.size > 0 ? remember(requests, key, () => ({ id: requests.size, event, replies })) : undefined;
    this.ofEvent.set(event, own);
    return own;
  }

  /** If every creator sends to it in the turn that creates it. */
  private firstArrivals(): InboxEntry[] {
    const { actor, traffic } = this;
    const all = traffic.creatorsOf(actor).map(({ event: spawn, transition, caller }) =>
      (transition ?? caller)?.events
        .filter(
          (event) =>
            event.kind === "send" &&
            !event.timer &&
            event.after === spawn.after &&
            (!event.isOptional || spawn.isOptional),
        )
        .map((event) => (event.kind === "send" ? event.arrivals.filter(({ receiver }) => receiver === actor) : []))
        .find(({ length }) => length > 0),
    );
    return all.every((arrivals) => arrivals) ? [...new Set(all.flatMap((arrivals) => arrivals ?? []))] : [];
  }

  private follow(
    previous: Configuration | undefined,
    arrival: InboxEntry | undefined,
    transition: ProtocolEdge,
    before: readonly OpenRequest[],
    first: readonly InboxEntry[],
  ): void {
    const { events, targets, isDoubtful } = transition;
    if (isDoubtful || targets.length === 0) return;
    const ends: FutureEnd[] = events.some((event) => event.kind === "fail" && this.traffic.canFail(event.causes))
      ? ["success", "failure"]
      : ["success"];
    const isUnstashed = events.some(({ kind }) => kind === "unstash");
    const hasStash = transition.fate === "stashed" || (!isUnstashed && previous?.hasStash === true);
    for (const end of ends) {
      const pending = this.after(before, events, end);
      for (const state of targets) {
        const known = remember(this.byState, state, () => []);
        if (known.length > 1 && this.configurations.length >= MOST_CONFIGURATIONS) continue;
        const key = `${this.actor.states.indexOf(state)} ${pending.map(({ id }) => id)} ${first.length} ${hasStash}`;
        if (this.seen.has(key)) continue;
        this.seen.add(key);
        const next = { state, pending, first, hasStash, previous, arrival, transition, end };
        known.push(next);
        this.configurations.push(next);
      }
    }
  }

  private after(before: readonly OpenRequest[], events: readonly ProtocolEvent[], end: FutureEnd): OpenRequest[] {
    const pending = new Set(before);
    for (const event of events) {
      if (event.after && event.after !== end) continue;
      if (event.kind === "cancel")
        for (const one of pending) if (isCancelledBy(one.event, event.key)) pending.delete(one);
      const own = this.pendingOf(event);
      if (own) pending.add(own);
    }
    return [...pending].sort((a, b) => a.id - b.id);
  }
}

/** More than one message may come of it. */
function lasts(event: ProtocolEvent): boolean {
  return event.kind === "spawn" || (event.kind === "send" && event.timer?.repeats === true);
}

function isCancelledBy(event: ProtocolEvent, key: string | undefined): boolean {
  if (event.kind !== "send") return false;
  return event.watched ? key === "watch" : event.timer !== undefined && (key === undefined || key === event.timer.key);
}

/** The message has led here, and the actor never gets back to where it took it. Such a message is sent only once. */
export function isSpent(configuration: Configuration, { messageClass }: InboxEntry): boolean {
  let taken = configuration;
  while (taken.previous && taken.arrival?.messageClass !== messageClass) taken = taken.previous;
  const ahead = new Set([configuration.state]);
  for (const { transitions } of ahead)
    for (const all of transitions.values())
      for (const { targets } of all) for (const target of targets) ahead.add(target);
  return taken.previous !== undefined && !ahead.has(taken.previous.state);
}
