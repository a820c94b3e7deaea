/** Splits the files of a run into units that can be analyzed apart: in any order, on any thread or machine. */
import { reportSystem, searchProgram } from "./analyze.js";
import type { Files } from "./files.js";
import { lowerSource } from "./frontends/index.js";
import type { LintOptions } from "./options.js";
import type { Report, Skipped } from "./report/model.js";
import { causeOf, present, SourceError, UsageError } from "./support/errors.js";
import { startOfFile } from "./support/location.js";

/** Plain data, so that it can be posted to a worker. A unit holds one system, or several that share code. */
export interface Unit {
  /** The files with its actor code, in a fixed order. The first stands for the unit. */
  readonly files: readonly string[];
}

export type UnitReport = Omit<Report, "version">;

/** Why a file could not be analyzed. A fault of ours in one file does not stop the others. */
export function skipOf(error: unknown, file: string): Skipped {
  if (error instanceof UsageError) throw error;
  if (error instanceof SourceError) return { reason: error.message, location: error.location };
  return { reason: `internal fault in actor-lint: ${causeOf(error)}`, location: startOfFile(file) };
}

export async function planUnits(
  { sources }: Files,
  _options: LintOptions,
): Promise<{ units: Unit[]; skipped: Skipped[] }> {
  return { units: sources.map(({ file }) => ({ files: [file] })), skipped: [] };
}

export async function analyzeUnit(unit: Unit, { sources }: Files, options: LintOptions): Promise<UnitReport> {
  const source = present(sources.find(({ file }) => file === unit.files[0]));
  options.onProgress?.({ system: source.file, states: 0 });
  try {
    const { system, findings } = reportSystem(searchProgram(await lowerSource(source), options));
    return { findings, systems: [system], skipped: [] };
  } catch (error) {
    return { findings: [], systems: [], skipped: [skipOf(error, source.file)] };
  }
}
