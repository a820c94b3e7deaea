import fc from "fast-check";
import { expect, test } from "vitest";
import { type LintOptions, lintSources, type Source } from "../../../src/index.js";
import { DIALECTS, lambda } from "../../harness/generators/akka/dialects.js";
import { type Program, programs } from "../../harness/generators/akka/programs.js";
import { runs } from "../../harness/properties.js";

/** Larger programs take seconds each. */
const MOST_STATES = 150;

/** What the report says of the places that all printed forms share. */
async function summaryOf(source: Source, options: LintOptions = {}) {
  const { systems, findings, skipped } = await lintSources([source], options);
  const [system] = systems;
  const placeOf = ({ line }) => /#(\w+)$/.exec(source.text.split("\n")[line - 1])?.[1];
  const alarms = findings
    .filter((finding) => finding.level !== "note" && finding.system === system.name)
    .map(({ verdict, rule, location }) => `${verdict} ${rule} ${placeOf(location)}`);
  const actors = system.actors.filter(({ location, bound }) => placeOf(location) && bound !== 0);
  expect({ skipped, complete: system.complete }, source.text).toEqual({ skipped: [], complete: true });
  return {
    failures: [...new Set(alarms.filter((alarm) => !alarm.includes("dead-letter")))].sort(),
    losses: [...new Set(alarms.filter((alarm) => alarm.includes("dead-letter")))].sort(),
    states: system.states,
    bounds: Object.fromEntries(actors.map(({ location, bound }) => [placeOf(location), bound])),
  };
}

test("the generated programs have each kind of fault, and many have none", async () => {
  const rules: string[] = [];
  for (const program of fc.sample(programs, { seed: 1, numRuns: 30 })) {
    const { failures, losses } = await summaryOf(lambda(program));
    rules.push([...failures, ...losses][0]?.split(" ")[1] ?? "none");
  }
  expect([...new Set(rules)].sort()).toEqual(["dead-letter", "none", "reachable-error", "unhandled-message"]);
  expect(rules.filter((rule) => rule === "none").length).toBeGreaterThan(8);
});

// An actor that has failed is silent in λα, where in Akka it goes on, restarts or stops. So each run of λα is one of
// Akka in which that actor is slow, and the first failure of a run of Akka is one of λα.
async function expectSame(program: Program, print: (program: Program) => Source, options: LintOptions = {}) {
  const source = print(program);
  const expected = await summaryOf(lambda(program), options);
  fc.pre(expected.states <= MOST_STATES);
  const { states, ...actual } = await summaryOf(source, options);
  if (expected.failures.length === 0) expect({ ...actual, states: expected.states }, source.text).toEqual(expected);
  else expect(actual.failures, source.text).toEqual(expect.arrayContaining(expected.failures));
}

test.each(Object.entries(DIALECTS))(
  "a program has the same verdicts and bounds in λα and in %s, up to the first failure",
  async (_, print) => {
    await fc.assert(
      fc.asyncProperty(programs, (program) => expectSame(program, print)),
      runs(20),
    );
  },
);

const dialects = fc.constantFrom(...Object.values(DIALECTS));

test.each(["pairwise", "unordered", "fifo,lossy", "pairwise,lossy"])(
  "and so it has with delivery %s",
  async (delivery) => {
    await fc.assert(
      fc.asyncProperty(programs, dialects, (program, print) => expectSame(program, print, { delivery })),
      runs(20),
    );
  },
);

// Duplicates make most programs infinite, so what is confirmed depends on how far a search gets.
test("with duplicates, neither language proves what the other confirms", async () => {
  const options = { delivery: "pairwise,duplicating", maxStates: 1000 };
  const verdictsOf = async (source: Source) => {
    const { systems, findings } = await lintSources([source], options);
    const failures = findings.filter(({ rule }) => rule === "reachable-error" || rule === "unhandled-message");
    return {
      fails: failures.some(({ verdict }) => verdict === "confirmed"),
      isSafe: systems[0].complete && failures.length === 0,
    };
  };
  const property = fc.asyncProperty(programs, dialects, async (program, print) => {
    const both = [await verdictsOf(lambda(program)), await verdictsOf(print(program))];
    expect(both.some(({ fails }) => fails) && both.some(({ isSafe }) => isSafe), print(program).text).toBe(false);
  });
  await fc.assert(property, runs(20));
});
