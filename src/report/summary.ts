/** Sentences that the terminal and the page have in common. */
import { EXTENSIONS } from "../frontends/index.js";
import { RULES } from "../rules/index.js";
import { count, enumerate } from "../support/words.js";
import type { Finding, Report, SystemReport } from "./model.js";

export function proofsOf({ checks }: SystemReport): string[] {
  return RULES.flatMap((rule) => {
    const { proved = 0, confirmed = 0, possible = 0 } = checks[rule.id] ?? {};
    return proved > 0 ? `${proved} of ${proved + confirmed + possible} ${rule.proof}` : [];
  });
}

export function summarize({ findings, systems, skipped }: Report): string {
  if (systems.length === 0 && skipped.length === 0)
    return `No actor code found; looked for ${enumerate(EXTENSIONS, "and")} files.`;
  const tally = (verdict: Finding["verdict"]): string[] => {
    const amounts = (["error", "warning", "note"] as const).flatMap((level) => {
      const amount = findings.filter((finding) => finding.verdict === verdict && finding.level === level).length;
      return amount > 0 ? count(amount, level) : [];
    });
    return amounts.length > 0 ? [`${enumerate(amounts, "and")} ${verdict}`] : [];
  };
  const unfinished = systems.filter(({ complete }) => !complete).length;
  const parts = [
    ...(findings.length > 0 ? [...tally("confirmed"), ...tally("possible")] : ["no findings"]),
    ...(unfinished > 0 ? [`${unfinished} unfinished`] : []),
    ...(skipped.length > 0 ? [`${skipped.length} skipped`] : []),
  ];
  return `${count(systems.length, "system")} analyzed: ${parts.join("; ")}.`;
}
