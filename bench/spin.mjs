// Times the whole process beside SPIN's compiled verifier, on the same models and in the same run.
// Usage: npm run bench [-- ROUNDS [PART OF A NAME]]   (needs Linux, spin and gcc)
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { checksum, conveyor, philosophers } from "./spin/models.mjs";
import { BIN, env, local } from "./timing.mjs";

const [rounds = "3", only = ""] = process.argv.slice(2);
const MODELS = [philosophers(5), philosophers(6), conveyor(9, 4), checksum(4, 10_007), checksum(3, 30_011)];
const DEEP_ENOUGH = 20_000_000;

const root = mkdtempSync(path.join(tmpdir(), "actor-lint-bench-"));
process.on("exit", () => rmSync(root, { recursive: true }));

function run(cwd, command, ...args) {
  const result = spawnSync(command, args, { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (result.status === 0) return result;
  const cause = result.error ? "is not installed" : `ended with ${result.status}: ${result.stderr}${result.stdout}`;
  console.error(`${command} ${cause}`);
  process.exit(2);
}

function measure(cwd, ...words) {
  const { stdout, stderr } = run(cwd, path.join(root, "usage"), ...words);
  const [wall, cpu, kilobytes] = stderr.split("\n").at(-1).split(" ").map(Number);
  return { stdout, wall, cpu, megabytes: kilobytes / 1024 };
}

function spin(folder, depth) {
  const { stdout, ...usage } = measure(folder, "./pan", `-m${depth}`);
  if (!/errors: 0/.test(stdout) || /depth too small/.test(stdout)) throw new Error(`SPIN did not finish:\n${stdout}`);
  const figure = (pattern) => Number(pattern.exec(stdout)[1]);
  return { ...usage, states: figure(/(\S+) states, stored/) - 1, depth: figure(/depth reached (\d+)/) };
}

function ours(folder, ...flags) {
  const words = [BIN, "model.rebeca", "--mailbox", "exact", "--max-states", "20000000", "--timeout", "600", ...flags];
  const { stdout, ...usage } = measure(folder, process.execPath, ...words, "--format", "json");
  const [{ complete, states, searches }] = JSON.parse(stdout).systems;
  if (!complete) throw new Error("actor-lint did not finish");
  return { ...usage, states, transitions: searches.reduce((sum, { transitions }) => sum + transitions, 0) };
}

function median(results) {
  const middle = (key) => results.map((result) => result[key]).sort((a, b) => a - b)[results.length >> 1];
  return Object.fromEntries(Object.keys(results[0]).map((key) => [key, middle(key)]));
}

function row(label, ...cells) {
  console.log(label.padEnd(28) + cells.map((cell) => String(cell).padStart(11)).join(""));
}

run(root, "gcc", "-O2", "-o", "usage", local("spin/usage.c"));
row("", "states", "wall s", "CPU s", "peak MB", "ns a move");
for (const [index, { name, rebeca, promela }] of MODELS.filter(({ name }) => name.includes(only)).entries()) {
  const folder = path.join(root, String(index));
  mkdirSync(folder);
  writeFileSync(path.join(folder, "model.rebeca"), rebeca);
  writeFileSync(path.join(folder, "model.pml"), promela);
  run(folder, "spin", "-a", "model.pml");
  run(folder, "gcc", "-O2", "-DSAFETY", "-DNOREDUCE", "-w", "-o", "pan", "pan.c");
  // SPIN gets just the stack that it needs, since a larger one would count as its memory.
  const depth = spin(folder, DEEP_ENOUGH).depth + 10;
  // The three take turns, so that a slow moment of the machine falls on all of them.
  const results = Array.from({ length: Number(rounds) }, () => [
    spin(folder, depth),
    ours(folder, "--no-reduction"),
    ours(folder),
  ]);
  const [theirs, plain, reduced] = [0, 1, 2].map((column) => median(results.map((result) => result[column])));
  if (plain.states !== theirs.states) throw new Error(`${name}: ${plain.states} states, but SPIN has ${theirs.states}`);

  console.log(name);
  const figures = ({ states, wall, cpu, megabytes }) => [states, wall.toFixed(2), cpu.toFixed(2), megabytes.toFixed(0)];
  const ratios = (own) => ["states", "wall", "cpu", "megabytes"].map((key) => (own[key] / theirs[key]).toFixed(2));
  row("  SPIN", ...figures(theirs));
  row("  --no-reduction", ...figures(plain), ((1e9 * plain.cpu) / plain.transitions).toFixed(0));
  row("    ratio to SPIN", ...ratios(plain));
  row("  with reduction", ...figures(reduced));
  row("    ratio to SPIN", ...ratios(reduced));
}
