import type { Token } from "../brackets.js";
import { keyword, word } from "./pieces.js";

const RESERVED = new Set(["then", "given", "enum", "export"]);

export function withScala3Keywords(tokens: readonly Token[]): Token[] {
  return tokens.map((token) => (RESERVED.has(word(token)) ? { ...token, kind: "keyword" } : token));
}

/**
 * Whether the file shows a sign of Scala 3, in which indentation has a meaning. Most other Scala 3 is no valid Scala 2,
 * and so is found out by trying.
 */
export function looksLikeScala3(tokens: readonly Token[]): boolean {
  return tokens.some((token, at) => {
    const [before, next, after] = [tokens[at - 1], tokens[at + 1], tokens[at + 2]];
    if (!next) return false;
    switch (keyword(token) || word(token)) {
      case "enum":
      case "given":
      case "export":
      case "extension":
        return token.breaks > 0 && next.breaks === 0 && next.start > token.end && /^[\p{L}([]/u.test(next.text);
      case "then":
        return keyword(before) !== "." && keyword(before) !== "def";
      case "for":
      case "while":
        return next.kind !== "open";
      case "do":
        return token.breaks === 0 && before?.kind !== "keyword" && before?.kind !== "open";
      case "end":
        return token.breaks > 0 && next.breaks === 0 && after?.breaks !== 0 && /^\p{L}/u.test(next.text);
      case "*":
        return keyword(before) === "." && next.breaks > 0;
      case "@":
        return word(next) === "main";
      case "using":
        return before?.text === "(" && /^\p{L}/u.test(word(next));
      case ":":
        return next.breaks > 0 && next.indent > token.indent && !endsSignature(tokens, at);
      case "=":
        return next.breaks > 0 && hasIndentedStatements(tokens, at);
      default:
        return false;
    }
  });
}

/** A type on a line of its own is followed by `=`, or by the punctuation of a list of parameters. */
function endsSignature(tokens: readonly Token[], colon: number): boolean {
  let depth = 0;
  for (let at = colon + 1; at === colon + 1 || tokens[at]?.breaks === 0; at++) {
    const token = tokens[at];
    if (token?.kind === "open") depth++;
    if (token?.kind === "close" && --depth < 0) return true;
    if (depth === 0 && /^(def|val|var|case)$/.test(keyword(token))) return false;
    if (depth === 0 && /^(=|,|=>)$/.test(keyword(token))) return true;
  }
  return false;
}

/** After this `=`, two lines at one deeper indentation that each start with a name, the first being complete. */
function hasIndentedStatements(tokens: readonly Token[], equals: number): boolean {
  const indent = tokens[equals + 1]?.indent ?? 0;
  if (indent <= (tokens[equals]?.indent ?? 0)) return false;
  let depth = 0;
  for (let at = equals + 1; at < equals + 500 && depth >= 0; at++) {
    const [token, next] = [tokens[at], tokens[at + 1]];
    if (!token || !next) return false;
    if (token.kind === "open") depth++;
    if (token.kind === "close") depth--;
    if (depth !== 0) continue;
    if (keyword(token) === ",") return false;
    if (next.breaks === 0 || next.indent > indent) continue;
    const isComplete = token.kind === "close" || token.kind === "literal" || /^\p{L}/u.test(word(token));
    return next.indent === indent && isComplete && /^\p{L}/u.test(word(next));
  }
  return false;
}
