// Floods and message loops in nact, class libraries and Akka. Each near miss differs from a fault in one thing.
import { describe, expect, test } from "vitest";
import { lintSources, replay, type Source } from "../../src/index.js";
import { Budget } from "../../src/model/budget.js";
import { Evidence } from "../../src/search/replay/evidence.js";
import { byAge, roundRobin } from "../../src/search/replay/schedulers.js";
import { present } from "../../src/support/errors.js";
import { heapSystemOf } from "../harness/searches.js";

const nact = (body: string): Source => ({
  file: "main.mjs",
  text: `import { dispatch, query, spawn, spawnStateless, start, stop } from "nact";
const system = start(), sleep = (time) => new Promise((wake) => setTimeout(wake, time));
${body}`,
});

const akkajs = (body: string): Source => ({
  file: "main.mjs",
  text: `import { Actor, ActorSystem } from "akkajs";
const system = ActorSystem.create();
${body}`,
});

/** The class `A` starts on line 3, and its actor gets "go". */
const scala = (body: string, main = ""): Source => ({
  file: "Main.scala",
  text: `import akka.actor._
import scala.concurrent._, scala.concurrent.duration._
${body}
object Main extends App { val system = ActorSystem("s"); val a = system.actorOf(Props(new A), "a"); a ! "go"; ${main} }`,
});

/** The lines of the confirmed findings, each of which must replay and mark its round. */
async function confirmed(rule: string, source: Source): Promise<number[]> {
  const { findings, systems } = await lintSources([source], { maxStates: 300 });
  expect(systems.map(({ shortfall }) => shortfall).join()).not.toContain("unsound");
  const shown = findings.filter((finding) => finding.rule === rule && finding.verdict === "confirmed");
  for (const finding of shown) {
    const again = await replay(source, JSON.parse(JSON.stringify(finding)));
    expect(again.reproduced).toBe(true);
    for (const { trace } of [finding, again])
      expect([trace[0].repeats, trace.at(-1)?.repeats]).toEqual([undefined, true]);
  }
  return shown.map(({ location }) => location.line);
}

/** The lines of the creates that runs alone show to be flooded. The searches of a flood would take seconds. */
async function flooded(source: Source): Promise<number[]> {
  const system = present(await heapSystemOf(source));
  const recorder = new Evidence();
  const goal = { recorder, budget: new Budget(100_000), scheduler: roundRobin, isMet: () => false };
  system.drive({ scheduler: () => byAge("oldest"), steps: () => 40 }, goal);
  expect(recorder.peaks.size).toBeGreaterThan(0);
  return [...recorder.floods.keys()].map((create) => Number.parseInt(create, 10));
}

