/** Turns the pieces of an expression into the words that the grammar sees. */
import { required, unreadable } from "../reading.js";
import { PREFIX_OPERATORS } from "./lines.js";
import type { Unit } from "./phrases.js";
import { keyword, type Piece, type Pieces, rangeOf, word } from "./pieces.js";

const KEPT = new Set("if then else while do for yield try catch finally throw return = . :".split(" "));
const ENDS_TYPE = new Set(["else", "catch", "finally", "then", "do", "yield"]);

export function unitsOf(pieces: Pieces): Unit[] {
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
    else if (text === "_") shape = "x";
    else if (!afterOperand && previous !== "." && PREFIX_OPERATORS.has(word(piece)) && startsOperand(pieces[end]))
      shape = "!";
    else shape = shapeOf(piece);
    while (shape !== "" && pieces[end]?.kind === "[") end++;
    const own = pieces.slice(at, end);
    if (shape !== "") units.push({ start: piece.start, end: rangeOf(own).end, shape, pieces: own });
    if (shape === "x") afterOperand = !afterOperand || text === "_";
    else if (piece.kind === "(") afterOperand = !piece.isCondition || goesOn(pieces, end);
    else afterOperand = shape === "0" || shape === "{}";
    at = end;
  }
  return units;
}

/** In `if (a) + b > c then`, the parentheses are only the start of the condition. */
function goesOn(pieces: Pieces, from: number): boolean {
  const next = pieces.slice(from).find((piece) => KEPT.has(keyword(piece)) && keyword(piece) !== ".");
  return keyword(next) === "then";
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
      if (piece.text === "this" || piece.text === "super" || piece.text === "match") return "x";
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
