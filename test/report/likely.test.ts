import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { fails } from "../../src/cli/fail-on.js";
import { entryOf, pairUp } from "../../src/driver/baseline/entries.js";
import { applySuppressions } from "../../src/driver/suppressions/apply.js";
import { formatReport, replay } from "../../src/index.js";
import { factsOfAlarms } from "../../src/model/facts.js";
import { Sources } from "../../src/report/sources.js";
import { certaintyOf, mergeFindings } from "../../src/rules/finding.js";
import { judge } from "../../src/rules/judge.js";
import { cli, project } from "../harness/cli.js";

const at = (line: number, file = "Till.scala") => ({ file, line, column: 1, endLine: line, endColumn: 5 });
const evidence = [
  { actor: "Clerk", step: "sends Close to Till", location: at(1, "Clerk.scala") },
  { actor: "Till", step: "handles Close, and fails", location: at(2) },
];
const STANDINGS = {
  confirmed: { kind: "evident" },
  likely: { kind: "likely", evidence },
  possible: { kind: "open", obstacle: "the amount is not known" },
};
const sources = [
  { file: "Till.scala", text: "open()\nfail()\nfail()\nfail()\n" },
  { file: "Clerk.scala", text: "till ! Close\n" },
];

function judged(standing, location = at(2), more = {}) {
  const alarm = { kind: "failure", error: "the till is short", location, ...more };
  return judge(factsOfAlarms({ name: "shop", location }, [alarm], standing));
}
const found = (certainty: string, location = at(2)) => judged(STANDINGS[certainty], location).findings[0];
const reportOf = (...findings) => ({ version: 1, findings: mergeFindings(findings), systems: [], skipped: [] });
const mixed = reportOf(found("possible", at(2)), found("likely", at(3)), found("confirmed", at(4)));

describe("a likely standing", () => {
  test("gives a possible finding with evidence, and without an obstacle", () => {
    const { findings, tally } = judged(STANDINGS.likely);
    const { message } = found("confirmed");
    expect(findings).toMatchObject([{ verdict: "possible", likely: true, evidence, trace: [], message }]);
    expect(tally.checks["reachable-error"]).toMatchObject({ confirmed: 0, possible: 1 });
    expect(found("possible")).not.toHaveProperty("likely");
  });

  test("is not enough for an alarm that is a fault only with its run", () => {
    const { findings, losses } = judged(STANDINGS.likely, at(2), { onlyIfConfirmed: true });
    expect([findings, losses.length]).toEqual([[], 1]);
  });

  test("does not say of a mailbox that it grows", () => {
    const creates = [{ name: "Till", location: at(1), peak: 0, flood: STANDINGS.likely }];
    const { findings } = judge({ ...factsOfAlarms(creates[0], [], STANDINGS.likely), creates });
    expect(findings).toMatchObject([{ likely: true, message: "the mailbox of Till may grow without limit" }]);
  });

  test.each([
    ["possible likely", "likely"],
    ["likely possible", "likely"],
    ["likely confirmed possible", "confirmed"],
    ["confirmed likely", "confirmed"],
  ])("of %s, merged, leaves %s", (all, best) => {
    expect(mergeFindings(all.split(" ").map((one) => found(one))).map(certaintyOf)).toEqual([best]);
  });
});

test.each([
  ["confirmed", [true, false, false]],
  ["likely", [true, true, false]],
  ["possible", [true, true, true]],
  ["never", [false, false, false]],
])("--fail-on %s", (failOn, expected) => {
  expect(Object.keys(STANDINGS).map((one) => fails(reportOf(found(one)), failOn))).toEqual(expected);
  expect(fails(reportOf({ ...found("likely"), level: "note" }), failOn)).toBe(false);
  expect(fails({ ...reportOf(), systems: [{ complete: false }] }, failOn)).toBe(failOn === "possible");
});

