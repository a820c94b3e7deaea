/** The text of one file, under the name that reports give it. */
export interface Source {
  readonly file: string;
  readonly text: string;
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** Decodes a file by its byte-order mark; without one as UTF-8, or as Latin-1 where it is no valid UTF-8. */
export function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (first === 0xfe && second === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return Buffer.from(bytes).toString("latin1");
  }
}
