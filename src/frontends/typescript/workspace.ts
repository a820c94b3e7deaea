/** The evaluator of one unit of scripts, with the systems that the unit might have. */
import { Runtime } from "../../eval/heap/runtime.js";
import type { Library } from "../../libraries/classes/library.js";
import { Budget } from "../../model/budget.js";
import { SourceError } from "../../support/errors.js";
import { startOfFile } from "../../support/location.js";
import type { Source, SourceSet } from "../../support/source.js";
import { ProjectHost, type Purpose } from "./host.js";
import { Libraries } from "./libraries.js";
import { planScripts, type ScriptUnit } from "./plan.js";
import { Project } from "./project.js";
import { type Candidate, Systems } from "./systems.js";

/** In states. It holds only until a search or a run brings a budget of its own. */
const INITIAL_BUDGET = 1_000_000;

export class Workspace {
  readonly host: ProjectHost;
  readonly runtime: Runtime;
  readonly candidates: readonly Candidate[];

  constructor(unit: ScriptUnit, files: SourceSet, libraries?: readonly Library[]) {
    this.host = new ProjectHost(
      new Project(files, new Libraries(libraries)),
      unit.files,
      new Set(unit.tests),
      unit.exporting,
    );
    this.runtime = new Runtime(this.host, new Budget(INITIAL_BUDGET), startOfFile(unit.files[0] ?? ""));
    this.candidates = new Systems(this.host, unit).candidates();
  }

  select(candidate: Candidate, more: Purpose = {}): void {
    this.host.purpose = { ...candidate.purpose, ...more };
    this.host.modules.main = undefined;
  }
}

/** The workspace of one file, with all the actor code that it imports. Throws a `SourceError` if it does not parse. */
export async function workspaceOf(source: Source, libraries?: readonly Library[]): Promise<Workspace> {
  const { file } = source;
  const files = { sources: [source], onDisk: true };
  const { units } = await planScripts([source], files, libraries);
  const alone = { files: [file], entries: [file], borrowed: [], tests: [], exporting: [], inside: {}, outside: {} };
  const workspace = new Workspace(units.find((unit) => unit.files.includes(file)) ?? alone, files, libraries);
  const problem = workspace.host.project.skipped.get(file);
  if (problem) throw new SourceError(problem.reason, problem.location);
  return workspace;
}
