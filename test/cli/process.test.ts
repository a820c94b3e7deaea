import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { BIN, cli, project } from "../harness/cli.js";
import { DEAD_LETTER } from "../harness/project.js";

function start(cwd: string, args: string[]) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd });
  onTestFinished(() => void child.kill());
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].on("data", (chunk) => {
      seen[name] += chunk;
    });
  }
  /** Waits for output that has come since the last wait. */
  const next = async (name: keyof typeof seen, text: string) => {
    await vi.waitFor(() => expect(seen[name]).toContain(text), { timeout: 2 ** 31 - 1, interval: 20 });
    seen[name] = "";
  };
  return { child, seen, next, ended: once(child, "close") };
}

test("--watch follows edits, new folders, the config and ignore files, until Ctrl-C", async () => {
  const folder = project({ "src/a.scm": "1" });
  const at = (name: string) => path.join(folder, name);
  const { child, next, ended } = start(folder, ["--watch", "--quiet", "src"]);
  await next("stdout", "1 system analyzed: no findings.");
  writeFileSync(at("src/a.tmp"), DEAD_LETTER);
  renameSync(at("src/a.tmp"), at("src/a.scm"));
  await next("stdout", "1 system analyzed: 1 warning confirmed.");
  mkdirSync(at("src/new/er"), { recursive: true });
  writeFileSync(at("src/new/er/b.scm"), "1");
  await next("stdout", "2 systems analyzed: 1 warning confirmed.");
  writeFileSync(at("actor-lint.config.json"), "{");
  await next("stderr", "actor-lint.config.json:1:2: this is not JSON");
  writeFileSync(at("actor-lint.config.json"), '{ "rules": { "dead-letter": "error" } }');
  await next("stdout", "2 systems analyzed: 1 error confirmed.");
  writeFileSync(at(".gitignore"), "a.scm");
  await next("stdout", "1 system analyzed: no findings.");
  rmSync(at("src"), { recursive: true });
  await next("stdout", "0 systems analyzed");
  mkdirSync(at("src"), { recursive: true });
  writeFileSync(at("src/c.scm"), "(error)");
  await next("stdout", "1 system analyzed: 1 error confirmed.");
  child.kill("SIGINT");
  expect(await ended).toEqual([null, "SIGINT"]);
});

test("--watch is not woken by its own output, and ends when nobody reads it", async () => {
  const folder = project({ "a.scm": "1" });
  const { child, seen, next, ended } = start(folder, ["--watch", "--sarif", "lint.sarif"]);
  await next("stderr", "watching");
  writeFileSync(path.join(folder, "notes.txt"), "");
  await new Promise((resolve) => setTimeout(resolve, 600));
  expect(seen.stderr).toBe("");
  child.stdout.destroy();
  writeFileSync(path.join(folder, "a.scm"), "2");
  expect(await ended).toEqual([0, null]);
});

test.each([
  ["a search", 'require("node:v8").getHeapStatistics = () => process.kill(process.pid, "SIGINT");', "old"],
  [
    "the writing of a file",
    `const fs = require("node:fs"), { renameSync } = fs;
     fs.renameSync = (...names) => { process.kill(process.pid, "SIGINT"); renameSync(...names); };
     require("node:module").syncBuiltinESMExports();`,
    "analyzed",
  ],
])("Ctrl-C during %s leaves a whole file, no draft and no message", (_, hook, contents) => {
  const folder = project({
    "a.scm": "(define (f n) (if (< n 50000) (f (+ n 1)))) (f 0)",
    "out.txt": "old",
    "hook.cjs": hook,
  });
  const args = ["--require", "./hook.cjs", BIN, "a.scm", "--output", "out.txt"];
  const { signal, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect([signal, stderr, readdirSync(folder)]).toEqual(["SIGINT", "", ["a.scm", "hook.cjs", "out.txt"]]);
  expect(readFileSync(path.join(folder, "out.txt"), "utf8")).toContain(contents);
});

test("closed pipes do not change the exit code", async () => {
  const { child, ended } = start(project({ "a.scm": DEAD_LETTER }), ["--update-baseline", "--fail-on", "possible"]);
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await ended).toEqual([0, null]);
});

test("one run prints text and replaces a SARIF file, which keeps its permissions", () => {
  const folder = project({ "a.scm": DEAD_LETTER, "lint.sarif": "old" });
  const file = path.join(folder, "lint.sarif");
  chmodSync(file, 0o600);
  const { ino } = statSync(file);
  expect(cli(folder, ["--sarif", "lint.sarif"])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^warning/),
  });
  expect(JSON.parse(readFileSync(file, "utf8")).runs[0].results).toHaveLength(1);
  expect([statSync(file).ino === ino, statSync(file).mode & 0o777]).toEqual([false, 0o600]);
  for (const args of [["a.scm"], ["-"], ["x", "--output", "./x"]])
    expect(cli(folder, ["--sarif", ...args]).status).toBe(2);
});
