import { variable } from "../../../ir/builder.js";
import type { Block } from "../../../ir/ir.js";
import { present } from "../../../support/errors.js";
import type { Location } from "../../../support/location.js";
import { count, suggest } from "../../../support/words.js";
import { type Expression, eachExpression } from "../syntax.js";
import { aValueOf, BOOLEAN, CHAR, DOUBLE, FLOAT, fail, INT, isNumeric, NULL, STRING, type Type } from "../types.js";
import { lowerAssignment } from "./assignments.js";
import { lowerCall } from "./calls.js";
import { type Binding, type Body, type Constant, integer, type Typed } from "./context.js";
import { IMPLICIT, SENDER, WAITING } from "./implicit.js";
import { binary, cast, commonType, convert, fits, integerConstant, unary } from "./operators.js";

export type Of<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export function lower(body: Body, expression: Expression): Typed {
  const { span } = expression;
  const { classes } = body.scope;
  switch (expression.kind) {
    case "number": {
      const { type, value } = expression;
      return type === "int"
        ? integerConstant(body, value, span)
        : body.constant(value, { float: FLOAT, double: DOUBLE, char: CHAR }[type], span);
    }
    case "literal": {
      const { value } = expression;
      return body.constant(value, value === null ? NULL : typeof value === "string" ? STRING : BOOLEAN, span);
    }
    case "name":
    case "member":
      return body.outside?.(expression) ?? lowerName(body, expression);
    case "index": {
      const [array, index] = lowerAll(body, [expression.array, expression.index]) as [Typed, Typed];
      return item(body, array, convert(body, index, INT, "an index", expression.index), expression);
    }
    case "call":
      return lowerCall(body, expression);
    case "unary":
      return unary(body, expression.operator, lower(body, expression.operand), expression);
    case "binary": {
      if (["&&", "||", "->"].includes(expression.operator)) return lowerLogical(body, expression);
      const [left, right] = lowerAll(body, [expression.left, expression.right]) as [Typed, Typed];
      return binary(body, expression.operator, left, right, expression);
    }
    case "assign":
    case "step":
      return lowerAssignment(body, expression);
    case "conditional": {
      const test = lowerAs(body, expression.test, BOOLEAN, "a condition");
      const [[yes, no], result, values] = alternatives(body, expression.branches, expression);
      if (test.constant !== undefined && values.every(({ constant }) => constant !== undefined))
        return body.constant(present(values[test.constant ? 0 : 1]).constant as Constant, result.type, span);
      body.builder.add({ kind: "if", test: test.atom, consequent: present(yes), alternative: present(no) });
      return result;
    }
    case "choice":
      return lowerChoice(body, expression);
    case "cast":
      return cast(body, lower(body, expression.operand), classes.resolve(expression.type), expression);
    case "instanceof": {
      const { atom, type } = lower(body, expression.operand);
      if (type.kind !== "rebec" && type !== NULL)
        fail(`\`instanceof\` needs a rebec, but gets ${aValueOf(type)}`, expression.operand);
      const tested = classes.named(expression.type);
      return { atom: body.isOf(atom, tested.name, classes.subclasses(tested), span), type: BOOLEAN };
    }
    case "new":
      if (!body.place) fail("only a rebec can create one with `new`", expression);
      return body.scope.instantiate(body, expression);
    case "items":
      return fail("items in braces can only be the initial value of an array", expression);
  }
}

/** `what` names the thing that needs the type. */
export function lowerAs(body: Body, expression: Expression, type: Type, what: string): Typed {
  if (expression.kind !== "items" || type.kind !== "array")
    return convert(
      body,
      lowerFor(body, expression, () => type),
      type,
      what,
      expression,
    );
  const { items, span } = expression;
  if (items.length > type.length)
    fail(`${what} has room for ${count(type.length, "item")}, but gets ${items.length}`, expression);
  const values = items.map((one) => held(body, lowerAs(body, one, type.item, `an item of ${what}`), span));
  const all = [...values, ...new Array<Typed>(type.length - items.length).fill(body.blank(type.item, span))];
  const make = { kind: "make", shape: body.shapeOf(type), mutable: false } as const;
  const constants = all.flatMap(({ constant }) => (constant === undefined ? [] : [constant]));
  const atom = body.builder.compute(
    make,
    all.map((value) => value.atom),
    span,
  );
  return { atom, type, ...(constants.length === all.length && { constant: constants }) };
}

/**
 * Older compilers let a cast reach to the end of the expression, so that `(int) a * b` is an int. That reading is
 * taken where Java's does not give the type that is needed.
 */
export function lowerFor(body: Body, expression: Expression, needed: () => Type): Typed {
  const hoisted = (part: Expression): Of<"cast"> | undefined => {
    if (part.kind !== "binary") return part.kind === "cast" ? part : undefined;
    const inner = part.left.span.column === part.span.column ? hoisted(part.left) : undefined;
    return inner && { ...inner, operand: { ...part, left: inner.operand } };
  };
  const older = expression.kind === "binary" && hoisted(expression);
  if (!older) return lower(body, expression);
  const values: Typed[] = [];
  const block = body.builder.block(() => values.push(lower(body, expression)));
  const value = present(values[0]);
  if (isNumeric(value.type) && !fits(value, needed())) return lower(body, older);
  for (const statement of block) body.builder.add(statement);
  return value;
}

/** From left to right. A later operand may assign the variable that an earlier one is. */
export function lowerAll(body: Body, expressions: readonly Expression[]): Typed[] {
  const last = expressions.findLastIndex((expression, index) => index > 0 && mayAssign(expression));
  return expressions.map((expression, index) => {
    const value = lower(body, expression);
    return index < last ? held(body, value, expression.span) : value;
  });
}

