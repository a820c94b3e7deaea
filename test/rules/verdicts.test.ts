import { describe, expect, test } from "vitest";
import { lintSources } from "../../src/index.js";
import { RULES } from "../../src/rules/index.js";
import { analyze } from "../harness/analyze.js";

const SINK = "(define sink (actor () (go () #t) (item (n) #t)))";
const steps = (finding) => finding.trace.map(({ actor, step }) => `${actor} ${step}`);

/** No replay shows these. */
const ONLY_IN_PROTOCOLS = ["unhandled-failure", "stuck-state"];

test.each(RULES)("the example of $id has that finding and no other", async ({ id, example, language, ...rule }) => {
  const properties = rule.properties && { file: "example.property", text: rule.properties };
  const { findings } = await lintSources([{ file: `example.${language ?? "scm"}`, text: example, properties }]);
  const verdicts = findings.map(({ rule, verdict, likely }) => [rule, likely ? "likely" : verdict]);
  expect(verdicts).toEqual([[id, ONLY_IN_PROTOCOLS.includes(id) ? "likely" : "confirmed"]]);
});

describe("mailbox sizes", () => {
  test.each([
    ["(define a (create sink)) ; actor-lint-bound 2", ["confirmed mailbox-overflow@2"]],
    ["; actor-lint-bound 2\n(define a\n(create sink))", ["confirmed mailbox-overflow@4"]],
    ["(define a (create sink)) ; the main one, actor-lint-bound 2, as specified", ["confirmed mailbox-overflow@2"]],
    ["(define a\n(create sink)\n) ; actor-lint-bound 2", ["confirmed mailbox-overflow@3"]],
    ["(define a (create sink)) ; actor-lint-bound is not used here", []],
    ["(define a (create sink)) ; actor-lint-bound 3", []],
  ])("%s", async (create, expected) => {
    expect((await analyze(`${SINK}\n${create}\n(send a go) (send a go) (send a go)`)).verdicts).toEqual(expected);
  });

  test("a flood overflows a large declared bound", async () => {
    const { verdicts } = await analyze(
      `${SINK}\n(define a (create sink)) ; actor-lint-bound 500\n(let loop () (send a go) (loop))`,
    );
    expect(verdicts).toEqual(["confirmed mailbox-overflow@2"]);
  });

  test("an input is found that overflows a large declared bound", async () => {
    const text = `${SINK}\n(define a (create sink)) ; actor-lint-bound 300\n(do ((n (read-int) (- n 1))) ((<= n 0)) (send a go))`;
    expect((await analyze(text, { maxStates: 200_000 })).verdicts).toEqual(["confirmed mailbox-overflow@2"]);
  });

  test("a flood of lists that the receiver compares is still confirmed", async () => {
    const { findings } = await analyze(
      "(define a (create (actor () (m (x) (member 1 x))))) (let loop () (send a m (list 1)) (loop))",
    );
    expect(findings).toMatchObject([{ rule: "unbounded-mailbox", verdict: "confirmed" }]);
  });

  test("a long burst gets its exact bound", async () => {
    expect(
      (await analyze(`${SINK} (define a (create sink)) (do ((i 0 (+ i 1))) ((= i 300)) (send a item i))`)).bounds,
    ).toEqual({ a: 300 });
  });

  test("an actor that doubles its own messages is confirmed unbounded, with the loop", async () => {
    const { findings } = await analyze("(send (create (actor () (go () (send self go) (send self go)))) go)");
    expect(findings).toMatchObject([{ rule: "unbounded-mailbox", verdict: "confirmed" }]);
    expect(findings[0].trace.at(-1).repeats).toBe(true);
  });

  test("a flood with no repeating state is only possible", async () => {
    const { findings, bounds } = await analyze(
      `${SINK} (define a (create sink)) (let loop ((i 0)) (send a go) (send a item i) (loop (+ i 1)))`,
    );
    expect([findings.map(({ rule, verdict }) => [rule, verdict]), bounds]).toEqual([
      [["unbounded-mailbox", "possible"]],
      { a: null },
    ]);
  });

  test("a flood elsewhere does not cost an actor its order or its bound", async () => {
    const { verdicts, bounds } = await analyze(`${SINK}
      (define strict (actor (next) (item (n) (if (not (= n next)) (error "order")) (become strict (+ n 1)))))
      (define a (create strict 0))
      (define b (create sink))
      (do ((i 0 (+ i 1))) ((= i 12)) (send a item i))
      (let loop () (send b go) (loop))`);
    expect([verdicts, bounds]).toEqual([[], { a: 12, b: null }]);
  });
});

describe("rules", () => {
  test("a message to a failed actor is no dead letter", async () => {
    const { verdicts } = await analyze('(define a (create (actor () (go () (error "x")))))\n(send a go)\n(send a go)');
    expect(verdicts).toEqual(["confirmed reachable-error@1"]);
  });

  test("an unhandled message points to its receiver, and to the likely tag", async () => {
    const [alarm] = (await analyze("(define b (actor () (start () #t)))\n(define a (create b))\n(send a strat)"))
      .alarms;
    expect(alarm.related.map(({ line }) => line)).toEqual([1, 2]);
    expect(alarm.message).toBe("a has no handler for strat in behavior b; did you mean `start`?");
  });

  test("a handler that gets the wrong number of arguments is not also dead", async () => {
    expect((await analyze("(send (create (actor () (m (x) 1))) m)")).findings.map(({ rule }) => rule)).toEqual([
      "reachable-error",
    ]);
  });

  test("a behavior that never runs is one finding, and a handler that only raises an error is none", async () => {
    const { findings } = await analyze(
      '(define a (actor () (x () 1)\n(y () 2)))\n(send (create (actor () (x () 1) (y () (error "never")))) x)',
    );
    expect(findings.map(({ rule, location, related }) => [rule, location.line, related.length])).toEqual([
      ["dead-handler", 1, 1],
    ]);
  });

  test("a trace leaves out what the fault does not depend on", async () => {
    const { alarms } = await analyze(
      `${SINK} (define noisy (create (actor () (go () (send (create sink) go) (send self go)))))
      (send noisy go) (send (create (actor "target" () (go () (error "hit")))) go)`,
      { maxStates: 20_000 },
    );
    expect(steps(alarms[0])).toEqual([
      "main sends go to noisy",
      "main sends go to target",
      "target handles go, and fails",
    ]);
  });
});
