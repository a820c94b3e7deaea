// Joined paths against the program itself, which is run with every outcome of its unknowns.

import { expect, test } from "vitest";
import { lintSources } from "../../../src/index.js";
import { branching } from "../../harness/generators/branches.js";
import { SCALE } from "../../harness/sizes.js";

const SEEDS = Array.from({ length: Math.ceil(96 * SCALE) }, (_, index) => index + 1);

test.each([
  ["js", "handler.js"],
  ["scala", "Handler.scala"],
] as const)("in %s, no failure is proved away, and none that is confirmed can be avoided", async (language, file) => {
  const wrong: string[] = [];
  const seen = { complete: 0, raised: 0, confirmed: 0, ruledOut: 0 };
  for (const seed of SEEDS) {
    const { files, oracle } = branching(seed);
    const { failures, outcomes } = oracle(language === "scala");
    const text = files[language];
    const { findings, systems, skipped } = await lintSources([{ file, text }], { jobs: 1 });
    expect([seed, skipped, systems.length]).toEqual([seed, [], 1]);
    const errors = findings.filter(({ rule }) => rule === "reachable-error");
    const isRaised = (line: number) => errors.some(({ location }) => location.line === line);
    for (const { verdict, location } of errors.filter(({ verdict }) => verdict === "confirmed")) {
      seen.confirmed++;
      if (failures.get(location.line) !== outcomes) wrong.push(`${seed}: ${verdict} ${location.line}`);
    }
    if (!systems[0].complete) continue;
    seen.complete++;
    seen.raised += failures.size;
    wrong.push(...[...failures.keys()].filter((line) => !isRaised(line)).map((line) => `${seed}: missed ${line}`));
    seen.ruledOut += text.split("\n").filter((line, index) => line.includes("throw") && !isRaised(index + 1)).length;
  }
  expect(wrong).toEqual([]);
  expect(seen.complete).toBeGreaterThanOrEqual(0.9 * SEEDS.length);
  expect(Math.min(seen.raised, seen.ruledOut)).toBeGreaterThan(SEEDS.length);
  expect(seen.confirmed).toBeGreaterThan(0);
});
