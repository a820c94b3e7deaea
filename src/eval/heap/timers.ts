/**
 * Timers. Each knows the least and the most time that it has left, and which others must fire before it. In a closed
 * system those bounds are exact. Once time can pass at will, only the order is kept.
 */
import type { Actor } from "./actor.js";
import { Continuation } from "./continuation.js";
import { HeapObject, type Site, type Value } from "./heap.js";
import type { Runtime } from "./runtime.js";
import { known, Unknown } from "./unknown.js";
import { builtins, Model } from "./values.js";
import type { Move, World } from "./world.js";

/** A shorter timer may fire while actors still have messages waiting. */
export const PATIENT_DELAY = 10;

/**
 * What a timer does, if it can be followed where actors are apart. One that `sends` holds the receiver and the envelope,
 * and itself too if cancelling it takes the message back. One that `launches` starts a thread, and one that `calls` runs
 * code between two turns of its owner.
 */
export class TimerAction extends Continuation {
  constructor(
    readonly effect: "sends" | "launches" | "calls",
    run: Continuation["run"],
  ) {
    super(run);
  }
}

type TimerData = {
  site: Site;
  owner: Actor | undefined;
  /** In milliseconds, if it is known. */
  delay: number | undefined;
  repeats: boolean;
  least: number;
  most: number;
  after: readonly Timer[];
  continuation: Continuation;
  held: readonly Value[];
  /** What its owner cancels it by. */
  id: Value;
  isImmediate?: true;
};

const HANDLE = builtins({
  ref: ({ self }) => self,
  unref: ({ runtime, self }) => {
    runtime.assume("the process lives until a timer fires, even one that does not keep it alive");
    runtime.path.effects.unrefsTimer = true;
    return self;
  },
  close: ({ runtime, self }) => {
    cancel(runtime, self);
    return self;
  },
  refresh: ({ runtime, self }) => {
    if (!(self instanceof Timer) || !runtime.world.data.timers.includes(self)) {
      runtime.assume("a timer that has fired is not started again by `refresh`");
      return self;
    }
    cancel(runtime, self, true);
    arm(runtime, self);
    return self;
  },
});

export class Timer extends Model<TimerData> {
  readonly kind = "timer";

  member(runtime: Runtime, key: string): Value {
    const method = HANDLE.get(key);
    return method ? runtime.native(method) : key === "then" ? undefined : new Unknown(runtime);
  }

  /** With `isEarly`, the library would first run something else. */
  move(isEarly = false): Move {
    const { site, owner, delay } = this.data;
    const unknown = isEarly ? site : undefined;
    return { task: "timer", actor: owner, site, delay, timer: this, unknown, run: (runtime) => this.fire(runtime) };
  }

  private fire(runtime: Runtime): void {
    const { world } = runtime;
    const { site, delay, repeats, least, continuation, held } = this.data;
    const most = Math.min(...world.data.timers.map(({ data }) => data.most));
    cancel(runtime, this, repeats);
    for (const other of world.data.timers) {
      Object.assign(other.edit(), {
        least: Math.max(0, other.data.least - most),
        most: Math.max(0, other.data.most - least),
      });
    }
    if (repeats) arm(runtime, this);
    runtime.tell(site, () => ({
      kind: "input",
      step: delay === undefined ? "wakes up" : `wakes up after ${delay} ms`,
    }));
    continuation.run(runtime, held, { ok: true, value: undefined, site });
  }
}

export interface TimerOptions {
  readonly delay: Value;
  readonly repeats?: boolean;
  readonly id?: Value;
  readonly isImmediate?: true;
}

export function setTimer(
  runtime: Runtime,
  setting: TimerOptions,
  continuation: Continuation,
  held: readonly Value[],
): Timer {
  const { repeats = false, id } = setting;
  const given = known(setting.delay);
  const wanted = given instanceof HeapObject ? undefined : Math.max(0, Number(given) || 0);
  const delay = wanted !== undefined && wanted > runtime.host.semantics.longestDelay ? 0 : wanted;
  const data = {
    site: runtime.at,
    owner: runtime.owner,
    delay,
    repeats,
    least: 0,
    most: 0,
    after: [],
    continuation,
    held,
    id,
  };
  const timer = new Timer(runtime, setting.isImmediate ? { ...data, isImmediate: true } : data);
  arm(runtime, timer);
  runtime.turn?.acted();
  return timer;
}

/** The callback of `setImmediate`, which waits in one queue with the turns of the actors that use that function. */
export function setImmediateTimer(runtime: Runtime, continuation: Continuation, held: readonly Value[]): Timer {
  const timer = setTimer(runtime, { delay: 0, isImmediate: true }, continuation, held);
  runtime.world.edit().runQueue.push(timer);
  return timer;
}

function arm(runtime: Runtime, timer: Timer): void {
  const { timers } = runtime.world.edit();
  const { delay } = timer.data;
  runtime.journal?.note(["timer", timer]);
  // Node.js takes a delay of 0 for 1.
  const [least, most] = delay === undefined ? [0, Number.POSITIVE_INFINITY] : [Math.max(1, delay), Math.max(1, delay)];
  // Whether an immediate or a timeout of 1 ms comes first depends on how fast the process is.
  const races = ({ data }: Timer): boolean => data.isImmediate !== timer.data.isImmediate && data.most === least;
  Object.assign(timer.edit(), {
    least,
    most,
    after: timers.filter((other) => other.data.most <= least && !races(other)),
  });
  for (const other of timers) if (other.data.least > most) other.edit().after = [...other.data.after, timer];
  // The list is kept in an order that does not depend on when each was set, so that equal states look equal.
  const place = timers.findIndex(({ data }) => data.site.uid > timer.data.site.uid);
  timers.splice(place < 0 ? timers.length : place, 0, timer);
}

export function cancel(runtime: Runtime, timer: Value, toRepeat = false): void {
  if (!(timer instanceof Timer) || !runtime.world.data.timers.includes(timer)) return;
  runtime.journal?.note(["cancel", timer, timer.data.held]);
  runtime.world.remove("timers", timer);
  runtime.world.remove("runQueue", timer);
  for (const other of runtime.world.data.timers) {
    if (other.data.after.includes(timer)) other.edit().after = other.data.after.filter((one) => one !== timer);
  }
  Object.assign(timer.edit(), { least: 0, most: 0, after: [] }, !toRepeat && { held: [], owner: undefined });
}

export function dueTimers({ data: { timers } }: World, anyOrder = false): readonly Timer[] {
  if (anyOrder) return timers;
  const deadline = Math.min(...timers.map(({ data }) => data.most));
  return timers.filter(({ data }) => data.after.length === 0 && data.least <= deadline);
}

/** Forgets how long each timer has run. */
export function loosenTimers({ data: { timers } }: World): void {
  for (const timer of timers) {
    const most = Math.max(1, timer.data.delay ?? Number.POSITIVE_INFINITY);
    if (timer.data.least !== 0 || timer.data.most !== most) Object.assign(timer.edit(), { least: 0, most });
  }
}
