import type { Constant } from "../../../ir/jvm/syntax.js";
import { MAX_DEPTH, type Range } from "./reading.js";

interface Placed extends Range {
  /** Before it: 1 for a line break, and 2 if there is also a blank line. */
  readonly breaks: number;
  /** Of the line that it starts in. */
  readonly indent: number;
}

/**
 * Punctuation counts as a keyword. What only Scala 3 reserves is a name here. An interpolated string is a pair of
 * brackets: the opening one has the text `prefix"`, and the closing one `"`.
 */
export interface Token extends Placed {
  readonly kind: "name" | "keyword" | "literal" | "open" | "close" | "error";
  readonly text: string;
  readonly constant?: Constant;
  readonly isQuoted?: true;
}

/** A pair of brackets. One that is not closed ends in an empty `error` token. */
export interface Brackets extends Placed {
  readonly kind: "brackets";
  readonly text: string;
  readonly items: Item[];
  end: number;
}

export type Item = Token | Brackets;

const CONTINUES_HEADER = new Set(["extends", "with", "implements", "permits", "throws"]);
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** If the brackets do not match, indentation tells where the missing ones belong, so that the damage stays there. */
export function nest(tokens: readonly Token[]): Item[] {
  const exact = pair(tokens, false);
  return exact.isBalanced ? exact.items : pair(tokens, true).items;
}

function pair(tokens: readonly Token[], byIndentation: boolean): { items: Item[]; isBalanced: boolean } {
  const items: Item[] = [];
  const open: Brackets[] = [];
  let isBalanced = true;
  let previous: Token | undefined;
  const closes = (token: Token, brackets: Brackets): boolean =>
    token.kind === "close" && token.text === (CLOSERS[brackets.text] ?? '"');
  const cutIfTooDeep = ({ items, start, end }: Brackets): void => {
    if (open.length >= MAX_DEPTH / 2 - 1)
      items.splice(0, items.length, { kind: "error", text: "", start, end, breaks: 0, indent: 0 });
  };
  const abandon = (): void => {
    const brackets = open.pop();
    margins.pop();
    if (!brackets || !previous) return;
    isBalanced = false;
    brackets.end = previous.end;
    cutIfTooDeep(brackets);
    brackets.items.push({ kind: "error", text: "", start: previous.end, end: previous.end, breaks: 2, indent: 0 });
  };
  /** For each that is open, the indentation of its statement, which is less than the line's after a list of parameters that was wrapped. */
  const margins: number[] = [];
  let margin = 0;
  for (const token of tokens) {
    if (token.breaks > 0) {
      for (let top = open.at(-1); byIndentation && top; top = open.at(-1)) {
        const outer = margins.at(-1) ?? 0;
        if (token.indent > outer || (token.indent === outer && closes(token, top))) break;
        abandon();
      }
      if (!CONTINUES_HEADER.has(token.text)) margin = token.indent;
    }
    if (byIndentation && token.kind === "close" && token.text !== ")" && token.text !== "]") {
      while (/^[([]$/.test(open.at(-1)?.text ?? "")) abandon();
    }
    const top = open.at(-1);
    const isEarly = byIndentation && top?.text === "{" && token.breaks > 0 && token.indent > (margins.at(-1) ?? 0);
    if (top && closes(token, top) && !isEarly) {
      top.end = token.end;
      margin = margins.pop() ?? 0;
      open.pop();
      cutIfTooDeep(top);
    } else if (token.kind === "open") {
      const { text, start, end, breaks, indent } = token;
      const brackets: Brackets = { kind: "brackets", text, start, end, breaks, indent, items: [] };
      (top?.items ?? items).push(brackets);
      open.push(brackets);
      margins.push(margin);
    } else {
      if (token.kind === "close") isBalanced = false;
      (top?.items ?? items).push(token.kind === "close" ? { ...token, kind: "error" } : token);
    }
    previous = token;
  }
  while (open.length > 0) abandon();
  return { items, isBalanced };
}
