/** From the options of a run to the report on its systems, for every language of this machine. */

import { DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, deliveryOf, type LintOptions } from "../../../driver/options.js";
import { assumptionsOfDelivery } from "../../../mailboxes/delivery.js";
import { builtInMailbox } from "../../../mailboxes/index.js";
import { plugIn } from "../../../mailboxes/plug-in.js";
import type { Alarm } from "../../../model/alarms.js";
import { factsOfAlarms } from "../../../model/facts.js";
import type { Loss, Skipped } from "../../../model/losses.js";
import type { TraceStep } from "../../../model/traces.js";
import type { SystemReport } from "../../../report/report.js";
import type { Finding, IdentifiedFinding } from "../../../rules/finding.js";
import { findingsOf, judge } from "../../../rules/judge.js";
import type { ConcreteRun } from "../concrete/replay.js";
import type { System } from "../moves.js";
import type { Runtime } from "../runtime.js";
import { conclude } from "./conclusion.js";
import { Ladder } from "./ladder.js";

export interface Analysis {
  readonly findings: IdentifiedFinding[];
  readonly systems: SystemReport[];
  readonly skipped: Skipped[];
  readonly losses: Loss[];
}

export class Linting {
  readonly systems: SystemReport[] = [];
  readonly losses: Loss[] = [];
  readonly findings: IdentifiedFinding[] = [];
  private readonly mailbox:
    | ReturnType<typeof plugIn>
    | { abstraction: ReturnType<typeof builtInMailbox>; flaw?: undefined };

  /** `stepping` is how the library's actors interleave, whatever the options say. */
  constructor(
    private readonly runtime: Runtime,
    private readonly options: LintOptions,
    private readonly stepping: "turn" | "ordered",
  ) {
    const { mailbox = "auto" } = options;
    this.mailbox = typeof mailbox === "string" ? { abstraction: builtInMailbox(mailbox) } : plugIn(mailbox);
  }

  ladderOf(system: System): Ladder {
    const { values, maxStates = DEFAULT_MAX_STATES, timeout = DEFAULT_TIMEOUT, reduction, onProgress } = this.options;
    onProgress?.({ system: system.name, states: 0 });
    this.runtime.delivery = deliveryOf(this.options.delivery);
    return new Ladder(this.runtime, system, {
      mailbox: this.mailbox.abstraction,
      coarsest: values === "0cfa",
      reduces: reduction !== false,
      maxStates,
      timeout,
      onProgress: (states) => onProgress?.({ system: system.name, states }),
    });
  }

  /** Adds the system, and what its searches have found. */
  report(ladder: Ladder): SystemReport {
    const { mailbox, stepping = this.stepping } = this.options;
    const { location } = ladder.system;
    const { standing } = this.runtime;
    const { flaw } = this.mailbox;
    const given = [...standing.losses.values()];
    if (flaw !== undefined) given.push({ kind: "search", reason: flaw, location });
    if (stepping !== this.stepping) {
      const reason = `a ${this.stepping === "turn" ? "turn" : "send"} is one step, whatever --stepping says`;
      given.push({ kind: "option", reason, location, kinds: [], within: [] });
    }
    const assumptions = [...standing.assumptions.values()];
    assumptions.unshift(...assumptionsOfDelivery(this.runtime.delivery).map((message) => ({ message, location })));
    if (typeof mailbox === "object")
      assumptions.unshift({
        message: `the mailbox ${mailbox.name} is sound, which is tested but not proved`,
        location,
      });
    const { system, findings, losses } = conclude(ladder, { assumptions, losses: given });
    this.systems.push(system);
    this.losses.push(...losses);
    this.findings.push(...findings);
    return system;
  }

  /** Adds what the source alone decides. */
  addEvident(name: string, alarms: readonly Alarm[]): void {
    for (const alarm of alarms)
      this.findings.push(
        ...judge(factsOfAlarms({ name, location: alarm.location }, [alarm], { kind: "evident" })).findings,
      );
  }
}

export interface Outcome {
  readonly trace: readonly TraceStep[];
  readonly findings: readonly Finding[];
  readonly finished: boolean;
}

/** What a concrete run has shown, with `more` that only its end tells. */
export function outcomeOf(run: ConcreteRun, system: System, more: readonly Alarm[]): Outcome {
  const alarms = new Map(
    [...run.alarms.filter(({ clearedBy }) => !clearedBy), ...more].map((alarm) => [alarm.key, alarm]),
  );
  const findings = findingsOf(
    factsOfAlarms(system, [...alarms.values()], { kind: "witnessed", witness: { trace: [] } }),
  );
  return { trace: run.trace, findings, finished: run.ending !== "stuck" && run.available().length === 0 };
}
