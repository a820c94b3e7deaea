import { RULES } from "../rules/index.js";
import type { RuleDescription } from "../rules/rule.js";
import { unusedSuppression } from "../rules/unused-suppression.js";
import type { Location } from "../support/location.js";
import { isJvm, isModel } from "../support/source.js";
import { enumerate, suggest } from "../support/words.js";

/** Every rule that a finding can have. */
export const CATALOG: readonly RuleDescription[] = [...RULES, unusedSuppression];

export function catalogEntry(id: string): RuleDescription | undefined {
  return CATALOG.find((rule) => rule.id === id);
}

export function adviceFor(id: string, { file }: Location): string | undefined {
  const { advice, adviceIn } = catalogEntry(id) ?? {};
  return (isJvm(file) ? adviceIn?.Akka : isModel(file) ? adviceIn?.Rebeca : undefined) ?? advice;
}

export function noSuchRule(id: string): string {
  const ids = CATALOG.map((rule) => rule.id);
  return `there is no rule ${id}${suggest(id, ids) || `; the rules are ${enumerate(ids, "and")}`}`;
}
