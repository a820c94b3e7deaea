/**
 * Finds the statements and blocks of a file by Scala's rules for line breaks and indentation. The grammar's own
 * scanner only guesses at these, and one wrong guess costs the rest of a class.
 */

import type { Brackets, Item } from "../brackets.js";
import { negated } from "../literals.js";
import { MAX_DEPTH } from "../reading.js";
import { Cursor } from "./cursor.js";
import { isBrackets, Line, PREFIX_OPERATORS, startsOperand } from "./lines.js";
import { type Block, type Clause, keyword, type Piece, type Pieces, type Statement, word } from "./pieces.js";

interface Region {
  /** A line that is indented less ends it. Only a region without brackets of its own has one. */
  readonly margin?: number;
  /** Line breaks mean nothing directly inside parentheses. */
  readonly isFlat?: boolean;
  /** What ends it besides: a comma in parentheses, the next `case`, or the arrow after a pattern. */
  readonly endsAtComma?: boolean;
  readonly endsAtClause?: boolean;
  readonly endsAtArrow?: boolean;
  readonly holds?: "enumerators" | "enum" | "types";
  /** The indentation of the statement around a flat region. */
  readonly indent?: number;
}

export function outline(items: readonly Item[], isScala3: boolean): Statement[] {
  return new Layout(items, isScala3, 0).statements({});
}

function blockOf(statements: readonly Statement[], at: number): Block {
  const [start, end] = [statements[0]?.start ?? at, statements.at(-1)?.end ?? at];
  return { kind: "block", statements, hasBraces: false, start, end };
}

class Layout extends Cursor {
  constructor(
    items: readonly Item[],
    private readonly isScala3: boolean,
    private depth: number,
  ) {
    super(items);
  }

  statements(region: Region): Statement[] {
    const statements: Statement[] = [];
    this.depth++;
    for (let item = this.peek(); item && !this.endsRegion(region, item); item = this.peek()) {
      if (this.accept(";") || (this.isScala3 && this.skipEndMarker())) continue;
      if (region.margin !== undefined && new Line(0, this.isScala3).isForeign(item)) break;
      statements.push(this.statement(item, region));
    }
    this.depth--;
    return statements;
  }

  private endsRegion(region: Region, item: Item): boolean {
    if (item.breaks > 0 && item.indent < (region.margin ?? 0)) return true;
    if (keyword(item) === ",") return region.endsAtComma === true;
    return region.endsAtClause === true && this.atClause;
  }

  private statement(first: Item, region: Region): Statement {
    const { start } = first;
    if (this.depth > MAX_DEPTH) {
      while (this.peek()) this.at++;
      return { start, end: this.end, modifiers: [], pieces: [{ ...first, kind: "error", end: this.end }] };
    }
    const isLambda = region.holds !== "enumerators" && this.lambdaHeader > 0 && !this.atColonLambda(1, first.indent);
    const modifiers = isLambda ? [] : this.modifiers();
    const pieces = isLambda ? this.lambda(region) : this.line(region, first.indent);
    if (this.end <= start && this.peek() === first) this.at++;
    return { start, end: this.end, modifiers, pieces };
  }

  /** The body of a function that starts a statement is the rest of the block. */
  private lambda(region: Region, bodyRegion = (): Region => region): Pieces {
    const header: Item[] = [];
    for (let left = this.lambdaHeader; left > 0; left--) header.push(...this.take());
    const [arrow] = this.take();
    const [first] = header;
    if (!first || arrow?.kind !== "keyword") return [];
    const whole: Brackets = { ...first, kind: "brackets", text: "(", items: header, end: header.at(-1)?.end ?? 0 };
    const parameters = this.brackets(first.kind === "brackets" ? first : whole, new Line(first.indent, this.isScala3));
    return [parameters, arrow, this.body(bodyRegion())];
  }

  private take(): Item[] {
    const item = this.peek();
    this.at++;
    return item ? [item] : [];
  }

  private body(region: Region): Piece & { kind: "block" | "cases" } {
    if (region.holds === "enum" || region.endsAtClause || !this.atClause)
      return blockOf(this.statements(region), this.end);
    const start = this.peek()?.start ?? 0;
    return { kind: "cases", clauses: this.clauses(region), start, end: this.end };
  }

