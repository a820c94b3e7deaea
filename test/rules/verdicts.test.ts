import { describe, expect, test } from "vitest";
import { lintSources, replay } from "../../src/index.js";
import { RULES } from "../../src/rules/index.js";
import { analyze, fixture } from "../harness/analyze.js";
import { IS_FULL_SIZE } from "../harness/sizes.js";

const SINK = "(define sink (actor () (go () #t) (item (n) #t)))";
const steps = (finding) => finding.trace.map(({ actor, step }) => `${actor} ${step}`);

test.each(RULES)("the example of $id has that finding and no other", async ({ id, example, language, ...rule }) => {
  const properties = rule.properties && { file: "example.property", text: rule.properties };
  const { findings } = await lintSources([{ file: `example.${language ?? "scm"}`, text: example, properties }]);
  expect(findings.map(({ rule, verdict }) => [rule, verdict])).toEqual([[id, "confirmed"]]);
});

describe("inputs", () => {
  const check = (condition: string) =>
    analyze(`(send (create (actor () (go (x y) (if ${condition} (error "hit"))))) go (read-int) (read-int))`);

  test.each([
    "(= (+ (* 3 x) 7) 1000003)",
    "(= (* x x) 1369)",
    "(and (> x 100) (= (modulo x 7) 3) (< y (- x)))",
    "(and (= (+ x y) 1000) (= (- x y) 124))",
    "(= x 123456789012345678901234567890)",
    "(= 0 (vector-ref #(1 1 1 0) (modulo x 4)))",
    "(< 0.999 (random 1.0))",
    "(= (random 1000) 777)",
  ])("a witness is found for %s", async (condition) => {
    expect((await check(condition)).verdicts).toEqual(["confirmed reachable-error@1"]);
  });

  test.each([
    "(and (> x 10) (< x 5))",
    "(> (modulo x 3) 2)",
    "(not (= x x))",
    "(and (not (zero? x)) (= (quotient 10 x) 11))",
    "(and (not (= x 42)) (= x 42))",
    "(< (expt x 2) 0)",
    '(char=? #\\z (string-ref "abc" (modulo x 3)))',
    "(> (quotient (random 10000) 1000) 9)",
    "(= (random 100) 100)",
    "(= 7 (* 2 (random 100)))",
  ])("%s is proved impossible", async (condition) => {
    expect((await check(condition)).verdicts).toEqual([]);
  });

  test("what no input reaches, and ranges cannot rule out, is possible and not confirmed", async () => {
    const [alarm] = (await check("(= (* 2 x) 7)")).alarms;
    expect(alarm).toMatchObject({
      verdict: "possible",
      trace: [],
      message: expect.stringContaining("inputs to ranges"),
    });
  });

  test("a witness picks the size of a crowd", async () => {
    const { alarms } = await analyze(
      `(define gate (actor (n) (enter () (if (= n 4) (error "full")) (become gate (+ n 1)))))
       (define door (create gate 0))
       (do ((n (read-int) (- n 1))) ((<= n 0)) (send (create (actor () (go () (send door enter)))) go))`,
      { maxStates: 50_000 },
    );
    expect(alarms.map(({ verdict }) => verdict)).toEqual(["confirmed"]);
    expect(Number(alarms[0].schedule.inputs[0].value)).toBeGreaterThanOrEqual(5);
  });
});

