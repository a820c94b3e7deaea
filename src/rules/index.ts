import type { CheckKind } from "../model/losses.js";
import { present } from "../support/errors.js";
import { deadHandler } from "./dead-handler.js";
import { deadLetter } from "./dead-letter.js";
import { deadlineMiss } from "./deadline-miss.js";
import { deadlock } from "./deadlock.js";
import { escapedContext } from "./escaped-context.js";
import { ignoredAction } from "./ignored-action.js";
import { lostState } from "./lost-state.js";
import { mailboxOverflow } from "./mailbox-overflow.js";
import { messageLoop } from "./message-loop.js";
import { propertyViolation } from "./property-violation.js";
import { reachableError } from "./reachable-error.js";
import type { Rule } from "./rule.js";
import { stuckState } from "./stuck-state.js";
import { unansweredAsk } from "./unanswered-ask.js";
import { unboundedMailbox } from "./unbounded-mailbox.js";
import { unhandledFailure } from "./unhandled-failure.js";
import { unhandledMessage } from "./unhandled-message.js";

export const RULES: readonly Rule[] = [
  reachableError,
  deadlock,
  mailboxOverflow,
  messageLoop,
  escapedContext,
  deadlineMiss,
  propertyViolation,
  unhandledMessage,
  deadLetter,
  unansweredAsk,
  unhandledFailure,
  stuckState,
  ignoredAction,
  lostState,
  unboundedMailbox,
  deadHandler,
];

export function ruleNamed(id: string): Rule | undefined {
  return RULES.find((rule) => rule.id === id);
}

const BY_KIND = new Map(RULES.flatMap((rule) => rule.kinds.map((kind) => [kind, rule])));

export function ruleOf(kind: CheckKind): Rule {
  return present(BY_KIND.get(kind));
}
