/** The methods that no class declares: those of numbers and strings, of every value, and of case classes. */

import type { Value } from "../../../eval/heap/heap.js";
import { derived, unary } from "../../../eval/heap/operators.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { BOOLEAN, Sort } from "../../../eval/heap/types.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { isFunction } from "../../../eval/heap/values.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { Signature } from "../../../ir/jvm/operations.js";
import type { Scalar } from "../../../ir/jvm/types.js";
import { hashOf } from "../collections/hashes.js";
import { isOfClass } from "../objects/classes.js";
import { isAlike, isEqual, isEqualInJava } from "../objects/equality.js";
import { raise, refuseNull } from "../objects/errors.js";
import { readField } from "../objects/fields.js";
import {
  anyOf,
  Boxed,
  classObject,
  classOf,
  declaredOf,
  isInstance,
  library,
  listOf,
  make,
  partsOf,
  tupleOf,
} from "../objects/instances.js";
import { objectOf } from "../objects/statics.js";
import { noteIntShown } from "../scalars/conversions.js";
import { ARITHMETIC, arithmetic, convert, negate, sortOfNumber } from "../scalars/numbers.js";
import { hasTextMethod, mayRefuse, textMethod } from "../scalars/strings.js";
import { concatenate, defaultText } from "../scalars/texts.js";
import { isIdentical, type OperandTypes, widenedOperand } from "../scalars/typed-operators.js";
import { allocate, callMethod, initialize } from "./dispatch.js";
import { apply } from "./functions.js";

export const NOT_FOUND = Symbol("not found");

const CONVERSION = /^(?:to(Int|Long|Double|Float|Char|Short|Byte)|(int|long|double|float|short|byte)Value)$/;

const isText = (value: Value): boolean =>
  typeof value === "string" || (value instanceof Unknown && (value.data.sorts & ~Sort.null) === Sort.string);
const isFlag = (value: Value): boolean =>
  typeof value === "boolean" || (value instanceof Unknown && (value.data.sorts & ~Sort.null) === BOOLEAN);
const isNumber = (value: Value): boolean =>
  sortOfNumber(value) !== undefined || (value instanceof Unknown && value.data.sorts === Sort.number);

const UNTYPED: OperandTypes = () => undefined;

/** An operator of either language. Those of Java that end in `=` also convert the result back. */
export function operate(runtime: Runtime, operator: string, a: Value, b: Value, typeAt = UNTYPED): Value {
  switch (operator) {
    case "==":
      return isEqual(runtime, a, b);
    case "eq":
      return isIdentical(runtime, a, b, typeAt);
    case "!=":
    case "ne":
      return unary(runtime, "not", operate(runtime, operator === "ne" ? "eq" : "==", a, b, typeAt), false);
  }
  if (operator.startsWith("unary_"))
    return isInstance(a) ? callMethod(runtime, a, operator, { lists: [] }, []) : negate(runtime, operator, a);
  if (!ARITHMETIC.test(operator)) {
    const result = operate(runtime, operator.slice(0, -1), a, b, typeAt);
    return convert(runtime, result, sortOfNumber(a) ?? "Unit");
  }
  if (operator === "+" && (isText(a) || isText(b))) return concatenate(runtime, [a, b], typeAt);
  if (a === null || b === null) raise(runtime, "NullPointerException", `an operand of ${operator} is null`);
  if (isFlag(a) || isFlag(b)) {
    if (typeof a !== "boolean" || typeof b !== "boolean") return derived(runtime, BOOLEAN, [a, b]);
    return operator === "&" ? a && b : operator === "|" ? a || b : a !== b;
  }
  const areInts = typeof a === "number" && typeof b === "number";
  return arithmetic(runtime, operator, areInts ? widenedOperand(runtime, operator, a, b, typeAt) : a, b);
}

export function scalarMethod(
  runtime: Runtime,
  receiver: Value,
  name: string,
  signature: Signature,
  args: readonly Value[],
): Value | typeof NOT_FOUND {
  const { lists } = signature;
  const first = args[0];
  const count = lists.length > 0 ? (lists[0] as number) : 0;
  if (count > 1 && /^(==|!=|->|→)$/.test(name))
    return scalarMethod(runtime, receiver, name, { lists: [1] }, [tupleOf(runtime, args.slice(0, count))]);
  if (count === 1 && (name === "==" || name === "!=" || name === "eq" || name === "ne"))
    return operate(runtime, name, receiver, first);
  if (count === 1 && (name === "->" || name === "→")) return tupleOf(runtime, [receiver, first]);
  if (count === 1 && name === "+" && receiver === null && isText(first)) return concatenate(runtime, [receiver, first]);
  if (typeof receiver === "object" && !(receiver instanceof Unknown || receiver instanceof Boxed)) return NOT_FOUND;
  const isUntyped =
    receiver instanceof Unknown &&
    !isText(receiver) &&
    !declaredOf(receiver) &&
    (isNumber(first) || /^[<>]/.test(name));
  if (
    count === 1 &&
    ARITHMETIC.test(name) &&
    (isFlag(receiver) ||
      (isText(receiver) && name === "+") ||
      ((isNumber(receiver) || isUntyped) && !isInstance(first)))
  )
    return operate(runtime, name, receiver, first, (index) =>
      index === 0 ? signature.receiver?.() : signature.declared?.(0),
    );
  if (count === 1 && /^[<>]=?$/.test(name) && isText(receiver))
    return operate(runtime, name, textMethod(runtime, receiver, "compareTo", [first]), 0);
  if (isText(receiver) && hasTextMethod(name)) return textMethod(runtime, receiver, name, args.slice(0, count));
  const [, scala, java] = isNumber(receiver) ? (CONVERSION.exec(name) ?? []) : [];
  const to = (scala ?? java?.replace(/^./, (initial) => initial.toUpperCase())) as Scalar | undefined;
  if (!to) return NOT_FOUND;
  return sortOfNumber(receiver) ? convert(runtime, receiver, to) : anyOf(runtime, library(runtime, `scala.${to}`).type);
}

