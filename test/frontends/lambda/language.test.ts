import { describe, expect, test } from "vitest";
import { lintSources, run } from "../../../src/index.js";
import { analyze } from "../../harness/analyze.js";

async function printed(text: string) {
  const { trace, findings } = await run({ file: "test.scm", text });
  expect(findings).toEqual([]);
  return trace.filter(({ kind }) => kind === "output").map(({ step }) => step.replace(/^prints /, ""));
}

const VALUES = [
  ["(let ((x 1)) (let ((x 2) (y x)) (list x y)))", "(2 1)"],
  ["(let* ((x 1) (x (+ x 1))) x)", "2"],
  [
    "(letrec ((ev? (lambda (n) (or (= n 0) (od? (- n 1))))) (od? (lambda (n) (and (> n 0) (ev? (- n 1)))))) (ev? 10))",
    "#t",
  ],
  ["(let loop ((i 0) (xs '())) (if (= i 3) xs (loop (+ i 1) (cons i xs))))", "(2 1 0)"],
  ["(do ((i 0 (+ i 1)) (sum 0 (+ sum i))) ((= i 5) sum))", "10"],
  ["(cond ((assv 2 '((1 . a) (2 . b))) => cdr) (else 'none))", "b"],
  ["(case (* 2 3) ((2 3 5) 'prime) ((4 6) 'composite) (else 'other))", "composite"],
  ["(list (and) (or) (and 1 2) (or #f 3) (when #f 1) (unless #f 2))", "(#t #f 2 3 #<void> 2)"],
  ["(let ((n 0)) (define (next!) (set! n (+ n 1)) n) (list (next!) (next!) n))", "(1 2 2)"],
  ["((lambda (a . more) (cons more a)) 1 2 3)", "((2 3) . 1)"],
  ["(let ((x 1) (xs '(2 3))) `(a ,x ,@xs #(,x) . b))", "(a 1 2 3 #(1) . b)"],
  ["(let ((if list) (send +)) (if (send 1 2) 4))", "(3 4)"],
  [
    "(list (/ 1 3) (* 49 (/ 1 49)) (/ 6 4.0) (- 5) (exact (floor 2.5)) (round 2.5) (round 7/2))",
    "(1/3 1 1.5 -5 2 2.0 4)",
  ],
  ["(list (quotient -7 2) (remainder -7 2) (modulo -7 2) (gcd 12 18) (lcm 4 6) (max 1 2.0 3))", "(-3 -1 1 6 12 3.0)"],
  [
    "(list (expt 2 70) (expt 2 -2) (sqrt 16) (sqrt 1/4) (* 4611686018427387904 4))",
    "(1180591620717411303424 1/4 4 1/2 18446744073709551616)",
  ],
  ["(list (< 1 2 3) (< 1 3 2) (>= 2 2 1) (= 1 1.0) (eqv? 1 1.0) (integer? 2.0) (odd? -3))", "(#t #f #t #t #f #t #t)"],
  [
    "(let ((p (list 1))) (list (eq? p p) (eq? p (list 1)) (equal? p (list 1)) (equal? #(1 (2)) #(1 (2)))))",
    "(#t #f #t #t)",
  ],
  ["(let* ((p (list 1 2)) (q p)) (set-car! (cdr p) 9) q)", "(1 9)"],
  [
    "(let ((v (make-vector 2 0))) (vector-set! v 1 'x) (list v (vector-length v) (vector->list v)))",
    "(#(0 x) 2 (0 x))",
  ],
  [
    "(list (map + '(1 2) '(10 20)) (apply max 1 '(5 2)) (filter even? (iota 5)) (fold-right cons '() '(1 2)))",
    "((11 22) 5 (0 2 4) (1 2))",
  ],
  [
    "(list (append '(1) '() '(2) 3) (reverse '(1 2)) (list-ref '(a b) 1) (member '(1) '(0 (1))))",
    "((1 2 . 3) (2 1) b ((1)))",
  ],
  [
    '(string-append (symbol->string \'a) (number->string 1.5) (substring "hello" 1 3) (format "~a~~" \'(1)))',
    "a1.5el(1)~",
  ],
  [
    '(list (string=? "a" "a") (string<? "b" "a") (string->number "x") (string->symbol "s") (char->integer #\\A))',
    "(#t #f #f s 65)",
  ],
  [
    "(list (eq? car car) (eq? + +) (eq? map map) (eq? + -) (cdr (assq * (list (cons + 1) (cons * 2)))))",
    "(#t #t #t #f 2)",
  ],
  ["(let () (define (f) '(1)) (list (eq? (f) (f)) (eq? '(1) '(1)) (eqv? 0.0 -0.0)))", "(#t #f #f)"],
  [
    '(format "~a ~s ~a" \'("a" #\\b #(c)) \'("a" #\\b) (string-length (format "~a" (iota 1200))))',
    '(a b #(c)) ("a" #\\b) 4891',
  ],
  [
    '(list (number->string 10 2) (string->number "-ff" 16) (log 8 2) (bitwise-and 7 6 12) (iota 3 1 2))',
    "(1010 -255 3.0 4 (1 3 5))",
  ],
  [
    "(list (member 2.0 '(1 2) =) (fold-left + 0 '(1) '(2)) (foldr list 0 '(1 2) '(3 4)) (reduce max 0 '(1 3 2)))",
    "((2) 3 (1 3 (2 4 0)) 3)",
  ],
  [
    "(list (vector-map + #(1 2) #(3 4)) (vector-copy #(1 2 3) 1) (vector-append #(1) #(2)) (make-list 2 'x))",
    "(#(4 6) #(2 3) #(1 2) (x x))",
  ],
  [
    "(list (sort '(3 1 2) <) (case 1 ((1) => add1)) (list-copy '(1 . 2)) (char-upcase #\\a) (make-string 2 #\\z))",
    "((1 2 3) 2 (1 . 2) A zz)",
  ],
  ["(inexact (/ (expt 10 400) (+ 1 (* 4 (expt 10 400)))))", "0.25"],
  ["(let fact ((n 1000)) (if (= n 0) 1 (let ((f (* n (fact (- n 1))))) (if (= n 1000) (modulo f 1009) f))))", "782"],
  ["(let depth ((n 20000)) (if (= n 0) 0 (+ 1 (depth (- n 1)))))", "20000"],
  ["(begin #| a #| nested |# comment |# #;(error) [list 1 #x10])", "(1 16)"],
];

