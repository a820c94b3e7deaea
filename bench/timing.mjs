import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const local = (relative) => fileURLToPath(new URL(relative, import.meta.url));
export const BIN = local("../dist/bundle/main.cjs");

// With this variable Node.js reads certificates at every start, which would make a bare one slower and flatter us.
const { NODE_EXTRA_CA_CERTS, ...withoutCertificates } = process.env;
export const env = withoutCertificates;

function time(args) {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { env, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0 && status !== 1) throw new Error(`${args.join(" ")} ended with ${status}: ${stderr}`);
  return performance.now() - started;
}

/** The median milliseconds of each job, which gives the `args` for Node.js and the number of `rounds`. */
export function medians(jobs) {
  const times = jobs.map(() => []);
  // The jobs take turns, so that a slow moment of the machine falls on all of them.
  for (let round = 0; jobs.some(({ rounds }) => round < rounds); round++) {
    for (const [index, { args, rounds }] of jobs.entries()) if (round < rounds) times[index].push(time(args));
  }
  return times.map((own) => own.toSorted((a, b) => a - b)[own.length >> 1]);
}
