/** Giving each parameter its argument. */

import type { Value } from "../../../runtime/heap.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { Sort } from "../../../runtime/types.js";
import { remember } from "../../../support/collections.js";
import type { Signature } from "../lower/operations.js";
import { CONSTRUCTOR, type Method } from "../names/features.js";
import type { JvmType } from "../names/types.js";
import type { Parameter } from "../syntax.js";
import { coerce } from "./classes.js";
import { force, isThunk, nested } from "./functions.js";
import { implicitArgument } from "./implicits.js";
import { classOf, isInstance, listOf, make, tupleOf } from "./instances.js";
import type { Binding } from "./overloads.js";
import { itemsOf } from "./storage.js";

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
        own && (own.scalar ? own.sorts === Sort.number && own.scalar !== "Int" : own.args.some(({ isWide }) => isWide));
      return converts ? own : type;
    }),
  );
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
    if (typeof source === "number")
      return parameter.isByName && (!type?.isWide || isThunk(args[source]))
        ? args[source]
        : coerce(runtime, given(source), type);
    const items = source.map(given);
    if (!parameter.isRepeated) return items.length === 0 ? undefined : tupleOf(runtime, items);
    const [only] = items;
    const sequence = method.owner?.isJava ? "scala.Array" : "scala.Seq";
    const isArray = signature.isJava && items.length === 1 && classOf(runtime, only)?.name === "Array";
    if (isArray || (items.length === 1 && source[0] === signature.spread))
      return isInstance(only) && !isArray ? make(runtime, sequence, { $items: itemsOf(runtime, only) }) : only;
    const converted = items.map((item) => coerce(runtime, item, type));
    return make(runtime, sequence, { $items: listOf(runtime, converted) });
  });
}
