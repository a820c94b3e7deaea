/** What a program can do with the reference to an actor: send, start, stop and observe. */
import { envelope, originOf } from "../../../runtime/actor.js";
import { call } from "../../../runtime/calls.js";
import { Continuation } from "../../../runtime/continuation.js";
import { escapeAll } from "../../../runtime/escape.js";
import { crash } from "../../../runtime/faults.js";
import { type Site, Thing, type Value } from "../../../runtime/heap.js";
import { isSame, isTruthy } from "../../../runtime/operators.js";
import { Future, resolve, settle } from "../../../runtime/promises.js";
import { get } from "../../../runtime/properties.js";
import { attempt, type Runtime } from "../../../runtime/runtime.js";
import { Halt } from "../../../runtime/signals.js";
import { cancel, setTimer } from "../../../runtime/timers.js";
import { Sort } from "../../../runtime/types.js";
import { Unknown } from "../../../runtime/unknown.js";
import { Builtin, builtins, type Call, isFunction, Native, object, Plain } from "../../../runtime/values.js";
import { XActor } from "./actor.js";

/** The functions of a subscription. One that `on` has made has `emitted`, for the events of `type`. */
export class Observer extends Thing<{ next: Value; error: Value; complete: Value; emitted: Value; type: Value }> {
  readonly kind = "observer";
}

export function tellObservers(
  runtime: Runtime,
  actor: XActor,
  what: "next" | "error" | "complete" | "emitted",
  value?: Value,
  site?: Site,
): void {
  const observers = [...actor.data.observers];
  const caller = runtime.at;
  if (observers.length > 0 && (what === "error" || what === "complete")) actor.edit().observers = [];
  for (const { data } of observers) {
    const isWanted = (): boolean =>
      what !== "emitted" || data.type === "*" || isSame(runtime, data.type, get(runtime, value, "type"));
    if (!data[what] || !isWanted()) continue;
    runtime.at = site ?? caller;
    const thrown = runtime.as(undefined, () => attempt(() => call(runtime, data[what], undefined, [value])));
    if (!thrown) continue;
    crash(runtime, thrown, actor, "an observer throws it, and nothing catches it");
    throw new Halt("ends");
  }
  runtime.at = caller;
}

const UNSUBSCRIBE = new Builtin("unsubscribe", ({ held: [actor, observer] }) => forget(actor, observer));

function forget(actor: Value, observer: Value): void {
  if (actor instanceof XActor) actor.edit().observers = actor.data.observers.filter((one) => one !== observer);
}

function observe(runtime: Runtime, actor: XActor, functions: Partial<Observer["data"]>): Observer {
  const { next, error, complete, emitted, type } = functions;
  const observer = new Observer(runtime, { next, error, complete, emitted, type });
  const { status, error: failure } = actor.data.snapshot.data;
  if (actor.isLive) actor.edit().observers.push(observer);
  else if (status === "done" && complete) call(runtime, complete, undefined, []);
  else if (status === "error" && error) call(runtime, error, undefined, [failure]);
  return observer;
}

function subscription(runtime: Runtime, actor: XActor, functions: Partial<Observer["data"]>): Value {
  return object(runtime, {
    unsubscribe: new Native(runtime, UNSUBSCRIBE, [actor, observe(runtime, actor, functions)]),
  });
}

const own = ({ held }: Call): XActor => held[0] as XActor;

