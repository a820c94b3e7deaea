// Timers, asks, watches, stashes and stops where actors are apart, against the plain search of the whole heap.

import { expect, test } from "vitest";
import { multisetMailbox } from "../../../src/mailboxes/multiset.js";
import { isRefutable } from "../../../src/model/alarms.js";
import { touches } from "../../../src/model/losses.js";
import { EXACT_ACTS, eventProgram, NACT_ACTS, nact, SCALA_ACTS, scala } from "../../harness/generators/events.js";
import { heapSystemOf, PRECISE, searchHeap } from "../../harness/searches.js";
import { SCALE } from "../../harness/sizes.js";

const METHODS = [
  ["order", PRECISE],
  ["symmetry", PRECISE],
  ["pairs", PRECISE],
  ["counting", { mailbox: multisetMailbox(), limit: 16, givenLimit: 8 }],
] as const;

/** What each search that finishes gets wrong. With `isTight`, those by order and by symmetry must add nothing either. */
async function compare(source, isTight: boolean, tally = { finished: 0, refused: 0, alarms: 0 }) {
  const system = await heapSystemOf(source);
  const exact = searchHeap(system, "interleavings", PRECISE, 1500);
  const wrong = [];
  tally.alarms += exact.alarms.size;
  for (const [method, abstraction] of METHODS) {
    const search = searchHeap(system, method, abstraction, 3000);
    if (method === "order") tally[search.finished ? "finished" : "refused"]++;
    if (!search.finished && method === "order") break;
    if (!search.finished) continue;
    const { losses, populations } = search.observations;
    const isEqual = isTight && exact.finished && (method === "order" || method === "symmetry");
    for (const [key, { alarm }] of exact.alarms)
      if (isRefutable(alarm) && !search.alarms.has(key) && !losses.some((loss) => touches(loss, alarm)))
        wrong.push(`${method} misses ${key}`);
    for (const key of isEqual ? search.alarms.keys() : [])
      if (!exact.alarms.has(key)) wrong.push(`${method} adds ${key}`);
    for (const [place, { most }] of exact.observations.populations) {
      const bound = populations.get(place)?.most;
      if (isEqual ? bound !== most : !(bound >= most))
        wrong.push(`${method} gives ${place} the bound ${bound} for ${most}`);
    }
  }
  return wrong;
}

test.each([
  ["the same alarms and bounds", "Events.scala", scala, EXACT_ACTS],
  ["no fewer alarms and no lower bounds", "Events.scala", scala, SCALA_ACTS],
  ["no fewer alarms and no lower bounds", "events.mjs", nact, NACT_ACTS],
])("separate actors have %s in a generated %s", async (_, file, write, acts) => {
  const first = 1000 * Number(process.env.SEED ?? 1);
  const tally = { finished: 0, refused: 0, alarms: 0 };
  for (let seed = first; seed < first + Math.max(8, 60 * SCALE); seed++) {
    const text = write(eventProgram(seed, acts));
    expect(await compare({ file, text }, acts === EXACT_ACTS, tally), `${seed}\n${text}`).toEqual([]);
  }
  expect(tally.finished).toBeGreaterThan(tally.refused);
  expect(tally.alarms).toBeGreaterThan(0);
});

const HEAD = `import akka.actor._
import akka.pattern.{ask, pipe}
import scala.concurrent.{Future, Promise}
import scala.concurrent.duration._
abstract class Base extends Actor with Timers with Stash {
  implicit val timeout: akka.util.Timeout = 1.second
  implicit val executor: scala.concurrent.ExecutionContext = context.dispatcher
  def hire() = context.actorOf(Props[Hand]())
}`;

