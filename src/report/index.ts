import { oneOf } from "../options.js";
import type { Source } from "../source.js";
import type { Report } from "./model.js";
import { Sources } from "./sources.js";
import { painter } from "./terminal.js";
import { TextRenderer } from "./text.js";

const FORMATS = ["text", "json", "sarif", "html"] as const;
export type Format = (typeof FORMATS)[number];

export interface FormatOptions {
  /** The texts that were analyzed, for source frames and fingerprints. Any other file is read from disk. */
  readonly sources?: readonly Source[];
  /** For `text`. */
  readonly color?: boolean;
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

export async function formatReport(report: Report, format: Format, options: FormatOptions = {}): Promise<string> {
  const sources = new Sources(options.sources);
  switch (oneOf("format", format, FORMATS)) {
    case "text":
      return new TextRenderer(sources, painter(options.color ?? false)).report(report);
    case "json":
      return toJson(report);
    case "sarif":
      return toJson((await import("./sarif.js")).toSarif(report, sources));
    case "html":
      return (await import("./html/report.js")).reportPage(report, sources);
  }
}
