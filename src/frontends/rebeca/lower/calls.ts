/** Sends and calls of local methods, which look alike. */
import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { present } from "../../../support/errors.js";
import type { Location } from "../../../support/location.js";
import { count, suggest } from "../../../support/words.js";
import type { Call, Expression } from "../syntax.js";
import { aValueOf, type Class, fail, holdsTimer, INT, type Method, sameTypes, VOID, widens } from "../types.js";
import { lowerBuiltIn } from "./built-ins.js";
import { type Body, integer, NO_RESULT, NO_VALUE, NOTHING, type Typed, text } from "./context.js";
import { item, lowerAll } from "./expressions.js";
import { convert, fits, integerConstant } from "./operators.js";

interface Arguments {
  readonly operands: readonly Expression[];
  readonly span: Location;
}

/** Of the methods that take these values, the one whose parameters are narrowest. A lone one is left for its own complaint. */
export function overload(name: string, methods: readonly Method[], values: readonly Typed[], at: Arguments): Method {
  const sized = methods.filter(({ parameters }) => parameters.length === values.length);
  const takes = ({ parameters }: Method): boolean =>
    values.every((value, index) => fits(value, present(parameters[index])));
  const [first = sized[0] ?? present(methods[0]), ...others] = sized.filter(takes);
  if (sized.length > 1 && !takes(first))
    fail(`no ${name} takes (${values.map(({ type }) => type.name).join(", ")})`, at);
  return others.reduce(
    (best, other) =>
      other.parameters.every((type, index) => widens(type, present(best.parameters[index]))) ? other : best,
    first,
  );
}

export function pass(body: Body, { syntax, parameters }: Method, values: readonly Typed[], at: Arguments): Atom[] {
  const name = syntax.kind === "constructor" ? `the constructor of ${syntax.name}` : syntax.name;
  if (values.length !== parameters.length)
    fail(`${name} takes ${count(parameters.length, "argument")}, but gets ${values.length}`, at);
  return values.map((value, index) => {
    const what = `the parameter ${syntax.parameters[index]?.name} of ${name}`;
    return convert(body, value, present(parameters[index]), what, present(at.operands[index])).atom;
  });
}

export function lowerCall(body: Body, call: Call, isUsed = true): Typed {
  const { receiver, callee, span } = call;
  const word = receiver?.kind === "name" ? receiver.name : receiver ? "" : callee.name === "super" ? "super" : "self";
  const { place } = body;
  if (!place || (word !== "self" && word !== "super"))
    return receiver ? lowerRemote(body, call, receiver) : lowerBuiltIn(body, call);
  const { owner } = place.method;
  const holder =
    word === "self" ? owner : (owner.parent ?? fail(`${owner.name} extends no class, and so has no \`super\``, call));
  const methods = holder.methods.filter(
    ({ syntax }) => (syntax.kind === "constructor" ? "super" : syntax.name) === callee.name,
  );
  if (methods.length === 0) {
    if (callee.name === "super" && call.operands.length === 0) return NO_VALUE;
    return receiver ? noSuchServer(holder, call) : lowerBuiltIn(body, call);
  }
  const values = lowerAll(body, operandsOf(call));
  const given = values.slice(0, call.operands.length);
  const method = overload(callee.name, methods, given, call);
  if (method.syntax.kind === "msgsrv")
    return send(body, call, body.builder.compute({ kind: "self" }, [], span), method, values);
  refuseTimes(call);
  const isOverride = ({ syntax, parameters }: Method): boolean =>
    syntax.name === callee.name && sameTypes(parameters, method.parameters);
  if (word === "super" && !method.syntax.body) fail(`${callee.name} is abstract in ${holder.name}`, call);
  const target = word === "super" ? method : present(place.self.methods.find(isOverride));
  const result = invoke(body, target, pass(body, method, given, call), span);
  if (isUsed && target.result !== VOID && target.syntax.body?.at(-1)?.kind !== "return") {
    const fault = (): void => body.error([text(`${callee.name} ends without returning a value`)], span);
    body.when(body.primitive("same-scalar", [result.atom, NO_RESULT], span), fault);
  }
  return result;
}

