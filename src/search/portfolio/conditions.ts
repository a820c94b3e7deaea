/** When a search of the table applies. Each test gives the reason why it does not, or nothing. */

import { isCountable } from "../counting/applicability.js";
import { isReducible } from "../reduction/applicability.js";
import { ReducedSearch } from "../reduction/reduced-search.js";
import { findReports } from "../reduction/reports.js";
import type { Search } from "../search.js";
import { SeparateSearch } from "../separate-search.js";
import type { Portfolio } from "./portfolio.js";
import type { Plan } from "./table.js";

/** In states: a search by order that is smaller is not worth a second by symmetry. */
const SMALL_SEARCH = 600;
/** In states: by then a search by order has shown what it can leave out. */
const FAIR_TRIAL = 2000;
const MANY_ACTORS = 100;
/** Fewer actors of one create are not counted, and more are not counted exactly. */
const CROWD = { least: 7, most: 60 };
/** The part of the budget that the modular search of a small system takes at most. */
const SMALL_SYSTEM = 1 / 50;

/** The reference search by order, once it has started. */
function byOrder({ knowledge }: Portfolio): ReducedSearch | undefined {
  const search = knowledge.references.find(({ method }) => method === "order");
  return search instanceof SeparateSearch && search.engine instanceof ReducedSearch ? search.engine : undefined;
}

/** The sends by which many actors report different results to one. */
export function reportsOf(portfolio: Portfolio): Set<string> {
  const space = byOrder(portfolio)?.space;
  return space ? findReports(space.moves, space.stepper.machine.names) : new Set();
}

/** The most actors that the search by order has seen one create make. */
function largestCrowd(portfolio: Portfolio): number {
  const sizes = new Map<object, number>();
  for (const { identity } of byOrder(portfolio)?.space.slots ?? [])
    sizes.set(identity.site, (sizes.get(identity.site) ?? 0) + 1);
  return Math.max(0, ...sizes.values());
}

function hasCrowd(portfolio: Portfolio): boolean {
  const size = largestCrowd(portfolio);
  return size >= CROWD.least && size <= CROWD.most;
}

export function overflows({ knowledge }: Portfolio): boolean {
  return knowledge.references.some(({ alarms }) => [...alarms.values()].some(({ alarm }) => alarm.kind === "overflow"));
}

const CONDITIONS = {
  twins: {
    unless: "no two actors were seen to be interchangeable",
    holds: (portfolio) => {
      const search = byOrder(portfolio);
      return search?.hasSymmetry === true && search.stateCount >= SMALL_SEARCH;
    },
  },
  races: {
    unless: "few steps were seen to race",
    holds: (portfolio) => {
      const search = byOrder(portfolio);
      return !portfolio.system.whole && !!search && Math.max(search.savings, search.space.width) > MANY_ACTORS;
    },
  },
  reports: {
    unless: "no actor was seen to get different results from many others",
    holds: (portfolio) => !portfolio.system.actors?.wholeTurns && reportsOf(portfolio).size > 0,
  },
  "closed heap": {
    unless: "it is only for closed systems whose actors share a heap",
    holds: ({ system, knowledge }) => system.whole !== undefined && !knowledge.isOpen,
  },
  crowd: { unless: "no create was seen to make a crowd that can be counted exactly", holds: hasCrowd },
  "no crowd": { unless: "a create makes many actors", holds: (portfolio) => largestCrowd(portfolio) < CROWD.least },
  small: {
    unless: "the system is too large, as the cost of the modular search shows",
    holds: ({ knowledge, settings }) =>
      knowledge.searches.every(
        ({ isModular, spent }) => !isModular || spent <= SMALL_SYSTEM * Math.max(settings.maxStates, 1e6),
      ),
  },
  "no finer count": {
    unless: "the finer counting has finished",
    holds: (portfolio) => !portfolio.searchNamed("counting")?.finished,
  },
  flood: { unless: "no mailbox was seen to grow without bound", holds: ({ knowledge }) => knowledge.hasFlood },
  "no flood": { unless: "a mailbox grows without bound", holds: ({ knowledge }) => !knowledge.hasFlood },
  overflow: {
    unless: "no mailbox of a model has outgrown its declared bound",
    holds: (portfolio) =>
      portfolio.system.actors?.semantics.typed === true &&
      overflows(portfolio) &&
      !portfolio.knowledge.references.some(({ finished }) => finished),
  },
  choices: {
    unless: "no input is a choice that a finished search has taken for a range",
    holds: ({ system, knowledge, evidence }) =>
      system.actors?.inputs.some(({ isBounded }) => isBounded) === true &&
      knowledge.references.some(
        ({ finished, observations: { isApproximate, populations, handled } }) =>
          finished &&
          isApproximate &&
          (knowledge.unconfirmed().length > 0 ||
            [...populations.keys()].some((create) => knowledge.bound(create) > knowledge.peak(create)) ||
            [...handled].some((handler) => !evidence.handlers.has(handler))),
      ),
  },
  inputs: {
    unless: "no open alarm may depend on a number that is read",
    holds: ({ system, knowledge }) => (system.actors?.inputs.length ?? 0) > 0 && knowledge.unconfirmed().length > 0,
  },
} satisfies Record<string, { unless: string; holds(portfolio: Portfolio): boolean }>;

