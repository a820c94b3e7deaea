/** Promises and the queue of microtasks, in the order that the language prescribes. */
import type { Actor } from "./actor.js";
import { call } from "./calls.js";
import { Continuation, type Outcome } from "./continuation.js";
import { escapeAll } from "./escape.js";
import { awaitOutside } from "./foreign.js";
import { HeapObject, type Maker, type Site, type Value } from "./heap.js";
import { get } from "./properties.js";
import { attempt, type Runtime } from "./runtime.js";
import type { Turn } from "./turn.js";
import { OBJECTS } from "./types.js";
import { isPrimitive, known, Unknown } from "./unknown.js";
import { Builtin, isFunction, Model, Native, Plain } from "./values.js";

export class Job extends HeapObject<{
  continuation: Continuation;
  held: readonly Value[];
  owner: Actor | undefined;
  turn: Turn | undefined;
  site: Site;
  source: Future;
}> {
  readonly kind = "job";
}

const VALUE = ["value"];

export class Future extends Model<{
  state: "pending" | "following" | "fulfilled" | "rejected";
  value: Value;
  origin: Site | undefined;
  reactions: Job[];
  handled: boolean;
}> {
  readonly kind = "promise";

  constructor(maker: Maker) {
    super(maker, { state: "pending", value: undefined, origin: undefined, reactions: [], handled: false });
  }

  override get loose(): readonly string[] {
    return VALUE;
  }

  override get isLive(): boolean {
    return this.data.state === "pending";
  }

  override get exposed(): readonly Value[] {
    return [this.data.value];
  }

  /** Whoever holds it may handle its rejection. */
  override escape(): void {
    if (!this.data.handled) this.edit().handled = true;
  }

  member(runtime: Runtime, key: string): Value {
    return runtime.host.inherited(runtime, this, key);
  }
}

export function promiseMethod(runtime: Runtime, key: string): Value {
  const method = METHODS.get(key);
  return method && runtime.native(method);
}

export function whenSettled(
  runtime: Runtime,
  source: Future,
  continuation: Continuation,
  held: readonly Value[],
): void {
  const job = new Job(runtime, {
    continuation,
    held,
    owner: runtime.owner,
    turn: runtime.turn,
    site: runtime.at,
    source,
  });
  const { state } = source.data;
  if (!source.data.handled) source.edit().handled = true;
  if (state === "pending" || state === "following") source.edit().reactions.push(job);
  else runtime.world.edit().microtasks.push(job);
}

export function settle(runtime: Runtime, future: Future, { ok, value, site }: Outcome): void {
  const { state, reactions } = future.data;
  if (state === "fulfilled" || state === "rejected") return;
  Object.assign(future.edit(), { state: ok ? "fulfilled" : "rejected", value, origin: site, reactions: [] });
  if (reactions[0]?.data.continuation === ADOPTED) runJob(runtime, reactions[0]);
  else if (reactions.length > 0) runtime.world.edit().microtasks.push(...reactions);
  if (!ok && !future.data.handled && runtime.current) runtime.world.edit().rejections.push(future);
}

export function fulfilled(runtime: Runtime, value: Value): Future {
  const future = new Future(runtime);
  settle(runtime, future, { ok: true, value, site: runtime.at });
  return future;
}

export function rejected(runtime: Runtime, value: Value): Future {
  const future = new Future(runtime);
  settle(runtime, future, { ok: false, value, site: runtime.at });
  return future;
}

/** Queues a microtask. */
export function later(runtime: Runtime, continuation: Continuation, held: readonly Value[]): void {
  whenSettled(runtime, fulfilled(runtime, undefined), continuation, held);
}

/** The callback of `process.nextTick`. These have a queue of their own, which takes turns with that of the others. */
export const TICK = new Continuation((runtime, [callback, ...args]) => void call(runtime, callback, undefined, args));

const FORWARD = new Continuation((runtime, [future], outcome) => settle(runtime, future as Future, outcome));

/** The functions that a thenable is given settle the promise that has adopted it at once, and not in a microtask. */
const ADOPTED = new Continuation(FORWARD.run);

const ADOPT = new Continuation((runtime, [future, source, method]) => {
  if (source instanceof Future) return whenSettled(runtime, source, FORWARD, [future]);
  const inner = new Future(runtime);
  whenSettled(runtime, inner, ADOPTED, [future]);
  runExecutor(runtime, inner, method, source);
});

/** Whether an unknown may be a promise. An input of a declared type, or one that is data by its use, is none. */
function mayBePromise({ data }: Unknown): boolean {
  return (data.sorts & OBJECTS) !== 0 && !data.type;
}

