// Reduction and widening on the machine that runs TypeScript, Scala and Java.

import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lintSources } from "../../src/index.js";
import { builtInMailbox } from "../../src/mailboxes/index.js";
import { isRefutable } from "../../src/model/alarms.js";
import { touches } from "../../src/model/losses.js";
import { seededRandom } from "../../src/support/collections.js";
import { heapSystemOf, PRECISE, searchHeap } from "../harness/searches.js";

const verdicts = ({ findings, systems }) => ({
  findings: findings.map(({ rule, verdict, location }) => `${verdict} ${rule} ${location.line}`),
  bounds: systems.flatMap(({ actors }) => actors.map(({ bound }) => bound)),
});
const exactStates = ({ systems }) =>
  systems[0].searches.find(({ finished, values }) => finished && values === "exact")?.states;

const WORKERS = {
  "Workers.scala": `import akka.actor._
class Worker(var expected: Int) extends Actor {
  def receive = { case item: Int => require(item == expected); expected -= 1 }
}
object Main extends App {
  val system = ActorSystem()
  val workers = for (_ <- 1 to 12) yield system.actorOf(Props(new Worker(5)))
  for (item <- 5 to 1 by -1; worker <- workers) worker ! item
}`,
  "workers.mjs": `import { dispatch, spawn, start } from "nact";
const system = start();
const check = (expected, item) => { if (item !== expected) throw new Error("out of order"); return expected - 1; };
for (let index = 0; index < 12; index++) {
  const worker = spawn(system, check, "w" + index, { initialState: 5 });
  for (let item = 5; item > 0; item--) dispatch(worker, item);
}`,
};

test.each(Object.entries(WORKERS))(
  "the workers of %s are not interleaved, and keep their bound",
  async (file, text) => {
    const report = await lintSources([{ file, text }]);
    expect(verdicts(report)).toEqual({ findings: [], bounds: [5] });
    expect(exactStates(report)).toBeLessThan(200);
  },
);

const RACES = {
  "Shared.scala": `import akka.actor._
object Flags { var isReady = false }
class Writer extends Actor { def receive = { case _ => Flags.isReady = true } }
class Reader extends Actor { def receive = { case _ => require(Flags.isReady == WANTED) } }
object Main extends App {
  val system = ActorSystem()
  system.actorOf(Props[Writer]()) ! 1
  system.actorOf(Props[Reader]()) ! 2
}`,
  "shared.cjs": `const { Actor, ActorSystem } = require("akkajs");
const flags = { isReady: false };
class Writer extends Actor { receive() { flags.isReady = true; } }
class Reader extends Actor { receive() { if (flags.isReady !== WANTED) throw new Error("race"); } }
const system = ActorSystem.create();
system.spawn(new Writer()).tell(1);
system.spawn(new Reader()).tell(2);`,
};

test.each(Object.entries(RACES))("actors of %s that share only a variable race in both orders", async (file, text) => {
  for (const wanted of ["true", "false"]) {
    const report = await lintSources([{ file, text: text.replace("WANTED", wanted) }]);
    expect(verdicts(report).findings).toEqual(["confirmed reachable-error 4"]);
  }
});

/** Chains of actors that pass numbers on. Some chains meet, and some actors stop or insist on an order. */
function chains(seed) {
  const random = seededRandom(seed);
  const count = 3 + random(3);
  const actors = Array.from({ length: count }, (_, index) => {
    const next = index > 0 && random(3) === 0 ? `a${random(index)}` : "null";
    return `  val a${index} = system.actorOf(Props(new Link(${next}, ${random(5)}, ${random(6)})))`;
  });
  const sends = Array.from({ length: 3 + random(3) }, () => `  a${random(count)} ! ${random(3)}`);
  return `import akka.actor._
class Link(next: ActorRef, stopsAt: Int, failsAt: Int) extends Actor {
  var sum = 0
  def receive = { case number: Int =>
    sum = 2 * sum + number
    if (next != null) next ! number + 1
    if (sum == stopsAt + 2) context.stop(self)
    require(sum != failsAt + 3)
  }
}
object Main { def main(args: Array[String]): Unit = {
  val system = ActorSystem()
${[...actors, ...sends].join("\n")}
} }`;
}

test("reduction changes no verdict and no bound of a generated program", async () => {
  const first = 1000 * Number(process.env.SEED ?? 1);
  const totals = { reduced: 0, plain: 0, findings: 0 };
  for (let seed = first; seed < first + 8 * Number(process.env.SCALE ?? 1); seed++) {
    const sources = [{ file: "Chains.scala", text: chains(seed) }];
    const [reduced, plain] = [await lintSources(sources), await lintSources(sources, { reduction: false })];
    expect(verdicts(reduced), sources[0].text).toEqual(verdicts(plain));
    totals.reduced += exactStates(reduced);
    totals.plain += exactStates(plain);
    totals.findings += plain.findings.length;
  }
  expect(totals.reduced).toBeLessThan(0.75 * totals.plain);
  expect(totals.findings).toBeGreaterThan(0);
});

const GAUGES = {
  "Gauge.scala": `import akka.actor._
class Gauge extends Actor {
  var level = 0
  def receive = {
    case "up" => if (level < 1000000) level += STEP
    case "check" => if (level > 1000001) throw new IllegalStateException("overflow")
  }
}`,
  "gauge.mjs": `import { spawn, start } from "nact";
export const gauge = spawn(start(), (level, message) => {
  if (message === "up") return level < 1000000 ? level + STEP : level;
  if (message === "check" && level > 1000001) throw new Error("overflow");
  return level;
}, "gauge", { initialState: 0 });`,
};

test.each(Object.entries(GAUGES))(
  "the guarded counter of %s is proved, unless it can jump the guard",
  async (file, text) => {
    const lint = async (step) => verdicts(await lintSources([{ file, text: text.replace("STEP", step) }])).findings;
    expect(await lint("1")).toEqual([]);
    expect(await lint("7")).toEqual([expect.stringContaining("reachable-error")]);
  },
);

test("a coarse search of an Akka program raises the alarms of the exact one, and gives no lower bound", async () => {
  const missed = [];
  let compared = 0;
  for (const name of readdirSync("fixtures/akka").filter((one) => one.includes("."))) {
    const source = { file: name, text: readFileSync(`fixtures/akka/${name}`, "utf8") };
    const system = await heapSystemOf(source);
    const search = (abstraction) => searchHeap(system, "interleavings", abstraction, 600, 200);
    const exact = search(PRECISE);
    for (const [limit, mailbox, collapsesFrom] of [
      [0, "list:1"],
      [Infinity, "list:1"],
      [2, "graph"],
      [0, "set", 0],
    ]) {
      const { finished, isModular, alarms, observations, space } = search({
        limit,
        mailbox: builtInMailbox(mailbox),
        collapsesFrom,
      });
      if (!finished || (space.log.missesRuns && !isModular)) continue;
      for (const [key, { alarm }] of exact.alarms) {
        const isThrow = alarm.kind === "failure" && !observations.losses.some((loss) => touches(loss, alarm));
        if (isModular && !(isThrow && /throw|require|assert/.test(source.text.split("\n")[alarm.location.line - 1])))
          continue;
        compared++;
        if (isRefutable(alarm) && !alarms.has(key)) missed.push(`${key} (${mailbox})`);
      }
      for (const [place, { most }] of isModular ? [] : exact.observations.populations)
        if (!(observations.populations.get(place)?.most >= most)) missed.push(`the bound at ${place} (${mailbox})`);
    }
  }
  expect(missed).toEqual([]);
  expect(compared).toBeGreaterThan(8);
});
