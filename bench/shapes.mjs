// Systems of any size, none of which has a fault.

const each = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const lambda = (text) => ({ extension: "scm", text });
const rebeca = (text) => ({ extension: "rebeca", text });

export const SHAPES = {
  "independent workers": lambda(
    (size) => `(define worker (actor (due) (item (n) (if (= n due) (become worker (+ n 1)) (error "skipped")))))
(do ((hired 0 (+ hired 1))) ((= hired ${size}))
  (let ((it (create worker 0))) (do ((n 0 (+ n 1))) ((= n 5)) (send it item n))))`,
  ),
  "endless pairs": lambda(
    (size) => `(define player (actor () (ball (from) (send from ball self))))
(do ((pairs 0 (+ pairs 1))) ((= pairs ${size / 2})) (send (create player) ball (create player)))`,
  ),
  pipeline: lambda(
    (size) => `(define stage (actor (next) (item (n) (send next item (+ n 1)))))
(define end (actor () (item (n) (if (< n ${size}) (error "a stage was skipped")))))
(define (chain n next) (if (= n 0) next (chain (- n 1) (create stage next))))
(define head (chain ${size} (create end)))
(send head item 0) (send head item 1) (send head item 2)`,
  ),
  "pipeline, written out": lambda(
    (size) => `(define a${size} (create (actor () (item (n) (if (< n 0) (error "negative"))))))
${each(size, (n) => `(define a${size - n - 1} (create (actor () (item (n) (send a${size - n} item (+ n 1))))))`)}
(send a0 item 0) (send a0 item 1)`,
  ),
  ring: lambda(
    (size) => `(define linked (actor (next) (token (laps) (if (> laps 0) (send next token (- laps 1))))))
(define loose (actor () (link (next) (become linked next))))
(define nodes (map (lambda (n) (create loose)) (iota ${size})))
(for-each (lambda (node next) (send node link next)) nodes (append (cdr nodes) (list (car nodes))))
(send (car nodes) token ${2 * size})`,
  ),
  "fork and join": lambda(
    (size) => `(define worker (actor (boss) (job () (send boss done) (terminate))))
(define boss (actor (left) (done () (if (= left 1) (terminate) (become boss (- left 1))))))
(define top (create boss ${size}))
(do ((n 0 (+ n 1))) ((= n ${size})) (send (create worker top) job))`,
  ),
  "clients of one server": lambda(
    (size) => `(define server (create (actor () (ask (from) (send from answer)))))
(define client (actor () (start () (send server ask self)) (answer () (terminate))))
(do ((n 0 (+ n 1))) ((= n ${size})) (send (create client) start))`,
  ),
  tree: lambda(
    (
      size,
    ) => `(define waiting (actor (parent left) (done () (if (= left 1) (send parent done)) (become waiting parent (- left 1)))))
(define node (actor (parent) (grow (n)
  (if (< n 3)
      (send parent done)
      (begin (send (create node self) grow (quotient n 2))
             (send (create node self) grow (quotient (- n 1) 2))
             (become waiting parent 2))))))
(send (create node (create (actor () (done () (terminate))))) grow ${size})`,
  ),
  "ring, in Rebeca": rebeca(
    (size) => `reactiveclass Node(2) {
  knownrebecs { Node next; }
  Node(boolean first) { if (first) self.token(); }
  msgsrv token() { next.token(); }
}
main {
${each(size, (n) => `  Node n${n}(n${(n + 1) % size}):(${n === 0});`)}
}`,
  ),
  "endless pairs, in Rebeca": rebeca(
    (size) => `reactiveclass Player(2) {
  knownrebecs { Player other; }
  Player(boolean serves) { if (serves) self.ball(); }
  msgsrv ball() { other.ball(); }
}
main {
${each(size, (n) => `  Player p${n}(p${n ^ 1}):(${n % 2 === 0});`)}
}`,
  ),
};
