import { describe, expect, test } from "vitest";
import { lintSources } from "../../../src/index.js";
import { check } from "../../harness/rebeca.js";

/** The statements run once, and the assertion after them shows that they came to their end. */
function model(statements: string, members = "", classes = "") {
  return `${classes} reactiveclass A(3) { statevars { int n; byte b; short s; float f; double d; int[2][3] grid; A other; String name; }
    A() { self.go(); } ${members} msgsrv go() { ${statements} assertion(false, "the end"); } } main { A a():(); }`;
}

async function faults(...parts: string[]) {
  const { alarms, skipped } = await check(model(...parts));
  return [
    ...skipped.map(({ reason }) => reason),
    ...alarms.map(({ message, verdict }) => (verdict === "confirmed" ? message : verdict)),
  ];
}

const END = ["the assertion fails: the end"];

describe("an expression has the value that it has in C++", () => {
  test.each([
    ["7 / 2", "3"],
    ["-7 / 2", "-3"],
    ["-7 % 3", "-1"],
    ["7 % -3", "1"],
    ["1 + 2 * 3 << 1", "14"],
    ["-8 >> 1", "-4"],
    ["1 << 31", "-2147483648"],
    ["2147483647 + 1", "-2147483648"],
    ["65536 * 65537", "65536"],
    ["~5", "-6"],
    ["6 & 3 | 8 ^ 1", "11"],
    ["(byte) 200", "-56"],
    ["(short) 40000", "-25536"],
    ["(int) -2.9", "-2"],
    ["(byte) 100 + (byte) 100", "200"],
    ["(double) 1 / 2", "0.5"],
    ["(int) (pow(2, 10) + sqrt(16))", "1028"],
    ["(float) 16777217", "16777216.0"],
    ["1 < 2 == 2 >= 3", "false"],
    ["(1 > 2 ? 1 : 2.5) * 2", "5"],
    ["(1 == 1) ^ (2 == 3) & (1 != 1)", "true"],
    ['"x" + 1 + (2 > 1)', '"x1true"'],
  ])("%s is %s, folded or computed", async (expression, value) => {
    const computed = expression.replace(/(?<![\w.])(\d+)(?![\w.])/g, "(n + $1)");
    expect(await faults(`assertion((${expression}) == ${value}); assertion((${computed}) == ${value});`)).toEqual(END);
  });
});

test.each([
  "assertion(0x1F + 010 + 0b11 + 1_000 == 1042 && 'a' + 1 == 'b' && '\\n' == 10 && 1e2 == 100 && 0.1f != 0.1);",
  "b = 127; b++; assertion(b == -128); b -= 1; assertion(b == 127); b = b + b; assertion(b == -2); s = 32767; s += b + 3; assertion(s == -32768);",
  "assertion(n++ == 0 && ++n == 2 && n-- == 2 && n == 1); assertion(n + n++ + n == 4); int k = n = 7; assertion(k == 7);",
  "f = 0.1f; d = f; assertion(d != 0.1 && f * 10 == 1); d = 1; d /= 4; assertion(d == 0.25); n = (int) d * d; n = (int) 10 * d; assertion(n == 2);",
  "grid[1][2] = 5; grid[1][2] *= 2; int[3] row = grid[1]; row[2]++; assertion(grid[1][2] == 10 && row[2] == 11 && grid[0][2] == 0);",
  "int[2][2] m = {{1, 2}, {3}}; int i = 0; m[i++][i++] = 9; assertion(m[0][1] == 9 && m[1][0] == 3 && m[1][1] == 0);",
  'assertion(other == null && name == "" && !(other instanceof A) && sender == self && (A) sender instanceof A);',
  "assertion(true || 1 / n == 0); assertion(!(false && grid[5][0] == 0)); assertion(n == 0 ? true : 1 / n == 0);",
  "while (true) { if (++n % 2 == 0) continue; for (;;) break; if (n > 4) break; } assertion(n == 5);",
  "switch (2) { case 1: int k = 5; default: n += 100; case 3: k += 1; n += k; break; case 4: n = 0; } assertion(n == 101);",
  "int n = 3; { int n = 4; self.n = n; } assertion(n == 3 && self.n == 4);",
  "ArrayList<ReactiveClass> all = getAllActors(); assertion(all.size() == 1 && all.get(0) == self);",
  "for (int i = 0; i < 30000; i++) n += i; assertion(n == 449985000);",
])("%s", async (statements) => {
  expect(await faults(statements)).toEqual(END);
});

test("methods recurse, overload, change the state and get arrays by value", async () => {
  const members = `int sum(int k) { n++; if (k == 0) return 0; else return k + self.sum(k - 1); }
    int kind(int k) { return 1; } int kind(double k) { return 2; } int kind(byte k) { return 3; }
    void spoil(int[3] row) { row[0] = 1; } boolean mine() { return sender == self; } int silent() { n = 9; }`;
  const statements = `assertion(sum(4) == 10 && n == 5 && kind(n) == 1 && kind(f) == 2 && kind(b) == 3 && mine());
    spoil(grid[0]); silent(); assertion(grid[0][0] == 0 && n == 9);`;
  expect(await faults(statements, members)).toEqual(END);
});

