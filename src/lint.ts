import { type Files, readFiles } from "./files.js";
import { lowerSource } from "./frontends/index.js";
import type { Program } from "./ir/ir.js";
import { builtInMailbox } from "./mailboxes/index.js";
import { checkOptions, DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, deliveryOf, type LintOptions } from "./options.js";
import type { Finding, Report, Skipped, SystemReport } from "./report/model.js";
import { compareFindings, countChecks, findingsOf } from "./rules/index.js";
import { conclude, isSound } from "./search/analysis.js";
import { Ladder } from "./search/ladder.js";
import { systemOf } from "./search/system.js";
import type { Source } from "./source.js";
import { causeOf, SourceError } from "./support/errors.js";
import { compareLocations, startOfFile } from "./support/location.js";

/** Searches one program to the end. */
export function searchProgram(program: Program, options: LintOptions): Ladder {
  return new Ladder(systemOf(program, deliveryOf(options.delivery)), {
    mailbox: builtInMailbox(options.mailbox ?? "auto"),
    stepping: options.stepping ?? (program.semantics.interleaving === "turn" ? "turn" : "ordered"),
    values: options.values ?? "auto",
    maxStates: options.maxStates ?? DEFAULT_MAX_STATES,
    timeout: options.timeout ?? DEFAULT_TIMEOUT,
    onProgress: (states) => options.onProgress?.({ system: program.name, states }),
  }).run();
}

export function reportSystem(ladder: Ladder): { system: SystemReport; findings: Finding[] } {
  const analysis = conclude(ladder);
  const { code, complete, shortfall, states, searches } = analysis;
  const { name, location } = code.program;
  const findings = findingsOf(analysis);
  const unsound = !isSound(ladder.settings.stepping, code);
  const assumptions = unsound
    ? [{ message: "no actor runs during another's turn, which is unsound for this language", location }]
    : [];
  const actors = analysis.actors.map(({ site, bound = null, peak }) => ({
    name: site.name,
    location: site.span,
    bound,
    peak,
  }));
  const checks = countChecks(analysis, findings);
  return {
    system: {
      name,
      location,
      complete,
      ...(shortfall && { shortfall }),
      states,
      assumptions,
      actors,
      checks,
      searches,
    },
    findings,
  };
}

/** Why a file could not be analyzed. A fault of ours in one file does not stop the others. */
export function skipOf(error: unknown, file: string): Skipped {
  if (error instanceof SourceError) return { reason: error.message, location: error.location };
  return { reason: `internal fault in actor-lint: ${causeOf(error)}`, location: startOfFile(file) };
}

/** Analyzes files, and the files under folders. What cannot be read is listed in `skipped`. */
export async function lint(paths: readonly string[], options: LintOptions = {}): Promise<Report> {
  return lintFiles(readFiles(paths), options);
}

/** Analyzes texts. The ending of each `file` gives its language. */
export async function lintSources(sources: readonly Source[], options: LintOptions = {}): Promise<Report> {
  return lintFiles({ sources, unread: [] }, options);
}

export async function lintFiles({ sources, unread }: Files, options: LintOptions): Promise<Report> {
  checkOptions(options);
  const findings: Finding[] = [];
  const systems: SystemReport[] = [];
  const skipped = [...unread];
  for (const source of sources) {
    options.onProgress?.({ system: source.file, states: 0 });
    try {
      const result = reportSystem(searchProgram(await lowerSource(source), options));
      systems.push(result.system);
      for (const finding of result.findings) findings.push(finding);
    } catch (error) {
      skipped.push(skipOf(error, source.file));
    }
  }
  skipped.sort((a, b) => compareLocations(a.location, b.location));
  return { version: 1, findings: findings.sort(compareFindings), systems, skipped };
}
