import { describe, expect, test } from "vitest";
import { type LintOptions, lintSources } from "../../src/index.js";
import { cli, project } from "../harness/cli.js";
import { LATE_SEND } from "../harness/late-send.js";

const lintFiles = (files: Record<string, string>, options: LintOptions = {}) =>
  lintSources(
    Object.entries(files).map(([file, text]) => ({ file, text })),
    { jobs: 1, maxStates: 300_000, ...options },
  );
const errorsOf = ({ findings }) =>
  findings
    .filter(({ level }) => level !== "note")
    .map(({ verdict, rule, location }) => `${verdict} ${rule} ${location.file}:${location.line}`);
const linesOf = ({ unchecked }, rule: string) =>
  unchecked.filter((one) => one.rule === rule).map(({ location }) => location.line);

/** The throw on line 4 is reached only by a call whose recursion no search gets to the end of, and the one on line 6 by none. */
const SWITCHBOARD = `import akka.actor._
class Switchboard extends Actor {
  var lamps = 0
  def draw(amps: Int): Unit = if (amps > 5) throw new IllegalStateException("fuse") SUPPRESSION
  def scan(): Unit = { if (ext.Wall.isOn()) { lamps += 1; scan() }; if (lamps > 8) draw(9) }
  def earth(ohms: Int): Unit = if (ohms < 0) throw new IllegalStateException("leak")
  def receive = { case "one" => draw(1); earth(2); case "all" => scan() }
}
object Main extends App { val board = ActorSystem("s").actorOf(Props(new Switchboard)); board ! "one"; board ! "all" }`;

describe("a call that is given up", () => {
  test("leaves the throws of its callees unchecked, and no others", async () => {
    const { systems } = await lintFiles({ "Board.scala": SWITCHBOARD.replace("SUPPRESSION", "") });
    expect(systems).toMatchObject([{ complete: false, shortfall: expect.stringContaining("`scan` at Board.scala:5") }]);
    expect(linesOf(systems[0], "reachable-error")).toEqual([4, 5]);
    expect(systems[0].checks["reachable-error"]).toMatchObject({ unchecked: 2, confirmed: 0 });
    expect(systems[0].checks["reachable-error"].proved).toBeGreaterThan(0);
  });

  test("leaves proved only what the protocols prove, if it may send", async () => {
    const text = SWITCHBOARD.replace("SUPPRESSION", "").replace("draw(9)", 'self ! "one"');
    const [{ checks }] = (await lintFiles({ "Board.scala": text })).systems;
    const proved = Object.entries(checks).filter(([, counts]) => counts.proved > 0);
    expect(proved).toMatchObject([["unhandled-message", { proved: 3 }]]);
    expect(checks["reachable-error"].unchecked).toBeGreaterThan(0);
  });

  test("does not hide a message without a case that only it sends", async () => {
    const text = SWITCHBOARD.replace("SUPPRESSION", "").replace("draw(9)", 'self ! "none"');
    expect(errorsOf(await lintFiles({ "Board.scala": text }))).toEqual(["possible unhandled-message Board.scala:5"]);
  });

  test("keeps a suppression from being called unused, but only one of a rule that it touches", async () => {
    const unused = async (rule: string) => {
      const text = SWITCHBOARD.replace("SUPPRESSION", `// actor-lint-ignore ${rule}`);
      return (await lintFiles({ "Board.scala": text })).findings.map((finding) => finding.rule);
    };
    expect(await unused("reachable-error")).toEqual([]);
    expect(await unused("dead-letter")).toEqual(["unused-suppression"]);
  });

  test("fails --fail-on possible, and not the default", async () => {
    const folder = project({ "Board.scala": SWITCHBOARD.replace("SUPPRESSION", "") });
    expect([
      cli(folder, [".", "--max-states", "100000"]).status,
      cli(folder, [".", "--max-states", "100000", "--fail-on", "possible"]).status,
    ]).toEqual([0, 1]);
  });
});

