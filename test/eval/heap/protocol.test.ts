// The searches that take the actors of TypeScript, Scala and Java apart, against the plain search of the whole heap.

import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { listMailbox } from "../../../src/mailboxes/list.js";
import { multisetMailbox } from "../../../src/mailboxes/multiset.js";
import { isRefutable } from "../../../src/model/alarms.js";
import type { Search } from "../../../src/search/search.js";
import { family, WRITERS } from "../../harness/generators/families.js";
import { heapSystemOf, PRECISE, searchHeap } from "../../harness/searches.js";
import { SCALE } from "../../harness/sizes.js";

const METHODS = [
  ["order", PRECISE],
  ["symmetry", PRECISE],
  ["order", { ...PRECISE, limit: 1 }],
  ["counting", { mailbox: multisetMailbox(), limit: 2 }],
] as const;

/** What each search that finishes gets wrong. With `isTight`, one with exact values must add nothing either. */
async function compare(source, tally, isTight = false) {
  const system = await heapSystemOf(source);
  if (!system) return [];
  let exact: Search | undefined;
  const wrong = [];
  for (const [method, abstraction] of METHODS) {
    const search = searchHeap(system, method, abstraction, 6000);
    const isFirst = method === "order" && abstraction === PRECISE;
    if (isFirst) tally[search.finished ? "finished" : "refused"]++;
    if (!search.finished && isFirst) break;
    if (!search.finished) continue;
    exact ??= searchHeap(system, "interleavings", PRECISE, 6000);
    const isEqual = isTight && abstraction === PRECISE && exact.finished;
    tally.alarms += exact.alarms.size;
    for (const [key, { alarm }] of exact.alarms)
      if (isRefutable(alarm) && !search.alarms.has(key)) wrong.push(`${method} misses ${key}`);
    for (const key of isEqual ? search.alarms.keys() : [])
      if (!exact.alarms.has(key) && !key.startsWith("undelivered")) wrong.push(`${method} adds ${key}`);
    for (const [place, { most }] of exact.observations.populations) {
      const bound = search.observations.populations.get(place)?.most;
      if (!(bound >= most)) wrong.push(`${method} gives ${place} the bound ${bound} for ${most}`);
    }
  }
  return wrong;
}

test.each(Object.entries(WRITERS))(
  "taking the actors of a generated %s apart loses no alarm and lowers no bound",
  async (file, write) => {
    const first = 1000 * Number(process.env.SEED ?? 1);
    const tally = { finished: 0, refused: 0, alarms: 0 };
    for (let seed = first; seed < first + 25 * SCALE; seed++) {
      const text = write(family(seed));
      expect(await compare({ file, text }, tally, file.endsWith(".scala")), `${seed}\n${text}`).toEqual([]);
    }
    expect(tally.finished).toBeGreaterThan(tally.refused);
    expect(Math.min(tally.refused, tally.alarms)).toBeGreaterThan(0);
  },
);

test("nor does it in a fixture", async () => {
  const tally = { finished: 0, refused: 0, alarms: 0 };
  for (const folder of ["fixtures/akka", "fixtures/nact", "fixtures/akkajs"]) {
    for (const name of readdirSync(folder).filter(
      (one, index) => one.includes(".") && (SCALE > 1 || index % 3 === 0),
    )) {
      const file = `${folder}/${name}`;
      expect(await compare({ file, text: readFileSync(file, "utf8") }, tally), file).toEqual([]);
    }
  }
  expect(Math.min(tally.finished, tally.refused, tally.alarms)).toBeGreaterThan(5);
});

const IDLE = "def receive = { case _ => }";
const BOSS = `class Boss extends Actor { val hand = context.actorOf(Props[Hand]())
  def receive = { case "go" => hand ! "work"; AFTER; case "done" => context.stop(self) } }`;
