import { existsSync } from "node:fs";
import { Baseline } from "../driver/baseline/baseline.js";
import type { ProjectConfig } from "../driver/config/project.js";
import type { LintResult } from "../driver/lint.js";
import type { Report } from "../report/report.js";
import { UsageError } from "../support/errors.js";
import { count } from "../support/words.js";
import { say } from "./faults.js";
import { emit } from "./output.js";

/** Reads the baseline now, so that a broken one is told before the analysis. The result rewrites and applies it. */
export function revision(project: ProjectConfig, mode: "update" | "prune"): (result: LintResult) => Report {
  const existing = project.baseline;
  if (mode === "prune" && existing === undefined) throw new UsageError("there is no baseline to prune");
  const file = existing ?? project.newBaseline;
  const before = mode === "prune" || existsSync(file) ? Baseline.read(file) : new Baseline(file, []);
  return (result) => {
    const { files, report } = result;
    if (files.unread.some(({ location }) => files.named?.has(location.file))) {
      say(`${file} was not written, since a path that was named cannot be read`);
      return before.apply(result);
    }
    const after = before.revise(result, mode);
    emit(after.text(), file);
    const open =
      report.systems.filter(({ complete }) => !complete).length + report.skipped.filter(({ benign }) => !benign).length;
    const doubt = open > 0 ? "; what was skipped or unfinished may have more" : "";
    say(`wrote ${count(after.entries.length, "finding")} to ${file}${doubt}`);
    return after.apply(result);
  };
}
