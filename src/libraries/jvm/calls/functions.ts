/** Running routines and function values. */

import { call } from "../../../eval/heap/calls.js";
import { escapeAll } from "../../../eval/heap/escape.js";
import type { Value } from "../../../eval/heap/heap.js";
import { execute } from "../../../eval/heap/interpreter.js";
import type { Routine } from "../../../eval/heap/link.js";
import { Linked } from "../../../eval/heap/link.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Halt } from "../../../eval/heap/signals.js";
import { known, Unknown } from "../../../eval/heap/unknown.js";
import { Builtin, type Cell, Closure, List, Model, Native } from "../../../eval/heap/values.js";
import type { Feature } from "../../../ir/jvm/members.js";
import { type CodeInfo, codeInfo } from "../../../ir/jvm/operations.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { coerce } from "../objects/classes.js";
import { readField } from "../objects/fields.js";
import { actorLibrary, anyOf, isInstance, jvmHost, tupleOf } from "../objects/instances.js";
import { longCallsOf } from "../unfollowed/long-calls.js";
import { effectsOf, isSkippableCall, leaveUnread, limitCalls, Unwind } from "../unfollowed/skippable.js";
import { checkSkipped, loseJvmCall, TOO_LONG } from "../unfollowed/skipped.js";
import { callMethod } from "./dispatch.js";

const routines = new WeakMap<Feature, Routine>();

export function routineOf(feature: Feature): Routine {
  let routine = routines.get(feature);
  if (!routine) {
    const { scope, isLibrary } = present(feature.owner);
    const program = scope.project.lower(feature);
    routine = new Linked(program, false, isLibrary).routine(program.main);
    routines.set(feature, routine);
  }
  return routine;
}

export function infoOf(routine: Routine): CodeInfo {
  return present(codeInfo.get(routine.procedure));
}

/** Code that only the library runs, such as a behavior. */
export class Guarded extends Model<{ code: Value }> {
  readonly kind = "guarded";

  member(): Value {
    return undefined;
  }

  override get guarded(): Value {
    return this.data.code;
  }
}

/** Runs code whose result the machine itself has more to do with, so that its thread cannot wait in it. */
export function nested<T>(runtime: Runtime, work: () => T): T {
  const host = jvmHost(runtime);
  const { at } = runtime;
  host.nesting++;
  try {
    return work();
  } finally {
    host.nesting--;
    runtime.at = at;
  }
}

export function enter(
  runtime: Runtime,
  routine: Routine,
  captured: readonly Cell[],
  self: Value,
  args: readonly Value[],
): Value {
  if (runtime.callPolicy.isOpaque(routine)) return giveUp(runtime, routine, captured, self, args);
  const { body } = routine;
  if (
    runtime.precision.isModular &&
    (actorLibrary(runtime).calls.isStart(runtime, routine, self) || isDispatch(runtime, routine, args))
  )
    runtime.callPolicy.essential.add(routine);
  if (runtime.actor?.name === "main" && !routine.file.isLibrary && effectsOf(runtime, routine).spawns)
    runtime.callPolicy.favoured.add(routine);
  const longCalls = longCallsOf(runtime);
  const isSkippable = (): boolean =>
    isSkippableCall(runtime, routine, [...captured, ...args, body.receiver === undefined ? undefined : self]);
  const given = [...captured, ...args];
  if (longCalls?.skips(runtime, routine) && isSkippable()) {
    loseJvmCall(runtime, routine, [self, ...given], TOO_LONG);
    return leaveUnread(runtime, routine, self, given);
  }
  const run = (): Value => {
    const slots: Value[] = new Array(body.size).fill(undefined);
    for (let index = 0; index < captured.length; index++) slots[index] = captured[index];
    for (let index = 0; index < body.parameters.length; index++) slots[body.parameters[index] as number] = args[index];
    if (body.rest !== undefined) slots[body.rest] = new List(runtime, [...args]);
    if (body.receiver !== undefined) slots[body.receiver] = self;
    return known(execute(runtime, routine, slots, 0) as Value);
  };
  const depth = runtime.stack.length;
  const start = longCalls?.calls ?? 0;
  let result: Value;
  limitCalls(runtime);
  try {
    result = run();
    if (!routine.file.isLibrary) actorLibrary(runtime).calls.noteResult(result, infoOf(routine));
  } catch (signal) {
    if (!(signal instanceof Unwind) || signal.depth !== depth) throw signal;
    checkSkipped(runtime, routine, signal.cause, [self, ...given], run);
    result = leaveUnread(runtime, routine, self, given);
  }
  longCalls?.ended(runtime, routine, start, isSkippable);
  return result;
}

