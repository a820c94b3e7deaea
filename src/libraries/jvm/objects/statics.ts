/** Objects and static members. What starts no actor is evaluated once for all runs, and the rest in each run. */

import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { NeedsWorld, Thrown, Undecided } from "../../../eval/heap/signals.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { defersCode } from "../../../flow/jvm/lazy-objects.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { Field } from "../../../ir/jvm/members.js";
import type { Scope } from "../../../ir/jvm/scope.js";
import { remember } from "../../../support/collections.js";
import { initialize, NO_ARGUMENTS } from "../calls/dispatch.js";
import { enter, nested, routineOf } from "../calls/functions.js";
import { anyOf, type Instance, instance } from "./instances.js";

type Progress = "begun" | "shared" | "per run" | "unknown" | "failed";

const progresses = new WeakMap<Runtime, Map<JvmClass | Field, Progress>>();

/** Tries to evaluate something ahead of any run, and tells how that has gone. */
function ahead(runtime: Runtime, what: JvmClass | Field, evaluate: () => void): Progress {
  const progress = remember(progresses, runtime, () => new Map<JvmClass | Field, Progress>());
  if (!progress.has(what)) {
    progress.set(what, "begun");
    try {
      nested(runtime, evaluate);
      progress.set(what, "shared");
    } catch (signal) {
      progress.delete(what);
      if (signal instanceof NeedsWorld) progress.set(what, "per run");
      else if (signal instanceof Undecided) progress.set(what, "unknown");
      else if (signal instanceof Thrown) progress.set(what, "failed");
      else throw signal;
    }
  }
  const outcome = progress.get(what) as Progress;
  if (outcome !== "failed") return outcome;
  runtime.lose("path", `the initializer of \`${what.name}\` throws, and the search went on as if it had not`);
  return "unknown";
}

export function isApplication(type: JvmClass): boolean {
  return type.isObject && type.isKind("App");
}

/** The object, whether or not its body has run. */
export function bareObject(runtime: Runtime, type: JvmClass): Instance {
  return runtime.constant(type, () => {
    const ordinal = type.around.owner?.companionOf?.syntax.cases?.indexOf(type.name) ?? -1;
    return instance(runtime, type, ordinal < 0 ? {} : { $name: type.name, $ordinal: ordinal });
  });
}

/** Notes that the body of an object runs in this run. Returns false if it has already. */
export function begin(runtime: Runtime, object: Instance): boolean {
  const { world } = runtime;
  const key = String(object.data.type.uid);
  if (world.data.modules.has(key)) return false;
  world.edit().modules = new Map(
    [...world.data.modules, [key, object] as const].sort(([a], [b]) => Number(a) - Number(b)),
  );
  return true;
}

const inner = new WeakMap<JvmClass, boolean>();

/** The real program has one for each instance or call around it, and the model has one for all. */
function isInner(type: JvmClass): boolean {
  return remember(inner, type, () => {
    const { around, name, isLibrary, isJava } = type;
    const isStatic = (scope: Scope): boolean => !scope.parent || scope.own?.isObject === true;
    return !isLibrary && !isJava && around.objects.get(name) === type && !around.chain.every(isStatic);
  });
}

const deferring = new WeakMap<JvmClass, boolean>();

export function objectOf(runtime: Runtime, type: JvmClass): Instance {
  const object = bareObject(runtime, type);
  // The body of an application is its main program, and runs only as that.
  if (isApplication(type)) return object;
  if (isInner(type))
    runtime.assume(
      `the object ${type.name}, which is defined in a class or a method, need not be told apart for each instance or call`,
    );
  if (!type.isLibrary && remember(deferring, type, () => defersCode(type)))
    runtime.assume(
      "the fields of an object can be computed when they are first read, since that has no effect and does not fail",
    );
  const run = (): Value => initialize(runtime, object, type, NO_ARGUMENTS, []);
  const progress = ahead(runtime, type, () => runtime.apart(run));
  if (progress === "per run" && begin(runtime, object)) nested(runtime, run);
  return object;
}

export function staticValue(runtime: Runtime, object: Instance, field: Field): Value {
  const compute = (): Value => enter(runtime, routineOf(field), [], object, []);
  const progress = ahead(runtime, field, () => runtime.constant(field, compute));
  if (progress === "begun" || progress === "unknown") return anyOf(runtime, field.type, { outside: true });
  if (progress === "per run") {
    void runtime.world;
    const value = nested(runtime, compute);
    object.edit().properties.set(field.key, value);
    return value;
  }
  const value = runtime.constant(field, compute);
  // What one run learns of a shared unknown would be part of its every state.
  return value instanceof Unknown ? new Unknown({ heap: runtime.heap, at: value.site }, value.data) : value;
}
