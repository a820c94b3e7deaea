/** Calls of code that is not followed, and what such code does later: it settles promises, and calls functions back. */

import type { Actor } from "./actor.js";
import { calleesOf } from "./callees.js";
import { call } from "./calls.js";
import { promisedBy, returnedBy } from "./declarations.js";
import { blur, escapeAll, matters, needsTurn } from "./escape.js";
import { HeapObject, type Site, type Value } from "./heap.js";
import { allCases, pickCases } from "./joins/cases.js";
import { JoinLevel } from "./joins/levels.js";
import { beginRound } from "./joins/loops.js";
import { mergePaths } from "./joins/merging.js";
import { Instruction } from "./link.js";
import { derived } from "./operators.js";
import { loseCall, probe, spoilProbes } from "./probes.js";
import { chain, Future, REJECT, RESOLVE, settle } from "./promises.js";
import { attempt, type Runtime } from "./runtime.js";
import { Thrown } from "./signals.js";
import { ANY, ANY_SORT, BOOLEAN, OPAQUE, Sort, type Type } from "./types.js";
import { Unknown } from "./unknown.js";
import { Closure, isFunction, List, Native, Plain, Table } from "./values.js";
import type { Move } from "./world.js";

/** A function that unknown code may call at any time. It is `sure` if the platform really can. */
export class Listener extends HeapObject<{
  callback: Closure | Native;
  owner: Actor | undefined;
  site: Site;
  sure: boolean;
  /** Where the object comes from that was given it. */
  holder?: Site;
}> {
  readonly kind = "listener";

  get isSpent(): boolean {
    const { callback } = this.data;
    const [held] = callback instanceof Native ? callback.data.held : [];
    return held instanceof Future && !held.isLive;
  }

  move(): Move {
    const { callback, owner, site, sure } = this.data;
    return {
      task: "listener",
      view: callback,
      actor: owner,
      site,
      unknown: sure ? undefined : site,
      run: (runtime) => {
        runtime.tell(site, () => ({ kind: "input", step: `is called back by ${site.label || "outside code"}` }));
        if (ONCE.test(site.label)) runtime.world.remove("listeners", this);
        runtime.calledFromOutside = true;
        // What it throws goes to its caller, which is not ours to judge.
        const { host } = runtime;
        const thrown = attempt(() =>
          host.callBack
            ? host.callBack(runtime, callback)
            : call(runtime, callback, undefined, unknownArguments(runtime, true)),
        );
        runtime.calledFromOutside = false;
        if (thrown) runtime.leaveUnchecked("failure", "unknown code gets what is thrown here", thrown.site);
      },
    };
  }
}

/** A promise that unknown code has yet to settle. What it gives is an input if that code is not the project's. */
export class Pending extends HeapObject<{
  future: Future;
  owner: Actor | undefined;
  site: Site;
  outside: boolean;
  type?: Type;
}> {
  readonly kind = "pending";

  moves(): Move[] {
    const { future, owner, site, outside, type = ANY } = this.data;
    return [true, false].map((ok) => ({
      task: ok ? "resolve" : "reject",
      actor: owner,
      site,
      unknown: outside ? undefined : site,
      run: (runtime) => {
        runtime.world.remove("pending", this);
        runtime.tell(site, () => ({
          kind: "input",
          step: `sees ${site.label || "a promise"} ${ok ? "resolve" : "reject"}`,
        }));
        const value =
          ok && outside
            ? runtime.input(type)
            : new Unknown(
                runtime,
                ok ? { ...type.parts.facts, sorts: type.parts.sorts } : { sorts: Sort.object, failure: true, outside },
              );
        settle(runtime, future, { ok, value, site });
      },
    }));
  }
}

export function awaitOutside(runtime: Runtime, promise: Unknown): Future {
  const { site, data } = promise;
  const future = new Future(runtime);
  const pending = new Pending(
    { heap: runtime.heap, at: site },
    { future, owner: runtime.actor, site, outside: data.outside, type: promisedBy(runtime, promise) },
  );
  runtime.world.edit().pending.push(pending);
  return future;
}

