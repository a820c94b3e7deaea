import { showDelivery } from "../../mailboxes/delivery.js";
import { Budget } from "../../model/budget.js";
import type { SystemReport } from "../../report/report.js";
import type { IdentifiedFinding } from "../../rules/finding.js";
import { createSearch } from "../../search/portfolio/create.js";
import type { Portfolio } from "../../search/portfolio/portfolio.js";
import { remember } from "../../support/collections.js";
import { present, UsageError } from "../../support/errors.js";
import { showLocation, startOfFile } from "../../support/location.js";
import type { Analysis as SystemAnalysis } from "../analyze.js";
import type { Files } from "../files.js";
import { deliveryOf, type LintOptions } from "../options.js";
import { type OpenUnits, openUnits } from "../systems.js";
import { type FoundSystem, skipOf } from "../units.js";
import type { ComparisonReport, Row } from "./model.js";
import type { PlannedAnalysis } from "./plan.js";
import { countSpurious, type ExactReference, obstacleToCounting, referenceFor } from "./precision.js";

export interface Progress {
  /** The cell that is being computed, from 1. */
  readonly cell: number;
  readonly cells: number;
  readonly system: string;
  readonly analysis: string;
  readonly states: number;
}

/** Runs every analysis on every system. A program that cannot be read is skipped, and the others go on. */
export async function compare(
  files: Files,
  analyses: readonly PlannedAnalysis[],
  repetitions: number,
  onProgress: (progress: Progress) => void,
): Promise<Pick<ComparisonReport, "rows" | "skipped"> & Pick<OpenUnits, "read">> {
  const rows: Row[] = [];
  // The systems are those that `lint` has, so that every analysis has the same.
  const { maxStates, timeout } = analyses[0]?.variants[0]?.options ?? {};
  const opened = await openUnits(files, { maxStates, timeout });
  const systems = opened.units.flatMap((unit) => unit.systems);
  const skipped = [...opened.skipped];
  for (const [index, system] of systems.entries()) {
    const { file } = system.location;
    try {
      const references = new Map<string, ExactReference>();
      const own = analyses.map((analysis, column) => {
        const place = { cell: index * analyses.length + column + 1, cells: systems.length * analyses.length };
        const report = ({ states }: { states: number }): void =>
          onProgress({ ...place, system: system.name, analysis: analysis.name, states });
        report({ states: 0 });
        return cell(system, analysis, repetitions, references, report);
      });
      rows.push(...own);
    } catch (error) {
      // A plug-in that fails on one program has still given the rows before it.
      skipped.push(
        error instanceof UsageError ? { reason: error.message, location: startOfFile(file) } : skipOf(error, file),
      );
    }
  }
  return { rows, skipped, read: opened.read };
}

function cell(
  system: FoundSystem,
  analysis: PlannedAnalysis,
  repetitions: number,
  references: Map<string, ExactReference>,
  onProgress: LintOptions["onProgress"],
): Row {
  let best: { row: Row; again: () => number } | undefined;
  for (const { mailbox, bound, options: chosen } of analysis.variants) {
    const options = { ...chosen, onProgress };
    const search = (): SystemAnalysis => system.analyze(options, true);
    const searched = search();
    const { row, isIdeal } = measure(system, searched, options, references);
    const candidate = {
      file: system.location.file,
      system: system.name,
      analysis: analysis.name,
      mailbox,
      ...(bound !== undefined && { sweep: bound }),
      ...row,
    };
    if (!best || isMorePrecise(candidate, best.row))
      best = { row: candidate, again: timer(searched.portfolio, () => search().portfolio) };
    if (isIdeal) break;
  }
  const { row, again } = present(best);
  const times = [row.ms, ...Array.from({ length: repetitions - 1 }, again)];
  return { ...row, ms: Math.round(100 * median(times)) / 100 };
}

