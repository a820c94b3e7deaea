/** The core of `Future`, `Promise` and `CompletableFuture`. Their methods are in the library model. */

import { explainAsks } from "../../../eval/heap/asks.js";
import { Continuation } from "../../../eval/heap/continuation.js";
import { escapeAll, reach } from "../../../eval/heap/escape.js";
import { Pending } from "../../../eval/heap/foreign.js";
import { eachObject, type HeapObject, type Maker, type Value } from "../../../eval/heap/heap.js";
import { Future, settle, whenSettled } from "../../../eval/heap/promises.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { NotIsolated } from "../../../eval/heap/signals.js";
import { setUndoably } from "../../../eval/heap/trail.js";
import { Sort } from "../../../eval/heap/types.js";
import { known, Unknown } from "../../../eval/heap/unknown.js";
import { Closure } from "../../../eval/heap/values.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { isForeign } from "../objects/errors.js";
import { inputType } from "../objects/inputs.js";
import { actorLibrary, anyOf, declaredOf, isInstance, library, make } from "../objects/instances.js";
import { effectsOf } from "../unfollowed/skippable.js";
import { isCaught } from "../unfollowed/unknown-calls.js";
import { isModular, runOnSidePath } from "./modular.js";
import { launch, startThread } from "./plain-threads.js";
import { type ActorThread, block, defer, EffectKind } from "./thread.js";

export class JvmFuture extends Future {
  declare data: Future["data"] & {
    /** Whoever holds it can complete it. */
    isPromise: boolean;
    /** Its outcome is decided, though others may not see it yet. */
    isClaimed: boolean;
    isObserved: boolean;
    /** The code that completes it is no longer followed. */
    isLost: boolean;
  };

  constructor(maker: Maker, isPromise = false) {
    super(maker);
    Object.assign(this.data, { handled: true, isPromise, isClaimed: false, isObserved: false, isLost: false });
  }

  override get isWidenable(): boolean {
    return true;
  }

  note(facts: Partial<JvmFuture["data"]>): void {
    Object.assign(this.edit(), facts);
  }

  override escape(runtime?: Runtime, wholly = false): void {
    if (!this.data.isObserved) this.note({ isObserved: true });
    if (!runtime?.current || !this.isLive || !(this.data.isPromise || wholly)) return;
    const isAwaited = runtime.world.data.actors.some(
      ({ data }) => (data as { thread?: ActorThread }).thread?.data.awaited === this,
    );
    if (!wholly || isAwaited || this.data.isPromise) this.leaveToOutside(runtime);
    else if (!this.data.isLost) Object.assign(this.edit(), { isLost: true, reactions: [] });
  }

  leaveToOutside(runtime: Runtime): void {
    if (this.isLive && !runtime.world.data.pending.some(({ data }) => data.future === this))
      completeOutside(runtime, this, undefined, false);
  }
}

/** The types of the futures that nothing completes, since the search is modular. */
const awaited = new WeakMap<Future, JvmType>();

/** There a future that is looked at may have any outcome. */
/** Where the exceptions come from that this path has put into futures which nothing has looked at so far. */
export function unobservedSites({ path }: Runtime): number[] {
  const errors = (failed.get(path) ?? []).filter(({ data }) => !data.isObserved).map(({ data }) => data.value);
  return [...new Set(errors.flatMap((error) => (isInstance(error) && error.data.thrownAt?.uid) || []))];
}

function completeNowAnyhow(runtime: Runtime, future: Future, mayFail: boolean): void {
  if (!future.isLive) return;
  const ok = !mayFail || runtime.choose(2, runtime.at) === 0;
  const failure = { sorts: Sort.object, failure: true, outside: true };
  const value = ok ? anyOf(runtime, awaited.get(future), { outside: true }) : new Unknown(runtime, failure);
  settle(runtime, future, { ok, value, site: runtime.at });
}

function completeOutside(runtime: Runtime, future: JvmFuture, type: JvmType | undefined, outside: boolean): JvmFuture {
  if (isModular(runtime)) {
    if (type) awaited.set(future, type);
    return future;
  }
  const { at: site, owner } = runtime;
  const isInput = outside && !runtime.precision.places?.isTotal;
  const given = inputType(type ?? library(runtime, "scala.Any").type);
  runtime.world.edit().pending.push(new Pending(runtime, { future, owner, site, outside: isInput, type: given }));
  return future;
}

export function newPromise(runtime: Runtime, isShared: boolean): JvmFuture {
  return new JvmFuture(runtime, isShared);
}

/** A future that unknown code completes. */
export function outsideFuture(runtime: Runtime, type: JvmType | undefined, outside: boolean): JvmFuture {
  return completeOutside(runtime, new JvmFuture(runtime), type, outside);
}

export function toFuture(runtime: Runtime, given: Value): Future {
  const value = known(given);
  if (value instanceof JvmFuture && value.data.isLost) value.leaveToOutside(runtime);
  if (value instanceof Future) return value;
  if (!(value instanceof Unknown)) escapeAll(runtime, [value]);
  const declared = value instanceof Unknown ? declaredOf(value) : undefined;
  const { at } = runtime;
  // A trace then names the call that gave the future, and not the one that uses it.
  if (value instanceof Unknown && value.site.label && !value.isInput) runtime.at = value.site;
  const future = outsideFuture(runtime, declared?.args[0], value instanceof Unknown && value.data.outside);
  runtime.at = at;
  return future;
}

