/**
 * Finds the statements and members that hold a syntax error, by parsing each on its own. The grammar's own recovery
 * may move good code to another method or class.
 */
import { type Brackets, type Item, nest, type Token } from "../brackets.js";
import type { Grammar } from "../grammar.js";
import type { Range } from "../reading.js";

/** Where the content of a pair of braces may be valid. */
const SETTINGS = ["@", "class A{@}", "class A{A(){@}}", "switch(a){@}", "enum A{@}", "int[] a={@};", "@interface A{@}"];
const CONTINUES = /^(else|catch|finally|[;,.])$/;

/** The text must have no comments. In the rest, the damaged parts are blank and the missing braces are there. */
export function withoutDamage(grammar: Grammar, text: string): { rest: string; removed: Range[] } {
  const rest = text.split("");
  const removed: Range[] = [];
  const isValid = (part: string): boolean =>
    SETTINGS.some((setting) => {
      const at = setting.lastIndexOf("@");
      return grammar(setting.slice(0, at) + part + setting.slice(at + 1))?.hasError === false;
    });
  const check = (items: readonly Item[]): void => {
    for (const statement of statementsOf(items)) {
      const bodies: Brackets[] = [];
      const range = { start: statement[0]?.start ?? 0, end: statement.at(-1)?.end ?? 0 };
      if (range.start === range.end) continue;
      if (!isValid(hollow(statement, text, bodies))) {
        removed.push(range);
        rest.fill(" ", range.start, range.end);
        continue;
      }
      for (const body of bodies) {
        check(body.items);
        if (!isUnclosed(body)) continue;
        let at = body.end;
        while (rest[at] === "}") at++;
        if (at === rest.length || rest[at]?.trim() === "") rest[at] = "}";
        removed.push({ start: at, end: at });
      }
    }
  };
  check(nest(tokenize(text)));
  return { rest: rest.join(""), removed };
}

/** Enough of them to pair the brackets. */
function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let [end, indent] = [0, 0];
  for (const { 0: word, index: start } of text.matchAll(/[\p{L}\p{N}_$]+|\S/gu)) {
    const lineBreak = text.slice(end, start).lastIndexOf("\n");
    if (lineBreak >= 0) indent = start - end - lineBreak - 1;
    end = start + word.length;
    const kind = "([{".includes(word) ? "open" : ")]}".includes(word) ? "close" : "name";
    tokens.push({ kind, text: word, start, end, breaks: lineBreak >= 0 ? 1 : 0, indent });
  }
  return tokens;
}

function statementsOf(items: readonly Item[]): Item[][] {
  const statements: Item[][] = [];
  let current: Item[] = [];
  items.forEach((item, at) => {
    current.push(item);
    const next = items[at + 1];
    const isLoop = next?.text === "while" && current[0]?.text === "do";
    const isComplete =
      (item.text === ";" || item.text === "{" || endsInDamage(item)) && !CONTINUES.test(next?.text ?? "") && !isLoop;
    if (next && !isComplete && next.start < next.end) return;
    statements.push(current);
    current = [];
  });
  return statements;
}

/** A stray closing brace, or brackets that were not closed. */
function endsInDamage(item: Item): boolean {
  return item.kind === "brackets" ? isUnclosed(item) : item.kind === "error" && item.text === "}";
}

function isUnclosed({ items }: Brackets): boolean {
  const last = items.at(-1);
  return last?.kind === "error" && last.start === last.end;
}

/** The text of these items with nothing between their braces, which are added to `bodies`. */
function hollow(items: readonly Item[], text: string, bodies: Brackets[]): string {
  const parts = items.map((item, at) => {
    const space = item.start === items[at - 1]?.end ? "" : " ";
    if (item.kind !== "brackets") return space + (item.kind === "error" ? "#" : text.slice(item.start, item.end));
    if (item.text !== "{")
      return `${space}${item.text}${hollow(item.items, text, bodies)}${item.text === "(" ? ")" : "]"}`;
    bodies.push(item);
    return `${space}{}`;
  });
  return parts.join("");
}
