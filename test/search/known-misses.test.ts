import { knownMiss } from "../harness/known-miss.js";

// A larger budget gives the same answers, at a higher cost.

knownMiss("the order of each client is lost in a mailbox without a bound", {
  files: {
    "ledger.scm": `(define ledger (actor (held)
        (take () (become ledger (+ held 1)))
        (give () (if (= held 0) (error "nothing held")) (become ledger (- held 1)))))
      (define books (create ledger 0))
      (let loop () (send (create (actor () (go () (send books take) (send books give)))) go) (loop))`,
  },
  right: [],
  today: ["possible reachable-error 3"],
  options: { maxStates: 400 },
  rule: "reachable-error",
});

knownMiss("the answers are not related to a number of workers that is an input", {
  files: {
    "counters.scm": `(define tally (actor (left) (done () (if (<= left 0) (error "one too many")) (become tally (- left 1)))))
      (define n (read-int))
      (define boss (create tally n))
      (do ((i 0 (+ i 1))) ((>= i n)) (send (create (actor () (go () (send boss done)))) go))`,
  },
  right: [],
  today: ["possible reachable-error 1"],
  options: { maxStates: 400 },
  rule: "reachable-error",
});

knownMiss("a mailbox that grows with the number of actors is not confirmed to be unbounded", {
  files: {
    "grows.scm": `(define desk (create (actor () (hello () #t))))
      (let loop () (send (create (actor () (go () (send desk hello)))) go) (loop))`,
  },
  right: ["confirmed unbounded-mailbox 1"],
  today: ["possible unbounded-mailbox 1"],
  rule: "unbounded-mailbox",
});

knownMiss("rebecs that `new` creates for ever are not counted", {
  files: {
    "new.rebeca": `reactiveclass Link(2) {
        statevars { int age; }
        Link() { self.grow(); }
        msgsrv grow() { age = age + 1; assertion(age == 1); Link next = new Link():(); }
      }
      main { Link first():(); }`,
  },
  right: [],
  today: ["possible reachable-error 4"],
  options: { maxStates: 400 },
  rule: "reachable-error",
});
