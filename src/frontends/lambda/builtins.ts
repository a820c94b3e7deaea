/** The procedures that expand in place to operations of the IR. The others are written in λα, in the library. */
import { ARGUMENTS, type Operator, type PrimitiveName, type Shape, type TypeName } from "../../ir/ir.js";
import { present } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import { count } from "../../support/words.js";
import type { Scope } from "./scope.js";
import {
  choose,
  EMPTY,
  type Expression,
  FALSE,
  fold,
  integer,
  list,
  naming,
  operation,
  PAIR,
  sequence,
  TRUE,
  text,
  VECTOR,
  VOID,
} from "./syntax.js";

interface Call {
  readonly span: Location;
  /** The name to blame in a fault. */
  readonly label: string;
}

interface Builtin {
  readonly least: number;
  readonly most: number;
  expand(call: Call, ...operands: Expression[]): Expression;
}

type Relation = (call: Call, left: Expression, right: Expression) => Expression;

const MANY = Number.POSITIVE_INFINITY;

function takes(least: number, most: number, expand: Builtin["expand"]): Builtin {
  return { least, most, expand };
}

function direct(least: number, most: number, operator: (label: string) => Operator): Builtin {
  return takes(least, most, ({ span, label }, ...operands) => operation(operator(label), operands, span));
}

function apply({ span, label }: Call, name: PrimitiveName, ...operands: Expression[]): Expression {
  return operation({ kind: "primitive", name, label }, operands, span);
}

function primitive(arity: number, name: PrimitiveName): Builtin {
  return takes(arity, arity, (call, ...operands) => apply(call, name, ...operands));
}

function is(type: TypeName | Shape): Builtin {
  return direct(1, 1, () => ({ kind: "is", type }));
}

/** With fewer than two operands, `unit` is the first. */
function folded(least: number, name: PrimitiveName, unit: Expression): Builtin {
  return takes(least, MANY, (call, ...operands) =>
    naming(operands.length < 2 ? [unit, ...operands] : operands, call.span, (first, ...others) =>
      fold(first, others, call.span, (result, next) => apply(call, name, result, next)),
    ),
  );
}

/** Holds when `test` holds for each operand and the next. */
function chained(test: Relation): Builtin {
  return takes(1, MANY, (call, ...operands) =>
    naming(operands, call.span, (first, ...others) => {
      const tests = others.map((right, index) => test(call, others[index - 1] ?? first, right));
      return fold(
        tests[0] ?? choose(test(call, first, first), TRUE, TRUE, call.span),
        tests.slice(1),
        call.span,
        (holds, next) => choose(holds, next, FALSE, call.span),
      );
    }),
  );
}

/** The five comparisons of a type, from its `less` alone. */
function ordering(prefix: string, less: Relation): Record<string, Builtin> {
  const atMost: Relation = (call, left, right) => apply(call, "not", less(call, right, left));
  return {
    [`${prefix}<?`]: chained(less),
    [`${prefix}>?`]: chained((call, left, right) => less(call, right, left)),
    [`${prefix}<=?`]: chained(atMost),
    [`${prefix}>=?`]: chained((call, left, right) => atMost(call, right, left)),
    [`${prefix}=?`]: chained((call, a, b) => choose(atMost(call, a, b), atMost(call, b, a), FALSE, call.span)),
  };
}

function fail(span: Location, explicit: boolean, ...parts: Expression[]): Expression {
  return operation({ kind: "error", explicit }, parts, span);
}

/** `show`, for a value that must have the given type. */
function shown(type: TypeName): Builtin {
  return takes(1, 1, (call, operand) =>
    naming([operand], call.span, (value) => {
      const fault = fail(call.span, false, text(`${call.label} expects a ${type}, but got`), value);
      return choose(operation({ kind: "is", type }, [value], call.span), apply(call, "show", value), fault, call.span);
    }),
  );
}

/** car, cdr, cadr and so on, to four letters. */
function accessors(path = ""): [string, Builtin][] {
  const accessor = takes(1, 1, ({ span, label }, pair) =>
    [...path].reduceRight(
      (value, letter) => operation({ kind: "get", shape: PAIR, label }, [value, integer(letter === "a" ? 0 : 1)], span),
      pair,
    ),
  );
  const longer = path.length < 4 ? [...accessors(`${path}a`), ...accessors(`${path}d`)] : [];
  return path ? [[`c${path}r`, accessor], ...longer] : longer;
}

function pairSetter(index: number): Builtin {
  return takes(2, 2, ({ span, label }, pair, value) =>
    operation({ kind: "set", shape: PAIR, label }, [pair, integer(index), value], span),
  );
}

