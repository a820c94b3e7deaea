/** The findings that a project has accepted for now, so that only new ones fail. */

import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import type { Report, SuppressedFinding } from "../../report/report.js";
import { compareFindings } from "../../rules/finding.js";
import { remember } from "../../support/collections.js";
import { displayPath } from "../../support/files.js";
import { compareText } from "../../support/location.js";
import { relativePath } from "../../support/paths.js";
import { readStored } from "../config/stored.js";
import type { LintResult } from "../lint.js";
import { type BaselineEntry, entryOf, pairUp } from "./entries.js";

export class Baseline {
  private readonly folder: string;
  private readonly names = new Map<string, string>();

  constructor(
    readonly file: string,
    readonly entries: readonly BaselineEntry[],
  ) {
    this.folder = resolved(path.dirname(file));
  }

  /** Throws a `UsageError`. */
  static read(file: string): Baseline {
    return new Baseline(file, readStored<{ findings: BaselineEntry[] }>(file, "baseline").findings);
  }

  /** The report, with the findings that are known set aside. */
  apply(result: LintResult): Report {
    const { report } = result;
    const { pairs, stale } = this.compare(result);
    const known = report.findings.flatMap((finding, index): SuppressedFinding | [] =>
      pairs[index] === undefined ? [] : { ...finding, suppression: { kind: "baseline" } },
    );
    const suppressed = [...(report.suppressed ?? []), ...known].sort(compareFindings);
    return {
      ...report,
      findings: report.findings.filter((_, index) => pairs[index] === undefined),
      ...(suppressed.length > 0 && { suppressed }),
      baseline: { file: displayPath(this.file), stale: stale.size },
    };
  }

  /** Without the entries that are fixed, and for `update` with the new findings. What the run did not settle stays. */
  revise(result: LintResult, mode: "update" | "prune"): Baseline {
    const { current, pairs, stale } = this.compare(result);
    if (mode === "prune")
      return new Baseline(
        this.file,
        this.entries.filter((_, index) => !stale.has(index)),
      );
    const paired = new Set(pairs);
    const unjudged = this.entries.filter((_, index) => !stale.has(index) && !paired.has(index));
    return new Baseline(this.file, [...unjudged, ...current]);
  }

  /** One line for each entry, in an order that moved code does not change, so that diffs and merges stay small. */
  text(): string {
    const lines = this.entries.map(({ file, rule, verdict, likely, code, context, message }) =>
      JSON.stringify({ file, rule, verdict, likely, code, message, context }),
    );
    const list = lines.length > 0 ? `[\n    ${lines.sort(compareText).join(",\n    ")}\n  ]` : "[]";
    return `{\n  "version": 1,\n  "findings": ${list}\n}\n`;
  }

  private compare({ report, sources, coverage, files }: LintResult): {
    current: BaselineEntry[];
    pairs: (number | undefined)[];
    stale: Set<number>;
  } {
    const current = report.findings.map((finding) => {
      const { file } = finding.location;
      return entryOf(finding, this.nameOf(file), sources.lines(file));
    });
    const pairs = pairUp(current, this.entries);
    const paired = new Set(pairs);
    const read = new Map(files.sources.map(({ file }) => [this.nameOf(file), file]));
    const isFixed = ({ file, rule }: BaselineEntry): boolean => {
      const spelled = read.get(file);
      if (spelled !== undefined) return coverage.isSettled(spelled, rule);
      return files.onDisk && !existsSync(path.resolve(this.folder, file));
    };
    const stale = this.entries.flatMap((entry, index) => (!paired.has(index) && isFixed(entry) ? index : []));
    return { current, pairs, stale: new Set(stale) };
  }

  /** The same from any working folder, through any link, and on a file system that decomposes accents. */
  private nameOf(file: string): string {
    return remember(this.names, file, () => relativePath(this.folder, resolved(file)).normalize("NFC"));
  }
}

function resolved(file: string): string {
  return existsSync(file) ? realpathSync.native(file) : path.resolve(file);
}
