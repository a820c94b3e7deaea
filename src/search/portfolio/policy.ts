/**
 * How the searches of a system share its budget:
 *
 * 1. The reference searches have an opening to themselves, since they settle most systems.
 * 2. Then all searches that apply take turns, and each round is twice as long as the last. Half of it goes to the
 *    leaders, and the others share the other half equally. A reference search leads for as long as it may end in the
 *    exact truth, and the fallback until some search has finished.
 * 3. A leader may take the whole budget. The others stop when together they have spent the patience without progress,
 *    and so does each whose one move takes longer than the usual opening.
 */
import { isWhole } from "../knowledge.js";
import type { Search } from "../search.js";
import { hasLapsed, isSmall, overflows } from "./conditions.js";
import type { Portfolio } from "./portfolio.js";
import type { Plan } from "./table.js";

/** These are parts of the budget. A typed model is finite, and whoever pins a mailbox wants its own states. */
const OPENING = { usual: 1 / 64, pinned: 1 / 8, model: 3 / 4 };
/** It is `long` for a self-contained program that has no inputs, or no answer yet, and `short` if `leansOnProtocols`. */
const PATIENCE = { short: 1 / 32, usual: 1 / 10, long: 1 / 4 };
/** For the reference searches together, where they can no longer end in the truth and only look for faults. */
const FAULT_FINDING = 1 / 20;
/** In states. A small budget is not split so finely that no search gets anywhere. */
const LEAST_OPENING = 2000;

export function openingOf({ system, settings, budget: { maxStates } }: Portfolio): number {
  const part = OPENING[system.actors?.semantics.typed ? "model" : settings.mailbox ? "pinned" : "usual"];
  return Math.max(part * maxStates, Math.min(LEAST_OPENING, maxStates / 2));
}

/** Its actors get messages from outside, and their protocols say what becomes of each. A finer search would seldom end. */
function leansOnProtocols(portfolio: Portfolio): boolean {
  return portfolio.settings.hasProtocols === true && portfolio.knowledge.isOpen && !isSmall(portfolio);
}

export function patienceOf(portfolio: Portfolio): number {
  const {
    knowledge: { finished, searches, references },
    settings,
  } = portfolio;
  const isPromising = !finished.some(isWhole) || references.every(hasExactInputs);
  const isLong = isPromising && searches.every(({ observations }) => observations.isSelfContained);
  return PATIENCE[isLong ? "long" : leansOnProtocols(portfolio) ? "short" : "usual"] * settings.maxStates;
}

/** Whether it is a leader in the next round, one of the others, or has no turn. */
export function standingOf(plan: Plan, search: Search, portfolio: Portfolio): "leader" | "other" | undefined {
  if (search.isOver || !isNeeded(plan, portfolio) || portfolio.knowledge.overgrown.has(search)) return undefined;
  if (leads(plan, search, portfolio)) return "leader";
  return isWorthATurn(plan, portfolio) && !isStalled(search, portfolio) ? "other" : undefined;
}

/** Whoever pins a mailbox wants its states, so there a settled answer gives way to one from higher in the table. */
export function isNeeded(plan: Plan, { knowledge, settings, plans, searches }: Portfolio): boolean {
  if (!knowledge.isSettled) return true;
  const answered = plans.findIndex((other) => searches.get(other)?.finished);
  return settings.mailbox !== undefined && plan.role !== "reference" && plans.indexOf(plan) < answered;
}

/** Whether the reference searches are known, or likely, to have no end. */
export function isEndless(portfolio: Portfolio): boolean {
  const { knowledge, settings, system } = portfolio;
  if (system.actors?.semantics.typed && overflows(portfolio)) return true;
  const hasQueues = ["exact", "multiset"].includes(settings.mailbox?.name ?? "exact");
  return hasQueues && (knowledge.hasFlood || knowledge.accelerated.length > 0);
}

/** Whether it is the reference search of every interleaving, and a reduced one stands in for it. */
export function isRedundant({ method }: Plan, { knowledge }: Portfolio): boolean {
  const standsIn = (one: Search): boolean =>
    !one.failure && !knowledge.overgrown.has(one) && !(one.finished && one.observations.isLoose);
  return method === "interleavings" && knowledge.references.some((one) => one.method === "order" && standsIn(one));
}

/** On a shared heap one move stands for all that an input can be, and may well take that long. */
function isStalled({ stalled }: Search, { settings, system }: Portfolio): boolean {
  return !system.whole && stalled > Math.max(LEAST_OPENING, OPENING.usual * settings.maxStates);
}

function hasExactInputs({ observations }: Search): boolean {
  return !observations.isApproximate && !observations.isOpen;
}

function leads(plan: Plan, search: Search, portfolio: Portfolio): boolean {
  const { knowledge, searches, settings } = portfolio;
  if (plan.leadsUpTo && search.size.states < plan.leadsUpTo && !hasLapsed(plan, portfolio))
    return search.spent < PATIENCE.long * settings.maxStates;
  if (knowledge.finished.length === 0) {
    const hasFallback = [...searches.keys()].some(({ role }) => role === "fallback");
    if (hasFallback ? plan.role === "fallback" : !overflows(portfolio)) return true;
  }
  return plan.role === "reference" && !isRedundant(plan, portfolio) && hasExactInputs(search) && !isEndless(portfolio);
}

function isWorthATurn(plan: Plan, portfolio: Portfolio): boolean {
  const { knowledge, settings } = portfolio;
  const isAnswered = knowledge.finished.some(isWhole);
  if (hasLapsed(plan, portfolio) || (plan.role === "fallback" && isAnswered)) return false;
  if (plan.role !== "reference" || settings.mailbox || (!knowledge.isOpen && !isAnswered)) return true;
  const spent = knowledge.references.reduce((sum, search) => sum + search.spent, 0);
  return isSmall(portfolio) && spent < FAULT_FINDING * settings.maxStates;
}
