import { describe, expect, test } from "vitest";
import front from "../../analyses/mailboxes/front.mjs";
import { type LintOptions, lintSources } from "../../src/index.js";
import { sampled } from "../harness/sizes.js";

const lambda = (text: string) => ({ file: "test.scm", text });

async function lint(source, options: LintOptions = {}) {
  const report = await lintSources([source], options);
  expect([report.skipped, report.systems.length]).toEqual([[], 1]);
  return { report, ...report.systems[0] };
}

const ONE_MESSAGE = lambda("(send (create (actor () (go () 0))) go)");
const FLOOD = lambda("(send (create (actor () (go () (send self go) (send self go)))) go)");
/** No square is 2, which no range shows and no run refutes. */
const SQUARES = lambda(`(define counter (actor (n) (go ()
    (if (= (* n n) 2) (error "a root of 2"))
    (send self go) (send self go) (become counter (+ n 1)))))
  (send (create counter 0) go)`);
const COUNTER = {
  file: "counter.mjs",
  text: `import { dispatch, spawn, start } from "nact";
    const count = (sum, _, { self }) => { dispatch(self, "go"); return sum + 1; };
    dispatch(spawn(start(), count, "counter", { initialState: 0 }), "go");`,
};
const SHARED_COUNTER = {
  file: "shared.mjs",
  text: `import { dispatch, spawnStateless, start } from "nact";
    const tally = { sum: 0 };
    const count = (_, { self }) => { tally.sum++; dispatch(self, "go"); };
    const system = start();
    for (const name of ["one", "other"]) dispatch(spawnStateless(system, count, name), "go");`,
};

describe("each search says how it has ended", () => {
  test.each([
    ["finished", ONE_MESSAGE, {}, "come to the end of its states"],
    ["unneeded", FLOOD, {}, "settled every check"],
    ["share", SQUARES, { maxStates: 400 }, "its share of the budget"],
    ["budget", FLOOD, { mailbox: "exact", maxStates: 100 }, "budget of 100 states"],
    ["timeout", FLOOD, { mailbox: "exact", timeout: 1e-6 }, "--timeout"],
    ["abandoned", SHARED_COUNTER, { maxStates: 300 }, "cannot be taken apart"],
    ["inapplicable", FLOOD, {}, "no create can run twice"],
  ])("%s", async (outcome, source, options, words) => {
    const { searches } = await lint(source, options);
    expect(searches).toContainEqual(expect.objectContaining({ outcome, reason: expect.stringContaining(words) }));
    expect(new Set(searches.map(({ name }) => name)).size).toBe(searches.length);
    for (const search of searches) {
      expect([search.name, search.outcome, search.reason]).toEqual(Array(3).fill(expect.stringMatching(/\w/)));
      expect(search.finished).toBe(search.outcome === "finished");
      if (search.outcome === "inapplicable") expect([search.states, search.transitions]).toEqual([0, 0]);
    }
  });

  test.each([
    [FLOOD, { reduction: false }, "reduction is turned off"],
    [FLOOD, { mailbox: "exact", values: "0cfa" }, "0-CFA"],
    [SQUARES, { mailbox: "list:1" }, "takes exact mailboxes"],
    [FLOOD, { stepping: "turn" }, "turns"],
    [COUNTER, { delivery: "unordered" }, "only under FIFO"],
  ])("or why it does not apply: %#", async (source, options, words) => {
    const { searches } = await lint(source, { maxStates: 300, ...options });
    expect(searches.find(({ name }) => name === "order")).toMatchObject({
      outcome: "inapplicable",
      reason: expect.stringContaining(words),
    });
  });
});

const HARD = [SQUARES, COUNTER];

test.each([7, 60])("all searches share a budget of %i states", async (maxStates) => {
  // A search stops between two states, so the successors of its last one may go beyond the budget.
  const SUCCESSORS = 3;
  for (const source of HARD) {
    for (const mailbox of ["auto", "exact"]) {
      const { states, searches } = await lint(source, { maxStates, mailbox });
      expect(states).toBeLessThanOrEqual(maxStates + SUCCESSORS);
      expect(searches.reduce((sum, search) => sum + search.states, 0)).toBeLessThanOrEqual(states);
    }
  }
});

test("the same input gives the same bytes, however fast the clock goes", async () => {
  const { now } = performance;
  for (const source of HARD) {
    const bytes = async () => JSON.stringify((await lint(source, { maxStates: 300, timeout: 1e6 })).report);
    const first = await bytes();
    let time = 0;
    performance.now = () => (time += time % 7 < 3 ? 1000 : 1);
    try {
      expect(await bytes()).toBe(first);
    } finally {
      performance.now = now;
    }
  }
});

/** Three messages to one actor. In their order only the second of its two checks fails. */
const GATES = {
  "gate.scm": `(define (gate-in state) (actor ()
      (open () (become (gate-in 1)))
      (close () (become (gate-in 2)))
      (enter ()
        (if (= state 0) (error "not open"))
        (if (= state 2) (error "closed")))))
    (define gate (create (gate-in 0)))
    (send gate open) (send gate close) (send gate enter)`,
  "gate.mjs": `import { dispatch, spawn, start } from "nact";
    const gate = spawn(start(), (state, message) => {
      if (message !== "enter") return message;
      if (state === "new") throw new Error("not open");
      if (state === "close") throw new Error("closed");
      return state;
    }, "gate", { initialState: "new" });
    for (const message of ["open", "close", "enter"]) dispatch(gate, message);`,
  "Gate.scala": `import akka.actor._
    class Gate extends Actor {
      var state = "new"
      def receive = {
        case "enter" =>
          if (state == "new") throw new Exception("not open")
          if (state == "close") throw new Exception("closed")
        case other: String => state = other
      }
    }
    object Main extends App {
      val gate = ActorSystem().actorOf(Props[Gate](), "gate")
      gate ! "open"; gate ! "close"; gate ! "enter"
    }`,
};

test.each(
  sampled([
    ["auto", "keeps", 3],
    ["exact", "keeps", 3],
    ["list:3", "keeps", 3],
    ["graph", "keeps", 3],
    ["front:3", "keeps", 3],
    ["multiset", "loses", 3],
    ["multiset:1", "loses", 3],
    ["set", "loses", null],
    ["list:1", "loses", null],
  ]),
)(
  "in λα, nact and Scala alike, the mailbox %s %s what comes first and gives the bound %s",
  async (name, order, bound) => {
    const mailbox = name.startsWith("front") ? front(Number(name.at(-1))) : name;
    for (const [file, text] of Object.entries(GATES)) {
      const { report, complete, actors } = await lint({ file, text }, { mailbox, maxStates: 2000 });
      const verdictsOf = (id: string) => report.findings.filter(({ rule }) => rule === id);
      const errors = verdictsOf("reachable-error").map(
        ({ verdict, location }) => `${verdict} ${text.split("\n")[location.line - 1].match(/not open|closed/)}`,
      );
      expect(
        { complete, errors, floods: verdictsOf("unbounded-mailbox").map(({ verdict }) => verdict), actors },
        file,
      ).toMatchObject({
        complete: true,
        errors: [...(order === "loses" ? ["possible not open"] : []), "confirmed closed"],
        floods: bound === null ? ["possible"] : [],
        actors: [{ name: "gate", bound, peak: 3 }],
      });
    }
  },
);
