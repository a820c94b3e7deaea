/** Sentences that the terminal and the page have in common. */
import { CERTAINTIES, type Certainty, certaintyOf, type Finding } from "../rules/finding.js";
import { RULES } from "../rules/index.js";
import { remember } from "../support/collections.js";
import { showLocation } from "../support/location.js";
import { isModel, SCRIPT_EXTENSIONS } from "../support/source.js";
import { count, enumerate, groupDigits } from "../support/words.js";
import type { Report, SystemReport } from "./report.js";

const MOST_REASONS = 4;

export function proofsOf({ checks, location, actors }: SystemReport): string[] {
  const proofs = RULES.flatMap((rule) => {
    const { proved = 0, confirmed = 0, possible = 0, unchecked = 0 } = checks[rule.id] ?? {};
    if (proved > 0 && rule.proofOfModel && isModel(location.file)) return rule.proofOfModel;
    return proved > 0 ? `${proved} of ${proved + confirmed + possible + unchecked} ${rule.proof}` : [];
  });
  const counted = actors.flatMap(({ name, anyNumber }) => (anyNumber ? name : []));
  return proofs.length > 0 && counted.length > 0
    ? [...proofs, `for any number of ${enumerate(counted, "and")}`]
    : proofs;
}

/** A line for each reason, the commonest first. The reason that the system's shortfall gives is not repeated. */
export function uncheckedOf({ unchecked = [], shortfall }: SystemReport): string[] {
  const places = new Map<string, Set<string>>();
  for (const { reason, location } of unchecked) remember(places, reason, () => new Set()).add(showLocation(location));
  const lines = [...places]
    .sort(([, a], [, b]) => b.size - a.size)
    .map(([reason, all]) => {
      const [first] = all;
      const where = all.size === 1 ? first : `${first} and ${count(all.size - 1, "other place")}`;
      return reason === shortfall ? `${where}, for that reason` : `${where}: ${reason}`;
    });
  const more = lines.length - MOST_REASONS;
  return more > 1 ? [...lines.slice(0, MOST_REASONS), `${more} more reasons, which --format json lists`] : lines;
}

/** Whether the run had nothing to analyze. */
export function isEmpty({ findings, systems, skipped }: Report): boolean {
  return findings.length + systems.length === 0 && skipped.every(({ benign }) => benign);
}

export function summarize(report: Report): string {
  const { findings, systems, skipped, suppressed = [], baseline, shard } = report;
  const where = shard ? ` in shard ${shard.index}/${shard.count}` : "";
  if (isEmpty(report))
    return `No actor code found${where}; looked for .scm and .rebeca files, for imports of Akka or Pekko in .scala and .java files, and for imports of xstate, nact, akkajs or a library of the config in ${enumerate(SCRIPT_EXTENSIONS, "and")} files.`;
  const tally = (certainty: Certainty): string[] => {
    const amounts = (["error", "warning", "note"] as const).flatMap((level) => {
      const amount = findings.filter((finding) => certaintyOf(finding) === certainty && finding.level === level).length;
      return amount > 0 ? count(amount, level) : [];
    });
    return amounts.length > 0 ? [`${enumerate(amounts, "and")} ${certainty}`] : [];
  };
  const unfinished = systems.filter(({ complete }) => !complete).length;
  const known = suppressed.filter(({ suppression }) => suppression.kind === "baseline").length;
  const parts = [
    ...(findings.length > 0 ? CERTAINTIES.flatMap(tally) : [known > 0 ? "no new findings" : "no findings"]),
    ...(suppressed.length > known ? [`${groupDigits(suppressed.length - known)} suppressed`] : []),
    ...(known > 0 ? [`${groupDigits(known)} in the baseline`] : []),
    ...(baseline?.stale
      ? [`${groupDigits(baseline.stale)} fixed since the baseline, which --prune-baseline records`]
      : []),
    ...(unfinished > 0 ? [`${unfinished} unfinished`] : []),
    ...(skipped.length > 0 ? [`${skipped.length} skipped`] : []),
  ];
  return `${count(systems.length, "system")} analyzed${where}: ${parts.join("; ")}.`;
}

const LEVELS: readonly Finding["level"][] = ["error", "warning", "note"];

/** Sorts the worst first: what fails a run, then what is likely, then what is only possible, then notes, and last what is suppressed. */
export function compareSeverity(a: Finding, b: Finding): number {
  const rank = (finding: Finding): number =>
    ("suppression" in finding ? 100 : 0) +
    (finding.level === "note" ? 30 : 0) +
    10 * CERTAINTIES.indexOf(certaintyOf(finding)) +
    LEVELS.indexOf(finding.level);
  return rank(a) - rank(b);
}
