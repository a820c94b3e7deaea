/**
 * Each path of a move runs the calls before its branch again. So a search that is short of time stops following the
 * long skippable calls, also those that it could follow to their ends.
 */
import type { Routine } from "../../../eval/heap/link.js";
import type { ObservationLog } from "../../../eval/heap/observation-log.js";
import type { Fork } from "../../../eval/heap/path.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Restart } from "../../../eval/heap/signals.js";

/** A search is short of time once it allows a call no more paths than this. */
const FEW_PATHS = 12;
/** In nested calls: a long call, and what a move must have spent on such before it is begun again without them. */
const [LONG, WASTE] = [40, 3000];

/** All paths of a move must skip the same calls, so those that are found wait for the next move. */
export class LongCalls {
  private readonly taken = new Set<Routine>();
  private readonly found = new Set<Routine>();
  private fork: Fork | undefined = undefined;
  private waste = 0;
  calls = 0;

  /** Notes the start of a call, and tells whether to leave it unread. */
  skips({ path: { fork } }: Runtime, routine: Routine): boolean {
    if (fork !== this.fork) {
      for (const one of this.found) this.taken.add(one);
      this.found.clear();
      Object.assign(this, { fork, waste: 0, calls: 0 });
    }
    this.calls++;
    return this.taken.has(routine);
  }

  /** Notes the end of a call that began when `calls` had this value. */
  ended(runtime: Runtime, routine: Routine, start: number, isSkippable: () => boolean): void {
    const length = this.calls - start;
    if (length < LONG || routine.file.isLibrary || this.taken.has(routine)) return;
    if (this.found.has(routine)) this.waste += length;
    else if ((runtime.precision.mostSplits?.() ?? 0) <= FEW_PATHS && isSkippable()) this.found.add(routine);
    if (this.waste > Math.max(WASTE, this.calls / 2)) throw new Restart();
  }
}

const bySearch = new WeakMap<ObservationLog, LongCalls>();

export function longCallsOf({ precision, path, observations }: Runtime): LongCalls | undefined {
  if (!precision.mostSplits || !path.fork) return undefined;
  if (!bySearch.has(observations)) bySearch.set(observations, new LongCalls());
  return bySearch.get(observations);
}
