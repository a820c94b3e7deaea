/** From a concrete run to witnesses. Each is a run that was made again from nothing but its choices and its inputs. */
import type { Literal } from "../../../ir/ir.js";
import type { Alarm } from "../../../model/alarms.js";
import { Budget, withinBudget } from "../../../model/budget.js";
import type { Witness } from "../../../model/facts.js";
import { changesOf } from "../../../model/history.js";
import type { Demonstration, Recorder } from "../../../model/runs.js";
import type { ActorSite } from "../../../model/sites.js";
import { present } from "../../../support/errors.js";
import { type Location, spanKey } from "../../../support/location.js";
import { loopOf } from "../facts.js";
import { Execution, inputKey, type LogEntry, type SchedulerChoice } from "./execution.js";
import { narrate } from "./narrate.js";
import { scheduleOf } from "./schedule.js";
import { slice } from "./slice.js";

const MAX_SHRUNK_INPUTS = 6;
const MAX_HALVINGS = 32;

/** Tells the recorder all that a run has shown. With `loops`, that includes its history. */
export function record(run: Execution, recorder: Recorder, loops: boolean): void {
  for (const { span } of run.handled) recorder.handled(spanKey(span));
  for (const [{ span }, size] of run.peaks) recorder.peak(spanKey(span), size);
  for (const [key, { causes }] of run.alarms) {
    const best = recorder.lengthToBeat(key);
    if (best === 0) continue;
    // Whole turns, clocks and the states that a property reads make each step depend on all before it.
    const sliced = run.turnMonitor ? choicesOf(run.log.slice(0, (causes.at(-1) ?? -1) + 1)) : slice(run.log, causes);
    const again = sliced.length < best ? replay(run, sliced, key) : undefined;
    if (again?.alarms.has(key)) recorder.alarm(demonstration(again, key));
  }
  if (!loops || run.clocks) return;
  recorder.history(changesOf(run.log), (steps) => {
    const again = replay(run, choicesOf(run.log.slice(0, steps)));
    const witness = (loopStart: number, create: string): Witness => {
      const { site } = present([...again.actors.values()].find((actor) => actor.create === create)).id;
      return witnessOf(again, site.span, loopStart, site);
    };
    return { changes: changesOf(again.log), witness };
  });
}

/** `filled` is the site whose mailbox the loop of the run fills. Any other loop is a cycle of the schedule. */
export function witnessOf(run: Execution, at: Location, loopStart?: number, filled?: ActorSite): Witness {
  const { name: system, location } = run.system;
  const schedule = {
    ...scheduleOf(run, filled ? undefined : loopStart),
    ...(location.file !== at.file && { entry: { file: location.file, system } }),
  };
  return { trace: narrate(run, { loopStart }), schedule, ...loopOf(run, loopStart, filled) };
}

function demonstration(run: Execution, key: string): Demonstration {
  const alarm: Alarm = present(run.alarms.get(key)).alarm;
  const created = new Map<string, number>();
  for (const { create } of run.actors.values()) created.set(create, (created.get(create) ?? 0) + 1);
  return {
    alarm,
    length: run.log.length,
    created,
    witness: () => witnessOf(run, alarm.location),
    withLeastInputs: () => demonstration(shrinkInputs(run, key), key),
  };
}

/** Brings the integer inputs of a run as near to zero as its choices allow. */
function shrinkInputs(original: Execution, key: string): Execution {
  let run = original;
  for (const input of original.inputs.slice(0, MAX_SHRUNK_INPUTS)) {
    if (input.value.kind !== "integer") continue;
    let [low, high] = [-1n, input.value.value];
    for (let tries = 0; high - low > 1n && tries < MAX_HALVINGS; tries++) {
      const value = tries === 0 ? high - 1n : (low + high) / 2n;
      const again = replay(run, run.choices, key, [inputKey(input), { kind: "integer", value }]);
      if (again.alarms.has(key)) [run, high] = [again, value];
      else low = value;
    }
  }
  return run;
}

function choicesOf(log: readonly LogEntry[]): SchedulerChoice[] {
  return log.flatMap((entry) => entry.choice ?? []);
}

/** The choices come from a run that made them, so their replay ends. This only guards against a fault of ours. */
const REPLAY_BUDGET = 20_000_000;

/** Makes the choices in a fresh run with the same inputs, up to the first alarm of `key`. */
function replay(
  original: Execution,
  choices: readonly SchedulerChoice[],
  key?: string,
  changed?: [string, Literal],
): Execution {
  const inputs = new Map(original.inputs.map((input) => [inputKey(input), input.value]));
  if (changed) inputs.set(...changed);
  const run = new Execution(original.system, (input) => inputs.get(inputKey(input)), new Budget(REPLAY_BUDGET));
  withinBudget(() => choices.every((choice) => !run.alarms.has(key ?? "") && run.perform(choice)));
  return run;
}
