import { isUtf8 } from "node:buffer";
import type { Location } from "./location.js";

/** The text of one file, under the name that reports give it. */
export interface Source {
  readonly file: string;
  readonly text: string;
  /** Of a Rebeca model: its property file. */
  readonly properties?: Source;
}

/** The files that a front end is given. */
export interface SourceSet {
  readonly sources: readonly Source[];
  /** Whether the names are paths, so that a file which one of these imports can be read too. */
  readonly onDisk: boolean;
}

/** How much of a file decides whether it is text, and whether it is UTF-16. */
const SAMPLE_BYTES = 4096;

export function linesOf(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

export const SCRIPT_EXTENSIONS: readonly string[] = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];

/** Whether the name is that of a TypeScript or JavaScript file. */
export function isScript(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/i.test(file);
}

/** Whether the name is that of a Scala or Java file. */
export function isJvm(file: string): boolean {
  return /\.(scala|java)$/i.test(file);
}

/** Whether the name is that of a Rebeca model. */
export function isModel(file: string): boolean {
  return /\.rebeca$/i.test(file);
}

/** Decodes UTF-16 of either byte order, UTF-8, and Latin-1 in the lines that are no valid UTF-8. Drops the mark. */
export function decode(bytes: Uint8Array): string {
  const wide = utf16Of(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  const start = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset + start, bytes.length - start);
  if (isUtf8(buffer)) return buffer.toString("utf8");
  // One comment from an old editor must not change the names and the columns in the rest of the file.
  return buffer.toString("latin1").replace(/[^\r\n]+/g, (line) => {
    const own = Buffer.from(line, "latin1");
    return isUtf8(own) ? own.toString("utf8") : line;
  });
}

/** Without a byte-order mark, UTF-16 shows by its ASCII characters, which have a zero in every other byte. */
function utf16Of(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (bytes.length % 2 === 1 || !sample.includes(0)) return undefined;
  const zeros = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < sample.length / 4 || Math.min(even, odd) > sample.length / 50) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** A program may have a stray control character in a string. Binary data has zeros, and many of the others too. */
export function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE_BYTES);
  if (!sample.includes("\0")) return false;
  const controls = sample.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  return controls > Math.max(4, sample.length / 20);
}

/** Turns offsets into places. Make one for each text, since it finds the lines once. */
export function locator({ file, text }: Source): (start: number, end?: number) => Location {
  const starts = [0, ...Array.from(text.matchAll(/\r\n|\r|\n/g), (match) => match.index + match[0].length)];
  const position = (offset: number): [number, number] => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return [low + 1, offset - (starts[low] ?? 0) + 1];
  };
  return (start, end = start) => {
    const [[line, column], [endLine, endColumn]] = [position(start), position(end)];
    return { file, line, column, endLine, endColumn };
  };
}
