/** In words: what each search has come to, and what keeps a check from being settled. */
import type { Alarm } from "../../model/alarms.js";
import type { SearchSummary } from "../../model/summaries.js";
import { present } from "../../support/errors.js";
import { count, enumerate } from "../../support/words.js";
import type { Search } from "../search.js";
import { obstacleTo, overflows } from "./conditions.js";
import { mailboxOf } from "./create.js";
import type { Portfolio } from "./portfolio.js";
import type { Plan } from "./table.js";

export const UNBOUNDED = "no search could bound it";

function limitOf({ budget, settings }: Portfolio): string {
  return budget.timedOut
    ? `the time limit of ${count(settings.timeout, "second")} passed (--timeout)`
    : `the budget of ${count(budget.maxStates, "state")}, or the work that it allows, was spent (--max-states)`;
}

function endingOf(
  { finished, failure }: Pick<Search, "finished" | "failure">,
  portfolio: Portfolio,
): Pick<SearchSummary, "outcome" | "reason"> {
  const { knowledge, budget } = portfolio;
  if (finished) return { outcome: "finished", reason: "it has come to the end of its states" };
  if (failure) return { outcome: "abandoned", reason: failure };
  if (knowledge.isSettled) return { outcome: "unneeded", reason: "other searches have settled every check" };
  if (budget.remaining === 0) return { outcome: budget.timedOut ? "timeout" : "budget", reason: limitOf(portfolio) };
  return { outcome: "share", reason: "it has outgrown its share of the budget (--max-states)" };
}

function describe(
  plan: Plan,
  { settings }: Portfolio,
  isWidened: boolean,
): Pick<SearchSummary, "name" | "mailbox" | "values"> {
  const { name, method, limit, collapsesFrom } = plan;
  const mailbox = mailboxOf(plan, settings).name + (collapsesFrom ? ", collapsed" : "");
  return {
    name,
    mailbox: method === "counting" ? method : collapsesFrom === 0 ? "modular" : mailbox,
    values: limit === 0 ? "0cfa" : isWidened || plan.blursMessages ? "widened" : "exact",
  };
}

export function summaryOf(search: Search, portfolio: Portfolio): SearchSummary {
  const [plan] = present([...portfolio.searches].find(([, other]) => other === search));
  const { method, finished, size, observations } = search;
  return {
    ...describe(plan, portfolio, observations.widened.length > 0),
    ...((method === "order" || method === "symmetry") && { reduction: method }),
    finished,
    ...size,
    ...endingOf(search, portfolio),
  };
}

/** Those that have run come first. Where the reference search has settled everything alone, no other was considered. */
export function summariesOf(portfolio: Portfolio): SearchSummary[] {
  const started = [...portfolio.searches].filter(([, { spent }], index) => spent > 0 || index === 0);
  const isAlone = started.length === 1 && portfolio.knowledge.isSettled;
  const others = isAlone ? [] : portfolio.plans.filter((plan) => !started.some(([other]) => other === plan));
  return [
    ...started.map(([, search]) => summaryOf(search, portfolio)),
    ...others.map((plan) => unused(plan, portfolio)),
  ];
}

function unused(plan: Plan, portfolio: Portfolio): SearchSummary {
  const reason = obstacleTo(plan, portfolio);
  return {
    ...describe(plan, portfolio, Number.isFinite(plan.limit)),
    finished: false,
    states: 0,
    transitions: 0,
    ...(reason ? { outcome: "inapplicable", reason } : endingOf({ finished: false, failure: undefined }, portfolio)),
  };
}

/** Why the analysis is not complete, or why it is coarser than it could be. */
export function shortfallOf(portfolio: Portfolio): string | undefined {
  const { knowledge, budget, system } = portfolio;
  if (knowledge.finished.length === 0) {
    if (system.actors?.semantics.typed && overflows(portfolio) && budget.remaining > 0)
      return "a mailbox exceeds its declared bound, and the search for one that would do was given up";
    const failure = knowledge.searches.findLast(
      ({ method, failure }) => method === "interleavings" && failure,
    )?.failure;
    return (!budget.timedOut && failure) || `${limitOf(portfolio)} before any search finished`;
  }
  // In an open system no search is exact, and the losses say what a coarse one has given up.
  if (knowledge.isSettled || knowledge.isOpen || knowledge.references.some(({ finished }) => finished))
    return undefined;
  const cause = budget.timedOut
    ? limitOf(portfolio)
    : "the more precise searches outgrew their share of the budget (--max-states)";
  return `${cause}, so a coarser search gave the answer`;
}

function abstractionsOf({ method, abstraction, observations, isModular }: Search): string[] {
  const { mailbox, limit, blursMessages, collapsesFrom } = abstraction;
  const names = [...new Set(observations.widened.filter(Boolean))].slice(0, 3);
  return [
    isModular
      ? "the analysis of one actor at a time"
      : method === "counting"
        ? "the counting of actors and messages"
        : mailbox.name !== "exact" && `the ${mailbox.name} mailbox`,
    method === "pairs" && "the search of two actors at a time",
    limit === 0 && observations.widened.length === 0 && "0-CFA",
    blursMessages && "the widening of what many actors report to one",
    collapsesFrom && "the busiest mailboxes collapsed to sets",
    observations.widened.length > 0 && `the widening of ${names.length > 0 ? enumerate(names, "and") : "values"}`,
  ].filter((cause) => typeof cause === "string");
}

/** Blames the most precise search that has the alarm. Without an alarm, it is for a mailbox that has no bound. */
export function obstacleOf({ knowledge, evidence }: Portfolio, alarm?: Alarm): string {
  const { best, references, searches } = knowledge;
  const key = alarm?.key ?? "";
  const search = [...references, ...(best ? [best] : []), ...searches].find(({ alarms }) => alarms.has(key)) ?? best;
  const known = evidence.obstacles.get(key);
  if (known || !search) return known ?? UNBOUNDED;
  const [first, ...others] = abstractionsOf(search);
  if (!first) return search.space.explain((search.alarms.get(key)?.sightings ?? []).map((one) => one.path()));
  const causes = others.length > 0 ? `${first} with ${enumerate(others, "and")}` : first;
  return `${causes} cannot rule it out, and no run was found that shows it`;
}