/** The code that gets a message before anything has told what message it is. */
function isDispatch(runtime: Runtime, { file }: Routine, args: readonly Value[]): boolean {
  return (
    !file.isLibrary &&
    runtime.path.dispatched === 0 &&
    args.some((arg) => arg instanceof Unknown && actorLibrary(runtime).turn.isMessage(runtime, arg))
  );
}

/** Actor code that has too many paths is taken to have done whatever it could. */
function giveUp(
  runtime: Runtime,
  routine: Routine,
  captured: readonly Cell[],
  self: Value,
  args: readonly Value[],
): Value {
  loseJvmCall(runtime, routine, [self, ...captured, ...args]);
  remember(runtime.opaque, routine, () => new Set());
  escapeAll(runtime, [new Closure(runtime, routine, captured), self, ...args], true);
  const { node, result, kind } = infoOf(routine);
  if (kind === "thunk" && runtime.precision.isModular) endIfRepeated(runtime);
  if (node.kind !== "method" || node.name !== "<init>") return anyOf(runtime, result);
  if (isInstance(self)) self.edit().vague = true;
  return self;
}

/** By search, the handlers that have gone on after a case that was given up, and the path on which each did. */
const continued = new WeakMap<object, Map<string, { fork: object; prefix: string }>>();

/** In a modular search an actor can be in any state after such a case, with its variables widened. So all such cases are alike. */
function endIfRepeated({ observations, stack, path, actor }: Runtime): void {
  const caller = stack.at(-1)?.routine;
  if (!caller || infoOf(caller).kind !== "cases" || !path.fork || path.isAside) return;
  const key = [actor?.site, ...stack.map(({ routine }) => routine)].map((one) => one?.uid).join();
  const own = { fork: path.fork, prefix: path.decisions.join() };
  const first = remember(
    remember(continued, observations, () => new Map<string, typeof own>()),
    key,
    () => own,
  );
  if (first.fork !== own.fork || first.prefix !== own.prefix) throw new Halt("merges");
}

export function isThunk(value: Value): value is Closure {
  return value instanceof Closure && infoOf(value.data.routine).kind === "thunk";
}

export function force(runtime: Runtime, value: Value): Value {
  return isThunk(value) ? enter(runtime, value.data.routine, value.data.captured, undefined, []) : known(value);
}

/** A method that has been given only some of its lists of arguments. It holds the receiver, the name and those lists. */
export const PARTIAL = new Builtin("partial", () => undefined);

/** `mode` is that of a partial function. */
export function apply(runtime: Runtime, given: Value, args: readonly Value[], mode?: number): Value {
  const callee = given instanceof Guarded ? known(given.data.code) : known(given);
  if (callee instanceof Native && callee.data.builtin !== PARTIAL) return call(runtime, callee, undefined, args);
  if (callee instanceof Native) {
    const [receiver, name, ...before] = callee.data.held;
    const lists = [...before.map((list) => (list as List).data.items), args];
    return callMethod(runtime, receiver, String(name), { lists: lists.map(({ length }) => length) }, lists.flat());
  }
  if (!(callee instanceof Closure)) return callMethod(runtime, callee, "apply", { lists: [args.length] }, args);
  const { routine, captured } = callee.data;
  const { kind, types } = infoOf(routine);
  if (kind === "cases" && runtime.stack.at(-1)?.routine?.file.isLibrary) runtime.callPolicy.essential.add(routine);
  if (kind === "cases")
    return enter(runtime, routine, captured, undefined, [args.length > 1 ? tupleOf(runtime, args) : args[0], mode]);
  const [first] = args;
  const isPacked = args.length === 1 && types.length > 1 && kind === "lambda";
  const own = isPacked ? types.map((_, index) => readField(runtime, first, `_${index + 1}`)) : args;
  const coerced = own.map((arg, index) =>
    arg instanceof Unknown || types[index]?.scalar ? coerce(runtime, arg, types[index]) : arg,
  );
  return enter(runtime, routine, captured, undefined, coerced);
}
