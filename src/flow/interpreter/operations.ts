/** What each operation of the IR does to abstract values. */
import type { JvmClass } from "../../ir/jvm/classes.js";
import { CONSTRUCTOR, Field } from "../../ir/jvm/members.js";
import { Mode, type Operation, type Signature } from "../../ir/jvm/operations.js";
import { remember } from "../../support/collections.js";
import { type Location, spanKey } from "../../support/location.js";
import { Mark, marked, NO_EFFECT } from "../effect-paths.js";
import { type FlowSet, NOTHING, type Token } from "../tokens.js";
import { bind, force, select } from "./arguments.js";
import { callMethod, callUnknown, enter, isArithmetic, plainCall } from "./calls.js";
import type { FlowCode, Let } from "./code.js";
import { ARGUMENT_LIST, callClosure, failMatch, MODE, missed } from "./functions.js";
import type { FlowInterpreter } from "./interpreter.js";
import type { FlowCall, PathResults } from "./library.js";
import { ALLOCATED, type Allocation, cast, coerced, construct, outerOf, readField, writeField } from "./objects.js";
import { GIVEN_TEXT, negated, testClass, testEquality, textOf } from "./tests.js";

const LONGEST_TEXT = 80;

export function operate(
  flow: FlowInterpreter,
  statement: Let,
  inputs: readonly FlowSet[],
  code: FlowCode,
): PathResults | FlowSet {
  const { values } = flow;
  const { operator, span, operands } = statement;
  const [first = NOTHING] = inputs;
  if (operator.kind !== "dynamic") return first;
  switch (operator.name) {
    case "host":
      return host(flow, operator.operation as Operation, statement, inputs, code);
    case "declare":
    case "iterate":
    case "item":
      return first;
    case "not":
      return negated(flow, first);
    case "===": {
      const isMode = operands[1]?.kind === "literal" && operands[1].literal.kind === "real";
      return values.constant(isMode ? MODE.subjectsIn(first).includes(Mode.test) : first === inputs[1]);
    }
    case "advance":
      return values.boolean;
    case "throw":
      return [{ value: first, path: flow.effects.of(spanKey(span), { kind: "throw", site: span }), isThrown: true }];
    case "rethrow": {
      // What only unknown code may have thrown is no path of the protocol.
      const value = values.filter(first, ({ form }) => form.kind !== "typed");
      return value === NOTHING ? [] : [{ value, path: NO_EFFECT, isThrown: true }];
    }
    default:
      return values.any;
  }
}

const allocations = new WeakMap<Operation, Allocation>();

