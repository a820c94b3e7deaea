/** How each kind of logic starts, and what it does with an event. */
import { createEnvelope, type Envelope } from "../../eval/heap/actor.js";
import { call, invoke } from "../../eval/heap/calls.js";
import { Continuation } from "../../eval/heap/continuation.js";
import { keepPromised } from "../../eval/heap/declarations.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { listen } from "../../eval/heap/foreign.js";
import type { Value } from "../../eval/heap/heap.js";
import { isSameData } from "../../eval/heap/keys.js";
import { toFuture, whenSettled } from "../../eval/heap/promises.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Turn } from "../../eval/heap/turn.js";
import { Sort } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, isFunction, Native, object, type Plain } from "../../eval/heap/values.js";
import { Signal } from "../javascript/aborting.js";
import type { XActor } from "./actor.js";
import { deliver } from "./effects.js";
import { evaluate } from "./guards.js";
import { XSnapshot } from "./snapshot.js";
import { Macrostep, systemEvent } from "./step.js";

export const STOP = "xstate.stop";
const [NEXT, DONE, FAIL] = ["xstate.next", "xstate.resolve", "xstate.reject"];

export function initialSnapshot(runtime: Runtime, actor: XActor): XSnapshot {
  const { logic, input } = actor.data;
  const { type, values } = logic.data;
  const context = type === "transition" ? evaluate(runtime, values[1], () => [object(runtime, { input })]) : undefined;
  const snapshot = XSnapshot.initial(runtime, logic, context);
  if (type === "machine")
    new Macrostep(runtime, actor, snapshot, object(runtime, { type: "xstate.init", input })).begin(input);
  return snapshot;
}

const SEND_BACK = new Builtin("sendBack", ({ runtime, held, args: [event] }) => {
  const actor = held[0] as XActor;
  const { snapshot, parent } = actor.data;
  if (snapshot.data.status === "stopped" || parent === undefined) return;
  const envelope = createEnvelope(runtime, {
    message: event,
    tag: get(runtime, event, "type"),
    origin: "actor",
    sender: actor.site.uid,
  });
  runtime.as(actor, () => deliver(runtime, parent, envelope));
});

const RECEIVE = new Builtin("receive", ({ held, args: [listener] }) => {
  const actor = held[0] as XActor;
  if (!actor.data.receivers.includes(listener)) actor.edit().receivers.push(listener);
});

const EMIT = new Builtin("emit", ({ runtime, held, args }) => (held[0] as XActor).emit(runtime, args[0]));

function notify(runtime: Runtime, actor: XActor, type: string, data: Value): void {
  if (actor.data.snapshot.data.status === "active") actor.deliver(runtime, systemEvent(runtime, type, { data }));
}

const SETTLED = new Continuation((runtime, [actor], { ok, value, site }) => {
  runtime.at = site;
  notify(runtime, actor as XActor, ok ? DONE : FAIL, value);
});

/** One function of an observer. It holds the actor and the type of the event that it causes. */
const OBSERVE = new Builtin("observer", ({ runtime, held: [actor, type], args: [value] }) => {
  const failure =
    type === FAIL && value instanceof Unknown ? new Unknown(runtime, { failure: true, sorts: Sort.object }) : value;
  notify(runtime, actor as XActor, String(type), failure);
});

/** What each kind of logic does when it is stopped. */
const ABORT = new Builtin("abort", ({ runtime, held }) => (held[0] as Signal).abort(runtime));
const UNSUBSCRIBE = new Builtin("unsubscribe", ({ runtime, held }) => invoke(runtime, held[0], "unsubscribe"));
const NO_DISPOSER = new Builtin("dispose", ({ runtime, held: [name] }) =>
  runtime.fail("TypeError", `${name} returns something that is no function, which XState calls to stop it`),
);

function scope(runtime: Runtime, actor: XActor, more: Record<string, Value> = {}): Plain {
  const { input, system } = actor.data;
  return object(runtime, { input, system, self: actor, emit: new Native(runtime, EMIT, [actor]), ...more });
}