function unknownArguments(runtime: Runtime, outside: boolean): Value[] {
  return [0, 1, 2].map(() => new Unknown(runtime, { outside }));
}

export function listen(runtime: Runtime, callback: Closure | Native, sure = false, holder?: Site): void {
  const { world, at: site, owner } = runtime;
  if (callback instanceof Native && callback.data.builtin.traits.isLocal) return;
  if (world.data.listeners.some(({ data }) => data.callback === callback) || !matters(runtime, callback)) return;
  const settles = callback instanceof Native && [RESOLVE, REJECT].includes(callback.data.builtin);
  world.edit().listeners.push(new Listener(runtime, { callback, owner, site, sure: sure || settles, holder }));
}

const LOGGER =
  /(^|\.)_?(console|log|logger|logging|debug|winston|pino)(\.\w+)*$|\.(log|debug|info|warn|error|trace|verbose)$/i;
/** The methods that call their function at once, for each item, and do not keep it. */
const VISITS =
  /^(forEach|map|flatMap|filter|find|findLast|findIndex|findLastIndex|some|every|reduce|reduceRight|sort|toSorted|replace|replaceAll)$/;
const TESTS = /^(includes|has|some|every|test|startsWith|endsWith|isArray)$/;
const SUBSCRIBES =
  /^(addEventListener|addListener|on|on[A-Z]\w*|once|subscribe|setTimeout|setInterval|requestAnimationFrame|question|listen|use|get|post)$/;
const ONCE = /\.(once|question)$/;
const UNSUBSCRIBES = /^(removeEventListener|removeListener|off)$/;

export function callUnknown(runtime: Runtime, callee: HeapObject, self: Value, given: readonly Value[]): Value {
  const site = runtime.at;
  // Only of code that is not the program's may the name say what it does.
  const label = callee instanceof Closure ? "" : site.label;
  const method = /[\w$]*$/.exec(label)?.[0] ?? "";
  if (self instanceof Unknown && !self.isInput && /^(then|catch|finally)$/.test(method))
    return chain(runtime, self, method, given);
  if (LOGGER.test(label)) {
    runtime.turn?.logged(given);
    runtime.path.effects.log(site, given);
    return new Unknown(runtime);
  }
  const args = pickCases(runtime, given);
  if (callee instanceof Unknown) callee.takeAs(Sort.function);
  const outside = callee instanceof Unknown && callee.data.outside;
  if (outside || callee instanceof Closure) runtime.observations.unknownCalls.add(site);
  runtime.path.effects.usesOutside = true;
  runtime.turn?.acted();
  const callbacks = args.filter(isFunction);
  if (UNSUBSCRIBES.test(method) && runtime.current) {
    for (const one of runtime.world.data.listeners)
      if (callbacks.includes(one.data.callback)) runtime.world.remove("listeners", one);
    return undefined;
  }
  const visits = self instanceof HeapObject && VISITS.test(method);
  if (runtime.current) {
    if (!SUBSCRIBES.test(method))
      callRepeatedly(
        runtime,
        callbacks.filter((one) => visits || (one instanceof Closure && needsTurn(runtime, one))),
        outside,
        visits,
      );
    if (method === "addEventListener") for (const callback of callbacks) listen(runtime, callback, true);
    if (self instanceof Unknown && !visits) {
      for (const callback of callbacks) listen(runtime, callback, false, self.site);
      if (callbacks.length === 0) callKept(runtime, self, outside);
    }
  }
  runtime.at = site;
  if (!visits) escapeAll(runtime, self instanceof Plain && !isFunction(self) ? [self, ...args] : args);
  for (const value of args.flatMap(allCases)) lend(runtime, value, site instanceof Instruction && site.target < 0);
  if (method === "send" || method === "tell") runtime.observations.sent(site, "", undefined, "");
  if (!(callee instanceof Closure && runtime.callPolicy.inert.has(callee.data.routine))) mayFail(runtime);
  if (TESTS.test(method)) return derived(runtime, BOOLEAN, [self]);
  return new Unknown(runtime, { sorts: ANY_SORT, outside, shape: returnedBy(callee) });
}