const PRINT = takes(1, MANY, ({ span }, ...operands) => operation({ kind: "print" }, operands, span));
const NOTHING = takes(0, MANY, ({ span }, ...operands) => naming(operands, span, () => VOID));
const ANY_INTEGER = direct(0, 0, (label) => ({ kind: "input", domain: "integer", label }));
const ANY_BOOLEAN = direct(0, 0, (label) => ({ kind: "input", domain: "boolean", label }));
const DIVISIONS = ["quotient", "remainder", "modulo"] as const;
const ROUNDINGS = ["floor", "ceiling", "round", "truncate", "numerator", "denominator"] as const;
const FUNCTIONS = ["sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan"] as const;

const BUILTINS = new Map<string, Builtin>([
  ...accessors(),
  ...[...FUNCTIONS, ...ROUNDINGS].map((name): [string, Builtin] => [name, primitive(1, name)]),
  ...DIVISIONS.map((name): [string, Builtin] => [name, primitive(2, name)]),
  ...Object.entries({
    "+": folded(0, "add", integer(0)),
    "-": folded(1, "subtract", integer(0)),
    "*": folded(0, "multiply", integer(1)),
    "/": folded(1, "divide", integer(1)),
    "=": chained((call, left, right) => apply(call, "number-equal", left, right)),
    "<": chained((call, left, right) => apply(call, "less", left, right)),
    ">": chained((call, left, right) => apply(call, "less", right, left)),
    "<=": chained((call, left, right) => apply(call, "less-or-equal", left, right)),
    ">=": chained((call, left, right) => apply(call, "less-or-equal", right, left)),
    "zero?": takes(1, 1, (call, number) => apply(call, "number-equal", number, integer(0))),
    "positive?": takes(1, 1, (call, number) => apply(call, "less", integer(0), number)),
    "negative?": takes(1, 1, (call, number) => apply(call, "less", number, integer(0))),
    "even?": takes(1, 1, (call, n) => apply(call, "number-equal", apply(call, "modulo", n, integer(2)), integer(0))),
    "odd?": takes(1, 1, (call, n) => apply(call, "number-equal", apply(call, "modulo", n, integer(2)), integer(1))),
    add1: takes(1, 1, (call, number) => apply(call, "add", number, integer(1))),
    sub1: takes(1, 1, (call, number) => apply(call, "subtract", number, integer(1))),
    expt: primitive(2, "power"),
    exact: primitive(1, "to-exact"),
    "inexact->exact": primitive(1, "to-exact"),
    inexact: primitive(1, "to-inexact"),
    "exact->inexact": primitive(1, "to-inexact"),
    logand: primitive(2, "bit-and"),
    "bitwise-and": folded(0, "bit-and", integer(-1)),
    "bitwise-ior": folded(0, "bit-or", integer(0)),
    "bitwise-xor": folded(0, "bit-xor", integer(0)),
    "arithmetic-shift": primitive(2, "bit-shift"),

    not: primitive(1, "not"),
    "eq?": primitive(2, "same"),
    "eqv?": primitive(2, "same"),
    "number?": is("number"),
    "real?": is("number"),
    "integer?": is("integer"),
    "exact?": takes(1, 1, (call, n) =>
      operation({ kind: "is", type: "exact" }, [apply(call, "add", n, integer(0))], call.span),
    ),
    "%exact?": is("exact"),
    "boolean?": is("boolean"),
    "string?": is("string"),
    "symbol?": is("symbol"),
    "char?": is("character"),
    "null?": is("empty"),
    "procedure?": is("procedure"),
    "pair?": is(PAIR),
    "vector?": is(VECTOR),

    cons: direct(2, 2, () => ({ kind: "make", shape: PAIR, mutable: true })),
    list: takes(0, MANY, ({ span }, ...items) => list(items, EMPTY, span)),
    "set-car!": pairSetter(0),
    "set-cdr!": pairSetter(1),
    vector: direct(0, MANY, () => ({ kind: "make", shape: VECTOR, mutable: true })),
    "make-vector": takes(1, 2, ({ span, label }, length, value = integer(0)) =>
      operation({ kind: "fill", shape: VECTOR, mutable: true, label }, [length, value], span),
    ),
    "vector-length": direct(1, 1, (label) => ({ kind: "length", shape: VECTOR, label })),
    "vector-ref": direct(2, 2, (label) => ({ kind: "get", shape: VECTOR, label })),
    "vector-set!": direct(3, 3, (label) => ({ kind: "set", shape: VECTOR, label })),

    "string-append": folded(0, "concatenate", text("")),
    "string-length": primitive(1, "string-length"),
    "string-ref": primitive(2, "character-at"),
    substring: takes(2, 3, (call, ...operands) =>
      naming(operands, call.span, (whole, start, end = apply(call, "string-length", whole)) =>
        apply(call, "substring", whole, start, end),
      ),
    ),
    "string-upcase": primitive(1, "upper-case"),
    "string-downcase": primitive(1, "lower-case"),
    "string->symbol": primitive(1, "string-to-symbol"),
    "string->number": primitive(1, "string-to-number"),
    "symbol->string": shown("symbol"),
    "number->string": shown("number"),
    "char->integer": primitive(1, "character-code"),
    "integer->char": primitive(1, "code-to-character"),
    ...ordering("string", (call, left, right) => apply(call, "string-less", left, right)),
    ...ordering("char", (call, left, right) =>
      apply(call, "less", apply(call, "character-code", left), apply(call, "character-code", right)),
    ),

    "int-top": ANY_INTEGER,
    "read-int": ANY_INTEGER,
    "bool-top": ANY_BOOLEAN,
    "read-bool": ANY_BOOLEAN,
    random: direct(1, 1, (label) => ({ kind: "input", domain: "below", label })),
    display: PRINT,
    displayln: PRINT,
    write: PRINT,
    print: PRINT,
    "a/log": PRINT,
    newline: NOTHING,
    void: NOTHING,
    error: direct(0, MANY, () => ({ kind: "error", explicit: true })),
    raise: direct(1, 1, () => ({ kind: "error", explicit: true })),
    assert: takes(1, MANY, ({ span }, test, ...parts) =>
      choose(test, VOID, fail(span, true, ...(parts.length > 0 ? parts : [text("assertion failed")])), span),
    ),

    // For the library alone.
    "%show": primitive(1, "show"),
    "%quote": primitive(1, "quote"),
    "%same-scalar": primitive(2, "same-scalar"),
    "%angle": primitive(2, "angle"),
    "%to-radix": primitive(2, "to-radix"),
    "%from-radix": primitive(2, "from-radix"),
    "%fail": direct(1, MANY, () => ({ kind: "error", explicit: false })),
    "%spread": direct(2, 2, () => ({ kind: "call", spread: true })),
    "%make-arguments": direct(2, 2, (label) => ({ kind: "fill", shape: ARGUMENTS, mutable: true, label })),
    "%argument-set!": direct(3, 3, (label) => ({ kind: "set", shape: ARGUMENTS, label, inRange: true })),
    "%vector-ref": direct(2, 2, (label) => ({ kind: "get", shape: VECTOR, label, inRange: true })),
    "%vector-set!": direct(3, 3, (label) => ({ kind: "set", shape: VECTOR, label, inRange: true })),
    "%argument": direct(2, 2, (label) => ({ kind: "get", shape: ARGUMENTS, label, inRange: true })),
    "%argument-count": direct(1, 1, (label) => ({ kind: "length", shape: ARGUMENTS, label })),
  }),
]);

