/** Finds times at which the moves of a run can happen, given the delays of its timers. */
import type { Timer } from "../timers.js";
import type { Move, World } from "../world.js";

/** Timers that are due at the same time fire in the order in which they were set. */
const TIE = 0.001;

export class Clock {
  /** Each says that move `to` is at least `gap` later than move `from`. */
  private readonly gaps: { from: number; to: number; gap: number }[] = [];
  private readonly settings = new Map<Timer, { move: number; order: number }>();
  private moves = 0;
  private orders = 0;
  private dependsOnUnknown = false;

  /** With threads, any step may be late. On an event loop, time passes only while the mailboxes are empty. */
  constructor(private readonly hasThreads: boolean) {}

  /** Call it just before the move runs. */
  note(world: World, { task, timer: firing }: Move): void {
    const now = this.moves++;
    const previous = Math.max(0, now - 1);
    for (const timer of [...world.data.timers].sort((a, b) => a.serial - b.serial)) {
      if (!this.settings.has(timer)) this.settings.set(timer, { move: previous, order: this.orders++ });
    }
    this.gaps.push({ from: previous, to: now, gap: 0 });
    if (task === "receive" && !this.hasThreads) this.gaps.push({ from: now, to: previous, gap: 0 });
    const own = firing && this.settings.get(firing);
    for (const timer of world.data.timers) {
      const { move = 0, order = 0 } = this.settings.get(timer) ?? {};
      const delay = timer.data.delay === undefined ? undefined : Math.max(1, timer.data.delay);
      if (delay === undefined) {
        this.dependsOnUnknown ||= firing !== undefined && world.data.timers.length > 1;
        continue;
      }
      if (timer === firing) this.gaps.push({ from: move, to: now, gap: delay });
      this.gaps.push({ from: now, to: move, gap: -delay + (own && order < own.order ? TIE : 0) });
    }
    if (firing) this.settings.delete(firing);
  }

  /** The earliest time of each move, or nothing if no times fit. */
  solve(): number[] | undefined {
    const times: number[] = new Array(this.moves).fill(0);
    for (let round = 0; round <= this.moves && !this.dependsOnUnknown; round++) {
      let changed = false;
      for (const { from, to, gap } of this.gaps) {
        const earliest = (times[from] ?? 0) + gap;
        if (earliest <= (times[to] ?? 0) + TIE / 10) continue;
        times[to] = earliest;
        changed = true;
      }
      if (!changed) return times.map((time) => Math.ceil(time - TIE / 2));
    }
    return undefined;
  }
}
