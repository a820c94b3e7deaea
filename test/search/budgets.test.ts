import { describe, expect, test } from "vitest";
import { lintSources } from "../../src/index.js";
import { analyze, fixture } from "../harness/analyze.js";

describe("budgets", () => {
  test("a spent budget proves nothing, and keeps the findings so far", async () => {
    const text = `(send (create (actor () (go () (error "early")))) go)\n${fixture("patterns/fan-out")}`;
    const { system, verdicts, findings } = await analyze(text, { maxStates: 100, mailbox: "exact", reduction: false });
    expect(system).toMatchObject({ complete: false, shortfall: expect.stringContaining("--max-states") });
    expect(system.states).toBeLessThan(120);
    expect([verdicts, findings.length]).toEqual([["confirmed reachable-error@1"], 1]);
    expect(system.actors.every(({ bound }) => bound === null)).toBe(true);
    expect(Object.values(system.checks).every(({ proved }) => proved === 0)).toBe(true);
  });

  test("an exact search of a flood ends unfinished", async () => {
    expect((await analyze(fixture("alternating-forever"), { mailbox: "exact", maxStates: 5000 })).system.complete).toBe(
      false,
    );
  });

  test("a timeout is reported as such", async () => {
    const { system } = await analyze(fixture("alternating-forever"), { mailbox: "exact", timeout: 1e-6 });
    expect(system).toMatchObject({ complete: false, shortfall: expect.stringContaining("--timeout") });
  });

  test("the same input gives the same report", async () => {
    const sources = ["one-job-at-a-time", "needs-one-input", "replies-before-stop"].map((name) => ({
      file: `${name}.scm`,
      text: fixture(name),
    }));
    expect(JSON.stringify(await lintSources(sources))).toBe(JSON.stringify(await lintSources(sources)));
  });
});
