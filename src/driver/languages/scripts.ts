/** Analyzes one unit of TypeScript or JavaScript files. */

import { ts } from "ts-morph";
import type { Purpose } from "../../frontends/typescript/host.js";
import type { Use } from "../../frontends/typescript/lower/context.js";
import type { ScriptUnit } from "../../frontends/typescript/plan.js";
import type { Candidate } from "../../frontends/typescript/systems.js";
import { findUnstarted } from "../../frontends/typescript/unstarted.js";
import { SCRIPT_WORDING } from "../../frontends/typescript/wording.js";
import { Workspace } from "../../frontends/typescript/workspace.js";
import { NotClosed } from "../../frontends/typescript/xstate.js";
import type { Procedure } from "../../ir/ir.js";
import { CREATORS } from "../../libraries/xstate/creators.js";
import { Logic } from "../../libraries/xstate/logic.js";
import { createAlarm } from "../../model/alarms.js";
import type { Skipped } from "../../model/losses.js";
import { causeOf, UsageError } from "../../support/errors.js";
import { spanKey } from "../../support/location.js";
import type { Analysis } from "../analyze.js";
import type { Files } from "../files.js";
import { deliveryOf, type LintOptions } from "../options.js";
import type { FoundSystem, OpenUnit } from "../units.js";
import { doubtWitnesses, HeapUnit, hasActors, isRejected, logsOf, WITHOUT_PARENT } from "./heap-unit.js";
import { Parents } from "./script-parents.js";

export function openScripts(unit: ScriptUnit, files: Files, options: LintOptions): OpenUnit {
  return new UnitAnalysis(unit, new Workspace(unit, files, options.libraries), options).run();
}

const NEVER_CALLED = "the script was not seen to call the function that starts this actor";

class UnitAnalysis {
  private readonly results: HeapUnit;
  private readonly parents: Parents;
  private readonly skipped: Skipped[] = [];
  /** The definitions that a system has started, and those that it has started as roots. */
  private readonly covered = new Set<string>();
  private readonly started = new Set<string>();
  /** The functions and modules that a script has run. */
  private readonly ran = new Set<Procedure>();
  /** The systems with findings. Whether their roots are children is known only when all others have been searched. */
  private readonly waiting = new Map<Candidate, { analysis: Analysis; purpose: Purpose }>();

  constructor(
    private readonly unit: ScriptUnit,
    private readonly workspace: Workspace,
    options: LintOptions,
  ) {
    this.results = new HeapUnit(workspace.runtime, options, SCRIPT_WORDING);
    this.parents = new Parents(workspace, (candidate) => {
      workspace.select(candidate);
      return this.results.open(candidate);
    });
  }

  run(): OpenUnit {
    const { host, candidates } = this.workspace;
    const { results, unit } = this;
    for (const candidate of candidates)
      this.guarded(candidate, () => this.isNeeded(candidate) && this.analyze(candidate));
    for (const [candidate, { analysis, purpose }] of this.waiting)
      this.guarded(candidate, () => this.conclude(candidate, analysis, purpose));
    for (const file of host.files) this.findDiscardedActions(file);
    const own = unit.files.filter((file) => !host.tests.has(file) && !unit.borrowed.includes(file));
    const reported = this.skipped.map(({ location }) => spanKey(location));
    const settled = new Set([...this.covered, ...reported]);
    const unstarted = findUnstarted(host, own, (use) => settled.has(spanKey(use.span)) || this.isDecidedByScript(use));
    const skipped = [...this.skipped, ...unstarted, ...host.skipped.values(), ...host.project.skipped.values()];
    const position = ({ name }: { name: string }): number => candidates.findIndex((one) => one.name === name);
    const systems = results.systems.toSorted((a, b) => position(a) - position(b));
    const { findings, losses, liveHandlers } = results;
    return results.close({ findings, systems, skipped, losses, liveHandlers });
  }

