/** The comment `actor-lint-bound N`, on the line of a create or on a line of its own above it. */
import { linesOf } from "../../support/source.js";

const DIRECTIVE = /(?:\/\/|\/\*)[\s*@]*actor-lint-bound[:=\s]+(\d+)(?!\w|\.\d)/;

/** The declared bounds, by the line that each is about. */
export function declaredBounds(text: string): Map<number, number> {
  const bounds = new Map<number, number>();
  const lines = text.includes("actor-lint-bound") ? linesOf(text) : [];
  const hasCode = (line: string): boolean => !/^\s*(\/\/|\/?\*|$)/.test(line);
  for (const [index, line] of lines.entries()) {
    const bound = DIRECTIVE.exec(line)?.[1];
    if (bound !== undefined)
      bounds.set(1 + lines.findIndex((other, at) => at >= index && hasCode(other)), Number(bound));
  }
  return bounds;
}