function host(
  flow: FlowInterpreter,
  operation: Operation,
  statement: Let,
  inputs: readonly FlowSet[],
  code: FlowCode,
): PathResults | FlowSet {
  const { values, library } = flow;
  const { span: site } = statement;
  const [first = NOTHING, second = NOTHING] = inputs;
  switch (operation.name) {
    case "call":
      return callMethod(callOf(flow, operation.method, operation.signature, statement, inputs), operation);
    case "call-local":
      return callLocal(callOf(flow, operation.method.name, operation.signature, statement, inputs), operation);
    case "call-reference":
      return callReference(flow, operation, statement, inputs);
    case "allocate": {
      const { feature } = code.member;
      const isConstant = feature instanceof Field && feature.owner.isObject && feature.syntax.value?.span === site;
      const { type, captures } = operation;
      const describe = (): Allocation => ({ type, captures, field: isConstant ? feature : undefined });
      return values.model(ALLOCATED, remember(allocations, operation, describe), ...inputs);
    }
    case "initialize":
      return initialize(callOf(flow, "new", operation.signature, statement, inputs), operation.type);
    case "get":
      return get(flow, first, operation.field, site);
    case "set":
      return first === NOTHING
        ? values.unit
        : flow.joined(first.tokens.flatMap((token) => writeField(flow, token, operation.field, second, site)));
    case "injected":
      return values.typed(operation.field.type);
    case "object":
      return values.object(operation.object).alone;
    case "external":
      return operation.mayBeMethod ? values.any : values.external(operation.path);
    case "outer":
      return outerOf(flow, first, operation.type);
    case "is":
      return testClass(flow, first, operation.type, site);
    case "coerce":
    case "unbox":
      return coerced(flow, first, operation.type);
    case "cast":
      return cast(flow, first, operation.type);
    case "class-of":
      return values.classToken(operation.type.of);
    case "zero":
      return operation.type.isPrimitive ? values.typed(operation.type) : values.null;
    case "constant":
      return values.ofClass(operation.constant.type === "char" ? "scala.Char" : "scala.Double");
    case "operator":
      return binary(flow, operation.operator, inputs, statement);
    case "is-case":
      return isCase(flow, first, operation.constant, statement);
    case "text":
    case "interpolate":
      return concatenated(flow, inputs);
    case "array":
    case "array-of":
      return library.sequenceOf(operation.name === "array" ? [values.typed(operation.type)] : inputs);
    case "force":
      return force(flow, first);
    case "items":
      return library.itemsOf(first);
    case "grows":
      return values.constant(first.tokens.some((token) => library.grows(token)));
    case "no-match": {
      const [mode] = MODE.subjectsIn(second);
      if (mode) return missed(flow, first, site, mode === Mode.test ? values.false : undefined);
      return operation.generator === "skips"
        ? values.false
        : flow.after(missed(flow, first, site), () => failMatch(flow, first));
    }
    case "catch-all": {
      const isMessage = (token: Token): boolean =>
        token.isMessage || (token.form.kind === "record" && token.form.type.isLibrary && token.holdsMessage);
      const marks = operation.isOnlyCase ? Mark.caught | Mark.onlyCase : Mark.caught;
      return first.tokens.some(isMessage) ? flow.give(values.unit, marked(marks)) : values.unit;
    }
    case "unparsed":
      return flow.emit("", { kind: "open" }, values.any);
    case "native":
      return native(flow, operation.primitive, inputs);
    case "discards":
    case "throwing":
    case "matching":
      return values.unit;
  }
}

function get(flow: FlowInterpreter, holders: FlowSet, field: Field | string, site: Location): PathResults | FlowSet {
  if (!holders.only)
    return holders === NOTHING
      ? NOTHING
      : flow.joined(holders.tokens.flatMap(({ alone }) => flow.resultsOf(get(flow, alone, field, site))));
  const isModelled = field instanceof Field && field.owner.isLibrary && holders.only.form.kind === "model";
  return isModelled
    ? callMethod(plainCall(flow, holders, field.name, [], site))
    : readField(flow, holders.only, field, site);
}

function callOf(
  flow: FlowInterpreter,
  name: string,
  signature: Signature,
  statement: Let,
  inputs: readonly FlowSet[],
): FlowCall {
  const { span: site, operator, target } = statement;
  const end = signature.lists.reduce((sum, count) => sum + count, 1);
  const [receiver = NOTHING, args, implicits] = [inputs[0], inputs.slice(1, end), inputs.slice(end)];
  const label = (operator.kind === "dynamic" && operator.label) || name;
  return { flow, receiver, name, args, implicits, signature, site, label, isUsed: target !== undefined };
}

function callLocal(call: FlowCall, { method }: Operation & { name: "call-local" }): PathResults {
  const { flow, receiver } = call;
  const binding = select(
    call,
    remember(locals, method, () => [method]),
  );
  if (!binding || binding instanceof Field || binding.isShort) return flow.give(receiver);
  return bind(call, binding, (given) => receiver.tokens.flatMap((token) => callClosure(flow, token, given)));
}

const locals = new WeakMap<object, Parameters<typeof select>[1]>();

