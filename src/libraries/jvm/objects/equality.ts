/** `equals`, and the identity of references. The answer may be an unknown. */

import { HeapObject, type Value } from "../../../eval/heap/heap.js";
import { pickCase } from "../../../eval/heap/joins/cases.js";
import { binary, derived } from "../../../eval/heap/operators.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { BOOLEAN, Sort } from "../../../eval/heap/types.js";
import { bySort, known, Unknown } from "../../../eval/heap/unknown.js";
import { Model } from "../../../eval/heap/values.js";
import { Method } from "../../../ir/jvm/members.js";
import { callNested, descend } from "../calls/dispatch.js";
import { compare, plain, sortOfNumber } from "../scalars/numbers.js";
import { conforms, isOfClass } from "./classes.js";
import { readField } from "./fields.js";
import { Boxed, classOf, declaredOf, fieldOf, type Instance, isInstance } from "./instances.js";

export function isSameReference(runtime: Runtime, left: Value, right: Value): Value {
  const [a, b] = known(left) instanceof Unknown ? [known(left), known(right)] : [known(right), known(left)];
  if (a instanceof Unknown) return withUnknown(runtime, a, b);
  if (a instanceof Model && b instanceof Model && a.kind === b.kind && a.identity)
    return isSameReference(runtime, a.identity, b.identity);
  if (!sortOfNumber(a)) runtime.journal?.checkDistinct(a, b);
  const sorts = [sortOfNumber(a), sortOfNumber(b)];
  if (sorts.includes("Float") && !sorts.includes("Double") && !sorts.includes(undefined))
    return Math.fround(Number(plain(a))) === Math.fround(Number(plain(b)));
  return sorts[0] && sorts[1] && !(typeof a === "bigint" && typeof b === "bigint")
    ? plain(a) === plain(b)
    : (fieldOf(a, "$standsFor") ?? a) === (fieldOf(b, "$standsFor") ?? b);
}

function withUnknown(runtime: Runtime, a: Unknown, b: Value): Value {
  if (a === b) return true;
  if (b === null) return runtime.decide(a, bySort(Sort.null));
  const isConstant = (value: Value): boolean =>
    value instanceof Unknown && declaredOf(value)?.parts.flavor === "constant";
  if (isConstant(a) && !isConstant(b))
    return b instanceof Unknown
      ? withUnknown(runtime, b, a)
      : isInstance(b) && b.data.type.hasExternalAncestor && derived(runtime, BOOLEAN, [a]);
  const type = classOf(runtime, b);
  const isScalar = a.data.sorts === Sort.number || a.data.sorts === Sort.string;
  if (type && isConstant(b)) return isScalar ? derived(runtime, BOOLEAN, [b]) : isOfClass(runtime, a, type);
  if (type?.isObject) return isOfClass(runtime, a, type);
  if (b instanceof Unknown) return a.data.sorts & b.data.sorts ? derived(runtime, BOOLEAN, [a, b]) : false;
  if (type?.type.scalar) {
    if (a.isInput && !declaredOf(a)?.scalar && !isOfClass(runtime, a, type)) return false;
    return compare(runtime, "===", a, b);
  }
  const name = fieldOf(b, "$name");
  const enumeration = type?.lineage.find(({ syntax }) => syntax.cases);
  if (enumeration && typeof name === "string") return isOfClass(runtime, a, enumeration) && isCase(runtime, a, name);
  return type && conforms(runtime, a, type) === false ? false : derived(runtime, BOOLEAN, [a]);
}

/** Whether the value is the constant of its enum that has the name, or null if it is no enum. */
export function isCase(runtime: Runtime, value: Value, name: string): Value {
  const type = classOf(runtime, value);
  if (!type?.lineage.some(({ syntax }) => syntax.cases)) return null;
  return binary(runtime, "===", readField(runtime, value, "$name"), name);
}

/** What Java's `equals` gives, for which numbers of different classes differ. */
export function isEqualInJava(runtime: Runtime, left: Value, right: Value): Value {
  const [a, b] = [pickCase(runtime, left), pickCase(runtime, right)];
  if (a instanceof Unknown || b instanceof Unknown || !sortOfNumber(a) || !sortOfNumber(b))
    return isEqual(runtime, a, b);
  return sortOfNumber(a) === sortOfNumber(b) && (a instanceof Boxed ? Object.is(plain(a), plain(b)) : a === b);
}

export function isEqual(runtime: Runtime, left: Value, right: Value): Value {
  const [a, b] = [pickCase(runtime, left), pickCase(runtime, right)];
  if (a === b && !(a instanceof Boxed)) return true;
  const [own, other] = isInstance(a) ? [a, b] : [b, a];
  if (!isInstance(own) || own.data.type.isObject || !(other instanceof HeapObject))
    return isSameReference(runtime, a, b);
  const isDefined = own.data.type.features("equals").some((one) => one instanceof Method && !one.isAbstract);
  if (!isDefined) return isAlike(runtime, own, other);
  return other instanceof Unknown ? derived(runtime, BOOLEAN, [other]) : callNested(runtime, own, "equals", [other]);
}

/** What `equals` is for a class that does not define it. */
export function isAlike(runtime: Runtime, own: Instance, other: Value): Value {
  const type = own.data.type.lineage.find((one) => one.isStructural);
  if (!type || own === other) return isSameReference(runtime, own, other);
  if (other instanceof Unknown && !other.isInput)
    return conforms(runtime, other, type) !== false && derived(runtime, BOOLEAN, [other]);
  if (!isOfClass(runtime, other, type)) return false;
  const equals = type.isJava || type.isKind("Optional") ? isEqualInJava : isEqual;
  let result: Value = true;
  for (const field of type.components) {
    const same = descend(runtime, () =>
      equals(runtime, readField(runtime, own, field), readField(runtime, other, field)),
    );
    if (same === false) return false;
    if (same !== true) result = same;
  }
  return result;
}
