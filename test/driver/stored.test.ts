import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { replay } from "../../src/index.js";
import { cli } from "../harness/cli.js";

test("every witness in a version 1 report replays to the same trace", () => {
  const { findings } = JSON.parse(readFileSync("fixtures/stored/report-v1.json", "utf8"));
  const { replays } = JSON.parse(cli("fixtures/stored", ["run", "report-v1.json", "--format", "json"]).stdout);
  const outline = ({ trace }) => trace.map(({ actor, kind }) => `${actor} ${kind}`);
  expect(replays.map(({ reproduced }) => reproduced)).toEqual([true, true, true]);
  expect(replays.map(outline)).toEqual(findings.map(outline));
});

test("a version 1 config opens", () => {
  const { rows } = JSON.parse(cli("fixtures/stored", ["compare", "config-v1.json", "--format", "json"]).stdout);
  expect(rows.map(({ analysis }) => analysis)).toEqual(["counted", "graph small 0cfa pairwise"]);
});

test("a version 1 project config selects the same files, levels and options", () => {
  const { findings, systems } = JSON.parse(cli("fixtures/stored/project-v1", ["--format", "json"]).stdout);
  expect(findings.map(({ level, location }) => `${level} ${location.file}`)).toEqual([
    "error src/door.scm",
    "note src/legacy/door.scm",
  ]);
  expect(systems.map(({ assumptions }) => assumptions.length)).toEqual([0, 1]);
});

test("a version 1 baseline still knows its findings", () => {
  const { status, stdout } = cli("fixtures/stored/baseline-v1", ["--fail-on", "possible", "--format", "json"]);
  const { findings, suppressed, baseline } = JSON.parse(stdout);
  expect([status, findings, baseline]).toEqual([0, [], { file: "known.json", stale: 0 }]);
  expect(suppressed.map(({ verdict, location }) => `${verdict} ${location.line}`)).toEqual([
    "confirmed 5",
    "possible 6",
  ]);
});

test("a stored schedule with inputs and timers replays, and stops doing so once the fault is mended", async () => {
  const [finding] = JSON.parse(readFileSync("fixtures/stored/scripts-v1/report.json", "utf8")).findings;
  const source = { file: "moved/turnstile.ts", text: readFileSync("fixtures/stored/scripts-v1/turnstile.ts", "utf8") };
  expect((await replay(source, finding)).reproduced).toBe(true);
  expect((await replay({ ...source, text: source.text.replace("> 200", "< 0") }, finding)).reproduced).toBe(false);
});
