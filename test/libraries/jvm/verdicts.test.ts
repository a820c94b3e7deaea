/** What a lint makes of the values that the model cannot know: no false confirmation, no false proof, and nothing in silence. */
import { describe, expect, test } from "vitest";
import { lintSources } from "../../../src/index.js";

const JAVA_IMPORTS = "import akka.actor.*; import java.util.*; import javax.inject.*; import lombok.experimental.*;";

/** An open actor that runs the statements for each text `s` that it gets. */
const java = (members: string, statements: string) => ({
  file: "A.java",
  text: `${JAVA_IMPORTS} public class A extends AbstractActor { ${members}
    public Receive createReceive() { return receiveBuilder().match(String.class, s -> { ${statements} }).build(); } }`,
});
const scala = (members: string, statements: string) => ({
  file: "A.scala",
  text: `import akka.actor._\nclass A extends Actor {\n${members}\ndef receive = { case s: String => ${statements} } }`,
});

async function verdicts(source: { file: string; text: string }) {
  const { findings, skipped, systems } = await lintSources([source]);
  expect([skipped, systems.length]).toEqual([[], 1]);
  return findings.filter(({ rule }) => rule === "reachable-error").map(({ verdict }) => verdict);
}

describe("a field that other code may set", () => {
  test.each([
    ["an annotation", java("@Inject List<String> all;", "all.add(s);")],
    ["an annotation, despite an initializer", java('@Value("n") int n = 0;', "int share = 10 / n;")],
    ["an annotated setter", java("List<String> all; @Inject void use(List<String> a) { all = a; }", "all.add(s);")],
    ["a setter for its creator", java("List<String> all; public void use(List<String> a) { all = a; }", "all.add(s);")],
    [
      "a callback",
      java(
        'final Map<String, Integer> m = new HashMap<>(); @PostConstruct void a() { b(); } void b() { m.put("k", 1); }',
        'int n = m.get("k");',
      ),
    ],
    ["an annotation in Scala", scala("@Inject var name: String = _", "name.length")],
    [
      "an annotation of Lombok that is not modelled",
      java("@SuperBuilder static class B { String t; }", 'new B(s).t.length(); B.builder().t("").build().t.length();'),
    ],
  ])("by %s is unknown", async (_, source) => expect(await verdicts(source)).toEqual([]));

  test.each([
    java("@Nullable List<String> all;", "all.add(s);"),
    java("@lombok.Data static class B { String t; }", "new B().getT().length();"),
    scala("@volatile var name: String = _", "name.length"),
  ])("is null where nothing does: %#", async (source) => expect(await verdicts(source)).toEqual(["confirmed"]));
});

const FAIL = "throw new IllegalStateException()";

test.each([
  ["the identity of equal strings", java("", `String t = "a"; if (t + "b" == "ab") ${FAIL};`)],
  ["the identity of large boxes", java("", `Integer a = 1000, b = 1000; if (a != b) ${FAIL};`)],
  ["whether a box from outside is null", java("", `Integer n = Store.count(); if (n == null) ${FAIL};`)],
  [
    "the message of a built-in exception",
    scala("", `try Nil.head catch { case e: Exception => if (e.getMessage.contains("list")) ${FAIL} }`),
  ],
  [
    "the class of a mutable sequence",
    scala("", `if (collection.mutable.ListBuffer(1).isInstanceOf[collection.mutable.Queue[_]]) ${FAIL}`),
  ],
  [
    "whether a text from outside is a number",
    scala("", `if (util.Try(Store.text().toString.toInt).isFailure) ${FAIL}`),
  ],
  ["whether a member without parentheses fails", scala("", `if (util.Try(Store.name).isFailure) ${FAIL}`)],
  [
    "what a `for` yields for an item that is no tuple",
    scala("", `if ((for ((a, _) <- List[Any](1, (2, 3))) yield a).size == 1) () else ${FAIL}`),
  ],
])("%s is neither confirmed nor proved", async (_, source) => expect(await verdicts(source)).toEqual(["possible"]));

test("a comparator that is not known may find any key", async () => {
  const source = java("", 'Map<String, Integer> m = new TreeMap<>(Store.ORDER); m.put("a", 1); int n = m.get("A");');
  expect(await verdicts(source)).toEqual([]);
});

test.each([
  "Set.of(s, Store.name());",
  "PriorityQueue<Integer> q = new PriorityQueue<>(List.of(1)); q.offer(Store.count()); q.remove(); q.remove();",
])("a change that is not followed leaves its collection unknown: %s", async (statements) => {
  expect(await verdicts(java("", statements))).toEqual([]);
});

