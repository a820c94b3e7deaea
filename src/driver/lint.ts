import type { Report } from "../report/report.js";
import { Sources } from "../report/sources.js";
import { compareFindings, type Finding, mergeFindings } from "../rules/finding.js";
import { present } from "../support/errors.js";
import { compareLocations, spanKey } from "../support/location.js";
import type { Source } from "../support/source.js";
import { ProjectConfig } from "./config/project.js";
import { type Coverage, coverageOf } from "./coverage.js";
import { type Files, givenFiles, readFiles } from "./files.js";
import type { LintOptions } from "./options.js";
import { runTasks } from "./parallel/pool.js";
import { shardFilter } from "./parallel/shard.js";
import { withoutLiveHandlers } from "./shared-handlers.js";
import { applySuppressions } from "./suppressions/apply.js";
import { planTasks } from "./tasks.js";

/** Analyzes files, and those that folders and globs have. What cannot be read is listed in `skipped`. */
export async function lint(paths: readonly string[], options: LintOptions = {}): Promise<Report> {
  const project = new ProjectConfig(options, paths);
  return lintFiles(readFiles(paths, project, options.property), options, project);
}

/** Analyzes texts. The ending of each `file` gives its language. No config or baseline is looked for. */
export async function lintSources(sources: readonly Source[], options: LintOptions = {}): Promise<Report> {
  return lintFiles(givenFiles(sources, options.property), options);
}

export async function lintFiles(
  files: Files,
  options: LintOptions,
  project = new ProjectConfig(options),
): Promise<Report> {
  const file = project.baseline;
  const baseline = file === undefined ? undefined : (await import("./baseline/baseline.js")).Baseline.read(file);
  const result = await analyzeFiles(files, options, project);
  return baseline ? baseline.apply(result) : result.report;
}

export interface LintResult {
  readonly files: Files;
  readonly report: Report;
  readonly coverage: Coverage;
  readonly sources: Sources;
}

/** Analyzes the files of this shard, and applies the levels of the rules and the comments. */
export async function analyzeFiles(files: Files, options: LintOptions, project: ProjectConfig): Promise<LintResult> {
  const { shard } = options;
  const inShard = shardFilter(shard);
  const plan = await planTasks(files, project);
  const tasks = plan.tasks.filter(({ unit }) => inShard(present(unit.files[0])));
  const parts = withoutLiveHandlers(await runTasks(tasks, options));

  const reports = new Map(tasks.map((task, index) => [task, parts[index]]));
  const outcomes = plan.tasks.map((task) => ({ unit: task.unit, report: reports.get(task) }));
  const unplanned = [...files.unread, ...plan.skipped];
  const coverage = coverageOf(files, outcomes, unplanned, project, inShard);
  const sources = new Sources(files.sources);
  const raw = mergeFindings(parts.flatMap(({ findings }) => findings));
  const { findings, suppressed } = await applySuppressions(raw, files, sources, coverage);

  const leveled = <F extends Finding>(all: readonly F[]): F[] =>
    all
      .flatMap((finding) => {
        const level = project.settingOf(finding.rule, finding.location.file) ?? finding.level;
        return level === "off" ? [] : [{ ...finding, level }];
      })
      .sort(compareFindings);
  const hidden = leveled(suppressed);
  // Every shard must hear of a path that is wrong, since it has lost its share of the files there.
  const skipped = unplanned.filter(({ location: { file } }) => files.named?.has(file) || inShard(file));
  const report: Report = {
    version: 1,
    findings: leveled(findings),
    systems: parts.flatMap(({ systems }) => systems),
    skipped: [
      ...new Map(
        [...skipped, ...parts.flatMap((part) => part.skipped)].map((one) => [
          `${spanKey(one.location)} ${one.reason}`,
          one,
        ]),
      ).values(),
    ].sort((a, b) => compareLocations(a.location, b.location)),
    ...(hidden.length > 0 && { suppressed: hidden }),
    ...(shard && { shard: { index: shard.index, count: shard.count } }),
  };
  return { files, report, coverage, sources };
}
