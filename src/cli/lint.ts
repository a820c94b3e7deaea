import { Project } from "../config/project.js";
import { displayPath, readFiles } from "../files.js";
import { lintFiles } from "../lint.js";
import { plugInFile } from "../mailboxes/load.js";
import type { FailOn, LintOptions, RuleLevels } from "../options.js";
import { type Format, formatReport } from "../report/index.js";
import type { Report } from "../report/model.js";
import { summarize } from "../report/summary.js";
import { printable } from "../report/terminal.js";
import { type AnalysisFlags, analysisOptions, progressOn } from "./analysis.js";
import { EXIT, type ExitCode } from "./exit.js";
import { complain, emit, guardOutput, wantsColor } from "./output.js";
import { startSpinner } from "./spinner.js";

interface LintFlags extends AnalysisFlags, Pick<LintOptions, "config" | "exclude" | "forceExclude" | "gitignore"> {
  readonly rule?: RuleLevels;
  readonly listFiles?: boolean;
  readonly format: Format;
  readonly output?: string;
  readonly failOn?: FailOn;
}

export async function lintCommand(
  paths: readonly string[],
  { format, output, failOn, rule, listFiles, ...flags }: LintFlags,
): Promise<ExitCode> {
  // The parser gives true for a `--no-` option that is absent, which must not override a config.
  const [gitignore, reduction] = [flags.gitignore && undefined, flags.reduction && undefined];
  const options = await analysisOptions({ ...flags, gitignore, reduction, rules: rule });
  const roots = paths.length > 0 ? paths : ["."];
  const project = new Project(options, roots);
  const files = readFiles(roots, project);
  if (listFiles) {
    emit(files.sources.map(({ file }) => `${printable(file)}\n`).join(""), output);
    return EXIT.clean;
  }
  guardOutput(output, [
    plugInFile(flags.mailbox, "."),
    ...project.configFiles,
    ...files.sources.map(({ file }) => file),
  ]);
  const spinner = await startSpinner();
  const report = await lintFiles(files, { ...options, onProgress: progressOn(spinner) }, project).finally(spinner.stop);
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
  return unread.length > 0
    ? EXIT.trouble
    : fails(report, failOn ?? project.config?.contents.failOn ?? "confirmed")
      ? EXIT.findings
      : EXIT.clean;
}

function fails({ findings, systems, skipped }: Report, failOn: FailOn): boolean {
  if (failOn === "never") return false;
  const serious = findings.filter(({ level }) => level !== "note");
  if (failOn === "confirmed") return serious.some(({ verdict }) => verdict === "confirmed");
  return serious.length > 0 || skipped.some(({ benign }) => !benign) || systems.some(({ complete }) => !complete);
}
