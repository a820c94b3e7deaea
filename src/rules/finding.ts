import type { Schedule, TraceStep } from "../model/traces.js";
import { compareLocations, compareText, type Location, type RelatedLocation } from "../support/location.js";

export type Level = "error" | "warning" | "note";

/** A proved check gives no finding, so it has no verdict here. */
export type Verdict = "confirmed" | "possible";

export interface Finding {
  readonly rule: string;
  /** The rule's level, or the one that the config gives it, whatever the verdict. */
  readonly level: Level;
  readonly verdict: Verdict;
  readonly message: string;
  readonly location: Location;
  readonly related: readonly RelatedLocation[];
  /** The name of the system that it was found in. */
  readonly system: string;
  /** The run that confirms it. Empty if it is only possible, or if it is that something never happens. */
  readonly trace: readonly TraceStep[];
  /** What it takes to make the run again. */
  readonly schedule?: Schedule;
}

/** Findings of one `identity` have one cause, whichever systems they are of. No report shows it. */
export interface IdentifiedFinding extends Finding {
  readonly identity: string;
}

export function withoutIdentity({ identity: _, ...finding }: IdentifiedFinding): Finding {
  return finding;
}

/** Systems that share code find the same faults in it. The first that is confirmed stands for all, or else the first. */
export function mergeFindings(findings: readonly IdentifiedFinding[]): Finding[] {
  const best = new Map<string, IdentifiedFinding>();
  for (const finding of findings) {
    const known = best.get(finding.identity);
    if (!known || (known.verdict === "possible" && finding.verdict === "confirmed"))
      best.set(finding.identity, finding);
  }
  return [...best.values()].map(withoutIdentity);
}

export function compareFindings(a: Finding, b: Finding): number {
  return compareLocations(a.location, b.location) || compareText(a.rule, b.rule) || compareText(a.message, b.message);
}
