/** Which methods of one name take the arguments of a call as they are written, whatever their values. */

import { remember } from "../../support/collections.js";
import { type Feature, Method } from "./members.js";
import type { Signature } from "./operations.js";
import type { Parameter } from "./syntax.js";

/** Which arguments each parameter gets. */
export interface Binding {
  readonly method: Method;
  /** By parameter: the index of an argument, the indexes of those that it repeats or packs into a tuple, or nothing. */
  readonly sources: readonly (number | readonly number[] | undefined)[];
  /** How many lists and arguments it takes. */
  readonly lists: number;
  readonly taken: number;
  /** It needs more lists than it is given. */
  readonly isShort: boolean;
  /** It fits only if the arguments of a list are taken for a tuple. */
  readonly isPacked: boolean;
}

const bindings = new WeakMap<Signature, WeakMap<Method, Binding | null>>();

function bindingOf(method: Method, signature: Signature): Binding | undefined {
  const known = remember(bindings, signature, () => new WeakMap<Method, Binding | null>());
  return remember(known, method, () => layOut(method, signature) ?? null) ?? undefined;
}

function layOut(method: Method, { lists, names, isJava }: Signature): Binding | undefined {
  const declared = method.lists;
  const isLenient = isJava || method.owner?.isLibrary || method.owner?.isJava || method.name === "<init>";
  const explicit = declared.filter(({ isImplicit }) => !isImplicit).flatMap(({ parameters }) => parameters);
  const joined =
    lists[0] === explicit.length
      ? [{ parameters: explicit, isImplicit: false }, ...declared.filter(({ isImplicit }) => isImplicit)]
      : [{ parameters: method.parameters, isImplicit: false }];
  const wanted = isJava && declared.length > 0 ? joined : declared;
  const sources: Binding["sources"][number][] = [];
  let [list, taken, isShort, isPacked] = [0, 0, false, false];
  if (
    isLenient &&
    lists[0] === 0 &&
    (wanted.length === 0 || (wanted[0]?.isImplicit && wanted[0].parameters.length > 0))
  )
    list++;
  for (const { parameters, isImplicit } of wanted) {
    const count = lists[list];
    if (count === undefined) {
      isShort ||= !isImplicit && parameters.some(({ fallback }) => !fallback || !isLenient);
      sources.push(...parameters.map(() => undefined));
      continue;
    }
    const indexes = Array.from({ length: count }, (_, index) => taken + index);
    const own = place(parameters, indexes, names);
    const packs = !own && !isJava && parameters.length === 1 && !names && takesTuples(method);
    if (!own && !packs) return undefined;
    isPacked ||= packs;
    sources.push(...(own ?? [indexes]));
    [list, taken] = [list + 1, taken + count];
  }
  return { method, sources, lists: list, taken, isShort, isPacked };
}

/** The model of a collection lacks some overloads, whose arguments must not be taken for a tuple. */
function takesTuples({ owner, name }: Method): boolean {
  return !owner?.isLibrary || !owner.isKind("Items") || /^(apply|contains|get|add|:\+|\+:|::)$/.test(name);
}

function place(
  parameters: readonly Parameter[],
  indexes: readonly number[],
  names: Signature["names"],
): Binding["sources"] | undefined {
  const sources: (number | number[] | undefined)[] = parameters.map(({ isRepeated }) => (isRepeated ? [] : undefined));
  for (const [position, index] of indexes.entries()) {
    const name = names?.[index];
    const slot =
      name === undefined ? Math.min(position, parameters.length - 1) : parameters.findIndex((one) => one.name === name);
    const source = sources[slot];
    if (Array.isArray(source)) source.push(index);
    else if (slot < 0 || source !== undefined || (name === undefined && slot < position)) return undefined;
    else sources[slot] = index;
  }
  return parameters.every(({ fallback }, index) => fallback || sources[index] !== undefined) ? sources : undefined;
}

const fittings = new WeakMap<readonly Feature[], WeakMap<Signature, Binding[]>>();

/** Those that take so many arguments, without the ones that an earlier one overrides. */
export function fittingOf(features: readonly Feature[], signature: Signature): Binding[] {
  const known = fittings.get(features)?.get(signature);
  if (known) return known;
  const all = features.flatMap((one) => (one instanceof Method ? (bindingOf(one, signature) ?? []) : []));
  const own = all.filter(({ method }, index) => !all.slice(0, index).some((other) => other.method.overrides(method)));
  const fitting = own.length > 1 ? visible(own, signature) : own;
  remember(fittings, features, () => new WeakMap<Signature, Binding[]>()).set(signature, fitting);
  return fitting;
}

/** Those that the declared type of the receiver has. */
function visible(own: Binding[], signature: Signature): Binding[] {
  // The model's queues are lists, but only to a real list is a number an index.
  const receiver = own[0]?.method.name === "remove" ? signature.receiver?.()?.of : undefined;
  if (receiver?.isLibrary && /^(Collection|Deque)$/.test(receiver.name))
    return own.filter(({ method }) => !method.parameterTypes[0]?.isPrimitive);
  const type = own.every(({ method }) => method.owner?.isLibrary) ? undefined : signature.receiver?.()?.of;
  if (!type || type.isLibrary || type.hasExternalAncestor || type.syntax.selfTypes.length > 0) return own;
  const declared = own.filter(({ method }) =>
    type.features(method.name).some((one) => one === method || (one instanceof Method && method.overrides(one))),
  );
  return declared.length > 0 && !type.isObject ? declared : own;
}
