import path from "node:path";
import { compare, type Progress } from "../driver/compare/compare.js";
import type { CompareConfig } from "../driver/compare/config.js";
import { toCsv, toLatex, toMarkdown, toText } from "../driver/compare/formats.js";
import type { ComparisonReport } from "../driver/compare/model.js";
import { toHtml } from "../driver/compare/page.js";
import { nameOf, type PlannedAnalysis, planAnalysis } from "../driver/compare/plan.js";
import { readFiles } from "../driver/files.js";
import { checkOptions } from "../driver/options.js";
import { EXTENSIONS } from "../frontends/index.js";
import { toJson } from "../report/index.js";
import { painter, printable } from "../report/terminal.js";
import { UsageError } from "../support/errors.js";
import { count, enumerate } from "../support/words.js";
import { type AnalysisFlags, flagOf } from "./analysis.js";
import { EXIT, type ExitCode } from "./exit.js";
import { complain, emit, guardOutput, wantsColor } from "./output.js";
import { type Spinner, startSpinner } from "./spinner.js";

interface CompareFlags extends AnalysisFlags {
  readonly repetitions?: number;
  readonly format: "text" | "json" | "csv" | "markdown" | "latex" | "html";
  readonly output?: string;
  readonly property?: string;
}

const DEFAULT_MAILBOXES = "set,multiset:1..4,list:1..8,graph";
/** Without a terminal, a line of progress is written at most this often. */
const LOG_EVERY_MS = 5000;

export async function compareCommand(
  paths: readonly string[],
  { format, output, repetitions, property, ...flags }: CompareFlags,
): Promise<ExitCode> {
  checkOptions({ ...flags, mailbox: undefined }, flagOf);
  const [configFile, surplus] = paths.filter((name) => name.toLowerCase().endsWith(".json"));
  if (surplus) throw new UsageError(`compare takes one config, but got ${configFile} and ${surplus}`);
  const config =
    configFile === undefined ? undefined : (await import("../driver/compare/config.js")).readConfig(configFile);
  const named = paths.filter((name) => name !== configFile);
  const files = readFiles(named.length > 0 ? named : (config?.programs ?? []), undefined, property);
  if (files.sources.length + files.unread.length === 0)
    throw new UsageError(`no programs to compare; looked for ${enumerate(EXTENSIONS, "and")} files`);
  const analyses = await plan(config, configFile ?? ".", flags);
  guardOutput(output, [...paths, ...[...files.sources, ...analyses].map(({ file }) => file)]);

  const times = repetitions ?? config?.repetitions ?? 1;
  const spinner = await startSpinner();
  const { read, ...results } = await compare(files, analyses, times, progressOn(spinner)).finally(spinner.stop);
  guardOutput(output, read);
  if (results.rows.length + results.skipped.length === 0)
    throw new UsageError("the programs have no actors to compare");
  const title = config?.title ?? "Comparison of analyses";
  const given = (["stepping", "values", "delivery"] as const).flatMap((key) =>
    flags[key] ? `${flagOf(key)} ${flags[key]}` : [],
  );
  const description =
    [config?.description, given.length > 0 && `Every analysis has ${enumerate(given, "and")}.`]
      .filter(Boolean)
      .join(" ") || undefined;
  const comparison: ComparisonReport = {
    version: 1,
    title,
    description,
    repetitions: times,
    ...results,
  };
  const color = wantsColor(process.stdout, output);
  const writers = {
    text: () => toText(comparison, painter(color)),
    json: toJson,
    csv: toCsv,
    markdown: toMarkdown,
    latex: toLatex,
    html: toHtml,
  };
  emit(writers[format](comparison), output);
  const unread = comparison.skipped.filter(({ part }) => !part);
  complain(unread);
  return unread.length > 0 ? EXIT.trouble : EXIT.clean;
}

/** `--mailbox` replaces the config's analyses, and any other flag overrides what they say. */
async function plan(
  config: CompareConfig | undefined,
  file: string,
  { mailbox, ...overrides }: AnalysisFlags,
): Promise<PlannedAnalysis[]> {
  const fromConfig = config !== undefined && mailbox === undefined;
  const specs = fromConfig
    ? config.analyses
    : (mailbox ?? DEFAULT_MAILBOXES).split(",").map((name) => ({ mailbox: name.trim() }));
  const analyses: PlannedAnalysis[] = [];
  for (const [index, spec] of specs.entries()) {
    const merged = { ...config?.defaults, ...spec, ...overrides };
    const spell = fromConfig ? (key: string): string => `${file}: analyses[${index}].${key}` : flagOf;
    let name = nameOf(spec, merged);
    if (analyses.some((other) => other.name === name)) {
      if ("name" in spec) throw new UsageError(`${spell("name")} has ${JSON.stringify(name)} a second time`);
      name = `${name} (${index + 1})`;
    }
    analyses.push(await planAnalysis(name, merged, fromConfig ? path.dirname(file) : ".", spell));
  }
  return analyses;
}

function progressOn(spinner: Spinner): (progress: Progress) => void {
  let logged = performance.now();
  return ({ cell, cells, system, analysis, states }) => {
    const text = `[${cell}/${cells}] ${system} with ${analysis}: ${count(states, "state")} explored`;
    spinner.show(text);
    if (process.stderr.isTTY || performance.now() - logged < LOG_EVERY_MS) return;
    logged = performance.now();
    process.stderr.write(`${printable(text)}\n`);
  };
}
