import { lowerSource } from "../../frontends/index.js";
import type { Program } from "../../ir/ir.js";
import { showDelivery } from "../../mailboxes/delivery.js";
import { Budget } from "../../model/budget.js";
import { createSearch } from "../../search/portfolio/create.js";
import type { Portfolio } from "../../search/portfolio/portfolio.js";
import { remember } from "../../support/collections.js";
import { present, UsageError } from "../../support/errors.js";
import { startOfFile } from "../../support/location.js";
import type { Analysis as SystemAnalysis } from "../analyze.js";
import type { Files } from "../files.js";
import { analysisOf } from "../languages/programs.js";
import type { LintOptions } from "../options.js";
import { skipOf } from "../units.js";
import type { ComparisonReport, Row } from "./model.js";
import type { PlannedAnalysis } from "./plan.js";
import { countSpurious, type ExactReference, referenceFor } from "./precision.js";

export interface Progress {
  /** The cell that is being computed, from 1. */
  readonly cell: number;
  readonly cells: number;
  readonly file: string;
  readonly analysis: string;
  readonly states: number;
}

/** Runs every analysis on every program. A program that cannot be read is skipped, and the others go on. */
export async function compare(
  { sources, unread }: Files,
  analyses: readonly PlannedAnalysis[],
  repetitions: number,
  onProgress: (progress: Progress) => void,
): Promise<Pick<ComparisonReport, "rows" | "skipped">> {
  const rows: Row[] = [];
  const skipped = [...unread];
  for (const [index, source] of sources.entries()) {
    try {
      const program = await lowerSource(source);
      const references = new Map<string, ExactReference>();
      const own = analyses.map((analysis, column) => {
        const place = { cell: index * analyses.length + column + 1, cells: sources.length * analyses.length };
        const report = ({ states }: { states: number }): void =>
          onProgress({ ...place, file: source.file, analysis: analysis.name, states });
        report({ states: 0 });
        return cell(program, analysis, repetitions, references, report);
      });
      rows.push(...own);
    } catch (error) {
      // A plug-in that fails on one program has still given the rows before it.
      skipped.push(
        error instanceof UsageError
          ? { reason: error.message, location: startOfFile(source.file) }
          : skipOf(error, source.file),
      );
    }
  }
  return { rows, skipped };
}

function cell(
  program: Program,
  analysis: PlannedAnalysis,
  repetitions: number,
  references: Map<string, ExactReference>,
  onProgress: LintOptions["onProgress"],
): Row {
  let best: { row: Row; again: () => number } | undefined;
  for (const { mailbox, bound, options: chosen } of analysis.variants) {
    const options = { ...chosen, onProgress };
    const search = (): SystemAnalysis => analysisOf(program, options, true).run();
    const searched = search();
    const { row, isIdeal } = measure(searched, references);
    const candidate = {
      file: program.name,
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
  analysis: SystemAnalysis,
  references: Map<string, ExactReference>,
): { row: Omit<Row, "file" | "analysis" | "mailbox">; isIdeal: boolean } {
  const { system, findings } = analysis.report();
  const { portfolio } = analysis;
  const { representative: best, settings } = portfolio;
  const delivery = showDelivery(present(portfolio.system.actors).delivery);
  const key = `${settings.stepping} ${delivery} ${settings.maxStates}`;
  const spurious = countSpurious(
    best,
    remember(references, key, () => referenceFor(portfolio)),
  );
  const alarms = findings.filter(({ level }) => level !== "note");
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
    bounds: Object.fromEntries(system.actors.map(({ name, bound }) => [name, bound])),
    spurious,
  };
  const isTight =
    system.actors.every(({ bound, peak }) => bound === peak) && alarms.every(({ verdict }) => verdict === "confirmed");
  return { row, isIdeal: system.complete && isTight && totalOf(row) === 0 };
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
  return spurious.mailboxes + spurious.messagesFromSpurious + spurious.messagesFromReal;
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
