// The small-step semantics of λα, searched without any reduction or abstraction.
// It shares no code with the analyzer, so that the two cannot share a mistake.

import { canonicalize } from "./canonical.js";
import type { Actor, Pid, State } from "./state.js";
import { parse } from "./syntax.js";
import { type Delivery, type Observations, successors } from "./transitions.js";

export { Unsupported } from "./reader.js";
export type { Delivery } from "./transitions.js";

export type SearchOptions = { maxStates: number; delivery?: Delivery };

export type SearchResult = Observations & { states: number };

const FIFO: Delivery = { order: "fifo", lossy: false, duplicating: false };

/** Breadth first. Whatever is reported really happens; with `finite`, nothing else can. */
export function searchSmallStep(text: string, { maxStates, delivery = FIFO }: SearchOptions): SearchResult {
  const { main, assigned } = parse(text);
  const seen: Observations = { finite: true, faults: new Set(), bounds: new Map(), handled: new Set() };
  const pid: Pid = { kind: "pid", site: "main" };
  const actor: Actor = {
    control: { kind: "evaluate", code: main, environment: undefined },
    stack: undefined,
    behavior: undefined,
    mailbox: [],
  };

  const keys = new Set(["initial"]);
  let frontier: State[] = [{ actors: new Map([[pid, actor]]), store: new Map() }];
  while (frontier.length > 0) {
    const layer = frontier;
    frontier = [];
    for (const state of layer) {
      for (const successor of successors(state, { delivery, assigned, seen })) {
        const canonical = canonicalize(successor);
        if (!canonical) {
          seen.finite = false;
        } else if (!keys.has(canonical.key)) {
          if (keys.size >= maxStates) return { ...seen, finite: false, states: keys.size };
          keys.add(canonical.key);
          frontier.push(canonical.state);
        }
      }
    }
  }
  return { ...seen, states: keys.size };
}
