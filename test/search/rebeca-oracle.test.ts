import { expect, test } from "vitest";
import { replay } from "../../src/index.js";
import { findViolation } from "../../src/search/liveness/nested-search.js";
import { generateModel } from "../harness/generators/rebeca.js";
import { explore } from "../harness/oracles/rebeca.js";
import { runs } from "../harness/properties.js";
import { check, modelOf } from "../harness/rebeca.js";
import { IS_FULL_SIZE } from "../harness/sizes.js";

/** The first models of the seed that have few enough states for the interpreter. */
function* models(amount: number, timed: boolean, offset = 0) {
  const { seed, numRuns } = runs(amount);
  for (let next = 1_000_000 * seed + offset, left = numRuns; left > 0; next++) {
    const model = generateModel(next, timed);
    const explored = explore(model);
    if (!explored || (explored.truth.states < 10 && next % 8 > 0)) continue;
    left--;
    yield { ...model, ...explored };
  }
}

test.each([false, true])(
  "the exact search has the interpreter's states, faults and sizes (timed: %s)",
  async (timed) => {
    const seen = new Set<string>();
    for (const { text, properties, truth } of models(50, timed)) {
      const { system, rules, alarms, skipped } = await check(text, properties, { mailbox: "exact", reduction: false });
      expect(skipped, text).toEqual([]);
      const sizes = system.actors.map(({ queueSize }) => queueSize);
      // Once a deadline is missed, messages are also told apart by their send.
      const states = rules().includes("deadline-miss") ? Math.min(system.states, truth.states) : system.states;
      expect({ states, rules: rules(), sizes }, text).toEqual(truth);
      for (const alarm of alarms) expect((await replay(modelOf(text, properties), alarm)).reproduced, text).toBe(true);
      for (const rule of truth.rules.length > 0 ? truth.rules : ["none"]) seen.add(rule);
    }
    if (IS_FULL_SIZE) expect(seen.size).toBe(timed ? 6 : 5);
  },
);

test("the default search has the interpreter's faults and sizes", async () => {
  for (const { text, properties, truth } of models(30, false, 100_000)) {
    const { system, rules } = await check(text, properties);
    const sizes = system.actors.map(({ queueSize }) => queueSize);
    expect([rules(), rules("confirmed"), sizes], text).toEqual([truth.rules, truth.rules, truth.sizes]);
  }
});

test("formulas have the verdicts that they have on the interpreter's states, and each cycle replays", async () => {
  const [p, q] = [0, 1].map((atom) => ({ kind: "atom", atom }));
  const [G, F, X] = ["always", "eventually", "next"].map((kind) => (operand) => ({ kind, operand }));
  const formulas = {
    "G(F(p))": G(F(p)),
    "F(G(q))": F(G(q)),
    "U(p, X(q))": { kind: "until", left: p, right: X(q) },
    "G(p -> F(!q))": G({ kind: "or", left: { kind: "not", operand: p }, right: F({ kind: "not", operand: q }) }),
  };
  const lines = Object.keys(formulas).map((formula, index) => `P${index}: ${formula};`);
  const properties = `property { define { p = r0.x == 0; q = !r1.flag; } LTL {\n${lines.join("\n")} } }`;
  const seen = new Set();
  for (const { text, truth, first, nodes, rebecs } of models(30, false, 300_000)) {
    if (truth.rules.includes("reachable-error")) continue;
    const edges = nodes.map(({ id, edges }) => (edges.length > 0 ? edges : [{ to: id, mover: -1 }]));
    const graph = {
      initial: first,
      starts: edges.reduce((starts, own) => starts.concat(starts.at(-1) + own.length), [0]),
      letters: nodes.map(({ all }) => Number(all[0].state.x === 0) + 2 * Number(!all[1].state.flag)),
      targets: edges.flat().map(({ to }) => to),
      movers: edges.flat().map(({ mover }) => mover),
      processes: rebecs.length,
      holds: (atom, letter) => ((letter >> atom) & 1) === 1,
    };
    const violated = Object.values(formulas).flatMap((formula, index) =>
      findViolation(graph, formula) ? `confirmed ${index + 2}` : [],
    );
    const { alarms, skipped } = await check(text, properties);
    const own = alarms.filter(({ rule }) => rule === "property-violation");
    expect([own.map(({ verdict, location }) => `${verdict} ${location.line}`), skipped], text).toEqual([violated, []]);
    for (const alarm of own) expect((await replay(modelOf(text, properties), alarm)).reproduced, text).toBe(true);
    seen.add(violated.length);
  }
  expect(seen.size).toBeGreaterThan(IS_FULL_SIZE ? 2 : 0);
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
  for (const { text, properties, truth } of models(4, false, 200_000)) {
    const { system, rules, skipped } = await check(text, properties, { maxStates: 20_000, ...options });
    expect([skipped, system.shortfall ?? ""], text).toEqual([[], expect.not.stringContaining("unsound")]);
    expect(truth.rules, text).toEqual(expect.arrayContaining(rules("confirmed")));
    if (!system.complete) continue;
    complete++;
    expect(rules(), text).toEqual(expect.arrayContaining(truth.rules));
    for (const [index, size] of truth.sizes.entries())
      expect(system.actors[index].queueSize ?? size, text).toBeGreaterThanOrEqual(size);
  }
  if (IS_FULL_SIZE) expect(complete).toBeGreaterThan(0);
});
