// What a search finds must not depend on where its turns end, or on what other searches do between them.
import { expect, test } from "vitest";
import { HeapSystem } from "../../src/eval/heap/system.js";
import { lintSources } from "../../src/index.js";
import { setMailbox } from "../../src/mailboxes/set.js";
import { Budget } from "../../src/model/budget.js";
import { createSearch } from "../../src/search/portfolio/create.js";
import { fixture } from "../harness/analyze.js";
import { heapSystemOf, isolatedSystemOf, PRECISE, searchHeap, separateSearch } from "../harness/searches.js";

test("a modular search keeps the transitions of its earlier turns", async () => {
  const system = await isolatedSystemOf({ file: "test.scm", text: fixture("one-job-at-a-time") });
  const inTurnsOf = (states: number) => {
    const modular = { mailbox: setMailbox, limit: 0, collapsesFrom: 0 };
    const search = separateSearch(system, "interleavings", modular, new Budget(1e6));
    let turns = 1;
    while (!search.advance(states * turns) && turns < 100) turns++;
    return { turns, ...search.size };
  };
  const [atOnce, inTurns] = [inTurnsOf(1e6), inTurnsOf(1)];
  expect(inTurns.turns).toBeGreaterThan(2);
  expect(inTurns.transitions).toBe(atOnce.transitions);
});

test.each([
  ["a value of main is read", "case _ => require(Main.limit != 3)"],
  ["an actor restarts", 'case 6 => self ! 7; throw new Exception("once"); case 7 => require(seen != 0)'],
])("a search starts over when another of the same protocol finds that %s", async (_, last) => {
  const text = `import akka.actor._
    class Boss extends Actor { var seen = 0
      def receive = { case n: Int if n < 6 => seen += 1; self ! n + 1; ${last} } }
    object Main extends App { val limit = 3; ActorSystem().actorOf(Props[Boss]()) ! 0 }`;
  const whole = await heapSystemOf({ file: "Turns.scala", text });
  const system = new HeapSystem(whole.runtime, whole.entry);
  const budget = new Budget(1000, undefined, undefined, 1e6);
  const settings = { stepping: "ordered", plain: false, reduction: true } as const;
  const [first, second] = (["order", "symmetry"] as const).map((by) =>
    createSearch(system, by, PRECISE, budget, settings),
  );
  expect([first.advance(2), second.advance(400), first.advance(400)]).toEqual([false, true, true]);
  expect([...first.alarms.keys()]).toEqual([...searchHeap(whole, "interleavings", PRECISE, 1000).alarms.keys()]);
});

test("a create that two classes inherit has the bound of both", async () => {
  const text = `reactiveclass Sink(5) { msgsrv put() { } }
    abstract reactiveclass Base(3) {
      statevars { int n; }
      msgsrv go() { Sink sink = new Sink():(); for (int i = 0; i < n; i++) sink.put(); }
    }
    reactiveclass Big extends Base(3) { Big() { n = 4; self.go(); } }
    reactiveclass Small extends Base(3) { Small() { n = 1; self.go(); } }
    main { Big big():(); Small small():(); }`;
  const [{ complete, actors }] = (await lintSources([{ file: "test.rebeca", text }])).systems;
  expect(complete).toBe(true);
  expect(actors.filter(({ location }) => location.line === 4)).toMatchObject([{ bound: 4, peak: 4, queueSize: 4 }]);
});
