/** The worker threads of one run. */
import type * as Threads from "node:worker_threads";
import { present, SourceError, UsageError } from "../../support/errors.js";
import { startOfFile } from "../../support/location.js";
import { loadNow, packageFile } from "../../support/package.js";
import { announceRead, type Read } from "../../support/reads.js";
import type { LintOptions } from "../options.js";
import type { UnitReport } from "../units.js";
import { failure, type TaskQueue } from "./queue.js";

export interface WorkerData {
  readonly queue: TaskQueue;
  readonly slot: number;
}

export type WorkerMessage =
  | { readonly kind: "report"; readonly index: number; readonly report: UnitReport }
  | { readonly kind: "usage-error"; readonly index: number; readonly cause: string }
  | { readonly kind: "progress"; readonly progress: { readonly system: string; readonly states: number } }
  | { readonly kind: "read"; readonly read: Read };

export class WorkerPool {
  private readonly workers: Threads.Worker[] = [];
  private readonly results = new Map<number, UnitReport | UsageError>();
  private wake: (() => void) | undefined;

  constructor(
    private readonly queue: TaskQueue,
    private readonly onProgress: LintOptions["onProgress"],
    private readonly entry = packageFile("dist/bundle/worker.cjs"),
  ) {}

  get size(): number {
    return this.workers.length;
  }

  /** A worker that cannot start takes no task, so the other threads do its share. */
  add(): void {
    const { queue } = this;
    const slot = this.size + 1;
    queue.claims[slot] = -1;
    const { Worker } = loadNow<typeof Threads>("node:worker_threads");
    const worker = new Worker(this.entry, { workerData: { queue, slot } satisfies WorkerData, execArgv: [] });
    this.workers.push(worker);
    let fault: unknown = new Error("its thread ended");
    worker.on("message", (message: WorkerMessage) => this.receive(message));
    worker.on("error", (error) => {
      fault = error;
    });
    // All that a worker has posted is delivered before this.
    worker.on("exit", () => {
      const index = Atomics.load(queue.claims, slot);
      const task = queue.tasks[index];
      if (!task || this.results.has(index)) return;
      const exhausted = Object(fault).code === "ERR_WORKER_OUT_OF_MEMORY";
      const refusal =
        "the analysis needs more memory than Node.js has room for; raise --max-old-space-size in NODE_OPTIONS";
      this.settle(
        index,
        failure(task, exhausted ? new SourceError(refusal, startOfFile(present(task.unit.files[0]))) : fault),
      );
    });
  }

  /** Waits for a task that a worker has taken. */
  async reportOf(index: number): Promise<UnitReport> {
    for (;;) {
      const result = this.results.get(index);
      if (result instanceof UsageError) throw result;
      if (result) return result;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }

  async terminate(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private receive(message: WorkerMessage): void {
    switch (message.kind) {
      case "report":
        this.settle(message.index, message.report);
        break;
      case "usage-error":
        this.settle(message.index, new UsageError(message.cause));
        break;
      case "progress":
        this.onProgress?.(message.progress);
        break;
      case "read":
        announceRead(message.read.path, message.read.isFolder);
    }
  }

  private settle(index: number, result: UnitReport | UsageError): void {
    this.results.set(index, result);
    this.wake?.();
  }
}
