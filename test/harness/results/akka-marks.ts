/** Compares a report with the `expect:` comments of the program that it is about. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import type { Finding, Report, Source } from "../../../src/index.js";

const MARK = /(expect-bound|expect-assumption|expect-incomplete|expect): ([\w-]+)(?: (possible|likely))?/g;

/** A case is a file, or a folder of files. */
export function sourcesOf(path: string): Source[] {
  if (!statSync(path).isDirectory()) return [{ file: path, text: readFileSync(path, "utf8") }];
  return readdirSync(path).flatMap((name) => sourcesOf(`${path}/${name}`));
}

/** The expected findings, bounds and assumptions that are missing, and the errors and warnings that are not expected. */
export function differences(sources: readonly Source[], { findings, systems, skipped }: Report): string[] {
  const marks = sources.flatMap(({ file, text }) =>
    text
      .split("\n")
      .flatMap((row, at) =>
        [...row.matchAll(MARK)].map(([, kind, value, certainty]) => ({ kind, value, certainty, file, line: at + 1 })),
      ),
  );
  const isAt = (mark, { file, line }) => file === mark.file && line === mark.line;
  const fits = (mark, { rule, verdict, likely, location, related }: Finding) =>
    rule === mark.value &&
    verdict === (mark.certainty ? "possible" : "confirmed") &&
    (mark.certainty !== "likely" || likely) &&
    // Each wait of a deadlock is marked.
    [location, ...(rule === "deadlock" ? related : [])].some((place) => isAt(mark, place));
  const incomplete = systems.filter(({ complete }) => !complete);
  const isExcused = ({ name }) =>
    marks.some(({ kind, value }) => kind === "expect-incomplete" && name.startsWith(`${value} `));
  const unmet = marks.flatMap((mark) => {
    const { kind, value, line } = mark;
    if (kind === "expect") return findings.some((finding) => fits(mark, finding)) ? [] : `${line}: no ${value}`;
    if (kind === "expect-incomplete")
      return incomplete.some(({ name }) => name.startsWith(`${value} `)) ? [] : `${line}: ${value} is complete`;
    if (kind === "expect-assumption") {
      const assumed = systems.flatMap(({ assumptions }) => assumptions);
      return assumed.some(({ message }) => message.includes(value)) ? [] : `${line}: nothing is assumed of ${value}`;
    }
    const actors = systems.flatMap((system) => system.actors).filter(({ location }) => isAt(mark, location));
    const bound = Math.max(...actors.map((actor) => actor.bound ?? Number.POSITIVE_INFINITY));
    return bound === Number(value) ? [] : `${line}: the bound is ${bound}, not ${value}`;
  });
  const stray = findings
    .filter((finding) => finding.level !== "note" && !marks.some((mark) => fits(mark, finding)))
    .map(({ location, verdict, rule, message }) => `${location.line}: ${verdict} ${rule}: ${message}`);
  return [
    ...unmet,
    ...stray,
    ...(systems.length === 0 ? ["no system"] : []),
    ...incomplete.filter((system) => !isExcused(system)).map(({ name, shortfall }) => `${name}: ${shortfall}`),
    ...skipped.map(({ location, reason }) => `${location.line}: ${reason}`),
  ];
}
