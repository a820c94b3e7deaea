import type { EvidenceStep, Schedule, TraceStep } from "../model/traces.js";
import { compareLocations, compareText, type Location, type RelatedLocation } from "../support/location.js";

export type Level = "error" | "warning" | "note";

/** A proved check gives no finding, so it has no verdict here. */
export type Verdict = "confirmed" | "possible";

/** The verdict as a reader is told it, the strongest first. The JSON gives `likely` as a mark on a possible finding. */
export const CERTAINTIES = ["confirmed", "likely", "possible"] as const;
export type Certainty = (typeof CERTAINTIES)[number];

export interface Finding {
  readonly rule: string;
  /** The rule's level, or the one that the config gives it, whatever the verdict. */
  readonly level: Level;
  readonly verdict: Verdict;
  /** On a possible finding that has `evidence`. */
  readonly likely?: true;
  readonly message: string;
  readonly location: Location;
  readonly related: readonly RelatedLocation[];
  /** The name of the system that it was found in. */
  readonly system: string;
  /** The run that confirms it. Empty if it is only possible, or if it is that something never happens. */
  readonly trace: readonly TraceStep[];
  /** What it takes to make the run again. */
  readonly schedule?: Schedule;
  /** Of a likely finding: the path that leads to it. */
  readonly evidence?: readonly EvidenceStep[];
}

export type ShownStep = EvidenceStep & Pick<TraceStep, "repeats">;

export function certaintyOf({ verdict, likely }: Pick<Finding, "verdict" | "likely">): Certainty {
  return verdict === "possible" && likely ? "likely" : verdict;
}

/** The steps that a reader is shown: those of the run that confirms it, or those of its evidence. */
export function stepsOf({ trace, evidence }: Finding): readonly ShownStep[] {
  return evidence ?? trace;
}

export function isAtLeast(finding: Pick<Finding, "verdict" | "likely">, least: Certainty): boolean {
  return CERTAINTIES.indexOf(certaintyOf(finding)) <= CERTAINTIES.indexOf(least);
}

/** Findings of one `identity` have one cause, whichever systems they are of. No report shows it. */
export interface IdentifiedFinding extends Finding {
  readonly identity: string;
}

export function withoutIdentity({ identity: _, ...finding }: IdentifiedFinding): Finding {
  return finding;
}

/** Systems that share code find the same faults in it. The first of the most certain stands for all. */
export function mergeFindings(findings: readonly IdentifiedFinding[]): Finding[] {
  const best = new Map<string, IdentifiedFinding>();
  for (const finding of findings) {
    const known = best.get(finding.identity);
    if (!known || !isAtLeast(known, certaintyOf(finding))) best.set(finding.identity, finding);
  }
  return [...best.values()].map(withoutIdentity);
}

export function compareFindings(a: Finding, b: Finding): number {
  return compareLocations(a.location, b.location) || compareText(a.rule, b.rule) || compareText(a.message, b.message);
}
