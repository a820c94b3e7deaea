// Where actor-lint and Pekko are known to differ. Each test fails once its difference is gone.
import { expect, test } from "vitest";
import { examine } from "./compare.mjs";
import { sharedJvm } from "./jvm.mjs";

async function differences(text: string, maxStates: number) {
  const cases = [{ program: [{ file: "Main.scala", text }] }];
  const [result] = await examine(sharedJvm(), cases, { leastRuns: 64, mostRuns: 64, maxStates, isStateless: true });
  return result.failure ?? [...result.differences.keys()];
}

// On Pekko this takes a thread that stands still between two statements for as long as the timer runs.
test("a timer is taken not to fire before the next send of the turn that starts it", async () => {
  const text = `import akka.actor._
    import scala.concurrent.duration._
    class Oven extends Actor with Timers {
      def receive = {
        case "bake" => timers.startSingleTimer("key", "done", 5.seconds); self ! "heat"
        case "heat" => context.become { case "done" => }
      }
    }
    object Main extends App { ActorSystem().actorOf(Props(new Oven)) ! "bake" }`;
  expect(await differences(text, 10_000)).toEqual(["missed unhandled at Main.scala:5"]);
});

test("timers that one turn starts are taken to start at the same time", async () => {
  const text = `import akka.actor._
    import scala.concurrent.duration._
    class Oven extends Actor with Timers {
      timers.startSingleTimer("slow", "done", 2.seconds)
      timers.startSingleTimer("quick", "heat", 1.second)
      def receive = { case "heat" => context.become { case "done" => } }
    }
    object Main extends App { ActorSystem().actorOf(Props(new Oven)) }`;
  expect(await differences(text, 10_000)).toEqual(["missed unhandled at Main.scala:4"]);
});
