/** The entry of a worker thread. */
import { parentPort, workerData } from "node:worker_threads";
import { causeOf } from "../../support/errors.js";
import { onRead } from "../../support/reads.js";
import { claim, perform } from "./queue.js";
import type { WorkerData, WorkerMessage } from "./workers.js";

const PROGRESS_EVERY_MS = 50;

const { queue, slot }: WorkerData = workerData;
const post = (message: WorkerMessage): void => parentPort?.postMessage(message);

async function work(): Promise<void> {
  let shown = performance.now();
  for (let index = claim(queue); index !== undefined; index = claim(queue)) {
    Atomics.store(queue.claims, slot, index);
    try {
      const report = await perform(queue, index, (progress) => {
        if (performance.now() - shown < PROGRESS_EVERY_MS) return;
        shown = performance.now();
        post({ kind: "progress", progress });
      });
      post({ kind: "report", index, report });
    } catch (error) {
      post({ kind: "usage-error", index, cause: causeOf(error) });
    }
  }
}

onRead((read) => post({ kind: "read", read }));
void work();