export type Condition = keyof typeof CONDITIONS;

function methodObstacle({ method, limit }: Plan, portfolio: Portfolio): string | undefined {
  const { system, settings } = portfolio;
  const { actors } = system;
  if (method === "interleavings") return undefined;
  if (settings.plain) return "only searches of every interleaving were asked for";
  if (method === "counting") {
    if (actors && !isCountable(actors, settings.stepping)) return "actors that take whole turns cannot be counted";
    if (!actors && !settings.reduction) return "reduction is turned off";
    if (actors && !actors.createsRepeatedly) return "no create can run twice";
  } else {
    if (!settings.reduction) return "reduction is turned off";
    if ((settings.mailbox?.name ?? "exact") !== "exact") return "reduction takes exact mailboxes";
    if (settings.values === "0cfa" || limit === 0) return "under 0-CFA actors have no identities of their own";
    if (actors && !isReducible(actors, settings.stepping)) return "clocks, turns or a formula tell all orders apart";
  }
  return separationObstacle(portfolio);
}

/** What has stopped the exact search of separate actors stops any other. */
function separationObstacle({ system, knowledge }: Portfolio): string | undefined {
  return system.inseparable ?? (system.whole && knowledge.references.find(({ method }) => method === "order")?.failure);
}

/** Why the search does not apply, as things stand. */
export function obstacleTo(plan: Plan, portfolio: Portfolio): string | undefined {
  const { system, settings } = portfolio;
  if (plan.role !== "reference" && system.actors?.semantics.time) return "no abstraction knows of time";
  if (plan.collapsesFrom && system.actors && ["exact", "multiset"].includes(settings.mailbox?.name ?? ""))
    return "an unbounded mailbox was asked for";
  const { after, needs = [] } = plan;
  if (after && !portfolio.searchNamed(after)?.finished)
    return `it refines the search "${after}", which has not finished`;
  return (
    methodObstacle(plan, portfolio) ??
    needs.map((name) => CONDITIONS[name]).find((one) => !one.holds(portfolio))?.unless
  );
}

/** Whether a search that has started is known by now not to apply. */
export function hasLapsed({ method, needs }: Plan, portfolio: Portfolio): boolean {
  if (needs?.includes("no flood") && portfolio.knowledge.hasFlood) return true;
  if (needs?.some((name) => (name === "crowd" || name === "no crowd") && !CONDITIONS[name].holds(portfolio)))
    return true;
  if (needs?.includes("no finer count") && !CONDITIONS["no finer count"].holds(portfolio)) return true;
  if (method !== "interleavings") return separationObstacle(portfolio) !== undefined;
  return needs?.includes("small") === true && !isSmall(portfolio);
}

export function isSmall(portfolio: Portfolio): boolean {
  return CONDITIONS.small.holds(portfolio);
}

/** Where a reference search has next to nothing to leave out, the packed search is several times as fast. */
export function isNeedlesslyReduced(search: Search, portfolio: Portfolio): boolean {
  const engine = byOrder(portfolio);
  const isOwn = search instanceof SeparateSearch && search.engine === engine;
  if (!engine || !isOwn || search.isOver || portfolio.system.whole) return false;
  return !engine.hasSymmetry && engine.stateCount > Math.max(FAIR_TRIAL, 10 * engine.savings);
}
