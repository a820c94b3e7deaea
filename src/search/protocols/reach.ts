/**
 * The states in which a message that an actor has solicited can arrive. Unlike the runs that serve as evidence, this
 * covers every run: another actor may answer any number of times, and a failure may restart the actor.
 */
import type { ActorProtocol, InboxEntry, ProtocolEdge, ProtocolEvent, ProtocolState } from "../../model/protocols.js";
import { remember } from "../../support/collections.js";
import type { Location } from "../../support/location.js";
import type { Causality } from "./traffic.js";

/** How many messages of one send are under way. */
const [NONE, ONE, MANY] = [0, 1, 2];

/** An actor with no more sends than this that it solicits has them followed together. */
const FEW_SITES = 6;

type StatesBySite = Map<Location, ReadonlySet<ProtocolState>>;

export class Reach {
  private readonly known = new Map<ActorProtocol, StatesBySite>();

  constructor(private readonly traffic: Causality) {}

  statesOf(arrival: InboxEntry): ReadonlySet<ProtocolState> {
    const { receiver, site } = arrival;
    if (receiver.states.some((state) => state.isOpen) || !this.traffic.isSolicited(arrival))
      return new Set(receiver.states);
    const known = remember(this.known, receiver, () => this.together(receiver));
    return remember(known, site, () => this.search(receiver, site));
  }

  /** The least fixed point, in which the messages of each send move the actor only where they can themselves arrive. */
  private together(actor: ActorProtocol): StatesBySite {
    const sites = new Set(actor.inbox.filter((one) => this.traffic.isSolicited(one)).map(({ site }) => site));
    const known: StatesBySite = new Map(sites.size > FEW_SITES ? [] : [...sites].map((site) => [site, new Set()]));
    for (let hasGrown = true; hasGrown; ) {
      hasGrown = false;
      for (const [site, before] of known) {
        const states = this.search(actor, site, known);
        hasGrown ||= states.size > before.size;
        known.set(site, states);
      }
    }
    return known;
  }

  /** The messages of one send count as one, since a future ends in only one of them. */
  private search(actor: ActorProtocol, site: Location, others?: StatesBySite): Set<ProtocolState> {
    const { traffic } = this;
    const amounts = new Map<readonly ProtocolEvent[], number>();
    const amountOf = (event: ProtocolEvent): number => {
      const steps = [...traffic.repliesTo(actor, event)].flatMap(([reply, count]) =>
        reply.site === site ? count : [],
      );
      const isOnce = event.kind === "send" && !event.timer?.repeats && !event.watched && !event.isOptional;
      return steps.length === 0 ? NONE : isOnce && steps.every((count) => count === 0) ? ONE : MANY;
    };
    const added = (events: readonly ProtocolEvent[]): number =>
      remember(amounts, events, () => {
        const sum = (end: ProtocolEvent["after"]): number =>
          events.reduce((all, event) => all + ((event.after ?? end) === end ? amountOf(event) : 0), 0);
        return Math.max(sum("success"), sum("failure"));
      });
    const seen = [NONE, ONE, MANY].map(() => new Set<ProtocolState>());
    const pending: [ProtocolState, number][] = [];
    const follow = ({ events, targets, fate }: ProtocolEdge, before: number, mayRestart = true): void => {
      const amount = Math.min(MANY, before + added(events));
      for (const state of targets)
        if (!seen[amount]?.has(state) && seen[amount]?.add(state)) pending.push([state, amount]);
      if (mayRestart && (fate === "throws" || fate === "fatal" || fate === "rejected"))
        for (const start of actor.start) follow(start, amount, false);
    };
    for (const start of actor.start) follow(start, added(actor.hooks) > 0 ? MANY : NONE, false);
    for (const [state, amount] of pending) {
      for (const [arrival, transitions] of state.transitions) {
        const isTracked = arrival.site === site && traffic.isSolicited(arrival);
        if (!isTracked && others?.get(arrival.site)?.has(state) === false && traffic.isSolicited(arrival)) continue;
        for (const transition of isTracked && amount === NONE ? [] : transitions)
          follow(transition, isTracked && amount === ONE && transition.fate !== "stashed" ? NONE : amount);
      }
    }
    return new Set(pending.flatMap(([state, amount]) => (amount > NONE ? state : [])));
  }
}
