/** Extension methods, implicit classes and implicit conversions. They are found by name and class. */

import type { Value } from "../../../eval/heap/heap.js";
import { Instruction } from "../../../eval/heap/link.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { CONSTRUCTOR, type Method } from "../../../ir/jvm/members.js";
import type { Operation, Signature } from "../../../ir/jvm/operations.js";
import type { Scope } from "../../../ir/jvm/scope.js";
import { present } from "../../../support/errors.js";
import { conforms } from "../objects/classes.js";
import { classOf, jvmHost } from "../objects/instances.js";
import { objectOf } from "../objects/statics.js";
import { allocate, callMethod, descend, initialize, NO_ARGUMENTS, writtenArguments } from "./dispatch.js";
import { infoOf } from "./functions.js";
import { NOT_FOUND } from "./universal.js";

/** A value that is not known takes only a conversion that is declared for its class. */
function accepting(runtime: Runtime, methods: readonly Method[], value: Value): Method | undefined {
  const fitting = methods.filter(({ parameterTypes: [type] }) => type && conforms(runtime, value, type.of));
  if (fitting.length === 0) return undefined;
  const scope = callerOf(runtime);
  const distances = fitting.map((one) => jvmHost(runtime).project.implicits.distance(one, scope));
  const least = Math.min(...distances);
  const nearest = fitting.filter((_, index) => distances[index] === least);
  const isNarrowest = ({ parameterTypes: [own] }: Method): boolean =>
    nearest.every(({ parameterTypes: [other] }) => other && own?.of.extends(other.of));
  const best = nearest.filter(isNarrowest);
  const chosen = best[0] ?? nearest[0];
  if (chosen && (new Set(best.map(({ owner }) => owner)).size !== 1 || !Number.isFinite(least)))
    runtime.assume(`the extension or conversion in ${chosen.owner?.qualified} is the one that the compiler picks`);
  return chosen;
}

/** The scope of the call that is being made, or else that of the program's innermost function. */
function callerOf({ at, stack }: Runtime): Scope | undefined {
  const operation = at instanceof Instruction ? (at.operation as Operation | undefined) : undefined;
  const routine = stack.findLast((one) => one.routine && !one.routine.file.isLibrary)?.routine;
  return (
    (operation && "signature" in operation ? operation.signature?.scope : undefined) ??
    (routine && infoOf(routine).scope)
  );
}

function convertBy(
  runtime: Runtime,
  { owner, name }: Method,
  value: Value,
  { implicits }: Signature,
  candidates: readonly Value[],
): Value {
  const type = present(owner);
  const [signature, args] = [{ lists: [1], implicits }, [value, ...candidates]];
  return descend(runtime, () =>
    name === CONSTRUCTOR
      ? initialize(runtime, allocate(runtime, type.type, candidates.at(-1), []), type, signature, args)
      : callMethod(runtime, objectOf(runtime, type), name, signature, args),
  );
}

/** The value as one of a class of the program's that it is no instance of, if a conversion leads there. */
export function converted(runtime: Runtime, value: Value, wanted: JvmClass): Value {
  const all = jvmHost(runtime).project.implicits.conversionsTo(wanted);
  const method = accepting(runtime, all, value);
  return method ? convertBy(runtime, method, value, NO_ARGUMENTS, []) : value;
}

export function callExtension(
  runtime: Runtime,
  receiver: Value,
  name: string,
  signature: Signature,
  args: readonly Value[],
): Value | typeof NOT_FOUND {
  if (signature.isJava) return NOT_FOUND;
  const all = jvmHost(runtime).project.implicits.extensions(name);
  const method = accepting(runtime, all, receiver);
  if (!method?.owner) return NOT_FOUND;
  if (!method.syntax.isExtension) {
    const candidates = args.slice(writtenArguments(signature, args).length);
    const wrapper = convertBy(runtime, method, receiver, signature, candidates);
    if (!classOf(runtime, wrapper)?.features(name).length) return NOT_FOUND;
    return callMethod(runtime, wrapper, name, { ...signature, receiver: undefined }, args);
  }
  const { lists, names, implicits } = signature;
  const own = { lists: [1, ...lists], names: names && [undefined, ...names], implicits };
  return callMethod(runtime, objectOf(runtime, method.owner), name, own, [receiver, ...args]);
}