describe("unbounded-mailbox", () => {
  const doubling = (more = "", options = "") =>
    `const a = spawn(system, (n = 0, m) => { dispatch(a, m); dispatch(a, m); ${more}; return n; }, "a", { ${options} });
dispatch(a, { left: 1e6 });`;
  const paced = (wait: string, timer = "") => `const slow = spawnStateless(system, async () => { ${wait}; });
setInterval(() => dispatch(slow, { type: "job" }), 20)${timer};`;
  const producer = (sends: number) => `const sink = spawnStateless(system, () => {});
const source = spawnStateless(system, () => { ${'dispatch(sink, { type: "job" }); '.repeat(sends)}dispatch(source, "more"); });
dispatch(source, "more");`;
  const feeder = (more: string) => `class A extends Actor { val sink = context.actorOf(Props(new Sink))
  def receive = { case "go" => sink ! Job(1); ${more} } }
case class Job(size: Int)
class Sink extends Actor { def receive = { case Job(size) => println(size) } }`;

  test.each<[string, Source, number[]]>([
    ["an actor that sends itself two for one", nact(doubling()), [3]],
    ["the same, until a timer stops it", nact(`${doubling()} setTimeout(() => stop(system), 500);`), []],
    ["the same, until a count in the shared message runs out", nact(doubling("if (--m.left < 0) stop(a)")), []],
    ["the same, until its state has counted far", nact(doubling("if (++n > 1e6) stop(a)")), []],
    ["the same, until chance stops it", nact(doubling("if (Math.random() < 0.5) stop(a)")), []],
    [
      "the same, until its supervisor sees a long mailbox",
      nact(doubling("throw 1", "onCrash: (m, e, c) => (c.mailbox.length > 1e5 ? c.stop : c.resume)")),
      [],
    ],
    [
      "twins of which the first spoils the second",
      nact(`const a = spawnStateless(system, (m) => {
  if (m.used) return; m.used = true; const twin = { used: false }; dispatch(a, twin); dispatch(a, twin); });
for (const m of [1, 2, 3, 4]) dispatch(a, { used: false });`),
      [],
    ],
    ["two jobs for each turn of their receiver", nact(producer(2)), [3]],
    ["one job for each turn of its receiver", nact(producer(1)), []],
    ["a timer that is faster than the handler", nact(paced("await sleep(50)")), [3]],
    ["a timer that is slower than the handler", nact(paced("await sleep(15)")), []],
    ["a handler that never returns", nact(paced("await new Promise(() => {})")), [3]],
    ["the same, in a process that does not wait", nact(paced("await new Promise(() => {})", ".unref()")), []],
    ["a handler that only yields", nact(paced("for (let i = 0; i < 30; i++) await new Promise(setImmediate)")), []],
    [
      "a class that sends itself two for one",
      akkajs(`class A extends Actor { receive(m) { this.self().tell(m); this.self().tell(m); } }
system.spawn(new A()).tell("go");`),
      [4],
    ],
    [
      "classes that flood only if each takes one message at a time",
      akkajs(`class Sink extends Actor { receive() {} }
class A extends Actor { receive() { for (const job of [1, 1, 1]) sink.tell(job); this.self().tell("go"); } }
const sink = system.spawn(new Sink());
system.spawn(new A()).tell("go");`),
      [],
    ],
    ["a thread that does not wait for its receiver", scala(feeder('self ! "go"')), [3]],
    ["the same, with a sleep", scala(feeder('Thread.sleep(100); self ! "go"')), []],
    [
      "the same, in a system that is shut down",
      scala(feeder('self ! "go"'), "Thread.sleep(99); system.terminate()"),
      [],
    ],
    [
      "the same, paced by a timer",
      scala(feeder('context.system.scheduler.scheduleOnce(1.second, self, "go")(context.dispatcher)')),
      [],
    ],
  ])("%s", async (_, source, lines) => expect(await flooded(source)).toEqual(lines));

  test.each([nact(paced("await sleep(50)")), scala(feeder('self ! "go"'))])(
    "the report of $file replays",
    async (source) => expect(await confirmed("unbounded-mailbox", source)).toEqual([3]),
  );

  test("the related places are the sends that fill it, and the mended program does not replay", async () => {
    const { findings } = await lintSources([nact(producer(2))], { maxStates: 1000 });
    const [flood] = findings.filter(({ verdict }) => verdict === "confirmed");
    const sends = [
      ...nact(producer(2))
        .text.split("\n")[3]
        .matchAll(/dispatch\(sink/g),
    ];
    expect(flood.related.map(({ line, column }) => [line, column])).toEqual(sends.map(({ index }) => [4, index + 1]));
    expect((await replay(nact(producer(1)), flood)).reproduced).toBe(false);
  });
});

describe("message-loop", () => {
  const poll = (rest: string, more = "") => `let ready = false;
const a = spawnStateless(system, (m) => { if (m === "set") ready = true; else if (!ready) { ${more}; dispatch(a, m); } });
dispatch(a, "use"); ${rest}`;
  const rally = (more: string) => `class A extends Actor with ActorLogging { val b = context.actorOf(Props(new B))
  def receive = { case _ => ${more}; b ! "ping" } }
class B extends Actor { def receive = { case "ping" => sender() ! "pong" } }`;
  const bounce = (more: string, main = "") =>
    scala(
      `class A extends Actor with ActorLogging { def receive = { case other => ${more}; self forward other } }`,
      main,
    );

  test.each<[string, Source, number[]]>([
    ["a poll for what nothing sends", nact(poll("")), [4]],
    ["the same, with a warning", nact(poll("", 'console.warn("not ready")')), [4]],
    ["the same, beside a heartbeat", nact(poll('setInterval(() => console.log("alive"), 1000);')), [4]],
    ["a poll for a message", nact(poll('dispatch(a, "set");')), []],
    ["a poll for a timer", nact(poll('setTimeout(() => dispatch(a, "set"), 5000);')), []],
    ["a poll for a variable", nact(poll("sleep(5000).then(() => { ready = true; });")), []],
    ["a poll for a callback", nact(poll('process.stdin.on("data", () => { ready = true; });')), []],
    ["a poll for an exported function", nact(poll("export function set() { ready = true; }")), []],
    [
      "a poll for an object that unknown code has",
      nact(`const link = { isUp: false }, handle = globalThis.connect(link);
const a = spawnStateless(system, (m) => { if (!link.isUp) dispatch(a, m); });
dispatch(a, "use");`),
      [],
    ],
    ["a poll for the environment", nact(poll("export { a };")), []],
    ["a poll until the process exits", nact(poll("setTimeout(() => process.exit(), 5000);")), []],
    ["a poll until a query times out", nact(poll('await query(a, () => "use", 100);')), []],
    [
      "a poll that is answered again and again",
      nact(`let ready = false;
const a = spawnStateless(system, (m) => { if (ready) console.log("got it"); ready = false; dispatch(a, m); });
dispatch(a, "use"); setInterval(() => { ready = true; }, 1000);`),
      [],
    ],
    ["a round that prints", nact(poll("", 'console.log("tick")')), []],
    ["a round that calls unknown code", nact(poll("", 'process.stdout.write(".")')), []],
    ["a round that sets a property outside", nact(poll("", 'document.title = "busy"')), []],
    ["a round that counts", nact(poll("var rounds = 0;", "rounds++")), []],
    ["a round that counts from an unknown", nact(poll("var rounds = Date.now();", "rounds++")), []],
    [
      "two loops",
      nact(`const a = spawnStateless(system, (m) => dispatch(a, m));
const b = spawnStateless(system, (m) => dispatch(b, m));
dispatch(a, "one"); dispatch(b, "two");`),
      [3, 4],
    ],
    [
      "two classes that echo",
      akkajs(`class Echo extends Actor { receive(m) { this.sender().tell(m); } }
system.spawn(new Echo()).tell("hello", system.spawn(new Echo()));`),
      [3],
    ],
    ["a forward to itself", bounce(""), [3]],
    ["the same, logged", bounce('log.info("not yet: {}", other)'), [3]],
    ["the same, printed", bounce('printf("%s", other)'), []],
    ["the same, with a sleep", bounce("Thread.sleep(1000)"), []],
    ["the same, with outside work", bounce("com.example.Pump.stroke"), []],
    ["the same, until a shutdown", bounce("", "Thread.sleep(1000); system.terminate()"), []],
    [
      "the same, until a wait times out",
      bounce("", "try Await.ready(Promise[Int]().future, 1.second) finally system.terminate()"),
      [],
    ],
    ["a silent rally", scala(rally("")), [4]],
    ["a rally that warns", scala(rally('log.warning("what is this?")')), [4]],
    ["a rally that complains", scala(rally('log.info("unexpected message")')), [4]],
    ["a rally that is logged", scala(rally('log.info("ping")')), []],
    [
      "a message that is stashed and unstashed at once",
      scala(`class A extends Actor with Stash { def receive = { case _ =>
  stash()
  unstashAll() } }`),
      [5],
    ],
    [
      "a poll for what unknown code calls back",
      scala(
        `object Flag { @volatile var isUp = false }
class A extends Actor { def receive = { case m => if (!Flag.isUp) self ! m } }`,
        "com.example.Link.onUp(() => Flag.isUp = true)",
      ),
      [],
    ],
    [
      "a retry that another thread can end",
      scala(
        `class A extends Actor { def receive = { case "go" => self ! "go"; case "end" => context.become { case _ => } } }`,
        'Future(a ! "end")(system.dispatcher)',
      ),
      [],
    ],
  ])("%s", async (_, source, lines) => expect(await confirmed("message-loop", source)).toEqual(lines));
});
