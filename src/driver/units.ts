/** Splits the files of a run into units that can be analyzed apart: in any order, on any thread or machine. */

import { lowerSource } from "../frontends/index.js";
import type { ScriptUnit } from "../frontends/typescript/plan.js";
import type { Loss, Skipped } from "../model/losses.js";
import type { Report } from "../report/report.js";
import type { IdentifiedFinding } from "../rules/finding.js";
import { causeOf, present, SourceError, UsageError } from "../support/errors.js";
import { type Location, startOfFile } from "../support/location.js";
import { isJvm, isScript } from "../support/source.js";
import type { Analysis } from "./analyze.js";
import type { Files } from "./files.js";
import { openProgram } from "./languages/programs.js";
import type { LintOptions } from "./options.js";

/** Plain data, so that it can be posted to a worker. A unit holds one system, or several that share code. */
export interface Unit {
  /** The files with its actor code, in a fixed order. The first stands for the unit. */
  readonly files: readonly string[];
  /** Of TypeScript and JavaScript: how the files use each other. */
  readonly scripts?: ScriptUnit;
}

export type UnitReport = Pick<Report, "systems" | "skipped"> & {
  readonly findings: readonly IdentifiedFinding[];
  readonly losses: readonly Loss[];
  readonly liveHandlers: readonly Location[];
};

export interface FoundSystem {
  readonly name: string;
  readonly location: Location;
  /** The findings that its source alone decides, which are part of no analysis. */
  readonly evident: readonly IdentifiedFinding[];
  /**
   * Searches it anew. `plain` keeps to the searches of every interleaving. The systems of a unit share an evaluator, so
   * an analysis can be taken further only until the next one starts.
   */
  analyze(options: LintOptions, plain: boolean): Analysis;
}

/** A unit whose systems are known. For scripts, Scala and Java that takes their searches: one may cover another. */
export interface OpenUnit {
  readonly systems: readonly FoundSystem[];
  /** The code that has no system, since it could not be read, reached or searched. */
  readonly skipped: readonly Skipped[];
  /** Under the options that it was opened with. */
  report(): UnitReport;
}

/** Why a file could not be analyzed. A fault of ours in one file does not stop the others. */
export function skipOf(error: unknown, file: string): Skipped {
  if (error instanceof UsageError) throw error;
  if (error instanceof SourceError) return { reason: error.message, location: error.location };
  return { reason: `internal fault in actor-lint: ${causeOf(error)}`, location: startOfFile(file) };
}

export async function planUnits(files: Files, options: LintOptions): Promise<{ units: Unit[]; skipped: Skipped[] }> {
  const alone = files.sources
    .filter(({ file }) => !isScript(file) && !isJvm(file))
    .map(({ file, properties }) => ({ files: properties ? [file, properties.file] : [file] }));
  const classes = files.sources.filter(({ file }) => isJvm(file));
  if (classes.length > 0)
    alone.push(...(await import("../frontends/jvm/plan.js")).planModules(classes).map((own) => ({ files: own })));
  const scripts = files.sources.filter(({ file }) => isScript(file));
  if (scripts.length === 0) return { units: alone, skipped: [] };
  const { planScripts } = await import("../frontends/typescript/plan.js");
  const { units, skipped } = await planScripts(scripts, files, options.libraries);
  return { units: [...alone, ...units.map((unit) => ({ files: unit.files, scripts: unit }))], skipped };
}

export async function openUnit(unit: Unit, files: Files, options: LintOptions): Promise<OpenUnit> {
  const file = present(unit.files[0]);
  options.onProgress?.({ system: file, states: 0 });
  if (unit.scripts) return (await import("./languages/scripts.js")).openScripts(unit.scripts, files, options);
  if (isJvm(file)) return (await import("./languages/jvm.js")).openModule(unit.files, files, options);
  return openProgram(await lowerSource(present(files.sources.find((one) => one.file === file))), options);
}

export async function analyzeUnit(unit: Unit, files: Files, options: LintOptions): Promise<UnitReport> {
  try {
    return (await openUnit(unit, files, options)).report();
  } catch (error) {
    const skipped = [skipOf(error, present(unit.files[0]))];
    return { findings: [], systems: [], skipped, losses: [], liveHandlers: [] };
  }
}
