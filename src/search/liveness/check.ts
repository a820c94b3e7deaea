/** Settles the properties that only an endless run can violate. That takes every state and every move of an exact search. */

import { Execution } from "../../eval/isolated/concrete/execution.js";
import { violates } from "../../eval/isolated/concrete/lasso.js";
import { follow, inputsOf } from "../../eval/isolated/concrete/schedulers.js";
import type { IsolatedSystem } from "../../eval/isolated/system.js";
import type { Property } from "../../ir/ir.js";
import { livenessOf } from "../../model/actor-system.js";
import { Budget, withinBudget } from "../../model/budget.js";
import { violation } from "../../model/event-alarms.js";
import type { Facts } from "../../model/facts.js";
import type { Skipped } from "../../model/losses.js";
import { present } from "../../support/errors.js";
import { witnessed } from "../analysis.js";
import type { ActorMove } from "../components.js";
import type { Ladder } from "../ladder.js";
import { Rung } from "../rung.js";
import type { Witness } from "../witness/evidence.js";
import { type FairCycle, findViolation } from "./nested-search.js";
import { TurnGraph } from "./turn-graph.js";

const NOT_EXACT =
  "it takes a search with exact mailboxes and values, and whole turns (--mailbox, --values, --stepping)";
const UNFINISHED =
  "the exact search did not finish, and the states that it reached show no violation (--max-states, --timeout)";
const SPENT = "the search for a fair cycle outgrew its budget (--max-states, --timeout)";
const CUT_SHORT = "no endless run violates it, but some runs end in an error";
const NOT_REPLAYED = "the exact search has a fair cycle that violates it, but no concrete run repeated that";

/** In states' worth of work. The moves come from a search that made them, so their replay ends. */
const REPLAY_STATES = 20_000_000;

export interface Liveness {
  readonly alarms: Facts["alarms"];
  /** The properties that are neither proved nor violated. */
  readonly unsettled: readonly Skipped[];
}

export function checkLiveness({ system, settings, rungs, knowledge, budget: { maxStates } }: Ladder): Liveness {
  const raised = knowledge.alarms();
  const properties = livenessOf(system).filter(
    (property) => !raised.some(({ key }) => key === violation(property, true).key),
  );
  const alarms: Facts["alarms"][number][] = [];
  const unsettled: Skipped[] = [];
  const exact = rungs.filter((rung): rung is Rung => rung instanceof Rung && rung.exact && system.wholeTurns);
  const rung = exact.find(({ finished }) => finished) ?? exact[0];
  const graph = rung && properties.length > 0 ? new TurnGraph(rung.search) : undefined;
  for (const property of properties) {
    // The product has a copy of the states for each process, and one more.
    const budget = new Budget(maxStates * (1 + (graph?.processes ?? 0) / 2), settings.timeout, settings.onProgress);
    let found: FairCycle | undefined;
    const ended = withinBudget(() => {
      found = graph && findViolation(graph, property.formula, (work) => budget.spend(work));
    });
    if (graph && found) {
      const witness = replay(system, graph, found, property);
      alarms.push({
        alarm: violation(property, true),
        standing: witness ? witnessed(witness, property.span) : { kind: "open", obstacle: NOT_REPLAYED },
      });
    } else if (!ended || !rung?.finished || knowledge.isCutShort) {
      const cause = !rung ? NOT_EXACT : !ended ? SPENT : rung.finished ? CUT_SHORT : UNFINISHED;
      unsettled.push({
        reason: `the property ${property.name} is not settled: ${cause}`,
        location: property.span,
        part: true,
      });
    }
  }
  return { alarms, unsettled };
}

function replay(
  system: IsolatedSystem,
  graph: TurnGraph,
  { start, prefix, cycle }: FairCycle,
  property: Property,
): Witness | undefined {
  let state = start;
  const take = (edge: number): ActorMove[] => {
    const moves = graph.movesOf(state, edge);
    state = present(graph.targets[edge]);
    return moves;
  };
  const [before, loop] = [[...graph.startUp(start), ...prefix.flatMap(take)], cycle.flatMap(take)];
  const run = new Execution(system, inputsOf([...before, ...loop]), new Budget(REPLAY_STATES));
  let loopStart = 0;
  withinBudget(() => {
    follow(run, before, () => false);
    loopStart = run.log.length;
    follow(run, loop, () => false);
  });
  return violates(run, loopStart, property) ? { run, loopStart } : undefined;
}
