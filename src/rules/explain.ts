import type { Rule } from "./rule.js";

/** The rule's help, as `explain`, SARIF and the manual show it. */
export function helpMarkdown(rule: Rule): string {
  const { description, advice, language } = rule;
  return `${description}\n\nTo mend it, ${advice}.\n\n\`\`\`${language ?? "scheme"}\n${exampleOf(rule)}\n\`\`\``;
}

export function helpText(rule: Rule, width = Number.POSITIVE_INFINITY): string {
  const { description, advice } = rule;
  const program = exampleOf(rule).replace(/^/gm, "    ");
  return `${wrap(description, width)}\n\n${wrap(`To mend it, ${advice}.`, width)}\n\nExample:\n\n${program}`;
}

function exampleOf({ example, properties }: Rule): string {
  return properties ? `${example}\n\n// In the .property file of the same name:\n${properties}` : example;
}

function wrap(text: string, width: number): string {
  return Number.isFinite(width) ? text.replace(new RegExp(`(.{1,${width}})(?: |$)`, "g"), "$1\n").trimEnd() : text;
}