  /** Clauses that stand no deeper than their `match` end at the first line there that starts with no `case`. */
  private clauses(region: Region, bodyMargin = region.margin): Clause[] {
    const clauses: Clause[] = [];
    for (let item = this.peek(); item && this.atClause && !this.endsRegion(region, item); item = this.peek()) {
      this.at++;
      const head = this.line({ isFlat: true, endsAtArrow: true, endsAtClause: true }, item.indent);
      const hasArrow = this.accept("=>");
      const inner = { ...region, isFlat: false, endsAtClause: true, margin: bodyMargin };
      const body = blockOf(this.statements(inner), this.end);
      clauses.push({
        head: hasArrow ? head : [...head, { ...item, kind: "error" }],
        body,
        start: item.start,
        end: this.end,
      });
    }
    return clauses;
  }

  private line(region: Region, indent: number): Pieces {
    const line = new Line(region.indent ?? indent, this.isScala3);
    for (let item = this.peek(); item; item = this.peek()) {
      if (this.atClause && line.previous === "catch" && item.breaks === 0) {
        line.add(this.indented(line, { ...region, margin: line.indent + 1 }));
      } else if (item.breaks > 0 && this.opensRegion(line, item)) {
        line.add(this.indented(line, { endsAtComma: region.endsAtComma, margin: item.indent }));
      } else if (keyword(item) === ";" && line.goesOnWith(this.peek(1))) this.at++;
      else if (this.endsLine(line, region, item)) break;
      else this.piece(line, region, item);
    }
    return line.pieces;
  }

  private opensRegion(line: Line, item: Item): boolean {
    if (!line.opensRegion || line.isLeadingOperator(item, this.peek(1))) return false;
    if (this.atClause && /^(match|catch)$/.test(line.previous)) return item.indent >= line.indent;
    if (line.inSignature && isBrackets(item, "(")) return false;
    return item.indent > line.indent && !/^(then|do|yield|\.)$/.test(keyword(item));
  }

  private indented(line: Line, region: Region): Piece {
    if (!this.atClause || line.first === "enum")
      return this.body(line.first === "enum" ? { ...region, holds: "enum" } : region);
    const start = this.peek()?.start ?? 0;
    const clauses = this.clauses({ ...region, endsAtClause: false }, Math.max(region.margin ?? 0, line.indent + 1));
    return { kind: "cases", clauses, start, end: this.end };
  }

  private endsLine(line: Line, region: Region, item: Item): boolean {
    const text = keyword(item);
    if (text === "=>" && region.endsAtArrow) return true;
    if (text === ";") return region.isFlat !== true || region.holds === "enumerators";
    if (line.pieces.length === 0) return text === "," && region.endsAtComma === true;
    if (text === "," && line.inSignature && !region.isFlat) return false;
    if (this.endsRegion(region, item) || (region.margin !== undefined && line.isForeign(item))) return true;
    if (region.holds === "enumerators" && text === "if" && line.last === "operand") return true;
    return item.breaks > 0 && !region.isFlat && line.endsBefore(item, this.peek(1));
  }

  /** Takes the next item, and any that belong to it. */
  private piece(line: Line, region: Region, item: Item): void {
    const text = keyword(item);
    const next = this.peek(1);
    if (
      this.atAnnotation &&
      (line.last !== "operand" ||
        line.inType ||
        region.holds === "types" ||
        line.first === "class" ||
        line.first === "type")
    ) {
      this.skipAnnotation(line.first === "class" ? 1 : undefined);
      if (line.previous === ":" && !this.atAnnotation && (this.peek()?.breaks ?? 1) + keyword(this.peek()).length > 0) {
        line.pieces.pop();
        line.last = "operand";
      }
      return;
    }
    if (text === ":" && this.isScala3 && this.colonArgument(line, region)) return;
    // In `if (a) && b then`, the parentheses were only the start of the condition.
    if (line.last === "header" && this.isScala3 && line.isOperator(item, next)) line.last = "operand";
    this.at++;
    if (item.kind === "brackets") {
      const isGuard = region.endsAtArrow || (region.holds === "enumerators" && line.pieces.length === 1);
      const endsLoop = line.previous === "while" && line.openLoops > 0;
      if (endsLoop) line.openLoops--;
      const isCondition = item.text === "(" && /^(if|while)$/.test(line.previous) && !isGuard && !endsLoop;
      const piece = this.brackets(item, line, region.holds === "types" || line.inType);
      if (isCondition && piece.kind === "(") line.add({ ...piece, isCondition }, "header");
      else line.add(piece);
    } else if (text === "for") {
      line.add(item);
      line.add(this.enumerators(), "header");
    } else if (text === "match" && line.previous === "." && next?.breaks) {
      line.pieces.pop();
      line.add(item);
    } else if (item.kind !== "name" || line.last === "operand" || line.previous === "." || line.previous === "def")
      line.add(item);
    else this.operandName(line, item, next);
  }

