/** Which findings a short report spells out, and which it only counts. */
import { type Finding, isAtLeast } from "../rules/finding.js";
import { isJvm, isScript } from "../support/source.js";
import { count } from "../support/words.js";

/** A model is small enough to look into every doubt. An application has too many, and they would bury the rest. */
function isShownByDefault(finding: Finding): boolean {
  const { file } = finding.location;
  return isAtLeast(finding, "likely") || !(isScript(file) || isJvm(file));
}

/** `omission` has the one line that counts the other findings, if there are any. */
export function selectShown(findings: readonly Finding[], verbose = false): { shown: Finding[]; omission: string[] } {
  const shown = findings.filter((finding) => verbose || isShownByDefault(finding));
  const amount = findings.length - shown.length;
  const line = `${count(amount, "possible finding is", "possible findings are")} not shown; --verbose shows ${amount === 1 ? "it" : "them"}.`;
  return { shown, omission: amount > 0 ? [line] : [] };
}
