/** Reads `actor-lint-ignore RULE, ... -- reason` and `actor-lint-ignore-file` from the comments of a file. */
import { linesOf, locator, type Source } from "../source.js";
import type { Location } from "../support/location.js";
import { commentsOf, type Range, replaceRanges } from "./comments.js";

export interface Directive {
  readonly location: Location;
  readonly rules: readonly string[];
  readonly reason?: string;
  /** Why it suppresses nothing at all. */
  readonly flaw?: string;
  /** Whether a finding at this place is what the comment is about. */
  covers(place: Location): boolean;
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
        covers: suffix === "-file" ? () => true : reachOf(comment, code),
      };
    });
  });
}

/** For each line, whether it has code. The braces that JSX needs around a comment do not count. */
function codeLinesOf(text: string, comments: readonly Range[]): boolean[] {
  const bare = replaceRanges(text, comments, "\0").replace(/\{[ \t]*\0[\s\0]*\}/g, (braced) =>
    braced.replace(/./g, " "),
  );
  return linesOf(bare).map((line) => /[^\s\0]/.test(line));
}

/** Beside code, a comment is about what starts or ends on its line. Alone, it is about what starts on the next. */
function reachOf({ line: first, endLine: last }: Location, code: readonly boolean[]): Directive["covers"] {
  const own = [first, last].find((line) => code[line - 1]);
  if (own !== undefined) return ({ line, endLine }) => line === own || endLine === own;
  const next = code.indexOf(true, last) + 1;
  return ({ line }) => line === next;
}
