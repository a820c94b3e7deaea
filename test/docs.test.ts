import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readConfig } from "../src/compare/config.js";
import { helpMarkdown } from "../src/rules/explain.js";
import { RULES } from "../src/rules/index.js";
import { cli, project } from "./support/cli.js";

const PAGES = readdirSync("docs").map((name) => `docs/${name}`);

function blocks(page: string, language: string) {
  return [...readFileSync(page, "utf8").matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(
    ([, text]) => text,
  );
}

/** A folder in which the manual's paths and imports work, and into which its commands may write. */
function sandbox() {
  const folder = project({ "node_modules/.keep": "" });
  for (const name of ["fixtures", "analyses"]) symlinkSync(path.resolve(name), path.join(folder, name));
  symlinkSync(path.resolve("."), path.join(folder, "node_modules/actor-lint"));
  return folder;
}

test("the page of rules is what the rules say", async () => {
  const rows = RULES.map(({ id, level, summary }) => `| [\`${id}\`](#${id}) | ${level} | ${summary} |`);
  const sections = RULES.map((rule) => `## ${rule.id}\n\n${helpMarkdown(rule)}`);
  const head = "# Rules\n\nThis page is generated from `src/rules/`. `actor-lint explain RULE` prints the same help.";
  const table = ["| rule | level | reports |", "|---|---|---|", ...rows].join("\n");
  await expect(`${[head, table, ...sections].join("\n\n")}\n`).toMatchFileSnapshot("../docs/rules.md");
});

test("the README's first command prints what the README shows", () => {
  const [, file] = /node dist\/cli\/main\.js (\S+)/.exec(blocks("README.md", "sh")[0]);
  const { status, stdout } = cli(".", [file]);
  expect([status, stdout]).toEqual([1, blocks("README.md", "text")[0]]);
});

test.each(PAGES.filter((page) => /^(actor-lint|import) /m.test(readFileSync(page, "utf8"))))(
  "the examples of %s run",
  (page) => {
    const folder = sandbox();
    const commands = blocks(page, "sh").flatMap((text) =>
      text.split("\n").filter((line) => line.startsWith("actor-lint ")),
    );
    const results = commands.map((command) => cli(folder, command.split(" ").slice(1)));
    for (const text of blocks(page, "js")) {
      writeFileSync(path.join(folder, "example.mjs"), text);
      const result = spawnSync(process.execPath, ["example.mjs"], { cwd: folder, encoding: "utf8" });
      expect(result.stdout).toMatch(/confirmed|no counterexample/);
      results.push(result);
    }
    expect(results).not.toHaveLength(0);
    for (const { status, stderr } of results)
      expect([status < 2, stderr.includes("actor-lint:")]).toEqual([true, false]);
  },
);

test("the manual's config is valid", () => {
  expect(
    readConfig(path.join(project({ "c.json": blocks("docs/compare.md", "json")[0] }), "c.json")).analyses,
  ).toHaveLength(2);
});

test.each(["README.md", ...PAGES])("the links of %s lead somewhere", (page) => {
  const broken = [...readFileSync(page, "utf8").matchAll(/\]\(([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? path.join(path.dirname(page), file) : page;
    const headings = () =>
      [...readFileSync(target, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title.toLowerCase().replaceAll(" ", "-"),
      );
    return !existsSync(target) || (anchor && !headings().includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
