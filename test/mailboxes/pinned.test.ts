import { describe, expect, test } from "vitest";
import { analyze, fixture } from "../harness/analyze.js";

describe("a pinned mailbox proves only what it keeps enough for", () => {
  const MAILBOXES = ["set", "multiset:1", "multiset:4", "list:1", "list:3", "list:4", "graph"];

  test.each([
    ["alternating-forever", ["graph"]],
    ["patterns/endless-alternation", ["graph"]],
    ["patterns/order-dependent-store", ["list:4", "graph"]],
    ["patterns/ordered-start-up", ["list:4", "graph"]],
    ["patterns/one-update-then-query", ["list:3", "list:4", "graph"]],
  ])("%s", async (name, expected) => {
    const proving = [];
    for (const mailbox of MAILBOXES) {
      const { system, alarms } = await analyze(fixture(name), { mailbox });
      const faults = alarms.filter(({ rule }) => rule !== "dead-letter");
      expect(system.complete).toBe(true);
      expect(faults.filter(({ verdict }) => verdict === "confirmed")).toEqual([]);
      if (faults.length === 0) proving.push(mailbox);
    }
    expect(proving).toEqual(expected);
  });

  test("a set cannot prove that a message comes once, and says so", async () => {
    const text = fixture("patterns/once-only-handshake");
    const [alarm] = (await analyze(text, { mailbox: "set" })).alarms;
    expect(alarm).toMatchObject({
      verdict: "possible",
      trace: [],
      message: expect.stringContaining("the set mailbox"),
    });
    expect((await analyze(text, { mailbox: "list:4" })).alarms).toEqual([]);
  });

  test("only a multiset bounds the worker behind a flooded gate", async () => {
    const bounds = [];
    for (const mailbox of ["set", "list:2", "graph", "multiset:1"])
      bounds.push((await analyze(fixture("one-job-at-a-time"), { mailbox })).bounds.worker);
    expect(bounds).toEqual([null, null, null, 1]);
  });

  test.each(["set", "multiset:1", "list:1", "graph"])("%s still confirms a real error", async (mailbox) => {
    expect((await analyze(fixture("drained-after-repeats"), { mailbox })).verdicts).toEqual([
      "confirmed reachable-error@5",
    ]);
  });

  test("0-CFA joins two registers that exact values keep apart", async () => {
    const text = fixture("patterns/two-registers");
    const { alarms } = await analyze(text, { values: "0cfa" });
    expect(alarms.map(({ verdict, message }) => [verdict, message.includes("0-CFA")])).toEqual([["possible", true]]);
  });
});
