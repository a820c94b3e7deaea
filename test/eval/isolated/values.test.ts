import { describe, expect, test } from "vitest";
import { analyze } from "../../harness/analyze.js";
import { IS_FULL_SIZE } from "../../harness/sizes.js";

const SINK = "(define sink (actor () (go () #t) (item (n) #t)))";
const steps = (finding) => finding.trace.map(({ actor, step }) => `${actor} ${step}`);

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