test.each([
  ["hash codes are not known", "", "collection.mutable.Set[Any](self, 1).foreach(println)"],
  ["laid out as in", "", "Set(1, 2, 3, 4, 5).foreach(println)"],
  ["has made a Long or a Double", "", "List(1).map(_ / 2)"],
  ["widened to the widest", "", "List(1, 2.5)"],
  ["the object Tick", "case object Tick", "println(Tick)"],
  ["the overload is the one for its value", "def f(a: Any) = 1; def f(a: Int) = 2", "List(1).map(x => f(x))"],
])("the report lists the assumption with %j only where it is used", async (words, members, statements) => {
  const lists = async (body: string) => {
    const { systems } = await lintSources([scala(members, body)]);
    return JSON.stringify(systems[0]?.assumptions).includes(words);
  };
  expect([await lists(statements), await lists("Set(1, 2).foreach(println)")]).toEqual([true, false]);
});

const WAIT = "scala.concurrent.Await.result(Store.next(), Store.Limit)";
const REALS = "def rate: Double = 0.5; val n: Int = 1";
const MAYBE = "OptionalInt some = OptionalInt.of(1);";

/** A program with a main that runs the statements. */
const closed = (definitions: string, statements: string) => ({
  file: "Main.scala",
  text: `import akka.actor._\n${definitions}\nclass A extends Actor { def receive = { case _ => } }
    object Main { def main(args: Array[String]): Unit = { ActorSystem("s").actorOf(Props(new A)); ${statements} } }`,
});

test.each([
  [
    "computed when they are first read",
    closed("object Log { var n = 0; def next() = { n += 1; n } }; object O { val a = Log.next(); val b = 2 }", "O.b"),
    closed("object O { val a = 1; val b = a }", "O.b"),
  ],
  [
    "has made a Long or a Double",
    scala(REALS, "println(List(1).filter(_ > 1).map(_ * rate).sum)"),
    scala(REALS, 'println(s"$n" + n)'),
  ],
  [
    "has made a Long or a Double",
    scala("val f: Int => Long = n => n", "(f(1): Any).isInstanceOf[Long]"),
    scala("val f: Int => Int = n => n", "(f(1): Any).isInstanceOf[Int]"),
  ],
  [
    "declared to give `Unit`",
    scala("val f: Int => Unit = n => n + 1", "println(f(1))"),
    scala("val f: Int => Unit = n => println(n)", "println(f(1))"),
  ],
  ["declared to give `Unit`", scala("", "util.Try[Unit](1)"), scala("", "util.Try[Int](1)")],
  ["declared to give `Unit`", scala("def f: Int => Unit = _ + 1", "f(1)"), scala("def f: Int => Int = _ + 1", "f(1)")],
  [
    "has its old size",
    closed("", `collection.mutable.Buffer(1, 2).foreach { _ => ${WAIT} }`),
    closed("", `collection.mutable.Buffer(1, 2).foreach(println); ${WAIT}`),
  ],
  [
    "the class that it was made for",
    java("", "Object[] all = new Integer[1]; all[0] = s;"),
    java("", "String[] all = new String[1]; all[0] = s;"),
  ],
  ["a symbol is not", scala("", `Symbol("a") == "'a"`), scala("", `"'a" == "'a"`)],
  ["a symbol is not", scala("", "println('a)"), scala("", "println('a')")],
  ["the text of an `OptionalInt`", java("", `${MAYBE} some.toString();`), java("", `${MAYBE} some.getAsInt();`)],
  [
    "asked for its size",
    scala("", "val all = Vector(1).iterator; all.size; all.hasNext"),
    scala("", "val all = Vector(1).iterator; all.hasNext; all.size"),
  ],
  ["items of an iterator at once", scala("", "Iterator(1).scanLeft(0)(_ + _)"), scala("", "Iterator(1).sum")],
])("the assumption with %j is listed for one program, and not for its neighbor", async (words, using, neighbor) => {
  const lists = async (source: typeof using) => {
    const { systems, skipped } = await lintSources([source]);
    expect([skipped, systems.length]).toEqual([[], 1]);
    return JSON.stringify(systems[0]?.assumptions).includes(words);
  };
  expect([await lists(using), await lists(neighbor)]).toEqual([true, false]);
});

test.each([
  ["in a field", (value: string) => `object O { val n: Int = ${value} }`],
  ["in its body", (value: string) => `object O { val n = 1; println(${value}) }`],
])("an object whose initializer throws %s makes its system incomplete", async (_, object) => {
  const systemOf = async (value: string) => (await lintSources([closed(object(value), "println(O.n)")])).systems[0];
  const [failing, sound] = [await systemOf('sys.error("no")'), await systemOf("1")];
  expect([failing?.complete, sound?.complete]).toEqual([false, true]);
  expect(JSON.stringify(failing)).toMatch(/the initializer of `\w` throws/);
});
