import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { RULES } from "../../src/rules/index.js";
import { fixture } from "../harness/analyze.js";
import { BIN, cli, project } from "../harness/cli.js";

const BUGGY = fixture("send-between-sends").replace(/ ; expect.*/g, "");
const CLEAN = fixture("undo-history");
const UNSURE = '(if (= (* 2 (read-int)) 7) (error "odd"))';

test("a finding reads as a frame and a schedule, and the report ends with what was proved", () => {
  const { status, stdout, stderr } = cli(project({ "ledger.scm": BUGGY }), ["ledger.scm"]);
  expect([status, stderr]).toEqual([1, ""]);
  expect(stdout).toBe(`error[reachable-error]: books do not balance (confirmed)
  --> ledger.scm:9:15
   |
 9 |     (audit () (error "books do not balance"))))
   |               ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
   1. main   sends transfer to clerk          ledger.scm:15
   2. clerk  handles transfer                 ledger.scm:12
   3. clerk  sends debit to ledger            ledger.scm:12
   4. main   sends audit to ledger            ledger.scm:16
   5. ledger handles debit, becomes halfway   ledger.scm:4
   6. ledger handles audit, and fails         ledger.scm:9
   = help: make the actor cope with this case, or order the messages so that it cannot arise

ledger.scm: 17 states
  proved     9 of 10 places cannot fail
             4 of 4 sends always find a handler
             4 of 4 sends are never dead letters
             2 of 2 mailboxes are bounded
  bounds     ledger  3
             clerk   1

1 system analyzed: 1 error confirmed.
`);
});

test.each([
  [["clean.scm"], 0],
  [["buggy.scm"], 1],
  [["buggy.scm", "--fail-on", "never"], 0],
  [["unsure.scm"], 0],
  [["unsure.scm", "--fail-on", "possible"], 1],
  [["clean.scm", "--max-states", "2"], 0],
  [["clean.scm", "--max-states", "2", "--fail-on", "possible"], 1],
  [["broken"], 0],
  [["broken", "--fail-on", "possible"], 1],
  [["broken/a.scm", "--fail-on", "never"], 2],
  [["clean.scm", "--no-reduction", "--timeout", "30"], 0],
])("%j exits with %i", (args, status) => {
  const folder = project({ "clean.scm": CLEAN, "buggy.scm": BUGGY, "unsure.scm": UNSURE, "broken/a.scm": "(" });
  expect(cli(folder, args).status).toBe(status);
});

describe("bad input", () => {
  test.each([
    [["--mailbx", "set"], /unknown option '--mailbx'/],
    [
      ["--mailbox", "list"],
      /--mailbox cannot be "list"; expected auto, exact, set, multiset, multiset:N, list:N, graph or a plug-in/,
    ],
    [["--stepping", "big"], /--stepping.*ordered, turn, small/],
    [["--max-states", "0"], /--max-states.*whole number/],
    [["--delivery", "fifo,slow"], /--delivery cannot be "fifo,slow"/],
    [["--delivery", "unordered", "compare", "a.scm"], /--delivery must come after the command compare/],
    [["run", "odd.json", "--delivery", "fifo"], /--delivery does not apply to a replay/],
    [["missing.scm"], /missing\.scm:1:1: cannot be read: no such file/],
    [["notes.txt"], /notes\.txt:1:1: actor-lint reads only .*\.scm/],
    [["a.scm", "-o", "a.scm"], /would overwrite an input/],
    [["a.scm", "-o", "a.scm/out"], /cannot write a\.scm\/out/],
    [["explain", "nosuch"], /there is no rule nosuch; the rules are reachable-error/],
    [["ir", "bad.scm"], /bad\.scm:1:2: `oops` is not defined/],
    [["run", "a.scm", "--replay", "notes.txt"], /notes\.txt:1:1: this is not JSON/],
    [["run", "odd.json"], /odd\.json: findings\[0\]\.rule is missing or malformed/],
  ])("%j", (args, message) => {
    const folder = project({
      "a.scm": CLEAN,
      "bad.scm": "(oops)",
      "notes.txt": "x",
      "odd.json": '{"version":1,"findings":[{}]}',
    });
    const { status, stderr } = cli(folder, args);
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(readFileSync(path.join(folder, "a.scm"), "utf8")).toBe(CLEAN);
  });

  test("the other files are still analyzed", () => {
    const { status, stdout } = cli(project({ "a.scm": "(oops", "b.scm": BUGGY }), [
      "a.scm",
      "gone.scm",
      "b.scm",
      "--format",
      "json",
    ]);
    const { skipped, findings } = JSON.parse(stdout);
    expect([status, skipped.map(({ location }) => location.file), findings.length]).toEqual([
      2,
      ["a.scm", "gone.scm"],
      1,
    ]);
  });
});

test("folders are searched in order, once, without node_modules or link cycles", () => {
  const folder = project({ "src/b.scm": "1", "src/a/z.scm": "1", "src/node_modules/x.scm": "(", "src/readme.md": "(" });
  symlinkSync("..", path.join(folder, "src/a/up"));
  const { systems, skipped } = JSON.parse(cli(folder, ["./src/", "src/a", "--format", "json"]).stdout);
  expect([systems.map(({ name }) => name), skipped]).toEqual([["src/a/z.scm", "src/b.scm"], []]);
  expect(cli(project(), []).stdout).toMatch(
    /^No actor code found; looked for \.scm and \.rebeca files, .* \.java files, .* xstate, .* \.cjs files\.\n$/,
  );
});

