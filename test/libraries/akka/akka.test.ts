import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { lintSources, replay } from "../../../src/index.js";
import { BIN, project } from "../../harness/cli.js";
import { differences, sourcesOf } from "../../harness/results/akka-marks.js";
import { sampled } from "../../harness/sizes.js";

test.each(sampled(readdirSync("fixtures/akka")))(
  "%s gives what its comments expect, and its findings replay",
  async (name) => {
    const sources = sourcesOf(`fixtures/akka/${name}`);
    const report = await lintSources(sources);
    expect(differences(sources, report)).toEqual([]);
    for (const finding of report.findings.filter(({ verdict }) => verdict === "confirmed")) {
      const entry = sources.find(({ file }) => file === finding.schedule?.entry?.file);
      if (entry) expect((await replay(entry, finding)).reproduced, finding.message).toBe(true);
      else expect(["escaped-context", "ignored-action", "dead-handler"]).toContain(finding.rule);
    }
  },
);

// Pekko measures the range on the real clock, so this program cannot be a fixture that a virtual clock runs.
test.each([
  ["1.minute", []],
  ["10.millis", ["unhandled-message"]],
])(
  "a second failure after %s counts against a limit of one a second only if it is within that",
  async (pause, more) => {
    const text = `import akka.actor._
import scala.concurrent.duration._
class Pump extends Actor {
  override def postRestart(reason: Throwable): Unit = context.parent ! "back"
  def receive = { case "clog" => throw new IllegalStateException("clogged") }
}
class Station extends Actor with Timers {
  override val supervisorStrategy = OneForOneStrategy(1, 1.second) { case _ => SupervisorStrategy.Restart }
  val pump = context.watch(context.actorOf(Props(new Pump), "pump"))
  pump ! "clog"
  def receive = {
    case "back"  => timers.startSingleTimer("again", "again", ${pause})
    case "again" => pump ! "clog"; context.become { case "back" => () }
  }
}
object Main extends App { ActorSystem("water").actorOf(Props(new Station), "station") }`;
    const { findings } = await lintSources([{ file: "Station.scala", text }]);
    expect(findings.map(({ rule }) => rule)).toEqual(["reachable-error", ...more]);
  },
);

test("what the child of a failed actor loses is neither a finding nor proved", async () => {
  const { findings, systems } = await lintSources(sourcesOf("fixtures/akka/EscalateSuspends.scala"));
  expect(findings.map(({ rule }) => rule)).toEqual(["reachable-error"]);
  expect(systems[0].unchecked).toMatchObject([{ rule: "dead-letter", location: { line: 20 } }]);
});

test("a part that cannot be parsed is skipped with its lines, and the rest is analyzed", async () => {
  const text = `import akka.actor._
class Till extends Actor {
  def receive = { case "open" => throw new IllegalStateException("jammed") }
}
class Drawer {
  def total(coins: List[Int]) =
    coins match yield
      => 1
}`;
  const { findings, skipped } = await lintSources([{ file: "Till.scala", text }]);
  expect(findings).toMatchObject([{ rule: "reachable-error", verdict: "confirmed", location: { line: 3 } }]);
  expect(skipped).toMatchObject([{ reason: expect.stringMatching(/^lines [67] to 8 cannot be parsed$/) }]);
});

test("a grammar is loaded only for a run that has Akka code", () => {
  const spy = `const fs = require("node:fs");
    const read = fs.readFileSync;
    fs.readFileSync = (file, ...rest) => (/tree-sitter/.test(file) && console.error(file), read(file, ...rest));
    require("node:module").syncBuiltinESMExports();`;
  const folder = project({
    "spy.cjs": spy,
    "plain/a.scm": "(create (actor ()))",
    "plain/a.ts": 'import { spawnStateless, start } from "nact";\nspawnStateless(start(), () => {});',
    "akka/A.java": sourcesOf("fixtures/akka/PayrollExport.java")[0].text,
  });
  const readBy = (target: string) => {
    const args = ["--require", "./spy.cjs", BIN, target];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
    expect(status).toBe(0);
    return stderr;
  };
  expect(readBy("plain")).not.toContain("tree-sitter");
  expect(readBy("akka")).toContain("tree-sitter-java.wasm");
});
