/** Finds the comments of a file in any of our languages, and nothing that only looks like one inside a literal. */
import type { ts as TypeScript } from "ts-morph";
import { isScript, type Source } from "../../support/source.js";

/** Offsets into the text, with the end exclusive. */
export interface TextRange {
  readonly start: number;
  readonly end: number;
}

interface Syntax {
  /** Matches a whole literal, a whole comment to the end of the line as `line`, or an opener as `block`. */
  readonly token: RegExp;
  /** Matches what ends a block comment as `close`, and what opens one inside it where they nest. */
  readonly inBlock: RegExp;
}

function syntax(inBlock: RegExp, ...tokens: RegExp[]): Syntax {
  return { token: new RegExp(tokens.map(({ source }) => source).join("|"), "g"), inBlock };
}

const SLASHES = /(?<line>\/\/[^\r\n]*)|(?<block>\/\*)/;
const STRING = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"/;
const CHARACTER = /'(?:\\.[^'\r\n]{0,6}|[^'\\\r\n])'/;
const FLAT = /(?<close>\*\/)/g;

const SCHEME = syntax(
  /(?<close>\|#)|#\|/g,
  /(?<line>;[^\r\n]*)|(?<block>#\|)/,
  /"[^"\\]*(?:\\[\s\S][^"\\]*)*"/,
  /#\\.|#;|#?[^\s()[\]";'`,#][^\s()[\]";'`,]*/,
);
const SCALA = syntax(/(?<close>\*\/)|\/\*/g, SLASHES, /"""[\s\S]*?"{3,}/, STRING, CHARACTER);
/** Rebeca too. */
const JAVA = syntax(FLAT, SLASHES, /"""(?:\\[\s\S]|[^\\])*?"""/, STRING, CHARACTER);
/** Its literals are blanked out first. */
const SCRIPT = syntax(FLAT, SLASHES);

export async function commentsOf(source: Source): Promise<TextRange[]> {
  const { file, text } = source;
  if (isScript(file)) return scan(await withoutLiterals(source), SCRIPT);
  return scan(text, /\.scm$/i.test(file) ? SCHEME : /\.(scala|sc)$/i.test(file) ? SCALA : JAVA);
}

function scan(text: string, { token, inBlock }: Syntax): TextRange[] {
  const comments: TextRange[] = [];
  token.lastIndex = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    if (match.groups?.block) {
      inBlock.lastIndex = token.lastIndex;
      for (let depth = 1; depth > 0; ) {
        const mark = inBlock.exec(text);
        if (!mark) return comments;
        depth += mark.groups?.close ? -1 : 1;
      }
      token.lastIndex = inBlock.lastIndex;
    }
    if (match.groups?.block || match.groups?.line) comments.push({ start: match.index, end: token.lastIndex });
  }
  return comments;
}

/** Only a parser can tell a regular expression from a division, or the text of JSX from code. */
async function withoutLiterals({ file, text }: Source): Promise<string> {
  const { ts } = await import("ts-morph");
  const tree = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const literals: TextRange[] = [];
  const pending: TypeScript.Node[] = [tree];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (ts.isJsxText(node)) literals.push({ start: node.pos, end: node.end });
    else if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node))
      literals.push({ start: node.getStart(tree), end: node.end });
    ts.forEachChild(node, (child) => void pending.push(child));
  }
  literals.sort((a, b) => a.start - b.start);
  return replaceRanges(text, literals, "_");
}

/** Overwrites ranges, which are in order, and keeps every offset and line. */
export function replaceRanges(text: string, ranges: readonly TextRange[], filler: string): string {
  const parts = ranges.map(
    ({ start, end }, index) =>
      text.slice(ranges[index - 1]?.end ?? 0, start) + text.slice(start, end).replace(/[^\r\n]/g, filler),
  );
  return parts.join("") + text.slice(ranges.at(-1)?.end ?? 0);
}
