import path from "node:path";
import { ProjectConfig } from "../driver/config/project.js";
import { type Files, readFiles } from "../driver/files.js";
import { analyzeFiles, lintFiles } from "../driver/lint.js";
import type { FailOn, LintOptions, RuleLevels } from "../driver/options.js";
import { plugInFile } from "../mailboxes/load.js";
import { type Format, type FormatOptions, formatReport } from "../report/index.js";
import type { Report } from "../report/report.js";
import { Sources } from "../report/sources.js";
import { isEmpty, summarize } from "../report/summary.js";
import { printable } from "../report/terminal.js";
import { UsageError } from "../support/errors.js";
import { count } from "../support/words.js";
import { analysisOptions, progressOn } from "./analysis.js";
import { EXIT, type ExitCode } from "./exit.js";
import { fails } from "./fail-on.js";
import { say } from "./faults.js";
import { complain, emit, guardOutput, wantsColor } from "./output.js";
import { startSpinner } from "./spinner.js";

/** The flags that are no options of the library. */
interface OwnFlags extends Pick<FormatOptions, "quiet" | "verbose" | "category" | "omitSuppressed"> {
  readonly format: Format;
  readonly output?: string;
  readonly sarif?: string;
  readonly failOn?: FailOn;
  readonly rule?: RuleLevels;
  readonly updateBaseline?: boolean;
  readonly pruneBaseline?: boolean;
  readonly listFiles?: boolean;
  readonly watch?: boolean;
}

type LintFlags = OwnFlags & LintOptions & { readonly mailbox?: string };

export async function lintCommand(paths: readonly string[], flags: LintFlags): Promise<ExitCode> {
  const { format, output, sarif, category, omitSuppressed, quiet, verbose, failOn, rule, ...rest } = flags;
  const { listFiles, watch, updateBaseline, pruneBaseline, ...given } = rest;
  if ((updateBaseline || pruneBaseline) && given.baseline === false)
    throw new UsageError("--no-baseline leaves no baseline to write");
  if (sarif !== undefined && path.resolve(sarif) === path.resolve(output ?? "-"))
    throw new UsageError(`--sarif ${sarif} is where the ${format} report goes; give each a place of its own`);
  // The parser gives true for a `--no-` option that is absent, which must not override a config.
  const [gitignore, reduction] = [given.gitignore && undefined, given.reduction && undefined];
  const options = await analysisOptions({ ...given, gitignore, reduction, rules: rule });
  const once = (): Promise<ExitCode> => lintOnce(paths.length > 0 ? paths : ["."], options, flags);
  return watch ? (await import("./watch.js")).watchLoop(once) : once();
}

async function lintOnce(paths: readonly string[], options: LintOptions, flags: LintFlags): Promise<ExitCode> {
  const { format, output } = flags;
  const project = new ProjectConfig(options, paths);
  const failOn = flags.failOn ?? project.config?.contents.failOn ?? "confirmed";
  const files = readFiles(paths, project, options.property);
  const inputs = [
    plugInFile(flags.mailbox, "."),
    project.baseline,
    ...project.configFiles,
    ...files.sources.flatMap(({ file, properties }) => [file, properties?.file]),
  ];
  guardOutput(output, inputs);
  guardOutput(flags.sarif, inputs, "--sarif");
  const named = (skipped: Report["skipped"]): Report["skipped"] =>
    skipped.filter(({ location, part }) => !part && files.named?.has(location.file));
  if (flags.listFiles) {
    emit(files.sources.map(({ file }) => `${printable(file)}\n`).join(""), output);
    complain(files.unread);
    return named(files.unread).length > 0 ? EXIT.trouble : EXIT.clean;
  }

  const report = await analyze(files, project, flags);
  // What fails the run has to be shown.
  await write(report, files, format, output, { ...flags, verbose: flags.verbose || failOn === "possible" });
  if (flags.sarif !== undefined) await write(report, files, "sarif", flags.sarif, flags);

  const unread = named(report.skipped);
  // Whoever does not see the text report still has to learn why the run failed, or that it checked nothing.
  if (format !== "text" || output !== undefined || !process.stdout.isTTY) complain(unread);
  if (isEmpty(report) && (output !== undefined || (format !== "text" && format !== "github"))) say(summarize(report));
  if (isEmpty(report) && files.leftOut) {
    const leftOut = count(files.leftOut, "file or folder was", "files or folders were");
    say(`${leftOut} left out as ignored by git, excluded or build output; a file that you name is always read`);
  }
  return unread.length > 0 ? EXIT.trouble : fails(report, failOn) ? EXIT.findings : EXIT.clean;
}

async function analyze(files: Files, project: ProjectConfig, flags: OwnFlags): Promise<Report> {
  const mode = flags.updateBaseline ? "update" : flags.pruneBaseline && "prune";
  const revise = mode && (await import("./baseline.js")).revision(project, mode);
  const spinner = await startSpinner();
  const options = { ...project.options, onProgress: progressOn(spinner) };
  if (revise) return revise(await analyzeFiles(files, options, project).finally(spinner.stop));
  return lintFiles(files, options, project).finally(spinner.stop);
}

async function write(
  report: Report,
  { sources }: Files,
  format: Format,
  output: string | undefined,
  { quiet, verbose, category, omitSuppressed }: OwnFlags,
): Promise<void> {
  if (format !== "sarif") {
    const color = wantsColor(process.stdout, output);
    emit(await formatReport(report, format, { sources, quiet, verbose, color }), output);
    return;
  }
  const { writeSarif } = await import("../report/sarif/limits.js");
  const { text, trimmed } = writeSarif(report, new Sources(sources), { category, omitSuppressed });
  emit(text, output);
  if (trimmed) say(trimmed);
}
