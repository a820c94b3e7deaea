/** Gives every check of a system exactly one outcome: a finding, unchecked, or proved. */
import type { Facts } from "../model/facts.js";
import { breaksCompleteness, type Check, isSystemWide, type Loss, touches, touchesKind } from "../model/losses.js";
import { compareLocations, compareText, type Location, spanKey } from "../support/location.js";
import { count } from "../support/words.js";
import type { Finding } from "./finding.js";
import { RULES, ruleNamed, ruleOf } from "./index.js";

export interface CheckCounts {
  readonly proved: number;
  readonly confirmed: number;
  readonly possible: number;
  /** A stored report may lack it. */
  readonly unchecked?: number;
}

export interface Unchecked {
  readonly rule: string;
  readonly reason: string;
  readonly location: Location;
}

export interface Tally {
  /** The analysis gave nothing up. What depends on code outside the run may be unchecked all the same. */
  readonly complete: boolean;
  /** Why it is not complete, or why it is less precise than it could be. */
  readonly shortfall?: string;
  /** By rule. */
  readonly checks: Readonly<Record<string, CheckCounts>>;
  readonly unchecked: readonly Unchecked[];
}

function keyOf({ rule, location }: { rule: string; location: Location }): string {
  return `${rule} ${spanKey(location)}`;
}

function placeOf({ kind, location }: Check): { rule: string; location: Location } {
  return { rule: ruleOf(kind).id, location };
}

/** `implied` are the findings that are left out, since they follow from others. */
export function tally(
  { checks, proved: settled = [] }: Pick<Facts, "checks" | "proved">,
  findings: readonly Finding[],
  implied: readonly Finding[],
  losses: readonly Loss[],
): Tally {
  const gravestFirst = losses.toSorted((a, b) => gravity(b) - gravity(a));
  const found = new Set(findings.map(keyOf));
  const named = new Set(
    [...findings, ...implied].flatMap(({ rule, location, related }) =>
      [location, ...(ruleNamed(rule)?.coversRelated ? related : [])].map((place) => keyOf({ rule, location: place })),
    ),
  );
  const met = checks.filter((check) => !named.has(keyOf(placeOf(check))));
  const hidden = losses.flatMap(({ hides = [] }) => hides);
  const open = new Map([...met, ...hidden].map((check) => [keyOf(placeOf(check)), check]));
  const provedElsewhere = new Set(settled.map((check) => keyOf(placeOf(check))));
  const proved: { rule: string }[] = [];
  const unchecked = new Map<string, Unchecked>();
  for (const [key, check] of open) {
    if (found.has(key)) continue;
    const { rule, location } = placeOf(check);
    const loss = provedElsewhere.has(key) ? undefined : gravestFirst.find((one) => touches(one, check));
    if (loss) unchecked.set(key, { rule, reason: loss.reason, location });
    else proved.push({ rule });
  }
  // Code can fail where it has no `throw`, so what was given up is listed at its own place too.
  for (const loss of gravestFirst.filter(breaksCompleteness)) {
    const { kinds = RULES.flatMap((rule) => rule.kinds), reason, location } = loss;
    const kind = kinds.find((one) => touchesKind(loss, one));
    if (!kind) continue;
    const rule = ruleOf(kind).id;
    const key = keyOf({ rule, location });
    if (!unchecked.has(key) && !found.has(key)) unchecked.set(key, { rule, reason, location });
  }
  const listed = [...unchecked.values()].sort(
    (a, b) => compareLocations(a.location, b.location) || compareText(a.rule, b.rule),
  );
  const counts = RULES.map(({ id }) => {
    const amount = (all: readonly { rule: string }[]): number => all.filter(({ rule }) => rule === id).length;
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