test("env constants may be arrays, sizes and cases", async () => {
  const constants = "env int N = 1 + 1, M = N * 2; env int[N] TABLE = {M, -M}; env boolean ON = TABLE[0] > N && true;";
  expect(
    await faults(
      "int[M] v; switch (4) { case M: n = TABLE[n + 1]; } assertion(ON && n == -4 && v[3] == 0);",
      "",
      constants,
    ),
  ).toEqual(END);
});

test("a constructor has ended before its creator goes on, and may call that of its parent", async () => {
  const classes = `reactiveclass P(3) { statevars { int k; } P(int first) { k = first; self.one(); } msgsrv one() { k++; } }
    reactiveclass Q extends P(3) { Q(int first) { super(first + 1); } msgsrv two() { assertion(k != 7, "in order"); } }`;
  expect(await faults("(new Q():(5)).two(); return;", "", classes)).toEqual(["the assertion fails: in order"]);
});

test("beside constructors, `initial` is a message like any other", async () => {
  const idle = "reactiveclass B(1) { msgsrv initial() { assertion(false); } }";
  expect((await check(`${idle} main { B b():(); }`)).rules()).toEqual(["reachable-error"]);
  expect((await check(`${idle} reactiveclass C(1) { C() {} } main { B b():(); C c():(); }`)).rules()).toEqual([
    "deadlock",
  ]);
});

test("a choice among many values is made value by value", async () => {
  const { system } = await check(
    model(`n = ?(${Array.from({ length: 40 }, (_, index) => index)}); self.go(); return;`),
    undefined,
    { reduction: false },
  );
  expect([system.states, system.searches[0].values]).toEqual([40, "exact"]);
});

test.each([
  ["n = 1 / n;", "`/` divides by zero"],
  ["n = grid[0][n - 1];", "grid got index -1, but the length is 3"],
  ["grid[2][0] = 1;", "grid got index 2, but the length is 2"],
  ["other.go();", "go is sent to null"],
  ["((B) sender).hello();", "hello is sent to null"],
  ["sender.hello();", "hello is sent to null, or to a rebec that has no such message server"],
  ["while (n < 5) n = (n + 1) % 3;", "go runs into a loop that never ends"],
  ["for (;;) { b = (byte) ?(0, 1); }", "go runs into a loop that never ends"],
  ["n = silent();", "silent ends without returning a value"],
])("%s fails", async (statements, message) => {
  expect(await faults(statements, "int silent() {}", "reactiveclass B(1) { msgsrv hello() {} }")).toEqual([message]);
});

/** The place of the error is where `§` stands. */
async function expectRefusal(marked: string, cause: string, properties?: string) {
  const [text, property] = [marked, properties].map((one) => one?.replace("§", ""));
  const { skipped } = await check(text, property);
  const before = (properties ?? marked).split("§")[0].split("\n");
  const location = {
    file: properties ? "m.property" : "m.rebeca",
    line: before.length,
    column: before.at(-1).length + 1,
  };
  expect(skipped).toMatchObject([{ reason: expect.stringContaining(cause), location }]);
}

