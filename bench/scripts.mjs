// Measures TypeScript: a large tree without actor code, and each folder that is named.
// Usage: npm run bench:scripts -- [folder...]
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import path from "node:path";
import { BIN, medians } from "./timing.mjs";

const root = mkdtempSync(path.join(tmpdir(), "actor-lint-bench-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));

const [FILES, FUNCTIONS] = [1000, 10];
const tenLines = (name) => `export function ${name}(rows: readonly Row[], limit = 10): Map<string, number> {
  const totals = new Map<string, number>();
  for (const { key, amount } of rows) {
    if (amount > limit && !key.startsWith("_")) {
      totals.set(key, (totals.get(key) ?? 0) + amount);
    }
  }
  return totals;
}

`;
for (let file = 0; file < FILES; file++) {
  const folder = path.join(root, `${Math.floor(file / 20)}`);
  const functions = Array.from({ length: FUNCTIONS }, (_, index) => tenLines(`sum${index}`));
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, `${file}.ts`), `import type { Row } from "../rows.js";\n${functions.join("")}`);
}

const PEAK = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

function megabytes(args) {
  const { stderr } = spawnSync(process.execPath, ["--import", PEAK, ...args], { encoding: "utf8", maxBuffer: 2 ** 28 });
  return Math.max(...Array.from(stderr.matchAll(/^peak (\d+)$/gm), (match) => Number(match[1]))) / 1024;
}

const rows = [
  ["100,000 lines without actor code", [BIN, root]],
  ...process.argv.slice(2).flatMap((folder) => [
    [folder, [BIN, folder]],
    [`${folder}, one thread`, [BIN, folder, "--jobs", "1"]],
  ]),
];
const [bare, ...times] = medians([{ args: ["-e", "0"], rounds: 9 }, ...rows.map(([, args]) => ({ args, rounds: 3 }))]);
console.log(`Node.js ${process.version}, ${availableParallelism()} cores; node -e 0 takes ${bare.toFixed(0)} ms`);
for (const [index, [name, args]] of rows.entries()) {
  const figures = [
    `${(times[index] / 1000).toFixed(1)} s`,
    `${(times[index] / bare).toFixed(0)} x`,
    `${megabytes(args).toFixed(0)} MB`,
  ];
  console.log(name.padEnd(40) + figures.map((figure) => figure.padStart(10)).join(""));
}
