/** Calls of a method that the class of the receiver does not declare. */

import { blur, store } from "../../../eval/heap/escape.js";
import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { isFunction, List } from "../../../eval/heap/values.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { Field } from "../../../ir/jvm/members.js";
import type { Signature } from "../../../ir/jvm/operations.js";
import type { Scalar } from "../../../ir/jvm/types.js";
import { staticHolder } from "../objects/fields.js";
import { anyOf, fieldOf, type Instance, isInstance, partsOf } from "../objects/instances.js";
import { objectOf } from "../objects/statics.js";
import { convert } from "../scalars/numbers.js";
import { callOutside } from "../unfollowed/unknown-calls.js";
import { applyRest, callMethod, type Start, writtenArguments } from "./dispatch.js";
import { callExtension } from "./extensions.js";
import { apply, enter, force, Guarded, isThunk, nested, routineOf } from "./functions.js";
import { choose } from "./overloads.js";
import { bind } from "./parameters.js";
import { NOT_FOUND, undeclaredMethod } from "./universal.js";

const UNIVERSAL = /^(toString|equals|hashCode|getClass|copy|unapply|values|valueOf)$/;
const SINGLE_METHODS = /^(apply|run|call|get|accept|test|create|defined|compare|applyAs\w+|getAs\w+)$/;

export function missingMethod(
  runtime: Runtime,
  receiver: Value,
  type: JvmClass | undefined,
  name: string,
  signature: Signature,
  args: readonly Value[],
  start: Start,
): Value {
  const extended = type && !UNIVERSAL.test(name) ? callExtension(runtime, receiver, name, signature, args) : NOT_FOUND;
  if (extended !== NOT_FOUND) return extended;
  const written = writtenArguments(signature, args).map((arg) =>
    isThunk(arg) && !(receiver instanceof Unknown) ? nested(runtime, () => force(runtime, arg)) : arg,
  );
  const builtIn = undeclaredMethod(runtime, receiver, name, signature, written);
  if (builtIn !== NOT_FOUND) return builtIn;
  const declared = isFunction(receiver) ? signature.receiver?.()?.of : undefined;
  // A lambda stands for the abstract method of its interface, and has the others too.
  const other = declared && !declared.isLibrary ? choose(runtime, declared.features(name), signature, args) : undefined;
  if (other && !(other instanceof Field) && !other.method.isAbstract)
    return enter(runtime, routineOf(other.method), [], receiver, bind(runtime, other, signature, args));
  if ((isFunction(receiver) || receiver instanceof Guarded) && signature.lists.length > 0) {
    const [taken = 0] = signature.lists;
    const run = (): Value => apply(runtime, receiver, written.slice(0, taken));
    // The interfaces of Java that give a wide number say so in the names of their methods.
    const [, wide] = /^(?:get|apply)As(Long|Double)$/.exec(name) ?? [];
    if (wide) return convert(runtime, nested(runtime, run), wide as Scalar);
    return signature.lists.length === 1 ? run() : applyRest(runtime, nested(runtime, run), signature, args, 1, taken);
  }
  // A method that is used as a function gets a tuple where a pattern would take it apart.
  const parts = written.length === 1 ? partsOf(written[0]) : undefined;
  if (
    parts &&
    parts.length > 1 &&
    !type?.isLibrary &&
    choose(runtime, type?.features(name) ?? [], { lists: [parts.length] }, parts)
  )
    return callMethod(runtime, receiver, name, { lists: [parts.length] }, parts);
  const holder = staticHolder(type, name);
  if (holder) return callMethod(runtime, objectOf(runtime, holder), name, signature, args);
  // The library model calls every function `apply`, whatever its interface calls it.
  const own =
    name === "apply" && isInstance(receiver) && !start.after
      ? type?.lineage
          .flatMap(({ methods }) => [...methods.keys()])
          .find((one) => one !== name && SINGLE_METHODS.test(one))
      : undefined;
  if (
    type?.isLibrary &&
    type.isKind("Function") &&
    isInstance(receiver) &&
    name !== "apply" &&
    SINGLE_METHODS.test(name)
  )
    return callMethod(runtime, receiver, "apply", signature, args);
  if (own) return callMethod(runtime, receiver, own, signature, args);
  const result = callOutside(runtime, receiver, name, written);
  if (isInstance(receiver) && type?.isKind("Mutable") && !READS.test(name)) forgetContent(runtime, receiver);
  if (isInstance(receiver) && written.length > 0) forgetAnnotated(runtime, receiver);
  return result;
}

/** A method that an annotation has generated may set the variables that the annotation applies to. */
function forgetAnnotated(runtime: Runtime, holder: Instance): void {
  for (const type of holder.data.type.lineage)
    for (const field of type.fields.values()) {
      if (!field.syntax.isMutable || !(field.has("annotated") || type.has("annotated"))) continue;
      store(runtime, fieldOf(holder, field.key));
      holder.edit().properties.set(field.key, anyOf(runtime, field.type, { outside: true }));
    }
}

/** Any other method that the model of a mutable class lacks may change its content. */
const READS =
  /^(to[A-Z]\w*|as[A-Z]\w*|is[A-Z]\w*|contains\w*|\w*[iI]ndexOf\w*|subS\w+|\w*[sS]tream|wait|notify\w*|getStack\w+)$/;

function forgetContent(runtime: Runtime, holder: Instance): void {
  for (const key of ["$items", "$values"]) {
    const list = fieldOf(holder, key);
    if (list instanceof List) blur(runtime, list);
  }
  if (!holder.data.properties.has("$value")) return;
  store(runtime, fieldOf(holder, "$value"));
  holder.edit().properties.set("$value", new Unknown(runtime));
}
