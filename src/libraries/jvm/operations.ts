/** Runs the `host` operations. */

import { escapeAll, store } from "../../eval/heap/escape.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Thrown, Undecided } from "../../eval/heap/signals.js";
import { Sort } from "../../eval/heap/types.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import type { List } from "../../eval/heap/values.js";
import { CONSTRUCTOR } from "../../ir/jvm/members.js";
import { Mode, type Operation } from "../../ir/jvm/operations.js";
import { JvmType } from "../../ir/jvm/types.js";
import { present } from "../../support/errors.js";
import { allocate, callLocal, callMethod, initialize, positional } from "./calls/dispatch.js";
import { force } from "./calls/functions.js";
import { matchError, noMatch } from "./calls/partial-functions.js";
import { operate } from "./calls/universal.js";
import { filled, itemsOf } from "./collections/storage.js";
import { cast, coerce, isOfType } from "./objects/classes.js";
import { isCase } from "./objects/equality.js";
import { noteThrow, raise, refuseNull } from "./objects/errors.js";
import { outerOf, readField, writeField, zeroOf } from "./objects/fields.js";
import {
  actorLibrary,
  anyOf,
  box,
  classObject,
  classOf,
  isInstance,
  jvmHost,
  listOf,
  make,
} from "./objects/instances.js";
import { objectOf } from "./objects/statics.js";
import { noteDiscarded } from "./scalars/conversions.js";
import { interpolate } from "./scalars/format.js";
import { sortOfNumber } from "./scalars/numbers.js";
import { concatenate } from "./scalars/texts.js";
import { mayFail } from "./unfollowed/unknown-calls.js";

