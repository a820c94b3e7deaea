/** From the IR of one system to its part of the report. */
import type { Program } from "./ir/ir.js";
import { showDelivery } from "./machine/delivery.js";
import { builtInMailbox } from "./mailboxes/index.js";
import { plugIn } from "./mailboxes/plug-in.js";
import { DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, deliveryOf, type LintOptions, MODEL_MAX_STATES } from "./options.js";
import type { Finding, Skipped, SystemReport } from "./report/model.js";
import { countChecks, findingsOf } from "./rules/index.js";
import { conclude } from "./search/analysis.js";
import { Ladder } from "./search/ladder.js";
import { checkLiveness } from "./search/liveness/check.js";
import { systemOf } from "./search/system.js";

const UNSOUND_TURNS =
  "--stepping turn is unsound here: it leaves out schedules in which another actor runs between two sends";

/** `plain` keeps to the searches of every interleaving, whose states can be drawn and compared. */
export function searchProgram(program: Program, given: LintOptions, plain = false): Ladder {
  const { interleaving, time } = program.semantics;
  // A timed search has one way to keep messages and to take turns.
  const options: LintOptions = time
    ? { ...given, mailbox: "auto", values: "auto", stepping: "turn", delivery: "fifo" }
    : given;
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
    ...(time && given.delivery !== "fifo" && { idleDelivery: given.delivery }),
    timeout: options.timeout ?? DEFAULT_TIMEOUT,
    onProgress: (states) => options.onProgress?.({ system: program.name, states }),
  }).run();
}

export function reportSystem(ladder: Ladder): { system: SystemReport; findings: Finding[]; skipped: Skipped[] } {
  const analysis = conclude(ladder);
  const { code, complete, shortfall, states, traffic, searches } = analysis;
  const { name, location } = code.program;
  const { alarms, unsettled } = checkLiveness(ladder);
  const findings = findingsOf({ ...analysis, alarms: [...analysis.alarms, ...alarms] });
  const system: SystemReport = {
    name,
    location,
    complete,
    ...(shortfall && { shortfall }),
    states,
    assumptions: assumptionsOf(ladder).map((message) => ({ message, location })),
    actors: analysis.actors.map(({ site, bound = null, peak, slots, anyNumber }) => ({
      name: site.name,
      location: site.span,
      bound,
      peak,
      ...(anyNumber && { anyNumber }),
      ...(slots !== undefined && { queueSize: slots }),
    })),
    traffic,
    checks: countChecks(analysis, findings, unsettled),
    searches,
  };
  const skipped = (code.program.skipped ?? []).map(({ unread, ...part }) => ({
    ...part,
    ...(!unread && { part: true }),
  }));
  return { system, findings, skipped: [...skipped, ...unsettled] };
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
    settings.idleDelivery &&
      `every message arrives once, at its time: ${settings.idleDelivery} does not apply to a timed model`,
    delivery !== "fifo" && `delivery is ${delivery}`,
    system.delivery.duplicating && "a duplicate keeps the place of its message, and so adds nothing to a bound",
    settings.unsound === UNSOUND_TURNS && "no actor runs during another's turn, which is unsound for this language",
    mailbox && !builtInMailbox(mailbox.name) && `the mailbox ${mailbox.name} is sound, which is tested but not proved`,
  ].filter((message) => typeof message === "string");
}
