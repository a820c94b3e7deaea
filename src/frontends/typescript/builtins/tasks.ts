/** `Promise`, timers, and the other ways to run code later. */
import { call } from "../../../runtime/calls.js";
import { Continuation } from "../../../runtime/continuation.js";
import { listOf } from "../../../runtime/cursors.js";
import { awaitOutside } from "../../../runtime/foreign.js";
import { Thing, type Value } from "../../../runtime/heap.js";
import {
  Future,
  later,
  REJECT,
  RESOLVE,
  rejected,
  resolve,
  runExecutor,
  settle,
  toFuture,
  whenSettled,
} from "../../../runtime/promises.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { cancel, setTimer } from "../../../runtime/timers.js";
import { Unknown } from "../../../runtime/unknown.js";
import { Builtin, builtins, type Call, List, Native, object } from "../../../runtime/values.js";
import { makeError, namespace } from "./objects.js";

type Combination = "all" | "allSettled" | "race" | "any";

const RESULTS = ["results"];

class Gathering extends Thing<{ how: Combination; future: Future; results: Value[]; missing: number }> {
  readonly kind = "gathering";

  override get loose(): readonly string[] {
    return RESULTS;
  }

  finish(runtime: Runtime): void {
    const { how, future, results } = this.data;
    if (how === "race") return;
    const value =
      how === "any"
        ? makeError(runtime, "AggregateError", "All promises were rejected")
        : new List(runtime, [...results]);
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

function combine(how: Combination): Builtin["call"] {
  return ({ runtime, args }) => {
    const { items, vague } = listOf(runtime, args[0]).data;
    if (vague) return awaitOutside(runtime, new Unknown(runtime));
    const gathering = new Gathering(runtime, {
      how,
      future: new Future(runtime),
      results: items.map(() => undefined),
      missing: items.length,
    });
    for (const [index, item] of items.entries())
      whenSettled(runtime, toFuture(runtime, item), GATHER, [gathering, index]);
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
    const future = new Future(runtime);
    runExecutor(runtime, future, args[0]);
    return future;
  },
  { recognizes: (value) => value instanceof Future },
);

const CALL = new Continuation((runtime, [callback, ...args]) => void call(runtime, callback, undefined, args));
const WAKE = new Continuation((runtime, [future, value]) => resolve(runtime, future as Future, value));

const clear = ({ runtime, args }: Call): void => cancel(runtime, args[0]);

export const NEXT_TICK = new Builtin("nextTick", ({ runtime, args }) => later(runtime, CALL, args, true));

export const TIMER_FUNCTIONS = builtins({
  setTimeout: ({ runtime, args: [callback, delay, ...args] }) =>
    setTimer(runtime, { delay }, CALL, [callback, ...args]),
  setInterval: ({ runtime, args: [callback, delay, ...args] }) =>
    setTimer(runtime, { delay, repeats: true }, CALL, [callback, ...args]),
  setImmediate: ({ runtime, args }) => setTimer(runtime, { delay: 0 }, CALL, args),
  requestAnimationFrame: ({ runtime, args }) => setTimer(runtime, { delay: 16 }, CALL, [args[0], new Unknown(runtime)]),
  clearTimeout: clear,
  clearInterval: clear,
  clearImmediate: clear,
  cancelAnimationFrame: clear,
  queueMicrotask: ({ runtime, args }) => later(runtime, CALL, args.slice(0, 1)),
});

function sleep(runtime: Runtime, delay: Value, value: Value): Future {
  const future = new Future(runtime);
  setTimer(runtime, { delay }, WAKE, [future, value]);
  return future;
}

export const TIMER_PROMISES = builtins({
  setTimeout: ({ runtime, args }) => sleep(runtime, args[0], args[1]),
  setImmediate: ({ runtime, args }) => sleep(runtime, 0, args[0]),
});
