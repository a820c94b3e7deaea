/** What the searches of an application's protocols share, and what they give. */
import { type AlarmData, createAlarm } from "../../model/alarms.js";
import type { AlarmFacts } from "../../model/facts.js";
import type { ActorProtocol, Fate, InboxEntry, ProtocolEdge, ProtocolState } from "../../model/protocols.js";
import type { EvidenceStep } from "../../model/traces.js";
import { remember } from "../../support/collections.js";
import { Reach } from "./reach.js";
import { ActorRuns } from "./runs.js";
import { type Causality, isFed, type Occurrence } from "./traffic.js";

/** An alarm, with the actor in whose system it belongs. */
export interface ProtocolAlarm extends AlarmFacts {
  readonly actor: ActorProtocol;
}

export function likely(actor: ActorProtocol, data: AlarmData, evidence: readonly EvidenceStep[]): ProtocolAlarm {
  return { actor, alarm: createAlarm(data), standing: { kind: "likely", evidence } };
}

export function possible(actor: ActorProtocol, data: AlarmData, obstacle: string): ProtocolAlarm {
  return { actor, alarm: createAlarm(data), standing: { kind: "open", obstacle } };
}

const REFUSALS: readonly Fate[] = ["dropped", "logged", "rejected", "fatal"];

export function refuses({ fate }: ProtocolEdge): boolean {
  return REFUSALS.includes(fate);
}

/** Without those that only an unforeseen exception leads to. */
export function transitionsOf(state: ProtocolState, arrival: InboxEntry): ProtocolEdge[] {
  return (state.transitions.get(arrival) ?? []).filter(({ isDoubtful }) => !isDoubtful);
}

/** Whatever the message holds, and whatever the actor's variables do. */
export function alwaysRefuses(state: ProtocolState, arrival: InboxEntry): boolean {
  const transitions = state.transitions.get(arrival) ?? [];
  return transitions.length > 0 && transitions.every(refuses);
}

export function takes(state: ProtocolState, arrival: InboxEntry): boolean {
  return state.transitions.get(arrival)?.some((one) => !refuses(one) && one.fate !== "stashed") ?? false;
}

const DEEPEST_CAUSE = 4;

export class ProtocolSearch {
  private readonly sent = new Map<InboxEntry, boolean>();
  private readonly runs = new Map<ActorProtocol, ActorRuns>();

  private readonly reach: Reach;

  constructor(readonly traffic: Causality) {
    this.reach = new Reach(traffic);
  }

  /** Those in which it may arrive, and be refused. */
  statesThatRefuse(arrival: InboxEntry): ProtocolState[] {
    const refusing = arrival.receiver.states.filter((state) => state.transitions.get(arrival)?.some(refuses));
    return refusing.filter((state) => this.reach.statesOf(arrival).has(state));
  }

  get actors(): readonly ActorProtocol[] {
    return this.traffic.flow.actors;
  }

  /** Whether a run of its actor gets there, by a message that is itself sent in such a run. */
  isFeasible({ actor, state, trigger, transition }: Occurrence, depth = 0): boolean {
    if (transition?.isDoubtful) return false;
    if (!actor || !state || !trigger) return true;
    // Where an earlier case may take the message, its guard may well always hold.
    if (transition?.isCatchAll && transitionsOf(state, trigger).some(({ isCatchAll }) => !isCatchAll)) return false;
    if (!trigger.isExact && !isFed(trigger)) return false;
    const runs = this.runsOf(actor);
    return runs.in(state).some((one) => runs.canArrive(one, trigger)) && this.isSent(trigger, depth + 1);
  }

  isSent(arrival: InboxEntry, depth = 0): boolean {
    if (isFed(arrival) || depth > DEEPEST_CAUSE) return true;
    return remember(this.sent, arrival, () =>
      this.traffic.sendersOf(arrival).some((one) => one.trigger !== arrival && this.isFeasible(one, depth)),
    );
  }

  runsOf(actor: ActorProtocol): ActorRuns {
    return remember(this.runs, actor, () => new ActorRuns(actor, this.traffic));
  }
}
