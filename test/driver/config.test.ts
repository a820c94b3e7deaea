import path from "node:path";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import { ProjectConfig } from "../../src/driver/config/project.js";
import { CONFIG_SCHEMA } from "../../src/driver/config/schema.js";
import { readFiles } from "../../src/driver/files.js";
import { planTasks } from "../../src/driver/tasks.js";
import { type LintOptions, lint, lintSources } from "../../src/index.js";
import { cli, project } from "../harness/cli.js";
import { DEAD_LETTER, inProject } from "../harness/project.js";

const CONFIG = "actor-lint.config.json";
const json = JSON.stringify;

async function levels(paths: string[], options: LintOptions = {}) {
  const { findings } = await lint(paths, options);
  return findings.map(({ level, location }) => `${level} ${location.file}`);
}

test("the published schema is the one that is enforced, and is a valid schema", async () => {
  expect(new Ajv().validateSchema(CONFIG_SCHEMA)).toBe(true);
  await expect(`${json(CONFIG_SCHEMA, undefined, 2)}\n`).toMatchFileSnapshot("../../config.schema.json");
});

test("each file gets the nearest config above it, from whatever folder the run starts", async () => {
  const folder = inProject({
    [CONFIG]: json({ rules: { "dead-letter": "error" } }),
    "a.scm": DEAD_LETTER,
    "deep/er/b.scm": DEAD_LETTER,
    [`own/${CONFIG}`]: "{}",
    "own/c.scm": DEAD_LETTER,
    "other.json": json({ rules: { "dead-letter": "note" } }),
  });
  expect(await levels(["."])).toEqual(["error a.scm", "error deep/er/b.scm", "warning own/c.scm"]);
  expect(await levels(["a.scm", "own"], { config: "other.json" })).toEqual(["note a.scm", "note own/c.scm"]);
  expect(await levels(["a.scm"], { config: false })).toEqual(["warning a.scm"]);
  expect(await levels(["."], { rules: { "dead-letter": "off" } })).toEqual([]);
  expect((await lintSources([{ file: "a.scm", text: DEAD_LETTER }])).findings[0].level).toBe("warning");
  process.chdir(path.join(folder, "deep/er"));
  expect(await levels([".", "../../own"])).toEqual(["warning ../../own/c.scm", "error b.scm"]);
});

test("a later override wins key by key, and an option wins over all", async () => {
  inProject({
    [CONFIG]: json({
      analysis: { delivery: "pairwise", maxStates: 500 },
      overrides: [
        { files: ["net/**", "!net/local.scm"], analysis: { delivery: "unordered" }, rules: { "dead-letter": "off" } },
        { files: ["*.big.scm"], analysis: { maxStates: 1 } },
      ],
    }),
    ...Object.fromEntries(["a.scm", "net/b.scm", "net/c.big.scm", "net/local.scm"].map((name) => [name, DEAD_LETTER])),
  });
  const outline = async (options: LintOptions) =>
    (await lint(["."], options)).systems.map(({ complete, assumptions }) => `${complete} ${assumptions[0]?.message}`);
  expect(await outline({ delivery: undefined })).toEqual([
    "true delivery is pairwise",
    "true delivery is unordered",
    "false delivery is unordered",
    "true delivery is pairwise",
  ]);
  expect(await outline({ delivery: "fifo", maxStates: 500 })).toEqual(Array(4).fill("true undefined"));
  expect(await levels(["."])).toEqual(["warning a.scm", "warning net/local.scm"]);
});

test("files are planned apart where their configs differ in libraries", async () => {
  const libraries = [];
  inProject({ "a.scm": "1", [`b/${CONFIG}`]: json({ libraries }), "b/b.scm": "1", "c.scm": "1" });
  const run = new ProjectConfig({}, ["."]);
  expect(run.librariesOf("b/b.scm")).toEqual([]);
  const groups = async () => (await planTasks(readFiles(["."]), run)).tasks.map(({ files }) => files.sources.length);
  expect(await groups()).toEqual([3, 3, 3]);
  const own = [{ name: "own" }];
  run.librariesOf = (file) => (file === "b/b.scm" ? own : undefined);
  expect(await groups()).toEqual([2, 2, 1]);
  expect((await planTasks(readFiles(["b"]), run)).tasks[0].options.libraries).toBe(own);
});

