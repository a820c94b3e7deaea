/** Where the absence of a finding means something. Nothing is called unused or fixed on less than a proof. */

import { type Skipped, touchesFile } from "../model/losses.js";
import { ruleNamed } from "../rules/index.js";
import { remember } from "../support/collections.js";
import type { ProjectConfig } from "./config/project.js";
import type { Files } from "./files.js";
import type { Unit, UnitReport } from "./units.js";

export interface Coverage {
  /** Whether the file falls to this run, and not to another shard. */
  isOurs(file: string): boolean;
  /** Whether the run would have reported a finding of this rule in this file, if there were one. */
  isSettled(file: string, rule: string): boolean;
}

/** A unit without a report is another shard's. */
export interface UnitOutcome {
  readonly unit: Unit;
  readonly report: UnitReport | undefined;
}

export function coverageOf(
  files: Files,
  outcomes: readonly UnitOutcome[],
  skipped: readonly Skipped[],
  project: ProjectConfig,
  inShard: (file: string) => boolean,
): Coverage {
  const ours = new Map<string, boolean>();
  const readers = new Map<string, UnitOutcome[]>();
  for (const outcome of outcomes) {
    for (const file of outcome.unit.files) {
      if (!ours.has(file)) ours.set(file, outcome.report !== undefined);
      remember(readers, file, () => []).push(outcome);
    }
  }
  const read = new Set(files.sources.map(({ file }) => file));
  const unread = new Set(skipped.map(({ location }) => location.file));
  const isSettled = (file: string, rule: string): boolean => {
    if (unread.has(file) || project.settingOf(rule, file) === "off") return false;
    const own = readers.get(file);
    // A file without actor code gets its findings from the systems that import it, so all of those must have been seen.
    const isHelper = read.has(file) && !files.named?.has(file) && outcomes.length > 0;
    if (!own && !(isHelper && skipped.every(({ benign }) => benign))) return false;
    const kinds = ruleNamed(rule)?.kinds ?? [];
    return (own ?? outcomes).every(
      ({ report }) => report?.skipped.length === 0 && !report.losses.some((loss) => touchesFile(loss, kinds, file)),
    );
  };
  return { isOurs: (file) => ours.get(file) ?? (read.has(file) && inShard(file)), isSettled };
}
