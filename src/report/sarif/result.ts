import type * as Sarif from "sarif";
import { certaintyOf, type Finding, stepsOf } from "../../rules/finding.js";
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
  const { rule, level, verdict, likely, message, location, related } = finding;
  const shown = related.slice(0, MAX_RELATED);
  const links = shown.map((other, index) => ` [${asText(other.message, true)}](${index + 1}).`);
  return {
    ruleId: rule,
    ruleIndex: CATALOG.findIndex(({ id }) => id === rule),
    level: certaintyOf(finding) === "possible" ? "note" : level,
    message: { text: `${asText(message)}${/[.!?]$/.test(message) ? "" : "."}${supportOf(finding)}${links.join("")}` },
    locations: [place(location)],
    partialFingerprints: { primaryLocationLineHash: fingerprint },
    ...(shown.length > 0 && {
      relatedLocations: shown.map((other, index) => ({ id: index + 1, ...place(other, other.message) })),
    }),
    ...(withTrace && stepsOf(finding).length > 0 && { codeFlows: [toCodeFlow(finding, place)] }),
    properties: { verdict, ...(likely && { likely }) },
  };
}

function supportOf(finding: Finding): string {
  const { length } = stepsOf(finding);
  switch (certaintyOf(finding)) {
    case "confirmed":
      return length > 0 ? ` Confirmed by a run of ${count(length, "step")}.` : "";
    case "likely":
      return length > 0
        ? ` Likely: a path of ${count(length, "step")} leads to it, but was not replayed.`
        : " Likely, not confirmed.";
    case "possible":
      return " Possible, not confirmed.";
  }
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
function toCodeFlow(finding: Finding, place: Place): Sarif.CodeFlow {
  const trace = stepsOf(finding);
  const [noun, whole] = finding.likely
    ? ["path", "The path that makes it likely."]
    : ["run", "The run that confirms it."];
  const flows = new Map<string, Sarif.ThreadFlowLocation[]>();
  const dropped = Math.max(0, trace.length - MAX_FLOW_STEPS);
  for (const [index, { actor, step, location, repeats }] of trace.entries()) {
    if (index < dropped) continue;
    const text = `${index + 1}. ${actor} ${step}${repeats ? " (repeats for ever)" : ""}`;
    remember(flows, actor, () => []).push({ location: place(location, text), executionOrder: index + 1 });
  }
  return {
    message: {
      text: dropped > 0 ? `The last ${MAX_FLOW_STEPS} of the ${noun}'s ${trace.length} steps.` : whole,
    },
    threadFlows: [...flows].map(([id, locations]) => ({ id, message: { text: asText(id) }, locations })),
  };
}

/** In a SARIF message, `[a](b)` is a link and `{0}` a placeholder. Text that could be read as either is escaped. */
export function asText(text: string, inLink = false): string {
  const unlinked = inLink || /\]\(|\[[^\]]*$/.test(text) ? text.replace(/[[\]\\]/g, "\\$&") : text;
  return /\{\d+\}|\{\{|\}\}/.test(text) ? unlinked.replace(/[{}]/g, "$&$&") : unlinked;
}
