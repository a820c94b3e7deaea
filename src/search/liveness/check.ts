/** Settles the properties that only an endless run can violate. That takes every state and every move of an exact search. */

import { livenessOf } from "../../model/actor-system.js";
import { Budget, withinBudget } from "../../model/budget.js";
import { violation } from "../../model/event-alarms.js";
import type { Facts } from "../../model/facts.js";
import type { Skipped } from "../../model/losses.js";
import { present } from "../../support/errors.js";
import type { Portfolio } from "../portfolio/portfolio.js";
import type { ActorMove } from "../product/components.js";
import { ProductSearch } from "../product/product-search.js";
import { SeparateSearch } from "../separate-search.js";
import { type FairCycle, findViolation } from "./nested-search.js";
import { TurnGraph } from "./turn-graph.js";

const NOT_EXACT =
  "it takes a search with exact mailboxes and values, and whole turns (--mailbox, --values, --stepping)";
const UNFINISHED =
  "the exact search did not finish, and the states that it reached show no violation (--max-states, --timeout)";
const SPENT = "the search for a fair cycle outgrew its budget (--max-states, --timeout)";
const CUT_SHORT = "no endless run violates it, but some runs end in an error";
const NOT_REPLAYED = "the exact search has a fair cycle that violates it, but no concrete run repeated that";

export interface Liveness {
  readonly alarms: Facts["alarms"];
  /** The properties that are neither proved nor violated. */
  readonly unsettled: readonly Skipped[];
}

/** `isCutShort` says that some run may end in a failure that stops every actor. */
export function checkLiveness(
  { system, settings, knowledge, budget: { maxStates } }: Portfolio,
  isCutShort: boolean,
): Liveness {
  const alarms: Facts["alarms"][number][] = [];
  const unsettled: Skipped[] = [];
  const all = system.actors ? livenessOf(system.actors) : [];
  const properties = all.filter((one) => !knowledge.alarms().some(({ key }) => key === violation(one, true).key));
  const search = knowledge.references.find((one) => one instanceof SeparateSearch);
  const engine = properties.length > 0 && system.actors?.wholeTurns && search?.isExact && search.engine;
  const graph = engine instanceof ProductSearch ? new TurnGraph(engine) : undefined;
  for (const property of properties) {
    // The product has a copy of the states for each process, and one more.
    const budget = new Budget(maxStates * (1 + (graph?.processes ?? 0) / 2), settings.timeout, settings.onProgress);
    let found: FairCycle | undefined;
    const ended = withinBudget(() => {
      found = graph && findViolation(graph, property.formula, (work) => budget.spend(work));
    });
    if (graph && found) {
      const witness = search?.space.followCycle?.(...movesOf(graph, found), property);
      alarms.push({
        alarm: violation(property, true),
        standing: witness ? { kind: "witnessed", witness } : { kind: "open", obstacle: NOT_REPLAYED },
      });
    } else if (!ended || !graph || !search?.finished || isCutShort) {
      const cause = !graph ? NOT_EXACT : !ended ? SPENT : search?.finished ? CUT_SHORT : UNFINISHED;
      unsettled.push({
        reason: `the property ${property.name} is not settled: ${cause}`,
        location: property.span,
        part: true,
      });
    }
  }
  return { alarms, unsettled };
}

function movesOf(graph: TurnGraph, { start, prefix, cycle }: FairCycle): [prefix: ActorMove[], cycle: ActorMove[]] {
  let state = start;
  const take = (edge: number): ActorMove[] => {
    const moves = graph.movesOf(state, edge);
    state = present(graph.targets[edge]);
    return moves;
  };
  return [[...graph.startUp(start), ...prefix.flatMap(take)], cycle.flatMap(take)];
}
