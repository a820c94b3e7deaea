/**
 * Computes to a fixed point. What has read a value that then grows is computed again. What has only used the result of
 * such a computation is computed again if that result turns out to differ, which it seldom does.
 */

/** Something that computations read. */
export class Dependency {
  readers: Set<Computation> | undefined = undefined;
}

export abstract class Computation extends Dependency {
  /** One that is `suspect` has used a result that may have changed. */
  status: "current" | "suspect" | "stale" = "stale";
  /** Those whose results it has used, in order. */
  used: Computation[] = [];
  changedAt = 0;
  checkedAt = 0;

  /** Tells whether its result has changed. */
  abstract compute(): boolean;

  /** Runs the check of what it has used. */
  whileChecked(check: () => boolean): boolean {
    return check();
  }
}

class Task extends Computation {
  constructor(private readonly work: () => void) {
    super();
  }

  compute(): boolean {
    this.work();
    return false;
  }
}

export class Fixpoint {
  private running: Computation | undefined;
  private readonly pending = new Set<Computation>();
  private clock = 0;

  /** The work is done again whenever something that it has read changes. */
  schedule(work: () => void): void {
    this.pending.add(new Task(work));
  }

  /** The same, with a first run at once. What it reads is nothing to the computation that is running. */
  start(work: () => void): void {
    this.refresh(new Task(work));
  }

  solve(): void {
    for (const task of this.pending) {
      this.pending.delete(task);
      this.refresh(task);
    }
  }

  /** Brings it up to date for the computation that is running. */
  use(computation: Computation): void {
    const { running } = this;
    this.read(computation);
    if (running && running.used.at(-1) !== computation) running.used.push(computation);
    this.refresh(computation);
  }

  read(source: Dependency): void {
    if (!this.running) return;
    source.readers ??= new Set();
    source.readers.add(this.running);
  }

  changed(source: Dependency): void {
    const { readers = [] } = source;
    source.readers = undefined;
    for (const reader of readers) this.mark(reader, "stale");
  }

  private mark(computation: Computation, status: "suspect" | "stale"): void {
    const wasCurrent = computation.status === "current";
    if (wasCurrent || status === "stale") computation.status = status;
    if (!wasCurrent) return;
    if (computation instanceof Task) this.pending.add(computation);
    for (const reader of computation.readers ?? []) this.mark(reader, "suspect");
  }

  private refresh(computation: Computation): void {
    const { status, checkedAt } = computation;
    if (status === "current") return;
    // From here on a change marks it again.
    computation.status = "current";
    computation.checkedAt = this.clock;
    const hasChanged = (other: Computation): boolean => {
      this.refresh(other);
      return other.changedAt > checkedAt;
    };
    if (status === "suspect" && !computation.whileChecked(() => computation.used.some(hasChanged))) return;
    const outer = this.running;
    [this.running, computation.used] = [computation, []];
    try {
      if (computation.compute()) computation.changedAt = ++this.clock;
    } finally {
      this.running = outer;
    }
    computation.checkedAt = this.clock;
  }
}