  private guarded({ location }: Candidate, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error instanceof UsageError) throw error;
      if (!(error instanceof NotClosed))
        this.skipped.push({ reason: `internal fault in actor-lint: ${causeOf(error)}`, location });
    }
  }

  private isNeeded(candidate: Candidate): boolean {
    const { kind, location, use } = candidate;
    const place = spanKey(location);
    if ((kind === "spawn" || kind === "starter") && use && this.isDecidedByScript(use)) return false;
    if (kind === "script" || !this.covered.has(place)) return !this.workspace.host.skipped.has(place);
    return !this.started.has(place) && this.isUsedElsewhere(candidate);
  }

  /** Only a script can get to this call, so its search has shown whether anything does. */
  private isDecidedByScript({ node, span, within }: Use): boolean {
    const main = this.workspace.host.project.lowered(span.file)?.program.main;
    if (!ts.isCallExpression(node) || !main || !this.ran.has(main)) return false;
    // A function that is written as an argument has no name by which other code could call it.
    const [outermost] = within;
    const code = outermost && this.workspace.host.declarations.nodeAt(outermost.span);
    if (!outermost || (code && ts.isCallExpression(code.parent) && this.ran.has(outermost))) return true;
    const isUsed = this.ran.has(outermost) || (code !== undefined && ts.isCallExpression(code.parent));
    return isUsed && !this.unit.exporting.includes(span.file);
  }

  /** Other code may start it in its own way, or send to it, as components do to the items of a list. */
  private isUsedElsewhere(candidate: Candidate): boolean {
    const { kind, location, isExported, isImported, isOffered } = candidate;
    if (kind !== "machine") return kind === "class" && isOffered === true;
    const logic = this.workspace.host.definitions.get(spanKey(location));
    const hasOtherEvents =
      logic instanceof Logic &&
      logic.data.chart?.descriptors.some((type) => !type.includes("*") && !this.parents.sent.has(type));
    return Boolean(isImported || (isExported && hasOtherEvents) || !this.parents.isChild(candidate));
  }

  private analyze(candidate: Candidate): void {
    const { host } = this.workspace;
    const { kind, location } = candidate;
    const purpose = { isChild: this.parents.isChild(candidate) };
    this.workspace.select(candidate, purpose);
    const analysis = this.results.open(candidate);
    const { knowledge, evidence } = analysis.portfolio;
    if (this.leavesTest(candidate, analysis)) return;
    if (hasActors(analysis) || knowledge.finished.length === 0 || evidence.alarms.size > 0) analysis.run();
    if (this.leavesTest(candidate, analysis)) return;
    if (!hasActors(analysis) && knowledge.finished.length > 0 && !isRejected(analysis)) {
      const place = spanKey(location);
      const isMissed = (kind === "machine" || kind === "spawn" || kind === "class") && !host.tests.has(location.file);
      if (isMissed && !host.skipped.has(place) && !this.covered.has(place))
        this.skipped.push({
          reason: "no way was found to evaluate the code that leads to this definition",
          location,
          part: true,
        });
      return;
    }
    if (kind === "starter" && (knowledge.finished.length === 0 || knowledge.isOpen)) return;
    this.parents.note(candidate, analysis);
    if (evidence.alarms.size > 0 || knowledge.unconfirmed().length > 0)
      this.waiting.set(candidate, { analysis, purpose });
    else this.results.add(analysis.conclusion(), this.analyzer(candidate, purpose));
    if (isRejected(analysis))
      for (const { span } of host.project.lowered(location.file)?.uses ?? [])
        this.covered.add(spanKey(span)) && this.started.add(spanKey(span));
    for (const observations of logsOf(knowledge.searches)) {
      if (kind === "script") for (const { procedure } of observations.routines) this.ran.add(procedure);
      for (const place of observations.covered) {
        this.covered.add(place);
        if (candidate.purpose.isScript || observations.roots.has(place)) this.started.add(place);
      }
    }
    // Its own search has had all that other code can do to it.
    this.covered.add(spanKey(location));
  }

  /** Whether it is a test's system that starts actors of the program. Those are searched as the program has them. */
  private leavesTest({ location }: Candidate, { portfolio }: Analysis): boolean {
    const { tests, project } = this.workspace.host;
    if (!tests.has(location.file)) return false;
    const startsOneOf = (file: string): boolean =>
      (project.lowered(file)?.uses ?? []).some(({ span }) =>
        logsOf(portfolio.knowledge.searches).some(({ covered }) => covered.has(spanKey(span))),
      );
    const tested = this.unit.files.filter((file) => !tests.has(file) && startsOneOf(file));
    const [unread] = tested.filter((file) => this.unit.borrowed.includes(file));
    if (unread)
      this.skipped.push({
        reason: `a test shows nothing about ${unread}; lint that file itself`,
        location,
        part: true,
      });
    return tested.length > 0;
  }

  /** Its function is in a script that exports nothing, and whose search has not got there. */
  private isNeverCalled({ kind, location: { file } }: Candidate): boolean {
    const main = this.workspace.host.project.lowered(file)?.program.main;
    const isClosed = main !== undefined && this.ran.has(main) && !this.unit.exporting.includes(file);
    return isClosed && (kind === "spawn" || kind === "starter");
  }

  private conclude(candidate: Candidate, analysis: Analysis, purpose: Purpose): void {
    // It came before its parent, or it would not have been searched at all.
    const isOpenToOthers = this.isUsedElsewhere(candidate) || (candidate.kind === "spawn" && candidate.isOffered);
    if (this.parents.isChild(candidate) && this.parents.isSearchedBelow(candidate) && !isOpenToOthers) return;
    this.results.add(this.doubt(candidate, analysis).conclusion(), this.analyzer(candidate, purpose));
  }

  private doubt(candidate: Candidate, analysis: Analysis): Analysis {
    const { tests } = this.workspace.host;
    const isChild = this.parents.isChild(candidate);
    const doubtOf = (key: string): string | undefined => {
      if (this.isNeverCalled(candidate)) return NEVER_CALLED;
      return isChild && !this.parents.replay(candidate, key, analysis) ? WITHOUT_PARENT : undefined;
    };
    return doubtWitnesses(analysis, ({ file }) => tests.has(file), doubtOf);
  }

  private analyzer(candidate: Candidate, purpose: Purpose): FoundSystem["analyze"] {
    return (options, plain) => {
      this.workspace.select(candidate, purpose);
      const analysis = this.doubt(candidate, this.results.open(candidate, options, plain).run());
      // A replay under its parent selects that one.
      this.workspace.select(candidate, purpose);
      this.workspace.runtime.delivery = deliveryOf(options.delivery);
      return analysis;
    };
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
      const alarm = createAlarm({ kind: "dropped-action", cause: "unused-action", location: span, name: origin.name });
      this.results.addEvident(file, [alarm]);
    }
  }
}