describe("evaluation", () => {
  test.each(VALUES)("%s", async (expression, expected) => {
    expect(await printed(`(display ${expression})`)).toEqual([expected]);
  });

  test.each(VALUES)("0-CFA reaches the end of %s", async (expression) => {
    const { verdicts } = await analyze(`${expression}\n(error "reached")`, {
      values: "0cfa",
      mailbox: "set",
      maxStates: 20_000,
    });
    expect(verdicts).toContain("confirmed reachable-error@2");
  });

  test("become goes on evaluating, and the last one counts", async () => {
    const text = `(define b (actor (n) (go () (become b 1) (display n) (become b 2)))) (define a (create b 0)) (send a go) (send a go)`;
    expect(await printed(text)).toEqual(["0", "2"]);
  });

  test("an assignment to a behavior's parameter lasts beyond the message", async () => {
    const text = "(define a (create (actor (n) (go () (set! n (+ n 1)) (display n))) 0)) (send a go) (send a go)";
    expect(await printed(text)).toEqual(["1", "2"]);
  });

  test("self in a closure is the actor that made the closure", async () => {
    const text = `(define runner (create (actor () (call (f) (display (f))))))
      (define maker (create (actor () (go () (send runner call (lambda () self)))))) (send maker go)`;
    expect(await printed(text)).toEqual(["#<actor maker>"]);
  });

  test("the authors' dialect, where a behavior under let* may name itself", async () => {
    const text = `(let* ((b (a/actor "echo" (n) (go () (display n) (if (> n 0) (a/terminate)) (a/send a/self go) (a/become b 1)))))
      (a/send (a/create b 0) go))`;
    expect(await printed(text)).toEqual(["0", "1"]);
  });
});

