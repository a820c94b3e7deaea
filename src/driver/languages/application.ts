/** The flow analysis of all Scala and Java files of a run, and what its protocols show of each actor. */
import { projectOf } from "../../frontends/jvm/host.js";
import type { Node } from "../../ir/jvm/walk.js";
import { analyzeFlow } from "../../libraries/akka/flow/index.js";
import type { NamedPlace } from "../../model/alarms.js";
import type { ActorProtocol, MessageFlow } from "../../model/protocols.js";
import type { ProtocolFacts } from "../../search/protocols/combine.js";
import { searchProtocols } from "../../search/protocols/index.js";
import { groupBy, remember } from "../../support/collections.js";
import { type Location, spanKey } from "../../support/location.js";
import type { Source } from "../../support/source.js";

/** The actors of one definition. */
export interface ActorFacts extends NamedPlace, ProtocolFacts {
  /** The class or the object that has its code. */
  readonly owner: string | undefined;
  readonly creations: readonly Location[];
}

export interface ApplicationFacts {
  readonly actors: readonly ActorFacts[];
  /** The classes of the messages that only the actors which take them cause. */
  readonly ownMessages: ReadonlySet<string>;
  /** The code that actors have run. */
  readonly entered: readonly Node[];
}

export const NO_APPLICATION: ApplicationFacts = { actors: [], ownMessages: new Set(), entered: [] };

export async function flowOf(sources: readonly Source[], maxStates: number): Promise<MessageFlow> {
  return analyzeFlow(await projectOf(sources), maxStates).flow;
}

const known = new WeakMap<readonly Source[], Map<number, Promise<ApplicationFacts>>>();

/** The units on one thread share it. */
export function applicationOf(sources: readonly Source[], maxStates: number): Promise<ApplicationFacts> {
  const byBudget = remember(known, sources, () => new Map<number, Promise<ApplicationFacts>>());
  return remember(byBudget, maxStates, async () => {
    const { flow, entered } = analyzeFlow(await projectOf(sources), maxStates);
    const { factsOf, ownMessages } = searchProtocols(flow);
    const describe = (group: readonly ActorProtocol[]): ActorFacts[] =>
      group.slice(0, 1).map(({ name, location, owner }) => ({
        name,
        location,
        owner,
        creations: group.flatMap(({ creation }) => creation ?? []),
        ...factsOf(group),
      }));
    const actors = [...groupBy(flow.actors, ({ location }) => spanKey(location)).values()].flatMap(describe);
    return { actors, ownMessages, entered };
  });
}
