import { existsSync } from "node:fs";
import path from "node:path";
import { ProjectConfig } from "../driver/config/project.js";
import { isPropertyFile } from "../driver/discovery/property-files.js";
import { readProgram } from "../driver/files.js";
import { deliveryOf } from "../driver/options.js";
import { DEFAULT_MAX_STEPS, type Run, type RunOptions, replay, run } from "../driver/run.js";
import { toJson } from "../report/index.js";
import { Sources } from "../report/sources.js";
import { painter, printable } from "../report/terminal.js";
import { TextRenderer } from "../report/text.js";
import type { Finding } from "../rules/finding.js";
import { UsageError } from "../support/errors.js";
import { showLocation } from "../support/location.js";
import { isScript } from "../support/source.js";
import { count } from "../support/words.js";
import { flagOf } from "./analysis.js";
import { EXIT, type ExitCode } from "./exit.js";
import { emit, guardOutput, wantsColor } from "./output.js";
import { readFindings } from "./stored-report.js";

interface RunFlags extends RunOptions {
  readonly replay?: string;
  readonly finding?: number;
  readonly format: "text" | "json";
  readonly output?: string;
  readonly property?: string;
}

export async function runCommand(file: string, flags: RunFlags): Promise<ExitCode> {
  const { format, output } = flags;
  const reportFile = flags.replay ?? (file.endsWith(".json") ? file : undefined);
  guardOutput(output, [file, reportFile ?? file]);
  const renderer = new TextRenderer(new Sources(), painter(wantsColor(process.stdout, output)));
  const show = ({ trace, findings }: Run, last: string): string => {
    const blocks = [renderer.trace(trace), ...findings.map((finding) => renderer.finding(finding)), [printable(last)]];
    return `${blocks
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join("\n"))
      .join("\n\n")}\n`;
  };

  if (reportFile === undefined) {
    if (flags.finding !== undefined) throw new UsageError("--finding needs a report; give one with --replay");
    deliveryOf(flags.delivery, "--delivery");
    const result = await run(readProgram(file, flags.property), { ...flags, libraries: librariesOf(file) });
    const cut = result.outOfSteps ?? result.trace.length >= (flags.maxSteps ?? DEFAULT_MAX_STEPS) / 2;
    const ending = result.finished
      ? "no actor has anything left to do"
      : cut
        ? "the program was still running (--max-steps)"
        : "an actor was still in a computation that it did not finish";
    emit(
      format === "json" ? toJson(result) : show(result, `After ${count(result.trace.length, "step")}, ${ending}.`),
      output,
    );
    return result.findings.length > 0 ? EXIT.findings : EXIT.clean;
  }

  const idle = (["seed", "maxSteps", "delivery"] as const).find((key) => flags[key] !== undefined);
  if (idle) throw new UsageError(`${flagOf(idle)} does not apply to a replay, which takes everything from the report`);
  const program = reportFile === file ? undefined : file;
  const replays = [];
  for (const finding of select(reportFile, program, flags.finding)) {
    const entry = program ?? entryOf(finding);
    const { file: place } = finding.location;
    const source = readProgram(
      entry,
      flags.property ?? (isPropertyFile(place) && existsSync(place) ? place : undefined),
    );
    replays.push({ finding, result: await replay(source, finding, { libraries: librariesOf(entry) }) });
  }
  const texts = replays.map(({ finding, result }) =>
    show(
      result,
      `${result.reproduced ? "Reproduced" : "Not reproduced"}: ${finding.rule} at ${showLocation(finding.location)}.`,
    ),
  );
  emit(format === "json" ? toJson({ replays: replays.map(({ result }) => result) }) : texts.join("\n"), output);
  return replays.some(({ result }) => result.reproduced) ? EXIT.findings : EXIT.clean;
}

function librariesOf(file: string): RunOptions["libraries"] {
  return isScript(file) ? new ProjectConfig({}, [file]).librariesOf(file) : undefined;
}

function entryOf({ schedule, location }: Finding): string {
  return schedule?.entry?.file ?? location.file;
}

function select(reportFile: string, program: string | undefined, number: number | undefined): Finding[] {
  const findings = readFindings(reportFile);
  if (number !== undefined) {
    const finding = findings[number - 1];
    if (!finding)
      throw new UsageError(
        `--finding ${number} is out of range: ${reportFile} has ${count(findings.length, "finding")}`,
      );
    return [finding];
  }
  const replayable = findings.filter(({ schedule }) => schedule);
  // The report may have been written in another folder, so the name alone will do where no path agrees.
  const matching = (spell: (file: string) => string): Finding[] =>
    replayable.filter((finding) => program === undefined || spell(entryOf(finding)) === spell(program));
  const chosen = [matching((name) => path.resolve(name)), matching((name) => path.basename(name))].find(
    (found) => found.length > 0,
  );
  if (chosen) return chosen;
  const hint = findings.some(({ likely }) => likely)
    ? "; a likely finding has evidence, but no schedule to replay"
    : "";
  throw new UsageError(
    `${reportFile} has no confirmed finding with a schedule${program ? ` in ${program}` : ""}${hint}`,
  );
}
