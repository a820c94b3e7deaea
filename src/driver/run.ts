import { systemOf } from "../eval/isolated/actor-system.js";
import { Execution } from "../eval/isolated/concrete/execution.js";
import { drive, randomInputs } from "../eval/isolated/concrete/guidance.js";
import { violates } from "../eval/isolated/concrete/lasso.js";
import { narrate } from "../eval/isolated/concrete/narrate.js";
import { runSchedule } from "../eval/isolated/concrete/schedule.js";
import { loopOf } from "../eval/isolated/facts.js";
import { lowerSource } from "../frontends/index.js";
import type { Library } from "../libraries/classes/library.js";
import { livenessOf } from "../model/actor-system.js";
import type { Alarm } from "../model/alarms.js";
import { Budget, withinBudget } from "../model/budget.js";
import { violation } from "../model/event-alarms.js";
import { factsOfAlarms, type Standing, type Witness } from "../model/facts.js";
import { changesOf } from "../model/history.js";
import type { TraceStep } from "../model/traces.js";
import { certaintyOf, type Finding } from "../rules/finding.js";
import { findingsOf } from "../rules/judge.js";
import { unboundedMailbox } from "../rules/unbounded-mailbox.js";
import { findLoops } from "../search/replay/loops.js";
import { uniformly } from "../search/replay/schedulers.js";
import { invalid } from "../support/arguments.js";
import { UsageError } from "../support/errors.js";
import { spanKey } from "../support/location.js";
import { isJvm, isScript, type Source } from "../support/source.js";
import { deliveryOf } from "./options.js";

export interface RunOptions {
  /** Decides the schedule and the inputs. The default is 0. */
  readonly seed?: number;
  readonly maxSteps?: number;
  readonly delivery?: string;
  /** Actor libraries that are not built in. */
  readonly libraries?: readonly Library[];
}

/** One concrete run. */
export interface Run {
  /** Also has what the program prints. */
  readonly trace: readonly TraceStep[];
  /** What went wrong in this run. Their own traces are empty. */
  readonly findings: readonly Finding[];
  /** No actor has anything left to do. */
  readonly finished: boolean;
  /** In λα and Rebeca: whether it was `maxSteps` that ended the run, and not a computation without end. */
  readonly outOfSteps?: boolean;
}

export interface Replay extends Run {
  /** The run shows the finding again: at its place, or with its message if the code has moved. */
  readonly reproduced: boolean;
}

export const DEFAULT_MAX_STEPS = 1000;
/** In states' worth of work. They put an end to an endless computation. */
const RUN_STATES = 200_000;
const REPLAY_STATES = 5_000_000;

/** Runs a program under one random schedule. Throws a `SourceError` if it cannot be read. */
export async function run(
  source: Source,
  { seed = 0, maxSteps = DEFAULT_MAX_STEPS, delivery, libraries }: RunOptions = {},
): Promise<Run> {
  if (!Number.isSafeInteger(seed)) invalid("seed", seed, "a whole number");
  if (!Number.isSafeInteger(maxSteps) || maxSteps < 1) invalid("maxSteps", maxSteps, "a whole number above 0");
  if (isScript(source.file) || isJvm(source.file)) {
    const model = deliveryOf(delivery);
    if (isJvm(source.file)) return (await import("./languages/jvm-runs.js")).runJvm(source, seed, maxSteps, model);
    return (await import("./languages/script-runs.js")).runScript(source, seed, maxSteps, model, libraries);
  }
  const program = await lowerSource(source);
  if (program.semantics.time && delivery !== undefined && delivery !== "fifo")
    invalid("delivery", delivery, "fifo, since a timed model has its own");
  const system = systemOf(program, deliveryOf(delivery));
  const budget = new Budget(RUN_STATES + 10 * maxSteps);
  const execution = new Execution(system, randomInputs(seed, system.code.constants), budget);
  let outOfSteps = false;
  withinBudget(() => {
    outOfSteps = drive(execution, uniformly(seed), maxSteps, undefined, maxSteps);
  });
  return { ...describe(execution, false), outOfSteps };
}

/** Makes the run of a confirmed finding again, on the program as it is now. For a script, give the schedule's entry. */
export async function replay(
  source: Source,
  finding: Finding,
  { libraries }: Pick<RunOptions, "libraries"> = {},
): Promise<Replay> {
  const { schedule, rule, location, message } = finding;
  if (!schedule) throw new UsageError(`this ${certaintyOf(finding)} ${rule} has no schedule to replay`);
  const isSame = (found: Pick<Finding, "rule" | "message" | "location">): boolean =>
    found.rule === rule &&
    (found.message === message || (found.location.line === location.line && found.location.column === location.column));
  const isWanted = (alarm: Alarm): boolean =>
    findingsOf(factsOfAlarms({ name: finding.system, location }, [alarm], shownBy({}))).some(isSame);
  const wanted = rule === unboundedMailbox.id ? "flood" : isWanted;
  let result: Run;
  if (isJvm(source.file)) result = await (await import("./languages/jvm-runs.js")).replayJvm(source, schedule, wanted);
  else if (isScript(source.file))
    result = await (await import("./languages/script-runs.js")).replayScript(source, schedule, wanted, libraries);
  else {
    const system = systemOf(
      await lowerSource(source),
      deliveryOf(schedule.delivery),
      schedule.splitTurns ? false : undefined,
    );
    result = describe(runSchedule(system, schedule, new Budget(REPLAY_STATES)), wanted === "flood", schedule.cycle);
  }
  return { ...result, reproduced: result.findings.some(isSame) };
}

/** The trace of a run is its own, and not that of each finding. */
function shownBy(loop: Omit<Witness, "trace">): Standing {
  return { kind: "witnessed", witness: { trace: [], ...loop } };
}

/** `cycle` is the choice from which the run is meant to repeat. */
function describe(execution: Execution, withLoops: boolean, cycle?: number): Run {
  const { log, system } = execution;
  const chosen = log.flatMap(({ choice }, index) => (choice ? index : []));
  const cycleStart = cycle === undefined ? undefined : (chosen[cycle] ?? log.length);
  const violated = livenessOf(system).filter(
    (property) => cycleStart !== undefined && violates(execution, cycleStart, property),
  );
  const found = withLoops ? findLoops(changesOf(log)) : undefined;
  const loops = [system.mainSite, ...system.actorSites].flatMap((site) => {
    const loop = found?.get(spanKey(site.span));
    return loop ? [[site, loop] as const] : [];
  });
  const alarms = [
    ...[...execution.alarms.values()].map(({ alarm }) => alarm),
    ...violated.map((property) => violation(property, true)),
  ];
  const findings = findingsOf({
    ...factsOfAlarms(system.code.program, alarms, shownBy(loopOf(execution, cycleStart))),
    vocabulary: "calculus",
    creates: loops.map(([site, { start }]) => ({
      name: site.name,
      location: site.span,
      peak: execution.peaks.get(site) ?? 0,
      flood: shownBy(loopOf(execution, start, site)),
    })),
  });
  const loopStart = violated.length > 0 ? cycleStart : loops.find(([, { end }]) => end === log.length)?.[1].start;
  const spinning = [...execution.actors.values()].some(({ local }) => local.pending.kind === "spin");
  return {
    trace: narrate(execution, { output: true, loopStart }),
    findings,
    finished: !spinning && execution.enabled().length === 0,
  };
}
