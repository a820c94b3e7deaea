/** Changes to the text that help the grammar. All keep its length, so that offsets hold for the source as well. */
import type { Grammar, Node } from "../grammar.js";
import type { Range } from "../reading.js";
import { isTooDeep, withoutDamage } from "./damage.js";

const NOT_CODE =
  /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"""[\s\S]*?(?:(?<!\\)(?:\\\\)*"""|$)|"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)+'/g;

/** The grammar takes this for a letter, so a qualified name that is joined with it passes for a simple one. */
const DOT = "\u00b7";

const RESERVED = /\b(byte|short|int|long|char|float|double|this|super|class|true|false|null)\b/;

export interface Repaired {
  readonly tree: Node | undefined;
  /** What was taken out because it could not be read. */
  readonly removed: readonly Range[];
}

export function repair(grammar: Grammar, source: string): Repaired {
  const text = withoutFalseCasts(source.replace(/\r(?!\n)/g, "\n"));
  const code = bare(text);
  const isSafe = !isTooDeep(code);
  const tree = isSafe ? (grammar(text) ?? grammar(withNewerSyntaxHidden(code))) : undefined;
  if (tree) return { tree, removed: [] };
  const { rest, removed } = withoutDamage(grammar, withNewerSyntaxHidden(code));
  return { tree: isTooDeep(rest) ? undefined : grammar(rest), removed };
}

/** The grammar may take `(a.b) - c` for a cast, which it is only if the type is primitive. A number leaves no doubt. */
function withoutFalseCasts(text: string): string {
  return text.replace(
    /(\(\s*)([\p{L}_$][\p{L}\p{N}_$]*(?:\.[\p{L}\p{N}_$]+)*)(?=\s*\)\s*[+-](?![-+>]))/gu,
    (all, open, name) => (RESERVED.test(name) ? all : open + "1".repeat(name.length)),
  );
}

function blank(text: string): string {
  return " ".repeat(text.length);
}

/** Without comments, and with nothing in its strings that looks like code. One that never ends is left as an error. */
function bare(text: string): string {
  return text.replace(NOT_CODE, (part) => {
    if (/^\/\/|^\/\*.*\*\/$/s.test(part)) return part.replace(/[^\n]+/g, blank);
    const isClosed = part.startsWith('"""') ? part.length >= 6 && part.endsWith('"""') : /^(["']).*\1$/s.test(part);
    return isClosed ? `${part[0]}${"x".repeat(part.length - 2)}${part[0]}` : "#".repeat(part.length);
  });
}

/** The grammar lacks qualified record patterns, `final` in a pattern, and an annotation before the dots of varargs. */
function withNewerSyntaxHidden(text: string): string {
  const pattern = (label: string): string =>
    label.replace(/\bfinal\b/g, blank).replace(/(?<![\w$.])[\w$.]+(?=\s*\()/g, (name) => name.replaceAll(".", DOT));
  return text
    .replace(/(?<=\b(?:case|instanceof)\s)[\w$.<>?,[\]()\s]+/g, (label) => {
      const end = endOfPattern(label);
      return pattern(label.slice(0, end)) + label.slice(end);
    })
    .replace(/@[\w.]+\s*(?=\.\.\.)/g, blank);
}

function endOfPattern(text: string): number {
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/[()?]|\bwhen\b/g)) {
    if (mark === "(") depth++;
    else if (mark === ")" ? --depth <= 0 : depth === 0) return index;
  }
  return text.length;
}
