import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { anyPrograms, finitePrograms } from "../../generators/lambda/programs.js";
import { type Delivery, searchSmallStep, Unsupported } from "./index.js";

function search(text: string, delivery: Partial<Delivery> = {}, maxStates = 2000) {
  return searchSmallStep(text, {
    maxStates,
    delivery: { order: "fifo", lossy: false, duplicating: false, ...delivery },
  });
}

/** The position at which `snippet` first starts. */
function at(text: string, snippet: string) {
  expect(text).toContain(snippet);
  const lines = text.slice(0, text.indexOf(snippet)).split("\n");
  return `${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
}

const faults = (text: string, delivery?: Partial<Delivery>) => [...search(text, delivery).faults].sort();
const errorAt = (text: string, snippet = "(error") => [`reachable-error@${at(text, snippet)}`];

describe("sequential code", () => {
  it.each([
    ["(let ((x 1)) (let ((x 2) (y x)) y))", "1"],
    ["(let* ((x 1) (x (+ x 1))) x)", "2"],
    ["(letrec ((a 1) (b (+ a 1))) b)", "2"],
    ["(let up ((i 0)) (if (< i 100) (+ 2 (up (+ i 1))) 0))", "200"],
    ["(do ((i 0 (+ i 1)) (xs '() (cons i xs))) ((= i 2) xs))", "'(1 0)"],
    ["(cond (#f 1) ((or #f 0)) (else 2))", "0"],
    ["(case 'b ((a) 1) ((b c) (and 1 2)) (else 3))", "2"],
    ["(let ((x 1)) (list x (begin (set! x 2) x) x))", "'(1 2 2)"],
    ["(let ((v (make-vector 2 0))) (vector-set! v 1 5) (+ (vector-ref v 0) (vector-ref v 1)))", "5"],
    ["(list (modulo -1 2) (remainder -1 2) (quotient -1 2) (- 3))", "'(1 -1 0 -3)"],
  ])("%s gives %s", (source, value) => {
    const text = `(if (equal? ${source} ${value}) (error "reached"))`;
    expect(faults(text)).toEqual(errorAt(text));
  });

  it.each([
    "((lambda (x) x))",
    "(1 2)",
    "(create (actor (x)))",
    "(create 1)",
    "(send 'nobody go)",
    "(+ 1 'a)",
    "(car '())",
    "(cons 1)",
    "(vector-ref (vector 0) 1)",
    "(quotient 1 0)",
    "(random 0)",
  ])("%s crashes, and nothing runs after it", (source) => {
    expect(faults(`(display ${source}) (error)`)).toEqual(["reachable-error@1:10"]);
  });

  it("refuses a program outside its subset", () => {
    expect(() => search("(frobnicate)")).toThrow(Unsupported);
    expect(() => search("(display 1")).toThrow(Unsupported);
  });
});

describe("actors", () => {
  it("goes on after become, which holds for the next message", () => {
    const text = `(define b (actor (n) (go () (become b 1) (if (= n 1) (error))) (idle () 0)))
      (define a (create b 0)) (send a go)`;
    expect(faults(text)).toEqual([]);
    expect(faults(`${text} (send a go)`)).toEqual(errorAt(text));
    expect(search(text).handled).toEqual(new Set([at(text, "(go ()")]));
  });

  it("stops at once at terminate, and later messages are dead letters", () => {
    const text = "(define a (create (actor () (go () (terminate) (error))))) (send a go) (send a late)";
    expect(faults(text)).toEqual([`dead-letter@${at(text, "(send a late")}`]);
  });

  it("lets messages to a failed actor vanish", () => {
    const text = "(define a (create (actor ()))) (send a one) (send a two)";
    expect(faults(text)).toEqual([`unhandled-message@${at(text, "(send a one")}`]);
  });

  it("blames the send for a message with the wrong number of arguments", () => {
    const text = "(send (create (actor () (go (x) x))) go)";
    expect(search(text)).toMatchObject({ faults: new Set(errorAt(text, "(send")), handled: new Set() });
  });

  it("binds self where a closure is made, and becomes where it is run", () => {
    const text = `(define runner (create (actor () (run (f) (f) (send self check)))))
      (define owner (create (actor ()
        (go () (send runner run (lambda () (send self back) (become (actor () (check () 0))))))
        (back () (error)))))
      (send owner go)`;
    expect(faults(text)).toEqual(errorAt(text));
  });

  it("gives a bound for each create that ran", () => {
    const text = `(define b (actor () (go () 0)))
      (define (make) (create b)) (define x (make)) (define y (make))
      (send x go) (send x go) (send y go) (create  b) (if #f (create b))`;
    const bounds = { [at(text, "(create b")]: 2, [at(text, "(create  b")]: 0 };
    expect(Object.fromEntries(search(text).bounds)).toEqual(bounds);
  });
});

describe("shared data", () => {
  it.each([
    ["(define n 0)", "(set! n (+ n 1))", "n"],
    ["(define v (vector 0))", "(vector-set! v 0 (+ (vector-ref v 0) 1))", "(vector-ref v 0)"],
  ])("loses an update to %s", (definition, increment, value) => {
    const text = `${definition}
      (define judge (create (actor () (done () (become (actor () (done () (if (= ${value} 1) (error)))))))))
      (define b (actor () (go () ${increment} (send judge done))))
      (send (create b) go) (send (create b) go)`;
    expect(faults(text)).toEqual(errorAt(text));
  });

  it("races a read against a later definition", () => {
    const text = "(send (create (actor () (go () (display late) (error)))) go) (define late 1)";
    expect(faults(text)).toEqual([...errorAt(text, "late"), ...errorAt(text)]);
  });
});

