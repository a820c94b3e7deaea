// Checks our logs with Microsoft's SARIF multitool, under the rules of the standard and those of GitHub.
// Usage: npm run check:sarif   (which fetches the tool; at 100 MB it is too large to be a dependency)
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const local = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const folder = mkdtempSync(path.join(tmpdir(), "actor-lint-sarif-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
const write = (name, text) => writeFileSync(path.join(folder, name), text);
const lint = (...args) => spawnSync(process.execPath, [local("../dist/bundle/main.cjs"), ...args], { cwd: folder });

/** The tool exits with 0 whatever it finds, so its own log is read. */
function problemsOf(log) {
  const options = ["--config", "policy.json", "--rule-kind", "Sarif;Gh", "--log", "ForceOverwrite", "--quiet", "true"];
  const words = ["validate", log, "--output", "verdict.sarif", "--max-file-size-in-kb", "1000000", ...options];
  // Its launcher hands the words to a shell.
  const quoted = words.map((word) => `"${word}"`);
  const { error, status, stdout, stderr } = spawnSync("sarif-multitool", quoted, { cwd: folder, encoding: "utf8" });
  if (error || status !== 0) throw new Error(`the multitool did not run: ${error ?? stdout + stderr}`);
  const [{ results }] = JSON.parse(
    readFileSync(path.join(folder, "verdict.sarif"), "utf8").replace(/^\uFEFF/, ""),
  ).runs;
  return results.map(({ ruleId, level = "warning", message }) => ({ level, text: `${ruleId} ${message.id}` }));
}

// This rule would fetch every URL in a log.
write("policy.json", JSON.stringify({ "SARIF2006.UrisShouldBeReachable.Options": { RuleEnabled: "Disabled" } }));
cpSync(local("../fixtures"), path.join(folder, "fixtures"), { recursive: true });
lint("--sarif", "plain.sarif");
lint("fixtures/lambda", "--update-baseline");
write("my é.scm", '(error "[a](b) {0}") ; actor-lint-ignore reachable-error, dead-letter -- on purpose');
write("broken.scm", "(");
lint("--sarif", "suppressed.sarif", "--max-states", "20", "--shard", "1/1");
write(
  "control.sarif",
  readFileSync(path.join(folder, "plain.sarif"), "utf8").replace(/"ruleIndex": \d+/, '"ruleIndex": 99'),
);

for (const log of ["plain.sarif", "suppressed.sarif", "control.sarif"]) {
  const problems = problemsOf(log);
  const errors = problems.filter(({ level }) => level === "error").length;
  const mustFail = log === "control.sarif";
  console.log(`${log}: ${errors} errors${mustFail ? ", and it is broken on purpose" : ""}`);
  for (const line of new Set(problems.map(({ level, text }) => `  ${level} ${text}`))) console.log(line);
  if (errors > 0 !== mustFail) process.exitCode = 1;
}
