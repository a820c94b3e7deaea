// Runs programs on Pekko under many schedules, and says what happened in how many of them.
import { parseArgs } from "node:util";
import { compile, forPekko, programAt } from "./compile.mjs";
import { Jvm } from "./jvm.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "100" },
    seed: { type: "string", default: "0" },
    arg: { type: "string", multiple: true, default: [] },
  },
});
const [first, count] = [values.seed, values.runs].map(Number);
if (positionals.length === 0 || !Number.isInteger(first) || !Number.isInteger(count) || count < 1) {
  console.error("usage: node test/pekko/run.mjs [--runs N] [--seed FIRST] [--arg FOR_MAIN]... FILE_OR_FOLDER...");
  process.exit(2);
}

const MOST_OUTPUTS = 6;

function linesOf({ events, isCut, output }) {
  const lines = events
    .filter(({ kind }) => kind !== "logged")
    .map(({ kind, at, exception, text, actor }) => [kind, at, exception, text, actor].filter(Boolean).join("  "));
  return new Set([...lines, ...(isCut ? ["cut off"] : []), `prints ${JSON.stringify(output)}`]);
}

function summarize(runs) {
  const seeds = new Map();
  for (const run of runs) for (const line of linesOf(run)) seeds.set(line, [...(seeds.get(line) ?? []), run.seed]);
  const outputs = [...seeds.keys()].filter((line) => line.startsWith("prints"));
  const events = [...seeds.keys()].filter((line) => !outputs.includes(line));
  for (const line of [...events, ...outputs.slice(0, MOST_OUTPUTS)])
    console.log(`  ${seeds.get(line).length} of ${runs.length} runs (first seed ${seeds.get(line)[0]}): ${line}`);
  if (outputs.length > MOST_OUTPUTS) console.log(`  and ${outputs.length - MOST_OUTPUTS} other outputs`);
}

function fail(place, reason) {
  console.log(`${place}: ${reason}`);
  process.exitCode = 1;
}

const programs = positionals.map((place) => programAt(place).map(({ file, text }) => ({ file, text: forPekko(text) })));
const jvm = new Jvm();
try {
  for (const [index, { classes, language, errors }] of (await compile(jvm, programs)).entries()) {
    const place = positionals[index];
    const mains = errors ? [] : await jvm.mains(classes);
    if (mains.length === 0) fail(place, errors ? `does not compile\n${errors}` : "has no main");
    for (const { name } of mains) {
      console.log(`${place}: ${name.split(".").at(-1)} (${language})`);
      await jvm.run(classes, name, { first, count, args: values.arg }).then(summarize, (error) => fail(place, error));
    }
  }
} finally {
  jvm.close();
}
