import fc from "fast-check";
import { expect, test } from "vitest";
import { charts } from "../../harness/generators/scripts/charts.js";
import { keyOf, realStates } from "../../harness/oracles/node/reachable.js";
import { runs } from "../../harness/properties.js";
import { reachableStates } from "../../harness/results/modelled-states.js";

test("the search of the real XState fires a timer once for each entry, and leaves out an endless chart", () => {
  const chart = (state: string) => `import { assign, createMachine } from "xstate";
    const bump = assign({ n: ({ context }) => (context.n + 1) % 3 });
    export const machine = createMachine({ context: { n: 0 }, initial: "on", states: { on: ${state} } });`;
  const states = (...counts: number[]) => counts.map((n) => keyOf({ value: "on", context: { n } }));
  expect(realStates(chart("{ after: { 5: { actions: bump } } }"))).toEqual(states(0, 1));
  expect(realStates(chart('{ after: { 5: { actions: bump, target: "on", reenter: true } } }'))).toEqual(
    states(0, 1, 2),
  );
  expect(realStates(chart("{ always: { actions: bump } }"))).toBeUndefined();
});

test("a generated statechart reaches the same states as on the real XState", async () => {
  const property = fc.asyncProperty(charts, async (text) => {
    const expected = realStates(text);
    fc.pre(expected !== undefined);
    const ours = await reachableStates({ file: "chart.js", text });
    expect([...new Set(ours.map(keyOf))].sort(), text).toEqual(expected);
  });
  await fc.assert(property, runs(60));
});
