import { SourceError } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import { locator, type Source } from "../../support/source.js";

export interface Token {
  readonly kind: "name" | "number" | "string" | "character" | "symbol" | "end";
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const PATTERNS = {
  skip: /\s+|^#!.*|\/\/[^\r\n]*|\/\*[\s\S]*?\*\//y,
  name: /[\p{L}_$][\p{L}\p{N}_$]*/uy,
  number: /0[xX][\da-fA-F_]+[lL]?|0[bB][01_]+[lL]?|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][+-]?\d+)?[fFdDlL]?/y,
  string: /"(?:[^"\\\r\n]|\\.)*"/y,
  character: /'(?:[^'\\\r\n]|\\u[\da-fA-F]{4}|\\[0-7]{1,3}|\\.)'/y,
  symbol: /<<=|>>=|<<|>>|\+\+|--|&&|\|\||->|[-+*/%&|^<>=!]=|(?!\/\*)[-+*/%&|^<>=!~?:;,.@(){}[\]]/y,
} as const;

const KINDS = Object.keys(PATTERNS) as (keyof typeof PATTERNS)[];

const RESERVED = new Set(
  `break case continue default else env false for if instanceof knownrebecs main msgsrv
  new null reactiveclass return self statevars super switch true while`.split(/\s+/),
);

/** Deeper nesting would exhaust the stack of a later pass. */
const MAX_DEPTH = 600;

/** The tokens of one file, with a cursor. */
export class Tokens {
  private readonly tokens: Token[] = [];
  private readonly locate: ReturnType<typeof locator>;
  private position = 0;
  private depth = 0;

  constructor(readonly source: Source) {
    this.locate = locator(source);
    const { text } = source;
    for (let start = 0; start < text.length; ) {
      const kind = KINDS.find((name) => Object.assign(PATTERNS[name], { lastIndex: start }).test(text));
      if (!kind) throw new SourceError(strayAt(text, start), this.locate(start, start + 1));
      const end = PATTERNS[kind].lastIndex;
      if (kind !== "skip") this.tokens.push({ kind, text: text.slice(start, end), start, end });
      start = end;
    }
  }

  peek(ahead = 0): Token {
    const end = this.tokens.at(-1)?.end ?? 0;
    return this.tokens[this.position + ahead] ?? { kind: "end", text: "", start: end, end };
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** Whether the next tokens are these. */
  sees(...texts: string[]): boolean {
    return texts.every((text, ahead) => this.peek(ahead).text === text);
  }

  seesName(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === "name" && !RESERVED.has(text);
  }

  takes(text: string): boolean {
    return this.sees(text) && ++this.position > 0;
  }

  expect(text: string, purpose = ""): void {
    if (this.takes(text)) return;
    const previous = this.tokens[this.position - 1];
    // What ends something is missing from the end of that, which may be lines before the next token.
    const place = previous && ";)]".includes(text) ? previous : this.peek();
    this.expected(`\`${text}\`${purpose && ` ${purpose}`}`, place);
  }

  name(what: string): { readonly name: string; readonly span: Location } {
    if (!this.seesName()) this.expected(what);
    const token = this.next();
    return { name: token.text, span: this.spanOf(token) };
  }

  /** Items with commas between them, up to and including `close`. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (!this.sees(close)) {
      do items.push(item());
      while (this.takes(","));
    }
    this.expect(close);
    return items;
  }

  /** Items up to and including the brace that closes the one which comes next. */
  braced<T>(item: () => T): T[] {
    const open = this.peek();
    this.expect("{");
    const items: T[] = [];
    while (!this.takes("}")) {
      if (this.peek().kind === "end") this.fail("this `{` is never closed", open);
      items.push(item());
    }
    return items;
  }

  /** Parses something that lies `levels` deeper in the tree. */
  nested<T>(parse: () => T, levels = 1): T {
    this.depth += levels;
    if (this.depth > MAX_DEPTH) this.fail(`this is nested more than ${MAX_DEPTH} levels deep`);
    const result = parse();
    this.depth -= levels;
    return result;
  }

  spanOf({ start, end }: Token): Location {
    return this.locate(start, end);
  }

  /** From `first` to the last token that was taken. */
  since(first: Token): Location {
    return this.locate(first.start, this.peek(-1).end);
  }

  textSince(first: Token): string {
    return this.source.text.slice(first.start, this.peek(-1).end).replace(/\s+/g, " ");
  }

  expected(what: string, place = this.peek()): never {
    const { kind, text } = this.peek();
    this.fail(
      `expected ${what}, but found ${kind === "end" ? "the end of the file" : `\`${text.slice(0, 40)}\``}`,
      place,
    );
  }

  fail(message: string, place = this.peek()): never {
    throw new SourceError(message, this.spanOf(place));
  }
}

function strayAt(text: string, start: number): string {
  if (text.startsWith("/*", start)) return "this comment is never closed";
  if (text[start] === '"') return "this string is never closed";
  if (text[start] === "'") return "a character is written as one letter between two `'`";
  return `the character ${JSON.stringify(String.fromCodePoint(text.codePointAt(start) ?? 0))} has no meaning in Rebeca`;
}
