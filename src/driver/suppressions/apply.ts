import { catalogEntry, noSuchRule } from "../../report/catalog.js";
import type { SuppressedFinding } from "../../report/report.js";
import type { Sources } from "../../report/sources.js";
import type { Finding } from "../../rules/finding.js";
import { unusedSuppression } from "../../rules/unused-suppression.js";
import { remember } from "../../support/collections.js";
import type { Coverage } from "../coverage.js";
import type { Files } from "../files.js";
import { type Directive, directivesOf, indexOf } from "./directives.js";

/** Sets the findings that a comment is about aside, and adds one for each comment that does nothing. */
export async function applySuppressions(
  all: readonly Finding[],
  files: Files,
  sources: Sources,
  coverage: Coverage,
): Promise<{ findings: Finding[]; suppressed: SuppressedFinding[] }> {
  const byFile = new Map<string, Finding[]>(
    files.sources.flatMap(({ file }) => (coverage.isOurs(file) ? [[file, []]] : [])),
  );
  for (const finding of all) remember(byFile, finding.location.file, () => []).push(finding);

  const findings: Finding[] = [];
  const suppressed: SuppressedFinding[] = [];
  for (const [file, own] of byFile) {
    // A file that the parser cannot take has no comments that we could trust, and its front end reports it.
    const directives = await directivesOf({ file, text: sources.text(file) }).catch((): Directive[] => []);
    const directivesAt = indexOf(directives);
    const used = new Map(directives.map((directive) => [directive, new Set<string>()]));
    const sort = (finding: Finding): void => {
      const { rule, location } = finding;
      const about = directivesAt(location).filter(({ rules }) => rules.includes(rule));
      for (const directive of about) used.get(directive)?.add(rule);
      const nearest = about.at(-1);
      if (!nearest) findings.push(finding);
      else {
        const { reason, location } = nearest;
        suppressed.push({ ...finding, suppression: { kind: "comment", ...(reason && { reason }), location } });
      }
    };
    own.forEach(sort);
    if (!coverage.isOurs(file)) continue;
    for (const [directive, rules] of used) {
      const isIdle = (rule: string): boolean =>
        rule !== unusedSuppression.id && !rules.has(rule) && coverage.isSettled(file, rule);
      for (const message of complaintsAbout(directive, isIdle)) sort(toFinding(directive, message));
    }
  }
  return { findings, suppressed };
}

function complaintsAbout({ flaw, rules }: Directive, isIdle: (rule: string) => boolean): string[] {
  if (flaw) return [flaw];
  const unknown = rules.findIndex((rule) => !catalogEntry(rule));
  const idle = rules.filter((rule) => catalogEntry(rule) && isIdle(rule));
  return [
    ...idle.map((rule) => `there is no ${rule} to suppress here`),
    // One complaint is enough, since words after a rule are most likely a reason that lacks its dashes.
    ...(unknown < 0
      ? []
      : [`${unknown > 0 ? "a reason must follow ` -- `, and " : ""}${noSuchRule(rules[unknown] ?? "")}`]),
  ];
}

function toFinding({ location }: Directive, message: string): Finding {
  const { id: rule, level } = unusedSuppression;
  return { rule, level, verdict: "confirmed", message, location, related: [], system: location.file, trace: [] };
}
