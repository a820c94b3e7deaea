/** From the IR of one system to its part of the report. */

import { systemOf } from "../eval/isolated/system.js";
import type { Program } from "../ir/ir.js";
import { showDelivery } from "../mailboxes/delivery.js";
import { builtInMailbox } from "../mailboxes/index.js";
import { plugIn } from "../mailboxes/plug-in.js";
import { type Loss, only, type Skipped } from "../model/losses.js";
import type { SystemReport } from "../report/report.js";
import { systemReport } from "../report/system.js";
import type { IdentifiedFinding } from "../rules/finding.js";
import { judge } from "../rules/judge.js";
import { type Analysis, conclude } from "../search/analysis.js";
import { Ladder } from "../search/ladder.js";
import { checkLiveness } from "../search/liveness/check.js";
import { DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, deliveryOf, type LintOptions, MODEL_MAX_STATES } from "./options.js";

const UNSOUND_TURNS =
  "--stepping turn is unsound here: it leaves out schedules in which another actor runs between two sends";

/** A timed search has one way to keep messages and to take turns. */
const TIMED = { mailbox: "auto", values: "auto", stepping: "turn", delivery: "fifo" } as const;
const TIMED_KEYS = Object.keys(TIMED) as (keyof typeof TIMED)[];

/** `plain` keeps to the searches of every interleaving, whose states can be drawn and compared. */
export function searchProgram(program: Program, given: LintOptions, plain = false): Ladder {
  const { interleaving, time } = program.semantics;
  const options: LintOptions = time ? { ...given, ...TIMED } : given;
  const { mailbox = "auto" } = options;
  const chosen =
    typeof mailbox === "string" ? { abstraction: builtInMailbox(mailbox), flaw: undefined } : plugIn(mailbox);
  const wholeTurns = interleaving === "turn";
  const stepping = options.stepping ?? (wholeTurns ? "turn" : "ordered");
  return new Ladder(systemOf(program, deliveryOf(options.delivery), wholeTurns && stepping === "turn"), {
    mailbox: chosen.abstraction,
    stepping,
    unsound: chosen.flaw ?? (stepping === "turn" && !wholeTurns ? UNSOUND_TURNS : undefined),
    values: options.values ?? "auto",
    reduction: !plain && options.reduction !== false,
    plain,
    maxStates: options.maxStates ?? DEFAULT_MAX_STATES,
    ...(options.maxStates === undefined && { modelStates: MODEL_MAX_STATES }),
    ignoredOptions: (time ? TIMED_KEYS : []).flatMap((option) => {
      const chosen = given[option] ?? TIMED[option];
      return chosen === TIMED[option] ? [] : { option, value: typeof chosen === "string" ? chosen : chosen.name };
    }),
    timeout: options.timeout ?? DEFAULT_TIMEOUT,
    onProgress: (states) => options.onProgress?.({ system: program.name, states }),
  }).run();
}

export function reportSystem(ladder: Ladder): {
  system: SystemReport;
  findings: IdentifiedFinding[];
  skipped: Skipped[];
  losses: Loss[];
} {
  const analysis = conclude(ladder);
  const { code } = ladder.system;
  const { alarms, unsettled } = checkLiveness(ladder);
  const facts = { ...analysis, alarms: [...analysis.alarms, ...alarms], losses: lossesOf(ladder, analysis, unsettled) };
  const { findings, tally, losses } = judge(facts);
  const assumptions = assumptionsOf(ladder).map((message) => ({ message, location: facts.location }));
  const system = systemReport(facts, tally, { ...analysis, assumptions });
  const skipped = (code.program.skipped ?? []).map(({ unread, ...part }) => ({
    ...part,
    ...(!unread && { part: true }),
  }));
  return { system, findings, skipped: [...skipped, ...unsettled], losses };
}

function lossesOf({ settings }: Ladder, analysis: Analysis, unsettled: readonly Skipped[]): Loss[] {
  const { location, complete, shortfall } = analysis;
  const losses = (settings.ignoredOptions ?? []).map(({ option, value }): Loss => {
    const reason = `--${option} ${value} does not apply to a timed model`;
    // Only another delivery gives the model other runs. The rest choose how to search.
    return { kind: "option", reason, location, ...(option !== "delivery" && { kinds: [], within: [] }) };
  });
  // A coarse search that finishes is sound, but may take a dead handler for a live one.
  if (shortfall && complete) losses.push({ kind: "precision", reason: shortfall, location, kinds: ["unused-handler"] });
  else if (shortfall) losses.push({ kind: "search", reason: shortfall, location });
  for (const { reason, location: at } of unsettled)
    losses.push({ kind: "property", reason, location: at, ...only({ kind: "violation", location: at }) });
  return losses;
}

/** What the verdicts rest on, beyond the semantics of the language. */
function assumptionsOf({ system, settings, knowledge }: Ladder): string[] {
  const delivery = showDelivery(system.delivery);
  const { mailbox } = settings;
  return [
    system.code.program.semantics.interleaving === "turn" &&
      !system.wholeTurns &&
      "other actors can run in the middle of a turn",
    knowledge.isCutShort && "a run ends at its first error or missed deadline, so nothing after that is checked",
    delivery !== "fifo" && `delivery is ${delivery}`,
    system.delivery.duplicating && "a duplicate keeps the place of its message, and so adds nothing to a bound",
    settings.unsound === UNSOUND_TURNS && "no actor runs during another's turn, which is unsound for this language",
    mailbox && !builtInMailbox(mailbox.name) && `the mailbox ${mailbox.name} is sound, which is tested but not proved`,
  ].filter((message) => typeof message === "string");
}
