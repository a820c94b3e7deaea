const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 } as const;

export type Style = keyof typeof CODES;
export type Paint = (text: string, ...styles: Style[]) => string;

export function painter(color: boolean): Paint {
  return (text, ...styles) =>
    color && text ? `\x1b[${styles.map((style) => CODES[style]).join(";")}m${text}\x1b[0m` : text;
}

/** Users' text must not move the cursor, start a line or turn the text around, so such characters are spelled out. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu, (character) => {
    if (character === "\t") return "    ";
    return character === "\n" ? "\\n" : `\\u{${character.codePointAt(0)?.toString(16)}}`;
  });
}

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303F\uFF01-\uFF60]/u;

/** The columns that printable text takes up. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text].reduce(
    (width, character) => width + (/\p{Mn}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1),
    0,
  );
}

export function padEnd(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - widthOf(text)));
}
