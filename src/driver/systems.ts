/** The systems of some files, for the commands that look at the searches themselves: `graph` and `compare`. */
import path from "node:path";
import type { Skipped } from "../model/losses.js";
import { remember } from "../support/collections.js";
import { present } from "../support/errors.js";
import { isJvm, isScript, type Source } from "../support/source.js";
import { ProjectConfig } from "./config/project.js";
import { type Files, readFiles } from "./files.js";
import type { LintOptions } from "./options.js";
import { planTasks, type UnitTask } from "./tasks.js";
import { type OpenUnit, openUnit, skipOf } from "./units.js";

export interface OpenUnits {
  readonly units: readonly OpenUnit[];
  /** The files that could not be read, and the code in the others that has no system. */
  readonly skipped: readonly Skipped[];
  /** The files that the units are made of. */
  readonly read: readonly string[];
}

/**
 * Opens the units of the files, in the order of the files. A script is read with what it imports, and a Scala or Java
 * file with its module. Of a config only the libraries count, so that the options alone say what is analyzed.
 */
export async function openUnits(files: Files, options: LintOptions): Promise<OpenUnits> {
  const positions = new Map(files.sources.map(({ file }, index) => [file, index]));
  const project = new ProjectConfig({}, [...positions.keys()]);
  const plan = await planTasks(
    { ...files, sources: [...files.sources, ...(await modulesAround(files.sources))] },
    { analysisOf: () => options, librariesOf: (file) => (isScript(file) ? project.librariesOf(file) : undefined) },
  );
  const own = ({ unit }: UnitTask): string[] => unit.files.filter((file) => positions.has(file));
  const positionOf = (task: UnitTask): number => Math.min(...own(task).map((file) => present(positions.get(file))));
  const tasks = plan.tasks.filter((task) => own(task).length > 0).sort((a, b) => positionOf(a) - positionOf(b));
  const [units, skipped]: [OpenUnit[], Skipped[]] = [[], [...files.unread, ...plan.skipped]];
  for (const task of tasks) {
    const unit = task.unit.scripts ? task.unit : { files: own(task) };
    try {
      units.push(await openUnit(unit, task.files, task.options));
    } catch (error) {
      skipped.push(skipOf(error, present(unit.files[0])));
    }
  }
  const read = plan.tasks.flatMap(({ unit }) => unit.files);
  return { units, skipped: [...skipped, ...units.flatMap((unit) => unit.skipped)], read };
}

/** The other Scala and Java files of the modules that these are in. */
export async function modulesAround(sources: readonly Source[]): Promise<Source[]> {
  const own = sources.filter(({ file }) => isJvm(file));
  if (own.length === 0) return [];
  const { folderOf } = await import("../frontends/jvm/plan.js");
  const all = new Map(own.map((source) => [path.resolve(source.file), source]));
  for (const source of readFiles([...new Set(own.map(({ file }) => folderOf(file)))], undefined, false).sources)
    if (isJvm(source.file)) remember(all, path.resolve(source.file), () => source);
  return [...all.values()].slice(own.length);
}
