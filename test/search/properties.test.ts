import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { lintSources, replay } from "../../src/index.js";
import { check, modelOf } from "../harness/rebeca.js";

const read = (name: string) => readFileSync(`fixtures/rebeca/${name}`, "utf8");

describe("properties", () => {
  const [lift, liftProperties] = [read("ltl/lift.rebeca"), read("ltl/lift.property")];

  test("a violation of liveness is a prefix and a cycle, with the changes that the property reads", async () => {
    const [{ trace, schedule }] = (await check(lift, "property { LTL { Settles: F(G(lift.level == 0)); } }")).alarms;
    const cycle = trace.filter(({ repeats }) => repeats);
    expect(trace.slice(-cycle.length)).toEqual(cycle);
    expect(cycle.length).toBeLessThan(trace.length);
    expect(cycle.map(({ step }) => step)).toEqual(expect.arrayContaining(["sets level to 1", "sets level to 0"]));
    expect(schedule).toMatchObject({ cycle: expect.any(Number), entry: { file: "m.rebeca" } });
  });

  test("a cycle that the model no longer has does not replay", async () => {
    const properties = "property { LTL { GoesUp: F(lift.level == 1); } }";
    const [finding] = (await check(lift, properties)).alarms;
    expect((await replay(modelOf(lift.replace("(1, true)", "(1, false)"), properties), finding)).reproduced).toBe(
      false,
    );
  });

  test("X counts turns, from the state after the constructors", async () => {
    const properties =
      "property { LTL { A: fuse.left == 3 && X(fuse.left == 2) && X(X(fuse.left == 1)); B: X(fuse.left == 3); } }";
    expect(
      (await check(read("ltl/fuse.rebeca"), properties)).alarms.map(({ message }) => message.split(" ")[2]),
    ).toEqual(["B", "can"]);
  });

  test.each([[{ mailbox: "list:4" }], [{ values: "0cfa" }], [{ stepping: "small" }], [{ maxStates: 3 }]])(
    "liveness is not settled with %j",
    async (options) => {
      const { skipped, system, alarms } = await check(lift, liftProperties, options);
      expect(skipped.map(({ reason, part }) => [/is not settled/.test(reason), part])).toEqual(
        new Array(9).fill([true, true]),
      );
      expect([
        system.checks["property-violation"].proved,
        alarms.filter(({ rule }) => rule === "property-violation"),
      ]).toEqual([0, []]);
    },
  );

  test("an invariant needs no exact search, and may read arrays and rebecs", async () => {
    const properties = "property { Assertion { Fine: iron.next != ann || iron.out; Wrong: brass.next == null; } }";
    const { alarms, system } = await check(read("two-keys.rebeca"), properties, { mailbox: "list:4" });
    expect(alarms[0]).toMatchObject({
      verdict: "confirmed",
      message: "the property Wrong is false in a reachable state",
    });
    expect(system.checks["property-violation"]).toEqual({ proved: 1, confirmed: 1, possible: 0, unchecked: 0 });
  });

  test("a property that cannot be evaluated is an error at its place", async () => {
    const text =
      "reactiveclass A(2) { statevars { int[2] v; int i; } A() { self.go(); } msgsrv go() { i = 2; self.go(); } } main { A a():(); }";
    const { alarms, system } = await check(text, "property { Assertion { Zero: a.v[a.i] == 0; } }");
    expect(alarms).toMatchObject([
      {
        verdict: "confirmed",
        message: expect.stringContaining("cannot be evaluated in a reachable state: v got index 2"),
      },
    ]);
    expect(system.checks["property-violation"].proved).toBe(0);
  });

  test("liveness is not proved of a model whose runs can end in an error", async () => {
    const { skipped } = await check(read("cloakroom.rebeca"), "property { LTL { Used: F(clerk.coats == 1); } }");
    expect(skipped).toMatchObject([{ reason: expect.stringContaining("some runs end in an error") }]);
  });

  test("TCTL, and liveness of a timed model, are skipped", async () => {
    const properties =
      "property { define { b = dog.barked; } LTL { Safe: G(!b); Live: F(b); } TCTL { Soon: AF(time <= 5, b); } }";
    const { skipped, system } = await check(read("watchdog.rebeca"), properties);
    expect(skipped.map(({ reason }) => reason.split(" is ")[0])).toEqual([
      "the LTL property Live",
      "the TCTL property Soon",
    ]);
    expect(system.checks["property-violation"].proved).toBe(1);
  });

  test("given texts are paired by name", async () => {
    const texts = [
      { file: "a.property", text: liftProperties },
      { file: "a.rebeca", text: lift },
    ];
    expect((await lintSources(texts)).findings).toHaveLength(4);
  });
});
