// The bound that counting takes from the start-up, where new actors create as they start.
import { expect, test } from "vitest";
import { multisetMailbox } from "../../src/mailboxes/multiset.js";
import { heapSystemOf, searchHeap } from "../harness/searches.js";

const shop = (main: string) => `import akka.actor._
class Desk extends Actor { def receive = { case _ => } }
class Clerk(desk: ActorRef) extends Actor { desk ! self; def receive = { case _ => } }
class Office(desk: ActorRef) extends Actor {
  for (_ <- 1 to 8) context.actorOf(Props(new Clerk(desk)))
  def receive = { case _ => }
}
class Owner(desk: ActorRef, offices: Int) extends Actor {
  def open() = context.actorOf(Props(new Office(desk)))
  for (_ <- 1 to offices) open()
  def receive = { case "expand" => open() }
}
object Shop extends App {
  val system = ActorSystem()
  val desk = system.actorOf(Props[Desk]())
  def owner(offices: Int) = system.actorOf(Props(new Owner(desk, offices)))
  ${main}
}`;

test.each([
  ["two offices open at the start", "owner(2)", 16],
  ["the start opens two or three", "owner(if (args.isEmpty) 2 else 3)", 24],
  ["a message opens a third, whose clerks are no part of the start-up", 'owner(2) ! "expand"', Infinity],
])("the bound of a desk that every clerk reports to, where %s", async (_, main, bound) => {
  const system = await heapSystemOf({ file: "Shop.scala", text: shop(main) });
  const search = searchHeap(system, "counting", { mailbox: multisetMailbox(), limit: 4 }, 50_000);
  expect(search.finished).toBe(true);
  const { most } = [...search.observations.populations.values()].find(({ location }) => location.line === 15);
  expect(most).toBe(bound);
});