test("a file gives the same findings however it was saved", () => {
  const text = `; café\n${BUGGY}`;
  const files = {
    "plain.scm": text,
    "bom-crlf.scm": `\uFEFF${text.replaceAll("\n", "\r\n")}`,
    "utf16.scm": Buffer.from(`\uFEFF${text}`, "utf16le"),
    "latin1.scm": Buffer.from(text, "latin1"),
    "script.scm": `#!/usr/bin/env scheme\n${BUGGY}`,
  };
  const { findings } = JSON.parse(cli(project(files), ["--format", "json"]).stdout);
  expect(findings.map(({ location }) => [location.line, location.column])).toEqual(Array(5).fill([10, 15]));
});

describe("the terminal", () => {
  test("has color only where it is wanted", () => {
    const folder = project({ "a.scm": BUGGY });
    const colored = (env) => cli(folder, [], env).stdout.includes("\x1b[");
    expect([colored({}), colored({ FORCE_COLOR: "1" }), colored({ FORCE_COLOR: "1", NO_COLOR: "1" })]).toEqual([
      false,
      true,
      false,
    ]);
  });

  test("gets no control characters from a program", () => {
    const { stdout } = cli(project({ "a.scm": '(error "\x1b[2Jone\\ntwo")' }), []);
    expect(stdout).toContain("error[reachable-error]: \\u{1b}[2Jone\\ntwo (confirmed)");
    expect(stdout).not.toContain("\x1b");
  });

  test("shows a spinner with the states explored, and a pipe does not", () => {
    const terminal = `Object.assign(process.stderr, { isTTY: true, columns: 80, cursorTo() {}, clearLine() {}, moveCursor() {} });
      let now = 0; performance.now = () => (now += 100);`;
    const folder = project({
      "a.scm": fixture("patterns/fan-out").replaceAll(" 10)", " 20)"),
      "terminal.cjs": terminal,
    });
    expect(
      cli(folder, ["a.scm", "--no-reduction"], { NODE_OPTIONS: "--require ./terminal.cjs", CI: "", TERM: "xterm" })
        .stderr,
    ).toMatch(/a\.scm: [1-9][\d,]* states explored/);
    expect(cli(folder, ["a.scm"], { CI: "" }).stderr).toBe("");
  });

  test("may close the pipe early", () => {
    const folder = project({ "a.scm": "(display 1)\n".repeat(5000) });
    const { stderr } = spawnSync("sh", ["-c", '"$0" "$1" ir a.scm | head -n 1', process.execPath, BIN], {
      cwd: folder,
      encoding: "utf8",
    });
    expect(stderr).toBe("");
  });
});

describe("run", () => {
  test("a seed decides the schedule", () => {
    const folder = project({ "a.scm": BUGGY });
    const outputs = ["1", "1", "2", "3", "4"].map((seed) => cli(folder, ["run", "a.scm", "--seed", seed]).stdout);
    expect(outputs[0]).toBe(outputs[1]);
    expect(new Set(outputs).size).toBeGreaterThan(1);
  });

  test("an endless program stops at the limit", () => {
    const { status, stdout } = cli(project({ "a.scm": fixture("alternating-forever") }), [
      "run",
      "a.scm",
      "--max-steps",
      "5",
    ]);
    expect([status, stdout.split("\n").at(-2)]).toEqual([
      0,
      "After 5 steps, the program was still running (--max-steps).",
    ]);
  });

  test("replays a finding from a report, and tells when it is gone", () => {
    const folder = project({ "a.scm": BUGGY, "mended/a.scm": BUGGY.replace('(error "books do not balance")', "#t") });
    expect(cli(folder, ["a.scm", "--format", "json", "--output", "out/report.json"]).stdout).toBe("");
    for (const args of [
      ["a.scm", "--replay", "out/report.json"],
      ["out/report.json", "--finding", "1"],
    ]) {
      expect(cli(folder, ["run", ...args])).toMatchObject({
        status: 1,
        stdout: expect.stringContaining("Reproduced: reachable-error at a.scm:9:15."),
      });
    }
    const mended = cli(folder, ["run", "mended/a.scm", "--replay", "out/report.json"]);
    expect(mended).toMatchObject({ status: 0, stdout: expect.stringContaining("Not reproduced") });
  });
});

test("ir prints A-normal form with positions", () => {
  const text = "(define b (actor (n) (add (m) (become b (+ n (* m 2))))))\n(send (create b 0) add 1)";
  expect(cli(project({ "a.scm": text }), ["ir", "a.scm"]).stdout.replace(/ +;/g, " ;")).toBe(`; a.scm

procedure @main() ; 1:1
  let %1 = create @b(0) ; 2:7
  let %2 = send add(1) to %1 ; 2:1
  return %2

behavior @b(n) ; 1:11
  on add(m) ; 1:22
    let %3 = multiply(m, 2) ; 1:46
    let %4 = add(n, %3) ; 1:41
    let %5 = become @b(%4) ; 1:31
    return %5
`);
});

test("explain gives a rule's help, or lists the rules", () => {
  expect(cli(".", ["explain", "dead-letter"]).stdout).toMatch(/^dead-letter \(warning\): .*To mend it.*\(terminate\)/s);
  expect(cli(".", ["explain"]).stdout.trim().split("\n")).toHaveLength(RULES.length + 1);
});

test.each([
  ["nact/cycle-of-three.ts", "send instead of awaiting"],
  ["akka/TypedDeadlock.scala", "pipe the future"],
  ["rebeca/two-keys.rebeca", "every turn leaves some message"],
])("the help for the deadlock of %s is in the words of its language", (name, words) => {
  expect(cli(".", [`fixtures/${name}`]).stdout).toMatch(new RegExp(`help: .*${words}`));
});