function callReference(
  flow: FlowInterpreter,
  { method, isUnbound }: Operation & { name: "call-reference" },
  { span }: Let,
  [bound = NOTHING, list = NOTHING]: readonly FlowSet[],
): PathResults {
  return list.tokens.flatMap((token) => {
    const given = Array.from({ length: ARGUMENT_LIST.subjectOf(token) ?? 0 }, (_, index) =>
      flow.values.part(token, index),
    );
    const [receiver = flow.values.any, ...args] = isUnbound ? given : [bound, ...given];
    const call = plainCall(flow, receiver, method, args, span);
    return method === CONSTRUCTOR ? constructAll({ ...call, name: "new" }) : callMethod(call);
  });
}

function constructAll(call: FlowCall): PathResults {
  const { flow, receiver } = call;
  return receiver.tokens.flatMap((token) => {
    const allocation = ALLOCATED.subjectOf(token);
    const around = Array.from({ length: 1 + (allocation?.captures.length ?? 0) }, (_, index) =>
      flow.values.part(token, index),
    );
    return allocation ? construct(call, allocation, around) : [];
  });
}

/** The variable of a new object gets its token here. For any other, this is the constructor of an ancestor. */
function initialize(call: FlowCall, type: JvmClass): PathResults {
  const { flow, receiver } = call;
  if (receiver.only && ALLOCATED.has(receiver.only))
    return constructAll(call).map((result) => (result.isThrown ? result : { ...result, narrows: [0, result.value] }));
  if (type.isLibrary) return flow.give(receiver);
  const binding = type.isExternal ? undefined : select(call, type.methods.get(CONSTRUCTOR) ?? []);
  if (!binding || binding instanceof Field) return callUnknown(call);
  return bind(call, binding, (given) => enter(flow, binding.method, receiver, given));
}

function binary(
  flow: FlowInterpreter,
  operator: string,
  inputs: readonly FlowSet[],
  { span }: Let,
): PathResults | FlowSet {
  const [left = NOTHING, right = NOTHING] = inputs;
  if (operator === "==" || operator === "eq") return testEquality(flow, left, right, span);
  if (operator === "ne")
    return testEquality(flow, left, right, span).map((result) => ({ ...result, value: negated(flow, result.value) }));
  if (isArithmetic(operator, left.only, [right])) return flow.values.withoutMessage(left);
  return /^[<>]=?$/.test(operator) ? flow.values.boolean : flow.values.any;
}

/** Null if the value is no constant of an enum. */
function isCase(flow: FlowInterpreter, tested: FlowSet, name: string, { span }: Let): PathResults | FlowSet {
  const [{ form } = { form: undefined }] = tested.tokens;
  const type = form?.kind === "instance" ? form.type : form?.kind === "typed" ? form.type.of : undefined;
  const enumeration = type?.lineage.find(({ syntax }) => syntax.cases?.includes(name));
  if (!enumeration) return flow.values.null;
  const { value } = flow.collapsed(readField(flow, flow.values.object(enumeration.companion), name, span));
  return testEquality(flow, tested, value, span);
}

export function concatenated(flow: FlowInterpreter, parts: readonly FlowSet[]): FlowSet {
  const { values } = flow;
  const texts = parts.map(textOf);
  const whole = texts.join("");
  if (!texts.includes(undefined) && whole.length < LONGEST_TEXT) return values.constant(whole);
  const isGiven = parts.every((part, index) => texts[index] !== undefined || (part.only && GIVEN_TEXT.has(part.only)));
  return isGiven && texts.includes(undefined)
    ? values.model(GIVEN_TEXT, undefined)
    : values.ofClass("java.lang.String");
}

function native({ values }: FlowInterpreter, primitive: string, inputs: readonly FlowSet[]): FlowSet {
  const [first = NOTHING, second] = inputs;
  switch (primitive) {
    case "tuple":
      return inputs.length > 8 ? values.any : values.known(`scala.Tuple${inputs.length}`, ...inputs);
    case "isSame":
      return first === second
        ? values.true
        : first.tokens.some(({ alone }) => alone === second)
          ? values.boolean
          : values.false;
    case "returnsFrom":
      return values.constant(
        first.tokens.some(({ form }) => form.kind === "record" && form.type.name === "NonLocalReturn"),
      );
    case "iteratesItself":
      return values.false;
    default:
      return values.unit;
  }
}
