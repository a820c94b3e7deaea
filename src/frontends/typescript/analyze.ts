/** Analyzes one unit of TypeScript or JavaScript files. */
import { ts } from "ts-morph";
import type { Files } from "../../files.js";
import { Budget } from "../../machine/budget.js";
import { builtInMailbox } from "../../mailboxes/index.js";
import { plugIn } from "../../mailboxes/plug-in.js";
import { DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, type LintOptions } from "../../options.js";
import type { Finding, Skipped, SystemReport } from "../../report/model.js";
import { Runtime } from "../../runtime/runtime.js";
import { conclude, findingOf } from "../../runtime/search/conclusion.js";
import type { Exploration } from "../../runtime/search/exploration.js";
import { Ladder } from "../../runtime/search/ladder.js";
import { causeOf, UsageError } from "../../support/errors.js";
import { type Location, spanKey, startOfFile } from "../../support/location.js";
import { NotClosed, ProjectHost } from "./host.js";
import { Libraries } from "./libraries.js";
import { isTest, type ScriptUnit } from "./plan.js";
import { Project } from "./project.js";
import { type Candidate, Systems } from "./systems.js";
import { CREATORS, ignoredAction } from "./xstate/creators.js";
import { Logic } from "./xstate/logic.js";

export interface Analysis {
  readonly findings: Finding[];
  readonly systems: SystemReport[];
  readonly skipped: Skipped[];
}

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
  private readonly findings = new Map<string, Finding>();
  private readonly systems: SystemReport[] = [];
  private readonly skipped: Skipped[] = [];
  /** The definitions that a system has started, those that a script has, and the events that any has sent. */
  private readonly covered = new Set<string>();
  private readonly started = new Set<string>();
  private readonly sent = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly options: LintOptions,
  ) {}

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
    return { findings: [...this.findings.values()], systems: this.systems, skipped };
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
    const { runtime, host } = this.workspace;
    const {
      mailbox = "auto",
      values,
      maxStates = DEFAULT_MAX_STATES,
      timeout = DEFAULT_TIMEOUT,
      onProgress,
    } = this.options;
    const { abstraction, flaw } =
      typeof mailbox === "string" ? { abstraction: builtInMailbox(mailbox), flaw: undefined } : plugIn(mailbox);
    const { kind, name, location } = candidate;
    this.workspace.select(candidate);
    onProgress?.({ system: name, states: 0 });
    const settings = {
      mailbox: abstraction,
      coarsest: values === "0cfa",
      maxStates,
      timeout,
      onProgress: (states: number) => onProgress?.({ system: name, states }),
    };
    const ladder = new Ladder(runtime, candidate, settings);
    const first = ladder.begin();
    const isEmpty = (search: Exploration): boolean => search.observations.populations.size === 0;
    if (!isEmpty(first) || !first.finished) ladder.run();
    const isRejected = [...ladder.witnesses.values()].some(({ alarm }) => alarm.isMisuse);
    if (ladder.searches.every(isEmpty) && ladder.finished.length > 0 && !isRejected) {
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
    const { system, findings } = conclude(ladder, this.assumptions(location));
    const isSound = flaw === undefined;
    this.systems.push(isSound ? system : { ...system, complete: false, shortfall: flaw, checks: {} });
    for (const finding of findings) this.add(finding);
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

  private assumptions(location: Location): { message: string; location: Location }[] {
    const { mailbox, delivery = "fifo", stepping = "turn" } = this.options;
    const messages = [
      delivery !== "fifo" && "delivery is the library's own, whatever --delivery says",
      stepping !== "turn" && "a turn is one step, whatever --stepping says",
      typeof mailbox === "object" && `the mailbox ${mailbox.name} is sound, which is tested but not proved`,
    ];
    return [
      ...messages.flatMap((message) => (message ? { message, location } : [])),
      ...this.workspace.runtime.standing.assumptions.values(),
    ];
  }

  /** Systems that share code have the same faults, of which the best shown is kept. */
  private add(finding: Finding): void {
    const { rule, location, verdict, message } = finding;
    const isPerMessage = rule === "unhandled-message" || rule === "deadlock";
    const key = `${rule} ${spanKey(location)} ${isPerMessage ? message.replace(/[:;,] .*/s, "") : ""}`;
    if (!this.findings.has(key) || (verdict === "confirmed" && this.findings.get(key)?.verdict !== verdict))
      this.findings.set(key, finding);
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
      const system = this.systems.find(({ location }) => location.file === file) ?? this.systems[0];
      this.add(
        findingOf(
          { rule: "ignored-action", location: span, message: ignoredAction(origin.name) },
          system?.name ?? file,
        ),
      );
    }
  }
}
