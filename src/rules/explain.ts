import type { RuleDescription } from "./rule.js";

/** The rule's help, as `explain`, SARIF and the manual show it. */
export function helpMarkdown(rule: RuleDescription): string {
  const { description, language } = rule;
  return `${description}\n\n${mending(rule)}\n\n\`\`\`${language ?? "scheme"}\n${exampleOf(rule)}\n\`\`\``;
}

export function helpText(rule: RuleDescription, width = Number.POSITIVE_INFINITY): string {
  const { description } = rule;
  const program = exampleOf(rule).replace(/^/gm, "    ");
  return `${wrap(description, width)}\n\n${wrap(mending(rule), width)}\n\nExample:\n\n${program}`;
}

function mending({ advice, adviceIn = {} }: RuleDescription): string {
  const others = Object.entries(adviceIn).map(([language, own]) => ` In ${language}, ${own}.`);
  return `To mend it, ${advice}.${others.join("")}`;
}

function exampleOf({ example, properties }: RuleDescription): string {
  return properties ? `${example}\n\n// In the .property file of the same name:\n${properties}` : example;
}

function wrap(text: string, width: number): string {
  return Number.isFinite(width) ? text.replace(new RegExp(`(.{1,${width}})(?: |$)`, "g"), "$1\n").trimEnd() : text;
}
