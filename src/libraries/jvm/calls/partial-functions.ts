/** Partial functions, and the matches that have no case for their value. */

import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Halt, Thrown } from "../../../eval/heap/signals.js";
import { Sort } from "../../../eval/heap/types.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { Closure } from "../../../eval/heap/values.js";
import { Mode } from "../../../ir/jvm/operations.js";
import { exception } from "../objects/errors.js";
import { actorLibrary, isInstance, library, nameOf } from "../objects/instances.js";
import { objectOf } from "../objects/statics.js";
import type { Primitives } from "../primitives.js";
import { callOutside } from "../unfollowed/unknown-calls.js";
import { callMethod, positional } from "./dispatch.js";
import { apply, Guarded, infoOf } from "./functions.js";

/** Runs a partial function, and gives `NoMatch` if it has no case for the value. */
function attempt(runtime: Runtime, given: Value, value: Value, mode: number): Value {
  const code = given instanceof Guarded ? given.data.code : given;
  if (isInstance(code))
    return callMethod(runtime, code, mode === Mode.test ? "isDefinedAt" : "$attempt", positional(1), [value]);
  if (code instanceof Unknown) {
    actorLibrary(runtime).turn.noteDoubt(runtime);
    const isDefined = runtime.choose(2, code.site) === 0;
    if (mode === Mode.test) return isDefined;
    return isDefined
      ? callOutside(runtime, code, "apply", [value, actorLibrary(runtime).threads.currentSender(runtime)])
      : noMatch(runtime);
  }
  const isPartial = code instanceof Closure && infoOf(code.data.routine).kind === "cases";
  if (code instanceof Closure && runtime.callPolicy.isOpaque(code.data.routine))
    actorLibrary(runtime).turn.noteDoubt(runtime);
  return mode === Mode.test && !isPartial ? true : apply(runtime, code, [value], mode);
}

export function noMatch(runtime: Runtime): Value {
  return objectOf(runtime, library(runtime, "scala.runtime.NoMatch"));
}

/** The exception of a match that has no case for the value. */
export function matchError(runtime: Runtime, value: Value): Value {
  const parts = isInstance(value) ? [value, ...value.data.properties.values()] : [value];
  const isMessage = actorLibrary(runtime).turn.reportFailedMatch(runtime, value);
  // An input or a widened number or text can really miss every case.
  const isFree = ({ isInput, data: { outside, sorts } }: Unknown): boolean =>
    outside === isInput && [Sort.number, Sort.string].some((sort) => sort === (sorts & ~Sort.null));
  const isOpaque = (part: Value): boolean => part instanceof Unknown && !part.data.settled && !isFree(part);
  if (!isMessage && parts.some(isOpaque)) {
    runtime.assume("a match on a value that is not known has a case for it");
    throw new Halt("excluded");
  }
  const error = exception(
    runtime,
    "scala.MatchError",
    `no case matches ${typeof value === "number" ? value : (nameOf(runtime, value) ?? "the value")}`,
  );
  if (isMessage) error.data.properties.set("$isReported", true);
  return error;
}

export const PARTIAL_FUNCTIONS: Primitives = {
  attempt: (runtime, [code, value]) => attempt(runtime, code, value, Mode.attempt),
  isDefinedAt: (runtime, [code, value]) => attempt(runtime, code, value, Mode.test),
  isMiss: (runtime, [result]) => result === noMatch(runtime),
  noMatch(runtime, [value]) {
    throw new Thrown(matchError(runtime, value), runtime.at);
  },
};