/** Unknown code fails only where the program handles a failure. */
export function mayFail(runtime: Runtime): void {
  const site = runtime.at;
  if (!runtime.path.fork || !isCaught(runtime) || runtime.choose(2) === 0) return;
  runtime.path.taint ??= site;
  throw new Thrown(new Unknown(runtime, { sorts: Sort.object, failure: true }), site);
}

/** An object that keeps a function, as an emitter or a store does, may call it during any later call of its methods. */
function callKept(runtime: Runtime, holder: Unknown, outside: boolean): void {
  const site = runtime.at;
  const isRunning = (callback: Value): boolean =>
    callback instanceof Closure && runtime.stack.some(({ routine }) => routine === callback.data.routine);
  const all = runtime.world.data.listeners.filter(({ data }) => data.holder === holder.site && !data.sure);
  const kept = all.filter(({ data }) => !isRunning(data.callback));
  // Callbacks that call each other send their messages in more orders than any join can keep few.
  if (kept.length > 0 && kept.length < all.length && runtime.path.fork && runtime.path.joinLevel > JoinLevel.none) {
    runtime.assume("in a handler with many paths, an object that keeps functions calls only one of them at a time");
    return;
  }
  const picked = kept[runtime.choose(kept.length + 1, site) - 1];
  if (picked) spoilProbes(runtime);
  if (picked) call(runtime, picked.data.callback, undefined, unknownArguments(runtime, outside));
}

/**
 * A call whose result is not used must be there for its effect, which may be on the objects that it is given. Any other
 * may still fill in an object, as a matcher does that returns whether it has.
 */
function lend(runtime: Runtime, value: Value, isForEffect: boolean): void {
  const isPlain = value instanceof Plain && !isFunction(value) && !value.data.kept;
  if (!(isPlain || value instanceof List || value instanceof Table) || value.pin !== undefined) return;
  if (isForEffect) blur(runtime, value);
  else if (isPlain && !value.data.vague) value.edit().vague = true;
}

export function isCaught({ stack }: Runtime): boolean {
  return stack.some(({ current }) => {
    let handler = current instanceof Instruction ? current.handler : undefined;
    while (handler && handler.role !== "catch") handler = handler.outer;
    return handler !== undefined;
  });
}

/** Unknown code may call the functions that it is given any number of times before it returns. */
export function callRepeatedly(runtime: Runtime, given: readonly Value[], outside: boolean, orThrow: boolean): void {
  const site = runtime.at;
  const counts = (callback: Value): boolean =>
    matters(runtime, callback, orThrow) ||
    (callback instanceof Closure && runtime.callPolicy.effectful.has(callback.data.routine));
  const callbacks = given.filter(counts);
  for (const callback of orThrow ? given : []) {
    if (!(callback instanceof Closure) || callbacks.includes(callback)) continue;
    const { routine } = callback.data;
    const run = (): undefined => {
      runtime.path.taint ??= site;
      call(runtime, callback, undefined, unknownArguments(runtime, outside));
    };
    if (!probe(runtime, routine, run)) loseCall(runtime, routine, () => calleesOf(runtime, [callback]));
  }
  if (callbacks.length === 0) return;
  // A concrete run is one in which it does not: that is sure of a visit only if there is nothing to visit.
  if (!runtime.path.fork && !orThrow) return;
  const activation = runtime.activate();
  beginRound(runtime, activation, 0, []);
  for (;;) {
    mergePaths(runtime, activation, 0, []);
    const callback = callbacks[runtime.choose(callbacks.length + 1, orThrow ? site : undefined) - 1];
    if (callback === undefined) return;
    runtime.path.taint ??= site;
    runtime.at = site;
    call(runtime, callback, undefined, unknownArguments(runtime, outside));
    beginRound(runtime, activation, 0, []);
  }
}

/** A value of the platform or of a package that is not read. */
export function outsideValue(runtime: Runtime): Unknown {
  return new Unknown(runtime, { type: OPAQUE, sorts: ANY_SORT });
}
