import { html, type Markup } from "../../report/html/markup.js";
import { page } from "../../report/html/page.js";
import type { ComparisonReport } from "./model.js";
import {
  analysesOf,
  legendOf,
  MEASURES,
  programNames,
  type ResultTable,
  showStates,
  showTime,
  spuriousIn,
  tablesOf,
} from "./tables.js";

/** Okabe and Ito's colors, which readers with any color vision can tell apart. */
const COLORS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999999", "#f0e442"];

interface Bar {
  readonly group: string;
  readonly analysis: string;
  readonly value: number;
  readonly text: string;
  /** Unfinished, or an estimate. */
  readonly marked: boolean;
}

export function toHtml(comparison: ComparisonReport): string {
  const { title, description, rows } = comparison;
  const [programs, analyses] = [programNames(comparison), analysesOf(comparison)];
  const chart = (caption: string, bars: readonly Bar[]): Markup => {
    const longest = bars.reduce((most, { value }) => Math.max(most, Math.log1p(value)), Number.MIN_VALUE);
    const lines = bars.map(({ group, analysis, value, text, marked }, index) => {
      const first = group !== bars[index - 1]?.group && "first";
      const color = COLORS[analyses.indexOf(analysis) % COLORS.length];
      return html`<b class="${first}">${first && group}</b><span class="muted ${first}">${analysis}</span>
<span class="bar ${first}${marked && " marked"}" style="--series: ${color}"><i style="width: ${((76 * Math.log1p(value)) / longest).toFixed(1)}%"></i>${text}</span>\n`;
    });
    return html`<figure><figcaption>${caption} <span class="muted">(logarithmic)</span></figcaption><div class="bars">${lines}</div></figure>`;
  };
  const cells = rows.map((row) => ({
    row,
    group: programs.get(row.system) ?? row.system,
    analysis: row.analysis,
    marked: row.status === "unfinished",
  }));
  const precision = MEASURES.flatMap(([measure, group]) =>
    analyses.map((analysis) => {
      const sum = spuriousIn(
        rows.filter((row) => row.analysis === analysis),
        measure,
      );
      return { group, analysis, ...sum, marked: sum.text.startsWith("~") };
    }),
  );
  return page(
    title,
    html`${description && html`<p>${description}</p>`}
<h2>Charts</h2>
${chart("Precision over all programs, lower is better", precision)}
<div class="charts">
${chart(
  "States",
  cells.map(({ row, ...bar }) => ({ ...bar, value: row.states, text: showStates(row) })),
)}
${chart(
  "Time in ms",
  cells.map(({ row, ...bar }) => ({ ...bar, value: row.ms, text: showTime(row.ms) })),
)}
</div>
<h2>Tables</h2>
${tablesOf(comparison).map(tableElement)}
<ul class="muted">${legendOf(comparison).map((line) => html`<li>${line}</li>`)}</ul>`,
  );
}

function tableElement({ title, columns, rows }: ResultTable): Markup {
  const kind = (index: number): string => (columns[index]?.numeric ? "number" : "text");
  return html`<div class="scroll"><table><caption>${title}</caption>
<thead><tr>${columns.map(({ heading }, index) => html`<th class="${kind(index)}">${heading}</th>`)}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${row.map((cell, index) => html`<td class="${kind(index)}">${cell}</td>`)}</tr>\n`)}</tbody>
</table></div>\n`;
}
