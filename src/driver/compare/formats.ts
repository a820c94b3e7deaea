import { type Paint, padEnd, printable, widthOf } from "../../report/terminal.js";
import type { ComparisonReport } from "./model.js";
import { isReadAcrossFiles, legendOf, MEASURES, type ResultTable, showVerdict, tablesOf } from "./tables.js";

/** Pads the cells of each column to one width. The first row is the heading. */
function aligned({ columns, rows }: ResultTable, spell: (text: string) => string): string[][] {
  const grid = [columns.map(({ heading }) => heading), ...rows].map((row) => row.map((cell) => spell(printable(cell))));
  const widths = columns.map((_, index) => grid.reduce((most, row) => Math.max(most, widthOf(row[index] ?? "")), 3));
  return grid.map((row) =>
    row.map((cell, index) => {
      const width = widths[index] ?? 0;
      return columns[index]?.numeric ? " ".repeat(width - widthOf(cell)) + cell : padEnd(cell, width);
    }),
  );
}

function introduction({ description }: ComparisonReport): string[] {
  return description ? [printable(description)] : [];
}

export function toText(comparison: ComparisonReport, paint: Paint): string {
  const tables = tablesOf(comparison).map((table) => {
    const [heading = "", ...lines] = aligned(table, (text) => text).map((row) => row.join("  ").trimEnd());
    return [paint(table.title, "bold"), paint(heading, "blue"), ...lines].join("\n");
  });
  const head = [paint(printable(comparison.title), "bold"), ...introduction(comparison)].join("\n");
  return `${[head, ...tables, paint(legendOf(comparison).map(printable).join("\n"), "dim")].join("\n\n")}\n`;
}

export function toMarkdown(comparison: ComparisonReport): string {
  const spell = (text: string): string =>
    printable(text)
      .replace(/[\\`*_[\]|~$#!]|^[-+]/g, "\\$&")
      .replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const tables = tablesOf(comparison).map((table) => {
    const [heading = [], ...rows] = aligned(table, spell);
    const rule = heading.map(
      (cell, index) => "-".repeat(widthOf(cell) - 1) + (table.columns[index]?.numeric ? ":" : "-"),
    );
    return `## ${table.title}\n\n${[heading, rule, ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n")}`;
  });
  const legend = legendOf(comparison).map((line) => `- ${spell(line)}`);
  return `${[`# ${spell(comparison.title)}`, ...introduction(comparison).map(spell), ...tables, legend.join("\n")].join("\n\n")}\n`;
}

const LATEX: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // After the end of a row, a bracket or a star would be read as an argument of it.
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
};

/** Tables to include in a paper. They need no package. */
export function toLatex(comparison: ComparisonReport): string {
  const spell = (text: string): string =>
    printable(text).replace(/[\\~^<>|[\]*&%$#_{}]/g, (sign) => LATEX[sign] ?? `\\${sign}`);
  const tables = tablesOf(comparison).map((table) => {
    const [heading, ...rows] = aligned(table, spell).map((row) => `    ${row.join(" & ")} \\\\`);
    const alignment = table.columns.map(({ numeric }) => (numeric ? "r" : "l")).join("");
    const caption = `  \\caption{${spell(`${comparison.title}. ${table.title}.`)}}`;
    const body = ["    \\hline", heading, "    \\hline", ...rows, "    \\hline"];
    return [
      "\\begin{table}",
      "  \\centering\\footnotesize",
      caption,
      `  \\begin{tabular}{${alignment}}`,
      ...body,
      "  \\end{tabular}",
      "\\end{table}",
    ].join("\n");
  });
  return `${[...tables, `\\noindent{\\footnotesize ${legendOf(comparison).map(spell).join("\n")}}`].join("\n\n")}\n`;
}

/** One record for each cell, with plain numbers. */
export function toCsv({ rows }: ComparisonReport): string {
  const field = (value: string | number | boolean): string => {
    // A spreadsheet would run text that starts like a formula.
    const text = typeof value === "string" ? value.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'") : String(value);
    return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const heading = "file,analysis,mailbox,complete,status,states,transitions,ms,alarms,verdict,bounds";
  // The columns for the languages that are read across files come last, and only with such a file.
  const hasSystems = rows.some(isReadAcrossFiles);
  const records = rows.map((row) => [
    ...[
      row.file,
      row.analysis,
      row.mailbox,
      row.complete,
      row.status,
      row.states,
      row.transitions,
      row.ms,
      row.alarms,
      showVerdict(row),
    ],
    Object.entries(row.bounds)
      .map(([name, bound]) => `${name}=${bound ?? "none"}`)
      .join(" "),
    ...MEASURES.map(([measure]) => row.spurious?.[measure] ?? ""),
    row.spurious?.estimate ?? "",
    ...(hasSystems ? [row.system, row.unmeasured ?? "", row.note ?? ""] : []),
  ]);
  const lines = records.map((record) => `${record.map(field).join(",")}\n`);
  const more = hasSystems ? ",system,unmeasured,note" : "";
  return `${heading},spurious_mailboxes,spurious_messages_1,spurious_messages_2,estimate${more}\n${lines.join("")}`;
}
