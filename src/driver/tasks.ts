/** Gives each unit of a run the options that hold for it. */

import type { Skipped } from "../model/losses.js";
import { remember } from "../support/collections.js";
import { present } from "../support/errors.js";
import type { Source } from "../support/source.js";
import type { ProjectConfig } from "./config/project.js";
import type { Files } from "./files.js";
import type { LintOptions } from "./options.js";
import { planUnits, type Unit } from "./units.js";

/** Plain data, unless the mailbox is a plug-in. */
export interface UnitTask {
  readonly unit: Unit;
  readonly files: Files;
  readonly options: LintOptions;
}

export async function planTasks(
  all: Files,
  project: Pick<ProjectConfig, "analysisOf" | "librariesOf">,
): Promise<{ tasks: UnitTask[]; skipped: Skipped[] }> {
  // What counts as actor code depends on the libraries, so files are planned together only if they agree on those.
  const groups = new Map<string, Source[]>();
  const keys = new Map<unknown, string>();
  for (const source of all.sources) {
    const libraries = project.librariesOf(source.file);
    const key = remember(keys, libraries, () => JSON.stringify(libraries ?? []));
    remember(groups, key, () => []).push(source);
  }
  const plans: { tasks: UnitTask[]; skipped: readonly Skipped[] }[] = [];
  for (const sources of groups.values()) {
    const files = { sources, unread: all.unread, onDisk: all.onDisk };
    const libraries = project.librariesOf(present(sources[0]).file);
    const optionsOf = (file: string): LintOptions => ({ ...project.analysisOf(file), ...(libraries && { libraries }) });
    const { units, skipped } = await planUnits(files, optionsOf(present(sources[0]).file));
    plans.push({ tasks: units.map((unit) => ({ unit, files, options: optionsOf(present(unit.files[0])) })), skipped });
  }
  return { tasks: plans.flatMap(({ tasks }) => tasks), skipped: plans.flatMap(({ skipped }) => skipped) };
}
