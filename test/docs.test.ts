import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readConfig } from "../src/driver/compare/config.js";
import { Config } from "../src/driver/config/config.js";
import { CONFIG_SCHEMA } from "../src/driver/config/schema.js";
import { lintSources } from "../src/index.js";
import { CATALOG } from "../src/report/catalog.js";
import { helpMarkdown } from "../src/rules/explain.js";
import { cli, project } from "./harness/cli.js";
import { blocks } from "./harness/manual.js";
import { IS_FULL_SIZE } from "./harness/sizes.js";

const PAGES = readdirSync("docs").map((name) => `docs/${name}`);

/** A folder in which the manual's paths and imports work, and into which its commands may write. */
function sandbox() {
  const folder = project({ "node_modules/.keep": "" });
  for (const name of ["fixtures", "analyses"]) symlinkSync(path.resolve(name), path.join(folder, name));
  symlinkSync(path.resolve("."), path.join(folder, "node_modules/actor-lint"));
  return folder;
}

test("the page of rules is what the rules say", async () => {
  const rows = CATALOG.map(({ id, level, summary }) => `| [\`${id}\`](#${id}) | ${level} | ${summary} |`);
  const sections = CATALOG.map((rule) => `## ${rule.id}\n\n${helpMarkdown(rule)}`);
  const head = "# Rules\n\nThis page is generated from `src/rules/`. `actor-lint explain RULE` prints the same help.";
  const table = ["| rule | level | reports |", "|---|---|---|", ...rows].join("\n");
  await expect(`${[head, table, ...sections].join("\n\n")}\n`).toMatchFileSnapshot("../docs/rules.md");
});

const hasExamples = (page: string) =>
  [...blocks(page, "sh"), ...blocks(page, "js")].some((text) => /^(actor-lint|import) /m.test(text));

// The examples of the rules are programs to lint, which the test of the verdicts does.
test.runIf(IS_FULL_SIZE).each(PAGES.filter((page) => page !== "docs/rules.md" && hasExamples(page)))(
  "the examples of %s run",
  (page) => {
    const folder = sandbox();
    const commands = blocks(page, "sh").flatMap((text) =>
      text.split("\n").filter((line) => line.startsWith("actor-lint ")),
    );
    const results = commands.map((command) => cli(folder, command.replaceAll('"', "").split(" ").slice(1)));
    for (const text of blocks(page, "js")) {
      writeFileSync(path.join(folder, "example.mjs"), text);
      const result = spawnSync(process.execPath, ["example.mjs"], { cwd: folder, encoding: "utf8" });
      expect(result.stdout).toMatch(/confirmed|no counterexample/);
      results.push(result);
    }
    expect(results).not.toHaveLength(0);
    for (const { status, stderr } of results)
      expect([status < 2, /actor-lint: (?!wrote )/.test(stderr)]).toEqual([true, false]);
  },
);

test("the manual's config is valid", () => {
  expect(
    readConfig(path.join(project({ "c.json": blocks("docs/compare.md", "json")[0] }), "c.json")).analyses,
  ).toHaveLength(2);
});

test("the manual's project config is valid, and its page has every key", () => {
  const folder = project({ "c.json": blocks("docs/config.md", "json")[0] });
  expect(new Config(path.join(folder, "c.json")).contents.overrides).toHaveLength(2);
  const keys = [...readFileSync("docs/config.md", "utf8").matchAll(/^\| `(\w+)` \|/gm)].map(([, key]) => key);
  expect(["$schema", ...keys]).toEqual(Object.keys(CONFIG_SCHEMA.properties));
});

test("the manual's comments suppress what it says", async () => {
  const { findings, suppressed } = await lintSources([
    { file: "a.scm", text: blocks("docs/suppressions.md", "scheme")[0] },
  ]);
  expect([findings, suppressed.length]).toEqual([[], 2]);
});

test("the manual has every option of the command", () => {
  const page = readFileSync("docs/cli.md", "utf8");
  const flags = cli(".", ["--help"]).stdout.match(/(?<= )--[a-z-]+/g);
  expect(flags.filter((flag) => !page.includes(`\`${flag}`))).toEqual(["--version", "--help"]);
});

test.each(["README.md", ...PAGES])("the links of %s lead somewhere", (page) => {
  const broken = [...readFileSync(page, "utf8").matchAll(/\]\(([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? path.join(path.dirname(page), file) : page;
    const headings = () =>
      [...readFileSync(target, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\p{L}\p{N} _-]/gu, "")
          .replaceAll(" ", "-"),
      );
    return !existsSync(target) || (anchor && !headings().includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the manual's library entry is valid", () => {
  const folder = project({ "c.json": blocks("docs/typescript.md", "json")[0] });
  expect(new Config(path.join(folder, "c.json")).libraries).toMatchObject([{ module: path.join(folder, "src") }]);
});
