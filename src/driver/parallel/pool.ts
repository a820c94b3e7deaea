/** Runs tasks on this thread, and on others too from the moment that it pays. */
import { availableParallelism } from "node:os";
import { MEGABYTE } from "../../support/limits.js";
import type { LintOptions } from "../options.js";
import type { UnitTask } from "../tasks.js";
import type { UnitReport } from "../units.js";
import { machineMemory } from "./memory.js";
import { claim, perform, type TaskQueue } from "./queue.js";
import { WorkerPool } from "./workers.js";

/** Until then the engine is warming up, and the pace says little about the rest of the run. */
const WARM_UP_MS = 300;
/** A new thread loads and compiles everything again. It is started only if this much work is left for it. */
const WORK_PER_WORKER_MS = 2000;
/** The engine compiles and collects on other cores. A thread pays only where this much of a core is still idle. */
const IDLE_PER_WORKER = 0.65;
const MAX_THREADS = 8;
const MEMORY_PER_THREAD = 1536 * MEGABYTE;

/** The reports are in the order of the tasks, whichever thread made them. */
export async function runTasks(tasks: readonly UnitTask[], options: LintOptions): Promise<UnitReport[]> {
  const { jobs, maxMemory, onProgress } = options;
  const affordable = (): number =>
    Math.min(availableParallelism(), MAX_THREADS, Math.floor(machineMemory() / MEMORY_PER_THREAD));
  // A plug-in is code, which cannot be posted to another thread.
  const isPortable = tasks.length > 1 && tasks.every((task) => typeof task.options.mailbox !== "object");
  let mostWorkers = isPortable ? Math.max(0, Math.min(jobs ?? affordable(), tasks.length) - 1) : 0;
  const claims = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT * (mostWorkers + 1)));
  const queue: TaskQueue = { tasks, claims, maxMemory };
  const workers = new WorkerPool(queue, onProgress);

  const [started, usedBefore] = [performance.now(), process.cpuUsage()];
  const hasIdleCore = (elapsed: number): boolean => {
    const { user, system } = process.cpuUsage(usedBefore);
    return availableParallelism() - (user + system) / 1000 / elapsed >= IDLE_PER_WORKER;
  };
  const addWorkers = (): void => {
    if (workers.size >= mostWorkers) return;
    const elapsed = performance.now() - started;
    const taken = Atomics.load(claims, 0);
    const left = tasks.length - taken;
    const worth = elapsed < WARM_UP_MS ? 0 : Math.floor(((elapsed / taken) * left) / WORK_PER_WORKER_MS);
    try {
      while (workers.size < Math.min(mostWorkers, left, jobs ?? worth) && (jobs || hasIdleCore(elapsed))) workers.add();
    } catch {
      // The system gives no more threads.
      mostWorkers = workers.size;
    }
  };

  try {
    const own = new Map<number, UnitReport>();
    for (let index = claim(queue); index !== undefined; index = claim(queue)) {
      addWorkers();
      const report = await perform(queue, index, (progress) => {
        addWorkers();
        onProgress?.(progress);
      });
      own.set(index, report);
    }
    const reports: UnitReport[] = [];
    for (const index of tasks.keys()) reports.push(own.get(index) ?? (await workers.reportOf(index)));
    return reports;
  } finally {
    await workers.terminate();
  }
}
