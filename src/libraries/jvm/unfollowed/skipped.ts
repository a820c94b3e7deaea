/** Keeps the throws of Scala and Java code that is skipped: by a probe, or else as a loss. */
import { escapeAll, reach } from "../../../eval/heap/escape.js";
import type { Value } from "../../../eval/heap/heap.js";
import type { Routine } from "../../../eval/heap/link.js";
import { type Callees, loseCall, probe } from "../../../eval/heap/probes.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Closure } from "../../../eval/heap/values.js";
import { calleesIn } from "../../../flow/jvm/callees.js";
import { isThrow } from "../../../flow/jvm/effects.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { type Node, walkSyntax } from "../../../ir/jvm/walk.js";
import { Guarded, infoOf } from "../calls/functions.js";
import { jvmHost, stagesOf } from "../objects/instances.js";
import { effectsOf, mentionedBy, type Unwind } from "./skippable.js";
import { callBack } from "./unknown-calls.js";

export const TOO_LONG = "makes too many calls to follow";

/** Of a skippable call that was unwound. `values` are its receiver, what it has captured and its arguments; `run` calls it again. */
export function checkSkipped(
  runtime: Runtime,
  routine: Routine,
  cause: Unwind["cause"],
  values: readonly Value[],
  run: () => Value,
): void {
  const callbacks = [...values, ...values.flatMap(stagesOf)].filter(isProgramCode);
  if (cause === "library") for (const callback of callbacks) probeCallback(runtime, callback, []);
  // A method of the library is skipped at many places, so it is the program's function that a probe learns of.
  const subject = routine.file.isLibrary ? callbacks[0]?.data.routine : routine;
  if (cause === "library" || !subject || (cause === "program" && probe(runtime, subject, run))) return;
  loseJvmCall(runtime, subject, values, cause === "length" ? TOO_LONG : undefined);
  // In a modular search an actor may get any message anyway.
  if (runtime.path.fork && !runtime.precision.isModular) escapeAll(runtime, values.slice(1));
}

/** For a function that is called with items that are not known, and whose text says that it only computes. */
export function probeCallback(runtime: Runtime, callback: Closure, types: readonly JvmType[]): void {
  const { routine } = callback.data;
  const run = (): undefined => {
    runtime.path.taint ??= runtime.at;
    callBack(runtime, callback, types, true);
  };
  if (!probe(runtime, routine, run)) loseJvmCall(runtime, routine, [callback]);
}

/** For a function that the library would call, and that this search never will. */
export function loseIfItThrows(runtime: Runtime, given: Value, cause: string): void {
  const code = given instanceof Guarded ? given.data.code : given;
  // The library may have wrapped it in a function of its own.
  const candidates: Value[] = isProgramCode(code) ? [code] : mentionedBy(runtime, code);
  for (const one of candidates.filter(isProgramCode))
    if (effectsOf(runtime, one.data.routine).throws) loseJvmCall(runtime, one.data.routine, [one], cause);
}

export function isProgramCode(value: Value): value is Closure {
  return value instanceof Closure && !value.data.routine.file.isLibrary;
}

export function loseJvmCall(runtime: Runtime, routine: Routine, values: readonly Value[], cause?: string): void {
  const calleesOf = (): Callees => {
    const given = [...reach(runtime, values, false)].filter(isProgramCode).map(({ data }) => data.routine);
    const routines = [routine, ...given];
    const { named, all } = calleesIn(
      jvmHost(runtime).project,
      routines.map((one) => infoOf(one).node),
    );
    const throws: Node[] = [];
    for (const root of named) walkSyntax(root, (node) => void (isThrow(node) && throws.push(node)));
    return {
      acts: routines.some((one) => runtime.callPolicy.effectful.has(one) || effectsOf(runtime, one).communicates),
      within: all?.map(({ span }) => span),
      hides: throws.map(({ span }) => ({ kind: "failure", location: span })),
    };
  };
  loseCall(runtime, routine, calleesOf, cause);
}
