import { expect, test } from "vitest";
import { examine } from "./compare.mjs";
import { sharedJvm } from "./jvm.mjs";

test.each([100, 10_000])("with %i states, the report accounts for a send that comes late", async (maxStates) => {
  const text = `import akka.actor._
    class Deaf extends Actor { def receive = Actor.emptyBehavior }
    class Gate(deaf: ActorRef, isLoud: Boolean) extends Actor with FSM[Int, Unit] with Stash {
      var count = 0
      when(0) { case Event("tick", _) =>
        count += 1
        self ! "tick"
        if (count == 25 && isLoud) deaf ! "late"
        unstashAll()
        goto(1)
      }
      when(1) { case Event("tick", _) => if (count < 25) self ! "tick"; goto(0) }
      onTransition { case 0 -> 1 => if (count == 99) throw new IllegalStateException }
      startWith(0, ())
      initialize()
    }
    object Main extends App {
      val system = ActorSystem()
      system.actorOf(Props(new Gate(system.actorOf(Props(new Deaf)), args.isEmpty))) ! "tick"
    }`;
  const cases = [{ program: [{ file: "Main.scala", text }] }];
  const [result] = await examine(sharedJvm(), cases, { leastRuns: 64, mostRuns: 64, maxStates, isStateless: true });
  expect(result.failure ?? [...result.differences.keys()]).toEqual([]);
});