const METHODS = builtins({
  send: (given) => {
    const {
      runtime,
      args: [event],
    } = given;
    if (typeof event === "string") runtime.fail("Error", `send takes an event object, such as { type: "${event}" }`);
    if (event instanceof Plain && event.pin === undefined) event.edit().kept = true;
    // What a listener of a machine's owner sends comes from outside, as far as the machine is concerned.
    const origin = runtime.actor === own(given) && runtime.calledFromOutside ? "outside" : originOf(runtime);
    own(given).deliver(runtime, envelope(runtime, { message: event, tag: get(runtime, event, "type"), origin }));
  },
  start: (given) => {
    own(given).start(given.runtime);
    return own(given);
  },
  stop: (given) => {
    if (own(given).data.parent instanceof XActor)
      given.runtime.fail("Error", `${own(given).name} is not a root, so only its parent can stop it`);
    own(given).stop(given.runtime);
    return own(given);
  },
  getSnapshot: (given) => {
    given.runtime.path.hasPeeked = true;
    return own(given).data.life === "evicted" || own(given).isShell
      ? new Unknown(given.runtime)
      : own(given).data.snapshot;
  },
  subscribe: (given) => {
    const { runtime, args } = given;
    const [first] = args;
    const [next, error, complete] =
      isFunction(first) || !first ? args : ["next", "error", "complete"].map((key) => get(runtime, first, key));
    return subscription(runtime, own(given), { next, error, complete });
  },
  on: (given) => subscription(given.runtime, own(given), { type: given.args[0], emitted: given.args[1] }),
});

export function memberOf(runtime: Runtime, actor: XActor, key: string): Value {
  const { data } = actor;
  const method = METHODS.get(key);
  if (method) return new Native(runtime, method, [actor]);
  if (key === "id" || key === "system" || key === "systemId" || key === "logic") return data[key];
  if (key === "ref" || key === "_parent") return key === "ref" ? actor : data.parent;
  return key === "then" ? undefined : new Unknown(runtime, key === "sessionId" ? { sorts: Sort.string } : {});
}

/** One function of the observer behind `waitFor` or `toPromise`. It holds what it is for, the promise and the actor. */
const AWAITING = new Builtin(
  "awaiting",
  ({ runtime, held: [what, held, actor, predicate, timer], args: [value], site }) => {
    const future = held as Future;
    const { snapshot, observers, unreported } = (actor as XActor).data;
    if (!future.isLive || (what === "next" && !isTruthy(runtime, call(runtime, predicate, undefined, [value])))) return;
    cancel(runtime, timer);
    forget(
      actor,
      observers.find(({ data }) => data.error instanceof Native && data.error.data.held[1] === future),
    );
    if (what === "next" || (what === "complete" && !predicate))
      return resolve(runtime, future, what === "next" ? value : snapshot.data.output);
    // A crash of the machine has its own finding, so the rejection that follows from it needs none.
    if (what === "error" && !unreported) future.escape();
    const error =
      what === "error"
        ? value
        : runtime.host.error(
            runtime,
            "Error",
            `${(actor as XActor).name} stops before what waitFor waits for comes true`,
          );
    settle(runtime, future, { ok: false, value: error, site: what === "error" ? site : future.site });
  },
);

const TIME_OUT = new Continuation((runtime, [future], { site }) =>
  settle(runtime, future as Future, {
    ok: false,
    value: runtime.host.error(runtime, "Error", "waitFor times out"),
    site,
  }),
);

export function awaitActor({ runtime, args }: Call, withPredicate: boolean): Value {
  const [actor, predicate, options] = withPredicate ? args : args.slice(0, 1);
  if (!(actor instanceof XActor)) {
    escapeAll(runtime, args);
    return new Unknown(runtime);
  }
  const future = new Future(runtime);
  const delay = options === undefined ? undefined : get(runtime, options, "timeout");
  const timer =
    delay === undefined || delay === Number.POSITIVE_INFINITY
      ? undefined
      : setTimer(runtime, { delay }, TIME_OUT, [future]);
  const [next, error, complete] = ["next", "error", "complete"].map(
    (what) => new Native(runtime, AWAITING, [what, future, actor, predicate, timer]),
  );
  if (predicate) call(runtime, next, undefined, [actor.data.snapshot]);
  if (future.isLive) observe(runtime, actor, { next: predicate && next, error, complete });
  return future;
}
