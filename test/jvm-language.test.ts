/**
 * Each program of fixtures/jvm-language prints what it computes. Its `.out` file is what a JVM printed, and
 * scripts/jvm-expected.mjs makes it again. Those under `reasoned` are worked out from the language specifications.
 */
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { run } from "../src/index.js";

const ROOT = "fixtures/jvm-language";
const NAMES = readdirSync(ROOT, { recursive: true, encoding: "utf8" }).sort();
const outputOf = (name: string) => name.replace(/\.\w+$/, ".out");

async function printed(file: string, text: string) {
  const { trace, findings } = await run({ file, text });
  const lines = trace.flatMap(({ kind, step }) => (kind === "output" ? step : []));
  return [...lines, ...findings.map(({ message, location }) => `${location.line}: ${message}`)];
}

test.each(NAMES.filter((name) => name !== outputOf(name) && NAMES.includes(outputOf(name))))(
  "%s prints what the JVM does",
  async (name) => {
    const file = `${ROOT}/${name}`;
    const expected = readFileSync(outputOf(file), "utf8").trimEnd().split("\n");
    expect(await printed(file, readFileSync(file, "utf8"))).toEqual(expected);
  },
);
