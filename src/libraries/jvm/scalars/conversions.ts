/**
 * What the compiler does by types that values do not carry: it widens an `Int`, discards a result, or picks the class of
 * an optional number. Where that would show, the report lists that it is assumed not to happen.
 */
import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Closure } from "../../../eval/heap/values.js";
import { DISCARDED } from "../../../ir/jvm/operations.js";
import type { JvmProject } from "../../../ir/jvm/project.js";
import type { Scope } from "../../../ir/jvm/scope.js";
import type { Member } from "../../../ir/jvm/syntax.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { isExpression } from "../../../ir/jvm/walk.js";
import { remember } from "../../../support/collections.js";
import { infoOf } from "../calls/functions.js";
import { classOf, fieldOf, jvmHost } from "../objects/instances.js";

export const WIDENED =
  "a whole number whose type the source does not show is not one that the compiler has made a Long or a Double";

const REALS = /Double|Float|Gaussian|\b[mM]ath\b|\b(double|float)\b|\d\.\d|\b\d+([dDfF]\b|[eE]-?\d)/;
const LONGS = /Long|Milli|[nN]ano|Seconds|\blong\b|\d[lL]\b/;
const PRIMITIVE_OPTIONALS = /Optional(Int|Long|Double)|(Int|Long|Double)Stream|[mM]apTo(Int|Long|Double)|\bArrays\b/;

const mentioned = new WeakMap<JvmProject, Map<RegExp, boolean>>();

function isMentioned(runtime: Runtime, words: RegExp): boolean {
  const { project } = jvmHost(runtime);
  return remember(
    remember(mentioned, project, () => new Map<RegExp, boolean>()),
    words,
    () => [...project.sources.values()].some(({ text }) => words.test(text)),
  );
}

/** Java widens only where a declaration shows it, and a `Long` has the text that an `Int` has. */
export function noteIntShown(runtime: Runtime, as: "text" | "class"): void {
  if (/\.java$/i.test(runtime.at.span.file)) return;
  if (isMentioned(runtime, REALS) || (as === "class" && isMentioned(runtime, LONGS))) runtime.assume(WIDENED);
}

/** The model has one class for `Optional` and for the optional primitives. */
export function noteOptionalShown(runtime: Runtime): void {
  if (isMentioned(runtime, PRIMITIVE_OPTIONALS))
    runtime.assume("the text of an `OptionalInt`, `OptionalLong` or `OptionalDouble` does not matter");
}

/** The value is declared to be a function, a future or a choice that gives `Unit`, and in the model it may give more. */
export function noteDiscarded(runtime: Runtime, value: Value, { of, args }: JvmType): void {
  if (of.isLibrary && args.at(-1)?.scalar === "Unit" && mayGiveValue(runtime, value)) runtime.assume(DISCARDED);
}

function mayGiveValue(runtime: Runtime, value: Value): boolean {
  if (value instanceof Closure) {
    const { node, scope } = infoOf(value.data.routine);
    return !scope.file.isLibrary && scope.file.language === "scala" && !endsInUnit(node, scope);
  }
  const name = classOf(runtime, value)?.name;
  return name === "Future" || (name !== "Left" && fieldOf(value, "value") !== undefined);
}

function endsInUnit(node: Member | undefined, scope: Scope): boolean {
  if (!node || !isExpression(node)) return true;
  switch (node.kind) {
    case "lambda":
      return endsInUnit(node.body, scope);
    case "block":
      return endsInUnit(node.members.at(-1), scope);
    case "cases":
    case "match":
      return node.cases.every(({ body }) => endsInUnit(body, scope));
    case "if":
      return endsInUnit(node.consequent, scope) && endsInUnit(node.alternative, scope);
    case "assign":
    case "loop":
    case "throw":
      return true;
    case "constant":
      return node.constant.type === "unit";
    default:
      return scope.typeOf(node)?.scalar === "Unit";
  }
}