  /** A name where an operand may start. It may be a prefix operator, a soft keyword or the start of XML. */
  private operandName(line: Line, item: Item & Piece & { text: string }, next: Item | undefined): void {
    const name = word(item);
    const negative = name === "-" && next?.kind === "literal" && next.constant && negated(next.constant);
    const isFollowed = next?.breaks === 0;
    if (negative) {
      line.add({ ...item, kind: "literal", constant: negative, end: next.end });
      this.at++;
    } else if (PREFIX_OPERATORS.has(name) && startsOperand(next)) line.add(item, "other");
    else if (name === "<" && next?.kind === "name" && next.start === item.end) line.add({ ...item, kind: "error" });
    else if (
      name === "using" &&
      line.pieces.length === 0 &&
      next &&
      startsOperand(next) &&
      next.start > item.end &&
      !/^[^\p{L}_$]/u.test(word(next))
    ) {
      line.add({ ...item, kind: "keyword" });
    } else if (!this.isScala3) line.add(item);
    else if (name === "extension" && line.pieces.length === 0 && (isBrackets(next, "(") || isBrackets(next, "["))) {
      line.add({ ...item, kind: "keyword" });
    } else if (name !== "inline" || !isFollowed || (keyword(next) !== "if" && !/^\p{L}/u.test(word(next))))
      line.add(item);
  }

  /** `: x =>` at the end of a line, before a deeper one. */
  private atColonLambda(ahead: number, indent: number): boolean {
    if (!this.isScala3 || keyword(this.peek(ahead)) !== ":" || keyword(this.peek(ahead + 2)) !== "=>") return false;
    const body = this.peek(ahead + 3);
    return body !== undefined && body.breaks > 0 && body.indent > indent && (ahead === 0 || this.peek()?.breaks !== 0);
  }

  /** Scala 3's colon in place of braces. */
  private colonArgument(line: Line, region: Region): boolean {
    const isParameter =
      region.isFlat && line.pieces.every((piece, at) => piece.kind === "keyword" || at === line.pieces.length - 1);
    if (!line.takesBody || region.endsAtArrow || region.holds === "types" || isParameter) return false;
    const { endsAtComma } = region;
    const next = this.peek(1);
    if (!line.inSignature && this.atColonLambda(0, line.indent)) {
      this.at++;
      const start = next?.start ?? 0;
      const pieces = this.lambda(region, () => ({ endsAtComma, margin: this.peek()?.indent }));
      line.add(blockOf([{ start, end: this.end, modifiers: [], pieces }], start));
      return true;
    }
    if (next?.breaks === 0) return false;
    const isDeeper = next !== undefined && next.indent > line.indent;
    if (!isDeeper && word(next) !== "end") return false;
    this.at++;
    line.add(isDeeper ? this.indented(line, { endsAtComma, margin: next.indent }) : blockOf([], this.end));
    return true;
  }

  private enumerators(): Piece {
    const item = this.peek();
    const start = item?.start ?? this.end;
    const isEnclosed = item?.kind === "brackets" && item.items.some((inner) => keyword(inner) === "<-");
    let statements: Statement[];
    if (isEnclosed) {
      this.at++;
      statements = this.inside(item).statements({ holds: "enumerators", isFlat: item.text === "(" });
    } else statements = this.statements({ holds: "enumerators", margin: item?.breaks ? item.indent : 0 });
    return { kind: "enumerators", items: statements.map(({ pieces }) => pieces), start, end: this.end };
  }

  private inside({ items }: Brackets): Layout {
    return new Layout(items, this.isScala3, this.depth + 1);
  }

  private brackets(brackets: Brackets, line: Line, inTypes = false): Piece {
    const { text, start, end } = brackets;
    if (this.depth > MAX_DEPTH) return { ...brackets, kind: "error" };
    const inner = this.inside(brackets);
    if (text.endsWith('"')) {
      const parts = brackets.items.map((item) =>
        item.kind === "brackets" ? inner.brackets(item, new Line(0, this.isScala3)) : item,
      );
      return { kind: "interpolation", prefix: text.slice(0, -1), parts, start, end };
    }
    if (text === "{" && line.first !== "import" && line.first !== "export") {
      const body = inner.body(line.first === "enum" ? { holds: "enum" } : {});
      return body.kind === "block"
        ? { kind: "block", statements: body.statements, hasBraces: true, start, end }
        : { kind: "cases", clauses: body.clauses, start, end };
    }
    const holds = text === "[" || inTypes ? "types" : undefined;
    const items: Pieces[] = [];
    while (inner.peek()) {
      items.push(inner.line({ isFlat: true, endsAtComma: true, holds }, line.indent));
      inner.accept(",");
    }
    return { kind: text === "[" ? "[" : "(", items, start, end };
  }
}
