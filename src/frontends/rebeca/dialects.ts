/** The relatives of Rebeca that are not checked. */

import { SourceError } from "../../support/errors.js";
import { locator, type Source } from "../../support/source.js";

export function refusal(dialect: string, sign: string): string {
  return `${dialect} is not supported (${sign}); actor-lint checks Core Rebeca and Timed Rebeca`;
}

export const PROBABILISTIC = "Probabilistic Rebeca";
export const WIRELESS = "Wireless or Broadcasting Rebeca";

const SIGNS: readonly (readonly [pattern: RegExp, dialect: string, sign: string])[] = [
  [/\b(physicalclass|softwareclass)(?=\s+\w+\s*[({])/, "Hybrid Rebeca", "the model has a physical or a software class"],
  [/\bpAlt(?=\s*\{)/i, PROBABILISTIC, "the model has a `pAlt`"],
  [/\b(succ|unsucc)(?=\s*:\s*\w+\s*[.(])(?<=\)\s*\w+)/, WIRELESS, "a send has a `succ` or `unsucc` branch"],
  [/\bconstraints(?=\s*\{)/, WIRELESS, "the model constrains its topology"],
  [/\bfeaturevar(?=\s+\w)/, "A product line", "the model has a `featurevar`"],
];

/** Looks at the text and not at tokens, since these dialects have some of their own. */
export function refuseOtherDialects(source: Source): void {
  const code = source.text.replace(/\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"\\\r\n]|\\.)*"/g, (skipped) =>
    " ".repeat(skipped.length),
  );
  const refuse = ({ index, 0: text }: RegExpExecArray, dialect: string, sign: string): never => {
    throw new SourceError(refusal(dialect, sign), locator(source)(index, index + text.length));
  };
  for (const [pattern, dialect, sign] of SIGNS) {
    const match = pattern.exec(code);
    if (match) refuse(match, dialect, sign);
  }
  const unsized = !/\bknownrebecs\b/.test(code) && /\breactiveclass\s+\w+\s*\(\s*\)/.exec(code);
  if (unsized) refuse(unsized, WIRELESS, "the classes have no queue sizes and no known rebecs");
  if (/\.[wb]rebeca$/i.test(source.file))
    throw new SourceError(refusal(WIRELESS, "the file's name says so"), locator(source)(0));
}
