/** Stops a search before the engine runs out of memory, which would end the whole process. */
import { totalmem } from "node:os";
import type * as V8 from "node:v8";
import type * as Vm from "node:vm";
import { SourceError } from "../../support/errors.js";
import { DEFAULT_MAX_MEMORY_MB, MEGABYTE, showBytes } from "../../support/limits.js";
import { startOfFile } from "../../support/location.js";
import { loadNow } from "../../support/package.js";

/** The rest of the engine's heap is for a table that doubles between two checks, and for writing the report. */
const HEAP_SHARE = 0.6;
/** The engine counts its space for new objects into the size of the heap, but nothing can stay there. */
const YOUNG_SPACE = 48 * MEGABYTE;
/** A collection takes a while, so another is forced only after this much growth beyond the limit. */
const SLACK = 1.15;

/** Of the machine, or of the container that the process is in. */
export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

let collect: (() => void) | undefined;

/** Garbage from earlier systems must not count, and the engine collects only when it sees fit. */
function collectGarbage(): void {
  if (!collect) {
    loadNow<typeof V8>("node:v8").setFlagsFromString("--expose-gc");
    collect = loadNow<typeof Vm>("node:vm").runInNewContext("gc");
  }
  // The second waits until the buffers that the first found dead are given back.
  collect?.();
  collect?.();
}

/** A check to call often while `file` is analyzed. It throws a `SourceError` once the thread uses too much. */
export function memoryGuard(file: string, megabytes: number | undefined): () => void {
  let limits: { heap: number; total: number } | undefined;
  let calls = 0;
  let slack = 1;
  return () => {
    // The first call comes before any work, and a small system makes no other.
    if (calls++ === 0) return;
    const { getHeapStatistics } = loadNow<typeof V8>("node:v8");
    limits ??= {
      heap: HEAP_SHARE * (getHeapStatistics().heap_size_limit - YOUNG_SPACE),
      total: megabytes ? megabytes * MEGABYTE : Math.min(DEFAULT_MAX_MEMORY_MB * MEGABYTE, machineMemory() / 2),
    };
    const { heap, total } = limits;
    const excess = (factor: number): string | undefined => {
      const { used_heap_size: used, external_memory: external } = getHeapStatistics();
      if (used + external > factor * total) return `the limit of ${showBytes(total)} of memory; raise --max-memory`;
      if (used <= factor * heap) return undefined;
      return `the ${showBytes(heap)} that Node.js has room for; raise --max-old-space-size in NODE_OPTIONS`;
    };
    if (!excess(slack)) return;
    collectGarbage();
    slack = SLACK;
    const cause = excess(1);
    if (cause) throw new SourceError(`the analysis needs more than ${cause}, or lower --max-states`, startOfFile(file));
  };
}