describe("a call that is skipped", () => {
  const kiln = (name: string) => ({
    "Relay.scala": `import akka.actor._\nobject Relay { def ${name}(to: ActorRef): Unit = to ! "overheat" }`,
    "Gauge.scala": `object Gauge { def ${name}(): Boolean = { if (ext.Probe.isHot()) Relay.${name}(Main.kiln); true } }`,
    "Main.scala": `import akka.actor._
      class Kiln extends Actor { def receive = { case "overheat" => throw new Error("cracked") } }
      class Watcher extends Actor { def receive = { case "look" => Gauge.${name}() } }
      object Main { val system = ActorSystem("s"); val kiln = system.actorOf(Props(new Kiln))
        def main(args: Array[String]): Unit = system.actorOf(Props(new Watcher)) ! "look" }`,
  });

  test.each(["run", "raise", "get", "stop", "error"])("sends what it sends, when it is called %s", async (name) => {
    const report = await lintFiles(kiln(name));
    expect(errorsOf(report)).toEqual(["possible reachable-error Main.scala:2"]);
    expect(report.systems.map(({ complete }) => complete)).toEqual([true]);
  });

  test.each([
    ["a method", "def label(): String = { if (ext.Env.isLoud()) println(1); owner.get }", "label()"],
    ["a function on items that are not known", "", "ext.Env.names().foreach(_ => owner.get)"],
  ])("keeps the faults of %s", async (_, member, use) => {
    const report = await lintFiles({
      "Locker.scala": `import akka.actor._
        class Locker extends Actor { val owner: Option[String] = None; ${member}; def receive = { case "go" => ${use} } }
        object Main extends App { ActorSystem("s").actorOf(Props(new Locker)) ! "go" }`,
    });
    expect(errorsOf(report)).toEqual([expect.stringMatching(/reachable-error Locker.scala:2$/)]);
  });

  test("and always throws is confirmed, and what comes after it is not", async () => {
    const report = await lintFiles({
      "Safe.scala": `import akka.actor._
        object Codes { def pick(code: Option[Int]): Int = { if (ext.Env.isLoud()) println(1); code.get } }
        class Safe extends Actor { def receive = { case "open" => Codes.pick(None); throw new Exception("empty") } }
        object Main extends App { ActorSystem("s").actorOf(Props(new Safe)) ! "open" }`,
    });
    expect(errorsOf(report).filter((one) => one.startsWith("confirmed"))).toEqual([
      "confirmed reachable-error Safe.scala:2",
    ]);
  });

  test.each(["label", "log", "on", "forEach"])("keeps the faults of a helper module's %s", async (name) => {
    const report = await lintFiles({
      "text.js": `export const text = { ${name}(user) { if (process.env.LOUD) console.log("hi");\n return user.name; } };`,
      "main.js": `import { createActor, createMachine } from "xstate";
        import { text } from "./text.js";
        createActor(createMachine({ on: { go: { actions: () => text.${name}(null) } } })).start().send({ type: "go" });`,
    });
    expect(errorsOf(report)).toEqual([expect.stringMatching(/reachable-error text.js:2$/)]);
  });
});

test("of many timers with different values, the one that a search lets go of is not proved", async () => {
  const { findings, systems } = await lintFiles({
    "bells.js": `import { dispatch, spawnStateless, start } from "nact";
      const tower = spawnStateless(start(), (hours) => {
        for (let hour = 0; hour < hours; hour++) setTimeout(() => { if (hour === 37) throw new Error("cracked"); }, 50);
      });
      dispatch(tower, Number(process.env.HOURS));`,
  });
  const isRaised = findings.some(({ rule }) => rule === "reachable-error");
  expect(isRaised || !systems[0].complete).toBe(true);
  expect(systems[0].checks["reachable-error"].proved).toBe(0);
});

describe("an option that a language ignores", () => {
  const files = {
    "a.js": `import { createActor, createMachine } from "xstate";\ncreateActor(createMachine({ on: { hi: {} } })).start().send({ type: "hi" });`,
  };
  const proved = ({ checks }) => Object.values(checks).some((one) => one.proved > 0);

  test("withdraws the proofs if it asks for other runs", async () => {
    const [plain] = (await lintFiles(files)).systems;
    const [lossy] = (await lintFiles(files, { delivery: "unordered,lossy" })).systems;
    expect([plain.complete, proved(plain), lossy.complete, proved(lossy)]).toEqual([true, true, false, false]);
    expect(lossy.shortfall).toContain("--delivery");
  });

  test("keeps them if it only says how to search", async () => {
    const [system] = (await lintFiles(files, { stepping: "ordered" })).systems;
    expect([system.complete, proved(system)]).toEqual([false, true]);
  });
});

test("a constructor that creates its own kind for ever ends the search, which says so", async () => {
  const text = `import akka.actor._
    class Cell extends Actor { context.actorOf(Props(new Cell)); def receive = { case _ => } }
    object Main extends App { ActorSystem("s").actorOf(Props(new Cell)) }`;
  expect((await lintFiles({ "Cell.scala": text }, { maxStates: 300 })).systems[0].complete).toBe(false);
});

test("a global may come from a package that is imported for its effects", async () => {
  const script = (first: string) => ({
    "a.js": `${first}
      import { dispatch, spawnStateless, start } from "nact";
      dispatch(spawnStateless(start(), () => console.log(__line)), "hi");`,
  });
  expect(errorsOf(await lintFiles(script("")))).toEqual(["possible reachable-error a.js:3"]);
  const { findings, systems } = await lintFiles(script('import "line-numbers";'));
  expect([findings, systems[0].assumptions.some(({ message }) => message.includes("a global"))]).toEqual([[], true]);
});

test("a send to a receiver outside the code is unchecked, and the system is complete", async () => {
  const { systems } = await lintFiles({
    "Porter.scala": `import akka.actor._\nclass Porter(desk: ActorRef) extends Actor { def receive = { case "in" => desk ! "guest" } }`,
  });
  expect(systems).toMatchObject([{ complete: true, checks: { "unhandled-message": { proved: 0, unchecked: 1 } } }]);
});

