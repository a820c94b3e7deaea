import fc from "fast-check";
import { expect, test } from "vitest";
import { lintSources } from "../../src/index.js";
import { PADDED, paddings } from "../harness/generators/padding.js";
import { runs } from "../harness/properties.js";

test.each(Object.entries(PADDED))("in %s, a fault stays reported or unchecked under any padding", async (_, write) => {
  const property = fc.asyncProperty(paddings, async (padding) => {
    const sources = write(padding);
    const { file, text } = sources.find((source) => source.text.includes("FAULT"));
    const line = text.split("\n").findIndex((row) => row.includes("FAULT")) + 1;
    const { findings, systems, skipped } = await lintSources(sources, { jobs: 1, maxStates: 30_000 });
    const program = sources.map((source) => source.text).join("\n");
    expect(skipped, program).toEqual([]);
    const isFault = ({ rule, location }) =>
      rule === "reachable-error" && location.file === file && location.line === line;
    if (findings.some(isFault)) return;
    // Each check has one outcome, so one that is unchecked is not among the proved.
    const unchecked = systems.flatMap((system) => (system.complete ? [] : system.unchecked));
    const isListed = padding.isExplicit ? isFault : ({ rule }) => rule === "reachable-error";
    expect(unchecked.some(isListed), program).toBe(true);
  });
  await fc.assert(property, { ...runs(32), endOnFailure: true });
});
