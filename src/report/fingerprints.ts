import type { Finding } from "../rules/finding.js";
import { remember } from "../support/collections.js";
import type { Sources } from "./sources.js";

const WINDOW = 100;
const END_OF_FILE = "\uFFFF";

/**
 * The hash by which GitHub code scanning follows a line from commit to commit: a polynomial in 37, modulo 2^64, of the
 * next 100 characters from the start of the line, blanks left out. Lines of one hash are numbered.
 */
export function lineHashes(text: string): string[] {
  const dense = text.replace(/[ \t]/g, "").replace(/\r\n?/g, "\n") + END_OF_FILE;
  const uses = new Map<string, number>();
  const hashes: string[] = [];
  let start = 0;
  do {
    let hash = 0n;
    for (let index = start; index < start + WINDOW; index++)
      hash = BigInt.asUintN(64, hash * 37n + BigInt(dense.charCodeAt(index) || 0));
    hashes.push(`${hash.toString(16)}:${countUse(uses, hash.toString(16))}`);
    start = dense.indexOf("\n", start) + 1;
  } while (start > 0);
  return hashes;
}

function countUse(uses: Map<string, number>, key: string): number {
  const use = (uses.get(key) ?? 0) + 1;
  uses.set(key, use);
  return use;
}

/** A fingerprint for each finding. Further findings on one line get a suffix, or GitHub would show them as one. */
export function fingerprintsOf(findings: readonly Finding[], sources: Sources): string[] {
  const hashes = new Map<string, string[]>();
  const uses = new Map<string, number>();
  return findings.map(({ location: { file, line } }) => {
    const hash = remember(hashes, file, () => lineHashes(sources.text(file)))[line - 1] ?? `0:${line}`;
    const use = countUse(uses, `${line} ${file}`);
    return use === 1 ? hash : `${hash}.${use}`;
  });
}