/** Its `Success` or its `Failure`, or null. */
export function outcomeOf(runtime: Runtime, { data: { state, value } }: Future): Value {
  if (state === "fulfilled") return make(runtime, "scala.util.Success", { value });
  const isBare = value instanceof Unknown && !declaredOf(value);
  const exception = isBare
    ? anyOf({ heap: runtime.heap, at: value.site }, library(runtime, "java.lang.Exception").type, value.data)
    : value;
  return state === "rejected" ? make(runtime, "scala.util.Failure", { exception }) : null;
}

const failed = new WeakMap<object, JvmFuture[]>();

function completeNow(runtime: Runtime, [future, ok, value]: readonly Value[]): void {
  if (!(future instanceof Future) || !future.isLive) return;
  settle(runtime, future, { ok: ok === true, value, site: runtime.at });
  if (ok !== true && future instanceof JvmFuture && isInstance(value) && value.data.thrownAt)
    setUndoably(runtime.heap, failed, runtime.path, [...(failed.get(runtime.path) ?? []), future]);
}

/** Only the code that made a future can complete it, so nothing can race with that. A promise is open to anyone. */
const [COMPLETE, FULFIL] = [new EffectKind(false, completeNow, true), new EffectKind(true, completeNow)];

export function complete(runtime: Runtime, future: Value, ok: boolean, value: Value): Value {
  if (!(future instanceof JvmFuture)) {
    escapeAll(runtime, [value]);
    return true;
  }
  // Threads that are run alone cannot race for a promise.
  if (future.data.isPromise && runtime.journal?.isTask) throw new NotIsolated();
  if (!future.isLive || future.data.isClaimed) return false;
  if (!future.data.isPromise) future.note({ isClaimed: true });
  if (
    future.serial >= (runtime.stack.at(-1)?.firstSerial ?? 0) &&
    future.epoch === runtime.heap.epoch &&
    !future.data.isObserved
  )
    completeNow(runtime, [future, ok, value]);
  else defer(runtime, future.data.isPromise ? FULFIL : COMPLETE, [future, ok, value]);
  return true;
}

/** Reports what was thrown into futures that nobody can look at. */
export function blameUnobserved(runtime: Runtime): void {
  for (const error of unobservedFailures(runtime))
    actorLibrary(runtime).threads.blame(runtime, error, "it fails a future that nothing looks at");
}

function unobservedFailures(runtime: Runtime): Value[] {
  const futures = (failed.get(runtime.path) ?? []).filter(({ data }) => !data.isObserved);
  failed.delete(runtime.path);
  if (futures.length === 0 || runtime.path.isAside) return [];
  const held = new Set<HeapObject>([runtime.world, ...runtime.heap.dirty]);
  for (const heapObject of held) eachObject(heapObject.data, (other) => held.add(other));
  return futures.filter((future) => !held.has(future)).map(({ data }) => data.value);
}

/** If the code asks for the sender, it is taken to get that of this turn. That is its fault, and leads to no other. */
export function senderFor(runtime: Runtime, code: Value): Value {
  const sender = actorLibrary(runtime).threads.currentSender(runtime);
  const asks = (heapObject: HeapObject): boolean =>
    heapObject instanceof Closure &&
    !heapObject.data.routine.file.isLibrary &&
    effectsOf(runtime, heapObject.data.routine).readsSender;
  return sender !== undefined && [...closuresOf(code)].some(asks) ? sender : undefined;
}

function closuresOf(code: Value): Set<HeapObject> {
  const found = new Set<HeapObject>(code instanceof Closure ? [code] : []);
  for (const heapObject of found)
    for (const { data } of heapObject instanceof Closure ? heapObject.data.captured : [])
      if (data.value instanceof Closure) found.add(data.value);
  return found;
}

const CALL_BACK = new Continuation((runtime, [code, sender], { ok, value }) => {
  if (!ok && isForeign(value)) {
    runtime.assume("outside code fails only where the program handles its failure");
    explainAsks(runtime, [...reach(runtime, [code, sender], true, true)]);
  }
  startThread(runtime, code, runtime.actor, sender);
});

const SUBSCRIBE = new EffectKind(
  false,
  (runtime, [future, code, sender]) => whenSettled(runtime, future as Future, CALL_BACK, [code, sender]),
  true,
);

/** Has another thread call the function, once the future is complete. */
export function whenComplete(runtime: Runtime, future: Future, code: Value): void {
  observe(future);
  if (isModular(runtime)) runOnSidePath(runtime, code, () => completeNowAnyhow(runtime, future, true));
  else defer(runtime, SUBSCRIBE, [future, code, senderFor(runtime, code)]);
}

export function runLater(runtime: Runtime, code: Value): void {
  if (isModular(runtime)) runOnSidePath(runtime, code);
  else launch(runtime, code, senderFor(runtime, code));
}

export function observe(future: Future): void {
  if (future instanceof JvmFuture && !future.data.isObserved) future.note({ isObserved: true });
}

/** Returns once the future is complete, or at once where the thread cannot wait. */
export function waitFor(runtime: Runtime, future: Future): void {
  observe(future);
  if (isModular(runtime)) completeNowAnyhow(runtime, future, isCaught(runtime));
  if (!future.isLive) return;
  block(runtime, future);
  runtime.lose("path", "a wait in a static initializer, or in a function that unknown code calls, is not followed");
}

/** An unknown call that waits for something, as `latch.await()` does. No replay gets past it. */
export function awaitOutside(runtime: Runtime): Value {
  if (runtime.current) waitFor(runtime, outsideFuture(runtime, undefined, false));
  return new Unknown(runtime);
}
