// Times the whole process on each program, beside a bare Node.js in the same run.
// Usage: npm run bench [-- FILES...]   (the default is the fixtures' patterns)
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const ROUNDS = 7;
const local = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const bin = local("../dist/cli/main.js");
const patterns = local("../fixtures/lambda/patterns");
const named = process.argv.slice(2);
const files = named.length > 0 ? named : readdirSync(patterns).map((name) => path.join(patterns, name));

function time(args) {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0 && status !== 1) throw new Error(`${args.join(" ")} ended with ${status}: ${stderr}`);
  return performance.now() - started;
}

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
const matrix = [bin, "compare", ...files, "--mailbox", "set,multiset:1..4,list:1..4,graph", "--values", "0cfa"];
const jobs = [
  { name: "node -e 0", args: ["-e", "0"] },
  ...files.map((file) => ({ name: path.basename(file), args: [bin, file] })),
  { name: `compare, ${files.length} programs by 4 mailboxes`, args: matrix, rounds: 3 },
].map((job) => ({ rounds: ROUNDS, ...job, times: [] }));

// The jobs take turns, so that a slow moment of the machine falls on all of them.
for (let round = 0; round < ROUNDS; round++) {
  for (const job of jobs) if (round < job.rounds) job.times.push(time(job.args));
}

const bare = median(jobs[0].times);
console.log(`${"median of the whole process".padEnd(40)}${"ms".padStart(8)}${"ratio".padStart(8)}`);
for (const { name, times } of jobs) {
  const ms = median(times);
  console.log(`${name.padEnd(40)}${ms.toFixed(0).padStart(8)}${(ms / bare).toFixed(1).padStart(8)}`);
}
