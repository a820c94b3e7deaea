import type { ConcreteRun } from "../../eval/heap/concrete/replay.js";
import type { EntryPoint } from "../../eval/heap/moves.js";
import type { Alarm } from "../../model/alarms.js";
import { factsOfAlarms } from "../../model/facts.js";
import type { TraceStep } from "../../model/traces.js";
import type { Finding } from "../../rules/finding.js";
import { findingsOf } from "../../rules/judge.js";

/** In states' worth of work. It puts an end to an endless computation. */
export const RUN_STATES = 16_000_000;

export interface Outcome {
  readonly trace: readonly TraceStep[];
  readonly findings: readonly Finding[];
  readonly finished: boolean;
}

/** What a concrete run has shown, with `more` that only its end tells. */
export function outcomeOf(run: ConcreteRun, system: EntryPoint, more: readonly Alarm[]): Outcome {
  const alarms = new Map(
    [...run.alarms.filter(({ clearedBy }) => !clearedBy), ...more].map((alarm) => [alarm.key, alarm]),
  );
  const findings = findingsOf(
    factsOfAlarms(system, [...alarms.values()], { kind: "witnessed", witness: { trace: [] } }),
  );
  return { trace: run.trace, findings, finished: run.ending !== "stuck" && run.available().length === 0 };
}
