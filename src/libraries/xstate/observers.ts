/** Subscriptions to an actor, and the promises that wait for it. */
import { call } from "../../eval/heap/calls.js";
import { Continuation } from "../../eval/heap/continuation.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { crash, isForeign } from "../../eval/heap/faults.js";
import { HeapObject, type Value } from "../../eval/heap/heap.js";
import { isSame, isTruthy } from "../../eval/heap/operators.js";
import { Future, resolve, settle } from "../../eval/heap/promises.js";
import { get, hasProperty } from "../../eval/heap/properties.js";
import { attempt, type Runtime } from "../../eval/heap/runtime.js";
import { Thrown } from "../../eval/heap/signals.js";
import { cancel, setTimer } from "../../eval/heap/timers.js";
import { isPrimitive, Unknown } from "../../eval/heap/unknown.js";
import { Builtin, type Call, Cell, isFunction, Native, object } from "../../eval/heap/values.js";
import { whenAborted } from "../javascript/aborting.js";
import { isIdentical } from "../javascript/reflection.js";
import { XActor } from "./actor.js";

type Functions = { next: Value; error: Value; complete: Value; self: Value };

/** The functions of a subscription. One that `on` has made has `emitted`, for the events of `type`. */
export class Subscriber extends HeapObject<Functions & { emitted: Value; type: Value }> {
  readonly kind = "observer";

  get ignoresErrors(): boolean {
    return this.data.emitted === undefined && !this.data.error;
  }
}

/** The library throws what an observer throws again from a timer, and goes on. */
function notify(runtime: Runtime, actor: XActor, code: Value, self: Value, args: readonly Value[]): void {
  const thrown = runtime.as(undefined, () => attempt(() => call(runtime, code, self, args)));
  if (thrown) crash(runtime, thrown, actor, "an observer throws it, and nothing catches it");
}

/** An observer may subscribe others or end their subscriptions, and that counts for the call that is under way. */
export function tellObservers(
  runtime: Runtime,
  actor: XActor,
  what: "next" | "error" | "complete",
  value?: Value,
  site = runtime.at,
): void {
  if (actor.data.observers.length === 0) return;
  const caller = runtime.at;
  const told = new Set<Subscriber>();
  const nextToTell = (): Subscriber | undefined => actor.data.observers.find((one) => !told.has(one));
  for (let observer = nextToTell(); observer; observer = nextToTell()) {
    const { data } = observer;
    told.add(observer);
    runtime.at = site;
    runtime.budget.spend(told.size);
    if (data[what]) notify(runtime, actor, data[what], data.self, what === "complete" ? [] : [value]);
  }
  if (what !== "next") actor.edit().observers = [];
  runtime.at = caller;
}

/** Those that listen for its type come before those that listen for all. */
export function tellListeners(runtime: Runtime, actor: XActor, event: Value): void {
  const caller = runtime.at;
  const listeners = actor.data.observers.filter(({ data }) => data.emitted);
  const own = listeners.filter(
    ({ data }) => data.type !== "*" && isSame(runtime, data.type, get(runtime, event, "type")),
  );
  for (const { data } of [...own, ...listeners.filter((one) => one.data.type === "*")]) {
    notify(runtime, actor, data.emitted, undefined, [event]);
    runtime.at = caller;
  }
}

/** An error is thrown again for an observer that has no function for it, whoever else handles it. */
export function throwUnobserved(runtime: Runtime, actor: XActor): void {
  const { snapshot, unreported } = actor.data;
  const thrown = unreported && new Thrown(snapshot.data.error, unreported);
  if (thrown && !isForeign(thrown))
    crash(runtime, thrown, actor, `an observer of ${actor.name} has no error function, so nothing catches it`);
}

const UNSUBSCRIBE = new Builtin("unsubscribe", ({ held: [actor, observer] }) => forget(actor, observer));

function forget(actor: Value, observer: Value): void {
  if (actor instanceof XActor) actor.edit().observers = actor.data.observers.filter((one) => one !== observer);
}

export function observe(runtime: Runtime, actor: XActor, functions: Partial<Subscriber["data"]>): Subscriber {
  const { next, error, complete, self, emitted, type } = functions;
  const observer = new Subscriber(runtime, { next, error, complete, self, emitted, type });
  const { status, error: failure } = actor.data.snapshot.data;
  if (actor.isLive) actor.edit().observers.push(observer);
  else if (status === "done" && complete) notify(runtime, actor, complete, self, []);
  else if (status === "error" && error) notify(runtime, actor, error, self, [failure]);
  else if (status === "error" && observer.ignoresErrors) throwUnobserved(runtime, actor);
  return observer;
}

export function subscription(runtime: Runtime, actor: XActor, functions: Partial<Subscriber["data"]>): Value {
  return object(runtime, {
    unsubscribe: new Native(runtime, UNSUBSCRIBE, [actor, observe(runtime, actor, functions)]),
  });
}

