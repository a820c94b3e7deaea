/** Choosing among the members of one name. */

import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Closure } from "../../../eval/heap/values.js";
import { type Binding, fittingOf } from "../../../ir/jvm/bindings.js";
import { type Feature, Field, Method } from "../../../ir/jvm/members.js";
import type { Signature } from "../../../ir/jvm/operations.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { conforms } from "../objects/classes.js";
import { sortOfNumber } from "../scalars/numbers.js";
import { infoOf, isThunk } from "./functions.js";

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

function isNarrower(a: Method, b: Method): boolean {
  const pairs = a.parameterTypes.map((type, index) => [type?.of, b.parameterTypes[index]?.of] as const);
  return !a.isAbstract && pairs.every(([x, y]) => x && y && x.extends(y)) && pairs.some(([x, y]) => x !== y);
}
