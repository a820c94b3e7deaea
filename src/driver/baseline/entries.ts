/** How a finding is known again without its line number. */
import { createHash } from "node:crypto";
import { CERTAINTIES, certaintyOf, type Finding, type Verdict } from "../../rules/finding.js";
import { remember } from "../../support/collections.js";
import type { Location } from "../../support/location.js";

/** As `BASELINE_SCHEMA` describes it. */
export interface BaselineEntry {
  /** From the folder of the baseline. */
  readonly file: string;
  readonly rule: string;
  readonly verdict: Verdict;
  /** Of a possible finding. An entry that does not say accepts the finding with evidence or without. */
  readonly likely?: boolean;
  /** The start of the code that the finding marks. */
  readonly code: string;
  /** A hash of the lines around it. It only tells apart findings with the same code. */
  readonly context: string;
  readonly message: string;
}

/** The first 80 characters that are not blank, so that a formatter changes nothing. */
const CODE = /^(?:\s*\S){0,80}/u;
const CONTEXT_LINES = 2;
/** Of a minified line, the start is enough. */
const CONTEXT_LENGTH = 400;

export function entryOf(finding: Finding, file: string, lines: readonly string[]): BaselineEntry {
  const { rule, verdict, message, location } = finding;
  return {
    file,
    rule,
    verdict,
    ...(verdict === "possible" && { likely: finding.likely === true }),
    code: codeAt(location, lines),
    context: contextAt(location.line, lines),
    // `worker@12` names an actor by its line.
    message: message.replace(/@\d+(:\d+)?/g, ""),
  };
}

function codeAt({ line, column, endLine, endColumn }: Location, lines: readonly string[]): string {
  const marked = lines.slice(line - 1, endLine).map((text, index) => {
    return text.slice(index === 0 ? column - 1 : 0, line + index === endLine ? endColumn - 1 : undefined);
  });
  return (CODE.exec(marked.join(" "))?.[0] ?? "").replace(/\s+/g, " ").trim();
}

function contextAt(line: number, lines: readonly string[]): string {
  const filled = (step: 1 | -1): string[] => {
    const found: string[] = [];
    for (let index = line - 1 + step; index >= 0 && index < lines.length && found.length < CONTEXT_LINES; index += step)
      if (/\S/.test(lines[index] ?? "")) found.push(lines[index] ?? "");
    return found;
  };
  const around = [filled(-1), [lines[line - 1] ?? ""], filled(1)].map((part) => {
    const text = part.map((one) => withoutBlanks(one.slice(0, CONTEXT_LENGTH))).join("\n");
    return createHash("sha256").update(text).digest("hex").slice(0, 6);
  });
  return around.join("-");
}

function withoutBlanks(text: string): string {
  return text.replace(/\s/g, "");
}

/** The position in `CERTAINTIES` of the most certain finding that the entry accepts. */
function rankOf({ verdict, likely = true }: BaselineEntry): number {
  return CERTAINTIES.indexOf(certaintyOf({ verdict, ...(likely && { likely }) }));
}

/**
 * Pairs each current finding with at most one known entry of the same file, rule and code, and returns for each the
 * index of that entry. Where several have the same code, the likest pair up first, so that the new one is left over.
 */
export function pairUp(current: readonly BaselineEntry[], known: readonly BaselineEntry[]): (number | undefined)[] {
  const part = (entry: BaselineEntry, index: number): string | undefined => entry.context.split("-")[index];
  const likenesses: readonly ((entry: BaselineEntry) => unknown)[] = [
    ({ context, message }) => [context, message],
    (entry) => [part(entry, 0), entry.message],
    (entry) => [part(entry, 2), entry.message],
    (entry) => [part(entry, 1), entry.message],
    ({ message }) => message,
    ({ context }) => context,
    () => "",
  ];
  const pairs: (number | undefined)[] = current.map(() => undefined);
  const taken = new Set<number>();
  const round = (likeness: (entry: BaselineEntry) => unknown, weakening: number): void => {
    const keyOf = (entry: BaselineEntry, rank: number): string =>
      JSON.stringify([entry.file, entry.rule, rank, withoutBlanks(entry.code), likeness(entry)]);
    const free = new Map<string, number[]>();
    for (const [index, entry] of [...known.entries()].reverse())
      if (!taken.has(index)) remember(free, keyOf(entry, rankOf(entry)), () => []).push(index);
    for (const [index, entry] of current.entries()) {
      if (pairs[index] !== undefined) continue;
      const match = free.get(keyOf(entry, rankOf(entry) - weakening))?.pop();
      pairs[index] = match;
      if (match !== undefined) taken.add(match);
    }
  };
  // An entry also covers a finding that is now less certain. The other way round is news.
  for (const weakening of CERTAINTIES.keys()) {
    for (const likeness of likenesses)
      if (taken.size < Math.min(known.length, current.length)) round(likeness, weakening);
  }
  return pairs;
}