export function mayAssign(expression: Expression): boolean {
  let found = false;
  eachExpression(expression, ({ kind }) => {
    found ||= kind === "assign" || kind === "step" || kind === "call";
  });
  return found;
}

/** The present value, in something that no assignment changes. */
export function held(body: Body, value: Typed, span: Location): Typed {
  if (value.atom.kind !== "variable" || value.atom.variable.name === undefined) return value;
  return { ...value, atom: body.builder.compute({ kind: "copy" }, [value.atom], span) };
}

export function bindingOf(body: Body, expression: Of<"name" | "member">): Binding | undefined {
  if (expression.kind === "name") {
    const { name } = expression;
    const declared = body.local(name) ?? body.field(name);
    const implicit = body.place && !body.scope.constants.has(name) && IMPLICIT.find((field) => field.name === name);
    if (declared || !implicit) return declared;
    if (implicit !== SENDER) body.needsTime(implicit === WAITING ? "relative" : "absolute");
    return body.fields.get(implicit);
  }
  const { object, member } = expression;
  if (body.place && object.kind === "name" && (object.name === "self" || object.name === "super")) {
    const { owner } = body.place.method;
    return (
      body.field(member.name) ??
      fail(`${owner.name} has no variable ${member.name}${suggest(member.name, body.names)}`, member)
    );
  }
  const { type } = lower(body, object);
  if (type.kind !== "rebec") fail(`${aValueOf(type)} has no ${member.name}`, member);
  return fail(`${member.name} cannot be reached through another rebec; ask for it in a message`, member);
}

function lowerName(body: Body, expression: Of<"name" | "member">): Typed {
  const binding = bindingOf(body, expression);
  if (binding) return { atom: variable(binding.variable), type: binding.type };
  const { name, span } = expression as Of<"name">;
  const { scope, place, builder } = body;
  if (place && name === "self")
    return { atom: builder.compute({ kind: "self" }, [], span), type: scope.classes.typeOf(place.method.owner) };
  const constant = scope.constants.get(name);
  if (constant) return body.constant(constant.constant, constant.type, span);
  const instance = !place && scope.instances.get(name);
  if (!instance) fail(`${name} is not defined${suggest(name, body.names)}`, expression);
  return {
    atom: builder.compute({ kind: "peer", create: instance.create }, [], span),
    type: scope.classes.typeOf(instance.class),
  };
}

export function labelOf(array: Expression): string {
  if (array.kind === "index") return labelOf(array.array);
  return array.kind === "name" ? array.name : array.kind === "member" ? array.member.name : "the array";
}

export function item(body: Body, array: Typed, index: Typed, at: Expression): Typed {
  const { type, constant } = array;
  if (type.kind !== "array") return fail(`${aValueOf(type)} is no array, and cannot have an index`, at);
  const known = Array.isArray(constant) && typeof index.constant === "number" ? constant[index.constant] : undefined;
  if (known !== undefined) return body.constant(known, type.item, at.span);
  const get = { kind: "get", shape: body.shapeOf(type), label: labelOf(at) } as const;
  return { atom: body.builder.compute(get, [array.atom, index.atom], at.span), type: type.item };
}

function lowerLogical(body: Body, { operator, left, right, span }: Of<"binary">): Typed {
  const what = `\`${operator}\``;
  if (operator === "->" && body.place) fail("`->` belongs in a property file", { span });
  const first = lowerAs(body, left, BOOLEAN, what);
  const result = body.builder.variable();
  let second = first;
  const rest = (): void => {
    second = lowerAs(body, right, BOOLEAN, what);
    body.set(result, second.atom, span);
  };
  const decided = body.constant(operator !== "&&", BOOLEAN, span);
  const shortCut = (): void => body.set(result, decided.atom, span);
  body.when(first.atom, operator === "||" ? shortCut : rest, operator === "||" ? rest : shortCut);
  if (first.constant === undefined || second.constant === undefined) return { atom: variable(result), type: BOOLEAN };
  return first.constant === (operator === "||") ? decided : body.constant(second.constant, BOOLEAN, span);
}

/** A block for each expression, which puts its value into one result of their common type. */
function alternatives(body: Body, expressions: readonly Expression[], at: Expression): [Block[], Typed, Typed[]] {
  const { builder } = body;
  const values: Typed[] = [];
  const blocks = expressions.map((expression) => builder.block(() => values.push(lower(body, expression))));
  const type = values.map((value) => value.type).reduce((a, b) => commonType(body, a, b, at));
  const result = builder.variable();
  const loose = values.some((value) => value.loose);
  const stored = loose && type.kind === "integer" ? INT : type;
  const finish = (index: number): Block =>
    builder.block(() => body.set(result, convert(body, present(values[index]), stored, "a branch", at).atom, at.span));
  return [blocks.map((block, index) => [...block, ...finish(index)]), { atom: variable(result), type, loose }, values];
}

function lowerChoice(body: Body, expression: Of<"choice">): Typed {
  const { choices, texts, span } = expression;
  if (!body.place) fail("only a rebec can make a choice", expression);
  const { builder } = body;
  const chosen = builder.compute(
    { kind: "input", domain: "below", label: "?", choices: texts },
    [integer(choices.length)],
    span,
  );
  const [blocks, result] = alternatives(body, choices, expression);
  const among = (low: number, high: number): void => {
    const middle = (low + high) >> 1;
    if (middle === low) for (const statement of present(blocks[low])) builder.add(statement);
    else
      body.when(
        body.primitive("less", [chosen, integer(middle)], span),
        () => among(low, middle),
        () => among(middle, high),
      );
  };
  among(0, blocks.length);
  return result;
}
