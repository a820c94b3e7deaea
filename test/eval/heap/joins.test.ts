import { describe, expect, test } from "vitest";
import { lintSources } from "../../../src/index.js";
import { assumed, brief, lintText, NACT, XSTATE } from "../../harness/scripts.js";

const times = (count: number, text: (index: number) => string, separator = " ") =>
  Array.from({ length: count }, (_, index) => text(index)).join(separator);
const outcome = (report) => ({ findings: brief(report).sort(), complete: report.systems.every((one) => one.complete) });
const finished = (...findings: string[]) => ({ findings, complete: true });

describe("in TypeScript", () => {
  /** The handler has twelve independent branches on line 4, and `body` from line 5 on. */
  const lintHandler = (...body: string[]) =>
    lintText(`${NACT}import { isOn } from "sensors"; const root = start(); const sink = spawnStateless(root, () => {}, "sink");
      dispatch(spawnStateless(root, () => { const flags = { ${times(12, (index) => `f${index}: false,`)} };
        ${times(12, (index) => `if (isOn()) flags.f${index} = true;`)}
        ${body.join("\n")}
        console.log(flags); }, "board"), "scan");`);

  test.each([9, 80])("a fault after %i branches that it does not depend on is confirmed", async (count) => {
    const report = await lintText(`${XSTATE}const save = ({ context }) => { const parts = [];
      ${times(count, (index) => `if (process.env.F${index}) parts.push("f${index}");`)}
      console.log(context.user.name, parts); };
      createActor(createMachine({ context: { user: null }, on: { save: { actions: save } } })).start().send({ type: "save" });`);
    expect(outcome(report)).toEqual(finished("confirmed reachable-error 4"));
    expect(assumed(report)).toContain("whose size differs among many paths");
  });

  test("seven branches on inputs stay exact, so that a fault which needs one of their outcomes is confirmed", async () => {
    const report = await lintText(`${XSTATE}type Go = { type: "go"; ${times(7, (index) => `f${index}: boolean;`)} };
      export const board = setup({ types: { events: {} as Go } }).createMachine({ on: { go: { actions: ({ event }) => {
        let code = 0; ${times(7, (index) => `if (event.f${index}) code += ${2 ** index};`)}
        if (code === 21) throw new Error("reserved"); } } } });`);
    expect(outcome(report)).toEqual(finished("confirmed reachable-error 5"));
  });

  test("a fault that all but one outcome lead to is not confirmed", async () => {
    const allButOne = times(12, (index) => `${index % 3 ? "" : "!"}flags.f${index}`, " || ");
    expect(outcome(await lintHandler(`if (${allButOne}) throw new Error("on");`))).toEqual(
      finished("possible reachable-error 5"),
    );
  });

  test("a count keeps its range", async () => {
    const report = await lintHandler(
      `let lit = 0; ${times(20, () => "if (isOn()) lit++;")}`,
      'if (lit > 20) throw new Error("too many");',
      'if (lit > 19) throw new Error("all");',
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 7"));
  });

  test("a value that may be null is checked, and a test of it guards", async () => {
    const report = await lintHandler(
      "let lamp = null; if (isOn()) lamp = { watts: 40, bulb: isOn() ? null : {} };",
      "if (lamp && lamp.bulb && flags.f0) console.log(lamp.bulb.age);",
      "if (lamp && flags.f1) console.log(lamp.bulb.age);",
      "if (flags.f2) console.log(lamp.watts);",
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 7", "possible reachable-error 8"));
  });

  test("a write through one of two references changes only its object", async () => {
    const report = await lintHandler(
      "const [a, b] = [{ n: 0 }, { n: 0 }]; const either = isOn() ? a : b; if (isOn()) flags.f0 = false;",
      "either.n = 1;",
      'if (a.n + b.n !== 1) throw new Error("both or none");',
      'if (b.n === 1) throw new Error("second");',
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 8"));
  });

  test("a key that some path lacks is checked", async () => {
    const report = await lintHandler(
      'let mode = "dim"; if (isOn()) mode = "off"; if (isOn()) flags.f0 = false;',
      "({ dim: () => {} })[mode]();",
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 6"));
  });

  test("paths that have sent different messages stay apart", async () => {
    const report = await lintHandler(
      "let sent = 0; for (const n of [1, 2, 3]) if (isOn()) { dispatch(sink, n); sent++; }",
      'if (sent > 3) throw new Error("lost count");',
    );
    expect(outcome(report)).toEqual(finished());
    expect(report.systems[0].actors.find(({ name }) => name === "sink")?.bound).toBe(3);
  });

  test.each([
    ["for", "for (const watts of lamps) if (isOn()) load += watts;"],
    ["an index", "for (let at = 0; at < lamps.length; at++) if (isOn()) load += lamps[at];"],
    ["forEach", "lamps.forEach((watts) => { if (!isOn()) return; load += watts; });"],
  ])("a branch in a loop over 40 items by %s is followed to its end", async (_, loop) => {
    const report = await lintHandler(
      `const lamps = [${times(40, (index) => `${index + 1},`)}]; let load = 0; ${loop}`,
      'if (load > 820) throw new Error("impossible");',
      'if (load > 819) throw new Error("fuse");',
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 7"));
  });

  test("a set that many branches add to is joined", async () => {
    const report = await lintHandler(
      `const lit = new Set(); ${times(20, (index) => `if (isOn()) lit.add(${index});`)}`,
      'if (lit.has(19) && !lit.has(0)) throw new Error("last only");',
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 6"));
  });

  test("many values that may be null can be passed on together", async () => {
    const report = await lintHandler(
      times(24, (index) => `const lamp${index} = isOn() ? { watts: ${index} } : null;`),
      `const all = Array.of(${times(24, (index) => `lamp${index},`)});`,
      "console.log(all[23].watts);",
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 7"));
  });
});

describe("on the JVM", () => {
  const lintScala = (count: number, ...body: string[]) => {
    const text = `import akka.actor._
      class Board extends Actor { ${times(count, (index) => `var f${index} = false;`)}
        def scan(): Unit = { ${times(count, (index) => `if (ext.Wall.isOn()) f${index} = true;`)}
          ${body.join("\n")} }
        def receive = { case "scan" => scan() } }
      object Main extends App { ActorSystem("s").actorOf(Props(new Board)) ! "scan" }`;
    return lintSources([{ file: "Board.scala", text }]);
  };

  test.each([8, 80])("a fault that needs %i flags to be off is found", async (count) => {
    const allOff = times(count, (index) => `!f${index}`, " && ");
    const report = await lintScala(count, `if (${allOff}) throw new IllegalStateException("dark")`);
    expect(outcome(report)).toEqual(finished("possible reachable-error 4"));
  });

  test("an option that may be empty is checked, and a test of it guards", async () => {
    const report = await lintScala(
      9,
      "val lamp = if (ext.Wall.isOn()) Some(40) else None",
      "if (lamp.isDefined && f0) println(lamp.get)",
      "if (f1) println(lamp.get)",
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 6"));
  });

  test("a divisor or an index that some path has is checked", async () => {
    const report = await lintScala(
      9,
      "var lit = 0; if (ext.Wall.isOn()) lit += 1; if (ext.Wall.isOn()) lit += 1",
      "if (f0) println(10 / lit)",
      "if (f1) println(List(1, 2)(lit))",
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 5", "possible reachable-error 6"));
  });

  test("many options can be passed on together", async () => {
    const report = await lintScala(
      9,
      `def last(${times(16, (index) => `o${index}: Option[Int]`, ", ")}): Int = o15.get`,
      times(16, (index) => `val lamp${index} = if (ext.Wall.isOn()) Some(${index}) else None;`),
      `println(last(${times(16, (index) => `lamp${index}`, ", ")}))`,
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 4"));
  });

  test("a list that a loop fills, branch by branch, is followed to its end", async () => {
    const report = await lintScala(
      0,
      `var lit = List.empty[Int]; for (lamp <- List(${times(30, String, ", ")}) if ext.Wall.isOn()) lit = lamp :: lit`,
      'if (lit.size > 29) throw new IllegalStateException("all")',
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 5"));
  });

  test("a field of Java that only some paths assign is zero on the others", async () => {
    const text = `import akka.actor.*;
      public class Board extends AbstractActor { ${times(12, (index) => `int n${index};`)}
        void scan() { ${times(12, (index) => `if (ext.Wall.isOn()) n${index} = 2;`)}
          if (n0 > 2) throw new IllegalStateException("never");
          if (n0 == 0 && n11 == 2) throw new IllegalStateException("some"); }
        public Receive createReceive() { return receiveBuilder().matchEquals("scan", m -> scan()).build(); }
        public static void main(String[] args) { ActorSystem.create("s").actorOf(Props.create(Board.class)).tell("scan", null); } }`;
    expect(outcome(await lintSources([{ file: "Board.java", text }]))).toEqual(finished("possible reachable-error 5"));
  });

  test("the last of 60 cases is confirmed, and the search is finished", async () => {
    const text = `import akka.actor.*;
      public class Desk extends AbstractActor { int last; ${times(60, (index) => `public record M${index}(int x) {}`)}
        public Receive createReceive() { return receiveBuilder() ${times(59, (index) => `.match(M${index}.class, m -> { last = ${index}; })`)}
          .match(M59.class, m -> { throw new IllegalStateException(); }).build(); } }`;
    expect(outcome(await lintSources([{ file: "Desk.java", text }]))).toEqual(finished("confirmed reachable-error 4"));
  });
});

describe("a helper that is probed", () => {
  const lintWith = (helper: string, handler: string) =>
    lintSources([
      { file: "helper.ts", text: helper },
      {
        file: "a.ts",
        text: `${NACT}import { load } from "store"; import { check } from "./helper";
          const board = spawnStateless(start(), (limit) => { ${handler} }); dispatch(board, 1); dispatch(board, 1); dispatch(board, 2);`,
      },
    ]);

  test("may call itself on the parts of an unknown, and its throws are kept", async () => {
    const report = await lintWith(
      `export function check(node) { if (!node) return 0;
        if (node.isBroken) throw new Error("broken");
        return 1 + check(node.left) + check(node.right); }`,
      "console.log(check(load()));",
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 2"));
  });

  test("is probed again with other values", async () => {
    const report = await lintWith(
      `export function check(node, limit) {
        if (node.isLarge && limit > 1) throw new Error("too large"); }`,
      "check(load(), limit);",
    );
    expect(outcome(report)).toEqual(finished("possible reachable-error 2"));
  });
});
