import { runIntoLoop, runWithHistory } from "../../eval/heap/concrete/endless-runs.js";
import { follow } from "../../eval/heap/concrete/following.js";
import type { ConcreteRun } from "../../eval/heap/concrete/replay.js";
import type { EntryPoint } from "../../eval/heap/moves.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import type { Alarm } from "../../model/alarms.js";
import { Budget } from "../../model/budget.js";
import { type CreateFacts, factsOfAlarms } from "../../model/facts.js";
import type { Schedule, TraceStep } from "../../model/traces.js";
import type { Finding } from "../../rules/finding.js";
import { findingsOf } from "../../rules/judge.js";
import { findLoops } from "../../search/replay/loops.js";
import { present } from "../../support/errors.js";

/** In states' worth of work. It puts an end to an endless computation. */
export const RUN_STATES = 16_000_000;

export interface Outcome {
  readonly trace: readonly TraceStep[];
  readonly findings: readonly Finding[];
  readonly finished: boolean;
}

/** What a concrete run has shown, with `more` that only its end tells. */
export function outcomeOf(
  run: ConcreteRun,
  system: EntryPoint,
  more: readonly Alarm[],
  creates: readonly CreateFacts[] = [],
): Outcome {
  const alarms = new Map(
    [...run.alarms.filter(({ clearedBy }) => !clearedBy), ...more].map((alarm) => [alarm.key, alarm]),
  );
  const findings = findingsOf({
    ...factsOfAlarms(system, [...alarms.values()], { kind: "witnessed", witness: { trace: [] } }),
    creates,
  });
  return { trace: run.trace, findings, finished: run.ending !== "stuck" && run.available().length === 0 };
}

/** What a replay is to show. A flood is no alarm. */
export type Wanted = ((alarm: Alarm) => boolean) | "flood";

/** Makes the run of a schedule again. `isShown` says that it has shown what is wanted. */
export function replayOn(
  runtime: Runtime,
  system: EntryPoint,
  { moves: plan, cycle }: Schedule,
  wanted: Wanted,
): { outcome: Outcome; isShown: boolean } {
  const budget = new Budget(RUN_STATES);
  if (wanted === "flood") {
    const { run, history } = runWithHistory(runtime, system, budget, { plan });
    const loops = [...(run.timed() ? findLoops(history.changes) : [])];
    const creates = loops.map(([create, { start }]): CreateFacts => {
      const { name, site, peak } = present(run.observations.populations.get(create));
      const witness = { trace: [], loopSends: history.sendsTo(create, start) };
      return { name, location: site.span, peak, flood: { kind: "witnessed", witness } };
    });
    const start = loops.find(([, { end }]) => end === run.moves.length)?.[1].start ?? run.moves.length;
    const outcome = { ...outcomeOf(run, system, [], creates), trace: run.traceRepeating(start) };
    return { outcome, isShown: creates.length > 0 };
  }
  if (cycle !== undefined) {
    const { run, loop } = runIntoLoop(runtime, system, budget, { plan, wanted, trappedAfter: cycle });
    const trace = run.traceRepeating(loop?.cycle ?? run.moves.length);
    return { outcome: { ...outcomeOf(run, system, loop ? [loop.alarm] : []), trace }, isShown: loop !== undefined };
  }
  const { run, alarm } = follow(runtime, system, budget, { plan, wanted });
  return { outcome: outcomeOf(run, system, alarm ? [alarm] : []), isShown: alarm !== undefined };
}
