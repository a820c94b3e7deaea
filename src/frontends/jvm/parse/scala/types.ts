import type { TypeSyntax } from "../../../../ir/jvm/syntax.js";
import { type Node, namedChildren } from "../grammar.js";
import { required, scalaType, unreadable } from "../reading.js";
import { Phrase, type ScalaReading } from "./phrases.js";
import { cut, keyword, type Piece, type Pieces, split, word } from "./pieces.js";

const ANY = scalaType("Any");
const PUNCTUATION = new Set([".", "#", "with", "type"]);

/** Of a by-name or a repeated parameter, the type of one value. */
export function readType(reading: ScalaReading, pieces: Pieces): TypeSyntax {
  return reading.nested(1, () => {
    const [first] = pieces;
    if (pieces.length === 1 && first?.kind === "name" && word(first) !== "?") return { path: [first.text], args: [] };
    if (pieces.length === 1 && first?.kind === "block" && !first.hasBraces) {
      return readType(reading, required(first.statements.length === 1 ? first.statements[0] : undefined).pieces);
    }
    if (keyword(first) === "=>") return readType(reading, pieces.slice(1));
    if (pieces.length > 1 && word(pieces.at(-1)) === "*") return readType(reading, pieces.slice(0, -1));
    if (keyword(pieces[1]) === ":") return readType(reading, pieces.slice(2));
    if (first?.kind === "[" || pieces.some((piece) => keyword(piece) === "match")) return ANY;
    if (isWildcard(first) && (pieces.length === 1 || /^[<>]:$/.test(keyword(pieces[1])))) {
      const [, bound] = cut(pieces, "<:");
      return bound ? readType(reading, bound) : ANY;
    }
    if (/^[+-]$/.test(word(first)) && pieces.length === 2) return ANY;
    return functionType(reading, cut(pieces, "forSome")[0]);
  });
}

/** Whether it is `Any` only for want of a way to say what it is, as a literal type or `this.type` is. */
export function isApproximate(type: TypeSyntax): boolean {
  return type === ANY || (type.union?.some(isApproximate) ?? false);
}

function isWildcard(piece: Piece | undefined): boolean {
  return keyword(piece) === "_" || word(piece) === "?";
}

export function readTypes(reading: ScalaReading, group: Piece | undefined): TypeSyntax[] {
  if (group?.kind !== "[" && group?.kind !== "(") unreadable();
  return group.items.map((item) => readType(reading, item));
}

/** Each part of `A with B` or of `A & B`. */
export function readIntersection(reading: ScalaReading, pieces: Pieces): TypeSyntax[] {
  return split(pieces, (piece) => keyword(piece) === "with" || word(piece) === "&").map((part) =>
    readType(reading, part),
  );
}

/** The loosest operators are taken first, since the grammar gives all of them one precedence. */
function functionType(reading: ScalaReading, pieces: Pieces): TypeSyntax {
  const arrow = pieces.findIndex((piece) => /^\??=>$/.test(keyword(piece)));
  if (arrow > 0) {
    const isList = arrow === 1 && pieces[0]?.kind === "(";
    const from = isList ? readTypes(reading, pieces[0]) : [readType(reading, pieces.slice(0, arrow))];
    return scalaType(`Function${from.length}`, [...from, readType(reading, pieces.slice(arrow + 1))]);
  }
  const members = split(pieces, (piece) => word(piece) === "|");
  if (members.length > 1) {
    return {
      ...ANY,
      union: members.map((member) => readType(reading, member)).flatMap((type) => type.union ?? [type]),
    };
  }
  if (pieces.some((piece) => word(piece) === "&")) return required(readIntersection(reading, pieces)[0]);
  const units = pieces.map((piece) => ({ start: piece.start, end: piece.end, shape: shapeOf(piece), pieces: [piece] }));
  const phrase = new Phrase(reading, "type", units);
  return convert(phrase, phrase.root);
}

function shapeOf(piece: Piece): string {
  if (piece.kind === "name" || /^(this|super|_)$/.test(keyword(piece))) return "x";
  if (piece.kind === "literal") return "0";
  if (piece.kind === "(") return "(x)";
  if (piece.kind === "[") return "[x]";
  if (piece.kind === "block") return "{}";
  return PUNCTUATION.has(keyword(piece)) ? keyword(piece) : unreadable();
}

function pathOf(phrase: Phrase, node: Node): string[] {
  const pieces = phrase.within(node).flatMap((unit) => unit.pieces);
  return pieces.flatMap((piece) => (piece.kind === "name" ? [piece.text] : []));
}

function convert(phrase: Phrase, node: Node): TypeSyntax {
  const { reading } = phrase;
  const part = (at: number): Node => required(namedChildren(node)[at]);
  const inner = (at: number): TypeSyntax => reading.nested(1, () => convert(phrase, part(at)));
  switch (node.type) {
    case "type_identifier":
    case "stable_type_identifier":
    case "singleton_type": {
      const path = pathOf(phrase, node);
      if (path.length === 0) return ANY;
      return node.type === "singleton_type" ? { path, args: [], isSingleton: true } : { path, args: [] };
    }
    case "generic_type":
      return { path: inner(0).path, args: readTypes(reading, phrase.piece(part(1))) };
    case "projected_type": {
      const { path } = inner(0);
      return path === ANY.path ? ANY : { path: [...path, ...pathOf(phrase, part(1))], args: [] };
    }
    case "tuple_type": {
      const items = readTypes(reading, phrase.piece(node));
      return items.length > 1 ? scalaType(`Tuple${items.length}`, items) : required(items[0]);
    }
    case "compound_type":
      return inner(0);
    case "infix_type":
      return { path: pathOf(phrase, part(1)), args: [inner(0), inner(2)] };
    case "literal_type":
    case "structural_type":
      return ANY;
    default:
      return unreadable();
  }
}
