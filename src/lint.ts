import { reportSystem, searchProgram } from "./analyze.js";
import { type Files, readFiles } from "./files.js";
import { lowerSource } from "./frontends/index.js";
import { checkOptions, type LintOptions } from "./options.js";
import type { Finding, Report, Skipped, SystemReport } from "./report/model.js";
import { compareFindings } from "./rules/index.js";
import type { Source } from "./source.js";
import { causeOf, SourceError, UsageError } from "./support/errors.js";
import { compareLocations, startOfFile } from "./support/location.js";

/** Why a file could not be analyzed. A fault of ours in one file does not stop the others. */
export function skipOf(error: unknown, file: string): Skipped {
  if (error instanceof UsageError) throw error;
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
