import { describe, expect, test } from "vitest";
import { lintSources } from "../../../src/index.js";
import { cli, project } from "../../harness/cli.js";
import { brief, lintText, NACT, throwing, XSTATE } from "../../harness/scripts.js";

describe("what cannot be read", () => {
  test("a file that does not parse is reported with its place, and the rest go on", async () => {
    const report = await lintSources([
      { file: "broken.ts", text: "const fine = 1;\nconst wrong = (1 +;\n" },
      { file: "a.ts", text: throwing("", "true") },
    ]);
    expect(report.skipped).toMatchObject([
      { reason: "syntax error: Expression expected", location: { line: 2, column: 19 } },
    ]);
    expect(brief(report)).toEqual(["confirmed reachable-error 3"]);
  });

  test("an imported file that does not parse gives unknown values", async () => {
    const report = await lintSources([
      { file: "flags.ts", text: "export const strict = ;" },
      { file: "a.ts", text: throwing('import { strict } from "./flags";', "strict") },
    ]);
    expect([report.skipped.length, ...brief(report)]).toEqual([1, "possible reachable-error 3"]);
  });

  test.each([
    ["Machine", 'import { Machine } from "xstate";\nexport const m = Machine({});'],
    ["cond", `${XSTATE}export const m = createMachine({ on: { go: { cond: "ready" } } });`],
    ["services", `${XSTATE}export const m = createMachine({}, { services: {} });`],
  ])("XState 4 is skipped when it has %s", async (_, text) => {
    const { systems, skipped } = await lintText(text);
    expect([systems, skipped.map(({ reason }) => reason)]).toEqual([[], [expect.stringContaining("XState 4")]]);
  });

  test("XState 4 is skipped when package.json asks for it, which does not fail a named file", () => {
    const folder = project({
      "package.json": '{ "dependencies": { "xstate": "^4.38.0" } }',
      "a.ts": `${XSTATE}export const m = createMachine({});`,
    });
    expect(cli(folder, ["a.ts"])).toMatchObject({ status: 0, stdout: expect.stringContaining("XState 4") });
  });

  test("a machine whose states come from unknown code is skipped, not proved", async () => {
    const report = await lintText(
      `${XSTATE}import { states } from "kit";\nexport const m = createMachine({ states });`,
    );
    expect([report.systems, report.skipped[0].reason]).toEqual([[], expect.stringContaining("cannot be followed")]);
  });

  test.each([
    ["brackets", `${"[".repeat(20_000)}${"]".repeat(20_000)}`],
    ["operators", `1${" + 1".repeat(20_000)}`],
    ["arrows", `${"x => ".repeat(20_000)}1`],
  ])("deep %s are refused", async (_, expression) => {
    const { skipped } = await lintText(`${NACT}const deep = ${expression};`);
    expect(skipped.map(({ reason }) => reason)).toEqual(["the code is nested more than 500 levels deep"]);
  });

  test("a tree without actor code has no systems, whatever its comments and strings say", async () => {
    const report = await lintText('// import "xstate"\nexport const name = \'import { spawn } from "nact"\';');
    expect([report.systems, report.skipped]).toEqual([[], []]);
  });
});

test("what a function declares after its machine is unknown there, not undefined", async () => {
  const text = `${XSTATE}import { useRef } from "react";
    export function Field() {
      const machine = createMachine({ on: { focus: { actions: () => input.current.focus() } } });
      const input = useRef(null);
    }`;
  const report = await lintText(text);
  expect([report.findings, report.systems.length]).toEqual([[], 1]);
});

test("a named file is analyzed with the actor code that it imports", () => {
  const folder = project({
    "main.js":
      'import { hire } from "./clerk.js";\nimport { dispatch, start } from "nact";\ndispatch(hire(start()), "file");',
    "clerk.js": `${NACT}export const hire = (parent) => spawnStateless(parent, () => { throw new Error("no"); });`,
  });
  const { findings } = JSON.parse(cli(folder, ["main.js", "--format", "json"]).stdout);
  expect(findings).toMatchObject([{ verdict: "confirmed", location: { file: "clerk.js" } }]);
});

test.each([{ mailbox: "list:2" }, { values: "0cfa" }])(
  "%j makes no system of a module that starts nothing",
  async (options) => {
    const text = `import { createMachine } from "xstate"; export const lamp = createMachine({ on: { toggle: {} } });`;
    const { systems } = await lintSources([{ file: "lamp.ts", text }], options);
    expect(systems.map(({ name, complete }) => [name, complete])).toEqual([["lamp in lamp.ts", true]]);
  },
);
