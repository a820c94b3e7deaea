/** Calling the values that are functions. */

import type { Method } from "../../ir/jvm/members.js";
import { Mode } from "../../ir/jvm/operations.js";
import { type Location, spanKey } from "../../support/location.js";
import { type FlowSet, Model, NOTHING, type Token } from "../tokens.js";
import { callMethod, isMegamorphic, plainCall, unread } from "./calls.js";
import type { FlowInterpreter } from "./interpreter.js";
import type { PathResults } from "./library.js";
import { classOf } from "./tests.js";

/** The second argument of a partial function. */
export const MODE = new Model<(typeof Mode)[keyof typeof Mode]>("Mode", { isContainer: true });
/** What a partial function gives that is tried on a value for which it has no case. */
export const NO_CASE = new Model<undefined>("NoCase", { isDecisive: true });
/** The arguments of a method reference. Its subject is their number. */
export const ARGUMENT_LIST = new Model<number>("ArgumentList");
/** A method that is used as a function. Its parts are the receiver, and the arguments that it has so far. */
export const METHOD_VALUE = new Model<Method>("MethodValue", { isFunction: true });

export function callFunction(
  flow: FlowInterpreter,
  code: FlowSet,
  args: readonly FlowSet[],
  site: Location,
): PathResults {
  if (code === NOTHING) return flow.give(NOTHING);
  if (isMegamorphic(code)) return unread(plainCall(flow, code, "apply", args, site));
  return flow.joined(code.tokens.flatMap((token) => callToken(flow, token, args, site)));
}

function callToken(flow: FlowInterpreter, token: Token, given: readonly FlowSet[], site: Location): PathResults {
  const { values } = flow;
  const { form } = token;
  const method = METHOD_VALUE.subjectOf(token);
  if (method) {
    const [receiver = values.any, ...first] = token.parts;
    const explicit = method.parameterTypes.filter((_, index) => !method.parameters[index]?.isImplicit);
    const args = explicit.map((type, index) => [...first, ...given][index] ?? values.typed(type));
    return callMethod(plainCall(flow, receiver, method.name, args, site));
  }
  if (form.kind !== "closure") {
    const modelled = flow.library.apply(token, given, site);
    return modelled ?? callMethod(plainCall(flow, token.alone, onlyMethodOf(flow, token), given, site));
  }
  const { kind, types } = form.code.info;
  if (kind === "reference") return callClosure(flow, token, [values.model(ARGUMENT_LIST, given.length, ...given)]);
  const wanted = kind === "cases" ? 1 : types.length;
  const [first = values.any] = given;
  if (wanted === 1 && given.length > 1)
    return callClosure(flow, token, [values.known(`scala.Tuple${given.length}`, ...given)]);
  const partAt = (index: number): FlowSet =>
    values.map(first, (one) =>
      one.form.kind === "record" && one.form.type.isLibrary ? values.part(one, index) : values.any,
    );
  const isSpread = wanted > 1 && given.length === 1;
  return callClosure(
    flow,
    token,
    Array.from({ length: wanted }, (_, index) => (isSpread ? partAt(index) : (given[index] ?? values.any))),
  );
}

/** The method that a functional interface has. */
function onlyMethodOf(flow: FlowInterpreter, token: Token): string {
  const type = token.form.kind === "instance" ? classOf(flow, token) : undefined;
  return ["apply", "run", "accept", "call", "create", "get"].find((name) => type?.features(name).length) ?? "apply";
}

export function callClosure(flow: FlowInterpreter, token: Token, args: readonly FlowSet[]): PathResults {
  const { form } = token;
  if (form.kind !== "closure") return [];
  const held = form.code.captured.map((_, index) => flow.values.part(token, index));
  return flow.summaries.invoke(form.code, held, args);
}

/** Applies a function that may be partial. Where it has no case, the value is `NO_CASE`. */
export function attempt(flow: FlowInterpreter, code: FlowSet, value: FlowSet, site: Location): PathResults {
  return inMode(flow, code, value, Mode.attempt, site);
}

export function isDefinedAt(flow: FlowInterpreter, code: FlowSet, value: FlowSet, site: Location): PathResults {
  return inMode(flow, code, value, Mode.test, site);
}

function inMode(flow: FlowInterpreter, code: FlowSet, value: FlowSet, mode: 1 | 2, site: Location): PathResults {
  const { values } = flow;
  const [args, noCase] = [[value, values.model(MODE, mode)], values.model(NO_CASE, undefined)];
  const each = (token: Token): PathResults => {
    const { form, alone } = token;
    if (form.kind === "closure" && form.code.info.kind === "cases") return callClosure(flow, token, args);
    if (form.kind === "closure" || METHOD_VALUE.has(token))
      return mode === Mode.test ? flow.give(values.true) : callToken(flow, token, [value], site);
    const modelled = flow.library.apply(token, args, site);
    if (modelled) return modelled;
    if (form.kind !== "instance" || form.type.features("isDefinedAt").every(({ owner }) => owner?.isLibrary)) {
      const results = mode === Mode.test ? flow.give(values.boolean) : callToken(flow, token, [value], site);
      const isOpen = form.kind !== "instance" && value.holdsMessage;
      const taken = isOpen ? flow.after(flow.emit("", { kind: "open" }), () => results) : results;
      return form.kind === "instance" || mode === Mode.test ? taken : [...taken, ...flow.give(noCase)];
    }
    const tested = callMethod(plainCall(flow, alone, "isDefinedAt", [value], site));
    if (mode === Mode.test) return tested;
    return flow.after(tested, (truth) => [
      ...(truth === values.false ? [] : callToken(flow, token, [value], site)),
      ...(truth === values.true ? [] : flow.give(noCase)),
    ]);
  };
  return isMegamorphic(code)
    ? unread(plainCall(flow, code, "apply", [value], site))
    : flow.joined(code.tokens.flatMap(each));
}

/** Goes on from an attempt in one way where it had no case, and in another where it had. */
export function otherwise(
  flow: FlowInterpreter,
  attempted: PathResults,
  onMiss: () => PathResults | FlowSet,
  taken: (value: FlowSet) => PathResults | FlowSet = (value) => value,
): PathResults {
  return flow.after(attempted, (value) => {
    const rest = flow.values.filter(value, (token) => !NO_CASE.has(token));
    if (rest === value) return taken(value);
    return rest === NOTHING ? onMiss() : [...flow.resultsOf(onMiss()), ...flow.resultsOf(taken(rest))];
  });
}

export function missed(
  flow: FlowInterpreter,
  value: FlowSet,
  site: Location,
  noCase = flow.values.model(NO_CASE, undefined),
): PathResults {
  return value.holdsMessage ? flow.emit(spanKey(site), { kind: "tried", site }, noCase) : flow.give(noCase);
}

/** What follows if a function that has no case for the value is applied all the same. */
export function failMatch(flow: FlowInterpreter, value: FlowSet): PathResults {
  const isMessage = ({ tokens }: FlowSet): boolean => tokens.some((one) => one.isMessage);
  const hasMessage =
    isMessage(value) || value.tokens.some(({ form, parts }) => form.kind === "record" && parts.some(isMessage));
  // On any other value it is most likely a path that only the joins have made.
  if (!hasMessage) return [];
  const path = flow.effects.of("fatal", { kind: "miss", isFatal: true });
  return [{ value: flow.values.record(flow.project.known("java.lang.RuntimeException")), path, isThrown: true }];
}
