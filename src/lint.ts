import { Project } from "./config/project.js";
import { type Files, givenFiles, readFiles } from "./files.js";
import type { LintOptions } from "./options.js";
import type { Finding, Report } from "./report/model.js";
import { compareFindings } from "./rules/index.js";
import type { Source } from "./source.js";
import { compareLocations } from "./support/location.js";
import { planTasks } from "./tasks.js";
import { analyzeUnit, type UnitReport } from "./units.js";

/** Analyzes files, and those that folders and globs have. What cannot be read is listed in `skipped`. */
export async function lint(paths: readonly string[], options: LintOptions = {}): Promise<Report> {
  const project = new Project(options, paths);
  return lintFiles(readFiles(paths, project), options, project);
}

/** Analyzes texts. The ending of each `file` gives its language. No config is looked for. */
export async function lintSources(sources: readonly Source[], options: LintOptions = {}): Promise<Report> {
  return lintFiles(givenFiles(sources), options);
}

export async function lintFiles(files: Files, options: LintOptions, project = new Project(options)): Promise<Report> {
  const plan = await planTasks(files, project);
  const parts: UnitReport[] = [];
  for (const task of plan.tasks)
    parts.push(await analyzeUnit(task.unit, task.files, { ...task.options, onProgress: options.onProgress }));
  const leveled = (finding: Finding): Finding | [] => {
    const level = project.settingOf(finding.rule, finding.location.file) ?? finding.level;
    return level === "off" ? [] : { ...finding, level };
  };
  return {
    version: 1,
    findings: parts.flatMap(({ findings }) => findings.flatMap(leveled)).sort(compareFindings),
    systems: parts.flatMap(({ systems }) => systems),
    skipped: [...files.unread, ...plan.skipped, ...parts.flatMap(({ skipped }) => skipped)].sort((a, b) =>
      compareLocations(a.location, b.location),
    ),
  };
}
