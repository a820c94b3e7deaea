/** `Promise`, timers, and the other ways to run code later. */
import { call } from "../../eval/heap/calls.js";
import { Continuation } from "../../eval/heap/continuation.js";
import { listOf } from "../../eval/heap/cursors.js";
import { awaitOutside } from "../../eval/heap/foreign.js";
import { HeapObject, type Value } from "../../eval/heap/heap.js";
import { append } from "../../eval/heap/operations.js";
import {
  Future,
  later,
  REJECT,
  RESOLVE,
  rejected,
  resolve,
  runExecutor,
  settle,
  TICK,
  toFuture,
  whenSettled,
} from "../../eval/heap/promises.js";
import { get } from "../../eval/heap/properties.js";
import { attempt, type Runtime } from "../../eval/heap/runtime.js";
import { cancel, setImmediateTimer, setTimer, TimerAction } from "../../eval/heap/timers.js";
import { isPrimitive, Unknown } from "../../eval/heap/unknown.js";
import { Builtin, builtins, type Call, List, Native, object } from "../../eval/heap/values.js";
import { whenAborted } from "./aborting.js";
import { makeError } from "./errors.js";
import { scriptHost } from "./host.js";
import { namespace } from "./objects.js";
import { withPrototype } from "./prototypes.js";

type Combination = "all" | "allSettled" | "race" | "any";

const RESULTS = ["results"];

class Gathering extends HeapObject<{ how: Combination; future: Future; results: Value[]; missing: number }> {
  readonly kind = "gathering";

  override get loose(): readonly string[] {
    return RESULTS;
  }

  finish(runtime: Runtime): void {
    const { how, future, results } = this.data;
    if (how === "race") return;
    const list = new List(runtime, [...results]);
    const value =
      how === "any" ? makeError(runtime, "AggregateError", "All promises were rejected", { errors: list }) : list;
    settle(runtime, future, { ok: how !== "any", value, site: this.site });
  }
}

const GATHER = new Continuation((runtime, [held, index], outcome) => {
  const gathering = held as Gathering;
  const { how, future } = gathering.data;
  const { ok, value } = outcome;
  if (how === "race" || (how === "all" && !ok) || (how === "any" && ok)) return settle(runtime, future, outcome);
  const described = (): Value =>
    object(runtime, ok ? { status: "fulfilled", value } : { status: "rejected", reason: value });
  gathering.edit().results[index as number] = how === "allSettled" ? described() : value;
  if (--gathering.edit().missing === 0) gathering.finish(runtime);
});

const COLLECT = new Continuation(GATHER.run, true);

function combine(how: Combination): Builtin["call"] {
  return ({ runtime, args }) => {
    const list = new List(runtime, []);
    const thrown = attempt(() => append(runtime, list, listOf(runtime, args[0])));
    if (thrown) return rejected(runtime, thrown.value);
    const { items, vague } = list.data;
    if (vague) return awaitOutside(runtime, new Unknown(runtime));
    const gathering = new Gathering(runtime, {
      how,
      future: new Future(runtime),
      results: items.map(() => undefined),
      missing: items.length,
    });
    for (const [index, item] of items.entries())
      whenSettled(runtime, toFuture(runtime, item), how === "race" || how === "any" ? GATHER : COLLECT, [
        gathering,
        index,
      ]);
    if (items.length === 0) gathering.finish(runtime);
    return gathering.data.future;
  };
}

export const PROMISE = namespace(
  "Promise",
  builtins({
    resolve: ({ runtime, args }) => toFuture(runtime, args[0]),
    reject: ({ runtime, args }) => rejected(runtime, args[0]),
    all: combine("all"),
    allSettled: combine("allSettled"),
    race: combine("race"),
    any: combine("any"),
    withResolvers: ({ runtime }) => {
      const promise = new Future(runtime);
      return object(runtime, {
        promise,
        resolve: new Native(runtime, RESOLVE, [promise]),
        reject: new Native(runtime, REJECT, [promise]),
      });
    },
  }),
  ({ runtime, args }) => {
    if (isPrimitive(args[0])) runtime.fail("TypeError", `a promise is given ${args[0]} in place of a function`);
    const future = new Future(runtime);
    runExecutor(runtime, future, args[0]);
    return future;
  },
  { recognizes: (value) => value instanceof Future, member: withPrototype("Promise") },
);

const CALL = new TimerAction("calls", (runtime, [callback, ...args]) => void call(runtime, callback, undefined, args));
const WAKE = new TimerAction("calls", (runtime, [future, value]) => resolve(runtime, future as Future, value));

const clear = ({ runtime, args }: Call): void => cancel(runtime, args[0]);

const QUEUE_TICK = new Continuation((runtime, held) => later(runtime, TICK, held));

/** The top level of an ES module runs as a microtask, so its ticks come after the microtasks that it queues. */
export const NEXT_TICK = new Builtin("nextTick", ({ runtime, args }) => {
  const file = runtime.stack[0]?.routine;
  const isInModule =
    file && file.procedure === file.file.program.main && scriptHost(runtime).isModule(file.procedure.span.file);
  later(runtime, isInModule ? QUEUE_TICK : TICK, args);
});

export const TIMER_FUNCTIONS = builtins({
  setTimeout: ({ runtime, args: [callback, delay, ...args] }) =>
    setTimer(runtime, { delay }, CALL, [callback, ...args]),
  setInterval: ({ runtime, args: [callback, delay, ...args] }) =>
    setTimer(runtime, { delay, repeats: true }, CALL, [callback, ...args]),
  setImmediate: ({ runtime, args }) => setImmediateTimer(runtime, CALL, args),
  requestAnimationFrame: ({ runtime, args }) => setTimer(runtime, { delay: 16 }, CALL, [args[0], new Unknown(runtime)]),
  clearTimeout: clear,
  clearInterval: clear,
  clearImmediate: clear,
  cancelAnimationFrame: clear,
  queueMicrotask: ({ runtime, args }) => later(runtime, CALL, args.slice(0, 1)),
});

/** A signal among the options ends the wait. */
function sleep(runtime: Runtime, value: Value, options: Value, start: (held: readonly Value[]) => Value): Future {
  const future = new Future(runtime);
  const timer = start([future, value]);
  const signal = isPrimitive(options) ? undefined : get(runtime, options, "signal");
  whenAborted(runtime, signal, new Native(runtime, INTERRUPT, [future, timer]));
  return future;
}

const INTERRUPT = new Builtin("abort", ({ runtime, held: [future, timer] }) => {
  cancel(runtime, timer);
  const value = makeError(runtime, "Error", "The operation was aborted", { name: "AbortError" });
  settle(runtime, future as Future, { ok: false, value, site: (future as Future).site });
});

export const TIMER_PROMISES = builtins({
  setTimeout: ({ runtime, args: [delay, value, options] }) =>
    sleep(runtime, value, options, (held) => setTimer(runtime, { delay }, WAKE, held)),
  setImmediate: ({ runtime, args: [value, options] }) =>
    sleep(runtime, value, options, (held) => setImmediateTimer(runtime, WAKE, held)),
});
