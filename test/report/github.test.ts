import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { formatReport, lint } from "../../src/index.js";
import { project } from "../harness/cli.js";
import { blocks } from "../harness/manual.js";
import { DEAD_LETTER, inProject } from "../harness/project.js";

describe("annotations", () => {
  test("come worst first, with paths from the root of the repository", async () => {
    const folder = inProject({
      ".git/HEAD": "",
      "app/a.scm": '(if (= (* 2 (read-int)) 7)\n (error\n "odd"))',
      "app/b.scm": DEAD_LETTER,
      "app/c.scm": "(error)",
      "app/d.scm": "(",
    });
    process.chdir(path.join(folder, "app"));
    const lines = (await formatReport(await lint(["."]), "github")).trimEnd().split("\n");
    expect(lines.map((line) => line.split("::")[1] ?? line)).toEqual([
      "error title=actor-lint (reachable-error),file=app/c.scm,line=1,endLine=1,col=1,endColumn=8",
      "warning title=actor-lint (dead-letter),file=app/b.scm,line=3,endLine=3,col=1,endColumn=18",
      "notice title=actor-lint (reachable-error),file=app/a.scm,line=2,endLine=3",
      "warning title=actor-lint (skipped),file=app/d.scm,line=1,endLine=1,col=1,endColumn=2",
      "3 systems analyzed: 1 error and 1 warning confirmed; 1 error possible; 1 skipped.",
    ]);
    expect(lines[1]).toMatch(/::app\/b\.scm:3:1: .* \(confirmed\)%0A +1\. main +sends close to door +app\/b\.scm:2%0A/);
    const unfinished = await formatReport(await lint(["b.scm"], { maxStates: 1 }), "github");
    expect(unfinished).toContain("::warning title=actor-lint (unfinished),file=app/b.scm,");
  });

  test("keep a program's text and name from starting a command or a property", async () => {
    inProject({ "a,line=9::\n%0A.scm": '(error "100%0A\\n::error::mine")' });
    const [annotation, ...rest] = (await formatReport(await lint(["."]), "github")).split("\n");
    expect(rest).toEqual(["1 system analyzed: 1 error confirmed.", ""]);
    expect(annotation).toContain(",file=a%2Cline=9%3A%3A%0A%250A.scm,line=1,");
    expect(annotation).toContain(": 100%250A\\n::error::mine (confirmed)");
  });
});

describe("the Action", () => {
  const action = parse(readFileSync("action.yml", "utf8"));
  const [simple, sharded] = blocks("docs/github.md", "yaml").map((text) => parse(text).jobs.lint);

  /** Runs the steps as a runner does, up to the first that fails. An upload is only recorded. */
  function runAction(workspace: string, given: Record<string, string>) {
    expect(Object.keys(action.inputs)).toEqual(expect.arrayContaining(Object.keys(given)));
    const temporary = project();
    const output = path.join(temporary, "output");
    const values = new Map<string, string>();
    for (const [name, input] of Object.entries<{ default: string }>(action.inputs))
      values.set(`inputs.${name}`, given[name] ?? input.default);
    const expand = (text: string) => text.replace(/\$\{\{ (\S+) \}\}/g, (_, name) => values.get(name) ?? "");
    const expandAll = (map = {}) =>
      Object.fromEntries(Object.entries<string>(map).map(([key, text]) => [key, expand(text)]));
    const holds = (condition: string) => {
      const [, name, operator, text] = /^(\S+) ([=!]=) '(.*)'$/.exec(condition);
      return ((values.get(name) ?? "") === text) === (operator === "==");
    };
    const result = { status: 0, log: "", uploads: [] };
    for (const step of action.runs.steps) {
      if (result.status !== 0 || !(step.if?.split(" && ").every(holds) ?? true)) continue;
      if (step.uses) {
        const { sarif_file: file, checkout_path: root } = expandAll(step.with);
        result.uploads.push({ root, ...JSON.parse(readFileSync(file, "utf8")).runs[0] });
        continue;
      }
      expect(step.run).not.toContain("${{");
      writeFileSync(output, "");
      const runner = { GITHUB_ACTION_PATH: path.resolve("."), GITHUB_OUTPUT: output, RUNNER_TEMP: temporary };
      const { status, stdout, stderr } = spawnSync(step.shell, ["-eo", "pipefail", "-c", step.run], {
        cwd: path.join(workspace, expand(step["working-directory"] ?? ".")),
        env: { ...process.env, ...runner, ...expandAll(step.env) },
        encoding: "utf8",
      });
      Object.assign(result, { status, log: result.log + stdout + stderr });
      for (const [, name, value] of readFileSync(output, "utf8").matchAll(/^(.*?)=(.*)$/gm))
        values.set(`steps.${step.id}.outputs.${name}`, value);
    }
    return result;
  }

  function repository() {
    const folder = project({
      "src/my app/a.scm": DEAD_LETTER,
      "src/b.scm": "(error) ; actor-lint-ignore reachable-error",
      "src/$(c).scm": "(error)",
    });
    spawnSync("git", ["init"], { cwd: folder });
    return folder;
  }
  const uris = ({ results }) => results.map(({ locations }) => locations[0].physicalLocation.artifactLocation.uri);

  test("uploads the findings of the manual's workflow, and then fails", () => {
    const { status, log, uploads } = runAction(repository(), simple.steps[1].with);
    expect([status, uploads.map(uris)]).toEqual([1, [["src/%24(c).scm", "src/my%20app/a.scm"]]]);
    expect(log).toContain("::warning title=actor-lint (dead-letter),file=src/my app/a.scm,");
  });

  test("gives each job of the manual's matrix its own category, and its share", () => {
    const folder = repository();
    const uploads = sharded.strategy.matrix.shard.flatMap((index: number) => {
      const inputs = sharded.steps[1].with;
      return runAction(folder, { ...inputs, shard: inputs.shard.replace(/\$\{\{ matrix\.shard \}\}/, index) }).uploads;
    });
    expect(new Set(uploads.map(({ automationDetails }) => automationDetails.id)).size).toBe(4);
    expect(uploads.flatMap(uris)).toHaveLength(2);
  });

  test("takes its inputs as text, from any folder", () => {
    const folder = repository();
    const { status, uploads } = runAction(folder, {
      "working-directory": "src",
      paths: "my app\n$(c).scm\n\nb*\n",
      args: "--rule dead-letter=off\n--exclude *.gen.scm",
      "fail-on": "never",
      "include-suppressed": "true",
    });
    expect([status, uploads[0].root, uris(uploads[0])]).toEqual([0, folder, ["src/%24(c).scm", "src/b.scm"]]);
  });

  test("uploads nothing after a wrong path, or when told not to", () => {
    expect(runAction(repository(), { paths: "gone" })).toMatchObject({ status: 2, uploads: [] });
    expect(runAction(repository(), { upload: "false" })).toMatchObject({ status: 1, uploads: [] });
  });
});
