import { type Files, readFiles } from "./files.js";
import { checkOptions, type LintOptions } from "./options.js";
import type { Report } from "./report/model.js";
import { compareFindings } from "./rules/index.js";
import type { Source } from "./source.js";
import { compareLocations } from "./support/location.js";
import { analyzeUnit, planUnits, type UnitReport } from "./units.js";

/** Analyzes files, and the files under folders. What cannot be read is listed in `skipped`. */
export async function lint(paths: readonly string[], options: LintOptions = {}): Promise<Report> {
  return lintFiles(readFiles(paths), options);
}

/** Analyzes texts. The ending of each `file` gives its language. */
export async function lintSources(sources: readonly Source[], options: LintOptions = {}): Promise<Report> {
  return lintFiles({ sources, unread: [], onDisk: false }, options);
}

export async function lintFiles(files: Files, options: LintOptions): Promise<Report> {
  checkOptions(options);
  const plan = await planUnits(files, options);
  const parts: UnitReport[] = [];
  for (const unit of plan.units) parts.push(await analyzeUnit(unit, files, options));
  return {
    version: 1,
    findings: parts.flatMap(({ findings }) => findings).sort(compareFindings),
    systems: parts.flatMap(({ systems }) => systems),
    skipped: [...files.unread, ...plan.skipped, ...parts.flatMap(({ skipped }) => skipped)].sort((a, b) =>
      compareLocations(a.location, b.location),
    ),
  };
}
