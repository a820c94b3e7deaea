import { describe, expect, test } from "vitest";
import { analyze, fixture } from "../harness/analyze.js";

describe("stepping", () => {
  test("whole turns miss a send between two sends, and prove nothing", async () => {
    const { system, alarms } = await analyze(fixture("send-between-sends"), { stepping: "turn" });
    expect(alarms).toEqual([]);
    expect(system).toMatchObject({ complete: false, shortfall: expect.stringContaining("unsound") });
    expect(system.actors.map(({ bound }) => bound)).toEqual([null, null]);
  });

  test("small steps agree with macro steps, in more states", async () => {
    const [small, ordered] = [
      await analyze(fixture("send-between-sends"), { stepping: "small" }),
      await analyze(fixture("send-between-sends")),
    ];
    expect([small.verdicts, small.bounds]).toEqual([ordered.verdicts, ordered.bounds]);
    expect(small.system.states).toBeGreaterThan(2 * ordered.system.states);
  });

  test.each(["turn", "small"])("%s delivers a send before an endless loop", async (stepping) => {
    expect((await analyze(fixture("send-then-spin"), { stepping })).verdicts).toEqual(["confirmed reachable-error@5"]);
  });

  test("small steps under 0-CFA get past a value that is read from the store", async () => {
    const { bounds } = await analyze(
      "(define n 0) (set! n 1) (define a (create (actor () (go () n)))) (if n (send a go))",
      { stepping: "small", values: "0cfa" },
    );
    expect(bounds).toEqual({ a: 1 });
  });
});
