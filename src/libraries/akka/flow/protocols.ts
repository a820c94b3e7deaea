/** Reads the protocols off the fixed point. What an earlier round made, and the last no longer leads to, is left out. */
import { type EffectList, type FlowEffect, isMove, Mark } from "../../../flow/effect-paths.js";
import type { PathResult, PathResults } from "../../../flow/interpreter/library.js";
import type {
  EventData,
  Fate,
  MessageFlow,
  ProtocolEdge,
  ProtocolEvent,
  ProtocolState,
} from "../../../model/protocols.js";
import { remember } from "../../../support/collections.js";
import type { Location } from "../../../support/location.js";
import type { FlowActor, FlowArrival, FlowState } from "./actors.js";
import type { Application } from "./application.js";
import type { Entry } from "./entries.js";

const EVENT_KINDS = /^(send|keep|spawn|look-up|fail|stop|cancel|stash|unstash)$/;

const eventLists = new WeakMap<EffectList, ProtocolEvent[]>();

function eventsOf({ path: { list } }: PathResult): ProtocolEvent[] {
  return remember(eventLists, list, () => eventsIn(list));
}

function eventsIn({ certain, optional }: EffectList): ProtocolEvent[] {
  const event = ({ data, after }: FlowEffect, isOptional: boolean): ProtocolEvent[] =>
    EVENT_KINDS.test(data.kind)
      ? [after || isOptional ? { ...(data as EventData), after, isOptional } : (data as EventData)]
      : [];
  return [...certain.flatMap((one) => event(one, false)), ...optional.flatMap((one) => event(one, true))];
}

function fateOf({ path: { all, certain, marks }, isThrown }: PathResult, isMoving: boolean): Fate {
  const has = (kind: string): boolean => all.some(({ data, after }) => data.kind === kind && !after);
  const miss = certain.find(({ data }) => data.kind === "miss")?.data;
  const isIdle = (marks & Mark.caught) !== 0 && (marks & Mark.acts) === 0 && !isMoving;
  if (has("open")) return "open";
  if (has("stash")) return "stashed";
  if (miss?.kind === "miss") return miss.isFatal ? "fatal" : "dropped";
  if (isThrown) return isIdle ? "rejected" : "throws";
  return isIdle && (marks & Mark.complains || (marks & Mark.logs && !(marks & Mark.onlyCase))) ? "logged" : "handled";
}

class Reader {
  readonly actors = new Map<FlowActor, { readonly states: Set<FlowState>; readonly inbox: Set<FlowArrival> }>();
  private readonly followed = new Set<readonly ProtocolEvent[]>();
  private readonly pending: (() => void)[] = [];
  /** By state, those that it was stacked on. */
  private readonly below = new Map<ProtocolState, Set<ProtocolState>>();
  private readonly returns: {
    readonly from: ProtocolState;
    readonly actor: FlowActor;
    readonly targets: ProtocolState[];
  }[] = [];

  finish(): void {
    for (const work of this.pending) work();
    for (const { from, actor, targets } of this.returns) {
      const base = [...actor.knownStates.values()]
        .slice(0, 1)
        .filter((state) => this.actors.get(actor)?.states.has(state));
      targets.push(...(this.below.get(from) ?? base));
    }
    for (const [actor, { states, inbox }] of this.actors)
      Object.assign(actor, { states: [...states], inbox: [...inbox] });
  }

  reach(actor: FlowActor): { readonly states: Set<FlowState>; readonly inbox: Set<FlowArrival> } {
    return remember(this.actors, actor, () => {
      this.pending.push(() => {
        actor.start = this.transitions(actor.started, actor, undefined);
        actor.hooks = this.events(actor.hooked);
        for (const arrival of actor.fed.values()) this.arrive(arrival);
      });
      return { states: new Set(), inbox: new Set() };
    });
  }

  events(results: PathResults): ProtocolEvent[] {
    return this.follow([...new Set(results.flatMap(eventsOf))]);
  }

  private follow(events: ProtocolEvent[]): ProtocolEvent[] {
    if (this.followed.has(events)) return events;
    this.followed.add(events);
    for (const event of events) {
      if (event.kind === "spawn") this.reach(event.child as FlowActor);
      if (event.kind === "send") for (const arrival of event.arrivals) this.arrive(arrival as FlowArrival);
    }
    return events;
  }

  private arrive(arrival: FlowArrival): void {
    const { states, inbox } = this.reach(arrival.receiver);
    if (inbox.has(arrival)) return;
    inbox.add(arrival);
    for (const state of states) this.take(state, arrival);
  }

  private enter(state: FlowState): void {
    const { states, inbox } = this.reach(state.actor);
    if (states.has(state)) return;
    states.add(state);
    for (const arrival of inbox) this.take(state, arrival);
  }

  private take(state: FlowState, arrival: FlowArrival): void {
    const results = state.results.get(arrival);
    const unread: ProtocolEdge[] = [{ fate: "open", events: [], targets: [state] }];
    if (results)
      this.pending.push(() =>
        state.transitions.set(arrival, results.length > 0 ? this.transitions(results, state.actor, state) : unread),
      );
  }

  private transitions(results: PathResults, actor: FlowActor, from: FlowState | undefined): ProtocolEdge[] {
    return results.map((result) => {
      const { certain, all } = result.path;
      const last = certain.findLast((effect) => isMove(effect) && !effect.after);
      const isStopped = certain.some(({ data, after }) => data.kind === "become" && data.states.length === 0 && !after);
      const moves =
        isStopped || result.isThrown
          ? []
          : all.filter((effect) => effect === last || (isMove(effect) && (effect.after || !certain.includes(effect))));
      const targets: ProtocolState[] = from && !last && !result.isThrown ? [from] : [];
      for (const { data } of moves) {
        if (data.kind === "unbecome" && from) this.returns.push({ from, actor, targets });
        for (const state of data.kind === "become" ? (data.states as FlowState[]) : []) {
          if (state.actor !== actor || targets.includes(state)) continue;
          this.enter(state);
          targets.push(state);
          const beneath = data.kind === "become" && data.stacks && from ? [from] : from && this.below.get(from);
          for (const one of beneath ?? []) remember(this.below, state, () => new Set()).add(one);
        }
      }
      const placesOf = (kind: "case" | "tried"): Location[] =>
        all.flatMap(({ data }) => (data.kind === kind ? data.site : []));
      const handler = placesOf("case").at(-1);
      const has = (mark: number): boolean => (result.path.marks & mark) !== 0;
      const isMoving =
        isStopped || moves.some(({ data }) => data.kind === "unbecome") || targets.some((state) => state !== from);
      return {
        fate: fateOf(result, isMoving),
        events: this.follow(eventsOf(result)),
        targets,
        handler,
        tried: placesOf("tried"),
        isDoubtful: has(Mark.doubtful),
        isCatchAll: has(Mark.caught),
        writes: has(Mark.writes),
      };
    });
  }
}

export function readProtocols(application: Application, entries: readonly Entry[]): MessageFlow {
  const reader = new Reader();
  const callers = entries.map(({ name, location, results }) => ({ name, location, events: reader.events(results) }));
  const all = [...application.actors.values()];
  const created = new Set(all.flatMap(({ creation, definition }) => (creation ? definition.owner : [])));
  for (const actor of all) if (actor.creation || !created.has(actor.definition.owner)) reader.reach(actor);
  reader.finish();
  return {
    actors: [...reader.actors.keys()],
    callers: callers.filter(({ events }) => events.length > 0),
    races: application.races.races(),
  };
}
