/** Reads `actor-lint-ignore RULE, ... -- reason` and `actor-lint-ignore-file` from the comments of a file. */

import { remember } from "../../support/collections.js";
import type { Location } from "../../support/location.js";
import { linesOf, locator, type Source } from "../../support/source.js";
import { commentsOf, replaceRanges, type TextRange } from "./comments.js";

/** A comment is about the findings that start on `line`, and beside code also about those that end there. */
export type Reach = "file" | { readonly line: number; readonly isBeside: boolean };

export interface Directive {
  readonly location: Location;
  readonly rules: readonly string[];
  readonly reason?: string;
  /** Why it suppresses nothing at all. */
  readonly flaw?: string;
  readonly reach: Reach;
}

const KEYWORD = "actor-lint-ignore";
/** It opens the comment or a line of it, or follows another comment's mark, so that prose can mention it. */
const DIRECTIVE = /(?<=(?:^|;|\/\/|\/\*|#\|)[ \t*/!@]{0,200})actor-lint-ignore([\w-]*)(.*)/gm;

export async function directivesOf(source: Source): Promise<Directive[]> {
  const { text } = source;
  if (!text.includes(KEYWORD)) return [];
  const comments = await commentsOf(source);
  const locate = locator(source);
  const code = codeLinesOf(text, comments);
  return comments.flatMap(({ start, end }) => {
    const whole = text.slice(start, end);
    if (!whole.includes(KEYWORD)) return [];
    const body = /^(\/\*|#\|)/.test(whole) ? whole.slice(0, -2) : whole;
    const comment = locate(start, end);
    return Array.from(body.matchAll(DIRECTIVE), ({ 0: all, 1: suffix, 2: rest = "", index }): Directive => {
      const [, list = "", reason] = /^(.*?)(?:(?:^|\s)(?:-{2,}|[–—])(.*))?$/.exec(rest) ?? [];
      const rules = [...new Set(list.match(/[^\s,:*]+/g))];
      const flaw =
        suffix !== "" && suffix !== "-file"
          ? `\`${KEYWORD}${suffix}\` means nothing; write \`${KEYWORD}\` or \`${KEYWORD}-file\``
          : rules.length === 0
            ? `this suppression names no rule; write \`${KEYWORD}${suffix} RULE -- reason\``
            : undefined;
      return {
        location: locate(start + index, start + index + all.trimEnd().length),
        rules,
        reason: reason?.trim() || undefined,
        flaw,
        reach: suffix === "-file" ? "file" : reachOf(comment, code),
      };
    });
  });
}

/** For each line, whether it has code. The braces that JSX needs around a comment do not count. */
function codeLinesOf(text: string, comments: readonly TextRange[]): boolean[] {
  const bare = replaceRanges(text, comments, "\0").replace(/\{[ \t]*\0[\s\0]*\}/g, (braced) =>
    braced.replace(/./g, " "),
  );
  return linesOf(bare).map((line) => /[^\s\0]/.test(line));
}

/** Alone on its line, a comment is about the next line with code. */
function reachOf({ line: first, endLine: last }: Location, code: readonly boolean[]): Reach {
  const own = [first, last].find((line) => code[line - 1]);
  return { line: own ?? code.indexOf(true, last) + 1, isBeside: own !== undefined };
}

/** Gives the directives that are about a place, with those for the whole file first. */
export function indexOf(directives: readonly Directive[]): (place: Location) => Directive[] {
  const byLine = new Map<number | "file", Directive[]>();
  for (const directive of directives) {
    const { reach, flaw } = directive;
    if (!flaw) remember(byLine, reach === "file" ? reach : reach.line, () => []).push(directive);
  }
  const at = (line: number | "file"): Directive[] => byLine.get(line) ?? [];
  return ({ line, endLine }) => [
    ...at("file"),
    ...at(endLine).filter(({ reach }) => endLine !== line && reach !== "file" && reach.isBeside),
    ...at(line),
  ];
}
