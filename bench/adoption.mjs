// Measures start-up, growth with the number of files, and threads, each as a ratio within this one run.
// Usage: npm run bench:adoption
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import path from "node:path";
import { BIN, local, medians } from "./timing.mjs";

const root = mkdtempSync(path.join(tmpdir(), "actor-lint-bench-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));

const small = readFileSync(local("../fixtures/lambda/query-before-login.scm"), "utf8");
/** Six independent counters, which take next to no time unless the search is told not to reduce. */
const large = `(define counter (actor (n) (tick () (if (< n 9) (begin (send self tick) (become counter (+ n 1)))))))
${"(send (create counter 0) tick)\n".repeat(6)}`;

/** A repository with ten files in each folder. */
function tree(name, amount, program, others = {}) {
  const programs = Array.from({ length: amount }, (_, at) => [`src/${Math.floor(at / 10)}/${at}.scm`, program]);
  for (const [file, text] of [...programs, ...Object.entries({ ".git/HEAD": "", ...others })]) {
    mkdirSync(path.dirname(path.join(root, name, file)), { recursive: true });
    writeFileSync(path.join(root, name, file), text);
  }
  return [BIN, path.join(root, name)];
}

const settings = {
  ".gitignore": "*.log\n",
  "actor-lint.config.json": JSON.stringify({ exclude: ["*.gen.scm"], rules: { "dead-letter": "error" } }),
};
const bare = ["-e", "0"];
const [hundred, thousand, tenThousand] = [100, 1000, 10_000].map((n) => [
  ...tree(`${n}`, n, small, settings),
  "--jobs",
  "1",
]);
const heavy = [...tree("heavy", 200, large), "--no-reduction"];

/** Each is a name, what is measured, what it is measured against, and the most that the ratio may be. */
const groups = [
  [
    21,
    ["--help / node -e 0", [BIN, "--help"], bare, 3],
    ["one small file / node -e 0", [BIN, local("../fixtures/lambda/query-before-login.scm")], bare, 3],
    ["its folder, with a config / node -e 0", tree("one", 1, small, settings), bare],
  ],
  [
    3,
    ["1,000 files / 100 files", thousand, hundred, 12],
    ["10,000 files / 1,000 files", tenThousand, thousand, 12],
    ["200 large files: threads / one thread", heavy, [...heavy, "--jobs", "1"]],
  ],
];

console.log(`Node.js ${process.version}, ${availableParallelism()} cores; medians of the whole process`);
for (const [rounds, ...rows] of groups) {
  const jobs = [...new Set(rows.flatMap(([, measured, base]) => [measured, base]))];
  const times = medians(jobs.map((args) => ({ args, rounds })));
  for (const [name, measured, base, most] of rows) {
    const [above, below] = [measured, base].map((args) => times[jobs.indexOf(args)]);
    const verdict = most === undefined ? "" : `${above / below < most ? "within" : "OVER"} ${most}`;
    const milliseconds = `${above.toFixed(0)} / ${below.toFixed(0)} ms`;
    console.log(`${name.padEnd(40)}${milliseconds.padStart(20)}${(above / below).toFixed(2).padStart(8)}  ${verdict}`);
  }
}