const PITFALLS = {
  "a stop overtakes a message": `class Hand extends Actor { ${IDLE} }\n${BOSS.replace("AFTER", "context.stop(hand)")}`,
  "a child ends with its parent": `class Hand extends Actor { ${IDLE} }\n${BOSS.replace("AFTER", 'self ! "done"')}`,
  "a child throws at its parent's end": `class Hand extends Actor { override def postStop() = require(false)
    def receive = { case _ => sender() ! "done" } }\n${BOSS.replace("AFTER", "()")}`,
  "an actor throws at the system's end": `class Hand extends Actor { override def postStop() = require(false); ${IDLE} }
    ${BOSS.replace("AFTER", "context.system.terminate()")}`,
  "a grandchild ends too": `class Leaf extends Actor { ${IDLE} }
    class Hand extends Actor { def receive = { case _ => context.actorOf(Props[Leaf]()) ! 1; sender() ! "done" } }
    ${BOSS.replace("AFTER", "()")}`,
  "two copies of one thing meet": `class Hand extends Actor { var last: AnyRef = null
    def receive = { case one: AnyRef => require(!(one eq last)); last = one } }
    class Key; ${BOSS.replace("AFTER", "val key = new Key; hand ! key; hand ! key")}`,
  "a message is written after it is sent": `class Note { var text = 0 }
    class Hand extends Actor { def receive = { case note: Note => require(note.text == 0); case _ => } }
    class Boss extends Actor { val note = new Note; val hand = context.actorOf(Props[Hand]())
      def receive = { case "go" => hand ! note; self ! "edit"; case "edit" => note.text = 1 } }`,
  "an actor writes to an object": `object Flags { var isSet = false }
    class Hand extends Actor { def receive = { case _ => require(!Flags.isSet) } }
    class Boss extends Actor { def receive = { case "go" => context.actorOf(Props[Hand]()) ! 1; self ! 2; case 2 => Flags.isSet = true } }`,
  "an actor reads what main has set": `class Boss extends Actor { def receive = { case _ => require(Main.limit != 3) } }`,
  "a new actor gets ahead of its creator": `class Hand(boss: ActorRef) extends Actor { boss ! "early"; ${IDLE} }
    class Boss extends Actor { def receive = { case "go" => context.actorOf(Props(new Hand(self))); self ! "ready"
      case "ready" => context.become { case _ => } } }`,
  "a name is given twice": `class Hand extends Actor { ${IDLE} }
    class Boss extends Actor { def receive = { case one => context.actorOf(Props[Hand](), "hand"); if (one == "go") self ! 1 } }`,
};

test.each(Object.entries(PITFALLS))("no fault is lost where %s", async (_, classes) => {
  const text = `import akka.actor._\n${classes}
object Main extends App { val limit = 3; ActorSystem().actorOf(Props[Boss]()) ! "go" }`;
  const source = { file: "Pitfall.scala", text };
  const exact = searchHeap(await heapSystemOf(source), "interleavings", PRECISE, 6000);
  expect(exact.alarms.size).toBeGreaterThan(0);
  expect(await compare(source, { finished: 0, refused: 0, alarms: 0 })).toEqual([]);
});

test("the actors that a widened search has let go of add to a shared count too", async () => {
  const text = `import akka.actor._
    object Tally { var votes = 0 }
    class Voter(clerk: ActorRef) extends Actor { def receive = { case "vote" => Tally.votes += 1; clerk ! "cast" } }
    class Clerk extends Actor { def receive = { case "cast" => require(Tally.votes < 150) } }
    object Poll extends App {
      val system = ActorSystem()
      val clerk = system.actorOf(Props[Clerk]())
      for (_ <- 1 to 150) system.actorOf(Props(new Voter(clerk))) ! "vote"
    }`;
  const system = await heapSystemOf({ file: "Poll.scala", text });
  const search = searchHeap(system, "interleavings", { limit: 1, mailbox: listMailbox(1) }, 100_000);
  expect([...search.alarms.values()]).toMatchObject([{ alarm: { kind: "failure", location: { line: 4 } } }]);
});
