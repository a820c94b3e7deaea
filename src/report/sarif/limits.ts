/** GitHub rejects a log that is too large as a whole, so it is cut down here, and the worst findings stay. */

import { gzipSync } from "node:zlib";
import { compareFindings, stepsOf } from "../../rules/finding.js";
import { enumerate, groupDigits } from "../../support/words.js";
import { fingerprintsOf } from "../fingerprints.js";
import { type FormatOptions, toJson } from "../index.js";
import type { Report } from "../report.js";
import { RepositoryPaths } from "../repository.js";
import type { Sources } from "../sources.js";
import { compareSeverity } from "../summary.js";
import { type Contents, noticesOf, toSarif } from "./log.js";
import { MAX_FLOW_STEPS } from "./result.js";

export interface Limits {
  readonly results: number;
  readonly gzippedBytes: number;
  /** In all traces together. This one is ours: the log must fit into one string, here and in the uploader. */
  readonly steps: number;
}

/** GitHub takes 10 MB. The uploader writes and compresses the log again, so there is a margin. */
const GITHUB: Limits = { results: 25_000, gzippedBytes: 9_500_000, steps: 200_000 };
/** So many notices stay until results have to go too. */
const FEW_NOTICES = 100;

/** `trimmed` says what was left out, if anything. */
export function writeSarif(
  report: Report,
  sources: Sources,
  { category, omitSuppressed }: FormatOptions,
  limits = GITHUB,
): { text: string; trimmed?: string } {
  // All findings count for the fingerprints, so that to suppress one does not change another's on its line.
  const findings = [...report.findings, ...(report.suppressed ?? [])].sort(compareFindings);
  const fingerprints = fingerprintsOf(findings, sources);
  const results = findings
    .map((finding, index) => ({ finding, fingerprint: fingerprints[index] ?? "" }))
    .filter(({ finding }) => !(omitSuppressed && "suppression" in finding));
  const whole: Contents = { results, traced: results.length, systems: report.systems, notices: noticesOf(report) };
  const worst = results.toSorted((a, b) => compareSeverity(a.finding, b.finding)).slice(0, limits.results);
  const cut = { ...whole, results: worst, traced: tracesWithin(worst, limits.steps) };

  const paths = new RepositoryPaths();
  for (let contents = cut.traced === results.length ? whole : cut; ; ) {
    const trimmed = describeLoss(whole, contents);
    const notices = trimmed
      ? [{ id: "trimmed", level: "warning", text: trimmed } as const, ...contents.notices]
      : contents.notices;
    const text = toJson(toSarif(report, { ...contents, notices }, paths, category));
    const size = Buffer.byteLength(text) > limits.gzippedBytes ? gzipSync(text).length : 0;
    const smaller =
      size > limits.gzippedBytes && shrink(contents === whole ? cut : contents, limits.gzippedBytes / size);
    if (!smaller) return { text, trimmed };
    contents = smaller;
  }
}

function tracesWithin(results: Contents["results"], limit: number): number {
  let steps = 0;
  const first = results.findIndex(({ finding }) => {
    steps += Math.min(stepsOf(finding).length, MAX_FLOW_STEPS);
    return steps > limit;
  });
  return first < 0 ? results.length : first;
}

/** Gives up what a reader misses least. `share` is about how much of the log would fit. */
function shrink(contents: Contents, share: number): Contents | undefined {
  const { results, traced, systems, notices } = contents;
  const fewer = (amount: number): number => Math.floor(amount * Math.min(0.75, share ** 2));
  if (systems.length > 0 || notices.length > FEW_NOTICES)
    return { ...contents, systems: [], notices: notices.slice(0, FEW_NOTICES) };
  if (traced > 0) return { ...contents, traced: traced > 0.05 * results.length ? fewer(traced) : 0 };
  if (results.length > 0) return { ...contents, results: results.slice(0, Math.floor(0.9 * share * results.length)) };
  return notices.length > 0 ? { ...contents, notices: [] } : undefined;
}

function describeLoss(whole: Contents, kept: Contents): string | undefined {
  const traces = kept.results.slice(kept.traced).filter(({ finding }) => stepsOf(finding).length > 0).length;
  const losses = [
    [whole.results.length - kept.results.length, `of ${groupDigits(whole.results.length)} findings`],
    [traces, "of the traces"],
    [whole.notices.length - kept.notices.length, "of the notifications"],
    [whole.systems.length - kept.systems.length, "of the summaries of systems"],
  ] as const;
  const parts = losses.flatMap(([amount, what]) => (amount > 0 ? `${groupDigits(amount)} ${what}` : []));
  if (parts.length === 0) return undefined;
  return `The SARIF log was trimmed to GitHub's limits, with the worst findings first. It leaves out ${enumerate(parts, "and")}; --format json has everything, and --shard makes smaller logs.`;
}
