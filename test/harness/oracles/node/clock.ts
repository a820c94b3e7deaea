/** A fake event loop. Microtasks stay real. */

export interface Timer {
  readonly id: number;
  readonly delay: number;
  readonly due: number;
  readonly repeats: boolean;
  readonly callback: () => void;
}

type Callback = (...values: unknown[]) => void;

/** Lets all microtasks run, and Node report the rejections that they leave unhandled. */
const drainMicrotasks = () => new Promise((resolve) => setImmediate(resolve));

export class Clock {
  private now = 0;
  private nextId = 1;
  private readonly timers = new Map<number, Timer>();
  private readonly immediates = new Map<number, () => void>();

  constructor(private readonly onError: (error: unknown) => void) {}

  readonly globals = {
    setTimeout: (callback: Callback, delay = 0, ...values: unknown[]) =>
      this.schedule(this.nextId++, () => callback(...values), delay, false),
    setInterval: (callback: Callback, delay = 0, ...values: unknown[]) =>
      this.schedule(this.nextId++, () => callback(...values), delay, true),
    setImmediate: (callback: Callback, ...values: unknown[]) => {
      this.immediates.set(this.nextId, () => callback(...values));
      return this.nextId++;
    },
    clearTimeout: (id: number) => this.clear(id),
    clearInterval: (id: number) => this.clear(id),
    clearImmediate: (id: number) => this.clear(id),
  };

  /** In the order in which they were set. */
  get pending(): Timer[] {
    return [...this.timers.values()];
  }

  /** The timer that a real clock would fire next. */
  get next(): Timer | undefined {
    return this.pending.sort((a, b) => a.due - b.due)[0];
  }

  /** Whether any timing of the outside events lets it fire next: none that was set before it is as short. */
  canFire(timer: Timer): boolean {
    return this.pending.find(({ delay }) => delay <= timer.delay) === timer;
  }

  fire(timer: Timer) {
    this.now = Math.max(this.now, timer.due);
    this.timers.delete(timer.id);
    if (timer.repeats) this.schedule(timer.id, timer.callback, timer.delay, true);
    this.attempt(timer.callback);
  }

  /** Runs everything that needs no time to pass. */
  async settle() {
    await drainMicrotasks();
    for (const [id, callback] of this.immediates) {
      this.immediates.delete(id);
      this.attempt(callback);
      await drainMicrotasks();
    }
  }

  /** Runs a task of the event loop, where a throw is an uncaught exception. */
  attempt(task: () => void) {
    try {
      task();
    } catch (error) {
      this.onError(error);
    }
  }

  private schedule(id: number, callback: () => void, delay: number, repeats: boolean) {
    this.timers.set(id, { id, delay, due: this.now + Math.max(1, delay), repeats, callback });
    return id;
  }

  private clear(id: number) {
    this.timers.delete(id);
    this.immediates.delete(id);
  }
}