describe("handlers that are never run", () => {
  test("of a class under a base from the folder of a configured library are listed as skipped", async () => {
    const folder = project({
      "actor-lint.config.json": JSON.stringify({
        libraries: [{ module: "./lib", actor: "Actor", receive: "receive", members: {}, reference: { tell: "tell" } }],
      }),
      "lib/index.ts": "export class Actor {}",
      "lib/journal/index.ts": "export class JournalActor {}",
      "app.ts": `import { Actor } from "./lib";
        import { JournalActor } from "./lib/journal";
        export class Clerk extends Actor { receive() {} }
        export class Archive extends JournalActor { onCommand() {} }`,
    });
    const { skipped } = JSON.parse(cli(folder, [".", "--format", "json"]).stdout);
    expect(skipped).toMatchObject([{ reason: expect.stringContaining("JournalActor"), location: { line: 4 } }]);
  });

  test("of a persistent behavior with a setting that is not modelled make its system incomplete", async () => {
    const { systems } = await lintFiles({
      "Safe.scala": `import akka.actor.typed._
        import akka.persistence.typed._
        import akka.persistence.typed.scaladsl._
        object Safe { def apply(): Behavior[String] =
          EventSourcedBehavior[String, String, Int](PersistenceId.ofUniqueId("a"), 0, (_, _) => throw new Error("stuck"), (n, _) => n)
            .withLaterSetting(1) }`,
    });
    expect(systems).toMatchObject([{ complete: false, checks: { "reachable-error": { proved: 0 } } }]);
  });

  test.each([
    [
      "an anonymous class",
      'class Shop { def open(s: ActorSystem) = s.actorOf(Props(new Actor { def receive = { case "a" => } })) }',
    ],
    ["a trait", 'trait Shop extends Actor { def receive = { case "a" => } }'],
    ["a class under a library's base", 'class Shop extends ext.Base { def receive: Receive = { case "a" => } }'],
  ])("of %s get a system that is not complete, and has only its protocol checked", async (_, code) => {
    const text = `import akka.actor._\n${code.replace('"a" =>', '"a" => self ! "b"')}`;
    const { systems, findings } = await lintFiles({ "Shop.scala": text });
    expect(systems).toMatchObject([{ complete: false, shortfall: expect.stringContaining("only its protocol") }]);
    expect(findings).toMatchObject([{ rule: "unhandled-message", likely: true }]);
  });

  test("of a behavior in a class are listed as skipped", async () => {
    const code = "class Shop { def open(): Behavior[Int] = Behaviors.receiveMessage(_ => Behaviors.same) }";
    const imports = "import akka.actor._; import akka.actor.typed.Behavior; import akka.actor.typed.scaladsl.Behaviors";
    const { skipped } = await lintFiles({ "Shop.scala": `${imports}\n${code}` });
    expect(skipped).toMatchObject([{ reason: expect.stringContaining("not checked"), location: { line: 2 } }]);
  });
});

describe("on the JVM, nothing is confirmed", () => {
  const press = `import akka.actor._
    class Press(depth: Int) extends Actor { def receive = { case "stamp" => require(depth > 0) } }`;

  test("against a child without its parent", async () => {
    const line = `import akka.actor._
      class Line extends Actor { private case object Go; def receive = { case Go => val props = Props(new Press(3)); context.actorOf(props) } }`;
    expect(errorsOf(await lintFiles({ "Press.scala": press }))).toEqual(["confirmed reachable-error Press.scala:2"]);
    expect(errorsOf(await lintFiles({ "Press.scala": press, "Line.scala": line }))).toEqual([
      "possible reachable-error Press.scala:2",
    ]);
  });

  test("by a test, about the code that it tests", async () => {
    const main = (depth: number) =>
      `import akka.actor._\nobject Run${depth} extends App { ActorSystem("s").actorOf(Props(new Press(${depth}))) ! "stamp" }`;
    const files = { "src/main/Press.scala": press, "src/main/Run.scala": main(3) };
    const spec = `${main(0)}\nclass Stub extends Actor { def receive = { case _ => } }`;
    expect(errorsOf(await lintFiles({ ...files, "src/test/Spec.scala": spec }))).toEqual([
      "possible reachable-error src/main/Press.scala:2",
    ]);
  });
});

test("a send that no search has reached is reported or listed as unchecked", async () => {
  const { findings, systems } = await lintFiles({ "Main.scala": LATE_SEND }, { maxStates: 100 });
  expect([systems[0].complete, systems[0].checks["unhandled-message"].confirmed]).toEqual([false, 0]);
  const listed = [...findings, ...systems[0].unchecked].map(({ rule, location }) => `${rule} ${location.line}`);
  expect(listed).toContain("unhandled-message 8");
});
