import { knownMiss } from "../../harness/known-miss.js";

/** A program that runs these statements, on its line 2. */
const probe = (statements: string) => ({
  "Main.scala": `import akka.actor._
    class Probe extends Actor { def receive = { case "go" => ${statements} } }
    object Main extends App { ActorSystem().actorOf(Props(new Probe)) ! "go" }`,
});

knownMiss("BigInt is unknown", {
  files: probe("require(BigInt(2).pow(3) == BigInt(8))"),
  right: [],
  today: ["possible reachable-error 2"],
});

knownMiss("the groups of a regular expression are unknown", {
  files: probe('val Pair = "(.)=(.)".r; val Pair(key, _) = "a=b"; require(key == "a")'),
  right: [],
  today: ["possible reachable-error 2"],
});

knownMiss("an interpolated pattern is unknown", {
  files: probe('"get a" match { case s"get $key" => require(key == "a") }'),
  right: [],
  today: ["possible reachable-error 2"],
});

knownMiss("LazyList is unknown", {
  files: probe("require(LazyList.from(1).take(2).sum == 3)"),
  right: [],
  today: ["possible reachable-error 2"],
});

knownMiss("the text of a Scala collection is unknown", {
  files: probe('require(List(1).toString == "List(1)")'),
  right: [],
  today: ["possible reachable-error 2"],
});

knownMiss("the result of a recursion deeper than 400 calls is unknown", {
  files: probe("def depth(n: Int): Int = if (n == 0) 0 else 1 + depth(n - 1); require(depth(500) == 500)"),
  right: [],
  today: ["possible reachable-error 2"],
});

knownMiss("a text that is not known is taken to parse", {
  files: probe("val port: String = Settings.port(); port.toInt"),
  right: ["possible reachable-error 2"],
  today: [],
  assumes: "can be parsed",
  unproved: "reachable-error",
});
