/** Gives what the protocols show of each actor to the system that has that actor. */
import { moduleOf, planModules } from "../../frontends/jvm/plan.js";
import { factsOfAlarms } from "../../model/facts.js";
import type { Loss } from "../../model/losses.js";
import type { Conclusion } from "../../search/conclusion.js";
import { combine, type ProtocolFacts } from "../../search/protocols/combine.js";
import { groupBy, remember } from "../../support/collections.js";
import { spanKey } from "../../support/location.js";
import type { Source } from "../../support/source.js";
import type { FoundSystem } from "../units.js";
import type { ActorFacts, ApplicationFacts } from "./application.js";

export interface SearchedSystem {
  /** The class or the object that starts it. */
  readonly owner: string;
  /** Those whose actors its searches have started. */
  readonly started: readonly string[];
  readonly isMain: boolean;
  readonly conclusion: Conclusion;
  readonly analyze: FoundSystem["analyze"];
}

const plans = new WeakMap<readonly Source[], string[]>();

/** An actor in a module that has no unit goes to the first one. */
export function actorsOfModule(
  { actors }: ApplicationFacts,
  own: readonly string[],
  sources: readonly Source[],
): ActorFacts[] {
  const modules = remember(plans, sources, () => planModules(sources).map(([file = ""]) => moduleOf(file)));
  const homeOf = (file: string): string | undefined => (modules.includes(moduleOf(file)) ? moduleOf(file) : modules[0]);
  return actors.filter(({ location }) => homeOf(location.file) === moduleOf(own[0] ?? ""));
}

export function withProtocols(
  searched: readonly SearchedSystem[],
  actors: readonly ActorFacts[],
): (Pick<SearchedSystem, "conclusion"> & Partial<SearchedSystem>)[] {
  const systemOf = ({ name, location, owner, creations }: ActorFacts): SearchedSystem | undefined => {
    const places = new Set(creations.map(spanKey));
    const own = searched.filter(
      ({ conclusion, isMain }) => !isMain && conclusion.facts.location.file === location.file,
    );
    return (
      own.find(({ conclusion }) => spanKey(conclusion.facts.location) === spanKey(location)) ??
      searched.find(({ conclusion }) =>
        conclusion.facts.creates.some((create) => places.has(spanKey(create.location))),
      ) ??
      own.find((one) => one.owner === owner && !name.includes(" ")) ??
      searched.find(({ started }) => creations.length === 0 && started.some((one) => one === owner))
    );
  };
  const bySystem = groupBy(actors, systemOf);
  const refined = searched.map((system) => {
    const own = bySystem.get(system);
    return own ? { ...system, conclusion: combine(system.conclusion, mergeFacts(own), system.isMain) } : system;
  });
  return [
    ...refined,
    ...(bySystem.get(undefined) ?? []).map((actor) => ({ conclusion: combine(unsearched(actor), actor, false) })),
  ];
}

/** No search has started it, as happens to an actor whose base class is not among the files. */
function unsearched({ name, location }: ActorFacts): Conclusion {
  const loss: Loss = {
    kind: "search",
    reason: `no search can start ${name}, so only its protocol is checked`,
    location,
  };
  const facts = {
    ...factsOfAlarms({ name: `${name} in ${location.file}`, location }, [], { kind: "evident" }),
    losses: [loss],
  };
  return { facts, assumptions: [], traffic: [], states: 0, searches: [], unsettled: [] };
}

function mergeFacts(all: readonly ProtocolFacts[]): ProtocolFacts {
  const assumptions = new Map(all.flatMap((one) => one.assumptions).map((one) => [one.message, one]));
  return {
    alarms: all.flatMap(({ alarms }) => alarms),
    checks: all.flatMap(({ checks }) => checks),
    losses: all.flatMap(({ losses }) => losses),
    assumptions: [...assumptions.values()],
    traffic: all.flatMap(({ traffic }) => traffic),
  };
}
