import { expect, test } from "vitest";
import { replay } from "../src/index.js";
import { runs } from "./support/properties.js";
import { check, modelOf } from "./support/rebeca/check.js";
import { explore } from "./support/rebeca/explore.js";
import { generateModel } from "./support/rebeca/generate.js";

/** The first models of the seed that have few enough states for the interpreter. */
function* models(amount: number, timed: boolean, offset = 0) {
  const { seed, numRuns } = runs(amount);
  for (let next = 1_000_000 * seed + offset, left = numRuns; left > 0; next++) {
    const model = generateModel(next, timed);
    const truth = explore(model);
    if (!truth || (truth.states < 10 && next % 8 > 0)) continue;
    left--;
    yield { ...model, truth };
  }
}

test.each([false, true])(
  "the exact search has the interpreter's states, faults and sizes (timed: %s)",
  async (timed) => {
    const seen = new Set<string>();
    for (const { text, properties, truth } of models(70, timed)) {
      const { system, rules, alarms, skipped } = await check(text, properties, { mailbox: "exact", reduction: false });
      expect(skipped, text).toEqual([]);
      const sizes = system.actors.map(({ queueSize }) => queueSize);
      // Once a deadline is missed, messages are also told apart by their send.
      const states = rules().includes("deadline-miss") ? Math.min(system.states, truth.states) : system.states;
      expect({ states, rules: rules(), sizes }, text).toEqual(truth);
      for (const alarm of alarms) expect((await replay(modelOf(text, properties), alarm)).reproduced, text).toBe(true);
      for (const rule of truth.rules.length > 0 ? truth.rules : ["none"]) seen.add(rule);
    }
    expect(seen.size).toBe(timed ? 6 : 5);
  },
);

test("the default search has the interpreter's faults and sizes", async () => {
  for (const { text, properties, truth } of models(40, false, 100_000)) {
    const { system, rules } = await check(text, properties);
    const sizes = system.actors.map(({ queueSize }) => queueSize);
    expect([rules(), rules("confirmed"), sizes], text).toEqual([truth.rules, truth.rules, truth.sizes]);
  }
});

test.each([
  { mailbox: "set" },
  { mailbox: "multiset:1" },
  { mailbox: "list:2" },
  { mailbox: "graph" },
  { values: "0cfa" },
  { maxStates: 60 },
])("%j misses no fault, and confirms no other", async (options) => {
  let complete = 0;
  for (const { text, properties, truth } of models(6, false, 200_000)) {
    const { system, rules, skipped } = await check(text, properties, { maxStates: 20_000, ...options });
    expect([skipped, system.shortfall ?? ""], text).toEqual([[], expect.not.stringContaining("unsound")]);
    expect(truth.rules, text).toEqual(expect.arrayContaining(rules("confirmed")));
    if (!system.complete) continue;
    complete++;
    expect(rules(), text).toEqual(expect.arrayContaining(truth.rules));
    for (const [index, size] of truth.sizes.entries())
      expect(system.actors[index].queueSize ?? size, text).toBeGreaterThanOrEqual(size);
  }
  expect(complete).toBeGreaterThan(0);
});
