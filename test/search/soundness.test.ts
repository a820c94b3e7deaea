import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type LintOptions, replay } from "../../src/index.js";
import { parseDelivery } from "../../src/mailboxes/delivery.js";
import { analyze, keyOf } from "../harness/analyze.js";
import { anyPrograms, finitePrograms } from "../harness/generators/lambda/programs.js";
import { searchSmallStep } from "../harness/oracles/lambda/index.js";
import { runs } from "../harness/properties.js";

type Result = Awaited<ReturnType<typeof analyze>>;
type Truth = ReturnType<typeof searchSmallStep>;

const at = ({ line, column }: { line: number; column: number }) => `${line}:${column}`;

/** Nothing is missed, no bound is too low, and nothing is confirmed that cannot happen. */
async function expectSound(text: string, { system, findings, alarms }: Result, truth: Truth) {
  if (system.complete) {
    expect(alarms.map(keyOf)).toEqual(expect.arrayContaining([...truth.faults]));
    for (const { location, bound } of system.actors) {
      expect(bound ?? Number.POSITIVE_INFINITY).toBeGreaterThanOrEqual(truth.bounds.get(at(location)) ?? 0);
    }
  } else expect(system.actors.filter(({ bound }) => bound !== null)).toEqual([]);

  for (const finding of findings.filter(({ verdict }) => verdict === "confirmed")) {
    if (finding.rule === "dead-handler") expect(truth.handled).not.toContain(at(finding.location));
    else {
      expect((await replay({ file: "test.scm", text }, finding)).reproduced).toBe(true);
      if (truth.finite && finding.level !== "note") expect(truth.faults).toContain(keyOf(finding));
    }
  }
  for (const { location, bound, peak } of system.actors) {
    expect(peak).toBeLessThanOrEqual(bound ?? Number.POSITIVE_INFINITY);
    if (truth.finite && at(location) !== "1:1") expect(peak).toBeLessThanOrEqual(truth.bounds.get(at(location)) ?? 0);
  }
}

function expectExact({ system, alarms }: Result, truth: Truth) {
  expect(system.complete).toBe(true);
  expect(alarms.map((alarm) => `${alarm.verdict} ${keyOf(alarm)}`).sort()).toEqual(
    [...truth.faults].map((key) => `confirmed ${key}`).sort(),
  );
  for (const { location, bound } of system.actors) expect(bound).toBe(truth.bounds.get(at(location)) ?? 0);
}

const mailboxes = fc.constantFrom(
  "exact",
  "set",
  "multiset",
  "multiset:0",
  "multiset:1",
  "multiset:2",
  "list:0",
  "list:1",
  "list:3",
  "graph",
  "auto",
);
const deliveries = fc
  .tuple(
    fc.constantFrom("fifo", "pairwise", "unordered"),
    fc.constantFrom("", ",lossy", ",duplicating", ",lossy,duplicating"),
  )
  .map((parts) => parts.join(""));
const analyses: fc.Arbitrary<LintOptions> = fc.record({
  mailbox: mailboxes,
  values: fc.constantFrom("auto", "0cfa"),
  stepping: fc.constantFrom("ordered", "ordered", "small"),
  maxStates: fc.constantFrom(300, 20_000, 20_000),
});

describe("against a plain small-step search of the source", () => {
  test("auto gives exactly its faults and bounds wherever it is finite", async () => {
    const property = fc.asyncProperty(finitePrograms, async (text) => {
      const truth = searchSmallStep(text, { maxStates: 3000 });
      fc.pre(truth.finite);
      const result = await analyze(text);
      expectExact(result, truth);
      await expectSound(text, result, truth);
    });
    await fc.assert(property, runs(120));
  });

  test("no mailbox, value mode or sound stepping misses a fault or lowers a bound", async () => {
    const programs = fc.oneof(finitePrograms, anyPrograms);
    const property = fc.asyncProperty(
      programs,
      fc.array(analyses, { minLength: 3, maxLength: 3 }),
      async (text, choices) => {
        const truth = searchSmallStep(text, { maxStates: 600 });
        for (const options of choices) await expectSound(text, await analyze(text, options), truth);
      },
    );
    await fc.assert(property, runs(50));
  });

  test("that holds under every delivery model too, and auto is exact there", async () => {
    const property = fc.asyncProperty(finitePrograms, deliveries, analyses, async (text, delivery, options) => {
      const truth = searchSmallStep(text, { maxStates: 1000, delivery: parseDelivery(delivery) });
      await expectSound(text, await analyze(text, { ...options, delivery }), truth);
      if (truth.finite) expectExact(await analyze(text, { delivery }), truth);
    });
    await fc.assert(property, runs(40));
  });
});
