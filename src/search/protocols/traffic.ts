/** Who causes each message of an application: the send that makes it, and the turn that this is in. */
import type {
  ActorProtocol,
  AskSite,
  Caller,
  FailureCause,
  InboxEntry,
  MessageFlow,
  ProtocolEdge,
  ProtocolEvent,
  ProtocolState,
  Sending,
} from "../../model/protocols.js";
import { remember } from "../../support/collections.js";

/** Where an event happens. Only code outside the actors has a caller, and the start and the hooks have no state. */
export interface Occurrence<Event extends ProtocolEvent = ProtocolEvent> {
  readonly event: Event;
  readonly actor?: ActorProtocol;
  readonly caller?: Caller;
  readonly state?: ProtocolState;
  readonly trigger?: InboxEntry;
  readonly transition?: ProtocolEdge;
}

export type SendEvent = ProtocolEvent & Sending;

export function isFed({ origin }: InboxEntry): boolean {
  return origin === "outside" || origin === "untraced";
}

export class Causality {
  readonly occurrences: Occurrence[] = [];
  private readonly senders = new Map<InboxEntry, Occurrence<SendEvent>[]>();
  private readonly answered = new Map<AskSite, boolean>();
  private readonly askers = new Map<AskSite, string>();
  private readonly creators = new Map<ActorProtocol, Occurrence[]>();
  /** What follows from an arrival, or from the start of an actor, in any state. */
  private readonly successors = new Map<InboxEntry | ActorProtocol, Set<InboxEntry | ActorProtocol>>();
  private readonly unprompted = new Map<ActorProtocol, Set<InboxEntry | ActorProtocol>>();
  private readonly replies = new Map<ActorProtocol, Map<InboxEntry | ActorProtocol, Map<InboxEntry, number>>>();

  constructor(readonly flow: MessageFlow) {
    for (const caller of flow.callers) for (const event of caller.events) this.add({ event, caller });
    for (const actor of flow.actors) {
      for (const transition of actor.start)
        for (const event of transition.events) this.add({ event, actor, transition });
      for (const event of actor.hooks) this.add({ event, actor });
      for (const state of actor.states)
        for (const [trigger, transitions] of state.transitions)
          for (const transition of transitions)
            for (const event of transition.events) this.add({ event, actor, state, trigger, transition });
    }
  }

  private add(occurrence: Occurrence): void {
    const { event, actor, trigger } = occurrence;
    this.occurrences.push(occurrence);
    if (event.kind === "spawn") remember(this.creators, event.child, () => []).push(occurrence);
    if (event.kind === "send")
      for (const arrival of event.arrivals)
        remember(this.senders, arrival, () => []).push(occurrence as Occurrence<SendEvent>);
    if (event.kind === "send" && event.ask) this.askers.set(event.ask, (actor ?? occurrence.caller)?.name ?? "");
    const cause = trigger ?? actor;
    if (cause) for (const next of effectsOf(event)) remember(this.successors, cause, () => new Set()).add(next);
  }

  sendersOf(arrival: InboxEntry): readonly Occurrence<SendEvent>[] {
    return this.senders.get(arrival) ?? [];
  }

  creatorsOf(actor: ActorProtocol): readonly Occurrence[] {
    return this.creators.get(actor) ?? [];
  }

  /** Whether it can come only because of what its receiver has done before. */
  isSolicited(arrival: InboxEntry): boolean {
    const { receiver } = arrival;
    const find = (): Set<InboxEntry | ActorProtocol> => {
      const { callers, actors } = this.flow;
      const roots = actors.flatMap((actor) => [
        ...(this.creatorsOf(actor).length === 0 ? [actor] : []),
        ...actor.inbox.filter(isFed),
      ]);
      const reached = new Set([...roots, ...callers.flatMap(({ events }) => events.flatMap(effectsOf))]);
      // The one that creates it need not have been prompted by it.
      for (const node of reached)
        if (actorOf(node) !== receiver) for (const next of this.successors.get(node) ?? []) reached.add(next);
      return reached;
    };
    return !remember(this.unprompted, receiver, find).has(arrival);
  }

  /** The messages that an event of an actor may bring to that actor, each with the number of turns of others between. */
  repliesTo(actor: ActorProtocol, event: ProtocolEvent): Map<InboxEntry, number> {
    const known = remember(this.replies, actor, () => new Map<InboxEntry | ActorProtocol, Map<InboxEntry, number>>());
    const all = new Map<InboxEntry, number>();
    for (const first of effectsOf(event))
      for (const [arrival, steps] of remember(known, first, () => this.search(actor, first)))
        all.set(arrival, Math.min(steps, all.get(arrival) ?? steps));
    return all;
  }

  private search(actor: ActorProtocol, first: InboxEntry | ActorProtocol): Map<InboxEntry, number> {
    const [steps, found] = [new Map([[first, 0]]), new Map<InboxEntry, number>()];
    for (const [node, count] of steps) {
      if ("receiver" in node && node.receiver === actor) found.set(node, count);
      else if (node !== actor)
        for (const next of this.successors.get(node) ?? []) if (!steps.has(next)) steps.set(next, count + 1);
    }
    return found;
  }

  /** Whether the actor has sent it, perhaps through others that have passed it on. */
  comesFrom(arrival: InboxEntry, actor: ActorProtocol, depth = 0): boolean {
    const triggers = new Set(this.sendersOf(arrival).map((one) => (one.actor === actor ? actor : one.trigger)));
    const isPassedOn = (one: InboxEntry): boolean => one.messageClass === arrival.messageClass || depth === 0;
    return (
      triggers.has(actor) ||
      (depth < 2 &&
        [...triggers].some(
          (one) => one && "receiver" in one && isPassedOn(one) && this.comesFrom(one, actor, depth + 1),
        ))
    );
  }

  /** Every actor that gets its reply address answers, or passes it on, in that turn and in any state. */
  isSurelyAnswered(ask: AskSite): boolean {
    const isOnward = (event: ProtocolEvent): boolean =>
      event.kind === "send" &&
      !event.after &&
      !event.isOptional &&
      event.serves.includes(ask) &&
      (event.answers || !event.isPartial) &&
      event.link === "traced";
    const answers = (arrival: InboxEntry): boolean =>
      arrival.receiver.states.every((state) =>
        state.transitions.get(arrival)?.every(({ events, isDoubtful }) => isDoubtful || events.some(isOnward)),
      );
    return remember(this.answered, ask, () => {
      const holders = [...this.senders].filter(([{ asks }]) => asks.includes(ask));
      const isTraced = holders.every(([, senders]) =>
        senders.every(({ event }) => !event.isPartial && event.link === "traced"),
      );
      return holders.length > 0 && isTraced && holders.every(([arrival]) => answers(arrival));
    });
  }

  /** An ask whose answer is certain does not time out. */
  canFail(causes: readonly FailureCause[]): boolean {
    return causes.some(({ ask, isCaught }) => !isCaught && (!ask || !this.isSurelyAnswered(ask)));
  }

  askerOf(ask: AskSite): string {
    return this.askers.get(ask) ?? "";
  }
}

function effectsOf(event: ProtocolEvent): readonly (InboxEntry | ActorProtocol)[] {
  return event.kind === "send" ? event.arrivals : event.kind === "spawn" ? [event.child] : [];
}

function actorOf(node: InboxEntry | ActorProtocol): ActorProtocol {
  return "receiver" in node ? node.receiver : node;
}
