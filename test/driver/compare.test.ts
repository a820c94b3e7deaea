import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readConfig } from "../../src/driver/compare/config.js";
import { readFiles } from "../../src/driver/files.js";
import { fixture } from "../harness/analyze.js";
import { cli, project } from "../harness/cli.js";
import { HOSTILE } from "../harness/hostile.js";

function rowsOf(folder: string, ...args: string[]) {
  const { status, stdout } = cli(folder, ["compare", ...args, "--format", "json"]);
  expect(status).toBe(0);
  return JSON.parse(stdout).rows;
}

const onText = (text: string, ...args: string[]) => rowsOf(project({ "a.scm": text }), "a.scm", ...args);
const FOUR = ["--mailbox", "set,multiset:1,list:2,graph"];

test("graph alone proves an endless alternation", () => {
  const rows = onText(fixture("alternating-forever"), ...FOUR);
  expect(rows.map(({ analysis, complete, alarms }) => [analysis, complete, alarms])).toEqual([
    ["set", true, 2],
    ["multiset:1", true, 2],
    ["list:2", true, 2],
    ["graph", true, 0],
  ]);
  expect(rows[3]).toMatchObject({
    file: "a.scm",
    states: 11,
    spurious: { mailboxes: 0, messagesFromSpurious: 0, messagesFromReal: 0, estimate: true },
  });
});

test("a set gives spurious messages where order matters, and its own states are counted", () => {
  expect(onText(fixture("alternating-forever"), "--mailbox", "set")[0].spurious.messagesFromReal).toBe(2);
  const [{ spurious }] = onText(fixture("undo-history"), "--mailbox", "set");
  expect(spurious).toMatchObject({ mailboxes: 5, messagesFromSpurious: 12, estimate: false });
});

test("the multiset alone bounds one job at a time", () => {
  expect(onText(fixture("one-job-at-a-time"), ...FOUR).map(({ bounds }) => bounds.worker)).toEqual([
    null,
    1,
    null,
    null,
  ]);
});

test.each(["auto", "0cfa"])("spurious mailboxes and messages of two small programs, with %s values", (values) => {
  // The real mailboxes are [], [x], [y] and [x y]. A set adds none, but lets y be taken from {x y}.
  const ordered = "(define a (create (actor () (x () #t) (y () #t)))) (send a x) (send a y)";
  // Here x is only ever sent after y was handled, yet a set may keep y and so hold both.
  const causal = "(define a (create (actor () (x () #t) (y () (send self x))))) (send a y)";
  const counts = (text: string) =>
    onText(text, "--mailbox", "set,exact", "--values", values).map(({ spurious }) => Object.values(spurious));
  expect(counts(ordered)).toEqual([
    [0, 0, 1, false],
    [0, 0, 0, false],
  ]);
  expect(counts(causal)).toEqual([
    [1, 2, 0, false],
    [0, 0, 0, false],
  ]);
});

test("a sweep reports the least bound of the best precision", () => {
  const rows = onText(fixture("undo-history"), "--mailbox", "list:1..8,multiset:1..3");
  expect(rows.map(({ analysis, mailbox, sweep }) => [analysis, mailbox, sweep])).toEqual([
    ["list:1..8", "list:4", 4],
    ["multiset:1..3", "multiset:1", 1],
  ]);
});

test("a cell that passes its budget is marked, and the others go on", () => {
  const folder = project({ "a.scm": fixture("alternating-forever") });
  const args = ["a.scm", "--mailbox", "exact,graph", "--max-states", "500", "--repetitions", "3"];
  expect(rowsOf(folder, ...args).map(({ status, complete, bounds }) => [status, complete, bounds])).toEqual([
    ["unfinished", false, { closed: null }],
    ["complete", true, { closed: null }],
  ]);
  expect(cli(folder, ["compare", ...args]).stdout).toMatch(
    /exact +\d+\+ .*unfinished.*median of 3 runs.*\+ marks a search that passed its budget/s,
  );
});

test("a program that cannot be read is named, and the others go on", () => {
  const { status, stdout, stderr } = cli(project({ "a.scm": "(", "b.scm": "1" }), [
    "compare",
    ".",
    "--mailbox",
    "set",
    "--format",
    "json",
  ]);
  expect([status, stderr, JSON.parse(stdout).rows.length]).toEqual([
    2,
    "actor-lint: a.scm:1:1: this `(` is never closed\n",
    1,
  ]);
});

test("progress is shown without a terminal too, once a run takes a while", () => {
  const folder = project({ "a.scm": "1", "clock.cjs": "let now = 0; performance.now = () => (now += 3000);" });
  expect(cli(folder, ["compare", "a.scm", ...FOUR], { NODE_OPTIONS: "--require ./clock.cjs" }).stderr).toMatch(
    /^\[\d\/4\] a\.scm with \S+: \d+ states? explored$/m,
  );
});

