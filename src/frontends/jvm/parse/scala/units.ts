/** Turns the pieces of an expression into the words that the grammar sees. */
import { required, unreadable } from "../reading.js";
import { PREFIX_OPERATORS } from "./lines.js";
import type { Unit } from "./phrases.js";
import { keyword, type Piece, type Pieces, rangeOf, word } from "./pieces.js";

const KEPT = new Set("if else while do for yield try catch finally throw return = . :".split(" "));
const ENDS_TYPE = new Set(["else", "catch", "finally", "while"]);

export function unitsOf(written: Pieces): Unit[] {
  const pieces = withPostfixEnclosed(withParentheses(written));
  const units: Unit[] = [];
  /** Whether an operand has just ended, so that a name is an operator. */
  let afterOperand = false;
  for (let at = 0; at < pieces.length; ) {
    const piece = required(pieces[at]);
    const text = keyword(piece);
    const previous = units.at(-1)?.shape;
    let [end, shape] = [at + 1, "x"];
    if (previous === ":") {
      while (end < pieces.length && !ENDS_TYPE.has(keyword(pieces[end]))) end++;
    } else if (text === "new") end = endOfNew(pieces, at);
    else if (text === "implicit") end++;
    else if (text === "do" && previous === "(x<-x)") shape = "";
    else if (piece.kind === "[" && at === 0 && keyword(pieces[1]) === "=>") [end, shape] = [2, ""];
    else if (!afterOperand && previous !== "." && PREFIX_OPERATORS.has(word(piece)) && startsOperand(pieces[end]))
      shape = "!";
    else shape = shapeOf(piece);
    while (shape !== "" && pieces[end]?.kind === "[") end++;
    const own = pieces.slice(at, end);
    if (shape !== "") units.push({ start: piece.start, end: rangeOf(own).end, shape, pieces: own });
    if (shape === "x") afterOperand = !afterOperand || text === "_";
    else if (piece.kind === "(") afterOperand = !piece.isCondition;
    else afterOperand = shape === "0" || shape === "{}";
    at = end;
  }
  return units;
}

/**
 * Puts parentheses around a condition that has none, and around an `if` in the first branch of another. The grammar
 * would take the `then`, or the second `else`, for the name of a method.
 */
function withParentheses(pieces: Pieces): Pieces {
  if (!pieces.some((piece) => keyword(piece) === "if" || keyword(piece) === "while")) return pieces;
  const result: Piece[] = [];
  let inFirstBranch = false;
  for (let at = 0; at < pieces.length; ) {
    const text = keyword(pieces[at]);
    if (text === "if" && inFirstBranch) {
      const end = endOfIf(pieces, at);
      result.push(enclosed(pieces.slice(at, end), false));
      at = end;
      continue;
    }
    result.push(required(pieces[at++]));
    if (text === "if" || text === "else") inFirstBranch = text === "if";
    if (text !== "if" && text !== "while") continue;
    let end = at;
    while (end < pieces.length && !/^(if|then|else|while|do|for)$/.test(keyword(pieces[end]))) end++;
    if (keyword(pieces[end]) !== (text === "if" ? "then" : "do")) continue;
    const [first, ...rest] = pieces.slice(at, end);
    result.push(enclosed([first?.kind === "(" ? { ...first, isCondition: false } : required(first), ...rest], true));
    at = end + 1;
  }
  return result;
}

/** The keywords that stand within a chain of operands and operators. */
const IN_CHAIN = /^(|this|super|new|with|_|\.|#|match)$/;

/**
 * Puts parentheses around `f _`, and around a chain that ends in a postfix operator, where more of the expression
 * follows. The grammar would take the `_` for an infix operator, and what follows for an operand.
 */
function withPostfixEnclosed(pieces: Pieces): Pieces {
  const result: Piece[] = [];
  /** Where the current chain and its last operand start in the result. */
  let [chain, operand] = [0, 0];
  let last: "operand" | "operator" | "other" = "other";
  for (const [at, piece] of pieces.entries()) {
    const text = keyword(piece);
    const isSelected = keyword(pieces[at - 1]) === ".";
    if (text === ":") return [...result, ...pieces.slice(at)];
    if (last === "operator" && /^(match|else|catch|finally)$/.test(text)) {
      result.push(enclosed(result.splice(chain), false));
      last = "operand";
    }
    result.push(piece);
    if (text === "_" && last === "operand") {
      if (at < pieces.length - 1 || operand > chain) result.push(enclosed(result.splice(operand), false));
    } else if (!IN_CHAIN.test(text) || piece.kind === "enumerators" || (piece.kind === "(" && piece.isCondition))
      [chain, operand, last] = [result.length, result.length, "other"];
    else if (last === "operand" && (piece.kind === "name" || text === "match"))
      [operand, last] = [result.length, "operator"];
    else if (/^(\.|#|new|with)$/.test(text) || (!isSelected && PREFIX_OPERATORS.has(word(piece)))) last = "other";
    else if (piece.kind !== "[") last = "operand";
  }
  return result;
}

function enclosed(pieces: Pieces, isCondition: boolean): Piece {
  return { kind: "(", ...rangeOf(pieces), items: [pieces], isCondition };
}

/** It goes on until a keyword that belongs to something outside it. */
function endOfIf(pieces: Pieces, start: number): number {
  let [ifs, hasTry] = [0, false];
  for (let at = start; at < pieces.length; at++) {
    const text = keyword(pieces[at]);
    if (text === "if") ifs++;
    if (text === "try") hasTry = true;
    if (text === "else" ? --ifs < 0 : !hasTry && (text === "catch" || text === "finally")) return at;
  }
  return pieces.length;
}

function startsOperand(piece: Piece | undefined): boolean {
  return piece !== undefined && piece.kind !== "[" && /^(|this|super|new|_)$/.test(keyword(piece));
}

/** `match` goes as an operator, since the grammar lets it take a whole `if` or assignment as its subject. */
function shapeOf(piece: Piece): string {
  switch (piece.kind) {
    case "name":
      return "x";
    case "literal":
    case "interpolation":
      return "0";
    case "(":
      return "(x)";
    case "block":
    case "cases":
      return "{}";
    case "enumerators":
      return "(x<-x)";
    case "keyword":
      if (["this", "super", "_", "match"].includes(piece.text)) return "x";
      if (piece.text === "=>" || piece.text === "?=>") return "=>";
      return KEPT.has(piece.text) ? piece.text : unreadable();
    default:
      return unreadable();
  }
}

/** All of `new A(x)(y) with B { ... }` is one word, since the grammar allows only one list of arguments in it. */
function endOfNew(pieces: Pieces, start: number): number {
  let at = start;
  do {
    at++;
    if (pieces[at]?.kind === "block") break;
    at++;
    while (pieces[at]?.kind === "[" || /^[.#]$/.test(keyword(pieces[at]))) at += pieces[at]?.kind === "[" ? 1 : 2;
    while (pieces[at]?.kind === "(") at++;
  } while (keyword(pieces[at]) === "with");
  if (pieces[at]?.kind !== "block") return at;
  return keyword(pieces[at + 1]) === "with" ? endOfNew(pieces, at + 1) : at + 1;
}
