import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { replay } from "../../../src/index.js";
import { analyze, fixture } from "../../harness/analyze.js";

const NAMES = readdirSync("fixtures/lambda", { recursive: true })
  .filter((file) => file.endsWith(".scm"))
  .map((file) => file.replace(/\.scm$/, ""));

function marks(text: string, kind: string) {
  return text
    .split("\n")
    .flatMap((row, index) =>
      [...row.matchAll(new RegExp(`${kind}: ([\\w-]+)`, "g"))].map(([, value]) => ({ value, line: index + 1 })),
    );
}

test.each(NAMES)("%s gives what its comments expect", async (name) => {
  const text = fixture(name);
  const { system, verdicts, alarms } = await analyze(text);
  expect(system.complete).toBe(true);
  expect(verdicts).toEqual(marks(text, "expect").map(({ value, line }) => `confirmed ${value}@${line}`));
  for (const { value, line } of marks(text, "expect-bound")) {
    expect(system.actors.find(({ location }) => location.line === line)).toMatchObject({
      bound: Number(value),
      peak: Number(value),
    });
  }
  for (const alarm of alarms) expect((await replay({ file: "test.scm", text }, alarm)).reproduced).toBe(true);
});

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
