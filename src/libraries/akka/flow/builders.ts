/** The builders by which Java code lists its cases. */
import { type EffectPath, Mark, marked, NO_EFFECT } from "../../../flow/effect-paths.js";
import { callFunction, missed, NO_CASE } from "../../../flow/interpreter/functions.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type { FlowCall, MethodModels, PathResults } from "../../../flow/interpreter/library.js";
import { testClass, testEquality } from "../../../flow/interpreter/tests.js";
import { type FlowSet, type FormData, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import type { Location } from "../../../support/location.js";
import { elementsOf, isCollection } from "../../jvm/flow/collections.js";
import { applyPartial } from "../../jvm/flow/functions.js";
import { IGNORING } from "./classic.js";

/** The parts are its clauses, and anything if those that follow hold only in some states. */
const BUILDER = new Model<Location>("Builder", { isFunction: true });
const BUILT = new Model<string>("Built", { isFunction: true, isDecisive: true });

interface Clause {
  readonly index: number;
  readonly site: Location;
  /** An `event` is tested by its message, a `change` of state by its target, and a `command` comes with a state. One that is `open` was added by unknown code. */
  readonly takes: "message" | "event" | "command" | "change" | "open";
  readonly wanted: FlowSet;
}

/** The parts are its guard and its action. */
const CLAUSE = new Model<Clause>("Clause");

function create({ flow, site }: FlowCall): FlowSet {
  return flow.values.model(BUILDER, site, NOTHING, NOTHING);
}

function withClause(
  flow: FlowInterpreter,
  builder: Token,
  clause: Omit<Clause, "index">,
  parts: readonly FlowSet[],
): Token {
  const { values } = flow;
  const clauses = values.part(builder, 0);
  const known = CLAUSE.subjectsIn(clauses);
  const same = known.find(({ site, wanted }) => site === clause.site && wanted === clause.wanted);
  const index = same?.index ?? 1 + Math.max(0, ...known.map((one) => one.index));
  const describe = (): FormData => ({ kind: "model", model: CLAUSE, subject: { ...clause, index } });
  const added = values.token(
    values.form(clause.site, `clause ${index} ${clause.wanted.id}`, describe, true),
    parts,
  ).alone;
  return values.token(builder.form, [values.union(clauses, added), values.part(builder, 1)]);
}

function revising(flow: FlowInterpreter, token: Token): EffectPath {
  return flow.effects.of(`${token.id}`, { kind: "revise", token });
}

/** Whoever else has a builder may add to it. */
export function opened(flow: FlowInterpreter, values: FlowSet, site: Location): EffectPath {
  return values.tokens
    .filter((token) => BUILDER.has(token))
    .reduce(
      (path, token) =>
        path.followedBy(revising(flow, withClause(flow, token, { site, takes: "open", wanted: NOTHING }, []))),
      NO_EFFECT,
    );
}

function add(call: FlowCall): PathResults {
  const { flow, receiver, args, name, site } = call;
  const { values } = flow;
  const takes = /^(matchS|s)tate$/.test(name)
    ? "change"
    : /vent/.test(name)
      ? "event"
      : /Command/.test(name)
        ? "command"
        : "message";
  const isAny = /[aA]ny/.test(name) || (takes === "change" && args[1] === values.null);
  const [first = NOTHING, action = NOTHING] = [args[Number(takes === "change")], args.at(-1)];
  const wanted = isAny
    ? NOTHING
    : first.tokens.some(isCollection)
      ? elementsOf(flow, first)
      : values.withoutMessage(first);
  const guards =
    takes === "change" ? args.slice(0, 1).filter((from) => from !== values.null) : args.slice(isAny ? 0 : 1, -1);
  const own = values.filter(receiver, (token) => BUILDER.has(token));
  const tokens = (own === NOTHING ? create(call) : own).tokens.map((builder) => {
    const isConditional = values.part(builder, 1) !== NOTHING || guards.some(({ hasFunction }) => !hasFunction);
    return withClause(flow, builder, { site, takes, wanted }, [
      isConditional ? values.any : (guards[0] ?? NOTHING),
      action,
    ]);
  });
  return flow.give(
    values.setOf(tokens),
    tokens.reduce((path, token) => path.followedBy(revising(flow, token)), NO_EFFECT),
  );
}

function build({ flow, receiver }: FlowCall): FlowSet {
  const { values } = flow;
  return values.map(receiver, (token) => {
    const clauses = values.part(token, 0);
    return BUILDER.has(token)
      ? values.model(BUILT, clauses.tokens.map(({ form }) => form.base ?? form.id).join(), clauses)
      : token.alone;
  });
}

export function applyBuilder(
  flow: FlowInterpreter,
  token: Token,
  args: readonly FlowSet[],
  site: Location,
): PathResults | undefined {
  const { values } = flow;
  if (IGNORING.has(token))
    return applyPartial(flow, args, 1, (_, __, isTest) => flow.give(isTest ? values.true : values.unit));
  if (!BUILDER.has(token) && !BUILT.has(token)) return undefined;
  const indexOf = (clause: Token): number => CLAUSE.subjectOf(clause)?.index ?? 0;
  const clauses = values.part(token, 0).tokens.toSorted((a, b) => indexOf(a) - indexOf(b));
  return applyPartial(flow, args, clauses.length, (index, value, isTest) => {
    const own = clauses[index];
    const clause = own && CLAUSE.subjectOf(own);
    const passed = isTest
      ? flow.give(values.false)
      : index === 0 && clause
        ? missed(flow, value, clause.site)
        : flow.give(values.model(NO_CASE, undefined));
    if (!own || !clause || clause.takes === "open")
      return [...flow.emit("", { kind: "open" }, isTest ? values.true : values.unit), ...passed];
    const partOf = (at: number): FlowSet => values.map(value, (event) => values.part(event, at));
    const [guard, message] = [
      values.part(own, 0),
      clause.takes === "event" ? partOf(0) : clause.takes === "change" ? partOf(1) : value,
    ];
    return tests(flow, message, clause).flatMap(({ value: truth, narrows, path }) => {
      if (truth === values.false) return passed;
      const taken = narrows?.[0] === 0 ? narrows[1] : message;
      const action = values.part(own, 1);
      const arity =
        action.only?.form.kind === "closure" && action.only.form.code.info.kind === "lambda"
          ? action.only.form.code.info.types.length
          : undefined;
      const given =
        clause.takes === "change"
          ? [partOf(0), taken].slice(0, arity)
          : clause.takes === "event"
            ? [taken, partOf(1)]
            : clause.takes === "command" && arity !== 1
              ? [values.any, taken]
              : [taken];
      const catches = clause.wanted === NOTHING && guard === NOTHING && message.holdsMessage;
      const run = (): PathResults =>
        isTest
          ? flow.give(values.true)
          : flow.after(flow.give(NOTHING, catches ? marked(Mark.caught) : path), () =>
              callFunction(flow, action, given, site),
            );
      if (guard === NOTHING) return run();
      return flow.after(
        guard.hasFunction ? callFunction(flow, guard, given, site) : flow.give(values.boolean),
        (holds) => [...(holds === values.false ? [] : run()), ...(holds === values.true ? [] : passed)],
      );
    });
  });
}

function tests(flow: FlowInterpreter, message: FlowSet, { wanted, site }: Clause): PathResults {
  if (wanted === NOTHING) return flow.give(flow.values.true);
  const all = wanted.tokens.flatMap(({ form, alone }) =>
    form.kind === "class"
      ? testClass(flow, message, form.type.type, site)
      : form.kind === "typed" && form.type.of.name === "Class"
        ? flow.give(flow.values.boolean).flatMap((one) => [
            { ...one, value: flow.values.true },
            { ...one, value: flow.values.false },
          ])
        : testEquality(flow, message, alone, site),
  );
  return all;
}

const ADDERS =
  "match|matchEquals|matchAny|matchUnchecked|onMessage|onMessageEquals|onMessageUnchecked|onAnyMessage|onSignal|onSignalEquals|event|eventEquals|anyEvent|onCommand|onAnyCommand|state";

export const BUILDERS: MethodModels = {
  "Actor|AbstractBehavior|Behaviors$.receiveBuilder|newReceiveBuilder": create,
  "Behavior.newCommandHandlerBuilder|newCommandHandlerWithReplyBuilder": create,
  "ReceiveBuilder$|BehaviorBuilder$.create": create,
  "ReceiveBuilder.new": create,
  [`Builder|ReceiveBuilder$.${ADDERS}`]: add,
  "FSM.matchEvent|matchEventEquals|matchAnyEvent|matchState": add,
  "Builder.forAnyState": ({ receiver }) => receiver,
  "Builder.forState|forStateType|forNullState|forNonNullState": ({ flow: { values }, receiver }) =>
    values.map(receiver, (token) => values.token(token.form, [values.part(token, 0), values.any]).alone),
  "Builder.build": build,
};
