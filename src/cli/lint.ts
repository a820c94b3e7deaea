import { displayPath, readFiles } from "../files.js";
import { lintFiles } from "../lint.js";
import { plugInFile } from "../mailboxes/load.js";
import { type Format, formatReport } from "../report/index.js";
import type { Report } from "../report/model.js";
import { summarize } from "../report/summary.js";
import { type AnalysisFlags, analysisOptions, progressOn } from "./analysis.js";
import { EXIT, type ExitCode } from "./exit.js";
import { complain, emit, guardOutput, wantsColor } from "./output.js";
import { startSpinner } from "./spinner.js";

interface LintFlags extends AnalysisFlags {
  readonly format: Format;
  readonly output?: string;
  readonly failOn: "confirmed" | "possible" | "never";
}

export async function lintCommand(
  paths: readonly string[],
  { format, output, failOn, ...flags }: LintFlags,
): Promise<ExitCode> {
  const options = await analysisOptions(flags);
  const files = readFiles(paths.length > 0 ? paths : ["."]);
  guardOutput(output, [plugInFile(flags.mailbox, "."), ...files.sources.map(({ file }) => file)]);
  const spinner = await startSpinner();
  const report = await lintFiles(files, { ...options, onProgress: progressOn(spinner) }).finally(spinner.stop);
  emit(
    await formatReport(report, format, { sources: files.sources, color: wantsColor(process.stdout, output) }),
    output,
  );

  const named = new Set(paths.map(displayPath));
  const unread = report.skipped.filter(({ location }) => named.has(location.file));
  // Whoever does not see the text report still has to learn why the run failed, or that it checked nothing.
  if (format !== "text" || output !== undefined || !process.stdout.isTTY) complain(unread);
  if (format !== "text" && report.systems.length + report.skipped.length === 0)
    process.stderr.write(`actor-lint: ${summarize(report)}\n`);
  return unread.length > 0 ? EXIT.trouble : fails(report, failOn) ? EXIT.findings : EXIT.clean;
}

function fails({ findings, systems, skipped }: Report, failOn: LintFlags["failOn"]): boolean {
  if (failOn === "never") return false;
  const serious = findings.filter(({ level }) => level !== "note");
  if (failOn === "confirmed") return serious.some(({ verdict }) => verdict === "confirmed");
  return serious.length > 0 || skipped.some(({ benign }) => !benign) || systems.some(({ complete }) => !complete);
}
