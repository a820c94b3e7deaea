import type { Literal } from "../../ir/ir.js";
import { parseNumber } from "../../ir/literals.js";
import { SourceError } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import type { Source } from "../../support/source.js";
import { count } from "../../support/words.js";

export type Datum =
  | { readonly kind: "name"; readonly name: string; readonly span: Location }
  | { readonly kind: "literal"; readonly literal: Literal; readonly span: Location }
  /** `tail` is what follows the dot of `(a b . c)`. */
  | { readonly kind: "list"; readonly items: readonly Datum[]; readonly tail?: Datum; readonly span: Location }
  | { readonly kind: "vector"; readonly items: readonly Datum[]; readonly span: Location };

export interface Comment {
  readonly text: string;
  readonly span: Location;
}

/** Deeper code is refused, so that no later stage can overflow the stack. */
export const MAX_NESTING = 500;
/** The operands of one call are passed on the stack too. */
const MAX_ITEMS = 20_000;
/** Every stage keeps something for each expression, so this bounds their memory. */
const MAX_EXPRESSIONS = 1_000_000;

/** Counts the expressions that one stage has made. */
export function expressionCounter(): (span: Location) => void {
  let expressions = 0;
  return (span) => {
    if (++expressions > MAX_EXPRESSIONS)
      throw new SourceError(`the program has more than the limit of ${count(MAX_EXPRESSIONS, "expression")}`, span);
  };
}

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "#(": ")" };
const QUOTES: Readonly<Record<string, string>> = {
  "'": "quote",
  "`": "quasiquote",
  ",": "unquote",
  ",@": "unquote-splicing",
};
const ESCAPES = new Map(
  Object.entries({ n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", 0: "\0", "\\": "\\", '"': '"' }),
);
const CHARACTERS = new Map(
  Object.entries({ space: " ", newline: "\n", tab: "\t", return: "\r", null: "\0", nul: "\0" }),
);

const SPACE = /\s+/y;
const LINE = /[^\r\n]*/y;
const HEADER = /#!.*|#lang .*/y;
const PUNCTUATION = /#\(|,@|[(['`,]/y;
const WORD = /#\\.[^\s()[\]";'`,]*|[^\s()[\]";'`,]+/suy;
const DOT = /\.(?=[\s()[\]";'`,]|$)/y;

/** Reads the S-expressions and the comments of a file. */
export function read(source: Source): { data: Datum[]; comments: Comment[] } {
  return new Reader(source).file();
}

interface Position {
  readonly line: number;
  readonly column: number;
}

class Reader {
  private readonly comments: Comment[] = [];
  private readonly text: string;
  private readonly tally = expressionCounter();
  private offset = 0;
  private line = 1;
  private lineStart = 0;

  constructor(private readonly source: Source) {
    this.text = source.text.replace(/^\uFEFF/, "");
  }

  file(): { data: Datum[]; comments: Comment[] } {
    const data: Datum[] = [];
    this.match(HEADER);
    while (this.skipBlanks(0)) data.push(this.datum(0));
    return { data, comments: this.comments };
  }

  private datum(depth: number): Datum {
    const start = this.position();
    this.tally(this.span(start));
    const opener = this.match(PUNCTUATION);
    if (opener !== undefined) {
      const span = this.span(start);
      if (depth >= MAX_NESTING) throw new SourceError(`the code is nested more than ${MAX_NESTING} deep`, span);
      const name = QUOTES[opener];
      if (name === undefined) return this.sequence(opener, span, depth + 1);
      const quoted = this.following(opener, span, depth + 1);
      return { kind: "list", items: [{ kind: "name", name, span }, quoted], span: this.span(start) };
    }
    if (this.text[this.offset] === '"') return this.string();
    const word = this.match(WORD);
    if (word !== undefined) return atom(word, this.span(start));
    throw new SourceError(`this \`${this.advance(1)}\` closes nothing`, this.span(start));
  }

  private following(mark: string, span: Location, depth: number): Datum {
    if (this.skipBlanks(depth) && !this.atCloser()) return this.datum(depth);
    throw new SourceError(`an expression must follow \`${mark}\``, span);
  }

  private sequence(opener: string, open: Location, depth: number): Datum {
    const items: Datum[] = [];
    let tail: Datum | undefined;
    while (this.skipBlanks(depth) && !this.atCloser()) {
      const start = this.position();
      if (opener !== "#(" && items.length >= MAX_ITEMS)
        throw new SourceError(`this list has more than the limit of ${count(MAX_ITEMS, "item")}`, open);
      if (tail) throw new SourceError("only one expression may follow a dot", this.datum(depth).span);
      if (opener !== "#(" && items.length > 0 && this.match(DOT)) tail = this.following(".", this.span(start), depth);
      else items.push(this.datum(depth));
    }
    if (!this.atCloser()) throw new SourceError(`this \`${opener}\` is never closed`, open);
    const start = this.position();
    const closer = this.advance(1);
    if (closer !== CLOSERS[opener]) {
      const message = `this \`${closer}\` does not match the \`${opener}\` at ${open.line}:${open.column}`;
      throw new SourceError(message, this.span(start));
    }
    const span = this.span(open);
    return opener === "#(" ? { kind: "vector", items, span } : { kind: "list", items, tail, span };
  }

  private string(): Datum {
    const start = this.position();
    this.advance(1);
    const open = this.span(start);
    let value = "";
    for (;;) {
      value += this.match(/[^"\\]*/y)?.replace(/\r\n?/g, "\n");
      const at = this.position();
      const stop = this.advance(1);
      if (stop === '"') return { kind: "literal", literal: { kind: "string", value }, span: this.span(start) };
      if (stop === "" || this.offset >= this.text.length) throw new SourceError("this string is never closed", open);
      if (this.match(/[ \t]*(\r\n|\r|\n)[ \t]*/y)) continue;
      const code = this.match(/x[\da-f]{1,5};/iy);
      const escaped = code ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : ESCAPES.get(this.advance(1));
      if (escaped === undefined) throw new SourceError("unknown escape in a string", this.span(at));
      value += escaped;
    }
  }

  /** Moves past white space and comments, and tells whether anything is left. */
  private skipBlanks(depth: number): boolean {
    for (;;) {
      this.match(SPACE);
      const start = this.position();
      const from = this.offset;
      if (this.match(/#;/y)) {
        if (depth >= MAX_NESTING) throw new SourceError("too many `#;` in a row", this.span(start));
        this.following("#;", this.span(start), depth + 1);
        continue;
      }
      if (this.text[from] === ";") this.match(LINE);
      else if (this.match(/#\|/y)) this.blockComment(this.span(start));
      else return from < this.text.length;
      this.comments.push({ text: this.text.slice(from, this.offset), span: this.span(start) });
    }
  }

  private blockComment(open: Location): void {
    for (let depth = 1; depth > 0; ) {
      const stretch = this.match(/.*?(#\||\|#)/sy);
      if (stretch === undefined) throw new SourceError("this `#|` comment is never closed", open);
      depth += stretch.endsWith("#|") ? 1 : -1;
    }
  }

  private atCloser(): boolean {
    return this.text[this.offset] === ")" || this.text[this.offset] === "]";
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    return pattern.test(this.text) ? this.advance(pattern.lastIndex - this.offset) : undefined;
  }

  private advance(length: number): string {
    const passed = this.text.slice(this.offset, this.offset + length);
    for (const end = this.offset + passed.length; this.offset < end; ) {
      const character = this.text[this.offset++];
      if (character !== "\n" && (character !== "\r" || this.text[this.offset] === "\n")) continue;
      this.line++;
      this.lineStart = this.offset;
    }
    return passed;
  }

  private position(): Position {
    return { line: this.line, column: this.offset - this.lineStart + 1 };
  }

  private span({ line, column }: Position): Location {
    return { file: this.source.file, line, column, endLine: this.line, endColumn: this.offset - this.lineStart + 1 };
  }
}

function atom(word: string, span: Location): Datum {
  const literal = word.startsWith("#\\") ? character(word.slice(2)) : (boolean(word) ?? parseNumber(word));
  if (literal) return { kind: "literal", literal, span };
  if (/[\p{Cc}\uFFFD]/u.test(word)) throw new SourceError("this is not text: it has a control character", span);
  if (word === ".") throw new SourceError("a dot may only stand before the last item of a list", span);
  if (word.startsWith("#")) throw new SourceError(`\`${word}\` is not a known literal`, span);
  return { kind: "name", name: word, span };
}

function boolean(word: string): Literal | undefined {
  return /^#(t|f|true|false)$/i.test(word) ? { kind: "boolean", value: /^#t/i.test(word) } : undefined;
}

function character(name: string): Literal | undefined {
  const hexadecimal = /^x[\da-f]{1,5}$/i.test(name) && String.fromCodePoint(Number.parseInt(name.slice(1), 16));
  const value = [...name].length === 1 ? name : hexadecimal || CHARACTERS.get(name);
  return value === undefined ? undefined : { kind: "character", value };
}
