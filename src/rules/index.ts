import { narrate } from "../eval/isolated/concrete/narrate.js";
import { scheduleOf } from "../eval/isolated/concrete/schedule.js";
import type { Finding } from "../model/report.js";
import type { Facts } from "../search/analysis.js";
import { compareLocations, compareText } from "../support/location.js";
import { groupDigits } from "../support/words.js";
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
import type { Complaint, Rule } from "./rule.js";
import { unansweredAsk } from "./unanswered-ask.js";
import { unboundedMailbox } from "./unbounded-mailbox.js";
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
  ignoredAction,
  lostState,
  unboundedMailbox,
  deadHandler,
];

export function ruleNamed(id: string): Rule | undefined {
  return RULES.find((rule) => rule.id === id);
}

export function compareFindings(a: Finding, b: Finding): number {
  return compareLocations(a.location, b.location) || compareText(a.rule, b.rule) || compareText(a.message, b.message);
}

export function findingsOf(facts: Facts, withTraces = true): Finding[] {
  const system = facts.code.program.name;
  const complaints = (rule: Rule): Complaint[] =>
    (rule.check?.(facts) ?? []).map((complaint) => (withTraces ? complaint : { ...complaint, standing: undefined }));
  return RULES.flatMap((rule) => complaints(rule).map((complaint) => toFinding(rule, complaint, system))).sort(
    compareFindings,
  );
}

function toFinding(
  { id: rule, level }: Rule,
  { message, location, related, standing }: Complaint,
  system: string,
): Finding {
  const finding = { rule, level, verdict: "confirmed" as const, message, location, related, system, trace: [] };
  if (!standing) return finding;
  if ("obstacle" in standing) return { ...finding, verdict: "possible", message: `${message}: ${standing.obstacle}` };
  const { run, loopStart, fewest = [] } = standing.witness;
  const { file } = run.system.code.program.location;
  const schedule = {
    ...scheduleOf(run, rule === propertyViolation.id ? loopStart : undefined),
    ...(file !== location.file && { entry: { file, system } }),
  };
  const numbers = fewest.map(({ site, count }) => ({
    ...site.span,
    message: `it takes ${groupDigits(count)} actors from here, and cannot happen with fewer`,
  }));
  return { ...finding, related: [...related, ...numbers], trace: narrate(run, { loopStart }), schedule };
}
