/** One search of one system, without the portfolio that would choose it. */
import { WEIGHT } from "../../src/eval/heap/meter.js";
import { HeapSystem } from "../../src/eval/heap/system.js";
import { systemOf } from "../../src/eval/isolated/actor-system.js";
import { IsolatedSystem } from "../../src/eval/isolated/system.js";
import { lowerSource } from "../../src/frontends/index.js";
import { hostOf } from "../../src/frontends/jvm/host.js";
import { workspaceOf } from "../../src/frontends/typescript/workspace.js";
import { candidatesOf } from "../../src/libraries/akka/systems.js";
import { parseDelivery } from "../../src/mailboxes/delivery.js";
import { exactMailbox } from "../../src/mailboxes/exact.js";
import { type Abstraction, EXACT } from "../../src/model/abstraction.js";
import { Budget } from "../../src/model/budget.js";
import { createSearch } from "../../src/search/portfolio/create.js";
import type { SearchMethod } from "../../src/search/search.js";
import { type SeparateOptions, SeparateSearch } from "../../src/search/separate-search.js";
import type { Source } from "../../src/support/source.js";

export const PRECISE: Abstraction = { mailbox: exactMailbox(), limit: EXACT };

export async function isolatedSystemOf(source: Source, delivery = parseDelivery("fifo")) {
  return new IsolatedSystem(systemOf(await lowerSource(source), delivery));
}

/** Not yet started. A search of every interleaving keeps its graph, and so is not packed, unless the options say otherwise. */
export function separateSearch(
  system: IsolatedSystem,
  method: SearchMethod,
  abstraction: Abstraction & { keepsActors?: boolean },
  budget: Budget,
  options: Partial<SeparateOptions> = {},
) {
  const stepping = system.actors.wholeTurns ? "turn" : "ordered";
  const all = { stepping, keepsGraph: true, ...options } as const;
  const search = new SeparateSearch(system.separate(abstraction), method, abstraction, budget, all);
  // The search chooses this for models only, and most generated programs are none.
  if (abstraction.keepsActors) Object.assign(search.widening, { keepsActors: true });
  return search;
}

/** The first system of a script, or of a file of Scala or Java. */
export async function heapSystemOf(source: Source) {
  if (/\.(scala|java)$/.test(source.file)) {
    const { project, runtime } = await hostOf([source], source.file);
    const [entry] = candidatesOf(project, [source.file]);
    return entry && new HeapSystem(runtime, entry);
  }
  const workspace = await workspaceOf(source);
  const [entry] = workspace.candidates;
  if (entry) workspace.select(entry);
  return entry && new HeapSystem(workspace.runtime, entry);
}

/** Gone as far as so many states take it. `work` is for each of them, in the evaluator's own units. */
export function searchHeap(
  system: HeapSystem,
  method: SearchMethod,
  abstraction: Abstraction,
  states: number,
  work = 100,
) {
  const budget = new Budget(states, undefined, undefined, WEIGHT * work);
  const search = createSearch(system, method, abstraction, budget, {
    stepping: "ordered",
    plain: false,
    reduction: false,
  });
  search.advance(states);
  return search;
}
