/** Where the absence of a finding means something. Nothing is called unused or fixed on less than a proof. */
import type { Project } from "./config/project.js";
import type { Files } from "./files.js";
import type { Skipped } from "./report/model.js";
import type { Unit, UnitReport } from "./units.js";

export interface Coverage {
  /** Whether the file falls to this run, and not to another shard. */
  isOurs(file: string): boolean;
  /** Whether the run would have reported a finding of this rule in this file, if there were one. */
  isSettled(file: string, rule: string): boolean;
}

/** A unit without a report is another shard's. */
export interface Outcome {
  readonly unit: Unit;
  readonly report: UnitReport | undefined;
}

export function coverageOf(
  files: Files,
  outcomes: readonly Outcome[],
  skipped: readonly Skipped[],
  project: Project,
  inShard: (file: string) => boolean,
): Coverage {
  const isWhole = ({ report }: Outcome): boolean =>
    report !== undefined &&
    report.skipped.length === 0 &&
    report.systems.every(({ complete, shortfall }) => complete && !shortfall);
  const ours = new Map<string, boolean>();
  const settled = new Map<string, boolean>();
  for (const outcome of outcomes) {
    for (const file of outcome.unit.files) {
      if (!ours.has(file)) ours.set(file, outcome.report !== undefined);
      settled.set(file, (settled.get(file) ?? true) && isWhole(outcome));
    }
  }
  // A file without actor code gets its findings from the systems that import it, so all of those must have been seen.
  if (outcomes.length > 0 && outcomes.every(isWhole) && skipped.every(({ benign }) => benign)) {
    for (const { file } of files.sources) if (!settled.has(file)) settled.set(file, !files.named?.has(file));
  }
  for (const { location } of skipped) settled.set(location.file, false);
  const read = new Set(files.sources.map(({ file }) => file));
  return {
    isOurs: (file) => ours.get(file) ?? (read.has(file) && inShard(file)),
    isSettled: (file, rule) => settled.get(file) === true && project.settingOf(rule, file) !== "off",
  };
}
