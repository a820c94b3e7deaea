// Generated programs do on Pekko what actor-lint finds in them. `SEED=7 SCALE=5` takes others, and five times as many.
import { beforeAll, describe, expect, test } from "vitest";
import { examine } from "./compare.mjs";
import { classicProgram } from "./generate/classic.mjs";
import { typedProgram } from "./generate/typed.mjs";
import { sharedJvm } from "./jvm.mjs";

const COUNT = Math.ceil(25 * Number(process.env.SCALE ?? 1));
const FIRST = (Number(process.env.SEED ?? 1) - 1) * 10_000;
const seeds = Array.from({ length: COUNT }, (_, index) => FIRST + index);

const SHARED = [
  "Behaviors.stopped|context.stop",
  "stash\\(",
  "unstashAll",
  "watch\\(",
  "watchWith",
  "startSingleTimer",
];

describe.each([
  ["classic", classicProgram, [...SHARED, "=> Restart", "=> Escalate", "AllForOne", " \\? ", "FSM\\[", "preRestart"]],
  ["typed", typedProgram, [...SHARED, "restart\\)", "resume", "Backoff", "context.ask", "messageAdapter", "PostStop"]],
])("%s", (kind, generate, features) => {
  const cases = seeds.map((seed) => ({ program: [{ file: `${kind}${seed}.scala`, text: generate(seed) }] }));
  let results: Awaited<ReturnType<typeof examine>>;
  beforeAll(async () => {
    const settings = { leastRuns: 32, mostRuns: 4096, mostSteps: 800, maxStates: 10_000, isStateless: true };
    results = await examine(sharedJvm(), cases, settings);
  });

  test.each(seeds)("program %i", (seed) => {
    const { failure, differences } = results[seed - FIRST];
    const listing = cases[seed - FIRST].program[0].text.split("\n").map((line, index) => `${index + 1} ${line}`);
    // A system that is not complete may leave out a place that no search has reached.
    expect(failure ?? [...differences].filter(([key]) => !key.startsWith("unlisted")), listing.join("\n")).toEqual([]);
  });

  test("the programs use each feature, and their faults are of each kind and mostly confirmed", () => {
    const texts = cases.map(({ program }) => program[0].text).join("");
    expect(features.filter((feature) => !new RegExp(feature).test(texts))).toEqual([]);
    // The rules that only the protocols decide have no replay, and so cannot be confirmed.
    const rules = ["reachable-error", "unhandled-message", "dead-letter", "unanswered-ask"];
    const findings = results
      .flatMap(({ report }) => report.findings)
      .filter(({ rule, level }) => level !== "note" && rules.includes(rule));
    const confirmed = findings.filter(({ verdict }) => verdict === "confirmed");
    expect([...new Set(confirmed.map(({ rule }) => rule))]).toEqual(expect.arrayContaining(rules));
    // Else a linter that calls everything possible, or unchecked, would pass.
    expect(results.filter(({ report }) => report.systems[0].complete).length).toBeGreaterThan(0.6 * COUNT);
    expect(confirmed.length).toBeGreaterThan(0.75 * findings.length);
  });
});
