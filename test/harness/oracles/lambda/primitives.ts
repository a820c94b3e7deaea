import { type Position, Unsupported } from "./reader.js";
import { type Cell, type Control, crash, is, listOf, returning, type Store, type Value, VOID } from "./state.js";

class BadOperand extends Error {}

function demand(condition: boolean): asserts condition {
  if (!condition) throw new BadOperand();
}

function number(value: Value): number {
  demand(typeof value === "number");
  return value;
}

function divisor(value: Value): number {
  demand(value !== 0);
  return number(value);
}

function pair(value: Value) {
  demand(is("pair", value));
  return value;
}

function elements(list: Value): Value[] {
  return is("null", list) ? [] : [pair(list).head, ...elements(pair(list).tail)];
}

function cells(value: Value): Cell[] {
  demand(is("vector", value));
  return value.cells;
}

function item<Item>(items: Item[], index: Value): Item {
  const found = items[number(index)];
  demand(found !== undefined);
  return found;
}

function range(length: Value): number[] {
  demand(number(length) >= 0);
  return Array.from({ length: number(length) }, (_, index) => index);
}

function vectorOf(values: Value[], store: Store): Value {
  const fresh = values.map((value) => {
    const cell: Cell = { kind: "cell", mutable: true };
    store.set(cell, value);
    return cell;
  });
  return { kind: "vector", cells: fresh };
}

function same(a: Value, b: Value): boolean {
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  if (a.kind !== b.kind) return false;
  if ("name" in a && "name" in b) return a.name === b.name;
  if (a.kind === "pid" || a.kind === "null" || a.kind === "void") return a === b;
  // A state's key records what these hold and not which object they are.
  throw new Unsupported(`comparing two values of kind ${a.kind}`);
}

function equal(a: Value, b: Value): boolean {
  return is("pair", a) && is("pair", b) ? equal(a.head, b.head) && equal(a.tail, b.tail) : same(a, b);
}

type Primitive = (values: Value[], at: Position, store: Store) => Control;

/** A pure primitive that takes as many operands as `compute` declares. */
function fixed(compute: (...values: Value[]) => Value): Primitive {
  return (values) => {
    demand(values.length === compute.length);
    return returning(compute(...values));
  };
}

function arithmetic(least: number, compute: (numbers: number[]) => number): Primitive {
  return (values) => {
    demand(values.length >= least);
    // Adding zero turns -0 into 0.
    return returning(compute(values.map(number)) + 0);
  };
}

function comparison(holds: (a: number, b: number) => boolean): Primitive {
  return (values) => {
    demand(values.length >= 1);
    const numbers = values.map(number);
    return returning(numbers.slice(1).every((next, index) => holds(item(numbers, index), next)));
  };
}

function input(choices: Value[], exhaustive: boolean): Primitive {
  return (values) => {
    demand(values.length === 0);
    return { kind: "choose", values: choices, exhaustive };
  };
}

export const PRIMITIVES = new Map(
  Object.entries<Primitive>({
    "+": arithmetic(0, (all) => all.reduce((a, b) => a + b, 0)),
    "*": arithmetic(0, (all) => all.reduce((a, b) => a * b, 1)),
    "-": arithmetic(1, (all) => (all.length === 1 ? [0, ...all] : all).reduce((a, b) => a - b)),
    min: arithmetic(1, (all) => Math.min(...all)),
    max: arithmetic(1, (all) => Math.max(...all)),
    abs: fixed((a) => Math.abs(number(a))),
    quotient: fixed((a, b) => Math.trunc(number(a) / divisor(b)) + 0),
    remainder: fixed((a, b) => (number(a) % divisor(b)) + 0),
    modulo: fixed((a, b) => number(a) - number(b) * Math.floor(number(a) / divisor(b))),
    "=": comparison((a, b) => a === b),
    "<": comparison((a, b) => a < b),
    ">": comparison((a, b) => a > b),
    "<=": comparison((a, b) => a <= b),
    ">=": comparison((a, b) => a >= b),
    "zero?": fixed((a) => number(a) === 0),
    "even?": fixed((a) => number(a) % 2 === 0),
    "odd?": fixed((a) => number(a) % 2 !== 0),
    not: fixed((a) => a === false),
    "eq?": fixed(same),
    "eqv?": fixed(same),
    "equal?": fixed(equal),
    "number?": fixed((a) => typeof a === "number"),
    "symbol?": fixed((a) => is("symbol", a)),
    "null?": fixed((a) => is("null", a)),
    "pair?": fixed((a) => is("pair", a)),
    cons: fixed((head, tail) => ({ kind: "pair", head, tail })),
    car: fixed((a) => pair(a).head),
    cdr: fixed((a) => pair(a).tail),
    cadr: fixed((a) => pair(pair(a).tail).head),
    list: (values) => returning(listOf(values)),
    length: fixed((a) => elements(a).length),
    reverse: fixed((a) => listOf(elements(a).reverse())),
    append: fixed((a, b) => listOf(elements(a), b)),
    "list-ref": fixed((a, index) => item(elements(a), index)),
    vector: (values, _, store) => returning(vectorOf(values, store)),
    "make-vector": (values, _, store) => {
      demand(values.length === 2);
      const contents = range(item(values, 0)).map(() => item(values, 1));
      return returning(vectorOf(contents, store));
    },
    "vector-length": fixed((a) => cells(a).length),
    "vector-ref": (values, at) => {
      demand(values.length === 2);
      return { kind: "read", at, cell: item(cells(item(values, 0)), item(values, 1)) };
    },
    "vector-set!": (values) => {
      demand(values.length === 3);
      const cell = item(cells(item(values, 0)), item(values, 1));
      return { kind: "write", cell, value: item(values, 2) };
    },
    display: fixed((_) => VOID),
    newline: fixed(() => VOID),
    "bool-top": input([false, true], true),
    "read-int": input([-1, 0, 1, 2, 3], false),
    "int-top": input([-1, 0, 1, 2, 3], false),
    random: (values) => {
      demand(values.length === 1 && values[0] !== 0);
      return { kind: "choose", values: range(item(values, 0)), exhaustive: true };
    },
  }),
);

export function applyPrimitive(name: string, values: Value[], at: Position, store: Store): Control {
  const primitive = PRIMITIVES.get(name);
  if (!primitive) throw new Unsupported(`no primitive ${name}`);
  try {
    return primitive(values, at, store);
  } catch (error) {
    if (error instanceof BadOperand) return crash(at);
    throw error;
  }
}
