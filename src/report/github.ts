/** Workflow commands, which GitHub Actions shows as annotations on the lines of a pull request. */

import { certaintyOf, type Finding, stepsOf } from "../rules/finding.js";
import { type Location, showLocation } from "../support/location.js";
import { adviceFor } from "./catalog.js";
import type { Report } from "./report.js";
import { RepositoryPaths } from "./repository.js";
import { selectShown } from "./shown.js";
import type { Sources } from "./sources.js";
import { compareSeverity, summarize } from "./summary.js";
import { painter, printable } from "./terminal.js";
import { TextRenderer } from "./text.js";

/** An annotation is a small box. */
const MAX_STEPS = 20;

type Kind = "error" | "warning" | "notice";

/** GitHub shows only the first few annotations of a step, so the worst come first. */
export function toAnnotations(report: Report, sources: Sources, verbose = false): string {
  const paths = new RepositoryPaths();
  const rooted = <Place extends Location>(place: Place): Place => ({ ...place, file: paths.path(place.file) });
  const renderer = new TextRenderer(sources, painter(false));
  const annotate = (kind: Kind, title: string, location: Location, message: string, details: string[] = []): string =>
    // The log shows the message alone, so that has the place too.
    command(kind, title, rooted(location), [printable(`${showLocation(rooted(location))}: ${message}`), ...details]);

  const ofFinding = (finding: Finding): string => {
    const { rule, level, message, location, related } = finding;
    const certainty = certaintyOf(finding);
    const advice = adviceFor(rule, location);
    const steps = stepsOf(finding).map((step) => ({ ...step, location: rooted(step.location) }));
    const kind = certainty === "possible" || level === "note" ? "notice" : level;
    return annotate(kind, rule, location, `${message} (${certainty})`, [
      ...renderer.trace(steps, MAX_STEPS),
      ...related.slice(0, MAX_STEPS).map((place) => printable(`${showLocation(rooted(place))}: ${place.message}`)),
      ...(advice ? [`help: ${advice}`] : []),
    ]);
  };
  const { shown, omission } = selectShown(report.findings, verbose);
  const lines = [
    ...shown.toSorted(compareSeverity).map(ofFinding),
    ...report.skipped.map(({ reason, location, benign }) =>
      annotate(benign ? "notice" : "warning", "skipped", location, reason),
    ),
    ...report.systems.flatMap(({ name, complete, shortfall, location }) =>
      complete ? [] : annotate("warning", "unfinished", location, `${name} is not fully checked: ${shortfall}`),
    ),
    ...omission,
    summarize(report),
  ];
  return `${lines.join("\n")}\n`;
}

function command(kind: Kind, title: string, location: Location, lines: readonly string[]): string {
  const { file, line, column, endLine, endColumn } = location;
  // GitHub takes columns only within one line.
  const properties = {
    title: `actor-lint (${title})`,
    file,
    line,
    endLine,
    ...(line === endLine && { col: column, endColumn }),
  };
  const spelled = Object.entries(properties).map(([key, value]) => `${key}=${encode(String(value), /[%\r\n:,]/g)}`);
  return `::${kind} ${spelled.join(",")}::${encode(lines.join("\n"), /[%\r\n]/g)}`;
}

function encode(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
