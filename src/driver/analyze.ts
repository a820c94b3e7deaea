/** From one system to its part of the report, in any language. */

import { builtInMailbox } from "../mailboxes/index.js";
import { plugIn } from "../mailboxes/plug-in.js";
import type { Loss, Skipped } from "../model/losses.js";
import type { Stepping } from "../model/stepping.js";
import type { System } from "../model/system.js";
import type { SystemReport } from "../report/report.js";
import { systemReport } from "../report/system.js";
import type { IdentifiedFinding } from "../rules/finding.js";
import { judge } from "../rules/judge.js";
import { type Conclusion, conclude } from "../search/conclusion.js";
import { Portfolio } from "../search/portfolio/portfolio.js";
import type { Location } from "../support/location.js";
import { DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, type LintOptions, MODEL_MAX_STATES } from "./options.js";

/** What a language makes of the options. */
export interface Interpretation {
  readonly stepping: Stepping;
  /** That stepping leaves out runs of the language: why, and the assumption under which it would not. */
  readonly unsound?: { readonly reason: string; readonly assumption: string };
  /** The protocols of its actors are searched too. */
  readonly hasProtocols?: boolean;
  /** The options that it ignores. */
  readonly losses?: readonly Loss[];
  /** The parts of its source that were not read. */
  readonly skipped?: readonly Skipped[];
}

export interface Analyzed {
  readonly system: SystemReport;
  readonly findings: IdentifiedFinding[];
  readonly skipped: Skipped[];
  readonly losses: Loss[];
  readonly liveHandlers: Location[];
}

/** The searches of one system, and the way from them to its report. */
export class Analysis {
  readonly portfolio: Portfolio;

  /** `plain` keeps to the searches of every interleaving, whose states can be drawn and compared. */
  constructor(
    system: System,
    private readonly interpretation: Interpretation,
    options: LintOptions,
    plain = false,
  ) {
    const { mailbox = "auto", maxStates, onProgress } = options;
    const chosen =
      typeof mailbox === "string" ? { abstraction: builtInMailbox(mailbox), flaw: undefined } : plugIn(mailbox);
    this.portfolio = new Portfolio(system, {
      mailbox: chosen.abstraction,
      stepping: interpretation.stepping,
      unsound: chosen.flaw ?? interpretation.unsound?.reason,
      values: options.values ?? "auto",
      reduction: !plain && options.reduction !== false,
      plain,
      hasProtocols: interpretation.hasProtocols && !plain,
      maxStates: maxStates ?? DEFAULT_MAX_STATES,
      ...(maxStates === undefined && { modelStates: MODEL_MAX_STATES }),
      timeout: options.timeout ?? DEFAULT_TIMEOUT,
      onProgress: (states) => onProgress?.({ system: system.name, states }),
    });
  }

  run(): this {
    this.portfolio.run();
    return this;
  }

  report(): Analyzed {
    const analyzed = reportOn(this.conclusion());
    return { ...analyzed, skipped: [...(this.interpretation.skipped ?? []), ...analyzed.skipped] };
  }

  /** It holds nothing of the searches, whose evaluator the next system may then use. */
  conclusion(): Conclusion {
    const { unsound, losses: ignored = [] } = this.interpretation;
    const { mailbox } = this.portfolio.settings;
    const conclusion = conclude(this.portfolio);
    const facts = { ...conclusion.facts, losses: [...ignored, ...conclusion.facts.losses] };
    const more = [
      unsound?.assumption,
      mailbox &&
        !builtInMailbox(mailbox.name) &&
        `the mailbox ${mailbox.name} is sound, which is tested but not proved`,
    ].flatMap((message) => (message ? { message, location: facts.location } : []));
    return { ...conclusion, facts, assumptions: [...conclusion.assumptions, ...more] };
  }
}

export function reportOn(conclusion: Conclusion): Analyzed {
  const { findings, tally, losses, liveHandlers } = judge(conclusion.facts);
  const system = systemReport(conclusion.facts, tally, conclusion);
  return { system, findings, skipped: [...conclusion.unsettled], losses, liveHandlers };
}