export function undeclaredMethod(
  runtime: Runtime,
  receiver: Value,
  name: string,
  signature: Signature,
  args: readonly Value[],
): Value | typeof NOT_FOUND {
  const [first] = args;
  const type = classOf(runtime, receiver);
  switch (args.length === 0 ? name : `${name}()`) {
    case "toString":
      return defaultText(runtime, receiver);
    case "equals()":
      return isInstance(receiver) ? isAlike(runtime, receiver, first) : isEqualInJava(runtime, receiver, first);
    case "hashCode":
    case "##":
      return (
        (isInstance(receiver) ? undefined : hashOf(receiver, name === "hashCode")) ??
        anyOf(runtime, library(runtime, "scala.Int").type, { outside: true })
      );
    case "getClass":
      if (typeof receiver === "number") noteIntShown(runtime, "class");
      return type && !(receiver instanceof Unknown)
        ? classObject(runtime, type.type)
        : new Unknown(runtime, { outside: true });
    case "synchronized()":
      return first;
    case "+()":
      return isText(first) && !(receiver instanceof Unknown) ? concatenate(runtime, [receiver, first]) : NOT_FOUND;
    case "pipe()":
      return isFunction(first) && !signature.isJava ? apply(runtime, first, [receiver]) : NOT_FOUND;
    case "$applyAll()":
      return apply(runtime, receiver, args);
  }
  if (!type) return NOT_FOUND;
  const product = type.lineage.find((one) => one.has("case") && !one.isJava);
  if (name === "copy" && product) return copy(runtime, receiver, product, signature, args);
  if (name === "tupled" && type.companionOf?.has("case"))
    return first
      ? apply(runtime, receiver, partsOf(first) ?? [first])
      : make(runtime, "scala.runtime.Tupled", { $f: receiver });
  if (name === "unapply" && type.companionOf?.has("case")) return unapply(runtime, type.companionOf, first);
  const cases = type.isObject ? (type.syntax.cases ?? type.companionOf?.syntax.cases) : undefined;
  if (cases && /^(values|valueOf|fromOrdinal)$/.test(name)) return enumMethod(runtime, type, cases, name, first);
  if (product && name === "productPrefix") return product.name;
  if (product && name === "productArity") return product.components.length;
  return NOT_FOUND;
}

function copy(
  runtime: Runtime,
  original: Value,
  type: JvmClass,
  { names, lists }: Signature,
  args: readonly Value[],
): Value {
  const [count = 0, ...more] = lists;
  const values = type.components.map((field, index) => {
    const position = names?.includes(field.name)
      ? names.indexOf(field.name)
      : names?.[index] === undefined
        ? index
        : -1;
    return position >= 0 && position < count ? args[position] : readField(runtime, original, field);
  });
  const isRepeated = type.components.at(-1)?.syntax.parameter?.isRepeated;
  const signature = { lists: [values.length, ...more], spread: isRepeated ? values.length - 1 : undefined };
  return initialize(runtime, allocate(runtime, type.type, original, []), type, signature, [
    ...values,
    ...args.slice(count),
  ]);
}

function unapply(runtime: Runtime, type: JvmClass, value: Value): Value {
  const isMatch = isOfClass(runtime, value, type);
  if (type.components.length === 0) return isMatch;
  if (!isMatch) return objectOf(runtime, library(runtime, "scala.None"));
  const parts = type.components.map((field) => readField(runtime, value, field));
  return make(runtime, "scala.Some", { value: parts.length === 1 ? parts[0] : tupleOf(runtime, parts) });
}

function enumMethod(runtime: Runtime, object: JvmClass, cases: readonly string[], name: string, key: Value): Value {
  const constant = (one: string): Value => {
    const own = object.scope.objects.get(one);
    return own ? objectOf(runtime, own) : readField(runtime, objectOf(runtime, object), one);
  };
  if (name === "values") return make(runtime, "scala.Array", { $items: listOf(runtime, cases.map(constant)) });
  refuseNull(runtime, key, "the name of a constant is null");
  if (key instanceof Unknown) {
    mayRefuse(runtime, "IllegalArgumentException");
    return anyOf(runtime, object.companionOf?.type, { outside: true });
  }
  const found = typeof key === "number" ? cases[key] : cases.find((one) => one === key);
  return found === undefined
    ? raise(runtime, "IllegalArgumentException", `${object.name} has no constant ${key}`)
    : constant(found);
}