describe("configs", () => {
  const config = (value: unknown) => ({
    "a.scm": fixture("undo-history"),
    "c.json": typeof value === "string" ? value : JSON.stringify(value),
  });
  const base = { programs: ["a.scm"], analyses: [{ mailbox: "set" }] };

  test("defaults apply unless an analysis or a flag says otherwise, and programs can be replaced", () => {
    const analyses = [{ name: "careless" }, { delivery: "fifo" }];
    const folder = project({
      ...config({ ...base, defaults: { delivery: "unordered", mailbox: "exact" }, analyses }),
      "b.scm": "1",
    });
    const summary = (...args: string[]) =>
      rowsOf(folder, "c.json", ...args).map(({ file, analysis, alarms }) => `${file} ${analysis} ${alarms}`);
    expect(summary()).toEqual(["a.scm careless 1", "a.scm fifo 0"]);
    expect(summary("--delivery", "pairwise")).toEqual(["a.scm careless 0", "a.scm pairwise 0"]);
    expect(summary("b.scm", "--mailbox", "graph")).toEqual(["b.scm graph 0"]);
  });

  test.each([
    [
      { ...base, analyses: [{ stepping: "big" }] },
      'c.json: analyses[0].stepping cannot be "big"; expected ordered, turn or small',
    ],
    [
      { ...base, analyses: [{}, { mailbox: "list" }] },
      'c.json: analyses[1].mailbox cannot be "list"; expected auto, exact, set, multiset, multiset:N',
    ],
    [
      { ...base, defaults: { delivery: "lossy" } },
      'c.json: defaults.delivery cannot be "lossy"; expected fifo, pairwise or unordered, then',
    ],
    [
      { ...base, analyses: [{ mailbx: "set" }] },
      "unknown key analyses[0].mailbx; the keys are name, mailbox, stepping, values, delivery, maxStates and timeout; did you mean `mailbox`?",
    ],
    [{ ...base, repetitions: 0 }, "c.json: repetitions cannot be 0; expected a whole number above 0"],
    [{ ...base, version: 2 }, "c.json: version cannot be 2; expected 1"],
    [
      { ...base, analyses: [{ mailbox: "list:4..1" }] },
      'c.json: analyses[0].mailbox cannot be "list:4..1"; a sweep goes upwards',
    ],
    [{ ...base, analyses: [{ name: "x" }, { name: "x" }] }, 'c.json: analyses[1].name has "x" a second time'],
    [{ ...base, analyses: [{ mailbox: "./gone.js" }] }, "the plug-in ./gone.js cannot be loaded: no such file"],
    [{ programs: ["a.scm"] }, "c.json: the key analyses is missing"],
    ['{\n  "programs": ["a.scm",]\n}', "c.json:2:24: this is not JSON"],
  ])("%j is refused", (value, message) => {
    const { status, stderr } = cli(project(config(value)), ["compare", "c.json"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });

  test.each(readdirSync("analyses").filter((name) => name.endsWith(".json") && !name.includes("schema")))(
    "%s is valid, and its programs exist",
    (name) => {
      const { programs } = readConfig(`analyses/${name}`);
      expect(readFiles(programs)).toMatchObject({ unread: [], sources: { length: programs.length } });
    },
  );

  test("the stepping config shows whole turns missing the error", () => {
    expect(rowsOf(".", "analyses/stepping.json").map(({ status, alarms }) => [status, alarms])).toEqual([
      ["complete", 1],
      ["complete", 1],
      ["unsound", 0],
    ]);
  });

  test("the Akka and nact config shows each abstraction proving other programs", () => {
    const rows = rowsOf(".", "analyses/akka-and-nact.json", "--max-states", "20000");
    expect(rows.filter(({ complete }) => complete)).toHaveLength(6 * 4);
    const proved = rows.filter(({ alarms }) => alarms === 0);
    expect(proved.map(({ file, mailbox }) => `${file.replace(/.*\//, "")} ${mailbox}`).sort()).toEqual([
      "Beacon.scala graph",
      "Door.scala graph",
      "Door.scala list:2",
      "Hatch.java graph",
      "Hatch.java list:2",
      "Raffle.scala multiset:1",
      "fare.js list:4",
      "valve.js graph",
      "valve.js list:2",
    ]);
  });

  test("every cell of the Table 2 config finishes", () => {
    const rows = rowsOf(".", "analyses/table-2.json", "--repetitions", "1");
    expect(rows.filter(({ complete, note }) => complete && !note)).toHaveLength(14 * 4);
  });
});

describe("a name stays text", () => {
  const write = (format: string, name: string) =>
    cli(project({ "a.scm": "1", "c.json": JSON.stringify({ programs: ["a.scm"], analyses: [{ name }] }) }), [
      "compare",
      "c.json",
      "--format",
      format,
    ]).stdout;

  test("in CSV", () => {
    expect(write("csv", '=1+1,"x"').split("\n")[1]).toMatch(
      /^a\.scm,"'=1\+1,""x""",auto,true,complete,2,1,[\d.]+,0,proved,,0,0,0,false$/,
    );
  });

  test("in Markdown", () => {
    expect(write("markdown", HOSTILE)).toContain(
      '| &#60;/script&#62;&#60;img src=x onerror=alert(1)&#62;"\\]; a\\\\N &#38;lt; \\|\\_%{ |',
    );
  });

  test("in LaTeX", () => {
    expect(write("latex", "a_b & 5% \\x{#}~")).toContain(
      " & a\\_b \\& 5\\% \\textbackslash{}x\\{\\#\\}\\textasciitilde{} & ",
    );
  });
});
