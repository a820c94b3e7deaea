/**
 * Each program of fixtures/jvm-language prints what it computes. Its `.out` file is what a JVM printed, and
 * scripts/jvm-expected.mjs makes it again.
 */
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { lintSources, run } from "../../../src/index.js";
import { seededRandom } from "../../../src/support/collections.js";
import { decode } from "../../../src/support/source.js";
import { runs } from "../../harness/properties.js";
import { sampled } from "../../harness/sizes.js";

const ROOT = "fixtures/jvm-language";
const NAMES = readdirSync(ROOT, { recursive: true, encoding: "utf8" }).sort();
const outputOf = (name: string) => name.replace(/\.\w+$/, ".out");

async function printed(file: string, text: string) {
  const { trace, findings } = await run({ file, text });
  const lines = trace.flatMap(({ kind, step }) => (kind === "output" ? step : []));
  return [...lines, ...findings.map(({ message, location }) => `${location.line}: ${message}`)];
}

test.each(sampled(NAMES.filter((name) => name !== outputOf(name) && NAMES.includes(outputOf(name)))))(
  "%s prints what the JVM does",
  async (name) => {
    const file = `${ROOT}/${name}`;
    const expected = readFileSync(outputOf(file), "utf8").trimEnd().split("\n");
    expect(await printed(file, readFileSync(file, "utf8"))).toEqual(expected);
  },
);

const SYSTEMS = {
  scala: 'akka.actor.ActorSystem("s").actorOf(akka.actor.Props(new Idle));',
  java: 'akka.actor.ActorSystem.create("s").actorOf(akka.actor.Props.create(Idle.class));',
};
const ACTORS = {
  scala: "\nclass Idle extends akka.actor.Actor { def receive = { case _ => } }",
  java: "\nclass Idle extends akka.actor.AbstractActor { public Receive createReceive() { return receiveBuilder().build(); } }",
};

/** The program with a main that starts an actor, so that a lint searches it. */
function asSystem(file: string, text: string) {
  const language = file.endsWith(".java") ? "java" : "scala";
  return { file, text: text.replace(/ main\(.*\{/, `$& ${SYSTEMS[language]}`) + ACTORS[language] };
}

const inMain = (definitions: string, body: string) =>
  `${definitions}\nobject Main { def main(args: Array[String]): Unit = {\n${body} } }`;

test("a search follows a long tail-recursive loop to its exact result", async () => {
  const count = "object Sum { def of(n: Int, total: Int): Int = if (n == 0) total else of(n - 1, total + 2) }";
  const verdicts = async (total: number) => {
    const source = asSystem("Sum.scala", inMain(count, `assert(Sum.of(10000, 0) == ${total})`));
    return (await lintSources([source])).findings.map(({ verdict }) => verdict);
  };
  expect(await verdicts(20_000)).toEqual([]);
  expect(await verdicts(20_001)).toEqual(["confirmed"]);
});

test.each([
  ["cyclic inheritance", "class A extends B; class B extends A with B", "println(new A().size)"],
  ["objects that need each other", "object A { val x: Int = B.y }; object B { val y: Int = A.x }", "println(A.x)"],
  ["a cyclic value", "case class N(var n: Any)", "val a, b = N(1); a.n = a; b.n = b; println(a == b)"],
  ["a text that contains itself", 'class A { override def toString = "a" + this }', "println(new A)"],
  ["a deep recursion", "object F { def f(n: Int): Int = if (n == 0) 0 else 1 + f(n - 1) }", "println(F.f(5000))"],
  [
    "a conversion that needs itself",
    "case class C(c: C); object C { implicit def of(n: Int): C = C(n) }",
    "println(C(1))",
  ],
  [
    "a recursion through a function that is returned",
    "object F { def f(n: Int): Int => Int = { val m = f(n + 1)(n); _ + m } }",
    "println(F.f(0)(1))",
  ],
  [
    "a recursion through a collection",
    "object F { def f(n: Int): Int = List(n).map(_ + 1).iterator.map(f).sum }",
    "println(F.f(0))",
  ],
  ["a pattern that backtracks", "", 'println(("a" * 90).matches("a*a*a*a*a*a*a*b"))'],
  ["a method that the model lacks", "", "val b = collection.mutable.Buffer(2, 1); b.sortInPlace(); println(b.head)"],
  [
    "an implicit that is left open",
    "class S[A](val n: Int); object S { implicit val i: S[Int] = new S(1); implicit val s: S[String] = new S(2) }",
    "def n[A](xs: List[A])(implicit s: S[A]) = s.n; println(n(Nil ++ List(1)))",
  ],
])("%s gives an unknown", async (_, definitions, body) => {
  const lines = await printed("Main.scala", inMain(definitions, body));
  expect(lines.filter((line) => line !== "…")).toEqual([]);
});

test.each([
  ["UTF-8 with a mark and CRLF", (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le")],
])("files saved as %s mean the same", async (_, encode) => {
  for (const name of ["recent/Three.scala", "recent/TwentyOne.java"]) {
    const text = decode(encode(readFileSync(`${ROOT}/${name}`, "utf8")));
    const expected = readFileSync(outputOf(`${ROOT}/${name}`), "utf8");
    expect(await printed(path.basename(name), text)).toEqual(expected.trimEnd().split("\n"));
  }
});

test("a search of a program with swapped names ends without a fault of its own", async () => {
  const { seed, numRuns } = runs(8);
  const random = seededRandom(seed);
  const programs = NAMES.filter((name) => /^(scala|java)\b.*\.(scala|java)$/.test(name));
  let searched = 0;
  for (let round = 0; round < numRuns; round++) {
    const name = programs[random(programs.length)];
    // The names that follow a dot or a bracket, so that the mutant still parses and has its main.
    const parts = readFileSync(`${ROOT}/${name}`, "utf8").split(/(?<=[.([])([A-Za-z]\w+)(?=[.()\],])/);
    const position = () => 1 + 2 * random(parts.length >> 1);
    for (let swap = 0; swap < 10; swap++) parts[position()] = parts[position()];
    const source = asSystem(path.basename(name), parts.join(""));
    const { skipped, systems } = await lintSources([source], { maxStates: 3000, timeout: 0.5 });
    for (const { reason } of skipped) expect(reason, source.text).not.toMatch(/internal fault/);
    searched += Math.min(1, systems.length);
  }
  expect(searched).toBeGreaterThan(numRuns / 2);
});
