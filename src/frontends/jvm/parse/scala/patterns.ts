/** Patterns are read from the outline, since the grammar takes the `|` of `_: A | _: B` for a part of the type. */
import type { Expression, Pattern } from "../../../../ir/jvm/syntax.js";
import type { Token } from "../brackets.js";
import { required, unreadable } from "../reading.js";
import { associate } from "./operators.js";
import type { ScalaReading } from "./phrases.js";
import { cut, keyword, nameOf, type Piece, type Pieces, rangeOf, split, word } from "./pieces.js";
import { isApproximate, readType } from "./types.js";

/** One that cannot be read is reported, and is `unknown`. */
export function readPattern(reading: ScalaReading, pieces: Pieces): Pattern {
  const range = rangeOf(pieces);
  return reading.attempt(
    () => alternatives(reading, pieces),
    () => {
      const { span, names } = reading.skip(range);
      return { kind: "unknown", span, names: names.filter(isVariable) };
    },
  );
}

function isVariable(name: string): boolean {
  return /^[\p{Ll}_]/u.test(name) && name !== "_";
}

function alternatives(reading: ScalaReading, pieces: Pieces): Pattern {
  return reading.nested(2, () => {
    const items = split(pieces, (piece) => word(piece) === "|").map((part) => typed(reading, part));
    if (items.length === 1) return required(items[0]);
    const span = reading.span(rangeOf(pieces));
    const [first] = items;
    // An alternative binds nothing, so `x: A | B` can only be a test for a union type.
    if (first?.kind === "bind" && keyword(pieces[1]) === ":") {
      return { ...first, span, pattern: typeTest(reading, pieces.slice(2)) };
    }
    return { kind: "alternatives", span, items };
  });
}

function typed(reading: ScalaReading, pieces: Pieces): Pattern {
  const span = reading.span(rangeOf(pieces));
  const bound = (pattern: Pattern): Pattern =>
    keyword(pieces[0]) === "_" ? pattern : { kind: "bind", span, name: nameOf(pieces[0]), pattern };
  if (keyword(pieces[0]) === "given") {
    const pattern: Pattern = { kind: "type", span, type: readType(reading, pieces.slice(1)) };
    return { kind: "bind", span, name: reading.freshName(), pattern };
  }
  if (keyword(pieces[1]) === "@") return bound(reading.nested(1, () => typed(reading, pieces.slice(2))));
  const [before, type] = cut(pieces, ":");
  if (!type) return infix(reading, pieces);
  return before.length === 1 && before[0]?.kind !== "(" ? bound(typeTest(reading, type)) : infix(reading, before);
}

function typeTest(reading: ScalaReading, pieces: Pieces): Pattern {
  const [span, type] = [reading.span(rangeOf(pieces)), readType(reading, pieces)];
  return isApproximate(type) ? { kind: "unknown", span, names: [] } : { kind: "type", span, type };
}

function infix(reading: ScalaReading, pieces: Pieces): Pattern {
  const parts: Piece[][] = [[]];
  const operators: Token[] = [];
  for (const piece of pieces) {
    const part = required(parts.at(-1));
    if (piece.kind === "name" && part.length > 0 && keyword(part.at(-1)) !== ".") {
      operators.push(piece);
      parts.push([]);
    } else part.push(piece);
  }
  const operands = reading.nested(operators.length, () => parts.map((part) => simple(reading, part)));
  return associate(operands, operators, (left, { text }, right): Pattern => {
    const span = { ...left.span, endLine: right.span.endLine, endColumn: right.span.endColumn };
    return { kind: "extractor", span, path: [text], items: [left, right] };
  });
}

function simple(reading: ScalaReading, pieces: Pieces): Pattern {
  const span = reading.span(rangeOf(pieces));
  const last = required(pieces.at(-1));
  if (pieces.length === 1) {
    if (keyword(last) === "_") return { kind: "wildcard", span };
    if (isVariable(word(last))) return { kind: "bind", span, name: word(last), pattern: { kind: "wildcard", span } };
    if (last.kind === "literal")
      return { kind: "value", span, value: { kind: "constant", span, constant: required(last.constant) } };
    if (last.kind === "interpolation") return { kind: "unknown", span, names: variablesIn(last.parts) };
  }
  if (last.kind !== "(") return { kind: "value", span, value: stableName(reading, pieces) };
  if (last.items.some((item) => keyword(item[1]) === "=")) {
    return { kind: "unknown", span, names: last.items.flatMap((item) => variablesIn(item.slice(2))) };
  }
  if (pieces.length === 1) {
    const items = last.items.map((item) => alternatives(reading, item));
    if (items.length > 1) return { kind: "extractor", span, path: ["_root_", "scala", `Tuple${items.length}`], items };
    return items[0] ?? { kind: "value", span, value: { kind: "constant", span, constant: { type: "unit" } } };
  }
  const name = pieces.slice(0, pieces.at(-2)?.kind === "[" ? -2 : -1);
  stableName(reading, name);
  const path = name.flatMap((piece) => (piece.kind === "name" ? [piece.text] : []));
  const hasRest = word(last.items.at(-1)?.at(-1)) === "*";
  const items = (hasRest ? last.items.slice(0, -1) : last.items).map((item) => alternatives(reading, item));
  const only = `${path}` === "Symbol" && items.length === 1 && items[0]?.kind === "value" ? items[0].value : undefined;
  if (only?.kind === "constant" && only.constant.type === "string")
    return {
      kind: "value",
      span,
      value: { ...only, constant: { type: "string", value: `'${only.constant.value}`, isSymbol: true } },
    };
  if (!hasRest) return { kind: "extractor", span, path, items };
  return { kind: "extractor", span, path, items, rest: typed(reading, required(last.items.at(-1)).slice(0, -1)) };
}

function stableName(reading: ScalaReading, pieces: Pieces): Expression {
  let value: Expression | undefined;
  for (const [piece, ...more] of reading.nested(pieces.length, () => split(pieces, (dot) => keyword(dot) === "."))) {
    if (!piece || more.length > 0) unreadable();
    const span = reading.span(required(pieces[0]), piece);
    if (keyword(piece) === "this")
      value = value?.kind === "name" ? { kind: "this", span, qualifier: value.name } : { kind: "this", span };
    else
      value = value
        ? { kind: "select", span, target: value, name: nameOf(piece) }
        : { kind: "name", span, name: nameOf(piece) };
  }
  return required(value);
}

function variablesIn(pieces: Pieces): string[] {
  return pieces.flatMap((piece) => {
    if (piece.kind === "(") return piece.items.flatMap(variablesIn);
    if (piece.kind === "block") return piece.statements.flatMap((statement) => variablesIn(statement.pieces));
    return isVariable(word(piece)) ? [word(piece)] : [];
  });
}
