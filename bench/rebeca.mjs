// Times the whole process on Rebeca models with no reduction, beside a bare Node.js in the same run.
// Usage: npm run bench:rebeca
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { diningPhilosophers, ticketService } from "./rebeca-models.mjs";
import { BIN, medians } from "./timing.mjs";

const ROUNDS = 3;
const SOMEONE_EATS = "property { LTL { Eats: G(F(!diner0.hasLow)); } }";
const MODELS = [
  ["ticket service, 6 buyers", ticketService(6)],
  ["ticket service, 7 buyers", ticketService(7)],
  ["5 philosophers", diningPhilosophers(5)],
  ["5 philosophers, with a liveness property", diningPhilosophers(5), SOMEONE_EATS],
];

const folder = mkdtempSync(path.join(tmpdir(), "actor-lint-bench-"));
try {
  const jobs = MODELS.map(([name, text, properties], index) => {
    const file = path.join(folder, `${index}.rebeca`);
    writeFileSync(file, text);
    if (properties) writeFileSync(path.join(folder, `${index}.property`), properties);
    const args = [BIN, file, "--mailbox", "exact", "--no-reduction", "--format", "json", "--fail-on", "possible"];
    // A model that is not proved whole makes this throw.
    const { states } = JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" })).systems[0];
    return { name, args, states, rounds: ROUNDS };
  });
  const [bare, ...times] = medians([{ args: ["-e", "0"], rounds: ROUNDS }, ...jobs]);
  console.log(
    `${"median of the whole process".padEnd(44)}${"states".padStart(9)}${"ms".padStart(8)}${"ratio".padStart(8)}`,
  );
  for (const [index, { name, states }] of jobs.entries()) {
    const ms = times[index];
    console.log(
      `${name.padEnd(44)}${String(states).padStart(9)}${ms.toFixed(0).padStart(8)}${(ms / bare).toFixed(0).padStart(8)}`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
