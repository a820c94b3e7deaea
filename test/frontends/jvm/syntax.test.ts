import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadParser } from "../../../src/frontends/jvm/parse/index.js";
import { nodesOf, showFile } from "../../harness/results/jvm-syntax.js";

const parse = await loadParser(["scala", "java"]);
const read = (language, text) => parse({ file: `A.${language}`, text });
const lines = ({ unparsed }) => unparsed.map(({ line, endLine }) => [line, endLine]);
const inMethod = (statements) => `class A { void f() { ${statements} } }`;

function shown(language, text) {
  const file = read(language, text);
  expect(file.unparsed).toEqual([]);
  return showFile(file);
}

const scala = (text) => shown("scala", text);
const java = (text) => shown("java", inMethod(text)).slice("class A {def f(): #Unit = {".length, -2);
const table = (name, show, rows) =>
  describe(name, () => test.each(rows)("%j", (text, tree) => expect(show(text)).toBe(tree)));

table("Scala operators", scala, [
  ["a ! n + 1", "a.!(n.+(1))"],
  ["x == 0 && y > 1", "(x.==(0) && y.>(1))"],
  ["a :: b :: Nil", "Nil.::(b).::(a)"],
  ["n -= a max b", "(n -= a.max(b))"],
  ["a ? b pipeTo c", "a.?(b).pipeTo(c)"],
  ["a tell (b, c); a ! (); (a, b) :: c", "a.tell(b, c); a.!(()); c.::(<a, b>)"],
  ["a + b match { case c => d }", "(a.+(b) match {case c => d})"],
  ["x = if (a) b else c match { case _ => d }", "(x = (if a then b else (c match {case _ => d})))"],
  ["-a.b + !c - -1.abs", "(-a.b).+((!c)).-(-1.abs)"],
  ["n-1", "n.-(1)"],
  ["a op f[T](b)", "a.op(f[T](b))"],
  ["wait(5 seconds)", "wait(5.seconds)"],
  ["f _; a.g _", "::f; a::g"],
  ["f _ andThen g", "::f.andThen(g)"],
  ["a.f _ compose g _", "a::f.compose(::g)"],
  ["xs map f _", "xs.map(::f)"],
  ["xs head match { case a => b }", "(xs.head match {case a => b})"],
  ["xs map f head match { case a => b }", "(xs.map(f).head match {case a => b})"],
  ["if (a) xs head else 5 seconds", "(if a then xs.head else 5.seconds)"],
  ["a → b", "a.->(b)"],
]);

table("Scala line breaks", scala, [
  ["a !\n  B\nc", "a.!(B); c"],
  ["a orElse\n  // why\n  b", "a.orElse(b)"],
  ["5 seconds\n\nb", "5.seconds; b"],
  ["a\n  .b\n(c, d)", "a.b; <c, d>"],
  ["f(a)\n{ b }\n\n{ c }", "f(a)({b}); {c}"],
  ["a\n+ b", "a; (+b)"],
  ["import x.*\nval v = a\n  + b\n  || c", "import x{*}; val v = (a.+(b) || c)"],
  ["if (a)\n  b\n  c", "(if a then b); c"],
  ["if a then\n  b\n  c", "(if a then {b; c})"],
  ["def f =\n  a()\n  b()", "def f = {a(); b()}"],
  ["if (a) b; else c", "(if a then b else c)"],
  ["if (a) if (b) c else d else e", "(if a then (if b then c else d) else e)"],
  ["if (a) && b ||\n  c then d", "(if ((a && b) || c) then d)"],
  ["do a\nwhile (b)\nc", "(until-not b do a); c"],
  ["f(x =>\n  if (a) b\n  else c,\n  d)", "f((x => (if a then b else c)), d)"],
  ["class A(a: Int)\n  (b: Int)\n  extends B\n{ c }", "class A(a: Int)(b: Int) < B {c}"],
]);

