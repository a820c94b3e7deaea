/** Short labels for the graphs of a message flow. */
import { groupBy } from "../../support/collections.js";
import { printable } from "../terminal.js";

export function clipped(text: string, most: number): string {
  const letters = [...printable(text)];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : letters.join("");
}

/** `Wrapper` of the tag `Wrapper(Content)`. */
export function outerTag(tag: string): string {
  return /^([^"(]+)\(.*\)$/.exec(tag)?.[1] ?? tag;
}

/** Tags that differ only in what they wrap become one. */
export function mergedTags(tags: Iterable<string>): string[] {
  return [...groupBy(new Set(tags), outerTag)].flatMap(([outer, group]) => (group.length > 1 ? outer : group));
}

/** The first few items, and a count of the others: "a, b +3". */
export function firstOf(items: readonly string[], most: number, separator: string): string {
  const shown = items.slice(0, most).join(separator);
  return items.length > most ? `${shown} +${items.length - most}` : shown;
}