describe("values without end", () => {
  const ticker = (body: string) =>
    `(define b (actor (n) (tick () ${body} (send self tick) (become b (+ n 1))))) (send (create b 0) tick)`;

  test("a counter is widened, and keeps its sign", async () => {
    const { system, verdicts, bounds } = await analyze(ticker('(if (< n 0) (error "negative"))'));
    expect([system.complete, verdicts, bounds]).toEqual([true, [], { b: 1 }]);
  });

  test("an error far out is still confirmed", async () => {
    expect((await analyze(ticker('(if (= n 3000) (error "late"))'))).verdicts).toEqual(["confirmed reachable-error@1"]);
  });

  test("the counter that is widened is named", async () => {
    const { alarms } = await analyze(ticker('(if (= (* 2 n) 7001) (error "odd"))'), { maxStates: 20_000 });
    expect(alarms).toMatchObject([{ verdict: "possible", message: expect.stringContaining("the widening of n") }]);
  });

  test.runIf(IS_FULL_SIZE).each([
    ["a stack", "(define (down n) (+ 1 (down n))) (down 0)"],
    ["a list", "(let loop ((xs '())) (loop (cons 1 xs)))"],
    ["a chain of closures", "(let loop ((f car)) (loop (lambda (x) (f x))))"],
    ["mutable records", "(let loop ((v #f)) (let ((w (vector v))) (vector-set! w 0 v) (loop w)))"],
    ["a number", "(let loop ((n 2)) (loop (* n n)))"],
    ["a string", '(let loop ((s "x")) (loop (string-append s s)))'],
    ["a crowd", "(let loop () (create sink) (loop))"],
  ])("%s that grows for ever does not hide an earlier send", async (_, loop) => {
    for (const mailbox of ["auto", "graph"]) {
      const text = `${SINK}\n(send (create (actor () (go () (error "hit")))) go)\n${loop}`;
      const { system, verdicts } = await analyze(text, { mailbox, maxStates: 50_000 });
      expect([system.complete, verdicts]).toEqual([true, ["confirmed reachable-error@2"]]);
    }
  });
});

describe("shared data", () => {
  test("a lost update is found, with the reads and writes in its trace", async () => {
    const { alarms } = await analyze(`(define total 0)
      (define judge (actor (left) (done () (if (and (= left 1) (< total 2)) (error "lost")) (become judge (- left 1)))))
      (define referee (create judge 2))
      (define adder (actor () (go () (set! total (+ total 1)) (send referee done))))
      (send (create adder) go)
      (send (create adder) go)`);
    expect(
      steps(alarms[0])
        .filter((step) => /total/.test(step))
        .slice(0, 2),
    ).toEqual(["adder@5 reads total as 0", "adder@6 reads total as 0"]);
  });

  test("format sees the contents of a shared list", async () => {
    const { verdicts } = await analyze(`(define l (list 1))
      (define b (actor () (m () (set-car! l 2) (if (equal? (format "~a" l) "(2)") (error "seen")))))
      (send (create b) m) (send (create b) m)`);
    expect(verdicts).toEqual(["confirmed reachable-error@2"]);
  });

  test.each(["auto", "0cfa"])("a token keeps its identity in a message, with %s values", async (values) => {
    const text = "(define token (list 1)) (send (create (actor () (m (x) (assert (eq? x token))))) m token)";
    expect((await analyze(text, { values })).verdicts).toEqual([]);
  });

  test("a name that an actor can read before its definition is a race", async () => {
    const program = (order: string[]) => `(define a (create (actor () (go () (send b go)))))\n${order.join("\n")}`;
    const parts = ["(send a go)", "(define b (create (actor () (go () #t))))"];
    expect((await analyze(program(parts))).verdicts).toEqual(["confirmed reachable-error@1"]);
    expect((await analyze(program(parts.toReversed()), { values: "0cfa" })).verdicts).toEqual([]);
  });

  test("a vector that its sender lets go of moves with the message, so the states stay finite", async () => {
    const { system } = await analyze(
      "(send (create (actor () (go (v) (vector-set! v 0 1) (send self go (vector 0))))) go (vector 0))",
    );
    expect(system.searches).toMatchObject([{ mailbox: "exact", values: "exact", finished: true }]);
  });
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

test("a witness no longer reproduces once the bug is mended", async () => {
  const text = fixture("needs-one-input");
  const [finding] = (await analyze(text)).alarms;
  const outcome = async (edited: string) =>
    (await replay({ file: "test.scm", text: edited }, JSON.parse(JSON.stringify(finding)))).reproduced;
  expect([await outcome(text), await outcome(`\n\n${text}`), await outcome(text.replace("42", "43"))]).toEqual([
    true,
    true,
    false,
  ]);
});
