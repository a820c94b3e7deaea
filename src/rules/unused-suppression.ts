import type { RuleDescription } from "./rule.js";

/** It is decided from the findings of the other rules, once they are all known, and not from a search. */
export const unusedSuppression: RuleDescription = {
  id: "unused-suppression",
  level: "note",
  summary: "A suppression comment suppresses nothing.",
  description:
    "An `actor-lint-ignore` comment names a rule that has no finding there, names no rule, or names one that does not " +
    "exist. Left in place, it would hide the next real finding on that line. A comment is called unused only if the " +
    "analysis gave up nothing that could hide such a finding, and its rule is not turned off.",
  advice: "remove the comment, or put it on or above the line where the finding starts",
  example: `(define lamp (actor () (on () (display "on"))))
(send (create lamp) on) ; actor-lint-ignore dead-letter -- the lamp used to stop`,
};
