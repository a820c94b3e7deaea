import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { graphMailbox } from "../../src/mailboxes/graph.js";
import { builtInMailbox } from "../../src/mailboxes/index.js";
import { keyOf, messagesOf } from "../../src/mailboxes/mailbox.js";
import { multisetMailbox } from "../../src/mailboxes/multiset.js";
import { saturating } from "../../src/mailboxes/saturating.js";
import { setMailbox } from "../../src/mailboxes/set.js";
import { checkMailbox } from "../../src/mailboxes/soundness.js";
import { runs } from "../harness/properties.js";

const NAMES = [
  "exact",
  "set",
  "multiset",
  "multiset:0",
  "multiset:1",
  "multiset:3",
  "list:0",
  "list:1",
  "list:4",
  "graph",
];

const filled = (mailbox, messages: number[]) =>
  messages.reduce((box, message) => mailbox.enqueue(box, message), mailbox.empty);
const sizesAfterDequeue = (mailbox, box) => [...mailbox.dequeue(box)].map(([, rest]) => mailbox.size(rest));

describe.each(NAMES)("%s", (name) => {
  test("simulates a FIFO queue on generated runs", () => {
    const operations = fc.array(fc.oneof(fc.nat(3), fc.constant("dequeue")), { maxLength: 40, size: "max" });
    const property = fc.property(operations, (run) => {
      const mailbox = builtInMailbox(name);
      const queue: number[] = [];
      let boxes = [mailbox.empty];
      for (const operation of run) {
        if (operation !== "dequeue") {
          queue.push(operation);
          boxes = boxes.map((box) => mailbox.enqueue(box, operation));
        } else if (queue.length > 0) {
          const front = queue.shift();
          boxes = boxes.flatMap((box) =>
            [...mailbox.dequeue(box)].filter(([message]) => message === front).map(([, rest]) => rest),
          );
        }
        const covering = boxes.filter(
          (box) =>
            mailbox.size(box) >= queue.length && queue.every((message) => messagesOf(mailbox, box).includes(message)),
        );
        boxes = [...new Map(covering.map((box) => [keyOf(mailbox, box), box])).values()];
        expect(boxes).not.toHaveLength(0);
        if (queue.length === 0)
          expect(boxes.map((box) => keyOf(mailbox, box))).toContain(keyOf(mailbox, mailbox.empty));
      }
    });
    fc.assert(property, runs(200));
  });

  test("passes the soundness test, with and without its redundant successors", () => {
    expect(checkMailbox(builtInMailbox(name))).toBeUndefined();
    expect(checkMailbox(saturating(builtInMailbox(name)), { depth: 5, runs: 50 })).toBeUndefined();
  });
});

describe("precision", () => {
  test("a graph has a finite size only where there is one walk", () => {
    const sizes = [[], [0], [0, 1, 2], [0, 0], [0, 1, 0], [0, 0, 1]].map((messages) =>
      graphMailbox.size(filled(graphMailbox, messages)),
    );
    expect(sizes).toEqual([0, 1, 3, Infinity, Infinity, Infinity]);
  });

  test("a graph forgets a cycle that its head has left", () => {
    expect(sizesAfterDequeue(graphMailbox, filled(graphMailbox, [0, 0, 1]))).toEqual([Infinity, 1]);
  });

  test("a bounded multiset steps down from infinity to its bound, never to zero", () => {
    const mailbox = multisetMailbox(2);
    expect(sizesAfterDequeue(mailbox, filled(mailbox, [0, 0, 0]))).toEqual([2, Infinity]);
  });

  test("a drained list is ordered again", () => {
    const mailbox = builtInMailbox("list:1");
    const [[, drained]] = mailbox.dequeue(filled(mailbox, [0, 0]));
    expect(mailbox.size(mailbox.enqueue(drained, 1))).toBe(1);
  });

  test("an exact mailbox reached in two ways is one box", () => {
    const mailbox = builtInMailbox("exact");
    const [[, rest]] = mailbox.dequeue(filled(mailbox, [5, 1, 2, 3]));
    expect(rest).toBe(filled(mailbox, [1, 2, 3]));
  });

  test("without a method for it, the messages of a box are found by dequeuing", () => {
    const plain = { ...graphMailbox, messages: undefined };
    expect([...messagesOf(plain, filled(plain, [3, 1, 3, 2]))].sort()).toEqual([1, 2, 3]);
  });
});

describe("the soundness test rejects", () => {
  test("a graph that cannot run empty after a repeat", () => {
    const dequeue = (graph) =>
      [...graphMailbox.dequeue(graph)].filter(([, rest]) => rest !== null || graph.edges.length === 0);
    expect(checkMailbox({ ...graphMailbox, dequeue })).toEqual({
      operations: ["enqueue 0", "enqueue 0", "dequeue 0", "dequeue 0", "enqueue 1", "dequeue 1"],
      reason: "dequeue does not offer 1, which is at the front",
    });
  });

  test("a size that counts only distinct messages", () => {
    expect(checkMailbox({ ...setMailbox, size: (set) => set.length })?.operations).toEqual(["enqueue 0", "enqueue 0"]);
  });

  test("a mailbox that changes its argument", () => {
    const enqueue = (box, message) => box.push(message) && box;
    expect(checkMailbox({ ...setMailbox, empty: [], enqueue })?.reason).toMatch(/changed the box/);
  });

  test("a fault that only a long queue shows", () => {
    const exact = builtInMailbox("exact");
    expect(checkMailbox({ ...exact, size: (queue) => Math.min(exact.size(queue), 12) })?.reason).toMatch(
      /size is below 13/,
    );
  });
});
