import type { Argument, Case, Expression } from "../../../../ir/jvm/syntax.js";
import { childOfType, field, type Node, namedChildren } from "../grammar.js";
import { type Range, required, unreadable } from "../reading.js";
import { infixChain, selection, withTypes } from "./calls.js";
import { readNew } from "./classes.js";
import { comprehension } from "./comprehensions.js";
import { readMembers } from "./definitions.js";
import { withObjectsAsValues } from "./inner-objects.js";
import { readParameters } from "./parameters.js";
import { readPattern } from "./patterns.js";
import { COPIED, Phrase, type ScalaReading } from "./phrases.js";
import { type Block, type Clause, cut, keyword, nameOf, type Piece, type Pieces, rangeOf, word } from "./pieces.js";
import { readType } from "./types.js";
import { unitsOf } from "./units.js";

/** One that cannot be read is reported, and is `unparsed`. */
export function readExpression(reading: ScalaReading, pieces: Pieces): Expression {
  const range = rangeOf(pieces);
  const { placeholders } = reading;
  return reading.attempt(
    () => expressionOrGiveUp(reading, pieces),
    () => {
      reading.placeholders = placeholders;
      return reading.skip(range);
    },
  );
}

export function expressionOrGiveUp(reading: ScalaReading, pieces: Pieces): Expression {
  const [only] = pieces;
  if (pieces.length === 1 && (only?.kind === "name" || only?.kind === "literal")) return atom(reading, pieces);
  const phrase = new Phrase(reading, "val", unitsOf(pieces));
  return whole(phrase, phrase.root);
}

/** An underscore is a parameter of the smallest whole expression that has more in it than the underscore and its type. */
function whole(phrase: Phrase, node: Node | undefined): Expression {
  const { reading } = phrase;
  const outer = reading.placeholders;
  reading.placeholders = [];
  const body = operand(phrase, node);
  const parameters = reading.placeholders;
  reading.placeholders = outer;
  const [first] = parameters;
  if (!first) return body;
  const bare = body.kind === "cast" && body.isAscription ? body.value : body;
  if (bare.kind !== "name" || bare.name !== first.name) return { kind: "lambda", span: body.span, parameters, body };
  outer.push(body.kind === "cast" ? { ...first, type: body.type } : first);
  return body;
}

export function operand(phrase: Phrase, node: Node | undefined): Expression {
  return phrase.reading.nested(1, () => convert(phrase, required(node)));
}

function convert(phrase: Phrase, node: Node): Expression {
  const { reading } = phrase;
  const span = reading.span(phrase.range(node));
  const parts = namedChildren(node);
  switch (node.type) {
    case "identifier":
    case "integer_literal":
    case "parenthesized_expression":
    case "block":
    case "case_block":
      return withTypes(reading, atom(reading, phrase.first(node).pieces), phrase.first(node));
    case "field_expression":
      return selection(reading, operand(phrase, parts[0]), phrase.last(node), span);
    case "call_expression": {
      const [callee, unit] = [operand(phrase, parts[0]), phrase.last(node)];
      const argument = required(unit.pieces[0]);
      if (callee.kind === "select" && callee.name === "match" && argument.kind === "cases") {
        return { kind: "match", span, value: callee.target, cases: readCases(reading, argument.clauses) };
      }
      return withTypes(reading, { kind: "apply", span, callee, args: readArguments(reading, argument) }, unit);
    }
    case "infix_expression":
    case "postfix_expression":
      return infixChain(phrase, node);
    case "prefix_expression": {
      const operator = required((["!", "-", "+", "~"] as const).find((text) => text === word(phrase.piece(node))));
      return { kind: "unary", span, operator, operand: operand(phrase, parts[0]) };
    }
    case "assignment_expression":
      return { kind: "assign", span, target: operand(phrase, parts[0]), value: whole(phrase, parts[1]) };
    case "ascription_expression": {
      const type = readType(reading, phrase.last(node).pieces);
      return { kind: "cast", span, value: operand(phrase, parts[0]), type, isAscription: true };
    }
    case "lambda_expression": {
      const { pieces } = phrase.first(node);
      const list = readParameters(reading, pieces[0]?.kind === "(" ? pieces[0].items : [pieces], "lambda");
      const parameters = list.parameters.map((one) => (list.isImplicit ? { ...one, isImplicit: true as const } : one));
      return { kind: "lambda", span, parameters, body: whole(phrase, parts.at(-1)) };
    }
    case "if_expression": {
      const [test, consequent] = [whole(phrase, parts[0]), whole(phrase, parts[1])];
      return { kind: "if", span, test, consequent, ...(parts[2] && { alternative: whole(phrase, parts[2]) }) };
    }
    case "while_expression":
      return { kind: "loop", span, test: whole(phrase, parts[0]), update: [], body: whole(phrase, parts[1]) };
    case "do_while_expression":
      return {
        kind: "loop",
        span,
        body: whole(phrase, parts[0]),
        test: whole(phrase, parts[1]),
        testsLast: true,
        update: [],
      };
    case "for_expression": {
      const enumerators = phrase.piece(required(field(node, "enumerators")));
      if (enumerators.kind !== "enumerators") unreadable();
      const yields = node.children.some((child) => child.type === "yield");
      return comprehension(reading, enumerators.items, yields, () => whole(phrase, parts.at(-1)));
    }
    case "try_expression": {
      const clause = (type: string): Expression | undefined => {
        const [value] = namedChildren(childOfType(node, type));
        const isCopied = type === "catch_clause" && value && phrase.last(value).pieces[0]?.kind !== "cases";
        return value && reading.nested(isCopied ? COPIED : 0, () => whole(phrase, value));
      };
      const [body, handler, finalizer] = [whole(phrase, parts[0]), clause("catch_clause"), clause("finally_clause")];
      return {
        kind: "try",
        span,
        body,
        cases: handler ? handlerCases(reading, handler) : [],
        ...(finalizer && { finalizer }),
      };
    }
    case "throw_expression":
      return { kind: "throw", span, value: whole(phrase, parts[0]) };
    case "return_expression":
      return { kind: "return", span, ...(parts[0] && { value: whole(phrase, parts[0]) }) };
    default:
      return unreadable();
  }
}

