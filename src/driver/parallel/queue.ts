/** The work of a run, which all threads take from. */

import { present } from "../../support/errors.js";
import type { LintOptions } from "../options.js";
import type { UnitTask } from "../tasks.js";
import { analyzeUnit, skipOf, type UnitReport } from "../units.js";
import { memoryGuard } from "./memory.js";

export interface TaskQueue {
  readonly tasks: readonly UnitTask[];
  /** In shared memory. Slot 0 counts the tasks that are taken, and slot n has the one that worker n took last. */
  readonly claims: Int32Array;
  readonly maxMemory: number | undefined;
}

/**
 * The index of a task that no other thread has, or nothing once all are taken. A search never yields, so a thread
 * that is busy with one could not hand tasks out; each has to help itself.
 */
export function claim({ tasks, claims }: TaskQueue): number | undefined {
  const index = Atomics.add(claims, 0, 1);
  return index < tasks.length ? index : undefined;
}

/** Only a wrong option is thrown. Whatever else goes wrong concerns this task alone. */
export async function perform(
  queue: TaskQueue,
  index: number,
  onProgress?: LintOptions["onProgress"],
): Promise<UnitReport> {
  const task = present(queue.tasks[index]);
  const guard = memoryGuard(present(task.unit.files[0]), queue.maxMemory);
  const watch: LintOptions["onProgress"] = (progress) => {
    guard();
    onProgress?.(progress);
  };
  try {
    return await analyzeUnit(task.unit, task.files, { ...task.options, onProgress: watch });
  } catch (error) {
    return failure(task, error);
  }
}

export function failure({ unit }: UnitTask, error: unknown): UnitReport {
  return { findings: [], systems: [], skipped: [skipOf(error, present(unit.files[0]))], losses: [], liveHandlers: [] };
}
