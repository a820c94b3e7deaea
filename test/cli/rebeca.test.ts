import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cli, project } from "../harness/cli.js";
import { check } from "../harness/rebeca.js";

const read = (name: string) => readFileSync(`fixtures/rebeca/${name}`, "utf8");

describe("the command", () => {
  const files = {
    "m.rebeca": read("ltl/lift.rebeca"),
    "m.property": read("ltl/lift.property"),
    "other.property": "property { Assertion { Low: lift.level < 1; } }",
  };

  test.each([
    [["m.rebeca"], 1, /GoesUp/],
    [["m.rebeca", "m.property"], 1, /GoesUp/],
    [[".", "--no-property"], 0, /no findings/],
    [["m.rebeca", "--property", "other.property"], 1, /1 error confirmed/],
    [["m.rebeca", "--property", "gone.property"], 2, /gone.property:1:1: cannot be read/],
    [["other.property"], 2, /give this file with --property/],
    [["graph", "m.rebeca"], 0, /lower: Floor\(lift, false, false, 0\)/],
    [["compare", "m.rebeca", "--mailbox", "exact,list:2", "--format", "json"], 0, /"states": 20,/],
    [["ir", "m.rebeca"], 0, /create @start Floor/],
  ])("%j", (args, status, output) => {
    const result = cli(project(files), args);
    expect([result.status, result.stdout + result.stderr]).toEqual([status, expect.stringMatching(output)]);
  });

  test("replays a report with the properties that it was made with", () => {
    const folder = project({ ...files, "other.property": "property { LTL { Up: F(lift.level == 1); } }" });
    cli(folder, ["m.rebeca", "--property", "other.property", "--format", "json", "--output", "report.json"]);
    expect(cli(folder, ["run", "report.json"]).stdout).toMatch(
      /can repeat for ever[\s\S]*Reproduced: property-violation at other.property/,
    );
  });

  test("a faulty property file fails the run, and the model is still checked", () => {
    const { status, stdout } = cli(
      project({ "m.rebeca": read("two-keys.rebeca"), "m.property": "property { LTL { A: F(" }),
      ["m.rebeca"],
    );
    expect([status, stdout]).toEqual([2, expect.stringMatching(/error\[deadlock\][\s\S]*expected an expression/)]);
  });

  test("a comment in a property file suppresses its finding", async () => {
    const properties =
      "property { LTL {\n// actor-lint-ignore property-violation -- known\nUp: F(lift.level == 1); } }";
    const { findings, suppressed } = await check(read("ltl/lift.rebeca"), properties);
    expect([findings, suppressed.length]).toEqual([[], 1]);
  });
});
