import type * as Sarif from "sarif";
import type { TraceStep } from "../../model/traces.js";
import type { Finding } from "../../rules/finding.js";
import { remember } from "../../support/collections.js";
import type { Location } from "../../support/location.js";
import { count } from "../../support/words.js";
import { CATALOG } from "../catalog.js";
import type { SuppressedFinding } from "../report.js";

/** GitHub shows no more than these. */
export const MAX_FLOW_STEPS = 1000;
const MAX_RELATED = 99;

export type Place = (location: Location, message?: string) => Sarif.Location;

export function toResult(finding: Finding, fingerprint: string, place: Place, withTrace: boolean): Sarif.Result {
  const { rule, level, verdict, message, location, related, trace } = finding;
  const shown = related.slice(0, MAX_RELATED);
  const links = shown.map((other, index) => ` [${asText(other.message, true)}](${index + 1}).`);
  const evidence =
    verdict === "possible"
      ? " Possible, not confirmed."
      : trace.length > 0
        ? ` Confirmed by a run of ${count(trace.length, "step")}.`
        : "";
  return {
    ruleId: rule,
    ruleIndex: CATALOG.findIndex(({ id }) => id === rule),
    level: verdict === "possible" ? "note" : level,
    message: { text: `${asText(message)}${/[.!?]$/.test(message) ? "" : "."}${evidence}${links.join("")}` },
    locations: [place(location)],
    partialFingerprints: { primaryLocationLineHash: fingerprint },
    ...(shown.length > 0 && {
      relatedLocations: shown.map((other, index) => ({ id: index + 1, ...place(other, other.message) })),
    }),
    ...(withTrace && trace.length > 0 && { codeFlows: [toCodeFlow(trace, place)] }),
    properties: { verdict },
  };
}

export function suppressionsOf(finding: Finding | SuppressedFinding, place: Place): Sarif.Suppression[] {
  if (!("suppression" in finding)) return [];
  const { suppression } = finding;
  if (suppression.kind === "baseline") return [{ kind: "external", justification: "It is in the baseline." }];
  return [{ kind: "inSource", justification: suppression.reason, location: place(suppression.location) }];
}

export function baselineStateOf(finding: Finding | SuppressedFinding): Sarif.Result.baselineState {
  return "suppression" in finding && finding.suppression.kind === "baseline" ? "unchanged" : "new";
}

/** A thread flow for each actor. `executionOrder` gives the schedule. */
function toCodeFlow(trace: readonly TraceStep[], place: Place): Sarif.CodeFlow {
  const flows = new Map<string, Sarif.ThreadFlowLocation[]>();
  const dropped = Math.max(0, trace.length - MAX_FLOW_STEPS);
  for (const [index, { actor, step, location, repeats }] of trace.entries()) {
    if (index < dropped) continue;
    const text = `${index + 1}. ${actor} ${step}${repeats ? " (repeats for ever)" : ""}`;
    remember(flows, actor, () => []).push({ location: place(location, text), executionOrder: index + 1 });
  }
  return {
    message: {
      text:
        dropped > 0 ? `The last ${MAX_FLOW_STEPS} of the run's ${trace.length} steps.` : "The run that confirms it.",
    },
    threadFlows: [...flows].map(([id, locations]) => ({ id, message: { text: asText(id) }, locations })),
  };
}

/** In a SARIF message, `[a](b)` is a link and `{0}` a placeholder. Text that could be read as either is escaped. */
export function asText(text: string, inLink = false): string {
  const unlinked = inLink || /\]\(|\[[^\]]*$/.test(text) ? text.replace(/[[\]\\]/g, "\\$&") : text;
  return /\{\d+\}|\{\{|\}\}/.test(text) ? unlinked.replace(/[{}]/g, "$&$&") : unlinked;
}
