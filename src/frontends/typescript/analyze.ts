/** Analyzes one unit of TypeScript or JavaScript files. */
import { ts } from "ts-morph";
import type { Files } from "../../files.js";
import { Budget } from "../../machine/budget.js";
import { DEFAULT_MAX_STATES, type LintOptions } from "../../options.js";
import type { Skipped } from "../../report/model.js";
import { Runtime } from "../../runtime/runtime.js";
import { findingOf } from "../../runtime/search/conclusion.js";
import { type Analysis, Linting } from "../../runtime/search/linting.js";
import type { Search } from "../../runtime/search/search.js";
import { causeOf, UsageError } from "../../support/errors.js";
import { spanKey, startOfFile } from "../../support/location.js";
import { NotClosed, ProjectHost } from "./host.js";
import { Libraries } from "./libraries.js";
import { isTest, type ScriptUnit } from "./plan.js";
import { Project } from "./project.js";
import { type Candidate, Systems } from "./systems.js";
import { CREATORS, ignoredAction } from "./xstate/creators.js";
import { Logic } from "./xstate/logic.js";

/** The machine of a unit, with the systems that it might have. */
export class Workspace {
  readonly host: ProjectHost;
  readonly runtime: Runtime;
  readonly candidates: readonly Candidate[];

  constructor(unit: ScriptUnit, files: Files, { libraries }: Pick<LintOptions, "libraries">) {
    this.host = new ProjectHost(new Project(files, new Libraries(libraries)), unit.files);
    this.runtime = new Runtime(this.host, new Budget(DEFAULT_MAX_STATES), startOfFile(unit.files[0] ?? ""));
    this.candidates = new Systems(this.host, unit).candidates();
  }

  select(candidate: Candidate): void {
    this.host.purpose = { ...candidate.purpose };
    this.host.modules.main = undefined;
  }
}

export function analyzeScripts(unit: ScriptUnit, files: Files, options: LintOptions): Analysis {
  return new UnitAnalysis(new Workspace(unit, files, options), options).run();
}

class UnitAnalysis {
  private readonly linting: Linting;
  private readonly skipped: Skipped[] = [];
  /** The definitions that a system has started, those that a script has, and the events that any has sent. */
  private readonly covered = new Set<string>();
  private readonly started = new Set<string>();
  private readonly sent = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    options: LintOptions,
  ) {
    this.linting = new Linting(workspace.runtime, options, "turn");
  }

  run(): Analysis {
    const { host, candidates } = this.workspace;
    for (const candidate of candidates) {
      try {
        if (this.isNeeded(candidate)) this.analyze(candidate);
      } catch (error) {
        if (error instanceof UsageError) throw error;
        if (!(error instanceof NotClosed))
          this.skipped.push({
            reason: `internal fault in actor-lint: ${causeOf(error)}`,
            location: candidate.location,
          });
      }
    }
    for (const file of host.files) this.findDiscardedActions(file);
    const skipped = [...this.skipped, ...host.skipped.values(), ...host.project.skipped.values()];
    return { findings: this.linting.findings, systems: this.linting.systems, skipped, losses: this.linting.losses };
  }

  private isNeeded({ kind, location, isOffered, isExported }: Candidate): boolean {
    const place = spanKey(location);
    if (kind === "script" || !this.covered.has(place)) return !this.workspace.host.skipped.has(place);
    if (this.started.has(place) || (kind !== "machine" && kind !== "class")) return false;
    // A child may be there for other code to send to, as a list's items are for their components.
    const logic = this.workspace.host.definitions.get(place);
    const hasOtherEvents =
      logic instanceof Logic &&
      logic.data.chart?.descriptors.some((type) => !type.includes("*") && !this.sent.has(type));
    return Boolean(isOffered || (isExported && hasOtherEvents));
  }

  private analyze(candidate: Candidate): void {
    const { host } = this.workspace;
    const { kind, location } = candidate;
    this.workspace.select(candidate);
    const ladder = this.linting.ladderOf(candidate);
    const first = ladder.begin();
    const isEmpty = (search: Search): boolean => search.observations.populations.size === 0;
    if (!isEmpty(first) || !first.finished || ladder.witnesses.size > 0) ladder.run();
    const isRejected = [...ladder.witnesses.values()].some(({ alarm }) => alarm.isMisuse);
    if (ladder.searches.every(isEmpty) && ladder.searches.some(({ finished }) => finished) && !isRejected) {
      const place = spanKey(location);
      const isMissed = kind === "machine" || kind === "spawn" || kind === "class";
      if (isMissed && !host.skipped.has(place) && !this.covered.has(place))
        this.skipped.push({
          reason: "no way was found to evaluate the code that leads to this definition",
          location,
          part: true,
        });
      return;
    }
    if (kind === "starter" && (ladder.finished.length === 0 || first.isOpen)) return;
    const system = this.linting.report(ladder);
    for (const { tag } of system.traffic) this.sent.add(tag);
    if (isRejected)
      for (const { location: own } of this.workspace.candidates)
        if (own.file === location.file) this.covered.add(spanKey(own)) && this.started.add(spanKey(own));
    for (const { observations } of ladder.searches) {
      for (const place of observations.covered) {
        if (isTest(location.file) && !place.endsWith(location.file)) continue;
        this.covered.add(place);
        if (candidate.purpose.isScript || observations.roots.has(place)) this.started.add(place);
      }
    }
  }

  /** An action creator that is called as a statement has no effect, whether or not any run gets there. */
  private findDiscardedActions(file: string): void {
    const { project, modules } = this.workspace.host;
    for (const { node, span, imported, within } of project.lowered(file)?.uses ?? []) {
      const origin =
        imported && within.length > 0 && ts.isExpressionStatement(node.parent)
          ? modules.libraryExport(file, imported)
          : undefined;
      if (origin?.library !== "xstate" || !CREATORS.has(origin.name)) continue;
      const system = this.linting.systems.find(({ location }) => location.file === file) ?? this.linting.systems[0];
      this.linting.add(
        findingOf(
          { rule: "ignored-action", location: span, message: ignoredAction(origin.name) },
          system?.name ?? file,
        ),
      );
    }
  }
}