describe("the formats", () => {
  test("text numbers the evidence, and counts what is only possible", async () => {
    const text = await formatReport(mixed, "text", { sources });
    expect(text.match(/\(\w+\)$/gm)).toEqual(["(likely)", "(confirmed)"]);
    expect(text).toMatch(/1\. Clerk sends Close to Till +Clerk\.scala:1\n +2\. Till {2}handles Close, and fails/);
    expect(text.split("\n").slice(-3)).toEqual([
      "1 possible finding is not shown; --verbose shows it.",
      "0 systems analyzed: 1 error confirmed; 1 error likely; 1 error possible.",
      "",
    ]);
  });

  test.each(["text", "github"])("%s shows a possible finding in a model, or if verbose", async (format) => {
    const files = ["a.scm", "a.rebeca", "a.property", "a.ts", "a.cjs", "A.scala", "A.java"];
    const report = reportOf(...files.map((file) => found("possible", at(1, file))));
    const [short, long] = [await formatReport(report, format), await formatReport(report, format, { verbose: true })];
    expect(files.filter((file) => short.includes(file))).toEqual(files.slice(0, 3));
    expect(short).toContain("\n4 possible findings are not shown; --verbose shows them.\n");
    expect([files.filter((file) => long.includes(file)), long.includes("not shown")]).toEqual([files, false]);
  });

  test("an annotation has the rule's level, and comes after those that are confirmed", async () => {
    const lines = (await formatReport(mixed, "github", { verbose: true })).split("\n").slice(0, 3);
    const kinds = lines.map((line) => /^::(\w+) .*?::.*? \((\w+)\)%0A/.exec(line).slice(1).join(" "));
    expect(kinds).toEqual(["error confirmed", "error likely", "notice possible"]);
    expect(lines[1]).toContain("1. Clerk sends Close to Till");
  });

  test("SARIF has the rule's level, and the evidence as a code flow", async () => {
    const log = JSON.parse(await formatReport(mixed, "sarif", { sources }));
    const schema = JSON.parse(readFileSync("sarif-schema/actor-lint-sarif.schema.json", "utf8"));
    const validate = new Ajv({ strictTypes: false }).compile(schema);
    expect(validate(log) ? [] : validate.errors).toEqual([]);
    const [possible, likely] = log.runs[0].results;
    expect([possible.level, likely.level]).toEqual(["note", "error"]);
    expect(likely.properties).toEqual({ verdict: "possible", likely: true });
    expect(likely.message.text).toContain("Likely: a path of 2 steps");
    expect(likely.codeFlows[0].threadFlows.map(({ locations }) => locations[0].location.message.text)).toEqual([
      "1. Clerk sends Close to Till",
      "2. Till handles Close, and fails",
    ]);
  });

  test("the page links each step to its line, also in a file without a finding", async () => {
    const page = await formatReport(mixed, "html", { sources });
    const [, id] = /<li><b>Clerk<\/b> sends Close to Till <a href="#([^"]+)">/.exec(page);
    expect(page).toContain(`<div id="${id}" data-line="1">till ! Close</div>`);
    expect(page).toContain("(likely)");
    expect(page).toContain("(possible)");
  });

  test("the program's text in the evidence stays text", async () => {
    const step = { actor: "<img src=x>", step: "sends \x1b[2J\n::error::[a](b)", location: at(1) };
    const report = reportOf(...judged({ kind: "likely", evidence: [step] }).findings);
    for (const format of ["text", "github"])
      expect(await formatReport(report, format)).toContain("\\u{1b}[2J\\n::error");
    expect(await formatReport(report, "html")).not.toContain("<img");
    expect(await formatReport(report, "sarif")).not.toContain("[a](b)");
  });
});

test("a baseline's entry covers what is no more certain, and one that does not say covers a likely finding", () => {
  const entries = Object.keys(STANDINGS).map((one) => entryOf(found(one), "Till.scala", ["", "fail()"]));
  const covered = (known) => entries.map((entry) => pairUp([entry], [known])[0] === 0);
  expect([...entries, { ...entries[2], likely: undefined }].map(covered)).toEqual([
    [true, true, true],
    [false, true, true],
    [false, false, true],
    [false, true, true],
  ]);
});

test("a comment suppresses a likely finding, which keeps its evidence", async () => {
  const texts = [{ file: "Till.scala", text: "// actor-lint-ignore reachable-error\nfail()\n" }];
  const coverage = { isOurs: () => true, isSettled: () => true };
  const result = await applySuppressions([found("likely")], { sources: texts }, new Sources(texts), coverage);
  expect(result).toMatchObject({ findings: [], suppressed: [{ likely: true, evidence }] });
});

test("a likely finding cannot be replayed", async () => {
  await expect(replay(sources[0], found("likely"))).rejects.toThrow("this likely reachable-error has no schedule");
  const { status, stderr } = cli(project({ "r.json": JSON.stringify(mixed) }), ["run", "r.json"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("a likely finding has evidence, but no schedule")]);
});

test("the command shows a possible finding with --verbose, or if it fails the run", () => {
  const folder = project({
    "actor-lint.config.json": '{ "failOn": "likely" }',
    "Dial.scala": `import akka.actor._
      class Dial extends Actor { def receive = { case "turn" => if (System.nanoTime() % 7 == 3) throw new Error("jammed") } }`,
  });
  const outcomes = [[], ["--verbose"], ["--fail-on", "possible"]].map((flags) => {
    const { status, stdout } = cli(folder, flags);
    return [status, stdout.includes("(possible)"), stdout.includes("not shown")];
  });
  expect(outcomes).toEqual([
    [0, false, true],
    [0, true, false],
    [1, true, false],
  ]);
});
