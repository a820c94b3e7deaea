/** Gives every check of a system exactly one outcome: a finding, unchecked, or proved. */
import { breaksCompleteness, type Check, checkKey, isSystemWide, type Loss, touches } from "../model/losses.js";
import type { Finding, SystemReport, Unchecked } from "../model/report.js";
import { compareLocations, compareText } from "../support/location.js";
import { count } from "../support/words.js";
import { RULES } from "./index.js";
import { reachableError } from "./reachable-error.js";

export type Tally = Required<Pick<SystemReport, "complete" | "checks" | "unchecked">> & Pick<SystemReport, "shortfall">;

/** `checks` are the places that the search has met, less those that a finding stands for. */
export function tally(checks: readonly Check[], findings: readonly Finding[], losses: readonly Loss[]): Tally {
  const gravestFirst = losses.toSorted((a, b) => gravity(b) - gravity(a));
  const found = new Set(findings.map(checkKey));
  const hidden = losses.flatMap(({ hides = [] }) => hides);
  const open = new Map([...checks, ...hidden].map((check) => [checkKey(check), check]));
  const proved: Check[] = [];
  const unchecked = new Map<string, Unchecked>();
  for (const [key, check] of open) {
    if (found.has(key)) continue;
    const loss = gravestFirst.find((one) => touches(one, check));
    if (loss) unchecked.set(key, { rule: check.rule, reason: loss.reason, location: check.location });
    else proved.push(check);
  }
  // Code can fail where it has no `throw`, so what was given up is listed at its own place too.
  for (const { rules = [reachableError.id], reason, location } of gravestFirst.filter(breaksCompleteness)) {
    const [rule] = rules;
    const key = rule && checkKey({ rule, location });
    if (rule && key && !unchecked.has(key) && !found.has(key)) unchecked.set(key, { rule, reason, location });
  }
  const listed = [...unchecked.values()].sort(
    (a, b) => compareLocations(a.location, b.location) || compareText(a.rule, b.rule),
  );
  const counts = RULES.map(({ id }) => {
    const amount = (all: readonly Check[]): number => all.filter(({ rule }) => rule === id).length;
    const [confirmed, possible] = (["confirmed", "possible"] as const).map((wanted) =>
      amount(findings.filter(({ verdict }) => verdict === wanted)),
    ) as [number, number];
    return [id, { proved: amount(proved), confirmed, possible, unchecked: amount(listed) }] as const;
  });
  const shortfall = shortfallOf(gravestFirst);
  return {
    complete: !losses.some(breaksCompleteness),
    ...(shortfall && { shortfall }),
    checks: Object.fromEntries(counts),
    unchecked: listed,
  };
}

function gravity(loss: Loss): number {
  if (loss.kind === "search") return 4;
  if (loss.kind === "interaction" || loss.kind === "option") return 3;
  return isSystemWide(loss) ? 2 : breaksCompleteness(loss) ? 1 : 0;
}

function shortfallOf(gravestFirst: readonly Loss[]): string | undefined {
  const [first, ...others] = new Set(gravestFirst.filter(breaksCompleteness).map(({ reason }) => reason));
  if (first === undefined) return gravestFirst.find(({ kind, within }) => kind === "precision" && !within)?.reason;
  const isWholeStory = others.length === 0 || gravestFirst[0]?.kind === "search";
  return isWholeStory
    ? first
    : `${first}; ${count(others.length, "other thing was", "other things were")} given up too`;
}
