import { oneOf } from "../support/arguments.js";
import type { Source } from "../support/source.js";
import type { Report } from "./report.js";
import { Sources } from "./sources.js";
import { painter } from "./terminal.js";
import { TextRenderer } from "./text.js";

const FORMATS = ["text", "json", "sarif", "github", "html"] as const;
export type Format = (typeof FORMATS)[number];

export interface FormatOptions {
  /** The texts that were analyzed, for source frames and fingerprints. Any other file is read from disk. */
  readonly sources?: readonly Source[];
  /** For `text`. */
  readonly color?: boolean;
  /** For `text`: leaves out what was proved of each complete system. */
  readonly quiet?: boolean;
  /** For `text` and `github`: shows the findings in TypeScript, Scala and Java that are only possible too. */
  readonly verbose?: boolean;
  /** For `sarif`: keeps this log apart from the others of one commit in code scanning. */
  readonly category?: string;
  /** For `sarif`: leaves out the suppressed findings, which code scanning would show as open alerts. */
  readonly omitSuppressed?: boolean;
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

export async function formatReport(report: Report, format: Format, options: FormatOptions = {}): Promise<string> {
  const sources = new Sources(options.sources);
  switch (oneOf("format", format, FORMATS)) {
    case "text":
      return new TextRenderer(sources, painter(options.color ?? false)).report(report, options);
    case "json":
      return toJson(report);
    case "sarif":
      return (await import("./sarif/limits.js")).writeSarif(report, sources, options).text;
    case "github":
      return (await import("./github.js")).toAnnotations(report, sources, options.verbose);
    case "html":
      return (await import("./html/report.js")).reportPage(report, sources);
  }
}
