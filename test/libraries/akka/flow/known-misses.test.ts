import { describe, expect, test } from "vitest";
import { classic, type Pair, variantsOf } from "../../../harness/protocols.js";

const SINKS = `class Sink extends Actor { def receive = { case Ping => } }
  class Decoy extends Actor { def receive = { case Ping => ; case Go => } }`;

const MISSES: Record<string, Pair> = {
  "`actorOf` as a function value creates no actor": classic(`${SINKS}
    object Main extends App { val system = ActorSystem()
      val sinks = List(Props(new Sink)).map(system.actorOf)
      sinks.head ! «Other¦Ping» } // here`),
  "a path does not lead to its actor": classic(`${SINKS}
    object Main extends App { val system = ActorSystem(); system.actorOf(Props(new Sink), "sink")
      system.actorSelection("/user/sink") ! «Other¦Ping» } // here`),
};

describe.each(Object.entries(MISSES))("%s", (_, files) => {
  test("today", async () => {
    const { fault, faulty } = await variantsOf(files, "unhandled-message");
    expect([faulty.shown, faulty.proved.includes(fault)]).toEqual([[], false]);
  });

  test.fails("the right answer", async () => {
    const { fault, faulty } = await variantsOf(files, "unhandled-message");
    expect(faulty.shown).toEqual([fault]);
  });
});
