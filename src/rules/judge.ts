/** From the facts of a system to its findings, and to the outcome of each of its checks. */

import type { AlarmFacts, Facts } from "../model/facts.js";
import { type Loss, only } from "../model/losses.js";
import { type Location, spanKey } from "../support/location.js";
import { isProvedDead } from "./dead-handler.js";
import { compareFindings, type Finding, type IdentifiedFinding, withoutIdentity } from "./finding.js";
import { RULES } from "./index.js";
import type { Complaint, Rule } from "./rule.js";
import { type Tally, tally } from "./tally.js";

export interface Judgement {
  readonly findings: IdentifiedFinding[];
  readonly tally: Tally;
  /** Those of the facts, and one for each alarm that is neither ruled out nor reported. */
  readonly losses: Loss[];
  /** The places of the handlers that this system runs or leaves open, which no other system may call dead. */
  readonly liveHandlers: Location[];
}

const NO_RUN = "it is a fault only in some orders of turns, and no run was found in which the library takes one";

function lacksItsRun({ alarm, standing }: AlarmFacts): boolean {
  return alarm.onlyIfConfirmed === true && (standing.kind === "open" || standing.kind === "likely");
}

/** The reply may be missing only because the asker, which handles no message meanwhile, has yet to do its part. */
function endlessWait({ alarm }: AlarmFacts): Loss[] {
  if (alarm.kind !== "no-reply" || !alarm.blocksAsker) return [];
  const { location } = alarm;
  const reason = "the actor waits for ever here, for an ask that is never answered";
  return [{ kind: "precision", reason, location, ...only({ kind: "wait-cycle", location }) }];
}

export function judge(facts: Facts): Judgement {
  const unreported = facts.alarms.filter(lacksItsRun);
  const consequences = facts.alarms.filter(({ isConsequence }) => isConsequence);
  const findings = applyRules({
    ...facts,
    alarms: facts.alarms.filter((one) => !one.isConsequence && !lacksItsRun(one)),
  });
  const losses = [
    ...facts.losses,
    ...unreported.map(
      ({ alarm }): Loss => ({ kind: "precision", reason: NO_RUN, location: alarm.location, ...only(alarm) }),
    ),
    ...facts.alarms.flatMap(endlessWait),
  ];
  const implied = applyRules({ ...facts, alarms: consequences, creates: [], handlers: [] });
  const liveHandlers = facts.handlers.flatMap((one) => (isProvedDead(one, facts) ? [] : one.location));
  return { findings, tally: tally(facts, findings, implied, losses), losses, liveHandlers };
}

/** The findings of one run, which are merged with no others. */
export function findingsOf(facts: Facts): Finding[] {
  return applyRules(facts).map(withoutIdentity);
}

function applyRules(facts: Facts): IdentifiedFinding[] {
  return RULES.flatMap((rule) => rule.check(facts).map((complaint) => toFinding(rule, complaint, facts.name))).sort(
    compareFindings,
  );
}

function toFinding({ id: rule, level }: Rule, complaint: Complaint, system: string): IdentifiedFinding {
  const { message, location, related = [], standing, subject = [] } = complaint;
  const identity = JSON.stringify([rule, spanKey(location), ...subject]);
  const finding = {
    rule,
    level,
    verdict: "confirmed" as const,
    message,
    location,
    related,
    system,
    trace: [],
    identity,
  };
  if (standing.kind === "evident") return finding;
  if (standing.kind === "likely") return { ...finding, verdict: "possible", likely: true, evidence: standing.evidence };
  if (standing.kind === "open") return { ...finding, verdict: "possible", message: `${message}: ${standing.obstacle}` };
  const { trace, schedule, related: more = [] } = standing.witness;
  return { ...finding, related: [...related, ...more], trace, ...(schedule && { schedule }) };
}