table("Scala functions and calls", scala, [
  ["f(_ + _)", "f(($1, $2 => $1.+($2)))"],
  ["f(g(_))", "f(($1 => g($1)))"],
  ["f(g(_.a))", "f(g(($1 => $1.a)))"],
  ["f(g(_: Int))", "f(($1: Int => g(($1: Int))))"],
  ["f(copy(a = _))", "f(($1 => copy(a: $1)))"],
  ["f { _ ! a }", "f(($1 => $1.!(a)))"],
  ["f { _: P => true }", "f((_: P => true))"],
  ["f { implicit x ⇒ a; b }", "f((implicit x => {a; b}))"],
  ["f(using = 1)(using a)(xs: _*)(ys*)", "f(using: 1)(a)(xs*)(ys*)"],
  ["a(1) = 2", "(a(1) = 2)"],
  ["new A(1)(2) with B { c }; new A(1).b", "(new < A(1)(2), B {c}); (new A(1)).b"],
  ["classOf[A]; a.isInstanceOf[B]; a.asInstanceOf[C]", "class[A]; (a is :B); (a as C)"],
  ["super[A].b; A.this.c", "super[A].b; this[A].c"],
  ["try a catch h", "(try a catch {case $1 if h.isDefinedAt($1) => h.apply($1)})"],
  ["(a: @switch) match { case 1 => }", "(a match {case =1 => {}})"],
]);

table("Scala literals", scala, [
  ["f(0xFFFFFFFF, 1_000L, 1.5f, 1e2, -2147483648)", "f(-1, 1000L, 1.5f, 100d, -2147483648)"],
  [String.raw`f("\t\u0041", '\n', '"', 'name, """\n"""")`, String.raw`f("\tA", '\n', '\"', "'name", "\\n\"")`],
  ['s"a$b $' + '{c("}")}\\n$$"', String.raw`s<"a" b " " {c("}")} "\n$">`],
  [String.raw`raw"\n$a"`, String.raw`raw<"\\n" a "">`],
  ["/* a /* b */ c */ `type`", "type"],
]);

table("Scala patterns", (text) => scala(`x match { case ${text} => 0 }`).slice(15, -7), [
  ["a :: b :: Nil", "::(a, ::(b, =Nil))"],
  ["_: A | _: B", "(:A | :B)"],
  ["a @ B(c, rest @ _*)", "a @ B(c ...rest)"],
  ["(`a`, b.C, -1)", "#Tuple3(=a, =b.C, =-1)"],
  ["a: (B[C] @unchecked) if a > 1", "a @ :B[C] if a.>(1)"],
  ["a: 1", "a @ ?()"],
  ["a: A | B", "a @ :(A | B)"],
  ['s"$a-$b"', "?(a b)"],
]);

table("Scala comprehensions", scala, [
  ["for (a ← b if c) d", "b.withFilter((a => c)).foreach((a => d))"],
  ["for { a <- b; (c, d) <- e } yield f", "b.flatMap((a => e.map({case #Tuple2(c, d) => f})))"],
  ["for (Some(a) <- b) c", "b.withFilter({case Some(a) => true; case _ => false}).foreach({case Some(a) => c})"],
  ["for {\n  a <- b\n  c = d\n} yield e", "b.map((a => {val c = d; e}))"],
  [
    "for (a <- b; c = d if e) f",
    "b.map((a => {val c = d; <a, c>})).withFilter({case #Tuple2(a, c) => e}).foreach({case #Tuple2(a, c) => f})",
  ],
  ["for\n  a <- b\n  if c\ndo\n  d\n  e", "b.withFilter((a => c)).foreach((a => {d; e}))"],
]);

table("Scala definitions", scala, [
  ["def f(a: => A, b: B*)(implicit c: C) { d }", "def f(a: => A, b: B*)(using c: C): #Unit = {d}"],
  ["var a, b: Int = _; val (c, d) = e", "var a: Int = zero; var b: Int = zero; val #Tuple2(c, d) = e"],
  ["private[p] case class A @Inject() (var b: B = c) extends D(b)", "private case class A(var b: B = c) < D(b)"],
  ["trait A { self: B with C =>\n  def d: E\n}", "trait A {self[B, C] => def d: E}"],
  ["class A { def this(b: B) = this() }", "class A {def <init>(b: B) = this()}"],
  ["type A[B] = (B, C) => D[_ <: E] with F", "type A[B] = #Function2[B, C, D[E]]"],
  ["val a: b.C.type = d", "val a: b.C.type = d"],
  ["import a.b.{c, d => e, f => _, _}, g.h", "import a.b{c, d as e, f as _, *}; import g{h}"],
  ["package a.b\npackage c\nclass D", "package a.b; package c; class D"],
  ["package a\nimport b._\npackage object c { d }", "package a; package c; import b{*}; object package {d}"],
  ["val enum = 1; val given = enum", "val enum = 1; val given = enum"],
]);