describe("an error has its place and its cause", () => {
  test.each([
    ["n = §1\n n = 2;", "expected `;`, but found `n`"],
    ["n = (1 + §);", "expected an expression, but found `)`"],
    ["int v§[3];", "goes with its type"],
    ['name = §"abc;\n', "never closed"],
    ["n = 1 §# 2;", 'the character "#"'],
    ["n = §3000000000;", "too large for an int"],
    ["n = §?(1);", "at least two values"],
    ["§gird[0][0] = 1;", "gird is not defined; did you mean `grid`?"],
    ["§n = true;", "n needs an int, but gets a boolean"],
    ["§b = n;", "a cast to (byte) would convert it"],
    ["byte k = §128;", "k needs a byte, but gets a short"],
    ["§n += 1.5;", "n needs an int, but gets a double"],
    ["other = §(A) n;", "an int cannot be cast to A"],
    ["§other = sender;", "a cast to (A)"],
    ["if (§n) {}", "a condition needs a boolean, but gets an int"],
    ["n = §n + true;", "`+` cannot be applied to an int and a boolean"],
    ["d = §d % 2;", "`%` cannot be applied"],
    ["§n[0] = 1;", "an int is no array"],
    ["n = grid[§d][0];", "an index needs an int"],
    ["int[1] v = §{1, 2};", "room for 1 item"],
    ["§Integer k;", "there is no type Integer"],
    ["int k; int §k;", "declared twice"],
    ["self.§stop();", "A has no message server stop"],
    ["§other.go(1);", "go takes 0 arguments, but gets 1"],
    ["§n.go();", "which is no rebec"],
    ["n = other.§n;", "cannot be reached through another rebec"],
    ["§n = self.go();", "gets no value"],
    ["§sender = self;", "cannot be assigned"],
    ["§break;", "not inside a loop or a switch"],
    ["return §1;", "go has no result"],
    ["switch (n) { case 1: §case 1: }", "has this case already"],
    ["switch (n) { §case n: }", "needs a constant"],
    ["self.go() after(§true);", "`after` needs an int"],
    ["assertion(true) after(§1);", "is no message server"],
    ["n = §?(0.5: 1, 0.5: 2);", "Probabilistic Rebeca is not supported"],
    ["§pAlt { prob(1): {} }", "Probabilistic Rebeca is not supported"],
    ["§unicast(1, go());", "Wireless or Broadcasting Rebeca is not supported"],
  ])("%s", (statements, cause) => expectRefusal(model(statements), cause));

  const A = "reactiveclass A(1) { knownrebecs { A peer; } A(int k) {} }";
  test.each([
    ["§", "has no `main`"],
    ["reactiveclass A(1) §{ msgsrv go() { }", "never closed"],
    ["reactiveclass A §{ } main { }", "the size of the queue"],
    ["reactiveclass A(1) { §go() {} } main { }", "needs `msgsrv` or a type"],
    ["reactiveclass A(1) { §statevar { } } main { }", "expected `knownrebecs`, `statevars`"],
    ["reactiveclass A(1) { msgsrv go() {} msgsrv §go(int k) {} } main { }", "declared twice"],
    ["reactiveclass A(1) { statevars { int k = §1; } } main { }", "give it one in the constructor"],
    ["reactiveclass A(1) { knownrebecs { §int k; } } main { }", "needs a reactive class"],
    ["reactiveclass §A extends A(1) { } main { }", "inherits from itself"],
    ["interface I { msgsrv go(); } reactiveclass §A implements I(1) { } main { }", "no body for go of I"],
    [
      "reactiveclass A(1) { msgsrv go() {} } reactiveclass B extends A(1) { msgsrv §go(int k) {} } main { }",
      "same parameters",
    ],
    ["abstract reactiveclass A(1) { } main { §A a():(); }", "is an abstract class"],
    ["reactiveclass Unused(1) { void f() { §k = 1; } } reactiveclass A(1) { } main { A a():(); }", "k is not defined"],
    ["env int N = 1; reactiveclass A(1) { A() { §N = 2; } } main { }", "an env constant"],
    [`${A} main { §A a():(1); }`, "has 1 known rebec, but gets 0"],
    [`${A} main { A a(§b):(1); }`, "b is not defined"],
    [`${A} main { §A a(a):(); }`, "takes 1 argument, but gets 0"],
    [`${A} main { A a(a):(§true); }`, "the parameter k of the constructor of A needs an int"],
    [`${A} main { A a(a):(1); §A a(a):(1); }`, "declared twice"],
    [`${A} §main { }`, "declares no rebec"],
    ["§physicalclass Tank { mode Fill { } }", "Hybrid Rebeca is not supported"],
    ["§reactiveclass Node() { msgsrv initial() { } } main { }", "Wireless or Broadcasting Rebeca is not supported"],
  ])("%s", (text, cause) => expectRefusal(text, cause));

  test.each([
    ["property { §Define { } }", "expected `define`"],
    ["property { Assertion { P: §c.n == 0; } }", "main has no rebec c"],
    ["property { Assertion { P: a.§nmae == 0; } }", "did you mean `name`?"],
    ["property { Assertion { P: §a.n; } }", "needs a boolean, but gets an int"],
    ["property { define { p = !§p; } }", "in terms of itself"],
    ["property { Assertion { P: §G(a.n == 0); } }", "G cannot be called here"],
    ["property { LTL { P: §U(a.n == 0); } }", "U takes 2 formulas"],
    ["property { LTL { P: §F(a.n == 0) == true; } }", "joined only by"],
    ["property { LTL { P: F((§a.n = 1) == 1); } }", "cannot be assigned"],
  ])("%s", (properties, cause) => expectRefusal(model(""), cause, properties));
});

test.each([
  ["parentheses", `n = ${"(".repeat(5000)}1${")".repeat(5000)};`],
  ["a sum", `n = ${"n + ".repeat(5000)}1;`],
  ["blocks", `${"{".repeat(5000)}${"}".repeat(5000)}`],
  ["else-ifs", `${"if (n == 1) n = 2; else ".repeat(5000)};`],
  ["cases", `switch (n) { ${Array.from({ length: 20_000 }, (_, index) => `case ${index}:`).join(" ")} }`],
  ["indices", `n = grid${"[0]".repeat(5000)};`],
])("too deep a nesting of %s is refused, not a crash", async (_, statements) => {
  expect(await faults(statements)).toEqual([expect.stringContaining("levels deep")]);
});

test("names that are keywords elsewhere are free, and the other dialects' words may be in comments", async () => {
  const text = `// physicalclass X { pAlt {\r\nreactiveclass A(2) { statevars { int after, deadline, interface; } A() { try(); }\r
    msgsrv try() { after = deadline < interface ? ?(1, 2) : 0; unicast(1, after); } msgsrv unicast(int to, int m) { try(); } } main { A a():(); }`;
  expect(await lintSources([{ file: "A.REBECA", text }])).toMatchObject({ findings: [], skipped: [] });
});
