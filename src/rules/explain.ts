import type { Rule } from "./rule.js";

/** The rule's help, as `explain`, SARIF and the manual show it. */
export function helpMarkdown({ description, advice, example, language }: Rule): string {
  return `${description}\n\nTo mend it, ${advice}.\n\n\`\`\`${language ?? "scheme"}\n${example}\n\`\`\``;
}

export function helpText({ description, advice, example }: Rule, width = Number.POSITIVE_INFINITY): string {
  const program = example.replace(/^/gm, "    ");
  return `${wrap(description, width)}\n\n${wrap(`To mend it, ${advice}.`, width)}\n\nExample:\n\n${program}`;
}

function wrap(text: string, width: number): string {
  return Number.isFinite(width) ? text.replace(new RegExp(`(.{1,${width}})(?: |$)`, "g"), "$1\n").trimEnd() : text;
}
