import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { project } from "../harness/cli.js";
import { blocks } from "../harness/manual.js";

/** As in a user's terminal: without what `npm test` has set. The packages are in npm's cache since `npm ci`. */
const ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_)|npm_config_local_prefix|FORCE_COLOR)/.test(name),
    ),
  ),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

function shell(cwd: string, command: string) {
  return spawnSync("bash", ["-ec", command], { cwd, env: ENV, encoding: "utf8" });
}

function succeed(cwd: string, command: string) {
  const { status, stdout, stderr } = shell(cwd, command);
  expect(status, `${command}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** A repository with the working tree as it is now, and nothing built. */
const repository = mkdtempSync(path.join(tmpdir(), "actor-lint-repository-"));
afterAll(() => rmSync(repository, { recursive: true, force: true }));
beforeAll(() => {
  const names = succeed(".", "git ls-files -z --cached --others --exclude-standard").split("\0");
  for (const name of names.filter(existsSync)) cpSync(name, path.join(repository, name));
  const git = "git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false";
  succeed(repository, `git init --quiet && git add --all && ${git} commit --quiet --no-verify --message snapshot`);
});

const PROGRAM = { "package.json": "{}", "src/account.scm": blocks("README.md", "scheme")[0] };

/** Compiles and runs a user's TypeScript, without our types for Node.js or any other help from this checkout. */
function expectTypedLibrary(folder: string) {
  const text = `import { formatReport, lint, type Report, UsageError } from "actor-lint";
    declare const console: { log(...values: unknown[]): void };
    const report: Report = await lint(["src"], { baseline: false, rules: { "unhandled-message": "error" } });
    // @ts-expect-error
    const refused = await lint([], { stepping: "big" }).catch((error) => error instanceof UsageError);
    console.log(refused, await formatReport(report, "text", { quiet: true }));`;
  writeFileSync(path.join(folder, "use.mts"), text);
  const tsc = path.resolve("node_modules/typescript/bin/tsc");
  const output = succeed(folder, `node "${tsc}" --strict --module nodenext --lib es2022 use.mts && node use.mjs`);
  expect(output).toMatch(/^true error\[unhandled-message\]/);
}

test("from a git URL, the README's steps work in an empty project", () => {
  const folder = project(PROGRAM);
  const at = (name: string) => path.join(folder, name);
  const [, [install, first], [baseline], reports] = blocks("README.md", "sh").map((text) => text.trim().split("\n"));
  succeed(folder, install.replace(/git\+https:\S+/, `git+file://${repository}`));
  expect(shell(folder, first)).toMatchObject({ status: 1, stdout: blocks("README.md", "text")[0] });
  expectTypedLibrary(folder);

  const [before, after] = blocks("README.md", "diff")[0]
    .split("\n")
    .map((line) => line.slice(1));
  writeFileSync(at("src/account.scm"), PROGRAM["src/account.scm"].replace(before, after));
  expect(succeed(folder, first)).toContain("no findings; 1 suppressed.");

  writeFileSync(at("src/old.scm"), '(error "old")');
  succeed(folder, baseline);
  succeed(folder, reports.join("\n"));
  const { results } = JSON.parse(readFileSync(at("lint.sarif"), "utf8")).runs[0];
  expect(results.map(({ suppressions }) => suppressions[0].kind)).toEqual(["inSource", "external"]);
  expect(readFileSync(at("lint.html"), "utf8")).toContain("1 in the baseline");
  writeFileSync(at("src/new.scm"), '(error "new")');
  expect(shell(folder, first)).toMatchObject({ status: 1, stdout: expect.stringMatching(/^error.*: new /) });
});

test("npm pack makes a package that has what every command needs, and nothing else", () => {
  const folder = project({ ...PROGRAM, "actor-lint.config.json": blocks("docs/config.md", "json")[0] });
  symlinkSync(path.resolve("node_modules"), path.join(repository, "node_modules"));
  succeed(repository, `npm pack --pack-destination "${folder}"`);
  const names = succeed(folder, "tar -tzf actor-lint-*.tgz").trim().split("\n");
  const wanted =
    /^package\/(package\.json|README\.md|LICENSE|.*schema\.json|analyses\/mailboxes\/.*|dist\/(.*(\.cjs|\.d\.ts|stepper\.js)|grammars\/.*\.(wasm|LICENSE)|library\/.*\.scala))$/;
  expect(names.filter((name) => !wanted.test(name))).toEqual([]);

  succeed(folder, "npm install --save-dev ./actor-lint-*.tgz");
  expectTypedLibrary(folder);
  const { $schema } = JSON.parse(blocks("docs/config.md", "json")[0]);
  writeFileSync(path.join(folder, "c.json"), '{ "programs": ["src"], "analyses": [{ "mailbox": "set" }] }');
  succeed(folder, `test -f ${$schema} && npx actor-lint compare c.json`);
  expect(names).toContain("package/dist/bundle/worker.cjs");
  cpSync("fixtures/akka/Turnstile.java", path.join(folder, "jvm/Turnstile.java"));
  expect(shell(folder, "npx actor-lint --no-config jvm").stdout).toContain("1 system analyzed");
  expect(shell(folder, "npx actor-lint src/")).toMatchObject({ status: 1, stdout: blocks("README.md", "text")[0] });
});
