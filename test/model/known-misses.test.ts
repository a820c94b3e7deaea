import { describe, expect, test } from "vitest";
import { lintSources, type Report } from "../../src/index.js";

describe("a send that no search has reached is not listed as unchecked", () => {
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
  let pending: Promise<Report> | undefined;
  const report = () => {
    pending ??= lintSources([{ file: "Main.scala", text }], { maxStates: 100 });
    return pending;
  };

  test("today", async () => {
    const [{ complete, checks }] = (await report()).systems;
    expect([complete, checks["unhandled-message"].proved]).toEqual([false, 0]);
  });

  test.fails("the right answer", async () => {
    const { findings, systems } = await report();
    const listed = [...findings, ...systems[0].unchecked].map(({ rule, location }) => `${rule} ${location.line}`);
    expect(listed).toContain("unhandled-message 8");
  });
});
