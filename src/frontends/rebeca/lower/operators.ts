/** Conversions and operators, which are those of C++ on a machine with 32-bit ints. */
import type { Atom, PrimitiveName } from "../../../ir/ir.js";
import type { Location } from "../../../support/location.js";
import {
  aValueOf,
  BOOLEAN,
  BYTE,
  DOUBLE,
  FLOAT,
  fail,
  INT,
  isNumeric,
  REBEC,
  SHORT,
  STRING,
  type Type,
  widens,
} from "../types.js";
import { type Body, integer, NOTHING, type Typed, text } from "./context.js";

interface At {
  readonly span: Location;
}

function wrapped(value: number, bits: number): number {
  return ((Math.abs(value) < 2 ** 31 ? value : -(2 ** 31)) << (32 - bits)) >> (32 - bits);
}

/** An integer constant has the narrowest type that holds it. */
export function integerConstant(body: Body, value: number, span: Location): Typed {
  return body.constant(value, wrapped(value, 8) === value ? BYTE : wrapped(value, 16) === value ? SHORT : INT, span);
}

function numberAs(body: Body, value: Typed, type: Type, span: Location): Typed {
  const { constant, atom, type: from } = value;
  if (!isNumeric(type) || !isNumeric(from)) return { ...value, type };
  if (typeof constant === "number") {
    const real = type === FLOAT ? Math.fround(constant) : constant;
    return body.constant(type.kind === "integer" ? wrapped(constant, type.bits) : real, type, span);
  }
  if (type.kind === "integer") {
    const fits = from.kind === "integer" && (value.loose ? 32 : from.bits) <= type.bits;
    return { atom: fits ? atom : body.primitive("wrap", [atom, integer(type.bits)], span), type };
  }
  return {
    atom:
      from.kind === "real" && from.bits <= type.bits
        ? atom
        : body.primitive(type === FLOAT ? "to-single" : "to-inexact", [atom], span),
    type,
  };
}

export function fits({ type: from, constant }: Typed, to: Type): boolean {
  if (widens(from, to)) return true;
  if (typeof constant !== "number" || !isNumeric(from)) return false;
  return to === FLOAT || (to.kind === "integer" && from.kind === "integer" && wrapped(constant, to.bits) === constant);
}

/** The value as it is stored in something of the type. `what` names that thing. */
export function convert(body: Body, value: Typed, type: Type, what: string, at: At): Typed {
  if (fits(value, type)) return numberAs(body, value, type, at.span);
  const castable = (isNumeric(value.type) && isNumeric(type)) || (type.kind === "rebec" && widens(type, value.type));
  const hint = castable ? `; a cast to (${type.name}) would convert it` : "";
  return fail(`${what} needs ${aValueOf(type)}, but gets ${aValueOf(value.type)}${hint}`, at);
}

/** A cast to a class that the rebec does not have gives null. */
export function cast(body: Body, value: Typed, type: Type, at: At): Typed {
  const { span } = at;
  if (widens(value.type, type) || (isNumeric(value.type) && isNumeric(type))) return numberAs(body, value, type, span);
  if (value.type.kind === "rebec" && type.kind === "rebec") {
    const classes = body.scope.classes.subclasses(type.class);
    const from = value.type.class;
    if (!from || widens(type, value.type) || classes.some(({ ancestors }) => ancestors.has(from))) {
      const test = body.isOf(value.atom, type.name, classes, span);
      return {
        atom: body.either(
          test,
          () => value.atom,
          () => NOTHING,
          span,
        ),
        type,
      };
    }
  }
  return fail(`${aValueOf(value.type)} cannot be cast to ${type.name}`, at);
}

/** The type that holds the values of both. */
export function commonType(body: Body, a: Type, b: Type, at: At): Type {
  if (widens(b, a) || widens(a, b)) return widens(b, a) ? a : b;
  if (a.kind !== "rebec" || b.kind !== "rebec") fail(`${aValueOf(a)} and ${aValueOf(b)} have no type in common`, at);
  const shared = [...(a.class?.ancestors ?? [])].findLast((ancestor) => b.class?.ancestors.has(ancestor));
  return shared ? body.scope.classes.typeOf(shared) : REBEC;
}

export function unary(body: Body, operator: string, operand: Typed, at: At): Typed {
  const { type, constant, atom } = operand;
  const { span } = at;
  if (operator === "!" && type === BOOLEAN)
    return constant === undefined
      ? { atom: body.primitive("not", [atom], span), type }
      : body.constant(!constant, type, span);
  if (operator === "!" || !isNumeric(type) || (operator === "~" && type.kind === "real"))
    fail(`\`${operator}\` cannot be applied to ${aValueOf(type)}`, at);
  const minusOne = integerConstant(body, -1, span);
  if (operator === "~") return binary(body, "-", minusOne, operand, at);
  return operator === "+" ? operand : binary(body, "*", operand, minusOne, at);
}

type Fold = (a: number, b: number) => number;

const ARITHMETIC: Readonly<
  Partial<Record<string, readonly [whole: PrimitiveName, fold: Fold, real?: PrimitiveName, fold?: Fold]>>
