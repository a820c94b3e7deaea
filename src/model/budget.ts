/** Thrown to stop a computation in the middle. Whatever catches it can start the same computation again later. */
export class Spent extends Error {}

/** The work that a state pays for. An instruction costs about 5 units, and a transition about as much. */
const WORK_PER_STATE = 100;
/** A search with few states gets more work for each, since its first steps are the costly ones. */
const LEAST_WORK = 4_000_000;
const WORK_BETWEEN_TICKS = 200_000;
const GRACE_SECONDS = 1;

/**
 * What one system may use. It counts states, and the work of computing them, since one state can take an endless loop
 * to reach. Both are counts, so results repeat; the clock is only a safety net.
 */
export class Budget {
  states = 0;
  timedOut = false;
  private work = 0;
  private stateLimit = 0;
  private workLimit = 0;
  private nextTick = WORK_BETWEEN_TICKS;
  private readonly deadline: number;

  constructor(
    public maxStates: number,
    timeoutSeconds = Number.POSITIVE_INFINITY,
    private readonly onTick?: (states: number) => void,
    private readonly workPerState = Math.max(WORK_PER_STATE, LEAST_WORK / maxStates),
  ) {
    this.deadline = performance.now() + 1000 * timeoutSeconds;
    this.allow(maxStates);
  }

  /** What is left, in states. */
  get remaining(): number {
    const byWork = Math.ceil(this.maxStates - this.work / this.workPerState);
    return this.timedOut ? 0 : Math.max(0, Math.min(this.maxStates - this.states, byWork));
  }

  get hasAllowance(): boolean {
    return this.work <= this.workLimit && this.states <= this.stateLimit && !this.timedOut;
  }

  /** Sets how much may be used from now on, within what is left. */
  allow(states: number): void {
    const allowed = Math.min(Math.ceil(states), this.remaining);
    this.stateLimit = this.states + allowed;
    this.workLimit = this.work + (allowed > 0 ? allowed * this.workPerState : -1);
  }

  /** Tells, whenever it is called, how much has been used since now, in states. */
  meter(): () => number {
    const { states, work } = this;
    return () => Math.max(0, this.states - states, this.inStates(this.work - work));
  }

  inStates(work: number): number {
    return work / this.workPerState;
  }

  /** Gives back all that has been used, for a search that must start over and get at least as far. */
  refund(): void {
    this.states = this.work = 0;
    this.nextTick = WORK_BETWEEN_TICKS;
  }

  /** Removes every limit, for good. */
  lift(): void {
    this.stateLimit = this.workLimit = this.nextTick = Number.POSITIVE_INFINITY;
    this.timedOut = false;
  }

  /** Does again what has been paid for once. */
  unmetered<T>(work: () => T): T {
    const { work: spent, stateLimit, workLimit, nextTick, timedOut } = this;
    this.lift();
    try {
      return work();
    } finally {
      Object.assign(this, { work: spent, stateLimit, workLimit, nextTick, timedOut });
    }
  }

  /** A budget for concrete runs, which must go on after the states are spent. It has a little time of its own, too. */
  forRuns(states: number): Budget {
    const seconds = Math.max(0, this.deadline - performance.now()) / 1000 + GRACE_SECONDS;
    return new Budget(states, seconds, () => this.onTick?.(this.states), WORK_PER_STATE);
  }

  /** Records work without stopping, for code that cannot be interrupted. */
  charge(work: number): void {
    this.work += work;
  }

  /** Records work, and throws `Spent` if the allowance is used up. */
  spend(work: number): void {
    this.work += work;
    if (this.work >= this.nextTick) {
      this.nextTick = this.work + WORK_BETWEEN_TICKS;
      this.timedOut = performance.now() > this.deadline;
      this.onTick?.(this.states);
    }
    if (!this.hasAllowance) throw new Spent();
  }
}

/** Runs `work`, and tells whether it came to its end within the budget. */
export function withinBudget(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (error instanceof Spent) return false;
    throw error;
  }
}
