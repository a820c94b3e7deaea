/** Calls and constructions, of the program's functions and of the builtins. */

import { calleesOf } from "./callees.js";
import { startAsync, startGenerator } from "./coroutines.js";
import { abandon } from "./escape.js";
import { callUnknown, mayFail } from "./foreign.js";
import { HeapObject, type Value } from "./heap.js";
import { execute } from "./interpreter.js";
import { pickCase, pickCases } from "./joins/cases.js";
import { loseCall, probe } from "./probes.js";
import { get } from "./properties.js";
import { callInProbe } from "./recursion.js";
import type { Runtime } from "./runtime.js";
import { staticEffectsOf, takenBy } from "./static-effects.js";
import { known, Unknown } from "./unknown.js";
import { Closure, isFunction, List, Native, object, Plain } from "./values.js";

export function call(runtime: Runtime, callee: Value, self: Value, args: readonly Value[]): Value {
  const target = pickCase(runtime, callee);
  const site = runtime.at;
  if (target instanceof Closure) {
    return callClosure(runtime, target, self, args);
  }
  if (target instanceof Native) {
    runtime.budget.spend(4);
    const result = target.data.builtin.call({
      runtime,
      self,
      args: pickCases(runtime, args),
      held: target.data.held,
      site,
    });
    runtime.at = site;
    runtime.returned = site;
    return known(result as Value);
  }
  if (target instanceof Unknown || (target instanceof Plain && target.data.vague)) {
    return callUnknown(runtime, target, self, args);
  }
  return runtime.fail("TypeError", `${site.label || "the value"} is not a function`);
}

function callClosure(runtime: Runtime, closure: Closure, self: Value, args: readonly Value[]): Value {
  const { routine } = closure.data;
  if (runtime.callPolicy.isOpaque(routine)) return skip(runtime, closure, self, args);
  return runtime.path.probes.length > 0
    ? enterInProbe(runtime, closure, self, args)
    : enter(runtime, closure, self, args);
}

function enterInProbe(runtime: Runtime, closure: Closure, self: Value, args: readonly Value[]): Value {
  const follow = (): Value => enter(runtime, closure, self, args);
  const repeat = (): Value => {
    mayFail(runtime);
    return new Unknown(runtime);
  };
  return callInProbe(runtime, closure, [closure.data.routine.procedure.receiver && self, ...args], follow, repeat);
}

/** Takes a call of the program's own code for one of unknown code. */
function skip(runtime: Runtime, closure: Closure, self: Value, args: readonly Value[]): Value {
  const { routine } = closure.data;
  const { suspends, receiver } = routine.procedure;
  const isInert = runtime.callPolicy.inert.has(routine) && !runtime.callPolicy.effectful.has(routine);
  const onlyComputes = !suspends && (isInert || (routine.file.isHelper && !runtime.callPolicy.effectful.has(routine)));
  const given = takenBy(routine, args);
  const values = [closure, receiver && self, ...given];
  if (!onlyComputes || !probe(runtime, routine, () => enter(runtime, closure, self, args), values)) {
    const cause = suspends && routine.file.isHelper ? "awaits and branches on what is not known" : undefined;
    loseCall(runtime, routine, () => calleesOf(runtime, values), cause);
  }
  // What a function has captured is safe from it if it only reads, which its first calls have shown.
  if (!isInert || staticEffectsOf(routine).mutates || staticEffectsOf(routine).assigns.size > 0)
    abandon(runtime, closure);
  return callUnknown(runtime, closure, receiver && self, given);
}

function enter(runtime: Runtime, closure: Closure, self: Value, args: readonly Value[]): Value {
  const { routine, captured } = closure.data;
  const { suspends } = routine.procedure;
  const { body } = routine;
  const slots: Value[] = new Array(body.size).fill(undefined);
  for (let index = 0; index < captured.length; index++) slots[index] = captured[index];
  for (let index = 0; index < body.parameters.length; index++) slots[body.parameters[index] as number] = args[index];
  if (body.rest !== undefined) slots[body.rest] = new List(runtime, args.slice(body.parameters.length));
  if (body.receiver !== undefined) slots[body.receiver] = self;
  if (suspends === "async") return startAsync(runtime, routine, slots);
  return suspends ? startGenerator(runtime, routine, slots) : known(execute(runtime, routine, slots, 0) as Value);
}

/** Calls a method by its name. */
export function invoke(runtime: Runtime, receiver: Value, name: string, args: readonly Value[] = []): Value {
  return call(runtime, get(runtime, receiver, name), receiver, args);
}

export function construct(runtime: Runtime, callee: Value, args: readonly Value[]): Value {
  if (!isFunction(callee)) return call(runtime, callee, undefined, args);
  const made = object(runtime, {}, get(runtime, callee, "prototype"));
  made.data.kept = true;
  const result = initialize(runtime, callee, made, args);
  const wasFollowed = !(callee instanceof Closure && runtime.callPolicy.isOpaque(callee.data.routine));
  if (!wasFollowed) made.edit().vague = true;
  return result instanceof HeapObject && wasFollowed ? result : made;
}

/** Runs a constructor on an object that is already there. */
export function initialize(runtime: Runtime, base: Value, self: Value, args: readonly Value[]): Value {
  if (!(base instanceof Native)) {
    if (base instanceof Unknown && self instanceof Plain) self.edit().vague = true;
    return call(runtime, base, self, args);
  }
  const { builtin, held } = base.data;
  const site = runtime.at;
  const result = (builtin.traits.construct ?? builtin.call)({
    runtime,
    self,
    args: pickCases(runtime, args),
    held,
    site,
  }) as Value;
  // A subclass of Map or Array keeps the real object inside its instance.
  if (result instanceof HeapObject && self instanceof Plain) self.edit().inner = result;
  runtime.at = site;
  return result;
}

export function makeClass(runtime: Runtime, code: Closure, base: Value): Closure {
  const inherited = base === undefined || base === null ? undefined : get(runtime, base, "prototype");
  const prototype = object(runtime, { constructor: code }, inherited);
  const data = code.edit();
  data.prototype = base;
  data.properties.set("prototype", prototype);
  return code;
}
