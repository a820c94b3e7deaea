import type { Skipped } from "../model/losses.js";
import { certaintyOf, type Finding, type Level, type ShownStep, stepsOf } from "../rules/finding.js";
import { type Location, showLocation } from "../support/location.js";
import { count } from "../support/words.js";
import { adviceFor } from "./catalog.js";
import type { FormatOptions } from "./index.js";
import type { Report, SystemReport } from "./report.js";
import { selectShown } from "./shown.js";
import type { Sources } from "./sources.js";
import { proofsOf, summarize, uncheckedOf } from "./summary.js";
import { type Paint, padEnd, printable, type Style, widthOf } from "./terminal.js";

const LEVEL_STYLES: Readonly<Record<Level, Style>> = { error: "red", warning: "yellow", note: "cyan" };
/** A longer trace is shown without its middle. */
const MAX_STEPS = 40;
/** How much of a long line is shown before the place, and in all. */
const CONTEXT = 80;
const MAX_LINE = 160;

/** Renders reports for a terminal. Every method returns lines. */
export class TextRenderer {
  constructor(
    private readonly sources: Sources,
    private readonly paint: Paint,
  ) {}

  /** A quiet report leaves out the systems that are complete. */
  report(report: Report, { quiet, verbose }: Pick<FormatOptions, "quiet" | "verbose"> = {}): string {
    const { shown, omission } = selectShown(report.findings, verbose);
    const blocks = [
      ...shown.map((finding) => this.finding(finding)),
      ...report.skipped.map((part) => this.skipped(part)),
      ...report.systems.filter(({ complete }) => !(quiet && complete)).map((system) => this.system(system)),
      [...omission, this.paint(summarize(report), "bold")],
    ];
    return `${blocks.map((lines) => lines.join("\n")).join("\n\n")}\n`;
  }

  finding(finding: Finding): string[] {
    const { rule, level, message, location, related } = finding;
    const { paint } = this;
    const style = LEVEL_STYLES[level];
    const margin = " ".repeat(String(location.line).length + 2);
    const advice = adviceFor(rule, location);
    return [
      `${paint(`${level}[${rule}]`, "bold", style)}${paint(`: ${printable(message)}`, "bold")} (${certaintyOf(finding)})`,
      ...this.frame(location, style),
      ...this.trace(stepsOf(finding), MAX_STEPS),
      ...related.map(
        (place) => `${margin}${paint("=", "blue")} ${printable(`${showLocation(place)}: ${place.message}`)}`,
      ),
      ...(advice ? [`${margin}${paint("=", "blue")} ${paint("help:", "bold")} ${advice}`] : []),
    ];
  }

  skipped({ reason, location, benign }: Skipped): string[] {
    return [
      `${this.paint("skipped", "bold", benign ? "cyan" : "red")}${this.paint(`: ${printable(reason)}`, "bold")}`,
      ...this.frame(location, "red"),
    ];
  }

  trace(trace: readonly ShownStep[], limit = Number.POSITIVE_INFINITY): string[] {
    const numbered = trace.map(({ actor, step, location }, index) => ({
      actor: printable(actor),
      step: printable(step),
      location,
      index,
    }));
    const shown = trace.length > limit ? [...numbered.slice(0, limit / 4), ...numbered.slice(-0.75 * limit)] : numbered;
    const actorWidth = shown.reduce((width, { actor }) => Math.max(width, widthOf(actor)), 0);
    const stepWidth = shown.reduce((width, { step }) => Math.max(width, Math.min(widthOf(step), 60)), 0);
    const numberWidth = String(trace.length).length + 3;
    const indent = " ".repeat(numberWidth - 1);
    const lines = shown.flatMap(({ actor, step, location, index }, position) => {
      const gap = index - (shown[position - 1]?.index ?? -1) - 1;
      const place = this.paint(printable(`${location.file}:${location.line}`), "dim");
      const line = `${String(index + 1).padStart(numberWidth)}. ${this.paint(padEnd(actor, actorWidth), "bold")} ${padEnd(step, stepWidth)}   ${place}`;
      return gap > 0 ? [`${indent}... ${count(gap, "more step")}, which --format json lists`, line] : [line];
    });
    const loop = trace.findIndex((step) => step.repeats) + 1;
    if (loop === 0) return lines;
    return [
      ...lines,
      `${indent}${loop === trace.length ? `step ${loop}` : `steps ${loop} to ${trace.length}`} can repeat for ever`,
    ];
  }

  private frame(location: Location, style: Style): string[] {
    const { paint } = this;
    const { file, line, column, endLine, endColumn } = location;
    const margin = " ".repeat(String(line).length + 2);
    const arrow = `${margin.slice(1)}${paint("-->", "blue")} ${printable(showLocation(location))}`;
    const text = this.sources.lines(file)[line - 1];
    if (!text || (line === endLine && column === endColumn)) return [arrow];
    const from = Math.max(0, column - 1 - CONTEXT);
    const to = from + MAX_LINE;
    const before = (from > 0 ? "..." : "") + printable(text.slice(from, column - 1));
    const marked = printable(text.slice(column - 1, Math.min(to, endLine === line ? endColumn - 1 : to)).trimEnd());
    const bar = paint("|", "blue");
    return [
      arrow,
      `${margin}${bar}`,
      ` ${paint(String(line), "blue")} ${bar} ${before}${printable(text.slice(column - 1, to))}${text.length > to ? "..." : ""}`,
      `${margin}${bar} ${" ".repeat(widthOf(before))}${paint("^".repeat(Math.max(1, widthOf(marked))), "bold", style)}`,
    ];
  }

  private system(system: SystemReport): string[] {
    const { name, complete, shortfall, states, assumptions, actors } = system;
    const { paint } = this;
    const rows = (label: string, style: Style, texts: readonly string[]): string[] =>
      texts.map((text, index) => `  ${paint((index === 0 ? label : "").padEnd(10), style)} ${printable(text)}`);
    const proofs = proofsOf(system);
    const width = actors.reduce((most, actor) => Math.max(most, widthOf(actor.name)), 0);
    const bounds = actors.map(({ name, bound, peak, queueSize }) => {
      const reached = peak === bound ? "" : ` (a run reached ${peak})`;
      return `${padEnd(name, width)}  ${bound ?? "none proved"}${reached}${queueSize === undefined ? "" : `, in a queue of size ${queueSize}`}`;
    });
    return [
      `${paint(printable(name), "bold")}: ${count(states, "state")}`,
      ...rows(complete ? "note" : "unfinished", "yellow", shortfall ? [shortfall] : []),
      ...rows("unchecked", "yellow", uncheckedOf(system)),
      ...rows(
        "assumed",
        "yellow",
        assumptions.map(({ message }) => message),
      ),
      ...rows("proved", "green", proofs.length > 0 ? proofs : ["nothing"]),
      ...rows("bounds", "green", bounds),
    ];
  }
}