function measure(
  { evident }: FoundSystem,
  analysis: SystemAnalysis,
  options: LintOptions,
  references: Map<string, ExactReference>,
): { row: Omit<Row, "file" | "system" | "analysis" | "mailbox">; isIdeal: boolean } {
  const { system, findings, losses } = analysis.report();
  const { portfolio } = analysis;
  const { representative: best, settings } = portfolio;
  const delivery = showDelivery(portfolio.system.actors?.delivery ?? deliveryOf(options.delivery));
  const key = `${settings.stepping} ${delivery} ${settings.maxStates}`;
  const unmeasured = obstacleToCounting(best, portfolio);
  const reference = (): ExactReference => remember(references, key, () => referenceFor(portfolio));
  const unchecked = losses.some(({ kind }) => kind === "outside") ? (system.unchecked?.length ?? 0) : 0;
  const isNew = ({ identity }: IdentifiedFinding): boolean => findings.every((other) => other.identity !== identity);
  const alarms = [...findings, ...evident.filter(isNew)].filter(({ level }) => level !== "note");
  const note = system.shortfall ?? fallbackOf(portfolio);
  const row = {
    stepping: settings.stepping,
    values: settings.values,
    delivery,
    complete: system.complete,
    status: system.complete ? ("complete" as const) : best.finished ? ("unsound" as const) : ("unfinished" as const),
    ...(note && { note }),
    ...best.size,
    ms: timeOf(portfolio),
    alarms: alarms.length,
    findings: alarms.map(({ rule, verdict, location }) => ({ rule, verdict, location })),
    ...(unchecked > 0 && { unchecked }),
    bounds: boundsOf(system),
    spurious: unmeasured ? null : countSpurious(best, reference),
    ...(unmeasured && { unmeasured }),
  };
  const isTight =
    system.actors.every(({ bound, peak }) => bound === peak) && alarms.every(({ verdict }) => verdict === "confirmed");
  const isIdeal = system.complete && isTight && !unmeasured && totalOf(row) === 0;
  return { row, isIdeal: isIdeal || !present(best.graph).view.hasMailboxes };
}

/** Where several creates have one name, their places tell them apart. */
function boundsOf({ actors }: SystemReport): Row["bounds"] {
  const isShared = (name: string): boolean => actors.filter((other) => other.name === name).length > 1;
  return Object.fromEntries(
    actors.map(({ name, location, bound }) => [isShared(name) ? `${name} at ${showLocation(location)}` : name, bound]),
  );
}

function fallbackOf({ representative: best, knowledge, settings }: Portfolio): string | undefined {
  if (knowledge.references.includes(best) || !settings.mailbox) return undefined;
  const { collapsesFrom, limit, saturating } = best.abstraction;
  if (collapsesFrom !== undefined) return "it finished only with 0-CFA and the busiest mailboxes collapsed";
  const values = limit === 0 ? "0-CFA" : best.observations.widened.length > 0 ? "widened values" : "exact values";
  return `it finished with ${values}${saturating ? ", skipping the states that a saturated mailbox covers" : ""}`;
}

/** Times the same searches again. Where there was only one, the replays around it need not be made. */
function timer({ system, settings, searches, representative }: Portfolio, everything: () => Portfolio): () => number {
  if (searches.size > 1) return () => timeOf(everything());
  return () => {
    const budget = new Budget(settings.maxStates, settings.timeout, settings.onProgress);
    const search = createSearch(system, "interleavings", representative.abstraction, budget, settings);
    search.advance(settings.maxStates);
    return search.milliseconds;
  };
}

function timeOf({ searches }: Portfolio): number {
  return [...searches.values()].reduce((sum, search) => sum + search.milliseconds, 0);
}

function totalOf({ spurious }: Pick<Row, "spurious">): number {
  return spurious ? spurious.mailboxes + spurious.messagesFromSpurious + spurious.messagesFromReal : 0;
}

/** By whether it is complete, then by its alarms, then by its bounds, and last by what is spurious in it. */
function isMorePrecise(a: Row, b: Row): boolean {
  const [first, second] = [a, b].map((row) => {
    const bounds = Object.values(row.bounds);
    const sum = bounds.reduce((total: number, bound) => total + (bound ?? 0), 0);
    return [
      ["complete", "unsound", "unfinished"].indexOf(row.status),
      row.alarms,
      bounds.filter((bound) => bound === null).length,
      sum,
      totalOf(row),
    ];
  });
  const differences = first?.map((score, index) => score - (second?.[index] ?? 0)) ?? [];
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}

function median(numbers: readonly number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (present(sorted[(sorted.length - 1) >> 1]) + present(sorted[sorted.length >> 1])) / 2;
}
