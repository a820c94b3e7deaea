import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { type Finding, type LintOptions, lintSources } from "../../src/index.js";

export function fixture(name: string) {
  return readFileSync(new URL(`../../fixtures/lambda/${name}.scm`, import.meta.url), "utf8");
}

export function keyOf({ rule, location }: Finding) {
  return `${rule}@${location.line}:${location.column}`;
}

/** Lints one program, which must be readable. `alarms` are its errors and warnings. */
export async function analyze(text: string, options: LintOptions = {}) {
  const report = await lintSources([{ file: "test.scm", text }], options);
  expect(report.skipped).toEqual([]);
  const { findings, systems } = report;
  const system = systems[0];
  const alarms = findings.filter(({ level }) => level !== "note");
  return {
    report,
    system,
    findings,
    alarms,
    verdicts: alarms.map(({ rule, verdict, location }) => `${verdict} ${rule}@${location.line}`),
    bounds: Object.fromEntries(system.actors.map(({ name, bound }) => [name, bound])),
  };
}
