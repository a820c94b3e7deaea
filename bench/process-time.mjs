// Times the whole process on each program, beside a bare Node.js in the same run.
// Usage: npm run bench:process [-- FILES...]   (the default is the fixtures' patterns)
import { readdirSync } from "node:fs";
import path from "node:path";
import { BIN, local, medians } from "./timing.mjs";

const ROUNDS = 7;
const patterns = local("../fixtures/lambda/patterns");
const named = process.argv.slice(2);
const files = named.length > 0 ? named : readdirSync(patterns).map((name) => path.join(patterns, name));

const matrix = [BIN, "compare", ...files, "--mailbox", "set,multiset:1..4,list:1..4,graph", "--values", "0cfa"];
const jobs = [
  { name: "node -e 0", args: ["-e", "0"] },
  ...files.map((file) => ({ name: path.basename(file), args: [BIN, file] })),
  { name: `compare, ${files.length} programs by 4 mailboxes`, args: matrix, rounds: 3 },
].map((job) => ({ rounds: ROUNDS, ...job }));

const times = medians(jobs);
console.log(`${"median of the whole process".padEnd(40)}${"ms".padStart(8)}${"ratio".padStart(8)}`);
for (const [index, { name }] of jobs.entries()) {
  const ms = times[index];
  console.log(`${name.padEnd(40)}${ms.toFixed(0).padStart(8)}${(ms / times[0]).toFixed(1).padStart(8)}`);
}
