import { describe, expect, test } from "vitest";
import { ProjectConfig } from "../../src/driver/config/project.js";
import { coverageOf } from "../../src/driver/coverage.js";
import { directivesOf, indexOf } from "../../src/driver/suppressions/directives.js";
import { formatReport, type LintOptions, lintSources } from "../../src/index.js";
import { unusedSuppression } from "../../src/rules/unused-suppression.js";

const DOOR = "(define door (create (actor () (close () (terminate)))))\n(send door close)\n";

async function outline(text: string, options: LintOptions = {}) {
  const { findings, suppressed = [] } = await lintSources([{ file: "a.scm", text }], options);
  return [
    ...findings.map(({ rule, message }) => (rule === unusedSuppression.id ? message : rule)),
    ...suppressed.map(
      ({ rule, suppression }) => `hidden ${rule}: ${"reason" in suppression ? suppression.reason : ""}`,
    ),
  ];
}

const HIDDEN = ["hidden dead-letter: on purpose"];
const UNUSED = "there is no dead-letter to suppress here";

test.each([
  ["(send door close) ; actor-lint-ignore dead-letter -- on purpose", HIDDEN],
  [";; actor-lint-ignore dead-letter -- on purpose\r\n\r\n; more\r\n(send door close)", HIDDEN],
  ["(send door\n  close) ; note ; actor-lint-ignore: dead-letter -- on purpose", HIDDEN],
  ["#| actor-lint-ignore dead-letter -- on purpose |# (send door close)", HIDDEN],
  ["#| why\n  actor-lint-ignore dead-letter -- on purpose\n|#\n(send door close)", HIDDEN],
  ["(send door close)\n; actor-lint-ignore-file dead-letter -- on purpose", HIDDEN],
  ["(send door close) ; actor-lint-ignore dead-letter", ["hidden dead-letter: "]],
  ["1 ; actor-lint-ignore dead-letter\n(send door close)", [UNUSED, "dead-letter"]],
  ["(send door close)\n; actor-lint-ignore dead-letter", ["dead-letter", UNUSED]],
  [
    "(send door close) ; actor-lint-ignore reachable-error, dead-letter -- on purpose",
    ["there is no reachable-error to suppress here", ...HIDDEN],
  ],
  ["(send door close) ; actor-lint-ignore -- all", ["dead-letter", expect.stringContaining("names no rule")]],
  ["(send door close) ; actor-lint-ignore dead-leter", ["dead-letter", expect.stringContaining("did you mean")]],
  ["(send door close) ; actor-lint-ignore-line dead-letter", ["dead-letter", expect.stringContaining("means nothing")]],
  [
    "(send door close) ; actor-lint-ignore dead-letter on purpose",
    [expect.stringContaining("a reason must follow"), "hidden dead-letter: "],
  ],
  ["(send door close) ; we could use actor-lint-ignore dead-letter", ["dead-letter"]],
  ["1 ; actor-lint-ignore dead-letter, unused-suppression -- lossy only", ["hidden unused-suppression: lossy only"]],
])("%j", async (text, expected) => {
  expect(await outline(DOOR + text)).toEqual(expected);
});

test("the rule's example has its finding", async () => {
  expect(await outline(unusedSuppression.example)).toEqual([UNUSED]);
});

test("a comment is not called unused on less than a proof", async () => {
  const text = `${DOOR}1 ; actor-lint-ignore dead-letter`;
  expect(await outline(text, { maxStates: 1 })).toEqual([]);
  expect(await outline(`${text}\n(`)).toEqual([]);
  expect(await outline(text, { rules: { "dead-letter": "off" } })).toEqual([]);
  expect(await outline(text, { rules: { "unused-suppression": "off" } })).toEqual([]);
});

test("a file without actor code is settled only once every system that could import it is", () => {
  const sources = ["a.ts", "b.ts", "helper.ts"].map((file) => ({ file, text: "" }));
  const done = { findings: [], systems: [], skipped: [], losses: [] };
  const isSettled = (second, named = []) => {
    const outcomes = [done, second].map((report, index) => ({ unit: { files: [sources[index].file] }, report }));
    const files = { sources, unread: [], onDisk: false, named: new Set(named) };
    return coverageOf(files, outcomes, [], new ProjectConfig({}), () => true).isSettled("helper.ts", "dead-letter");
  };
  const unfinished = { ...done, losses: [{ kind: "search" }] };
  const cases = [isSettled(done), isSettled(unfinished), isSettled(undefined), isSettled(done, ["helper.ts"])];
  expect(cases).toEqual([true, false, false, false]);
});

test("the summary counts what is suppressed", async () => {
  const sources = [{ file: "a.scm", text: `${DOOR}(send door close) ; actor-lint-ignore dead-letter` }];
  expect(await formatReport(await lintSources(sources), "text", { sources, quiet: true })).toBe(
    "1 system analyzed: no findings; 1 suppressed.\n",
  );
});

describe("comments of each language", () => {
  /** `@` stands for a directive. Gives the lines that one is about. */
  async function reached(file: string, text: string) {
    const directives = await directivesOf({ file, text: text.replaceAll("@", "actor-lint-ignore x -- why") });
    for (const { rules, reason } of directives) expect([rules, reason]).toEqual([["x"], "why"]);
    const at = indexOf(directives);
    return [1, 2, 3, 4, 5, 6].filter((line) => at({ file, line, column: 1, endLine: line, endColumn: 1 }).length > 0);
  }

  test.each([
    ["a.scm", '(f "; @")\n(f "\\" ; @\n; @")\n(f)', []],
    ["a.scm", '(f #\\") ; @\n(f #\\; "\n; @")', [1]],
    ["a.scm", '#| #| " |# |# (f) ; @', [1]],
    ["a.ts", "f(); // @\n/* @ */\ng();\n/**\n * @\n */ h();", [1, 3, 6]],
    ["a.ts", "f('// @', \"/* @ */\", `\n// @\n`);", []],
    ["a.ts", ["f(`$", "{a /* @ */}\n// @ $", "{`// @`}`);"].join(""), [1]],
    ["a.js", "f(/['\"`]/); // @\nx = a / b; y = '/ // @';\nif (a) /\\/* @ */.test(b);", [1]],
    ["a.cts", "const a = <T>b; // @\nf('// @');", [1]],
    ["a.tsx", "<p>\n  don't // @\n  {/* @ */}\n  <A b='/* @ */' />\n  <B /> {/* @ */}\n</p>", [4, 5]],
    ["a.mjs", "#!/usr/bin/env node\n// @\nf(;", [3]],
    ["A.java", 'f("// @", \'"\'); // @\ng("""\n// @\n\\""" // @\n""");\n/* /* */ h(); // @', [1, 6]],
    ["A.scala", 'f(\'a, """\\""") // @\ng("""\n// @\n""")\n/* /* */ " */ h() // @', [1, 5]],
    ["a.rebeca", "// @\nself.go();\nx = 1; /* @ */", [2, 3]],
  ])("%s: %j", async (file, text, lines) => {
    expect(await reached(file, text)).toEqual(lines);
  });
});
