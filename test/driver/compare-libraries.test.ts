import { expect, test } from "vitest";
import { cli, project } from "../harness/cli.js";

function rowsOf(folder: string, ...args: string[]) {
  const { status, stdout } = cli(folder, ["compare", ...args, "--format", "json"]);
  expect(status).toBe(0);
  return JSON.parse(stdout).rows;
}

const errorsOf = ({ findings }) =>
  [...new Set(findings.filter(({ rule }) => rule === "reachable-error").map(({ verdict }) => verdict))].join();

/** The budget is mostly spent on runs that look for the false alarms. */
const SMALL = ["--max-states", "20000"];

test("order proves that a door is opened before it is used, unless the transport has none", () => {
  const programs = ["Door.scala", "Hatch.java", "valve.js"].map(
    (name) => `${process.cwd()}/fixtures/comparison/${name}`,
  );
  const analyses = [{ mailbox: "set" }, { mailbox: "list:2" }, { mailbox: "list:2", delivery: "unordered" }];
  const rows = rowsOf(project({ "c.json": JSON.stringify({ programs, analyses }) }), "c.json", ...SMALL);
  expect(rows.map((row) => [row.status, errorsOf(row), row.alarms > 0])).toEqual(
    programs.flatMap(() => [
      ["complete", "possible", true],
      ["complete", "", false],
      ["complete", "confirmed", true],
    ]),
  );
  // A set lets `use` be taken from {open, use}. That leaves {open}, which is real only where the sends are two steps.
  expect(rows.filter(({ mailbox }) => mailbox === "set").map(({ spurious }) => Object.values(spurious))).toEqual([
    [0, 0, 1, false],
    [0, 0, 1, false],
    [1, 1, 1, false],
  ]);
});

test("a mailbox has one form, in whatever order its messages have come", () => {
  const text = `const { start, spawnStateless, dispatch } = require("nact");
const system = start();
const sink = spawnStateless(system, () => {}, "sink");
dispatch(spawnStateless(system, () => dispatch(sink, { type: "x" }), "left"), {});
dispatch(spawnStateless(system, () => dispatch(sink, { type: "y" }), "right"), {});`;
  // The sink has [], [x], [y], [x y] and [y x]. One multiset stands for the last two, and may give either message.
  const rows = rowsOf(project({ "a.js": text }), "a.js", "--mailbox", "exact,list:2,multiset:1");
  expect(rows.map(({ spurious }) => Object.values(spurious))).toEqual([
    [0, 0, 0, false],
    [0, 0, 0, false],
    [0, 0, 2, false],
  ]);
  expect(rows.map(({ states }) => states - rows[0].states)).toEqual([0, 0, -1]);
});

test("each machine of a file has its rows, which say what has no meaning for it", () => {
  const machine = (id: string) => `export const ${id} = createMachine({ id: "${id}", on: { go: {} } });`;
  const folder = project({ "a.js": `import { createMachine } from "xstate";\n${machine("up")}\n${machine("down")}` });
  const args = ["a.js", "--mailbox", "set", "--delivery", "unordered"];
  expect(rowsOf(folder, ...args)).toMatchObject(
    ["down", "up"].map((id) => ({
      system: `${id} in a.js`,
      spurious: null,
      unmeasured: expect.stringContaining("--mailbox does not apply"),
      note: expect.stringContaining("whatever --delivery says"),
    })),
  );
  expect(cli(folder, ["compare", ...args]).stdout).toMatch(/^set( +\d+){2} +\d of \d( +n\/a){3}$/m);
  expect(cli(folder, ["compare", ...args, "--format", "csv"]).stdout).toMatch(/,,,,,up in a\.js,"no actor was seen/);
});
