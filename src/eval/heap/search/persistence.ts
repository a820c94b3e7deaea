/** Questions about what can still happen from a state, answered on the graph of a search. */
import type { Alarm } from "../../../model/alarms.js";
import { remember } from "../../../support/collections.js";
import type { Exploration, State } from "./exploration.js";

/** The states of `marked` from which no other state can be reached. */
function traps(marked: readonly State[]): State[] {
  const inside = new Set(marked);
  const predecessors = new Map<State, State[]>();
  const free = new Set<State>();
  for (const state of marked) {
    if (!state.successors || state.hasExit) free.add(state);
    for (const next of state.successors ?? []) {
      if (inside.has(next)) remember(predecessors, next, () => []).push(state);
      else free.add(state);
    }
  }
  for (const state of free) for (const earlier of predecessors.get(state) ?? []) free.add(earlier);
  return marked.filter((state) => !free.has(state));
}

/** Raises the alarm of each wait that some state can never get out of. */
export function findStalls(exploration: Exploration): void {
  const waits = new Map<string, { alarm: Alarm; states: State[] }>();
  const reached = new Set([...exploration.states.values()].slice(0, 1));
  for (const state of reached) {
    for (const next of state.successors ?? []) reached.add(next);
    for (const alarm of state.stalls) remember(waits, alarm.key, () => ({ alarm, states: [] })).states.push(state);
  }
  for (const { alarm, states } of waits.values()) {
    for (const { edge } of traps(states).slice(0, 16)) if (edge) exploration.sight(alarm, edge, true);
  }
}

/** Whether a timer was held back for mailboxes that never run empty. */
export function starvesTimers({ states }: Exploration): boolean {
  return traps([...states.values()].filter(({ holdsTimer }) => holdsTimer)).length > 0;
}