export function perform(runtime: Runtime, operation: Operation, operands: Value[]): Value {
  const first = operands[0];
  switch (operation.name) {
    case "call":
      operands.shift();
      return callMethod(runtime, first, operation.method, operation.signature, operands, operation);
    case "native":
      return present(jvmHost(runtime).primitives[operation.primitive])(runtime, operands) as Value;
    case "get":
      return readField(runtime, first, operation.field);
    case "set":
      return void writeField(runtime, first, operation.field, operands[1]);
    case "operator":
      return operate(runtime, operation.operator, first, operands[1], operation.declared);
    case "call-local":
      return callLocal(runtime, first, operation.method, operation.signature, operands.slice(1));
    case "call-reference": {
      const args = [...(operands[1] as List).data.items];
      const receiver = operation.isUnbound ? args.shift() : first;
      const type = classOf(runtime, receiver);
      if (operation.method === CONSTRUCTOR && type)
        return initialize(runtime, receiver, type, positional(args.length), args);
      return callMethod(runtime, receiver, operation.method, positional(args.length), args);
    }
    case "allocate":
      return allocate(
        runtime,
        operation.type,
        first,
        operation.captures.map((name, index) => [name, operands[index + 1]]),
      );
    case "initialize":
      return initialize(runtime, first, operation.type, operation.signature, operands.slice(1));
    case "injected":
      store(runtime, first);
      return anyOf(runtime, operation.field.type, { outside: true });
    case "object":
      return objectOf(runtime, operation.object);
    case "external": {
      if (operation.mayBeMethod) {
        runtime.path.effects.usesOutside = true;
        mayFail(runtime);
      }
      const type = JvmType.of(jvmHost(runtime).project.external(operation.path), { flavor: "constant" });
      return anyOf(runtime, type, {
        outside: true,
        sorts: Sort.object | Sort.number | Sort.string | Sort.true | Sort.false,
      });
    }
    case "outer":
      return outerOf(runtime, first, operation.type);
    case "is":
      return isOfType(runtime, first, operation.type, runtime.stack.at(-1)?.routine?.file.isLibrary);
    case "is-case":
      return isCase(runtime, first, operation.constant);
    case "cast": {
      const from = sortOfNumber(first) ? operation.declared() : undefined;
      return cast(runtime, first, operation.type, from?.of.isAny === true && !from.parts.variable);
    }
    case "coerce":
      // Scala unboxes null to zero.
      return first === null && operation.type.isPrimitive && !runtime.stack.at(-1)?.routine?.file.isLibrary
        ? zeroOf(runtime, operation.type)
        : coerce(runtime, first, operation.type);
    case "discards":
      return void noteDiscarded(runtime, known(first), operation.type);
    case "unbox":
      if (first === null)
        raise(runtime, "NullPointerException", `null is used as a primitive ${operation.type.of.name.toLowerCase()}`);
      return coerce(runtime, first, operation.type);
    case "class-of":
      return operation.type.parts.variable ? new Unknown(runtime) : classObject(runtime, operation.type);
    case "zero":
      return zeroOf(runtime, operation.type);
    case "constant": {
      const { constant } = operation;
      if (constant.type === "char") return box(runtime, "Char", constant.value.charCodeAt(0));
      return box(
        runtime,
        constant.type === "float" ? "Float" : "Double",
        "value" in constant ? Number(constant.value) : 0,
      );
    }
    case "text":
      return concatenate(runtime, operands, operation.declared);
    case "interpolate":
      return interpolate(runtime, operands);
    case "array":
      return newArray(runtime, operation.type, operands);
    case "array-of":
      if (operation.type.isPrimitive) for (const item of operands) refuseNull(runtime, item);
      return make(runtime, "scala.Array", {
        $items: listOf(
          runtime,
          operands.map((item) => coerce(runtime, item, operation.type)),
        ),
      });
    case "force":
      return force(runtime, first);
    case "items":
      return itemsOf(runtime, first);
    case "grows":
      return isInstance(first) && first.data.type.features("+=").length > 0;
    case "throwing":
      runtime.thrownAt = runtime.at;
      if (runtime.path.isAside) runtime.leaveUnchecked("failure", "it is not known what catches this throw");
      return void noteThrow(runtime, first);
    case "no-match":
      if (operation.generator && !(known(first) instanceof Unknown)) {
        // Whether null is left out or is an error depends on the type of the items.
        if (operation.generator === "skips" && first !== null) return false;
        return giveUp(runtime, "a `for` has an item that does not match its tuple pattern", [first]);
      }
      if (operands[1] === undefined) throw new Thrown(matchError(runtime, first), runtime.at);
      actorLibrary(runtime).turn.noteMiss(runtime, first);
      return operands[1] === Mode.test ? false : noMatch(runtime);
    case "matching":
      return void actorLibrary(runtime).turn.noteMatch(runtime, first, operation);
    case "catch-all":
      // The last case of a match on a number is the general one, and no catch-all.
      if (!operation.amongNumbers || operation.isOnlyCase || !classOf(runtime, first)?.type.isNumber)
        actorLibrary(runtime).turn.noteCatchAll(runtime, first, operation.isOnlyCase);
      return undefined;
    case "unparsed":
      return giveUp(runtime, "a run gets to code that cannot be parsed", operands);
  }
}

/** From here on the path neither confirms nor proves anything. */
function giveUp(runtime: Runtime, reason: string, values: readonly Value[]): Value {
  if (!runtime.path.fork && !runtime.path.script?.guess) throw new Undecided(runtime.at);
  runtime.path.taint ??= runtime.at;
  runtime.lose("path", reason);
  escapeAll(runtime, values, true);
  return new Unknown(runtime);
}

function newArray(runtime: Runtime, element: JvmType, [size, ...inner]: readonly Value[]): Value {
  const zero = zeroOf(runtime, element);
  const item = (): Value => (inner.length > 0 ? newArray(runtime, element, inner) : zero);
  refuseNull(runtime, size);
  if (typeof size === "number" && size < 0)
    raise(runtime, "NegativeArraySizeException", `an array cannot have ${size} items`);
  return make(runtime, "scala.Array", { $items: filled(runtime, size, item) });
}
