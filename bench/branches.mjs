// Times a handler with 8 independent branches on unknowns and one with 80, each followed by a fault.
// Usage: npm run bench:branches
import { lintSources } from "../dist/bundle/index.cjs";

const SIZES = [8, 80];
const MOST_RATIO = 15;
const [WARM_UP, ROUNDS] = [3, 7];
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

const SHAPES = {
  "TypeScript, an array": {
    file: "save.ts",
    verdict: "confirmed",
    text: (count) => `import { createActor, createMachine } from "xstate";
const machine = createMachine({ context: { user: null }, on: { save: { actions: ({ context }) => {
  const parts = [];
  ${lines(count, (index) => `if (process.env.F${index}) parts.push("f${index}");`)}
  console.log(context.user.name, parts);
} } } });
createActor(machine).start().send({ type: "save" });`,
  },
  "TypeScript, flags": {
    file: "scan.ts",
    verdict: "possible",
    text: (count) => `import { dispatch, spawnStateless, start } from "nact";
dispatch(spawnStateless(start(), () => {
  ${lines(count, (index) => `let f${index} = false; if (process.env.F${index}) f${index} = true;`)}
  if (${lines(count, (index) => `!f${index} &&`)} true) throw new Error("all off");
}), "scan");`,
  },
  "Scala, flags": {
    file: "Scan.scala",
    verdict: "possible",
    text: (count) => `import akka.actor._
class Board extends Actor {
  ${lines(count, (index) => `var f${index} = false`)}
  def scan(): Unit = {
    ${lines(count, (index) => `if (ext.Flags.on(${index})) f${index} = true`)}
    if (${lines(count, (index) => `!f${index} &&`)} true) throw new IllegalStateException("all off")
  }
  def receive = { case "scan" => scan() }
}
object Main extends App { ActorSystem("s").actorOf(Props(new Board)) ! "scan" }`,
  },
  "Scala, a sum": {
    file: "Sum.scala",
    verdict: "confirmed",
    text: (count) => `import akka.actor._
class Board extends Actor {
  var owner: String = null
  def scan(): Unit = {
    var sum = 0
    ${lines(count, (index) => `if (ext.Flags.on(${index})) sum += ${index * index + 1}`)}
    println(owner.length + sum)
  }
  def receive = { case "scan" => scan() }
}
object Main extends App { ActorSystem("s").actorOf(Props(new Board)) ! "scan" }`,
  },
};

/** The milliseconds of CPU time. It is taken within the process, since the start of one would hide the difference. */
async function time({ file, text, verdict }, size) {
  const before = process.cpuUsage();
  const { findings, systems } = await lintSources([{ file, text: text(size) }], { jobs: 1 });
  const { user, system } = process.cpuUsage(before);
  const isFound = findings.some((one) => one.rule === "reachable-error" && one.verdict === verdict);
  if (!isFound || !systems[0]?.complete)
    throw new Error(`${file} with ${size} branches has no ${verdict} fault, or was not finished`);
  return (user + system) / 1000;
}

const row = (label, ...cells) =>
  console.log(label.padEnd(24) + cells.map((cell) => String(cell).padStart(12)).join(""));
row(`ms, median of ${ROUNDS}`, ...SIZES, "ratio", "fault");
for (const [name, shape] of Object.entries(SHAPES)) {
  const times = SIZES.map(() => []);
  for (let round = -WARM_UP; round < ROUNDS; round++)
    for (const [index, size] of SIZES.entries()) times[index][round] = await time(shape, size);
  const [small, large] = times.map((own) => own.toSorted((a, b) => a - b)[ROUNDS >> 1]);
  row(name, small.toFixed(0), large.toFixed(0), (large / small).toFixed(1), shape.verdict);
  if (large > MOST_RATIO * small) process.exitCode = 1;
}
