/** Choosing among the members of one name, and giving each parameter its argument. */
import { type Binding, fittingOf } from "../../ir/jvm/bindings.js";
import { type Feature, Field, Method } from "../../ir/jvm/members.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { type FlowSet, NOTHING } from "../tokens.js";
import { callFunction } from "./functions.js";
import type { FlowInterpreter } from "./interpreter.js";
import type { FlowCall, PathResults } from "./library.js";
import { readField } from "./objects.js";
import { classOf, isInstance } from "./tests.js";

export function select(call: FlowCall, features: readonly Feature[]): Binding | Field | undefined {
  const { signature } = call;
  const [first] = features;
  const isJavaCall = signature.lists.length > 0 && (signature.isJava || first?.owner?.isJava);
  if (first instanceof Field && !(isJavaCall && features.some((one) => one instanceof Method))) return first;
  const fitting = fittingOf(features, signature);
  const value = fitting.every(({ isShort }) => isShort) ? features.find((one) => one instanceof Field) : undefined;
  if (value || fitting.length < 2) return value ?? fitting[0];
  const scores = fitting.map((binding) => scoreOf(call, binding));
  return fitting[scores.indexOf(Math.max(...scores))];
}

function scoreOf({ flow, args, signature }: FlowCall, { method, sources, isShort, isPacked, lists }: Binding): number {
  let score = -200 * (Number(isShort) + Number(isPacked) + Number(lists < signature.lists.length));
  for (const [index, source] of sources.entries()) {
    const type = method.parameterTypes[index]?.of;
    if (typeof source !== "number") score -= Array.isArray(source) ? 2 : 0.1;
    else if (type && !type.isAny) {
      const declared = signature.declared?.(source)?.of;
      const answers = (args[source] ?? NOTHING).tokens.map((token) => isInstance(flow, token, type));
      const isShown = declared && !declared.isAny && !declared.isLibrary && !declared.hasExternalAncestor;
      const fits = isShown
        ? declared.extends(type)
        : answers.includes(true) || (answers.includes(undefined) && undefined);
      score += fits ? 4 + type.lineage.length / 10 : fits === undefined ? 1 : -50;
    }
  }
  // A method that calls its own name more likely means another overload.
  return score - Number(method.isAbstract) / 100 - Number(signature.scope?.chain.includes(method.scope) === true) / 2;
}

export function isThunk({ only }: FlowSet): boolean {
  return only?.form.kind === "closure" && only.form.code.info.kind === "thunk";
}

/** The value of a by-name argument. Any other is its own value. */
export function force(flow: FlowInterpreter, value: FlowSet): PathResults {
  if (!value.hasFunction) return flow.give(value);
  return flow.joined(
    value.tokens.flatMap(({ alone, form }) =>
      form.kind === "closure" && isThunk(alone)
        ? callFunction(flow, alone, [], form.code.procedure.span)
        : flow.give(alone),
    ),
  );
}

/** Evaluates the arguments that were taken for by-name ones, but for those that `waits` for. */
export function forcing(
  flow: FlowInterpreter,
  args: readonly FlowSet[],
  next: (args: readonly FlowSet[]) => PathResults | FlowSet,
  waits: (index: number) => boolean = () => false,
): PathResults {
  const index = args.findIndex((arg, at) => isThunk(arg) && !waits(at));
  const arg = index < 0 ? undefined : args[index];
  if (!arg) return flow.resultsOf(next(args));
  const rest = (at: number): boolean => at <= index || waits(at);
  return flow.after(force(flow, arg), (value) => forcing(flow, args.with(index, value), next, rest));
}

/** A parameter that is left out gets the unit value, and so takes its default. */
export function bind(
  call: FlowCall,
  { method, sources }: Binding,
  next: (parameters: readonly FlowSet[]) => PathResults | FlowSet,
): PathResults {
  const { flow, signature } = call;
  const { values, library } = flow;
  const { parameters, parameterTypes } = method;
  const isByName = (index: number): boolean => parameters[sources.indexOf(index)]?.isByName === true;
  const give = (args: readonly FlowSet[]): FlowSet[] =>
    sources.map((source, index) => {
      if (typeof source === "number") return args[source] ?? NOTHING;
      const { isImplicit, isRepeated } = parameters[index] ?? {};
      if (!source) return isImplicit ? implicitArgument(call, parameterTypes[index]) : values.unit;
      const items = source.map((at) => args[at] ?? NOTHING);
      if (isRepeated) return source[0] === signature.spread && items[0] ? items[0] : library.sequenceOf(items);
      return items.length < 2 ? values.unit : values.known(`scala.Tuple${Math.min(8, items.length)}`, ...items);
    });
  return forcing(flow, call.args, (args) => next(give(args)), isByName);
}

/** Only what has to do with actors is looked for. */
export function implicitArgument({ flow, implicits, site }: FlowCall, type: JvmType | undefined): FlowSet {
  const { values, library } = flow;
  if (!type || !library.isRelevant(type.of)) return values.typed(type);
  const fitting = (set: FlowSet): FlowSet => values.filter(set, (token) => isInstance(flow, token, type.of) === true);
  const members = (implicits.at(-1) ?? NOTHING).tokens.flatMap((token) =>
    (classOf(flow, token)?.implicits ?? [])
      .filter((one) => one instanceof Field && !one.owner.isLibrary && one.inferredType?.of.extends(type.of))
      .map((field) => flow.collapsed(readField(flow, token, field as Field, site)).value),
  );
  const found = [...implicits.slice(0, -1), ...members].map(fitting).find((set) => set !== NOTHING);
  return found ?? library.implicitOf(type.of) ?? values.typed(type);
}
