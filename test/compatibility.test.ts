// `fixtures/stored/release-0.1` has programs, and what that release wrote for them. None of it is ever written again.
import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { formatReport, lint } from "../src/index.js";
import { cli } from "./harness/cli.js";
import { inProject } from "./harness/project.js";
import { fieldsIn, flagsIn } from "./harness/results/interface.js";
import { IS_FULL_SIZE, sampled } from "./harness/sizes.js";

const RELEASE = path.resolve("fixtures/stored/release-0.1");
const read = (name: string) => JSON.parse(readFileSync(path.join(RELEASE, name), "utf8"));
const missing = (wanted: string[], found: string[]) => wanted.filter((one) => !found.includes(one));
const labelOf = ({ verdict, rule, location }) => `${verdict} ${rule} ${location.file}:${location.line}`;

/** Works in a copy, since some commands write. */
function inCopy() {
  const folder = inProject();
  cpSync(RELEASE, folder, { recursive: true });
  return folder;
}

describe("a report of the release", () => {
  const report = read("report.json");

  test("has schedules that still reproduce their findings, in every language", () => {
    const { replays } = JSON.parse(cli(RELEASE, ["run", "report.json", "--format", "json"]).stdout);
    const scheduled = report.findings.filter(({ schedule }) => schedule);
    expect(scheduled.filter((_, index) => !replays[index].reproduced).map(labelOf)).toEqual([]);
  });

  test.each(["text", "sarif", "github", "html"] as const)("can still be written as %s", async (format) => {
    inCopy();
    expect(await formatReport(report, format)).toContain("two-keys.rebeca");
  });
});

test("the release's baseline knows the same findings, and a report has the fields that it had", async () => {
  inCopy();
  const stored = read("report.json");
  const systems = stored.systems.filter(({ states }) => IS_FULL_SIZE || states < 500);
  const programs = sampled([...new Set<string>(systems.map(({ location }) => location.file))]);
  const report = await lint(programs, { baseline: "known.json", jobs: 1 });
  const known = stored.findings.filter(({ system }) => report.systems.some(({ name }) => name === system));
  expect([known.length > 0, report.skipped, report.baseline.stale]).toEqual([true, [], 0]);
  expect(missing(known.map(labelOf), report.suppressed.map(labelOf))).toEqual([]);
  if (!IS_FULL_SIZE) return;
  // What a schedule holds of an input depends on the run that was found.
  const fields = fieldsIn(stored).filter((field) => !/\.moves\[\]\.(event|inputs)/.test(field));
  expect([known.length, missing(fields, fieldsIn({ ...report, findings: report.suppressed }))]).toEqual([
    stored.findings.length,
    [],
  ]);
});

describe("the command line of the release", () => {
  const { flags, commands } = read("commands.json");

  test.each(Object.keys(flags))("`actor-lint %s` has all its flags and choices", (command) => {
    const { stdout } = cli(RELEASE, [...(command ? [command] : []), "--help"]);
    expect(missing(flags[command], flagsIn(stdout))).toEqual([]);
  });

  test.runIf(IS_FULL_SIZE)("gives the same exit codes, and JSON with the same fields", () => {
    const folder = inCopy();
    for (const { line, status, fields } of commands) {
      const result = cli(folder, line.split(" "));
      expect(result.status, `${line}\n${result.stderr}`).toBe(status);
      if (fields) expect(missing(fields, fieldsIn(JSON.parse(result.stdout))), line).toEqual([]);
    }
  });
});

describe("the library of the release", () => {
  test("has its functions and classes in the bundle", () => {
    const bundle = createRequire(import.meta.url)("../dist/bundle/index.cjs");
    const declared = readFileSync(path.join(RELEASE, "api.d.mts"), "utf8").match(/(?<=^export declare \w+ )\w+/gm);
    expect(declared.filter((name) => typeof bundle[name] !== "function")).toEqual([]);
  });

  test("has types that today's declarations fit", () => {
    const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ["lib.es2023.d.ts"], types: [] };
    const program = ts.createProgram([path.join(RELEASE, "uses-api.mts")], options);
    const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(program.getRootFileNames()[0]));
    expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
  });
});
