/** Functions that are made of others, and what every value can do. */
import { force } from "../../../flow/interpreter/arguments.js";
import {
  attempt,
  callFunction,
  failMatch,
  isDefinedAt,
  MODE,
  NO_CASE,
  otherwise,
} from "../../../flow/interpreter/functions.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import { type FlowCall, lazily, type MethodModels, type PathResults } from "../../../flow/interpreter/library.js";
import { recordOf } from "../../../flow/interpreter/objects.js";
import { concatenated } from "../../../flow/interpreter/operations.js";
import { classOf, GIVEN_TEXT, negated, testClass, testEquality } from "../../../flow/interpreter/tests.js";
import { type FlowSet, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import { Mode } from "../../../ir/jvm/operations.js";
import type { Location } from "../../../support/location.js";

/** Its parts are tried in order. Its subject names their forms, so that different chains stay apart. */
export const OR_ELSE = new Model<string>("OrElse", { isFunction: true });
const AND_THEN = new Model<string>("AndThen", { isFunction: true });
const LIFTED = new Model<undefined>("Lifted", { isFunction: true });

function formsOf(parts: readonly FlowSet[]): string {
  return parts.map(({ tokens }) => tokens.map(({ form }) => form.id).join("|")).join();
}

/** A function that comes again later in the chain is joined with the first, so that chains are finitely many. */
export function orElse({ values }: FlowInterpreter, ...functions: readonly FlowSet[]): FlowSet {
  const links = new Map<string, FlowSet>();
  for (const one of functions) {
    for (const link of one.only && OR_ELSE.has(one.only) && !one.only.form.cells ? one.only.parts : [one]) {
      const key = formsOf([link]);
      const known = links.get(key);
      const isOther = known && known !== link && links.size < MOST_LINKS;
      links.set(isOther ? `${key} ${link.id}` : key, isOther ? link : values.union(known ?? NOTHING, link));
    }
  }
  const parts = [...links.values()];
  return values.model(OR_ELSE, formsOf(parts), ...parts);
}

const MOST_LINKS = 16;

function andThen({ values }: FlowInterpreter, first: FlowSet, second: FlowSet): FlowSet {
  const isNested = [first, second].some(({ depth }) => depth > 4);
  return values.model(AND_THEN, isNested ? "" : formsOf([first, second]), first, second);
}

/** `each` applies one of the partial functions, in the mode that the call has. */
export function applyPartial(
  flow: FlowInterpreter,
  [value = flow.values.any, given = NOTHING]: readonly FlowSet[],
  count: number,
  each: (index: number, value: FlowSet, isTest: boolean) => PathResults,
): PathResults {
  const { values } = flow;
  const [mode] = MODE.subjectsIn(given);
  const noCase = values.model(NO_CASE, undefined);
  const rests: PathResults[] = [];
  const from = (index: number): PathResults => {
    rests[index] ??= tryFrom(index);
    return rests[index];
  };
  const tryFrom = (index: number): PathResults => {
    if (index === count) return mode ? flow.give(mode === Mode.test ? values.false : noCase) : failMatch(flow, value);
    if (mode !== Mode.test) return otherwise(flow, each(index, value, false), () => from(index + 1));
    return flow.after(flow.joined(each(index, value, true)), (truth) => [
      ...(truth === values.false ? [] : flow.give(values.true)),
      ...(truth === values.true ? [] : from(index + 1)),
    ]);
  };
  return from(0);
}

export function applyComposed(
  flow: FlowInterpreter,
  token: Token,
  args: readonly FlowSet[],
  site: Location,
): PathResults | undefined {
  const { values } = flow;
  const part = (index: number): FlowSet => values.part(token, index);
  const chain = OR_ELSE.subjectOf(token);
  if (chain !== undefined)
    return applyPartial(flow, args, chain === "" ? 0 : chain.split(",").length, (index, value, isTest) =>
      (isTest ? isDefinedAt : attempt)(flow, part(index), value, site),
    );
  if (AND_THEN.has(token))
    return applyPartial(flow, args, 1, (_, value, isTest) =>
      isTest
        ? isDefinedAt(flow, part(0), value, site)
        : otherwise(
            flow,
            attempt(flow, part(0), value, site),
            () => values.model(NO_CASE, undefined),
            (result) => attempt(flow, part(1), result, site),
          ),
    );
  if (!LIFTED.has(token)) return undefined;
  const [none, some] = [() => values.known("scala.None"), (result: FlowSet) => values.known("scala.Some", result)];
  return otherwise(flow, attempt(flow, part(0), args[0] ?? values.any, site), none, some);
}

function copy({ flow, receiver, args, signature }: FlowCall): FlowSet | undefined {
  const types = receiver.tokens.map((token) => classOf(flow, token));
  if (!types.every((type) => type?.isStructural)) return undefined;
  return flow.values.map(receiver, (token) => {
    const type = classOf(flow, token);
    const parts = (type?.components ?? []).map(({ name }, index) => {
      const given = args.findIndex(
        (_, at) => (signature.names?.[at] ?? at) === name || (!signature.names?.[at] && at === index),
      );
      return args[given] ?? (token.form.kind === "record" ? flow.values.part(token, index) : NOTHING);
    });
    return type ? recordOf(flow, type, parts) : NOTHING;
  });
}

const equality = ({ flow, receiver, args: [other = NOTHING], site }: FlowCall): PathResults =>
  testEquality(flow, receiver, other, site);

export const FUNCTIONS: MethodModels = {
  "Any.==|equals|eq": equality,
  "Any.!=|ne": (call) => equality(call).map((result) => ({ ...result, value: negated(call.flow, result.value) })),
  "Any.->|→": ({ flow, receiver, args: [other = NOTHING] }) => flow.values.known("scala.Tuple2", receiver, other),
  "Any.copy": copy,
  "Any.synchronized": ({ args: [result] }) => result,
  "Any.toString": ({ flow, receiver }) =>
    receiver.only && GIVEN_TEXT.has(receiver.only) ? receiver : flow.values.ofClass("java.lang.String"),
  "String.+": ({ flow, receiver, args }) => concatenated(flow, [receiver, ...args]),
  "Class.isInstance": ({ flow, receiver: { only }, args: [value = NOTHING], site }) =>
    only?.form.kind === "class"
      ? testClass(flow, value, only.form.type.type, site).map(({ narrows, ...result }) => ({
          ...result,
          narrows: narrows && [1, narrows[1]],
        }))
      : undefined,
  "Class.cast": ({ args: [value] }) => value,
  "Objects$.equals|isNull": ({ flow, args: [value = NOTHING, other = flow.values.null], site }) =>
    testEquality(flow, value, other, site).map(({ narrows, ...result }) => result),
  "Objects$.requireNonNull": ({ args: [value] }) => value,
  "package$.identity|locally|blocking": ({ args: [value] }) => value,
  "NonFatal$.unapply": ({ flow, args: [error = NOTHING] }) => flow.values.known("scala.Some", error),
  "->$.unapply": ({ flow, args: [pair = NOTHING] }) => flow.values.known("scala.Some", pair),
  "Function$.$new": ({ args: [code] }) => code,
  "Function$.andThen|orElse": ({ flow, name, args: [first = NOTHING, second = NOTHING] }) =>
    (name === "orElse" ? orElse : andThen)(flow, first, second),
  "Function$.empty": ({ flow }) => orElse(flow),
  "Function|*.orElse": ({ flow, receiver, args: [other = NOTHING] }) =>
    [receiver, other].some(({ hasFunction }) => hasFunction) || receiver.isRelevant
      ? orElse(flow, receiver, other)
      : undefined,
  "Function.andThen": ({ flow, receiver, args: [other = NOTHING] }) => andThen(flow, receiver, other),
  "Function.compose": ({ flow, receiver, args: [other = NOTHING] }) => andThen(flow, other, receiver),
  "Function.lift": ({ flow, receiver, args, site }) => {
    const lifted = flow.values.model(LIFTED, undefined, receiver);
    return args.length > 0 ? callFunction(flow, lifted, args, site) : lifted;
  },
  "Function.onMessage|tupled|curried|asScala|asJava": ({ receiver }) => receiver,
  "Function.isDefinedAt": ({ flow, receiver, args: [value = NOTHING], site }) =>
    receiver.hasFunction
      ? isDefinedAt(
          flow,
          flow.values.filter(receiver, (one) => one.isFunction),
          value,
          site,
        )
      : undefined,
  "Function.applyOrElse": ({ flow, receiver, args: [value = NOTHING, fallback = NOTHING], site }) =>
    otherwise(flow, attempt(flow, receiver, value, site), () => callFunction(flow, fallback, [value], site)),
  "Function.*": (call) => {
    const { flow, receiver, args, site } = call;
    const functions = flow.values.filter(receiver, ({ isFunction }) => isFunction);
    if (functions !== NOTHING) return callFunction(flow, functions, args, site);
    const [type] = receiver.tokens.flatMap(({ form }) => (form.kind === "typed" ? form.type.args.slice(-1) : []));
    const isHandler = args.some(({ tokens }) => tokens.some(({ isMessage }) => isMessage));
    const escaped = flow.give(flow.values.typed(type), flow.library.escape(flow.values.join(args), site));
    return isHandler ? flow.after(flow.emit("", { kind: "open" }), () => escaped) : escaped;
  },
  "Breaks.breakable": lazily(({ flow, args: [body = NOTHING] }) =>
    force(flow, body).map((one) => ({ ...one, isThrown: false })),
  ),
  "Breaks.break": ({ flow }) => [{ ...flow.collapsed([]), value: flow.values.unit, isThrown: true }],
};
