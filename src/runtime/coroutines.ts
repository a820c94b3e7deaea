/** Async functions and generators: routines whose frames wait in the heap. */

import { Continuation } from "./continuation.js";
import { blur, escapeAll } from "./escape.js";
import type { Maker, Site, Value } from "./heap.js";
import { execute, Suspension, write } from "./interpreter.js";
import type { Instruction, Routine } from "./link.js";
import { liveSlots } from "./liveness.js";
import { powersOf } from "./powers.js";
import { Future, resolve, settle, toFuture, whenSettled } from "./promises.js";
import type { Runtime } from "./runtime.js";
import { Thrown } from "./signals.js";
import { Unknown } from "./unknown.js";
import { builtins, Cell, Model, Native, object, SYMBOL_PREFIX } from "./values.js";

const SLOTS = ["slots"];
const UNSTARTED = -1;
const FINISHED = -2;

export class Frame extends Model<{ routine: Routine; pc: number; slots: Value[] }> {
  readonly kind = "frame";

  constructor(maker: Maker, routine: Routine, slots: Value[]) {
    super(maker, { routine, pc: UNSTARTED, slots });
  }

  override get loose(): readonly string[] {
    return SLOTS;
  }

  override get exposed(): readonly Value[] {
    return this.data.slots;
  }

  member(runtime: Runtime, key: string): Value {
    const method = GENERATOR.get(key);
    return method ? new Native(runtime, method, [this]) : new Unknown(runtime);
  }

  /** Runs up to the next `await` or `yield`, or to the end. */
  resume(runtime: Runtime, value: Value, thrown?: Thrown): Value | Suspension {
    const { routine, pc } = this.data;
    if (pc === FINISHED) return undefined;
    const slots = [...this.data.slots];
    const waiting = routine.body.code[pc];
    if (waiting && !thrown) write(runtime, slots, waiting, value);
    Object.assign(this.edit(), { pc: FINISHED, slots: [] });
    if (runtime.isOpaque(routine)) {
      escapeAll(runtime, slots, true);
      for (const cell of slots)
        if (cell instanceof Cell && powersOf(routine).assigns.size > 0 && cell.pin === undefined) blur(runtime, cell);
      return new Unknown(runtime);
    }
    const result = execute(runtime, routine, slots, thrown ? Math.max(0, pc) : pc + 1, thrown);
    if (result instanceof Suspension) {
      const kept: Value[] = slots.map(() => undefined);
      for (const slot of liveSlots(routine.body, result.pc)) kept[slot] = slots[slot];
      Object.assign(this.edit(), { pc: result.pc, slots: kept });
    }
    return result;
  }
}

export function startGenerator(runtime: Runtime, routine: Routine, slots: Value[]): Frame {
  return new Frame(runtime, routine, slots);
}

function stepResult(runtime: Runtime, result: Value | Suspension): Value {
  if (result instanceof Unknown) return result;
  const suspended = result instanceof Suspension;
  return object(runtime, { value: suspended ? result.value : result, done: !suspended });
}

const GENERATOR = builtins({
  next: ({ runtime, held, args }) => stepResult(runtime, (held[0] as Frame).resume(runtime, args[0])),
  throw: ({ runtime, held, args, site }) =>
    stepResult(runtime, (held[0] as Frame).resume(runtime, undefined, new Thrown(args[0], site))),
  return: ({ runtime, held, args }) => {
    Object.assign((held[0] as Frame).edit(), { pc: FINISHED, slots: [] });
    return stepResult(runtime, args[0]);
  },
  [`${SYMBOL_PREFIX}iterator`]: ({ held }) => held[0],
});

export function startAsync(runtime: Runtime, routine: Routine, slots: Value[]): Future {
  const future = new Future(runtime);
  proceed(runtime, new Frame(runtime, routine, slots), future, undefined);
  return future;
}

const AWAIT = new Continuation((runtime, [frame, future], { ok, value, site }) => {
  runtime.returned = site;
  proceed(runtime, frame as Frame, future as Future, value, ok ? undefined : new Thrown(value, site));
});

function proceed(runtime: Runtime, frame: Frame, future: Future, value: Value, thrown?: Thrown): void {
  const caller = runtime.at;
  try {
    const result = frame.resume(runtime, value, thrown);
    if (!(result instanceof Suspension)) return void resolve(runtime, future, result, runtime.returned as Site);
    runtime.at = frame.data.routine.body.code[result.pc] as Instruction;
    whenSettled(runtime, toFuture(runtime, result.value), AWAIT, [frame, future]);
  } catch (signal) {
    if (!(signal instanceof Thrown)) throw signal;
    settle(runtime, future, { ok: false, value: signal.value, site: signal.site });
  } finally {
    runtime.at = caller;
  }
}