export function builtinNames(): string[] {
  return [...BUILTINS.keys()];
}

function find(name: string, scope: Scope): Builtin | undefined {
  return name.startsWith("%") && scope.library === undefined ? undefined : BUILTINS.get(name.replace(/^%%/, ""));
}

/** Whether `name` is a builtin that takes so many operands. */
export function builtinTakes(name: string, scope: Scope, operands: number): boolean {
  const builtin = find(name, scope);
  return builtin !== undefined && operands >= builtin.least && operands <= builtin.most;
}

/** Expands calls of the builtin `name`. A wrong number of operands is a fault at run time, as for any procedure. */
export function builtinCall(
  name: string,
  scope: Scope,
): ((operands: Expression[], span: Location) => Expression) | undefined {
  const builtin = find(name, scope);
  if (!builtin) return undefined;
  const { least, most } = builtin;
  return (operands, span) => {
    const label = scope.library ?? name;
    if (operands.length >= least && operands.length <= most) return builtin.expand({ span, label }, ...operands);
    const limit = operands.length < least ? least : most;
    const expected = (least === most ? "" : limit === least ? "at least " : "at most ") + count(limit, "argument");
    const fault = fail(span, false, text(`${label} takes ${expected}, but got ${operands.length}`));
    return sequence(
      operands.map((value) => ({ value })),
      fault,
      span,
    );
  };
}

/** A builtin of fixed arity as a procedure. The library has the others. */
export function builtinValue(name: string, scope: Scope, span: Location): Expression | undefined {
  const builtin = find(name, scope);
  if (!builtin) return undefined;
  const parameters = Array.from({ length: builtin.least }, () => ({ name: undefined, assigned: false }));
  const operands = parameters.map((binding): Expression => ({ kind: "reference", binding, span }));
  return {
    kind: "lambda",
    name,
    standard: name,
    parameters,
    body: present(builtinCall(name, scope))(operands, span),
    span,
  };
}
