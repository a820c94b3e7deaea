import type { Witness } from "../../model/facts.js";
import type { Change } from "../../model/history.js";
import type { Demonstration, Recorder, Repetition } from "../../model/runs.js";
import { findLoops } from "./loops.js";

/** A demonstration of this many steps is not worth shortening. */
const SHORT = 4;

/** What concrete runs have shown. Nothing here rests on an abstraction. Creates and handlers are keyed by `spanKey`. */
export class Evidence implements Recorder {
  readonly alarms = new Map<string, Demonstration>();
  /** By alarm: why the program may not be able to make the run that shows it. Its finding is then only possible. */
  readonly doubts = new Map<string, string>();
  /** By alarm: the unknown at which its first replay stopped. */
  readonly obstacles = new Map<string, string>();
  /** The runs that end in a loop, which makes a mailbox ever longer. */
  readonly floods = new Map<string, { readonly length: number; witness(): Witness }>();
  readonly peaks = new Map<string, number>();
  readonly handlers = new Set<string>();

  lengthToBeat(alarm: string): number {
    const length = this.alarms.get(alarm)?.length ?? Number.POSITIVE_INFINITY;
    return length <= SHORT ? 0 : length;
  }

  alarm(demonstration: Demonstration): void {
    const { key } = demonstration.alarm;
    if (demonstration.length < this.lengthToBeat(key)) this.alarms.set(key, demonstration);
  }

  obstacle(alarm: string, reason: string): void {
    if (!this.obstacles.has(alarm)) this.obstacles.set(alarm, reason);
  }

  peak(create: string, waiting: number): void {
    this.peaks.set(create, Math.max(waiting, this.peaks.get(create) ?? 0));
  }

  handled(handler: string): void {
    this.handlers.add(handler);
  }

  isFlooded(create: string): boolean {
    return this.floods.has(create);
  }

  history(changes: readonly Change[], repeat: (steps: number) => Repetition | undefined): void {
    for (const [create, { end }] of findLoops(changes)) {
      const again = end < (this.floods.get(create)?.length ?? Number.POSITIVE_INFINITY) && repeat(end);
      const loop = again && findLoops(again.changes).get(create);
      if (again && loop && loop.end === again.changes.length)
        this.floods.set(create, { length: loop.end, witness: () => again.witness(loop.start, create) });
    }
  }
}