/** An observer is given as one object, or as up to three functions. */
export function functionsIn(runtime: Runtime, args: readonly Value[]): Functions {
  const [first] = args;
  const self = isFunction(first) || isPrimitive(first) ? undefined : first;
  const [next, error, complete] = self ? ["next", "error", "complete"].map((key) => get(runtime, self, key)) : args;
  return { next, error, complete, self };
}

const SELECTED = new Builtin("next", ({ runtime, held: [selector, equals, last, next, self], args }) => {
  const { data } = last as Cell;
  const [before, value] = [data.vague ? new Unknown(runtime) : data.value, call(runtime, selector, undefined, args)];
  const isEqual =
    equals === undefined
      ? isIdentical(runtime, before, value)
      : isTruthy(runtime, call(runtime, equals, undefined, [before, value]));
  if (isEqual) return;
  (last as Cell).edit().value = value;
  if (next) call(runtime, next, self, [value]);
});

function select({ runtime, held: [actor, selector] }: Call): Value {
  return call(runtime, selector, undefined, [(actor as XActor).visibleSnapshot(runtime)]);
}

const GET_SELECTION = new Builtin("get", select);

const OBSERVE_SELECTION = new Builtin("subscribe", (given) => {
  const {
    runtime,
    held: [actor, selector, equals],
    args,
  } = given;
  const { next, self } = functionsIn(runtime, args);
  const last = new Cell(runtime, select(given));
  return subscription(runtime, actor as XActor, {
    next: new Native(runtime, SELECTED, [selector, equals, last, next, self]),
  });
});

/** What `select` returns. */
export function selection(runtime: Runtime, actor: XActor, [selector, equals]: readonly Value[]): Value {
  const held = [actor, selector, equals];
  return object(runtime, {
    subscribe: new Native(runtime, OBSERVE_SELECTION, held),
    get: new Native(runtime, GET_SELECTION, held),
  });
}

function endWait(runtime: Runtime, actor: Value, future: Future, timer: Value): void {
  const isOwn = ({ data }: Subscriber): boolean => data.error instanceof Native && data.error.data.held[0] === future;
  cancel(runtime, timer);
  forget(actor, (actor as XActor).data.observers.find(isOwn));
}

/** One function of the observer behind `waitFor` or `toPromise`. It holds the promise, what it is for, and the actor. */
const AWAITING = new Builtin(
  "awaiting",
  ({ runtime, held: [held, what, actor, predicate, timer, signal], args: [value], site }) => {
    const future = held as Future;
    const { snapshot, unreported, name } = (actor as XActor).data;
    if (!future.isLive || (what === "next" && !isTruthy(runtime, call(runtime, predicate, undefined, [value])))) return;
    endWait(runtime, actor, future, timer);
    if (what === "next" || (what === "complete" && !predicate))
      return resolve(runtime, future, what === "next" ? value : snapshot.data.output);
    // A crash of the machine has its own finding, so the rejection that follows from it needs none.
    if (what === "error" && !unreported) future.escape();
    const ended = (): Value =>
      what === "abort"
        ? get(runtime, signal, "reason")
        : runtime.host.error(runtime, "Error", `${name} stops before what waitFor waits for comes true`);
    settle(runtime, future, {
      ok: false,
      value: what === "error" ? value : ended(),
      site: what === "error" ? site : future.site,
    });
  },
);

const TIME_OUT = new Continuation((runtime, [future, actor], { site }) => {
  endWait(runtime, actor, future as Future, undefined);
  settle(runtime, future as Future, {
    ok: false,
    value: runtime.host.error(runtime, "Error", "waitFor times out"),
    site,
  });
});

export function awaitActor({ runtime, args }: Call, withPredicate: boolean): Value {
  const [actor, predicate, options] = withPredicate ? args : args.slice(0, 1);
  if (!(actor instanceof XActor)) {
    escapeAll(runtime, args);
    return new Unknown(runtime);
  }
  const future = new Future(runtime);
  const [delay, signal] = isPrimitive(options) ? [] : ["timeout", "signal"].map((key) => get(runtime, options, key));
  // A timeout that is given as `undefined` replaces the default, and is due at once.
  const hasTimeout =
    delay !== undefined || (!isPrimitive(options) && hasProperty(runtime, options, "timeout") === true);
  const timer =
    hasTimeout && delay !== Number.POSITIVE_INFINITY
      ? setTimer(runtime, { delay }, TIME_OUT, [future, actor])
      : undefined;
  const awaiting = (what: string): Native =>
    new Native(runtime, AWAITING, [future, what, actor, predicate, timer, signal]);
  whenAborted(runtime, signal, awaiting("abort"));
  const thrown = predicate
    ? attempt(() => call(runtime, awaiting("next"), undefined, [actor.visibleSnapshot(runtime)]))
    : undefined;
  if (thrown) settle(runtime, future, { ok: false, value: thrown.value, site: thrown.site });
  if (future.isLive)
    observe(runtime, actor, {
      next: predicate && awaiting("next"),
      error: awaiting("error"),
      complete: awaiting("complete"),
    });
  return future;
}