describe("inputs and endless programs", () => {
  it.each([
    ["(bool-top)", true, true],
    ["(= (random 3) 2)", true, true],
    ["(= (random 3) 3)", false, true],
    ["(= (read-int) -1)", true, false],
    ["(= (int-top) 4)", false, false],
  ])("branches on %s", (test, reached, finite) => {
    const result = search(`(if ${test} (error))`);
    expect([result.faults.size > 0, result.finite]).toEqual([reached, finite]);
  });

  it.each([
    ["(let spin () (spin))", true],
    ["(let churn () (create (actor ())) (vector 1) (churn))", true],
    ["(let forget ((f 0)) (forget (lambda () 0)))", true],
    ["(send (create (actor () (go () (send self go)))) go)", true],
    ["(let up ((i 0)) (up (+ i 1)))", false],
    ["(let sink () (+ 1 (sink)))", false],
    ["(let double ((x 0)) (display (bool-top)) (double (cons x x)))", false],
  ])("finds a fault beside %s", (loop, finite) => {
    const text = `(send (create (actor () (go () (error)))) go) ${loop}`;
    expect(search(text, {}, 300)).toMatchObject({ finite, faults: new Set(errorAt(text)) });
  });

  it("stops at maxStates", () => {
    const text = "(define a (create (actor () (go () 0)))) (let flood () (send a go) (flood))";
    expect(search(text, {}, 50)).toMatchObject({ finite: false, states: 50 });
  });
});

describe("delivery", () => {
  const strict = "(define a (create (actor () (one () (become (actor () (two () 0)))) (two () (error)))))";
  const direct = `${strict} (send a one) (send a two)`;
  const relayed = `${strict} (send a one) (send (create (actor () (go () (send a two)))) go)`;

  it.each([
    ["fifo", false, false],
    ["pairwise", false, true],
    ["unordered", true, true],
  ] as const)("%s decides who can overtake", (order, sameSender, otherSender) => {
    expect(faults(direct, { order })).toEqual(sameSender ? errorAt(direct) : []);
    expect(faults(relayed, { order })).toEqual(otherSender ? errorAt(relayed) : []);
  });

  it("loses and duplicates messages", () => {
    expect(faults(direct, { lossy: true })).toEqual(errorAt(direct));
    const repeated = `unhandled-message@${at(direct, "(send a one")}`;
    expect(faults(direct, { duplicating: true })).toEqual([repeated]);
  });
});

describe("fixtures", () => {
  const folder = new URL("../../../../fixtures/lambda/", import.meta.url);
  const load = (name: string) => readFileSync(new URL(name, folder), "utf8");
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".scm"));
  /** The fault needs an input that the oracle does not try. */
  const outOfReach = "needs-one-input.scm";
  const lineOf = (position: string) => position.replace(/:\d+$/, "");

  it.each(names.filter((name) => name !== outOfReach))("%s agrees with its marks", (name) => {
    const text = load(name);
    const result = search(text, {}, name.endsWith("fan-out.scm") ? 10_000 : 600);
    const expected = new Set<string>();
    for (const [index, row] of text.split("\n").entries()) {
      const line = String(index + 1);
      for (const [, rule] of row.matchAll(/expect: ([\w-]+)/g)) expected.add(`${rule}@${line}`);
      const bound = /expect-bound: (\d+)/.exec(row);
      if (!bound) continue;
      const sizes = [...result.bounds].filter(([site]) => lineOf(site) === line).map(([, size]) => size);
      expect(Math.max(...sizes), `bound on line ${line}`).toBe(Number(bound[1]));
    }
    expect(new Set([...result.faults].map(lineOf))).toEqual(expected);
  });

  it("the alternating bit protocol survives loss but not reordering", () => {
    const text = load("alternating-bit.scm");
    const under = (delivery: Partial<Delivery>) => search(text, delivery, 20_000);
    expect(under({})).toMatchObject({ finite: true, faults: new Set() });
    expect(under({ lossy: true })).toMatchObject({ finite: true, faults: new Set() });
    expect(under({ order: "unordered" })).toMatchObject({ finite: true, faults: new Set(errorAt(text)) });
  });
});

describe("generated programs", () => {
  it("are mostly finite, with each fault present in some and absent from others", () => {
    const results = fc.sample(finitePrograms, { seed: 1, numRuns: 60 }).map((text) => search(text));
    const share = (holds: (result: ReturnType<typeof search>) => boolean) =>
      results.filter(holds).length / results.length;
    expect(share(({ finite }) => finite)).toBeGreaterThan(0.8);
    expect(share((result) => result.faults.size === 0)).toBeGreaterThan(0.2);
    for (const rule of ["reachable-error", "unhandled-message", "dead-letter"]) {
      const present = share((result) => [...result.faults].some((fault) => fault.startsWith(rule)));
      expect(present, rule).toBeGreaterThan(0.1);
      expect(present, rule).toBeLessThan(0.6);
    }
  });

  it("stay inside the oracle's subset, and are often infinite", () => {
    const results = fc.sample(anyPrograms, { seed: 1, numRuns: 40 }).map((text) => search(text, {}, 300));
    expect(results.filter(({ finite }) => !finite).length).toBeGreaterThan(15);
  });
});

it("a case matches any of a clause's keys, not only the first", () => {
  const { faults } = searchSmallStep("(case 2 ((0 2) (error)) (else #t))", { maxStates: 10 });
  expect([...faults]).toEqual(["reachable-error@1:16"]);
});
