/** The outline of a Scala file: its statements, in which line breaks and indentation no longer mean anything. */
import type { Modifier } from "../../../../ir/jvm/syntax.js";
import type { Item, Token } from "../brackets.js";
import { type Range, required } from "../reading.js";

export type Pieces = readonly Piece[];

export interface Statement extends Range {
  readonly modifiers: readonly Modifier[];
  readonly pieces: Pieces;
}

/** What stands between the commas of a pair of parentheses or square brackets. */
export interface Group extends Range {
  readonly kind: "(" | "[";
  readonly items: readonly Pieces[];
  /** It follows `if` or `while`. */
  readonly isCondition?: boolean;
}

export interface Block extends Range {
  readonly kind: "block";
  readonly statements: readonly Statement[];
  readonly hasBraces: boolean;
}

export interface Clause extends Range {
  /** The pattern and the guard. */
  readonly head: Pieces;
  readonly body: Block;
}

export type Piece =
  | Token
  | Group
  | Block
  | (Range & { readonly kind: "cases"; readonly clauses: readonly Clause[] })
  | (Range & { readonly kind: "enumerators"; readonly items: readonly Pieces[] })
  | (Range & { readonly kind: "interpolation"; readonly prefix: string; readonly parts: Pieces });

type Part = Piece | Item | undefined;

/** The keyword or punctuation that it is, if any. */
export function keyword(part: Part): string {
  return part?.kind === "keyword" ? part.text : "";
}

/** The name that it is, unless backquotes have taken any special meaning from it. */
export function word(part: Part): string {
  return part?.kind === "name" && !part.isQuoted ? part.text : "";
}

export function nameOf(piece: Piece | undefined): string {
  return required(piece?.kind === "name" ? piece.text : undefined);
}

export function rangeOf(parts: readonly Range[]): Range {
  return { start: required(parts[0]).start, end: required(parts.at(-1)).end };
}

/** What stands before the first such keyword, and what stands after it if there is one. */
export function cut(pieces: Pieces, text: string): [Pieces, Pieces | undefined] {
  const at = pieces.findIndex((piece) => keyword(piece) === text);
  return at < 0 ? [pieces, undefined] : [pieces.slice(0, at), pieces.slice(at + 1)];
}

export function split(pieces: Pieces, isSeparator: (piece: Piece) => boolean): Pieces[] {
  const parts: Piece[][] = [[]];
  for (const piece of pieces) {
    if (isSeparator(piece)) parts.push([]);
    else parts.at(-1)?.push(piece);
  }
  return parts;
}

export function isComma(piece: Piece): boolean {
  return keyword(piece) === ",";
}
