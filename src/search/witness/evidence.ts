import type { Operation } from "../../eval/isolated/code.js";
import { Execution, inputKey, type SchedulerChoice } from "../../eval/isolated/concrete/execution.js";
import { slice } from "../../eval/isolated/concrete/slice.js";
import type { Literal } from "../../ir/ir.js";
import type { Alarm } from "../../model/alarms.js";
import { Budget, withinBudget } from "../../model/budget.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { findLoops } from "../loops.js";

/** A run that was made again from nothing but its choices and inputs, and that did again what it is a witness of. */
export interface Witness {
  readonly run: Execution;
  /** For a mailbox without a bound: the entry of the log from which the rest can be repeated for ever. */
  readonly loopStart?: number;
  /** No run shows it with fewer actors from these sites. */
  readonly fewest?: readonly { readonly site: ActorSite; readonly count: number }[];
}

const MAX_SAMPLES = 6;
const MAX_HALVINGS = 32;

/** What concrete runs have shown. Nothing here rests on an abstraction. */
export class Evidence {
  readonly alarms = new Map<string, Witness & { readonly alarm: Alarm }>();
  readonly loops = new Map<ActorSite, Witness>();
  readonly peaks = new Map<ActorSite, number>();
  readonly handled = new Set<ProgramPoint>();
  /** For each input, some values with which a run did something new. */
  readonly samples = new Map<Operation, Set<bigint>>();

  /** Learns from a run. With `loops`, it also looks for mailboxes that can grow for ever. */
  record(run: Execution, loops: boolean): void {
    const known = this.handled.size + this.alarms.size;
    for (const handler of run.handled) this.handled.add(handler);
    for (const [site, size] of run.peaks) this.notePeak(site, size);
    for (const [key, { causes }] of run.alarms) {
      const best = this.alarms.get(key)?.run.log.length;
      if (best !== undefined && best <= SHORT) continue;
      // Whole turns, clocks and the states that a property reads make each step depend on all before it.
      const sliced = run.turnMonitor
        ? run.log.slice(0, (causes.at(-1) ?? -1) + 1).flatMap((entry) => entry.choice ?? [])
        : slice(run.log, causes);
      if (best !== undefined && best <= sliced.length) continue;
      const again = replay(run, sliced, key);
      const alarm = again.alarms.get(key)?.alarm;
      if (alarm) this.alarms.set(key, { alarm, run: again });
    }
    if (loops && !run.clocks) this.recordLoops(run);
    if (this.handled.size + this.alarms.size > known)
      for (const { site, value } of run.inputs) this.sample(site, value);
  }

  /** Brings the integer inputs of a witness as near to zero as its choices allow. */
  shrinkInputs(key: string): void {
    const witness = present(this.alarms.get(key));
    let { run } = witness;
    for (const input of run.inputs.slice(0, MAX_SAMPLES)) {
      if (input.value.kind !== "integer") continue;
      let [low, high] = [-1n, input.value.value];
      for (let tries = 0; high - low > 1n && tries < MAX_HALVINGS; tries++) {
        const value = tries === 0 ? high - 1n : (low + high) / 2n;
        const again = replay(run, run.choices, key, [inputKey(input), { kind: "integer", value }]);
        if (again.alarms.has(key)) [run, high] = [again, value];
        else low = value;
      }
    }
    this.alarms.set(key, { ...witness, run, alarm: present(run.alarms.get(key)).alarm });
  }

  notePeak(site: ActorSite, size: number): void {
    this.peaks.set(site, Math.max(size, this.peaks.get(site) ?? 0));
  }

  sample(site: Operation, value: Literal): void {
    const samples = remember(this.samples, site, () => new Set());
    if (value.kind === "integer" && samples.size < MAX_SAMPLES) samples.add(value.value);
  }

  private recordLoops(run: Execution): void {
    for (const [site, { end }] of findLoops(run.log)) {
      if (end >= (this.loops.get(site)?.run.log.length ?? Number.POSITIVE_INFINITY)) continue;
      const again = replay(
        run,
        run.log.slice(0, end).flatMap((entry) => entry.choice ?? []),
      );
      const loop = findLoops(again.log).get(site);
      if (loop?.end === again.log.length) this.loops.set(site, { run: again, loopStart: loop.start });
    }
  }
}

/** A witness of this many steps is not worth shortening. */
const SHORT = 4;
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
