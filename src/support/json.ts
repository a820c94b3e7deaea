import { causeOf, SourceError } from "./errors.js";
import { linesOf, type Source } from "./source.js";

/** Parses a JSON file, or throws a `SourceError`. */
export function parseJson({ file, text }: Source): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const before = linesOf(text.slice(0, faultOffset(text)));
    const [line, column] = [before.length, (before.at(-1)?.length ?? 0) + 1];
    const cause = causeOf(error).replace(/( in JSON)? at position .*|, (\.\.\.)?".*is not valid JSON$/s, "");
    throw new SourceError(`this is not JSON: ${cause}`, { file, line, column, endLine: line, endColumn: column });
  }
}

/** The engine gives no position for some faults. The longest prefix that is merely unfinished ends at the fault. */
function faultOffset(text: string): number {
  const isUnfinished = (length: number): boolean => {
    try {
      JSON.parse(text.slice(0, length));
      return true;
    } catch (error) {
      const position = /at position (\d+)/.exec(causeOf(error))?.[1];
      return position === undefined ? /end of JSON/.test(causeOf(error)) : Number(position) >= length;
    }
  };
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (isUnfinished(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
