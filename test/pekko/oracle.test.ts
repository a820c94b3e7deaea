// The oracle itself: it repeats its runs, tries both sides of a race, and can fail in either direction.
import { beforeAll, expect, test } from "vitest";
import { differencesOf, examine } from "./compare.mjs";
import { sharedJvm } from "./jvm.mjs";

const FAULTS = `import akka.actor._
import akka.pattern.ask
import scala.concurrent.Await
import scala.concurrent.duration._
class Clerk extends Actor {
  implicit val timeout: akka.util.Timeout = 1.second
  def receive = {
    case "fail"  => throw new IllegalStateException
    case "quit"  => context.stop(self)
    case "mull"  =>
    case "ask"   => self ? "mull"
    case "block" => Await.result(self ? "mull", 1.second)
  }
}
object Main extends App {
  val system = ActorSystem()
  val a, b, c = system.actorOf(Props(new Clerk))
  a ! "fail"
  a ! "sing"
  a ! "quit"
  a ! "late"
  b ! "ask"
  c ! "block"
}`;

const RACE = `import akka.actor._
import scala.concurrent.duration._
class Printer extends Actor with Timers {
  timers.startSingleTimer("key", "t", 1.day)
  def receive = { case text => print(text) }
}
class Writer(printer: ActorRef, texts: Seq[String]) extends Actor {
  texts.foreach(printer ! _)
  def receive = Actor.emptyBehavior
}
object Main extends App {
  val system = ActorSystem()
  val printer = system.actorOf(Props(new Printer))
  for (texts <- Seq(Seq("a", "b"), Seq("x"))) system.actorOf(Props(new Writer(printer, texts)))
}`;

const THREAD = "object Main extends App { akka.actor.ActorSystem(); new Thread(() => ()).start() }";

const caseOf = (text: string) => ({ program: [{ file: "Main.scala", text }] });
const examineAll = (texts: string[], runs: number) =>
  examine(sharedJvm(), texts.map(caseOf), { leastRuns: runs, mostRuns: runs, maxStates: 10_000, isStateless: false });

let faults: Awaited<ReturnType<typeof examine>>[number];
let thread: typeof faults;
beforeAll(async () => {
  [faults, thread] = await examineAll([FAULTS, THREAD], 8);
});

const compared = (findings) => [
  ...differencesOf(caseOf(FAULTS).program, { ...faults.report, findings }, faults.runs).keys(),
];

test.each([
  ["reachable-error", "missed error at Main.scala:8"],
  ["unhandled-message", "missed unhandled at Main.scala:19"],
  ["dead-letter", "missed dead-letter at Main.scala:21"],
  ["unanswered-ask", "missed unanswered at Main.scala:11"],
  ["deadlock", "missed unanswered at Main.scala:12"],
])("a %s that is left out is noticed, and so is one that is confirmed on another line", (rule, missed) => {
  const { findings } = faults.report;
  expect(compared(findings)).toEqual([]);
  expect(compared(findings.filter((finding) => finding.rule !== rule))).toEqual([missed]);
  const moved = {
    ...findings.find((one) => one.rule === rule),
    location: { file: "Main.scala", line: 10 },
    related: [],
  };
  expect(compared([...findings, moved])).toEqual([`unseen ${rule} at Main.scala:10`]);
  expect(compared([...findings, { ...moved, verdict: "possible" }])).toEqual([]);
});

test("the seeds give every order of two senders and a timer, and each gives the same run again", async () => {
  const [{ runs }] = await examineAll([RACE], 300);
  const outputs = new Set(runs.map(({ output }) => output));
  expect([...outputs].filter((output) => /^(?=.*t)(?=.*x).*a.*b/.test(output) && output.length === 4)).toHaveLength(12);
  expect(outputs.size).toBe(12);
  expect((await examineAll([RACE], 20))[0].runs).toEqual(runs.slice(0, 20));
});

test("a program with a thread of its own is refused", () => {
  expect(thread.failure).toContain("it calls java/lang/Thread.start");
});