export function invoke(body: Body, method: Method, operands: readonly Atom[], span: Location): Typed {
  const { builder, fields } = body;
  const { procedure, uses, changes, results } = body.scope.callee(present(body.place).self, method);
  const state = uses.map((field) => variable(present(fields.get(field)).variable));
  const returned = builder.compute({ kind: "call" }, [{ kind: "procedure", procedure }, ...state, ...operands], span);
  if (changes.length === 0) return { atom: returned, type: method.result };
  const get = { kind: "get", shape: results, label: procedure.name, inRange: true } as const;
  for (const [index, field] of changes.entries())
    builder.emit(present(fields.get(field)).variable, get, [returned, integer(index + 1)], span);
  return { atom: builder.compute(get, [returned, integer(0)], span), type: method.result };
}

function operandsOf({ operands, after, deadline }: Call): Expression[] {
  return [...operands, ...[after, deadline].filter((time) => time !== undefined)];
}

export function refuseTimes({ after, deadline, callee }: Call): void {
  const time = after ?? deadline;
  if (time) fail(`${callee.name} is no message server, so it cannot have \`after\` or \`deadline\``, time);
}

function noSuchServer({ name, methods }: Class, { callee }: Call): never {
  if (methods.some(({ syntax }) => syntax.name === callee.name && syntax.kind === "method"))
    fail(`${callee.name} is a local method of ${name}, which only that rebec itself can call`, callee);
  const hint = suggest(
    callee.name,
    methods.flatMap(({ syntax }) => (syntax.kind === "constructor" ? [] : syntax.name)),
  );
  return fail(`${name} has no message server ${callee.name}${hint}`, callee);
}

function lowerRemote(body: Body, call: Call, receiver: Expression): Typed {
  const { callee, span } = call;
  const { name } = callee;
  const [target, ...values] = lowerAll(body, [receiver, ...operandsOf(call)]) as [Typed, ...Typed[]];
  const { type, atom } = target;
  if (type.kind === "array" && name === "size" && values.length === 0) return integerConstant(body, type.length, span);
  if (type.kind === "array" && name === "get" && values[0] && values.length === 1)
    return item(body, target, convert(body, values[0], INT, "an index", call), call);
  if (type.kind !== "rebec") fail(`${name} is sent to ${aValueOf(type)}, which is no rebec`, receiver);
  if (!body.place) fail("only a rebec can send a message", call);
  const serverOf = ({ methods }: Class): Method[] =>
    methods.filter(({ syntax }) => syntax.kind === "msgsrv" && syntax.name === name);
  if (type.class) {
    const [method = noSuchServer(type.class, call)] = serverOf(type.class);
    body.when(body.primitive("same-scalar", [atom, NOTHING], span), () =>
      body.error([text(`${name} is sent to null`)], span),
    );
    return send(body, call, atom, method, values);
  }
  // Early Rebeca sends to `sender` without a cast.
  const all = body.scope.classes.subclasses(undefined);
  if (all.flatMap(serverOf).length === 0) fail(`no class has a message server ${name}`, callee);
  const method = overload(name, all.flatMap(serverOf), values.slice(0, call.operands.length), call);
  const able = all.filter((one) => serverOf(one).some(({ parameters }) => sameTypes(parameters, method.parameters)));
  const unable = (): void =>
    body.error([text(`${name} is sent to null, or to a rebec that has no such message server`)], span);
  body.when(body.isOf(atom, `a server of ${name}`, able, span), () => {}, unable);
  return send(body, call, atom, method, values);
}

/** `values` are the arguments, and then the times. */
function send(body: Body, call: Call, receiver: Atom, method: Method, values: readonly Typed[]): Typed {
  const { after, deadline, operands, span } = call;
  if (method.parameters.some(holdsTimer)) body.needsTime("absolute");
  const payload = pass(body, method, values.slice(0, operands.length), call);
  const times = operandsOf(call)
    .slice(operands.length)
    .map((time, index) => {
      body.needsTime("relative");
      return convert(
        body,
        present(values[operands.length + index]),
        INT,
        time === after ? "`after`" : "`deadline`",
        time,
      ).atom;
    });
  const operator = {
    kind: "send",
    tag: method.syntax.name,
    ...(after && { after: true }),
    ...(deadline && { deadline: true }),
  } as const;
  body.builder.emit(undefined, operator, [receiver, ...payload, ...times], span);
  return NO_VALUE;
}
