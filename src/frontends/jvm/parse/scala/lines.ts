/** What a line break means, by the tokens on both sides of it. */
import type { Item } from "../brackets.js";
import { keyword, type Piece, word } from "./pieces.js";
import { isSymbolic } from "./tokens.js";

const set = (words: string): ReadonlySet<string> => new Set(words.split(" "));

const ENDS_STATEMENT = set("this super return type _");
const CONTINUES_STATEMENT = set(
  "catch else extends finally forSome match with yield then , . : = => ?=> =>> <- <: <% >: #",
);
const OPENS_REGION = set("= => ?=> <- catch do else finally if match return then throw try while yield");
const ENDS_TYPE = set("= <- if else");
const STARTS_OPERAND = set("this super new _");
const HAS_SIGNATURE = set("def val var class trait object enum given extension type package import export");
const HAS_TEMPLATE = set("class trait object enum package");
export const PREFIX_OPERATORS = set("+ - ! ~");

export function startsOperand(item: Item | undefined): boolean {
  if (item?.kind === "brackets") return item.text !== "[";
  return item?.kind === "name" || item?.kind === "literal" || STARTS_OPERAND.has(keyword(item));
}

export function isBrackets(item: Item | undefined, text: string): boolean {
  return item?.kind === "brackets" && item.text === text;
}

/** A statement while it is being read. */
export class Line {
  readonly pieces: Piece[] = [];
  /** What the last piece was. The condition of an `if` and the enumerators of a `for` are a `header`. */
  last: "operand" | "operator" | "header" | "other" = "other";
  /** It is a definition whose `=` has not come yet. */
  inSignature = false;
  inType = false;
  /** How many `do` still wait for their `while`. */
  openLoops = 0;
  private readonly keywords: string[] = [];

  constructor(
    readonly indent: number,
    private readonly isScala3: boolean,
  ) {}

  get first(): string {
    return keyword(this.pieces[0]);
  }

  get previous(): string {
    return keyword(this.pieces.at(-1));
  }

  /** A colon at the end of a line starts a body here, and no type. */
  get takesBody(): boolean {
    return !this.inSignature || HAS_TEMPLATE.has(this.first) || this.first === "given" || this.first === "extension";
  }

  add(piece: Piece, last?: Line["last"]): void {
    const text = keyword(piece);
    if (text && !this.keywords.includes(text)) this.keywords.push(text);
    if (this.pieces.length === 0) this.inSignature = HAS_SIGNATURE.has(text);
    if (text === "=") this.inSignature = false;
    if (text === ":" || ENDS_TYPE.has(text) || word(piece) === "|") this.inType = text === ":";
    if (text === "do" && !this.isScala3) this.openLoops++;
    if (last) this.last = last;
    else if (text)
      this.last = text !== "return" && ENDS_STATEMENT.has(text) && !this.isTypeDefinition(text) ? "operand" : "other";
    else this.last = piece.kind === "name" && this.last === "operand" ? "operator" : "operand";
    this.pieces.push(piece);
  }

  private isTypeDefinition(text: string): boolean {
    return text === "type" && this.previous !== ".";
  }

  /** Whether this is the `else`, or the like, of a construct that started before the statement did. */
  isForeign(item: Item): boolean {
    const text = keyword(item);
    if (text === "else" || text === "then") return !this.keywords.includes("if");
    if (text === "catch" || text === "finally") return !this.keywords.includes("try");
    if (text === "do" && this.isScala3) return !this.keywords.includes("for") && !this.keywords.includes("while");
    return text === "yield" && !this.keywords.includes("for");
  }

  /** A semicolon may stand before `else`, and before the `while` of a `do`. */
  goesOnWith(item: Item | undefined): boolean {
    return keyword(item) === "else" ? this.keywords.includes("if") : keyword(item) === "while" && this.openLoops > 0;
  }

  /** Whether deeper indentation on the next line starts a block. */
  get opensRegion(): boolean {
    if (!this.isScala3) return false;
    if (this.first === "extension" && this.inSignature) return this.pieces.at(-1)?.kind === "(";
    if (this.inSignature) return this.first === "given" && this.previous === "with";
    return this.last === "header" || (OPENS_REGION.has(this.previous) && !(this.inType && this.previous === "=>"));
  }

  /** An operator at the start of a line. Scala 2 reads `+ b` as a new statement, and has no reading for `&& b`. */
  isLeadingOperator(item: Item, next: Item | undefined): boolean {
    return item.breaks === 1 && this.isOperator(item, next);
  }

  isOperator(item: Item, next: Item | undefined): boolean {
    if (item.kind !== "name" || !next || next.start === item.end || !startsOperand(next)) return false;
    if (!this.isScala3) return next.breaks === 0 && isSymbolic(item.text) && !/^([-+!~]|\?\?\?)$/.test(item.text);
    return (
      (item.isQuoted || isSymbolic(item.text)) &&
      (next.breaks === 0 || (next.indent >= item.indent && item.text !== "???"))
    );
  }

  /** Whether the line break before this item ends the statement. */
  endsBefore(item: Item, next: Item | undefined): boolean {
    if (item.kind === "error") return true;
    if (this.last === "header" || (this.last === "other" && this.previous !== "return")) return false;
    const text = keyword(item);
    if (CONTINUES_STATEMENT.has(text) || isBrackets(item, "[")) return false;
    if (text === "do") return !this.isScala3;
    if (text === "while") return this.openLoops === 0;
    if (word(item) === "derives" && this.inSignature) return false;
    if (item.breaks > 1) return true;
    if (this.last === "operator") return !startsOperand(item);
    if (isBrackets(item, "(")) return !(this.inSignature && this.takesParameters);
    if (isBrackets(item, "{")) return !this.takesBraces(item);
    return !this.isLeadingOperator(item, next);
  }

  private get takesParameters(): boolean {
    if (this.keywords.includes(":") || this.keywords.includes("extends") || this.pieces.at(-1)?.kind === "block")
      return false;
    return ["def", "class", "trait", "enum", "extension", "given"].includes(this.first);
  }

  private takesBraces(item: Item): boolean {
    const [before, last] = [this.pieces.at(-2), this.pieces.at(-1)];
    const isBlock = last?.kind === "block" || last?.kind === "cases";
    if (this.inSignature)
      return !isBlock && (HAS_TEMPLATE.has(this.first) || this.first === "def" || this.first === "extension");
    if (this.isScala3 && item.indent <= this.indent && !this.keywords.includes("new")) return false;
    if (!isBlock) return last?.kind === "name" || last?.kind === "(" || last?.kind === "[";
    return !this.keywords.includes("new") && (before?.kind === "name" || (before?.kind === "(" && !before.isCondition));
  }
}