test.each([
  ["(car '())", "car expects a pair, but got ()"],
  ["(length 5)", "length expects a pair, but got 5"],
  ['(+ 1 "2")', '+ expects a number, but got "2"'],
  ["(modulo 1 0)", "modulo divides by zero"],
  ["(vector-ref #(1 2) 2)", "vector-ref got index 2, but the length is 2"],
  ["(make-vector -1 0)", "make-vector expects a length of 0 or more, but got -1"],
  ["(random 0)", "random expects a limit above 0, but got 0"],
  ["(cons 1)", "cons takes 2 arguments, but got 1"],
  ["((lambda (x) x))", "lambda takes 1 argument, but got 0"],
  ["(5 1)", "5 is called, but is not a procedure"],
  ["(create car)", "create expects a behavior, but got #<procedure car>"],
  ['(create (actor "b" (x)))', "b takes 1 argument, but got 0"],
  ["(send (create (actor () (go (x) x))) go)", "the handler of go takes 1 argument, but got 0"],
  ["(send 'nobody go)", "go is sent to 'nobody, which is not an actor"],
  ["(define (f) later) (f) (define later 1)", "later is used before it is defined"],
  ["(list->string '(1))", "list->string expects a character, but got 1"],
  ["(< 'a)", "< expects a number, but got 'a"],
  ["(iota -1)", "iota expects a count of 0 or more, but got -1"],
  ["(vector-copy #(1) 2)", "the range is outside the 1 items"],
  ['(format "~a" 1 2)', "format has no directive for 2"],
  ["(assert (= 1 2))", "assertion failed"],
  ['(error "bad value:" (list 1 "x"))', 'bad value: (1 "x")'],
])("%s is a fault", async (text, message) => {
  for (const values of ["auto", "0cfa"]) {
    const { alarms } = await analyze(text, { values });
    expect(alarms).toMatchObject([{ rule: "reachable-error", verdict: "confirmed", message }]);
  }
});

test.each([
  ["(define x\n  (+ 1 2)", "1:1", "this `(` is never closed"],
  ["(+ 1 2))", "1:8", "this `)` closes nothing"],
  ["(let ([x 1)) x)", "1:11", "this `)` does not match the `[` at 1:7"],
  ['(display "oops)', "1:10", "this string is never closed"],
  ["#| open", "1:1", "this `#|` comment is never closed"],
  ["(list 1 ')", "1:9", "an expression must follow `'`"],
  ["#\\nosuch", "1:1", "`#\\nosuch` is not a known literal"],
  ["(a\0b)", "1:2", "this is not text: it has a control character"],
  ["(define ledger 1)\r\n\t(display leger)", "2:11", "`leger` is not defined; did you mean `ledger`?"],
  ["(define (f) (call/cc f))", "1:14", "`call/cc` is outside the Scheme that actor-lint reads"],
  ["(send self 'go)", "1:12", "malformed form; expected (send receiver tag argument ...)"],
  [
    "(actor () (go))",
    "1:11",
    'malformed form; expected (actor ["name"] (parameter ...) (tag (argument ...) body ...) ...)',
  ],
  ["(lambda (x x) x)", "1:12", "`x` is bound twice in this list"],
  ["(+ 1 (define x 2))", "1:6", "a definition cannot stand where a value is expected"],
  ["(set! car 1)", "1:7", "`car` is not a variable of this program"],
  ["(%fail 1)", "1:2", "`%fail` is not defined"],
  ["(+ 1 2) ; actor-lint-bound 3", "1:9", "this `actor-lint-bound` is not on or above a create"],
  ["(create 1) ; actor-lint-bound many", "1:12", "`actor-lint-bound` needs a whole number, as in `actor-lint-bound 3`"],
  [`${"(+ ".repeat(5000)}`, "1:1501", "the code is nested more than 500 deep"],
  ["(do () (#t) ".repeat(490) + ")".repeat(490), "1:1993", "the code is nested more than 500 deep"],
  [`(and ${"1 ".repeat(5000)})`, "1:1", "the code is nested more than 500 deep"],
])("malformed input %#: a place and a cause", async (text, place, reason) => {
  const { skipped, systems } = await lintSources([
    { file: "bad.scm", text },
    { file: "good.scm", text: "1" },
  ]);
  expect(skipped.map(({ location, reason }) => [`${location.line}:${location.column}`, reason])).toEqual([
    [place, reason],
  ]);
  expect(systems.map(({ name }) => name)).toEqual(["good.scm"]);
});

test("code at the limit of nesting, and long flat code, need no deep stack", async () => {
  expect(await printed(`(display ${"(let ((x 1)) (+ x ".repeat(245)}0${"))".repeat(245)})`)).toEqual(["245"]);
  expect(await printed(`(display (length '(${"1 ".repeat(5000)})))`)).toEqual(["5000"]);
});