table("Scala 3", scala, [
  [
    "enum A:\n  case B, C\n  case D(e: E)\nobject A:\n  def f = 1\nend A",
    "sealed abstract class A<B,C,D>; object A {case object B < A; case object C < A; case class D(e: E) < A; def f = 1}",
  ],
  ["given Timeout = a", "implicit lazy val given_Timeout: Timeout = a"],
  ["given a(using B): C with\n  def d = 1", "implicit def a(using _: B): C = (new < C {def d = 1})"],
  ["extension (a: A)\n  def b(c: C) = d", "extension def b(a: A)(c: C) = d"],
  ["export a.{b as c, *}", "import a{b as c, *}"],
  ["@main def run(): Unit =\n  a\n  b", "main def run(): Unit = {a; b}"],
  ["def f = setup: a =>\n  receive:\n    case B => c\n  .d", "def f = setup((a => receive({case =B => c}).d))"],
  ["a match\ncase B => c\ncase _ =>\n  d\n  e\nf", "(a match {case =B => c; case _ => {d; e}}); f"],
  ["try\n  a\n  b\ncatch\n  case c => d\nfinally e", "(try {a; b} catch {case c => d} finally e)"],
  ["while (a) && !b do\n  c\n  d", "(while (a && (!b)) do {c; d})"],
  ["if a then\n  if b then c\nelse d", "(if a then (if b then c) else d)"],
]);

table("Java statements and expressions", java, [
  [
    "var a = 1; final int b = 2, c[] = {3};",
    "var a = 1; final val b: #Int = 2; final val c: #Array[#Int] = array[#Int]{3}",
  ],
  ["f(017, 0b11, 0xFFL, -1, 0x1.8p1, 1f, '\\101');", "f(15, 3, 255L, -1, 3d, 1f, 'A')"],
  ['f("""\n    a\n     b\\\n    c  \n    """);', 'f("a\\n bc\\n")'],
  ["f(-a++, (int) b--, ++c);", "f((-(old a += 1)), ((old b -= 1) as #Int), (c += 1))"],
  ["f(a > (b.c) - (d), (int) -e);", "f((a > (b.c - d)), ((-e) as #Int))"],
  ["f(A.B::c, this::d, E::new, (a, b) -> a, A.class);", "f(A.B::c, this::d, E::new, (a, b => a), class[A])"],
  ["A.this.b = B.super.c(); o.new I();", "(this[A].b = super[B].c()); (o.new I())"],
  ["a = new int[2][];", "(a = array[#Array[#Int]](2))"],
  ["out: for (int i = 0; ; i++) continue out;", "{var i: #Int = 0; (out: while[(old i += 1)] do continue out)}"],
  ["for (A a : b) synchronized (c) { d(); }", "(each a: A in b do {c.getClass(); {d()}})"],
  [
    "try (var r = a()) { b(); } catch (C | D e) { } finally { g(); }",
    "(try {final val r = a(); (try {b()} catch {} finally (if (r != null) then r.close()))} catch {case e @ (:C | :D) => {}} finally {g()})",
  ],
  [
    "switch (a) { case B: case C, D: e(); break; default: }",
    "(falling switch a {case =B => {}; case (=C | =D) => {e(); break}; case _ => {}})",
  ],
  [
    "return switch (a) { case B.C(var d, E.F(int g)) when d -> 1; case null, default -> { yield 2; } };",
    "return (value switch a {case B.C(d, E.F(g @ :#Int)) if d => yield 1; case (=null | _) => {yield 2}})",
  ],
  ["if (a instanceof final B b && c instanceof D.E(var f)) ;", "(if ((a is b @ :B) && (c is D.E(f))) then {})"],
]);