/** `catch handler` is `catch { case e if handler.isDefinedAt(e) => handler(e) }`. */
function handlerCases(reading: ScalaReading, handler: Expression): readonly Case[] {
  if (handler.kind === "cases") return handler.cases;
  if (handler.kind === "block" && handler.members.length === 0) return [];
  const { span } = handler;
  const name = reading.freshName();
  const call = (method: string): Expression => ({
    kind: "apply",
    span,
    callee: { kind: "select", span, target: handler, name: method },
    args: [{ value: { kind: "name", span, name } }],
  });
  const pattern = { kind: "bind", span, name, pattern: { kind: "wildcard", span } } as const;
  return [{ span, pattern, guard: call("isDefinedAt"), body: call("apply") }];
}

function atom(reading: ScalaReading, pieces: Pieces): Expression {
  const piece = required(pieces[0]);
  const span = reading.span(piece);
  switch (piece.kind) {
    case "name":
      return { kind: "name", span, name: piece.text };
    case "literal":
      return { kind: "constant", span, constant: required(piece.constant) };
    case "interpolation":
      return {
        kind: "interpolation",
        span,
        prefix: piece.prefix,
        parts: piece.parts.map((part) => atom(reading, [part])),
      };
    case "(": {
      const items = piece.items.map((item) => readExpression(reading, item));
      if (items.length > 1) return { kind: "tuple", span, items };
      return items[0] ?? { kind: "constant", span, constant: { type: "unit" } };
    }
    case "block":
      return readBlock(reading, piece);
    case "cases":
      return { kind: "cases", span, cases: readCases(reading, piece.clauses) };
    default: {
      const text = keyword(piece);
      if (text === "new") return readNew(reading, pieces);
      if (text === "this" || text === "super") return { kind: text, span };
      if (text !== "_") unreadable();
      const name = reading.freshName();
      reading.placeholders.push({ name, span });
      return { kind: "name", span, name };
    }
  }
}

/** Indentation around one expression, and braces around one function, make no block. */
export function readBlock(reading: ScalaReading, block: Block): Expression {
  const members = withObjectsAsValues(readMembers(reading, block.statements));
  const [only] = members;
  if (only && members.length === 1) {
    switch (only.kind) {
      case "class":
      case "method":
      case "variable":
      case "destructuring":
      case "alias":
      case "import":
      case "static":
        break;
      default:
        if (!block.hasBraces || only.kind === "lambda" || only.kind === "cases") return only;
    }
  }
  return { kind: "block", span: reading.span(block), members };
}

export function readCases(reading: ScalaReading, clauses: readonly Clause[]): Case[] {
  return clauses.map((clause) => {
    const [pattern, guard] = cut(clause.head, "if");
    return {
      span: reading.span(clause),
      pattern: readPattern(reading, pattern),
      ...(guard && { guard: readExpression(reading, guard) }),
      body: readBlock(reading, clause.body),
    };
  });
}

/** A list in parentheses, or a block. */
export function readArguments(reading: ScalaReading, list: Piece & Range): Argument[] {
  if (list.kind !== "(") return [{ value: atom(reading, [list]) }];
  return list.items.map((item) => {
    let pieces = keyword(item[0]) === "using" ? item.slice(1) : item;
    const name = pieces[0]?.kind === "name" && keyword(pieces[1]) === "=" ? nameOf(pieces[0]) : undefined;
    if (name !== undefined) pieces = pieces.slice(2);
    const isSpread = pieces.length > 1 && word(pieces.at(-1)) === "*" && keyword(pieces.at(-2)) !== ".";
    if (isSpread) pieces = pieces.slice(0, keyword(pieces.at(-3)) === ":" ? -3 : -1);
    return {
      value: readExpression(reading, pieces),
      ...(name !== undefined && { name }),
      ...(isSpread && { isSpread }),
    };
  });
}
