import { readFileSync } from "node:fs";

/** The code blocks of a page that are in this language. */
export function blocks(page: string, language: string) {
  return [...readFileSync(page, "utf8").matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(
    ([, text]) => text,
  );
}