> = {
  "+": ["add", (a, b) => a + b, "add"],
  "-": ["subtract", (a, b) => a - b, "subtract"],
  "*": ["multiply", Math.imul, "multiply", (a, b) => a * b],
  "/": ["quotient", (a, b) => a / b, "divide"],
  "%": ["remainder", (a, b) => a % b],
  "&": ["bit-and", (a, b) => a & b],
  "|": ["bit-or", (a, b) => a | b],
  "^": ["bit-xor", (a, b) => a ^ b],
  "<<": ["bit-shift", (a, b) => a << b],
  ">>": ["bit-shift", (a, b) => a >> b],
};

/** Every operator but those that may leave their right side unevaluated. */
export function binary(body: Body, operator: string, left: Typed, right: Typed, at: At): Typed {
  const { span } = at;
  const wrong = (): never =>
    fail(`\`${operator}\` cannot be applied to ${aValueOf(left.type)} and ${aValueOf(right.type)}`, at);
  const types = [left.type, right.type];
  if (types.some(({ kind }) => kind === "void")) wrong();
  if (operator === "+" && types.includes(STRING)) return concatenation(body, left, right, span);
  if (operator === "!=") {
    if (!areComparable(left.type, right.type)) wrong();
    return unary(body, "!", binary(body, "==", left, right, at), at);
  }
  if (!types.every(isNumeric)) {
    const logical = types.every((type) => type === BOOLEAN);
    if (logical && operator === "^") return binary(body, "!=", left, right, at);
    if (logical && (operator === "&" || operator === "|")) {
      if (left.constant !== undefined) return left.constant === (operator === "&") ? right : left;
      const [yes, no] = operator === "&" ? [right, left] : [left, right];
      return {
        atom: body.either(
          left.atom,
          () => yes.atom,
          () => no.atom,
          span,
        ),
        type: BOOLEAN,
      };
    }
    if (operator !== "==" || !areComparable(left.type, right.type)) wrong();
    if (left.constant !== undefined && right.constant !== undefined)
      return body.constant(left.constant === right.constant, BOOLEAN, span);
    return { atom: body.primitive("same-scalar", [left.atom, right.atom], span), type: BOOLEAN };
  }
  const type = commonType(body, left.type, right.type, at);
  const [a, b] = [left, right].map((operand) => numberAs(body, operand, type.kind === "real" ? type : INT, span)) as [
    Typed,
    Typed,
  ];
  const rule = ARITHMETIC[operator];
  if (!rule) return comparison(body, operator, a, b, span) ?? wrong();
  const [whole, foldWhole, real, foldReal = foldWhole] = rule;
  const known = typeof a.constant === "number" && typeof b.constant === "number" && ([a.constant, b.constant] as const);
  if (type.kind === "real") {
    if (!real) return wrong();
    const result = known
      ? body.constant(foldReal(...known), DOUBLE, span)
      : { atom: body.primitive(real, [a.atom, b.atom], span), type: DOUBLE };
    return numberAs(body, result, type, span);
  }
  if (known && !("/%".includes(operator) && known[1] === 0))
    return integerConstant(body, foldWhole(...known) | 0, span);
  const result = body.primitive(
    whole,
    [a.atom, whole === "bit-shift" ? shiftOf(body, operator, b, span) : b.atom],
    span,
    `\`${operator}\``,
  );
  return { atom: operator === "%" ? result : body.primitive("wrap", [result, integer(32)], span), type, loose: true };
}

function areComparable(a: Type, b: Type): boolean {
  const isReference = ({ kind }: Type): boolean => kind === "rebec" || kind === "null";
  return (
    (isNumeric(a) && isNumeric(b)) || (isReference(a) && isReference(b)) || (a === b && (a === BOOLEAN || a === STRING))
  );
}

/** Only the lowest five bits of the distance count. */
function shiftOf(body: Body, operator: string, { constant, atom }: Typed, span: Location): Atom {
  if (typeof constant === "number") return integer(operator === "<<" ? constant & 31 : -(constant & 31));
  const distance = body.primitive("modulo", [atom, integer(32)], span);
  return operator === "<<" ? distance : body.primitive("subtract", [integer(0), distance], span);
}

function comparison(body: Body, operator: string, left: Typed, right: Typed, span: Location): Typed | undefined {
  if (operator.startsWith(">")) return comparison(body, operator.replace(">", "<"), right, left, span);
  const name = operator === "==" ? "number-equal" : operator === "<" ? "less" : operator === "<=" && "less-or-equal";
  if (!name) return undefined;
  const [a, b] = [left.constant, right.constant];
  if (typeof a !== "number" || typeof b !== "number")
    return { atom: body.primitive(name, [left.atom, right.atom], span), type: BOOLEAN };
  return body.constant(name === "less" ? a < b : name === "less-or-equal" ? a <= b : a === b, BOOLEAN, span);
}

function concatenation(body: Body, left: Typed, right: Typed, span: Location): Typed {
  if (left.constant !== undefined && right.constant !== undefined)
    return body.constant(`${left.constant}${right.constant}`, STRING, span);
  const shown = [left, right].map(({ type, atom }) => {
    if (type === BOOLEAN)
      return body.either(
        atom,
        () => text("true"),
        () => text("false"),
        span,
      );
    return type === STRING ? atom : body.primitive("show", [atom], span);
  });
  return { atom: body.primitive("concatenate", shown, span), type: STRING };
}
