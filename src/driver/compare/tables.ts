/** A comparison as tables of plain text, which each format then writes in its own way. */

import path from "node:path";
import { showLocation } from "../../support/location.js";
import { isJvm, isScript } from "../../support/source.js";
import { count, enumerate, groupDigits } from "../../support/words.js";
import type { ComparisonReport, Row, Spurious } from "./model.js";

export interface ResultTable {
  readonly title: string;
  readonly columns: readonly { readonly heading: string; readonly numeric?: boolean }[];
  readonly rows: readonly (readonly string[])[];
}

export const MEASURES = [
  ["mailboxes", "spurious mailboxes"],
  ["messagesFromSpurious", "messages from them"],
  ["messagesFromReal", "spurious messages from real ones"],
] as const satisfies readonly (readonly [keyof Spurious, string])[];

const MAX_BOUNDS = 6;
const UNMEASURED = "n/a";

export function isReadAcrossFiles({ file }: Row): boolean {
  return isScript(file) || isJvm(file);
}

export function analysesOf({ rows }: ComparisonReport): string[] {
  return [...new Set(rows.map(({ analysis }) => analysis))];
}

/** By system: it goes by the name of its file, or by its own within that file, unless another has the same. */
export function programNames({ rows }: ComparisonReport): Map<string, string> {
  const files = new Map(rows.map(({ system, file }) => [system, file]));
  const short = (system: string, file: string): string =>
    system === file ? path.basename(file, path.extname(file)) : system.replace(` in ${file}`, "");
  const names = [...files].map(([system, file]) => [system, short(system, file)] as const);
  const isUnique = (name: string): boolean => names.filter(([, other]) => other === name).length === 1;
  return new Map(names.map(([system, name]) => [system, isUnique(name) ? name : system]));
}

export function showStates({ states, status, note }: Row): string {
  return groupDigits(states) + (status === "unfinished" ? "+" : status === "complete" && note ? "*" : "");
}

export function showTime(ms: number): string {
  return ms < 100 ? ms.toFixed(1) : groupDigits(Math.round(ms));
}

export function showVerdict({ status, findings, unchecked }: Row): string {
  const kinds = findings.map(({ verdict, rule }) => `${verdict} ${rule}`).sort();
  const parts = [...new Set(kinds)].map((kind) => {
    const times = kinds.filter((other) => other === kind).length;
    return times === 1 ? kind : `${times} ${kind}`;
  });
  if (status === "complete" && unchecked) return `${parts.join(", ") || "nothing found"}, ${unchecked} unchecked`;
  if (status === "complete") return parts.join(", ") || "proved";
  return `${status}: ${parts.join(", ") || "nothing found"}`;
}

function showBounds({ bounds }: Row): string {
  const all = Object.entries(bounds).map(([name, bound]) => `${name} ${bound ?? "-"}`);
  return all.length > MAX_BOUNDS
    ? `${all.slice(0, MAX_BOUNDS - 1).join(", ")} and ${all.length - MAX_BOUNDS + 1} more`
    : all.join(", ");
}

/** The sum of a measure over some rows, which is an estimate if any of them is. Those without it are left out. */
export function spuriousIn(
  rows: readonly Row[],
  measure: (typeof MEASURES)[number][0],
): { value: number; text: string } {
  const counts = rows.flatMap(({ spurious }) => spurious ?? []);
  const value = counts.reduce((sum, spurious) => sum + spurious[measure], 0);
  const text = (counts.some(({ estimate }) => estimate) ? "~" : "") + groupDigits(value);
  return { value, text: counts.length > 0 ? text : UNMEASURED };
}

function showSpurious({ spurious }: Row): string {
  if (!spurious) return UNMEASURED;
  return (spurious.estimate ? "~" : "") + MEASURES.map(([measure]) => spurious[measure]).join("/");
}

const numeric = (heading: string): ResultTable["columns"][number] => ({ heading, numeric: true });

