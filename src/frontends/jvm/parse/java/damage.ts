/** Finds the statements and members that hold a syntax error, by parsing each on its own. */
import { type Brackets, type Item, nest, type Token } from "../brackets.js";
import type { Grammar } from "../grammar.js";
import { MAX_DEPTH, type Range, required } from "../reading.js";

/** For each kind of braces, a text in which their content is valid in place of the `%`. */
const SETTINGS: Readonly<Record<string, string>> = {
  block: "{%}",
  constructor_body: "class A{A(){%}}",
  class_body: "class A{%}",
  interface_body: "interface A{%}",
  enum_body: "enum A{;%}",
  annotation_type_body: "@interface A{%}",
  switch_block: "switch(a){%}",
  array_initializer: "A a={%};",
  element_value_array_initializer: "@A({%})class A{}",
  module_body: "module a{%}",
};
/** Enum constants come before any member, and the statements of a switch after a label. */
const OTHER_SETTINGS: Readonly<Record<string, string>> = {
  "enum A{;%}": "enum A{%}",
  "switch(a){%}": "switch(a){default:%}",
};
const CONTINUES = /^(else|catch|finally|[;,.])$/;

/** The text must have no comments. In the rest, the damaged parts are blank and the missing braces are there. */
export function withoutDamage(grammar: Grammar, text: string): { rest: string; removed: Range[] } {
  const rest = text.split("");
  const removed: Range[] = [];
  /** If the statement is valid in its setting, the setting of what each of its empty braces may hold. */
  const settingsIn = (statement: string, setting: string): string[] | undefined => {
    const start = setting.indexOf("%");
    const root = isTooDeep(statement) ? undefined : grammar(setting.replace("%", () => statement));
    const found: string[] = [];
    const pending = root ? [root] : [];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const own = SETTINGS[node.type];
      if (own && node.start >= start && node.end <= start + statement.length) found.push(own);
      for (const child of node.children.toReversed()) pending.push(child);
    }
    return root && found;
  };
  const close = (body: Brackets): boolean => {
    let at = body.end;
    while (rest[at] === "}") at++;
    if (rest[at]?.trim()) return false;
    rest[at] = "}";
    removed.push({ start: at, end: at });
    return true;
  };
  const check = (items: readonly Item[], setting: string): void => {
    for (const statement of statementsOf(items)) {
      const range = { start: statement[0]?.start ?? 0, end: statement.at(-1)?.end ?? 0 };
      const bodies: Brackets[] = [];
      const earlier = removed.length;
      if (range.start === range.end) continue;
      const [outline, other] = [hollow(statement, text, bodies), OTHER_SETTINGS[setting]];
      const settings = settingsIn(outline, setting) ?? (other ? settingsIn(outline, other) : undefined);
      const mend = (body: Brackets, at: number): boolean => {
        check(body.items, required(settings?.[at]));
        return !isUnclosed(body) || close(body);
      };
      if (settings?.length === bodies.length && bodies.every(mend)) continue;
      for (const { start } of removed.splice(earlier)) rest[start] = " ";
      removed.push(range);
      rest.fill(" ", range.start, range.end);
    }
  };
  check(nest(tokenize(text)), "%");
  return { rest: rest.join(""), removed };
}

/**
 * Tree-sitter recurses over what is still open and ambiguous, and an overflow of its stack spoils every later parse. A
 * `<` counts as open until a `>` or the end of its statement or brackets.
 */
export function isTooDeep(text: string): boolean {
  const outer: number[] = [];
  let depth = 0;
  for (const [mark] of text.matchAll(/[<([{]|(?<!-)>|[)\]};]/g)) {
    const base = outer.length > 0 ? (outer.at(-1) ?? 0) + 1 : 0;
    if ("([{".includes(mark)) outer.push(depth);
    if (mark === ">" || mark === ";") depth = mark === ";" ? base : Math.max(base, depth - 1);
    else if (")]}".includes(mark)) depth = outer.pop() ?? 0;
    else if (++depth > MAX_DEPTH / 2) return true;
  }
  return false;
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
    if (item.text !== "{" || item.items[0]?.start === item.start)
      return `${space}${item.text}${hollow(item.items, text, bodies)}${item.text === "(" ? ")" : "]"}`;
    bodies.push(item);
    return `${space}{}`;
  });
  return parts.join("");
}
