import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Finding, lintSources, run } from "../../src/index.js";
import { nactFamilies } from "../harness/generators/scripts/nact-families.js";
import { nactSystems } from "../harness/generators/scripts/nact-systems.js";
import { xstateLifecycles } from "../harness/generators/scripts/xstate-lifecycles.js";
import { xstateSystems } from "../harness/generators/scripts/xstate-systems.js";
import { runScript } from "../harness/oracles/node/drive.js";
import type { Fault } from "../harness/oracles/node/observation.js";
import { runs } from "../harness/properties.js";
import { MAX_STEPS, printedBy } from "../harness/results/printed.js";

const RULES = ["reachable-error", "dead-letter"];
const file = "system.js";

/** Shrinking takes minutes here, and a failure prints its program anyway. */
const limited = (numRuns: number) => ({ ...runs(numRuns), endOnFailure: true });

function isSame(fault: Fault, { rule, location }: Finding) {
  return fault.rule === rule && (fault.place === undefined || fault.place.line === location.line);
}

describe.each([
  ["XState", xstateSystems],
  ["XState lifecycle", xstateLifecycles],
  ["nact", nactSystems],
  ["nact family", nactFamilies],
])("generated %s scripts", (_, systems) => {
  test("end on the real library, some with each kind of fault and some with none", async () => {
    const outcomes = new Set<string>();
    // The mix is a property of the generator, so the seed stays fixed.
    for (const text of fc.sample(systems, { seed: 1, numRuns: 24 })) {
      const faults = (await runScript({ file, text })).faults.filter(({ symptom }) => !symptom);
      for (const rule of faults.length > 0 ? faults.map((fault) => fault.rule) : ["none"]) outcomes.add(rule);
    }
    expect([...outcomes]).toEqual(expect.arrayContaining([...RULES, "none"]));
    expect(outcomes).not.toContain("message-loop");
  });

  test("have each real crash and dead letter reported, and no other confirmed", async () => {
    const property = fc.asyncProperty(systems, async (text) => {
      const faults = (await runScript({ file, text })).faults.filter(({ rule }) => RULES.includes(rule));
      const { findings, skipped } = await lintSources([{ file, text }]);
      const confirmed = findings.filter(({ rule, verdict }) => RULES.includes(rule) && verdict === "confirmed");
      const missed = faults.filter((fault) => !fault.symptom && !findings.some((finding) => isSame(fault, finding)));
      const invented = confirmed.filter((finding) => !faults.some((fault) => isSame(fault, finding)));
      expect(
        {
          skipped,
          missed: missed.map(({ rule, place, detail }) => `${rule}@${place?.line}: ${detail}`),
          invented: invented.map(({ rule, location, message }) => `${rule}@${location.line}: ${message}`),
        },
        text,
      ).toEqual({ skipped: [], missed: [], invented: [] });
    });
    await fc.assert(property, limited(25));
  });

  test("print what they print on the real library", async () => {
    const property = fc.asyncProperty(systems, fc.nat(99), async (text, seed) => {
      const { output, printedAtExit } = await runScript({ file, text });
      const ours = printedBy(await run({ file, text }, { seed, maxSteps: MAX_STEPS })).slice(0, printedAtExit);
      // The mailbox of a nact actor that has stopped before is an unknown.
      const real = output.map((line, index) =>
        ours[index]?.endsWith("… waiting") ? line.replace(/\d+ waiting$/, "… waiting") : line,
      );
      expect(ours, text).toEqual(real.slice(0, printedAtExit));
    });
    await fc.assert(property, limited(120));
  });
});
