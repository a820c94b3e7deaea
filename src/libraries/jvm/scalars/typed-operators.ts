/** The operators whose meaning depends on the declared types of their operands, which values do not carry. */
import type { Value } from "../../../eval/heap/heap.js";
import { derived } from "../../../eval/heap/operators.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { BOOLEAN, Sort } from "../../../eval/heap/types.js";
import { known, Unknown } from "../../../eval/heap/unknown.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { isSameReference } from "../objects/equality.js";
import { refuseNull } from "../objects/errors.js";
import { WIDENED } from "./conversions.js";
import { convert, plain, sortOfNumber } from "./numbers.js";

/** The declared type of the left or the right operand, if the source shows it. */
export type OperandTypes = (index: number) => JvmType | undefined;

const UNBOXED = "where the source does not show their types, numbers that `==` compares are not both boxed";

/** Java's `==`. Two equal boxes are sure to be one object only if they are small. */
export function isIdentical(runtime: Runtime, a: Value, b: Value, typeAt: OperandTypes): Value {
  const [isLeft, isRight] = [known(a) === null, known(b) === null];
  if (isLeft !== isRight && !((isLeft ? b : a) instanceof Unknown) && typeAt(Number(isLeft))?.isPrimitive)
    refuseNull(runtime, null);
  const same = isSameReference(runtime, a, b);
  if (same !== true || !sortOfNumber(a)) return same === true ? ifInterned(runtime, a, b) : same;
  const number = plain(known(a));
  const isCached =
    typeof number === "number" && Math.abs(number + 0.5) < 128 && !/^(Float|Double)$/.test(sortOfNumber(a) ?? "");
  const types = isCached ? [] : [typeAt(0), typeAt(1)];
  if (isCached || types.some((type) => type?.isPrimitive)) return true;
  if (!types.includes(undefined)) return derived(runtime, BOOLEAN, [a, b]);
  runtime.assume(UNBOXED);
  return true;
}

/** Whether two values that are alike are one object. For strings that is not known. */
function ifInterned(runtime: Runtime, a: Value, b: Value): Value {
  const value = known(a);
  const isText = typeof value === "string" || (value instanceof Unknown && value.data.sorts === Sort.string && a !== b);
  return isText ? derived(runtime, BOOLEAN, [a, b]) : true;
}

/** The left operand of arithmetic on two `Int`s, as the wider number that it is declared to be if that would matter. */
export function widenedOperand(runtime: Runtime, operator: string, a: number, b: number, typeAt: OperandTypes): Value {
  const exact =
    operator[0] === "+"
      ? a + b
      : operator[0] === "-"
        ? a - b
        : operator[0] === "*"
          ? a * b
          : operator[0] === "/"
            ? a / b
            : 0;
  if (exact === (exact | 0) || runtime.stack.at(-1)?.routine?.file.isLibrary) return a;
  const types = [typeAt(0), typeAt(1)];
  const wide = (["Double", "Float", "Long"] as const).find((sort) => types.some((type) => type?.scalar === sort));
  if (wide) return convert(runtime, a, wide);
  if (!types.every((type) => type?.scalar)) runtime.assume(WIDENED);
  return a;
}
