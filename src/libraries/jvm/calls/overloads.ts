/** Choosing among the members of one name. */

import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Closure } from "../../../eval/heap/values.js";
import { type Feature, Field, Method } from "../../../ir/jvm/members.js";
import type { Signature } from "../../../ir/jvm/operations.js";
import type { Parameter } from "../../../ir/jvm/syntax.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { remember } from "../../../support/collections.js";
import { conforms } from "../objects/classes.js";
import { sortOfNumber } from "../scalars/numbers.js";
import { infoOf, isThunk } from "./functions.js";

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

const WIDENING = ["Byte", "Short", "Char", "Int", "Long", "Float", "Double"];

/** From 0, for an argument that cannot be meant, to 4. */
function fitOf(runtime: Runtime, value: Value, type: JvmType | undefined, declared: JvmType | undefined): number {
  if (!type || type.of.isAny || isThunk(value)) return 2;
  if (value === null) return type.isPrimitive ? 0 : 3;
  if (declared?.of.isAny && !declared.parts.variable) return 0.5;
  const sort = declared?.scalar ?? sortOfNumber(value);
  if (sort && type.isNumber) {
    if (!WIDENING.includes(sort)) return 0;
    const gap = WIDENING.indexOf(type.scalar ?? "") - WIDENING.indexOf(sort);
    // Boxing and unboxing come after every conversion that needs neither.
    if (declared?.parts.isBoxed && type.isPrimitive) return gap >= 0 ? 1.8 : 0;
    if (type.parts.isBoxed && declared?.isPrimitive) return gap === 0 ? 2.5 : 0;
    return gap === 0 ? 4 : gap > 0 ? 3.5 - gap / 10 : 1;
  }
  if (
    declared &&
    !declared.parts.variable &&
    !declared.of.hasExternalAncestor &&
    !declared.of.isLibrary &&
    !type.of.isLibrary
  )
    return declared.of.extends(type.of) ? 4 : 0;
  if (value instanceof Closure && type.of.name === "Function" && type.of.isLibrary) {
    const { kind, types } = infoOf(value.data.routine);
    return kind === "lambda" && type.args.length > 0 && type.args.length !== types.length + 1 ? 1 : 4;
  }
  const answer = conforms(runtime, value, type.of);
  return answer === undefined ? 1.5 : answer ? 4 : 0;
}

function fitsOf(
  runtime: Runtime,
  { method, sources }: Binding,
  signature: Signature,
  args: readonly Value[],
): number[] {
  const fits: number[] = [];
  for (const [index, source] of sources.entries())
    for (const arg of typeof source === "number" ? [source] : (source ?? []))
      fits.push(fitOf(runtime, args[arg], method.parameterTypes[index], signature.declared?.(arg)));
  return fits;
}

/** A method that passes on just what it got means another overload, and so does one in doubt. */
function selfCallPenalty({ stack }: Runtime, method: Method, fits: readonly number[], args: readonly Value[]): number {
  const { routine, given = [] } = stack.at(-1) ?? {};
  if (!routine || infoOf(routine).node !== method.syntax) return 0;
  if (!routine.file.isLibrary && routine.body.parameters.every((slot, index) => given[slot] === args[index])) return 10;
  return fits.includes(1.5) ? 0.1 : 0;
}

const fittings = new WeakMap<readonly Feature[], WeakMap<Signature, Binding[]>>();

/** Those that take so many arguments, without the ones that an earlier one overrides. */
function fittingOf(features: readonly Feature[], signature: Signature): Binding[] {
  const known = fittings.get(features)?.get(signature);
  if (known) return known;
  const all = features.flatMap((one) => (one instanceof Method ? (bindingOf(one, signature) ?? []) : []));
  const own = all.filter(({ method }, index) => !all.slice(0, index).some((other) => other.method.overrides(method)));
  const fitting = own.length > 1 ? visible(own, signature) : own;
  remember(fittings, features, () => new WeakMap<Signature, Binding[]>()).set(signature, fitting);
  return fitting;
}

/** Abstract members lose to those that implement them, and overridden ones to those that come first. */
export function choose(
  runtime: Runtime,
  features: readonly Feature[],
  signature: Signature,
  args: readonly Value[],
): Binding | Field | undefined {
  const first = features[0];
  const isCall = signature.lists.length > 0;
  if (
    first instanceof Field &&
    !(isCall && features.some((one) => one instanceof Method && (first.owner.isJava || signature.isJava)))
  )
    return first;
  const fitting = fittingOf(features, signature);
  // A value is meant rather than a method of the same name that would need arguments.
  const value = fitting.every(({ isShort }) => isShort) ? features.find((one) => one instanceof Field) : undefined;
  if (value) return value;
  if (fitting.length < 2) return fitting[0];
  let [best, most]: [Binding | undefined, number] = [undefined, -1];
  let viable = 0;
  for (const binding of fitting) {
    const { method, sources, isShort, isPacked, lists } = binding;
    const fits = isPacked ? [] : fitsOf(runtime, binding, signature, args);
    const flaws =
      Number(isShort) + Number(isPacked) + Number(lists < signature.lists.length) + Number(fits.includes(0));
    if (flaws === 0 && !method.owner?.isLibrary && !sources.some(Array.isArray)) viable++;
    // Java repeats a parameter only if no other method fits.
    const repeats = signature.isJava && method.owner?.isJava && sources.some(Array.isArray) ? 100 : 0;
    const slack = sources.filter((source) => typeof source !== "number").length;
    const fit = fits.reduce((sum, one) => sum + one, 0);
    const score = 1000 - 200 * flaws - repeats + fit - slack / 100 - selfCallPenalty(runtime, method, fits, args);
    if (score > most || (score === most && best && isNarrower(method, best.method))) [best, most] = [binding, score];
  }
  const isShown = (source: Binding["sources"][number]): boolean =>
    typeof source !== "number" || signature.declared?.(source) !== undefined;
  if (viable > 1 && best && !best.sources.every(isShown))
    runtime.assume("where the source does not show the type of an argument, the overload is the one for its value");
  return best;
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

function isNarrower(a: Method, b: Method): boolean {
  const pairs = a.parameterTypes.map((type, index) => [type?.of, b.parameterTypes[index]?.of] as const);
  return !a.isAbstract && pairs.every(([x, y]) => x && y && x.extends(y)) && pairs.some(([x, y]) => x !== y);
}