describe("include and exclude", () => {
  const FILES = ["a.scm", "a.gen.scm", "build/b.scm", "lib/old/c.scm", "old/d.scm", "old/keep/e.scm"];
  test.each([
    [{ exclude: ["old"] }, "a.gen a"],
    [{ exclude: ["/old"] }, "a.gen a lib/old/c"],
    [{ exclude: ["./old/"] }, "a.gen a lib/old/c"],
    [{ exclude: ["*.gen.scm", "**/old/**"] }, "a"],
    [{ exclude: ["{lib,old}/**", "!old/keep"] }, "a.gen a old/keep/e"],
    [{ exclude: ["*.scm", "!e.scm"] }, "old/keep/e"],
    [{ exclude: ["!build", "old"] }, "a.gen a build/b"],
    [{ include: ["old/*.scm", "lib"] }, "lib/old/c old/d"],
    [{ include: ["."], exclude: ["keep", "a.*"] }, "lib/old/c old/d"],
    [{ include: ["**/*.scm", "!old"] }, "a.gen a"],
  ])("%j takes %s", (config, taken) => {
    inProject({ [CONFIG]: json(config), ...Object.fromEntries(FILES.map((name) => [name, "1"])) });
    const { sources } = readFiles(["."], new ProjectConfig({}, ["."]));
    expect(sources.map(({ file }) => file.replace(".scm", "")).join(" ")).toBe(taken);
  });

  test("a file that is named is read, unless the exclusion is forced", async () => {
    const named = ["old/a.scm", "dist/b.scm", "c.scm", "d.scm"];
    inProject({
      [CONFIG]: json({ exclude: ["old"] }),
      ".gitignore": "c.scm",
      ...Object.fromEntries(named.map((name) => [name, DEAD_LETTER])),
    });
    expect(await levels(named)).toHaveLength(4);
    expect(await levels(named, { forceExclude: true })).toEqual(["warning d.scm"]);
    expect(await levels(["."], { exclude: ["d.scm"], gitignore: false })).toEqual(["warning c.scm"]);
  });
});

test.each([
  ['{\n  "exlude": []\n}', "2:3: unknown key exlude; did you mean `exclude`?"],
  ['{ "rules": { "dead-leter": "off" } }', "1:14: unknown key rules.dead-leter; did you mean `dead-letter`?"],
  ['{ "rules": { "dead-letter": "warn" } }', '1:29: rules.dead-letter cannot be "warn"; expected "off", "note", "w'],
  ['{ "exclude": "dist" }', '1:14: exclude cannot be "dist"; expected a list'],
  ['{ "exclude": [""] }', '1:15: exclude[0] cannot be ""; expected a path or a glob'],
  ['{ "include": [] }', "1:14: include cannot be []; expected a list that is not empty"],
  ['{ "overrides": [{}] }', "1:17: the key overrides[0].files is missing"],
  ['{ "analysis": { "maxStates": 0 } }', "1:30: analysis.maxStates cannot be 0; expected a whole number above 0"],
  ['{ "analysis": { "mailbox": "./mine.js" } }', '1:28: analysis.mailbox cannot be "./mine.js"; expected auto,'],
  ['{ "libraries": [1] }', "1:17: libraries[0] cannot be 1; expected an object"],
  ['{ "version": 2, "new": 1 }', "1:14: this config has version 2, and this actor-lint reads version 1"],
  ['{ "rules": {} "exclude": [] }', "1:15: this is not JSON: comma expected"],
  ["", "1:1: this is not JSON: value expected"],
  ["null", "1:1: the config cannot be null; expected an object"],
  ["[".repeat(100_000), "1:1: the config is nested too deep"],
])("a wrong config is refused with its place (%#)", async (text, message) => {
  inProject({ [CONFIG]: text, "a.scm": "1" });
  await expect(lint(["."])).rejects.toMatchObject({
    name: "UsageError",
    message: expect.stringContaining(`${CONFIG}:${message}`),
  });
});

test.each([
  [[], 0],
  [["--fail-on", "confirmed"], 1],
  [["--no-config"], 1],
  [["--no-config", "--rule", "dead-letter=note"], 0],
  [["--no-config", "--exclude", "a.*"], 0],
  [["--config", "gone.json"], 2],
  [["--rule", "dead-leter=off"], 2],
  [["--output", CONFIG], 2],
])("with a config that never fails, %j exits with %i", (args, status) => {
  const config = Buffer.from(`\uFEFF${json({ failOn: "never" })}\r\n`, "utf16le");
  expect(cli(project({ [CONFIG]: config, "a.scm": DEAD_LETTER }), args).status).toBe(status);
});
