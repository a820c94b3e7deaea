import { MAX_DEPTH } from "../reading.js";
import type { Placed, Token } from "./tokens.js";

/** A pair of brackets. One that is not closed ends in an `error` token. */
export interface Brackets extends Placed {
  readonly kind: "brackets";
  readonly text: string;
  readonly items: Item[];
  end: number;
}

export type Item = Token | Brackets;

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
  const abandon = (): void => {
    const brackets = open.pop();
    if (!brackets || !previous) return;
    isBalanced = false;
    brackets.end = previous.end;
    brackets.items.push({ ...previous, kind: "error", text: "", breaks: 2, indent: brackets.indent });
  };
  /** The indentation of the statement, which is less than the line's after a list of parameters that was wrapped. */
  const margins = new Map<Brackets, number>();
  let margin = 0;
  for (const token of tokens) {
    if (token.breaks > 0) {
      for (let top = open.at(-1); byIndentation && top; top = open.at(-1)) {
        const outer = margins.get(top) ?? 0;
        if (token.indent > outer || (token.indent === outer && closes(token, top))) break;
        abandon();
      }
      if (token.text !== "extends" && token.text !== "with" && token.text !== "implements") margin = token.indent;
    }
    if (byIndentation && token.kind === "close" && token.text !== ")" && token.text !== "]") {
      while (/^[([]$/.test(open.at(-1)?.text ?? "")) abandon();
    }
    const top = open.at(-1);
    const isEarly = byIndentation && top?.text === "{" && token.breaks > 0 && token.indent > (margins.get(top) ?? 0);
    if (top && closes(token, top) && !isEarly) {
      top.end = token.end;
      margin = margins.get(top) ?? 0;
      open.pop();
      if (open.length >= MAX_DEPTH / 2)
        top.items.splice(0, top.items.length, { ...token, kind: "error", start: top.start });
    } else if (token.kind === "open") {
      const brackets: Brackets = { ...token, kind: "brackets", items: [] };
      (top?.items ?? items).push(brackets);
      open.push(brackets);
      margins.set(brackets, margin);
    } else {
      if (token.kind === "close") isBalanced = false;
      (top?.items ?? items).push(token.kind === "close" ? { ...token, kind: "error" } : token);
    }
    previous = token;
  }
  while (open.length > 0) abandon();
  return { items, isBalanced };
}
