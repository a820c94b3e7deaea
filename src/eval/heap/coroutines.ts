/** Async functions and generators: routines whose frames wait in the heap. */

import { Continuation, type Outcome } from "./continuation.js";
import { stepOf } from "./cursors.js";
import { blur, escapeAll } from "./escape.js";
import { HeapObject, type Maker, type Site, type Value } from "./heap.js";
import { execute, Suspension, write } from "./interpreter.js";
import type { Instruction, Routine } from "./link.js";
import { liveSlots } from "./live-slots.js";
import { Future, resolve, settle, toFuture, whenSettled } from "./promises.js";
import type { Runtime } from "./runtime.js";
import { Thrown } from "./signals.js";
import { staticEffectsOf } from "./static-effects.js";
import { Unknown } from "./unknown.js";
import { ASYNC_ITERATOR, Builtin, builtins, type Call, Cell, ITERATOR, Model, Native } from "./values.js";

const SLOTS = ["slots"];
const UNSTARTED = -1;
const FINISHED = -2;

/** What is thrown into a generator to make it return. Only finalizers take it. */
export class Completion extends HeapObject<{ value: Value }> {
  readonly kind = "completion";
}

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
    return methodOf(runtime, GENERATOR, this, key);
  }

  /** Runs up to the next `await` or `yield`, or to the end. */
  resume(runtime: Runtime, value: Value, thrown?: Thrown): Value | Suspension {
    const { routine, pc } = this.data;
    if (pc === FINISHED && thrown) throw thrown;
    if (pc === FINISHED) return undefined;
    const slots = [...this.data.slots];
    const waiting = routine.body.code[pc];
    if (waiting && !thrown) write(runtime, slots, waiting, value);
    Object.assign(this.edit(), { pc: FINISHED, slots: [] });
    if (runtime.callPolicy.isOpaque(routine)) {
      escapeAll(runtime, slots, true);
      for (const cell of slots)
        if (cell instanceof Cell && staticEffectsOf(routine).assigns.size > 0 && cell.pin === undefined)
          blur(runtime, cell);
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

function methodOf(runtime: Runtime, methods: ReadonlyMap<string, Builtin>, generator: Model, key: string): Value {
  const method = methods.get(key);
  if (method) return new Native(runtime, method, [generator]);
  return key === "then" || key === ITERATOR || key === ASYNC_ITERATOR ? undefined : new Unknown(runtime);
}

export function startGenerator(runtime: Runtime, routine: Routine, slots: Value[]): Value {
  const frame = new Frame(runtime, routine, slots);
  return routine.procedure.suspends === "generator" ? frame : new AsyncGenerator(runtime, { frame, requests: [] });
}

const REQUESTS = ["next", "throw", "return"] as const;

/** What resumes a generator for a call of one of its methods, if that is not a plain value. */
function thrownBy(runtime: Runtime, method: string, value: Value, site: Site): Thrown | undefined {
  if (method === "next") return undefined;
  return new Thrown(method === "throw" ? value : new Completion(runtime, { value }), site);
}

/** The generators whose code is on the stack. */
const running = new Set<Frame>();

function resumeGenerator(runtime: Runtime, frame: Frame, value: Value, thrown?: Thrown): Value | Suspension {
  if (running.has(frame)) runtime.fail("TypeError", "the generator is running already");
  try {
    running.add(frame);
    return frame.resume(runtime, value, thrown);
  } catch (signal) {
    if (signal instanceof Thrown && signal.value instanceof Completion) return signal.value.data.value;
    throw signal;
  } finally {
    running.delete(frame);
  }
}

/** Where a generator is no longer followed, it is not known whether it is done either. */
function resultOf(runtime: Runtime, { data }: Frame, result: Value | Suspension): Value {
  if (result instanceof Suspension) return stepOf(runtime, result.value, false);
  return runtime.callPolicy.isOpaque(data.routine) ? new Unknown(runtime) : stepOf(runtime, result, true);
}

function generatorMethods(iterator: string, request: (method: string, given: Call) => Value) {
  const methods = REQUESTS.map((name) => [name, new Builtin(name, (given) => request(name, given))] as const);
  return new Map([...methods, ...builtins({ [iterator]: ({ held }) => held[0] })]);
}

const GENERATOR = generatorMethods(ITERATOR, (method, { runtime, held, args: [value], site }) => {
  const frame = held[0] as Frame;
  return resultOf(runtime, frame, resumeGenerator(runtime, frame, value, thrownBy(runtime, method, value, site)));
});

class Request extends HeapObject<{ method: string; value: Value; future: Future }> {
  readonly kind = "request";
}

/** It serves its requests in order, and is at work on the first. */
class AsyncGenerator extends Model<{ frame: Frame; requests: Request[] }> {
  readonly kind = "async-generator";

  override get exposed(): readonly Value[] {
    return [this.data.frame];
  }

  member(runtime: Runtime, key: string): Value {
    return methodOf(runtime, ASYNC_GENERATOR, this, key);
  }

  serve(runtime: Runtime): void {
    const [request] = this.data.requests;
    if (!request) return;
    const { method, value } = request.data;
    this.proceed(runtime, value, thrownBy(runtime, method, value, request.site));
  }

  proceed(runtime: Runtime, value: Value, thrown?: Thrown): void {
    const { frame } = this.data;
    const caller = runtime.at;
    let outcome: Outcome;
    try {
      const result = resumeGenerator(runtime, frame, value, thrown);
      const waiting = result instanceof Suspension ? frame.data.routine.body.code[result.pc] : undefined;
      if (result instanceof Suspension && waiting?.name === "await") {
        runtime.at = waiting;
        whenSettled(runtime, toFuture(runtime, result.value), AWAIT_IN_GENERATOR, [this]);
        return;
      }
      outcome = { ok: true, value: resultOf(runtime, frame, result), site: caller };
    } catch (signal) {
      if (!(signal instanceof Thrown)) throw signal;
      outcome = { ok: false, value: signal.value, site: signal.site };
    } finally {
      runtime.at = caller;
    }
    settle(runtime, (this.edit().requests.shift() as Request).data.future, outcome);
    this.serve(runtime);
  }
}

const ASYNC_GENERATOR = generatorMethods(ASYNC_ITERATOR, (method, { runtime, held, args: [value] }) => {
  const [generator, future] = [held[0] as AsyncGenerator, new Future(runtime)];
  if (generator.edit().requests.push(new Request(runtime, { method, value, future })) === 1) generator.serve(runtime);
  return future;
});

const AWAIT_IN_GENERATOR = new Continuation((runtime, [generator], { ok, value, site }) =>
  (generator as AsyncGenerator).proceed(runtime, value, ok ? undefined : new Thrown(value, site)),
);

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
