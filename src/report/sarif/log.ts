import type * as Sarif from "sarif";
import { helpMarkdown, helpText } from "../../rules/explain.js";
import type { Finding } from "../../rules/finding.js";
import type { RuleDescription } from "../../rules/rule.js";
import type { Location } from "../../support/location.js";
import { version } from "../../support/version.js";
import { CATALOG } from "../catalog.js";
import type { Report } from "../report.js";
import type { RepositoryPaths } from "../repository.js";
import { asText, baselineStateOf, type Place, suppressionsOf, toResult } from "./result.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/** GitHub rejects a longer description of a rule. */
const MAX_DESCRIPTION = 1024;

/** What each means, and what to do about it. */
const NOTIFICATIONS = {
  skipped: [
    "A file, or a part of one, was not analyzed.",
    "Mend the cause that the message names, or exclude the file.",
  ],
  unfinished: [
    "The analysis of a system gave something up, so some or all of its checks are not proved.",
    "The message names the cause. Where that is a limit, raise --max-states or --timeout.",
  ],
  "less-precise": [
    "The more precise searches did not finish, so a coarser one gave the answer.",
    "A higher --max-states may settle more checks.",
  ],
  trimmed: [
    "Parts of the report were left out of this log, to stay within the limits of GitHub code scanning.",
    "Split the run with --shard, or read the report of --format json.",
  ],
} as const;

export interface Notice {
  readonly id: keyof typeof NOTIFICATIONS;
  readonly level: Sarif.Notification.level;
  readonly text: string;
  readonly location?: Location;
}

/** What goes into a log. */
export interface Contents {
  readonly results: readonly { readonly finding: Finding; readonly fingerprint: string }[];
  /** How many of the first results keep their traces. */
  readonly traced: number;
  readonly systems: Report["systems"];
  readonly notices: readonly Notice[];
}

/** The gravest first. */
export function noticesOf({ skipped, systems }: Report): Notice[] {
  const notices = [
    ...skipped.map(({ reason, location, benign }): Notice => {
      return { id: "skipped", level: benign ? "note" : "error", text: `Skipped: ${reason}.`, location };
    }),
    ...systems.flatMap(({ name, complete, shortfall, location }): Notice | [] => {
      if (!complete)
        return {
          id: "unfinished",
          level: "warning",
          text: `The analysis of ${name} is unfinished: ${shortfall}.`,
          location,
        };
      return shortfall ? { id: "less-precise", level: "note", text: `In ${name}, ${shortfall}.`, location } : [];
    }),
  ];
  return ["error", "warning", "note"].flatMap((level) => notices.filter((notice) => notice.level === level));
}

export function toSarif(report: Report, contents: Contents, paths: RepositoryPaths, category?: string): Sarif.Log {
  const { results, traced, systems, notices } = contents;
  const place: Place = (location, message) => ({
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
  // The standard wants each of these properties on every result of a run, or on none.
  const hasSuppressions = results.some(({ finding }) => "suppression" in finding);
  const id = automationId(report, category);

  const run: Sarif.Run = {
    tool: {
      driver: {
        name: "actor-lint",
        version: version(),
        semanticVersion: version(),
        rules: CATALOG.map(describeRule),
        notifications: Object.entries(NOTIFICATIONS).map(([id, [text, advice]]) => ({
          id,
          shortDescription: { text },
          fullDescription: { text },
          help: { text: advice },
        })),
      },
    },
    ...(id !== undefined && { automationDetails: { id } }),
    columnKind: "utf16CodeUnits",
    invocations: [
      {
        executionSuccessful: report.systems.length > 0 || report.skipped.every(({ benign }) => benign),
        toolExecutionNotifications: notices.map(({ id, level, text, location }) => ({
          descriptor: { id },
          level,
          message: { text: asText(text) },
          ...(location && { locations: [place(location)] }),
        })),
      },
    ],
    results: results.map(({ finding, fingerprint }, index) => ({
      ...toResult(finding, fingerprint, place, index < traced),
      ...(hasSuppressions && { suppressions: suppressionsOf(finding, place) }),
      ...(report.baseline && { baselineState: baselineStateOf(finding) }),
    })),
    properties: {
      systems: systems.map(({ location, complete, states, assumptions, checks, unchecked = [], actors }) => ({
        name: paths.path(location.file),
        complete,
        states,
        assumptions: assumptions.map(({ message, location }) => place(location, message)),
        checks,
        unchecked: unchecked.map(({ rule, reason, location }) => ({ rule, location: place(location, reason) })),
        actors: actors.map(({ name, location, bound, peak }) => ({ name, location: place(location), bound, peak })),
      })),
    },
  };
  return { $schema: SCHEMA, version: "2.1.0", runs: [run] };
}

/** Code scanning takes all up to the last slash as the category, and an upload replaces the last of its category. */
function automationId({ shard }: Report, category?: string): string | undefined {
  const name = category?.replace(/\/+$/, "");
  if (shard) return `${name || "actor-lint"}/shard-${shard.index}-of-${shard.count}/`;
  return name ? `${name}/` : undefined;
}

function shorten(text: string): string {
  return text.length > MAX_DESCRIPTION ? `${text.slice(0, MAX_DESCRIPTION - 3)}...` : text;
}

function describeRule(rule: RuleDescription): Sarif.ReportingDescriptor {
  return {
    id: rule.id,
    name: rule.id.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase()),
    shortDescription: { text: rule.summary },
    fullDescription: { text: shorten(rule.description) },
    help: { text: helpText(rule), markdown: helpMarkdown(rule) },
    defaultConfiguration: { level: rule.level },
    properties: {
      tags: ["actors", "concurrency", rule.level === "note" ? "maintainability" : "correctness"],
      precision: "high",
      "problem.severity": rule.level === "note" ? "recommendation" : rule.level,
    },
  };
}
