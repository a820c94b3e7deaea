import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Baseline } from "../../src/driver/baseline/baseline.js";
import { ProjectConfig } from "../../src/driver/config/project.js";
import { readFiles } from "../../src/driver/files.js";
import { analyzeFiles } from "../../src/driver/lint.js";
import { type LintOptions, lint } from "../../src/index.js";
import { fixture } from "../harness/analyze.js";
import { cli, project } from "../harness/cli.js";
import { DEAD_LETTER, inProject } from "../harness/project.js";
import { runs } from "../harness/properties.js";

const NAME = "actor-lint.baseline.json";

async function revise(mode: "update" | "prune", paths = ["."], options: LintOptions = {}) {
  const run = new ProjectConfig(options, paths);
  const before = existsSync(NAME) ? Baseline.read(NAME) : new Baseline(NAME, []);
  const after = before.revise(await analyzeFiles(readFiles(paths, run), options, run), mode);
  writeFileSync(NAME, after.text());
  return after.entries.map(({ file }) => file).sort();
}

async function news(options: LintOptions = {}) {
  return (await lint(["."], options)).findings.map(({ location }) => `${location.file}:${location.line}`);
}

test("the command writes a baseline that later runs find, from any folder", () => {
  const folder = project({ "src/a.scm": DEAD_LETTER });
  const outline = (cwd: string, ...args: string[]) => {
    const { status, stdout, stderr } = cli(path.join(folder, cwd), args);
    return `${status} ${stderr}${stdout.split("\n").at(-2)}`;
  };
  const known = "1 system analyzed: no new findings; 1 in the baseline.";
  expect(outline(".", "src", "--update-baseline")).toBe(`0 actor-lint: wrote 1 finding to ${NAME}\n${known}`);
  expect(outline("src")).toBe(`0 ${known}`);
  expect(outline("src", "--no-baseline")).toBe("1 1 system analyzed: 1 warning confirmed.");
  writeFileSync(path.join(folder, "src/a.scm"), "(error)");
  expect(outline(".")).toMatch(/^1 .*1 error confirmed; 1 fixed since the baseline/);
  expect(outline(".", "gone", "--update-baseline")).toMatch(/^2 .*was not written/);
  expect(outline(".", "--prune-baseline")).toMatch(/^1 actor-lint: wrote 0 findings/);
  expect(JSON.parse(readFileSync(path.join(folder, NAME), "utf8"))).toEqual({ version: 1, findings: [] });
});

test("it survives moved lines, new indentation and another encoding", async () => {
  const names = ["send-between-sends", "query-before-login", "reply-to-a-symbol", "patterns/one-shot-workers"];
  inProject(Object.fromEntries(names.map((name, index) => [`${index}.scm`, fixture(name)])));
  const { length } = await revise("update");
  expect(length).toBeGreaterThan(2);
  const insertions = fc.array(fc.constantFrom("", "", "  ", "\t", "\n", "\n\n\n "), { minLength: 60, maxLength: 60 });
  await fc.assert(
    fc.asyncProperty(insertions, fc.boolean(), async (inserted, windows) => {
      for (const [index, name] of names.entries()) {
        const moved = fixture(name)
          .split("\n")
          .map((line, at) => (inserted[at] ?? "") + line);
        const text = `; new\n(define unrelated 1)\n${moved.join("\n")}`;
        writeFileSync(
          `${index}.scm`,
          windows ? Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le") : text,
        );
      }
      const { findings, suppressed, baseline } = await lint(["."]);
      expect([findings, suppressed.length, baseline.stale]).toEqual([[], length, 0]);
    }),
    runs(10),
  );
});

test("of findings with the same code, the added one is new", async () => {
  const program = (...middle: string[]) =>
    ["(define door (create (actor () (close () (terminate)))))", "(send door close) ; first", ...middle, ""].join("\n");
  const old = ["(display 1)", "(display 2)", "(send door close)", "(display 3)", "(display 4)"];
  inProject({ "a.scm": program(...old) });
  await revise("update");
  writeFileSync("a.scm", program("(send door close)", ...old));
  expect(await news()).toEqual(["a.scm:3"]);
  writeFileSync("a.scm", program(...old, "(send door close)"));
  expect(await news()).toEqual(["a.scm:8"]);
  writeFileSync("b.scm", program(...old));
  expect(await news()).toEqual(["a.scm:8", "b.scm:5"]);
});

test("a possible finding that is now confirmed is new, and the other way round it is not", async () => {
  const program = (target: number) => `(if (= (* 2 (read-int)) ${target})\n (error "hit"))`;
  inProject({ "a.scm": program(7) });
  await revise("update");
  writeFileSync("a.scm", program(8));
  expect(await news()).toEqual(["a.scm:2"]);
  await revise("update");
  writeFileSync("a.scm", program(7));
  expect(await news()).toEqual([]);
});

test("only what a complete analysis no longer finds is dropped", async () => {
  const all = ["broken.scm", "deleted.scm", "fixed.scm", "kept.scm"];
  inProject(Object.fromEntries(all.map((name) => [name, DEAD_LETTER])));
  expect(await revise("update")).toEqual(all);
  writeFileSync("broken.scm", "(");
  writeFileSync("fixed.scm", fixture("undo-history"));
  expect(await revise("update", ["kept.scm"])).toEqual(all);
  expect(await revise("update", ["."], { maxStates: 1 })).toEqual(all);
  expect(await revise("prune", ["."], { rules: { "dead-letter": "off" } })).toEqual(all);
  rmSync("deleted.scm");
  writeFileSync("new.scm", DEAD_LETTER);
  expect((await lint(["."])).baseline.stale).toBe(2);
  expect(await revise("prune")).toEqual(["broken.scm", "kept.scm"]);
  expect(await revise("update")).toEqual(["broken.scm", "kept.scm", "new.scm"]);
});

test("shards that update it in turn write what one run writes", async () => {
  inProject(Object.fromEntries([..."abcdefgh"].map((name) => [`${name}.scm`, DEAD_LETTER])));
  await revise("update");
  const whole = readFileSync(NAME, "utf8");
  rmSync(NAME);
  for (const index of [1, 2, 3]) await revise("update", ["."], { shard: { index, count: 3 } });
  expect(readFileSync(NAME, "utf8")).toBe(whole);
});

test.each([
  [undefined, "known.json:1:1: cannot be read: no such file"],
  ['{ "version": 2 }', "known.json:1:14: this baseline has version 2"],
  ['{ "findings": [] }', "known.json:1:1: the key version is missing"],
  ['{ "version": 1, "findings": [{}] }', "known.json:1:30: the key findings[0].file is missing"],
  ['{ "version": 1,\n<<<<<<< HEAD\n', "known.json:2:1: this is not JSON"],
])("the baseline %j is refused", async (text, message) => {
  inProject({ "a.scm": "1", ...(text && { "known.json": text }) });
  await expect(lint(["."], { baseline: "known.json" })).rejects.toThrow(message);
});
