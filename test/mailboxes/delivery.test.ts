import { expect, test } from "vitest";
import { replay } from "../../src/index.js";
import { analyze, fixture } from "../harness/analyze.js";

test.each([
  ["undo-history", "fifo", undefined],
  ["undo-history", "pairwise", undefined],
  ["undo-history", "unordered", /handles revert, ahead of 2 earlier messages/],
  ["undo-history", "fifo,lossy", /sends type\("."\) to buffer, and it is lost/],
  ["undo-history", "fifo,duplicating", /handles revert, of which a duplicate stays/],
  ["alternating-bit", "fifo,lossy", undefined],
  ["alternating-bit", "pairwise,lossy", undefined],
  ["alternating-bit", "unordered", /ahead of/],
])("%s under %s", async (name, delivery, shown) => {
  const text = fixture(name);
  const { system, alarms } = await analyze(text, { delivery });
  expect(system.complete).toBe(true);
  expect(alarms.map(({ rule, verdict }) => `${verdict} ${rule}`)).toEqual(shown ? ["confirmed reachable-error"] : []);
  for (const alarm of alarms) {
    expect(alarm.trace.map(({ step }) => step).join("\n")).toMatch(shown);
    expect((await replay({ file: "test.scm", text }, alarm)).reproduced).toBe(true);
    const underFifo = { ...alarm, schedule: { ...alarm.schedule, delivery: "fifo" } };
    expect((await replay({ file: "test.scm", text }, underFifo)).reproduced).toBe(false);
  }
});

test.each(["auto", "graph", "list:2"])(
  "pairwise order does not hold through a third actor, with %s",
  async (mailbox) => {
    const text = `(define door (create (actor () (first () (become (actor () (second () #t)))))))
    (define porter (create (actor () (go () (send door second)))))
    (send door first)
    (send porter go)`;
    expect((await analyze(text, { mailbox })).verdicts).toEqual([]);
    expect((await analyze(text, { mailbox, delivery: "pairwise" })).verdicts).toEqual([
      "confirmed unhandled-message@2",
    ]);
  },
);

test("duplicates can flood the next actor, and the delivery is listed as an assumption", async () => {
  const text = "(define sink (create (actor () (go () #t)))) (send (create (actor () (go () (send sink go)))) go)";
  const { findings, system } = await analyze(text, { delivery: "fifo,duplicating" });
  expect(findings).toMatchObject([
    { rule: "unbounded-mailbox", verdict: "confirmed", message: expect.stringContaining("sink") },
  ]);
  expect(system.assumptions.map(({ message }) => message)).toEqual([
    "delivery is fifo,duplicating",
    expect.stringContaining("nothing to a bound"),
  ]);
});