export function startLogic(runtime: Runtime, actor: XActor): void {
  const { logic, snapshot } = actor.data;
  const { type, values, site } = logic.data;
  const [code] = values;
  const sendBack = (): Native => new Native(runtime, SEND_BACK, [actor]);
  runtime.at = site;
  if (type === "machine") {
    for (const child of snapshot.data.children.values())
      if ((child as XActor).data.snapshot.data.status === "active") (child as XActor).start(runtime);
  } else if (type === "callback") {
    const dispose = call(runtime, code, undefined, [
      scope(runtime, actor, { sendBack: sendBack(), receive: new Native(runtime, RECEIVE, [actor]) }),
    ]);
    const isCallable = isFunction(dispose) || dispose === undefined || dispose === null;
    if (dispose instanceof Unknown) runtime.assume("what a callback actor returns is a function or nothing");
    else actor.edit().dispose = isCallable ? dispose : new Native(runtime, NO_DISPOSER, [actor.name]);
  } else if (type === "promise") {
    const signal = new Signal(runtime);
    actor.edit().dispose = new Native(runtime, ABORT, [signal]);
    const result = call(runtime, code, undefined, [scope(runtime, actor, { signal })]);
    keepPromised(runtime, result, logic.promised(runtime));
    whenSettled(runtime, toFuture(runtime, result), SETTLED, [actor]);
  } else if (type !== "transition") {
    const source = code === undefined ? new Unknown(runtime) : call(runtime, code, undefined, [scope(runtime, actor)]);
    const observe = (event: string): Native => new Native(runtime, OBSERVE, [actor, event]);
    const observer = {
      next: type === "observable" ? observe(NEXT) : sendBack(),
      error: observe(FAIL),
      complete: observe(DONE),
    };
    if (source instanceof Unknown) for (const callback of Object.values(observer)) listen(runtime, callback);
    else
      actor.edit().dispose = new Native(runtime, UNSUBSCRIBE, [
        invoke(runtime, source, "subscribe", [object(runtime, observer)]),
      ]);
  }
}

/** The snapshot after an event. */
export function transition(runtime: Runtime, actor: XActor, envelope: Envelope): XSnapshot {
  const { logic, snapshot, receivers, dispose } = actor.data;
  const { type, values, site } = logic.data;
  const { message, tag } = envelope.data;
  runtime.at = site;
  if (type === "machine") {
    const step = new Macrostep(runtime, actor, snapshot.with(), message);
    if (tag === STOP) step.stop();
    else step.handle(envelope);
    // A program can tell by identity that nothing has changed.
    return isSameData(step.snapshot.data, snapshot.data) ? snapshot : step.snapshot;
  }
  if (type === "transition") {
    const turn = new Turn(runtime, envelope);
    const context = runtime.as(
      actor,
      () => call(runtime, values[0], undefined, [snapshot.data.context, message, scope(runtime, actor)]),
      turn,
    );
    if (context === snapshot.data.context && turn.fellThrough(runtime))
      ignore(runtime, actor, envelope, turn.data.misses);
    return snapshot.with({ context });
  }
  if (tag === STOP) {
    Object.assign(actor.edit(), { receivers: [], dispose: undefined });
    if (dispose) call(runtime, dispose, undefined, []);
    return snapshot.with({ status: "stopped" });
  }
  if (tag === NEXT || tag === DONE || tag === FAIL) {
    const data = get(runtime, message, "data");
    return snapshot.with(
      tag === NEXT
        ? { context: data }
        : tag === DONE
          ? { status: "done", output: data }
          : { status: "error", error: data },
    );
  }
  const turn = new Turn(runtime, envelope);
  runtime.as(actor, () => receivers.map((receiver) => call(runtime, receiver, undefined, [message])), turn);
  if (values.length === 0) escapeAll(runtime, [message]);
  else if (receivers.length === 0 || turn.fellThrough(runtime)) ignore(runtime, actor, envelope, turn.data.misses);
  return snapshot;
}

function ignore(runtime: Runtime, actor: XActor, envelope: Envelope, types: readonly string[]): void {
  if (!envelope.isChecked || typeof envelope.data.tag !== "string") return;
  const { name: tag, data } = envelope;
  const definition = { name: actor.name, location: actor.data.logic.data.site.span };
  runtime.alarm({
    kind: "unhandled",
    cause: "no-effect",
    location: data.site.span,
    detail: tag,
    tag,
    receiver: actor.creation,
    definition,
    known: types,
  });
}
