/**
 * Handlers with many branches on unknowns, each written in JavaScript and in Scala, line for line. The JavaScript also
 * runs as it is, which tells for both where they can fail.
 */
import { seededRandom } from "../../../src/support/collections.js";

type Line = readonly [js: string, scala: string];
const both = (text: string): Line => [text, text];

/** So many unknowns are enough for joins, and few enough to try all their outcomes. */
const UNKNOWNS = 11;
const FLAGS = [0, 1, 2, 3, 4, 5];

export interface Branching {
  readonly files: { readonly js: string; readonly scala: string };
  /** By line, on how many outcomes of the unknowns the program fails there; and how many outcomes it has. */
  oracle(restarts: boolean): { failures: Map<number, number>; outcomes: number };
}

export function branching(seed: number): Branching {
  const random = seededRandom(seed);
  const pick = <T>(...options: T[]): T => options[random(options.length)];
  let unknowns = 0;
  const unknown = (count = 1): string => {
    unknowns += count;
    return "Sensor.on()";
  };
  const [number, flag, box] = [
    () => pick("s.m", "s.n", "k"),
    () => `s.f${pick(...FLAGS)}`,
    () => pick("s.a", "s.b", "c"),
  ];

  const test = (): Line => {
    const [one, other, bound] = [box(), box(), random(6)];
    return pick<Line>(
      both(flag()),
      both(`!${flag()} && ${flag()}`),
      both(`${number()} > ${bound}`),
      both(`${number()} == ${bound}`),
      both(`s.text == "${pick("x", "y", "xy", "")}"`),
      both(`${one} == null`),
      both(`${one} != null && ${one}.v > ${bound}`),
      both(`${one} != null && ${one} == ${other}`),
      both(`s.items.length > ${bound}`),
      both(`${one} != null && ${one}.next != null`),
    );
  };
  const effect = (): Line => {
    const [one, other, value] = [box(), box(), random(7)];
    return pick<Line>(
      both(`${number()} += ${1 + random(2)}`),
      both(`${number()} = ${pick(`${value}`, number())}`),
      both(`${flag()} = ${pick("false", `!${flag()}`)}`),
      both(`s.text ${pick("=", "+=")} "${pick("x", "y")}"`),
      both(`${one} = ${pick("null", other)}`),
      both(`${one} = new Box(${value}, ${pick("null", other)})`),
      both(`if (${one} != null) { ${one}.v += 2 }`),
      both(`if (${one} != null) { ${other} = ${one}.next }`),
      both(`${number()} = bump(${number()})`),
      [`s.items.push(${value})`, `s.items = ${value} :: s.items`],
      ["emit()", "sink ! 1"],
    );
  };
  const map = (parts: Line[], write: (...texts: string[]) => string): Line => [
    write(...parts.map(([js]) => js)),
    write(...parts.map(([, scala]) => scala)),
  ];
  const statement = (): Line => {
    const [first, second] = [effect(), effect()];
    const left = UNKNOWNS - unknowns;
    const kind = random(7);
    if (kind === 0 && left >= 3) {
      const body = map([first], (one) => `{ if (${unknown(1.5)}) { ${one} } }`);
      return [`for (const i of [1, 2, 3]) ${body[0]}`, `for (i <- List(1, 2, 3)) ${body[1]}`];
    }
    if (kind === 1) return map([test(), first, second], (a, b, c) => `if (${a}) { ${b} } else { ${c} }`);
    const choice = unknown();
    if (kind === 2) return map([test(), first], (a, b) => `if (${choice} && ${a}) { ${b} }`);
    if (kind === 3) return map([first, second], (a, b) => `if (${choice}) { ${a} } else { ${b} }`);
    return map([first, second], (a, b) => `if (${choice}) { ${a}; ${b} }`);
  };
  const check = (): Line => {
    const [one, condition] = [box(), map([test(), test()], (a, b) => `(${a}) && (${b})`)];
    if (random(4) === 0) return map([test()], (a) => `if (${a}) { k = ${one}.v }`);
    return map([condition], (a) => `if (${a}) { throw new Failure("check") }`);
  };

  const work: Line[] = FLAGS.map((index) => both(`if (${unknown()}) { s.f${index} = true }`));
  while (unknowns < UNKNOWNS) work.push(statement());
  work.push(check(), check(), check());
  const audit = [check(), check(), check()];
  if (random(3) === 0) audit.push(both('if (s.m >= 0) { throw new Failure("always") }'));
  const limit = 1 + random(3);
  const locals: Line = ["let k = 0; let c = s.b", "var k = 0; var c = s.b"];
  const lines: Line[] = [
    [
      'import { dispatch, spawn, spawnStateless, start } from "nact"; import { Sensor } from "sensors"',
      "import akka.actor._; import ext.Sensor",
    ],
    ["class Box { constructor(v, next) { this.v = v; this.next = next } }", "class Box(var v: Int, val next: Box)"],
    [
      `const s = { m: 0, n: 1, text: "", a: null, b: new Box(1, null), items: [], ${FLAGS.map((index) => `f${index}: false`)} }`,
      `class State { var m = 0; var n = 1; var text = ""; var a: Box = null; var b = new Box(1, null); var items = List.empty[Int]; ${FLAGS.map((index) => `var f${index} = false`).join("; ")} }`,
    ],
    [
      `const take = (count) => { if (count + 1 > ${limit}) { throw new Failure("full") }; return count + 1 }`,
      `class Sink extends Actor { var count = 0; def receive = { case _: Int => count += 1; if (count > ${limit}) { throw new Failure("full") } } }`,
    ],
    ["", "class Worker(sink: ActorRef) extends Actor { val s = new State"],
    ["function bump(x) { return x > 2 ? x : x + 1 }", "def bump(x: Int): Int = if (x > 2) x else x + 1"],
    ["function work(emit) {", "def work(): Unit = {"],
    locals,
    ...work,
    both("}"),
    ["function audit() {", "def audit(): Unit = {"],
    locals,
    ...audit,
    both("}"),
    [
      `const root = start(); const sink = spawn(root, (count) => take(count), "sink", { initialState: 0 });
       const worker = spawnStateless(root, (message) => { if (message === "work") work(() => dispatch(sink, 1)); else audit() }, "worker");
       dispatch(worker, "work"); dispatch(worker, "audit")`,
      `def receive = { case "work" => work(); case "audit" => audit() } }
       object Main { def main(args: Array[String]): Unit = { val system = ActorSystem("s"); val sink = system.actorOf(Props(new Sink))
       val worker = system.actorOf(Props(new Worker(sink))); worker ! "work"; worker ! "audit" } }`,
    ],
  ];
  const js = lines.map(([line]) => `${line};`.replace(/\{;$/, "{").replace("Failure", "Error"));
  const scala = lines.map(([, line]) => line.replace("Failure", "IllegalStateException"));
  return {
    files: { js: js.join("\n"), scala: scala.join("\n") },
    oracle: (restarts) => runAll(js.slice(1, -1), restarts),
  };
}

/** `lines` start at the second of the program. An actor that fails either `restarts`, or goes on as it is. */
function runAll(lines: readonly string[], restarts: boolean): ReturnType<Branching["oracle"]> {
  const isStatement = (line: string): boolean => /^(if|for) /.test(line);
  const marked = lines.map((line, index) => (isStatement(line) ? `at(${index + 2}); ${line}` : line));
  const load = new Function("Sensor", "at", `${marked.join("\n")}\nreturn { work, audit, take };`);
  const failures = new Map<number, number>();
  const outcomes = 2 ** UNKNOWNS;
  for (let outcome = 0; outcome < outcomes; outcome++) {
    let [asked, line, sent] = [0, 0, 0];
    const start = () => load({ on: () => ((outcome >> asked++) & 1) === 1 }, (at: number) => (line = at));
    const { work, audit, take } = start();
    const fails = (run: () => void, at = () => line): boolean => {
      try {
        run();
        return false;
      } catch {
        failures.set(at(), (failures.get(at()) ?? 0) + 1);
        return true;
      }
    };
    fails(fails(() => work(() => sent++)) && restarts ? start().audit : audit);
    fails(
      () => sent > 0 && take(sent - 1),
      () => 4,
    );
  }
  return { failures, outcomes };
}