export function tablesOf(comparison: ComparisonReport): ResultTable[] {
  const { rows } = comparison;
  const [programs, analyses] = [programNames(comparison), analysesOf(comparison)];
  const cells: ResultTable = {
    title: "Verdicts, bounds and precision",
    columns: [
      { heading: "program" },
      { heading: "analysis" },
      ...["states", "transitions", "ms", "spurious"].map(numeric),
      { heading: "verdict" },
      { heading: "bounds" },
    ],
    rows: rows.map((row, index) => [
      row.system === rows[index - 1]?.system ? "" : (programs.get(row.system) ?? row.system),
      row.sweep === undefined ? row.analysis : `${row.analysis} (n=${row.sweep})`,
      showStates(row),
      groupDigits(row.transitions),
      showTime(row.ms),
      showSpurious(row),
      showVerdict(row),
      showBounds(row),
    ]),
  };
  if (programs.size < 2) return [cells];

  const sweeps = new Set(rows.filter(({ sweep }) => sweep !== undefined).map(({ analysis }) => analysis));
  const cost: ResultTable = {
    title: "Size of the flow graph, and time",
    columns: [
      { heading: "program" },
      ...analyses.flatMap((name) => [name, ...(sweeps.has(name) ? ["n"] : []), "ms"].map(numeric)),
    ],
    rows: [...programs].map(([system, name]) => [
      name,
      ...rows
        .filter((row) => row.system === system)
        .flatMap((row) => [showStates(row), ...(row.sweep === undefined ? [] : [String(row.sweep)]), showTime(row.ms)]),
    ]),
  };
  const totals: ResultTable = {
    title: `Totals over ${count(programs.size, "program")}`,
    columns: [
      { heading: "analysis" },
      ...["complete", "possible alarms", "bounds proved", ...MEASURES.map(([, words]) => words)].map(numeric),
    ],
    rows: analyses.map((name) => {
      const own = rows.filter(({ analysis }) => analysis === name);
      const bounds = own.flatMap((row) => Object.values(row.bounds));
      return [
        name,
        String(own.filter(({ complete }) => complete).length),
        String(own.flatMap(({ findings }) => findings).filter(({ verdict }) => verdict === "possible").length),
        `${bounds.filter((bound) => bound !== null).length} of ${bounds.length}`,
        ...MEASURES.map(([measure]) => spuriousIn(own, measure).text),
      ];
    }),
  };
  return [cost, cells, totals];
}

/** What the marks in the tables mean, for those that occur. */
export function legendOf(comparison: ComparisonReport): string[] {
  const { rows, repetitions, skipped } = comparison;
  const programs = programNames(comparison);
  // A λα or Rebeca program is searched in full, so there the analysis is to blame.
  const subjectOf = (row: Row): string => {
    if (!isReadAcrossFiles(row)) return row.analysis;
    const alike = rows.filter(({ system, note }) => system === row.system && note === row.note);
    return `${programs.get(row.system)} with ${enumerate(
      alike.map(({ analysis }) => analysis),
      "and",
    )}`;
  };
  const when = (test: (row: Row) => boolean, text: string): string[] => (rows.some(test) ? [text] : []);
  return [
    `ms: the time of the search, ${repetitions === 1 ? "from one run" : `as the median of ${repetitions} runs`}.`,
    "spurious: mailboxes / messages taken from them / spurious messages taken from real mailboxes.",
    ...when(({ sweep }) => sweep !== undefined, "n: the least bound of the sweep that gives the best precision."),
    ...when(({ bounds }) => Object.values(bounds).includes(null), "A bound of - was not proved."),
    ...when(
      ({ spurious }) => spurious?.estimate === true,
      "~ marks an estimate: this search or the exact one did not visit every state.",
    ),
    ...when(
      (row) => row.spurious?.estimate === true && isReadAcrossFiles(row),
      "In scripts, Scala and Java it may also be that some messages could not be told apart.",
    ),
    ...new Set(
      rows.flatMap(({ system, unmeasured }) =>
        unmeasured ? `${UNMEASURED} for ${programs.get(system)}, which adds nothing to a total: ${unmeasured}.` : [],
      ),
    ),
    ...when(({ status }) => status === "unfinished", "+ marks a search that passed its budget."),
    ...when(
      ({ status, note }) => status === "complete" && note !== undefined,
      "* marks a search that finished only in a coarser form; the JSON says which.",
    ),
    ...new Set(rows.flatMap((row) => (row.status === "unsound" ? `${subjectOf(row)}: ${row.note}.` : []))),
    ...skipped.map(({ location, reason }) => `Skipped ${showLocation(location)}: ${reason}.`),
  ];
}
