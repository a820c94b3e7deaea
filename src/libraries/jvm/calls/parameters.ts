/** Giving each parameter its argument. */

import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import type { Binding } from "../../../ir/jvm/bindings.js";
import { CONSTRUCTOR, type Method } from "../../../ir/jvm/members.js";
import type { Signature } from "../../../ir/jvm/operations.js";
import type { Parameter } from "../../../ir/jvm/syntax.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { remember } from "../../../support/collections.js";
import { itemsOf } from "../collections/storage.js";
import { coerce } from "../objects/classes.js";
import { refuseNull } from "../objects/errors.js";
import { classOf, isInstance, library, listOf, make, tupleOf } from "../objects/instances.js";
import { sortOfNumber } from "../scalars/numbers.js";
import { force, isThunk, nested } from "./functions.js";
import { implicitArgument } from "./implicits.js";

/** What the type parameters of a method and of its class are at a call, as far as the source says. */
export function typeArguments({ owner, syntax, name }: Method, signature: Signature): Map<string, JvmType> {
  const declared = signature.receiver?.();
  const receiver = owner && declared && !declared.of.extends(owner) ? declared.narrow(owner) : declared;
  const bindings = (owner && receiver?.bindings(owner)) ?? new Map<string, JvmType>();
  const names = name === CONSTRUCTOR ? (owner?.syntax.typeParameters ?? []) : syntax.typeParameters;
  for (const [index, variable] of names.entries()) {
    const given = signature.types?.[index];
    if (given) bindings.set(variable, given);
    else bindings.delete(variable);
  }
  return bindings;
}

const generic = new WeakMap<Signature, WeakMap<Method, readonly (JvmType | undefined)[]>>();

/** The types of the parameters, with those type arguments put in that convert a number. */
function typesAt(method: Method, signature: Signature): readonly (JvmType | undefined)[] {
  if (!signature.receiver && !signature.types?.length) return method.parameterTypes;
  const known = remember(generic, signature, () => new WeakMap<Method, readonly (JvmType | undefined)[]>());
  return remember(known, method, () =>
    method.parameterTypes.map((type) => {
      const isGeneric = type && [type, ...type.args].some(({ parts }) => parts.variable);
      const own = isGeneric ? type.substitute(typeArguments(method, signature)) : undefined;
      const converts =
        own && (own.scalar ? own.isNumber && own.scalar !== "Int" : own.args.some(({ isWide }) => isWide));
      return converts ? own : type;
    }),
  );
}

/** Scala makes `List(1, 2.5)` a list of doubles. That it has been asked for another type, we cannot see. */
function commonNumber(
  runtime: Runtime,
  items: readonly Value[],
  indexes: readonly number[],
  signature: Signature,
): JvmType | undefined {
  const sorts = items.map(sortOfNumber);
  if (sorts.includes(undefined) || sorts.every((sort) => sort === sorts[0])) return undefined;
  if (signature.types?.length || signature.scope?.file.isLibrary !== false) return undefined;
  if (indexes.some((index) => signature.declared?.(index)?.isPrimitive === false)) return undefined;
  runtime.assume("numbers of different types that stand in one list of arguments are widened to the widest");
  const widest = (["Double", "Float", "Long"] as const).find((sort) => sorts.includes(sort)) ?? "Int";
  return library(runtime, `scala.${widest}`).type;
}

/** The values of the parameters. One that is left undefined takes its default. */
export function bind(runtime: Runtime, binding: Binding, signature: Signature, args: readonly Value[]): Value[] {
  const { method, sources } = binding;
  if (sources.length === 0) return [];
  const types = typesAt(method, signature);
  const { parameters } = method;
  const given = (index: number): Value =>
    isThunk(args[index]) ? nested(runtime, () => force(runtime, args[index])) : args[index];
  return sources.map((source, index) => {
    const parameter = parameters[index] as Parameter;
    const type = types[index];
    if (source === undefined)
      return parameter.isImplicit ? implicitArgument(runtime, binding, index, signature, args) : undefined;
    if (typeof source === "number" && args[source] === null && type?.isPrimitive && signature.isJava)
      refuseNull(runtime, null);
    if (typeof source === "number")
      return parameter.isByName && (!type?.isWide || isThunk(args[source]))
        ? args[source]
        : coerce(runtime, given(source), type);
    const items = source.map(given);
    if (!parameter.isRepeated) return items.length === 0 ? undefined : tupleOf(runtime, items);
    const [only] = items;
    const sequence = method.owner?.isJava ? "scala.Array" : "scala.ArraySeq";
    const isArray =
      signature.isJava &&
      items.length === 1 &&
      (only === null ? signature.declared?.(source[0] ?? 0)?.of : classOf(runtime, only))?.name === "Array";
    // An array of primitives is one object to a method that takes objects.
    if (isArray && (type?.isPrimitive || !signature.declared?.(source[0] ?? 0)?.args[0]?.isPrimitive)) return only;
    if (items.length === 1 && source[0] === signature.spread) {
      const isKept =
        !isInstance(only) ||
        (!method.owner?.isJava && only.data.type.isKind("Seq") && !only.data.type.isKind("Mutable"));
      if (isKept) return only;
      const { items: all, vague } = itemsOf(runtime, only).data;
      return make(runtime, sequence, { $items: listOf(runtime, [...all], vague) });
    }
    const common =
      type?.parts.variable && !signature.isJava ? commonNumber(runtime, items, source, signature) : undefined;
    const converted = items.map((item) => coerce(runtime, item, common ?? type));
    return make(runtime, sequence, { $items: listOf(runtime, converted) });
  });
}
