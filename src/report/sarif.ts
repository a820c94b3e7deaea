import type * as Sarif from "sarif";
import { helpMarkdown, helpText } from "../rules/explain.js";
import { RULES } from "../rules/index.js";
import type { Rule } from "../rules/rule.js";
import { remember } from "../support/collections.js";
import type { Location } from "../support/location.js";
import { count } from "../support/words.js";
import { version } from "../version.js";
import { fingerprintsOf } from "./fingerprints.js";
import type { Finding, Report, TraceStep } from "./model.js";
import { RepositoryPaths } from "./repository.js";
import type { Sources } from "./sources.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/** GitHub shows no more than these. */
const MAX_FLOW_STEPS = 1000;
const MAX_RELATED = 99;

const NOTIFICATIONS = {
  skipped: "A file, or a part of one, was not analyzed.",
  unfinished: "No sound search covered every behavior of a system, so nothing in it is proved.",
  "less-precise": "The more precise searches did not finish, so a coarser one gave the answer.",
} as const;

export function toSarif(report: Report, sources: Sources): Sarif.Log {
  const paths = new RepositoryPaths();
  const place = (location: Location, message?: string): Sarif.Location => ({
    physicalLocation: {
      artifactLocation: { uri: paths.uri(location.file) },
      region: {
        startLine: location.line,
        startColumn: location.column,
        endLine: location.endLine,
        endColumn: location.endColumn,
      },
    },
    ...(message !== undefined && { message: { text: asText(message) } }),
  });
  const notify = (
    id: keyof typeof NOTIFICATIONS,
    level: Sarif.Notification.level,
    text: string,
    location: Location,
  ): Sarif.Notification => ({
    descriptor: { id },
    level,
    message: { text: asText(text) },
    locations: [place(location)],
  });
  const fingerprints = fingerprintsOf(report.findings, sources);

  const run: Sarif.Run = {
    tool: {
      driver: {
        name: "actor-lint",
        version: version(),
        semanticVersion: version(),
        rules: RULES.map(describeRule),
        notifications: Object.entries(NOTIFICATIONS).map(([id, text]) => ({ id, shortDescription: { text } })),
      },
    },
    columnKind: "utf16CodeUnits",
    invocations: [
      {
        executionSuccessful: report.systems.length > 0 || report.skipped.length === 0,
        toolExecutionNotifications: [
          ...report.skipped.map(({ reason, location }) => notify("skipped", "error", `Skipped: ${reason}.`, location)),
          ...report.systems.flatMap(({ name, complete, shortfall, location }) => {
            if (!complete)
              return notify("unfinished", "warning", `The analysis of ${name} is unfinished: ${shortfall}.`, location);
            return shortfall ? notify("less-precise", "note", `In ${name}, ${shortfall}.`, location) : [];
          }),
        ],
      },
    ],
    results: report.findings.map((finding, index) => toResult(finding, fingerprints[index] ?? "", place)),
    properties: {
      systems: report.systems.map(({ location, complete, states, assumptions, checks, actors }) => ({
        name: paths.path(location.file),
        complete,
        states,
        assumptions: assumptions.map(({ message, location }) => place(location, message)),
        checks,
        actors: actors.map(({ name, location, bound, peak }) => ({ name, location: place(location), bound, peak })),
      })),
    },
  };
  return { $schema: SCHEMA, version: "2.1.0", runs: [run] };
}

type Place = (location: Location, message?: string) => Sarif.Location;

function describeRule(rule: Rule): Sarif.ReportingDescriptor {
  return {
    id: rule.id,
    name: rule.id.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase()),
    shortDescription: { text: rule.summary },
    fullDescription: { text: rule.description },
    help: { text: helpText(rule), markdown: helpMarkdown(rule) },
    defaultConfiguration: { level: rule.level },
    properties: {
      tags: ["actors", "concurrency", rule.level === "note" ? "maintainability" : "correctness"],
      precision: "high",
      "problem.severity": rule.level === "note" ? "recommendation" : rule.level,
    },
  };
}

function toResult(
  { rule, level, verdict, message, location, related, trace }: Finding,
  fingerprint: string,
  place: Place,
): Sarif.Result {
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
    ruleIndex: RULES.findIndex(({ id }) => id === rule),
    level: verdict === "possible" ? "note" : level,
    message: { text: `${asText(message)}${/[.!?]$/.test(message) ? "" : "."}${evidence}${links.join("")}` },
    locations: [place(location)],
    partialFingerprints: { primaryLocationLineHash: fingerprint },
    ...(shown.length > 0 && {
      relatedLocations: shown.map((other, index) => ({ id: index + 1, ...place(other, other.message) })),
    }),
    ...(trace.length > 0 && { codeFlows: [toCodeFlow(trace, place)] }),
    properties: { verdict },
  };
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
function asText(text: string, inLink = false): string {
  const unlinked = inLink || /\]\(|\[[^\]]*$/.test(text) ? text.replace(/[[\]\\]/g, "\\$&") : text;
  return /\{\d+\}|\{\{|\}\}/.test(text) ? unlinked.replace(/[{}]/g, "$&$&") : unlinked;
}