table("Java definitions", (text) => shown("java", text), [
  ["package a.b; import static c.D.*; import e.F;", "package a.b; import c.D{*}; import e{F}"],
  [
    "class A<T> extends B<? extends T> implements C { static { d(); } A(int... e) { super(1); } }",
    "class A[T] < B[T], C {static {d()}; def <init>(e: #Int*) = {super(1)}}",
  ],
  [
    "enum A { B(1) { int c; }, D }",
    "class A<B,D> {static final val B: A = (new < A(1) {var c: #Int}); static final val D: A = (new A())}",
  ],
  ["record A(int b) { A { c(); } }", "case final class A(b: #Int) {compact def <init>(b: #Int) = {c()}}"],
  [
    "interface A { int B = 1; class C {} void d(); }",
    "trait A {static final val B: #Int = 1; static class C; def d(): #Unit}",
  ],
]);

describe("operators printed with the fewest parentheses parse back", () => {
  const LEVELS = {
    scala: ["max tell", "| ||", "^", "& &&", "== != !", "< >= <<", "::", "+ - ++", "* / %", "? ~>"],
    java: ["||", "&&", "|", "^", "&", "== !=", "< >=", "<< >>>", "+ -", "* / %"],
  };
  test.each(["scala", "java"])("%s", (language) => {
    const operators = LEVELS[language].flatMap((texts, level) => texts.split(" ").map((text) => ({ text, level })));
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 5 },
        fc.constantFrom("a", "b.c", "d(e)"),
        fc.record({ prefix: fc.constantFrom("!", "-", "~"), operand: tie("tree") }),
        {
          weight: 4,
          arbitrary: fc.record({ left: tie("tree"), operator: fc.constantFrom(...operators), right: tie("tree") }),
        },
      ),
    }));
    const print = (node, least = 0) => {
      if (typeof node === "string") return node;
      const { text, level } = node.operator ?? { level: 20 };
      const [left, right] = text === "::" ? [level + 1, level] : [level, level + 1];
      const bare = node.prefix
        ? node.prefix + print(node.operand, 21)
        : `${print(node.left, left)} ${text} ${print(node.right, right)}`;
      return level < least ? `(${bare})` : bare;
    };
    const expected = (node) => {
      if (typeof node === "string") return node;
      if (node.prefix) return `(${node.prefix}${expected(node.operand)})`;
      const [left, { text }, right] = [expected(node.left), node.operator, expected(node.right)];
      if (language === "java" || text === "&&" || text === "||") return `(${left} ${text} ${right})`;
      return text === "::" ? `${right}.::(${left})` : `${left}.${text}(${right})`;
    };
    const parsed = (text) => (language === "java" ? java(`return ${text};`) : scala(`return ${text}`));
    fc.assert(
      fc.property(tree, (node) => void expect(parsed(print(node))).toBe(`return ${expected(node)}`)),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe("spans", () => {
  const calls = (file) =>
    [...nodesOf(file)].filter(({ kind }) => kind === "apply").map(({ span }) => Object.values(span).slice(1));
  test.each(["\n", "\r\n", "\r"])("count UTF-16 units under the line ending %j", (ending) => {
    const text = ["// a", 'f { x ⇒ "😀"; (b) !', "  C }", "for (d ← e) g"].join(ending);
    expect(calls(read("scala", text))).toEqual([
      [2, 1, 3, 6],
      [2, 15, 3, 4],
      [4, 6, 4, 11],
    ]);
    const method = ["class A { // a", "  void f() { /* 😀 */ b", "    .tell(c); } }"].join(ending);
    expect(calls(read("java", method))).toEqual([[2, 23, 3, 13]]);
  });
});

describe("an error costs only its own part", () => {
  test.each([
    [
      "scala",
      "class A {\n  def f = { a; b = = c; d }\n  def g = e\n}",
      "class A {def f = {a; ?(b c); d}; def g = e}",
      [[2, 2]],
    ],
    ["scala", "class A {\n  def (a)\n  def g = e\n}", "partial class A {?(def a); def g = e}", [[2, 2]]],
    ["scala", "class A {\n  def f = {\n    a(b\n    c\n  }\n}", "class A {def f = {a(?(b)); c}}", [[3, 3]]],
    ["scala", "class A {\n  def f = {\n    a\n  def g = b\n}", "class A {def f = {a; ?()}; def g = b}", [[3, 3]]],
    ["scala", 'class A {\n  val a = "b\n  val c = d\n}', "class A {val a = ?(b); val c = d}", [[2, 2]]],
    ["scala", "class A {\n  def f = a", "partial class A {def f = a; ?()}", [[2, 2]]],
    ["scala", "a match {\n  case B(c =>) => d\n  case e => f\n}", "(a match {case ?(c) => d; case e => f})", [[2, 2]]],
    ["scala", "class A[B <: 😀'] { c }", "class A[B] {c} // ?(B)", [[1, 1]]],
    ["java", inMethod("a();\nb(1 +);\nc();"), "class A {def f(): #Unit = {a(); ?(b); c()}}", [[2, 2]]],
    ["java", "class A {\n  int int a;\n  int b;\n}", "partial class A {?(int a); var b: #Int}", [[2, 2]]],
    ["java", "class A {\n  A() {\n    a();\n  int b;\n}", "class A {def <init>() = {a(); ?()}; var b: #Int}", [[3, 3]]],
    ["java", "class A {\n  int a;", "partial class A {var a: #Int; ?()}", [[2, 2]]],
    ["java", inMethod("a();\nint[] b = {1 2};"), "class A {def f(): #Unit = {a(); ?(int b)}}", [[2, 2]]],
  ])("%s %j", (language, text, tree, where) => {
    const file = read(language, text);
    expect([showFile(file), lines(file)]).toEqual([tree, where]);
  });
});

describe("what is too deep is unparsed, and the rest is kept", () => {
  const many = (text, count = 3000) => text.repeat(count);
  const texts = {
    parentheses: [`x = ${many("(")}a${many(")")}`],
    blocks: [many("{") + many("}")],
    operators: [`x = a${many(" + a")}`],
    "fewer operators": [`x = a${many(" + a", 500)}`],
    "angle brackets": [`x = a${many(" < a")}`],
    calls: [`a${many(".f(b)")}`],
    conditions: [`${many("if (a) b(); else ")}c()`],
    functions: [`f(${many("a => ")}b)`, `f(${many("a -> ")}b)`],
    types: [`val a: ${many("A[")}B${many("]")}`, `${many("A<")}B${many(">")} a`],
  };
  test.each(Object.keys(texts))("%s", (name) => {
    const [inScala, inJava = inScala] = texts[name];
    for (const file of [
      read("scala", `before()\n\n${inScala}\nafter()`),
      read("java", inMethod(`before(); ${inJava}; after();`)),
    ]) {
      expect(file.unparsed).not.toEqual([]);
      expect(showFile(file)).toMatch(/before\(\).*after\(\)/);
    }
  });
});

describe("a damaged file", () => {
  const programs = {
    scala: `package shop
class Till(start: Int) extends Actor {
  var total = start
  def receive = {
    case Add(price) if price > 0 => total += price; log(s"now $total")
    case Close => for (clerk <- clerks) clerk ! Sum(total)
  }
}`,
    java: `package shop;
class Till extends AbstractActor {
  int total = 0;
  public Receive createReceive() {
    return receiveBuilder().match(Add.class, add -> { total += add.price; log("now " + total); }).build();
  }
}`,
  };
  test.each(["scala", "java"])("in %s has an unparsed part in the tree for each that it reports", (language) => {
    const insertions = fc.constantFrom("", ..."(){}[]\"'`_:.,@=\n", "=>", "/*", "case ", "new ", "if ");
    const edits = fc.array(fc.tuple(fc.nat(programs[language].length), fc.constantFrom(0, 1, 5, 500), insertions), {
      maxLength: 4,
    });
    const check = (changes) => {
      const text = changes.reduce(
        (old, [at, length, added]) => old.slice(0, at) + added + old.slice(at + length),
        programs[language],
      );
      const file = read(language, text);
      const marked = [...nodesOf(file)].filter(({ kind }) => kind === "unparsed" || kind === "unknown");
      expect(marked.map(({ span }) => span)).toEqual(expect.arrayContaining([...file.unparsed]));
      const count = (mark) => text.replace(/".*"/, "").split(mark).length;
      if (count("{") !== count("}") && !/["'`]|\/\*/.test(changes.join(""))) expect(file.unparsed).not.toEqual([]);
    };
    fc.assert(fc.property(edits, check), { seed: 1, numRuns: 400 });
  });
});
