import type { Constant } from "../../../../ir/jvm/syntax.js";
import type { Token } from "../brackets.js";
import { decodeEscapes, numberConstant } from "../literals.js";

const KEYWORDS = new Set(
  `abstract case catch class def do else extends final finally for forSome if implicit import lazy match new object
  override package private protected return sealed super this throw trait try type val var while with yield
  _ : = => ?=> =>> <- <: >: <% # @ . , ;`.split(/\s+/),
);
const ARROWS = new Map([
  ["⇒", "=>"],
  ["←", "<-"],
  ["→", "->"],
]);
const WORDS = new Map<string, Constant>([
  ["true", { type: "boolean", value: true }],
  ["false", { type: "boolean", value: false }],
  ["null", { type: "null" }],
]);

const SYMBOL = String.raw`(?:[-!#%&*+\\:<=>?@^|~\p{Sm}\p{So}]|/(?![/*]))`;
const LETTERS = String.raw`[\p{L}\p{Nl}_$][\p{L}\p{N}\p{M}_$]*`;
const NAME = new RegExp(`${LETTERS}(?:(?<=[\\p{L}\\p{N}_$]_)${SYMBOL}+)?|${SYMBOL}+|[.,;]`, "uy");
const NUMBER =
  /0[xX][\da-fA-F_]+[lL]?|0[bB][01_]+[lL]?|\d[\d_]*[lL]|(?:\d[\d_]*(?:\.\d[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d+)?[fFdD]?/y;
const CHARACTER = /'(?:[^\\\r\n]|\\u+[\da-fA-F]{4}|\\[0-7]{1,3}|\\.)'/y;
const SYMBOL_LITERAL = new RegExp(`'${LETTERS}`, "uy");
const QUOTED = /`[^`\r\n]+`/y;
const SPLICED = /[\p{L}_][\p{L}\p{N}_]*/uy;
const REST_OF_LINE = /[^\r\n]*/y;
const INDENT = /[ \t]*/y;

export function isSymbolic(name: string): boolean {
  return !/^[\p{L}\p{Nl}_$]/u.test(name);
}

interface OpenString {
  readonly quotes: string;
  readonly isRaw: boolean;
  /** How many braces are open in the `${...}` that is being read. */
  braces: number;
}

export function tokenize(text: string): Token[] {
  return new Lexer(text).run();
}

class Lexer {
  private readonly tokens: Token[] = [];
  private readonly strings: OpenString[] = [];
  private at = 0;
  private breaks = 1;
  private indent = 0;

  constructor(private readonly text: string) {}

  run(): Token[] {
    this.indent = this.match(INDENT)?.length ?? 0;
    while (this.at < this.text.length) {
      const string = this.strings.at(-1);
      if (string?.braces === 0) this.stringPart(string);
      else if (this.skipSpace()) this.token(string);
    }
    return this.tokens;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  private add(kind: Token["kind"], text: string, length = text.length, constant?: Constant, isQuoted?: true): void {
    const { at, breaks, indent } = this;
    this.tokens.push({ kind, text, start: at, end: at + length, breaks, indent, constant, isQuoted });
    this.at += length;
    this.breaks = 0;
  }

  /** Whether a token follows. */
  private skipSpace(): boolean {
    const { text } = this;
    for (let isBlank = false; this.at < text.length; ) {
      const character = text.charAt(this.at);
      if (character === "\n" || character === "\r") {
        this.at += text.startsWith("\r\n", this.at) ? 2 : 1;
        this.breaks = Math.max(this.breaks, isBlank ? 2 : 1);
        this.indent = this.match(INDENT)?.length ?? 0;
        this.at += this.indent;
        isBlank = true;
      } else if (character === " " || /\s/.test(character)) this.at++;
      else if (text.startsWith("//", this.at) || text.startsWith("/*", this.at)) {
        this.comment();
        isBlank = false;
      } else return true;
    }
    return false;
  }

  private comment(): void {
    if (this.text[this.at + 1] === "/") {
      this.at += this.match(REST_OF_LINE)?.length ?? 0;
      return;
    }
    const marks = /\/\*|\*\/|[\r\n]/g;
    marks.lastIndex = this.at + 2;
    for (let depth = 1; depth > 0; ) {
      const mark = marks.exec(this.text)?.[0];
      if (!mark) {
        this.add("error", "", this.text.length - this.at);
        return;
      }
      if (mark.length === 1) this.breaks ||= 1;
      else depth += mark === "/*" ? 1 : -1;
    }
    this.at = marks.lastIndex;
  }

  private token(string: OpenString | undefined): void {
    const character = this.text.charAt(this.at);
    if (string && character === "{") string.braces++;
    if (string && character === "}") string.braces--;
    const number = character <= "9" && this.match(NUMBER);
    if (number) this.literal(number.length, numberConstant(number, "scala"));
    else if ("([{".includes(character)) this.add("open", character);
    else if (")]}".includes(character)) this.add("close", character);
    else if (character === '"') this.string();
    else if (character === "'") this.character();
    else this.name();
  }

  private literal(length: number, constant: Constant): void {
    this.add("literal", "", length, constant);
  }

  private name(): void {
    const name = this.match(NAME);
    if (!name) {
      const quoted = this.match(QUOTED);
      if (quoted) this.add("name", quoted.slice(1, -1), quoted.length, undefined, true);
      else this.add("error", "", 1);
      return;
    }
    const text = ARROWS.get(name) ?? name;
    const constant = WORDS.get(name);
    const after = this.at + name.length;
    if (constant) this.literal(name.length, constant);
    else if (KEYWORDS.has(text)) this.add("keyword", text, name.length);
    else if (this.text[after] === '"' && !isSymbolic(name)) {
      const quotes = this.text.startsWith('"""', after) ? '"""' : '"';
      this.strings.push({ quotes, isRaw: name !== "s" && name !== "f", braces: 0 });
      this.add("open", `${name}"`, name.length + quotes.length);
    } else this.add("name", text, name.length);
  }

  private character(): void {
    const character = this.match(CHARACTER);
    const symbol = this.match(SYMBOL_LITERAL);
    if (character) this.literal(character.length, { type: "char", value: decodeEscapes(character.slice(1, -1)) });
    else if (symbol) this.literal(symbol.length, { type: "string", value: symbol, isSymbol: true });
    else this.add("error", "", 1);
  }

  private string(): void {
    const { text, at } = this;
    if (text.startsWith('"""', at)) {
      let end = text.indexOf('"""', at + 3);
      while (end >= 0 && text[end + 3] === '"') end++;
      if (end < 0) this.add("error", "", text.length - at);
      else this.literal(end + 3 - at, { type: "string", value: text.slice(at + 3, end) });
      return;
    }
    let end = at + 1;
    while (!'"\r\n'.includes(text.charAt(end))) end += /^\\./.test(text.slice(end, end + 2)) ? 2 : 1;
    if (text[end] !== '"') this.add("error", "", end - at);
    else this.literal(end + 1 - at, { type: "string", value: decodeEscapes(text.slice(at + 1, end)) });
  }

  /** The text up to the next `$` or to the end of an interpolated string, and the token that follows it. */
  private stringPart(string: OpenString): void {
    const { text } = this;
    const isLong = string.quotes.length > 1;
    let end = this.at;
    for (; end < text.length; end++) {
      const pair = text.slice(end, end + 2);
      if (pair === "$$" || pair === '$"' || (!isLong && (pair === "\\\\" || pair === '\\"'))) end++;
      else if (text[end] === "$") break;
      else if (isLong ? text.startsWith('"""', end) && text[end + 3] !== '"' : /^["\r\n]/.test(pair)) break;
    }
    const part = text.slice(this.at, end).replace(/\$([$"])/g, "$1");
    this.literal(end - this.at, { type: "string", value: string.isRaw ? part : decodeEscapes(part) });
    if (text[end] !== "$") {
      if (text[end] !== '"') this.add("error", "");
      this.add("close", '"', text[end] === '"' ? string.quotes.length : 0);
      this.strings.pop();
      return;
    }
    this.at++;
    const name = this.match(SPLICED);
    if (name) this.add(KEYWORDS.has(name) ? "keyword" : "name", name);
    else if (text[this.at] === "{") this.token(string);
    else this.add("error", "");
  }
}