/** Each has the handlers of a boss, which is sent "go", and of its hands; and whether separate actors can follow it. */
const CASES: Record<string, [boss: string, hand: string, isFollowed: boolean]> = {
  "a watcher tells two ends apart": [
    `case "go" => val (a, b) = (hire(), hire()); for (one <- List(a, b)) context.watch(one) ! PoisonPill
       var left = Set(a, b); context.become { case Terminated(one) => left -= one; if (left == Set(a)) self ! "odd" }`,
    "case _ =>",
    true,
  ],
  "a watch comes after the end": [
    'case "go" => hire() ! "quit"; case "bye" => context.watch(sender()); case Terminated(one) => one ! "late"',
    'case _ => sender() ! "bye"; context.stop(self)',
    true,
  ],
  "either of two watchers hears first": [
    `case "go" => val (a, b) = (context.watch(hire()), hire()); b ! a
     case "ready" => context.watch(sender()); sender() ! "kill"
     case "heard" => context.become { case "never" => }; case Terminated(_) =>`,
    `case other: ActorRef => context.watch(other); sender() ! "ready"
       context.become { case "kill" => other ! PoisonPill; case Terminated(_) => context.parent ! "heard" }`,
    true,
  ],
  "a message outlasts its cancelled timer": [
    `case "go" => val handle = context.system.scheduler.scheduleOnce(1.second, self, "ring"); self ! "cancel"
       context.become { case "ring" => case "cancel" => handle.cancel(); context.become { case "never" => } }`,
    "case _ =>",
    true,
  ],
  "a receive timeout outlasts a message": [
    `case "go" => context.setReceiveTimeout(1.second); hire() ! 1; case ReceiveTimeout =>
     case "done" => context.setReceiveTimeout(Duration.Undefined); context.become { case "never" => }`,
    'case _ => sender() ! "done"',
    true,
  ],
  "a periodic message goes to an actor that stops": [
    'case "go" => context.system.scheduler.scheduleAtFixedRate(1.second, 1.second, hire(), "tick")',
    "case _ => context.become { case _ => context.stop(self) }",
    true,
  ],
  "a child with a timer ends with its parent": [
    'case "go" => hire() ! 1; context.stop(self)',
    'case 1 => timers.startSingleTimer(2, 2, 1.second); case 2 => context.parent ! "done"',
    true,
  ],
  "a stop comes between two unstashed messages": [
    'case "go" => val hand = hire(); hand ! 1; hand ! 2; hand ! "open"; case 1 => context.stop(sender()); case 2 =>',
    'case "open" => unstashAll(); context.become { case one => context.parent ! one }; case _ => stash()',
    true,
  ],
  "a child is restarted, and has lost its state": [
    'case "go" => val hand = hire(); hand ! "open"; hand ! "fail"; hand ! "use"',
    'case "open" => context.become { case "fail" => require(false); case "use" => }',
    true,
  ],
  "a parent ends while its child waits to be restarted": [
    'case "go" => val hand = hire(); hand ! "fail"; hand ! "use"; case "failing" => context.stop(self)',
    'case "fail" => sender() ! "failing"; require(false); case "use" => sender() ! "failing"',
    true,
  ],
  "an ask is answered twice": ['case "go" => hire() ? 1', "case _ => sender() ! 1; sender() ! 2", true],
  "an ask is dropped after it was passed on": ['case "go" => hire() ? 1', "case 1 => self.forward(2); case 2 =>", true],
  "an ask is kept for ever": [
    'case "go" => hire() ? 1',
    "case _ => val asker = sender(); context.become { case _ => asker ! 1 }",
    true,
  ],
  "a callback gets ahead of the replier": [
    'case "go" => (hire() ? 1).pipeTo(self); case "answer" => context.become { case "never" => }; case "after" =>',
    'case _ => sender() ! "answer"; context.parent ! "after"',
    true,
  ],
  "a reply address is given to two": [
    'case "go" => self ? 1; case 1 => hire().forward(1); hire().forward(1)',
    "case _ => sender() ! 1",
    false,
  ],
  "two futures race for a promise": [
    'case "go" => Future.firstCompletedOf(List(Future(1), Future(2))).pipeTo(self); case 1 =>',
    "case _ =>",
    false,
  ],
  "a future that the actor keeps is not yet complete": [
    'case "go" => val answer = hire() ? 1; self ! 2; context.become { case _ => require(answer.isCompleted) }',
    "case _ => sender() ! 1",
    false,
  ],
  "a callback writes what its actor reads": [
    'case "go" => var isSet = false; Future { isSet = true }; self ! 1; context.become { case _ => require(isSet) }',
    "case _ =>",
    false,
  ],
};

test.each(Object.entries(CASES))("no fault is lost where %s", async (_, [boss, hand, isFollowed]) => {
  const text = `${HEAD}
class Hand extends Base { def receive = { ${hand} } }
class Boss extends Base { def receive = { ${boss} } }
object Main { def main(args: Array[String]): Unit = ActorSystem().actorOf(Props[Boss]()) ! "go" }`;
  const tally = { finished: 0, refused: 0, alarms: 0 };
  expect(await compare({ file: "Case.scala", text }, false, tally)).toEqual([]);
  expect(tally.alarms).toBeGreaterThan(0);
  expect(tally.finished).toBe(Number(isFollowed));
});

test("a typed parent hears that a child has failed, and not only that it has stopped", async () => {
  const text = `import akka.actor.typed._
    import akka.actor.typed.scaladsl._
    object Main { def main(args: Array[String]): Unit = ActorSystem(Behaviors.setup[Int] { context =>
      val child = context.spawn(Behaviors.receiveMessage[Int](_ => throw new IllegalStateException("no")), "child")
      context.watch(child); child ! 1
      Behaviors.receiveSignal { case (_, ChildFailed(_, _)) => sys.error("heard"); case _ => Behaviors.same }
    }, "top") }`;
  const tally = { finished: 0, refused: 0, alarms: 0 };
  expect(await compare({ file: "Typed.scala", text }, false, tally)).toEqual([]);
  expect(tally).toEqual({ finished: 1, refused: 0, alarms: 2 });
});

test("actors of nact that wait for each other's replies are not taken apart", async () => {
  const text = `import { dispatch, query, spawn, start } from "nact";
    const system = start();
    const code = async (state, { peer }, { sender }) => {
      if (peer) await query(peer, {}, 100);
      else dispatch(sender, 1);
      return state;
    };
    const [a, b] = [spawn(system, code), spawn(system, code)];
    dispatch(a, { peer: b });
    dispatch(b, { peer: a });`;
  const search = searchHeap(await heapSystemOf({ file: "wait.mjs", text }), "order", PRECISE, 3000);
  expect(search.failure).toContain("may wait for each other");
});
