// Times the whole process on systems of 100 and of 1,000 actors, in several shapes.
// Usage: npm run bench:actors
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { SHAPES } from "./shapes.mjs";
import { BIN, medians } from "./timing.mjs";

const SIZES = [100, 1000];
const root = mkdtempSync(path.join(tmpdir(), "actor-lint-bench-"));
process.on("exit", () => rmSync(root, { recursive: true }));

const row = (label, ...cells) =>
  console.log(label.padEnd(28) + cells.map((cell) => String(cell).padStart(12)).join(""));
row("ms, median of 3", ...SIZES, "ratio", "possible");
for (const [name, { extension, text }] of Object.entries(SHAPES)) {
  const files = SIZES.map((size) => path.join(root, `${size}.${extension}`));
  for (const [index, file] of files.entries()) writeFileSync(file, text(SIZES[index]));
  const [small, large] = medians(files.map((file) => ({ args: [BIN, file], rounds: 3 })));
  const { stdout } = spawnSync(process.execPath, [BIN, files[1], "--format", "json"], { maxBuffer: 2 ** 28 });
  const { systems, findings } = JSON.parse(stdout);
  if (!systems[0]?.complete) throw new Error(`${name} was not finished`);
  const possible = findings.filter(({ verdict }) => verdict === "possible").length;
  row(name, small.toFixed(0), large.toFixed(0), (large / small).toFixed(1), possible);
}
