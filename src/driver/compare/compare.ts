import { lowerSource } from "../../frontends/index.js";
import type { Program } from "../../ir/ir.js";
import { showDelivery } from "../../mailboxes/delivery.js";
import { Budget } from "../../model/budget.js";
import type { Ladder } from "../../search/ladder.js";
import { Rung } from "../../search/rung.js";
import { remember } from "../../support/collections.js";
import { present, UsageError } from "../../support/errors.js";
import { startOfFile } from "../../support/location.js";
import { reportSystem, searchProgram } from "../analyze.js";
import type { Files } from "../files.js";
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
    const ladder = searchProgram(program, options, true);
    const { row, isIdeal } = measure(ladder, references);
    const candidate = {
      file: program.name,
      analysis: analysis.name,
      mailbox,
      ...(bound !== undefined && { sweep: bound }),
      ...row,
    };
    if (!best || isMorePrecise(candidate, best.row))
      best = { row: candidate, again: timer(ladder, () => searchProgram(program, options, true)) };
    if (isIdeal) break;
  }
  const { row, again } = present(best);
  const times = [row.ms, ...Array.from({ length: repetitions - 1 }, again)];
  return { ...row, ms: Math.round(100 * median(times)) / 100 };
}

function measure(
  ladder: Ladder,
  references: Map<string, ExactReference>,
): { row: Omit<Row, "file" | "analysis" | "mailbox">; isIdeal: boolean } {
  const { system, findings } = reportSystem(ladder);
  const { bestPlain: best, settings } = ladder;
  const delivery = showDelivery(ladder.system.delivery);
  const key = `${settings.stepping} ${delivery} ${settings.maxStates}`;
  const spurious = countSpurious(
    best,
    remember(references, key, () => referenceFor(ladder)),
  );
  const alarms = findings.filter(({ level }) => level !== "note");
  const note = system.shortfall ?? fallbackOf(ladder);
  const row = {
    stepping: settings.stepping,
    values: settings.values,
    delivery,
    complete: system.complete,
    status: system.complete ? ("complete" as const) : best.finished ? ("unsound" as const) : ("unfinished" as const),
    ...(note && { note }),
    states: best.search.stateCount - best.search.transientCount,
    transitions: best.search.transitionCount,
    ms: timeOf(ladder),
    alarms: alarms.length,
    findings: alarms.map(({ rule, verdict, location }) => ({ rule, verdict, location })),
    bounds: Object.fromEntries(system.actors.map(({ name, bound }) => [name, bound])),
    spurious,
  };
  const isTight =
    system.actors.every(({ bound, peak }) => bound === peak) && alarms.every(({ verdict }) => verdict === "confirmed");
  return { row, isIdeal: system.complete && isTight && totalOf(row) === 0 };
}

function fallbackOf({ best, rungs, settings }: Ladder): string | undefined {
  if (best === rungs[0] || !settings.mailbox) return undefined;
  if (best.options.summarizeFrom !== undefined)
    return "it finished only with 0-CFA and the busiest mailboxes collapsed";
  const values = best.widening.everywhere
    ? "0-CFA"
    : best.widening.widened.size > 0
      ? "widened values"
      : "exact values";
  return `it finished with ${values}${best.options.saturating ? ", skipping the states that a saturated mailbox covers" : ""}`;
}

/** Times the same searches again. Where there was only one, the replays around it need not be made. */
function timer({ system, settings, rungs, best: { options } }: Ladder, everything: () => Ladder): () => number {
  if (rungs.length > 1) return () => timeOf(everything());
  return () => {
    const rung = new Rung(
      system,
      settings.stepping,
      new Budget(settings.maxStates, settings.timeout, settings.onProgress),
      options,
    );
    rung.climb(settings.maxStates);
    return rung.milliseconds;
  };
}

function timeOf({ rungs }: Ladder): number {
  return rungs.reduce((sum, rung) => sum + rung.milliseconds, 0);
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