export function resolve(runtime: Runtime, future: Future, given: Value, site = runtime.at): void {
  if (future.data.state !== "pending") return;
  const value = known(given);
  if (value === future)
    return void settle(runtime, future, {
      ok: false,
      value: runtime.host.error(runtime, "TypeError", "a promise is resolved with itself"),
      site,
    });
  const source = value instanceof Unknown && mayBePromise(value) ? awaitOutside(runtime, value) : value;
  const method = source instanceof Plain && !source.data.vague ? get(runtime, source, "then") : undefined;
  if (!(source instanceof Future) && !isFunction(method))
    return void settle(runtime, future, { ok: true, value, site });
  future.edit().state = "following";
  later(runtime, ADOPT, [future, source, method]);
}

export function toFuture(runtime: Runtime, value: Value): Future {
  if (value instanceof Future) return value;
  if (value instanceof Unknown && mayBePromise(value)) return awaitOutside(runtime, value);
  const future = new Future(runtime);
  resolve(runtime, future, value);
  return future;
}

export const RESOLVE = new Builtin("resolve", ({ runtime, held, args }) => {
  // What unknown code passes is taken as the result itself, or the wait for it would never end.
  const [future, value] = [held[0] as Future, args[0]];
  if (value instanceof Unknown && future.isLive) settle(runtime, future, { ok: true, value, site: runtime.at });
  else resolve(runtime, future, value);
});

export const REJECT = new Builtin("reject", ({ runtime, held, args, site }) => {
  const future = held[0] as Future;
  const [given] = args;
  const value = given instanceof Unknown && runtime.calledFromOutside ? new Unknown(runtime, { failure: true }) : given;
  if (future.isLive) settle(runtime, future, { ok: false, value, site });
});

export function runExecutor(runtime: Runtime, future: Future, executor: Value, self?: Value): void {
  const controls = [RESOLVE, REJECT].map((builtin) => new Native(runtime, builtin, [future]));
  const thrown = attempt(() => call(runtime, executor, self, controls));
  if (thrown && future.isLive) settle(runtime, future, { ok: false, value: thrown.value, site: thrown.site });
}

/** Settles a promise with what some code returns or throws. */
export function complete(runtime: Runtime, future: Future, work: () => Value): void {
  const thrown = attempt(() => resolve(runtime, future, work()));
  if (thrown) settle(runtime, future, { ok: false, value: thrown.value, site: thrown.site });
}

const REACT = new Continuation((runtime, [next, onValue, onError], outcome) => {
  const handler = outcome.ok ? onValue : onError;
  if (!isFunction(handler) && !(handler instanceof Unknown)) return settle(runtime, next as Future, outcome);
  complete(runtime, next as Future, () => call(runtime, handler, undefined, [outcome.value]));
});

const RESTORE = new Continuation((runtime, [next, source], outcome) => {
  const { state, value, origin = outcome.site } = (source as Future).data;
  const restored = new Future(runtime);
  restored.edit().handled = true;
  settle(runtime, restored, outcome.ok ? { ok: state === "fulfilled", value, site: origin } : outcome);
  whenSettled(runtime, restored, FORWARD, [next]);
});

const FINALLY = new Continuation((runtime, [next, handler, source]) => {
  const finished = new Future(runtime);
  complete(runtime, finished, () => (isPrimitive(handler) ? undefined : call(runtime, handler, undefined, [])));
  whenSettled(runtime, finished, RESTORE, [next, source]);
});

export function chain(runtime: Runtime, source: Value, method: string, [first, second]: readonly Value[]): Future {
  const [from, next] = [toFuture(runtime, source), new Future(runtime)];
  if (method === "finally") whenSettled(runtime, from, FINALLY, [next, first, from]);
  else whenSettled(runtime, from, REACT, method === "then" ? [next, first, second] : [next, undefined, first]);
  return next;
}

const METHODS = new Map(
  ["then", "catch", "finally"].map((name) => [
    name,
    new Builtin(name, ({ runtime, self, args }) =>
      chain(runtime, self instanceof Plain ? self.data.inner : self, name, args),
    ),
  ]),
);

export function runJob(runtime: Runtime, job: Job): void {
  const { continuation, held, owner, turn, site, source } = job.data;
  const { state, value, origin = site } = source.data;
  runtime.at = site;
  runtime.as(owner, () => continuation.run(runtime, held, { ok: state === "fulfilled", value, site: origin }), turn);
}

/** Gives up on whatever waits for a promise. */
export function abandonReactions(runtime: Runtime, future: Future): void {
  escapeAll(runtime, [future], true);
}
