// Many actors, and any number of them, in TypeScript, Scala and Java.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lintSources, replay } from "../../src/index.js";

const read = (name: string) => ({ file: name, text: readFileSync(`fixtures/crowds/${name}`, "utf8") });
const faults = ({ findings }) => findings.filter(({ rule }) => rule !== "unbounded-mailbox");

test.each([
  ["Harvest.scala", [200, 1]],
  ["relay.cjs", [5, 5]],
])("%s is searched exactly, and has the bounds %j", async (name, bounds) => {
  const { findings, systems } = await lintSources([read(name)]);
  expect(findings).toEqual([]);
  expect(systems[0].actors.map(({ bound }) => bound)).toEqual(bounds);
  expect(systems[0].searches.find(({ finished }) => finished)).toMatchObject({ reduction: "order", values: "exact" });
});

test.each(["TicketWindow.scala", "session-for-each-login.mjs"])("%s is proved for any number", async (name) => {
  const report = await lintSources([read(name)]);
  const [{ actors, checks }] = report.systems;
  expect(faults(report)).toEqual([]);
  expect(actors.filter(({ anyNumber }) => anyNumber).map(({ bound }) => bound)).toEqual([1]);
  expect(checks["reachable-error"].proved).toBeGreaterThan(0);
});

test.each([
  ["Ferry.java", 9],
  ["Hive.scala", 6],
  ["lift.mjs", 7],
])("%s fails with %i actors and no fewer", async (name, least) => {
  const source = read(name);
  const finding = faults(await lintSources([source])).find(({ rule }) => rule === "reachable-error");
  expect(finding.related.at(-1).message).toContain(`it takes ${least} actors`);
  expect((await replay(source, JSON.parse(JSON.stringify(finding)))).reproduced).toBe(true);
});

test("a fork and join with different results gets its bound, and no alarm", async () => {
  const { findings, systems } = await lintSources([read("squares.cjs")]);
  expect([findings, systems[0].actors.map(({ bound }) => bound)]).toEqual([[], [50, 1]]);
});

test.each([
  ["", 100],
  [" ! 5", null],
])("the callers that the start hires bound the desk, unless a message hires more: office%s", async (more, bound) => {
  const { file, text } = read("Helpdesk.scala");
  const source = { file, text: text.replace('"office")', `"office")${more}`) };
  const { systems } = await lintSources([source], { maxStates: 200_000 });
  expect(systems[0].actors.find(({ name }) => name === "desk").bound).toBe(bound);
});

test.each([
  ["Workshop.scala", "pairs", [0, 3, 2]],
  ["Regatta.scala", "crowd counting", [1, 20]],
  ["Convoy.scala", "crowd counting", [20, 1]],
  ["roll-call.mjs", "order", [1, 1]],
  ["Stocktake.scala", "order", [20, 1]],
  ["Tender.scala", "order", [1, 1]],
  ["Bakery.scala", "order", [1, 20]],
  ["night-round.mjs", "order", [20, 1]],
])("%s, whose actors set timers, watch or ask, is proved by %s", async (name, search, bounds) => {
  const { findings, systems } = await lintSources([read(name)]);
  const [{ complete, unchecked, actors, searches }] = systems;
  // The tender has no case for a failure, and nothing proves that its answers come in time.
  const open = name === "Tender.scala" ? ["unhandled-failure"] : [];
  expect([findings, complete, unchecked.map(({ rule }) => rule)]).toEqual([[], true, open]);
  expect(actors.map(({ bound }) => bound)).toEqual(bounds);
  expect(searches.filter(({ finished }) => finished).map((one) => one.name)).toContain(search);
});

test.each([
  ["Workshop.scala", "else { held.foreach(", "else { clamps.foreach(", "unhandled-message"],
  ["Regatta.scala", "sender() ! Finished", "if (lane != 17) sender() ! Finished", "reachable-error"],
  ["Stocktake.scala", "count => count.replyTo", "count => if (count.shelf != 17) count.replyTo", "unanswered-ask"],
  ["Tender.scala", "100 + lot", "100 + lot % 19", "reachable-error"],
  ["Convoy.scala", "rest.isEmpty", "rest.size == 1", "dead-letter"],
  ["roll-call.mjs", "seat !== 20", "seat !== 19", "reachable-error"],
  ["Bakery.scala", "var left = 20", "var left = 19", "reachable-error"],
  ["night-round.mjs", "dark: 20", "dark: 19", "reachable-error"],
])("a fault in %s is confirmed", async (name, right, wrong, rule) => {
  const { file, text } = read(name);
  const source = { file, text: text.replace(right, wrong) };
  const found = faults(await lintSources([source], { maxStates: 100_000 })).find((one) => one.rule === rule);
  expect(found.verdict).toBe("confirmed");
  expect((await replay(source, found)).reproduced).toBe(true);
});

test("without reduction, nothing is taken apart", async () => {
  const { systems } = await lintSources([read("relay.cjs")], { reduction: false, maxStates: 20_000 });
  expect(systems[0].searches.filter(({ reduction }) => reduction)).toEqual([]);
});

test.each([
  ["Census.scala", "unanswered-ask"],
  ["LatePrice.scala", "reachable-error"],
])("a plain run of %s confirms the %s that no search gets to", async (name, rule) => {
  const source = read(name);
  const found = faults(await lintSources([source], { maxStates: 30_000 }));
  expect(found).toMatchObject([{ rule, verdict: "confirmed" }]);
  expect((await replay(source, found[0])).reproduced).toBe(true);
});

test("a name that is not known is not proved to be free", async () => {
  const text = `import akka.actor._
    class Booth extends Actor { def receive = Actor.emptyBehavior }
    object Fair extends App {
      val system = ActorSystem()
      for (name <- Seq("first", sys.env("BOOTH"))) system.actorOf(Props[Booth](), name)
    }`;
  const [{ checks, assumptions }] = (await lintSources([{ file: "Fair.scala", text }])).systems;
  expect(checks["reachable-error"].proved).toBe(0);
  expect(assumptions.map(({ message }) => message).join()).toContain("is not in use");
});

test("a cycle of more queries than a widened search keeps is found", async () => {
  const source = read("round-table.mjs");
  const report = await lintSources([source], { maxStates: 600 });
  expect(faults(report)).toMatchObject([{ rule: "deadlock", verdict: "confirmed", location: { line: 7 } }]);
  expect((await replay(source, faults(report)[0])).reproduced).toBe(true);
  expect(report.systems[0].assumptions.length).toBeLessThan(14);
});

test("a search that has let go of actors proves nothing", async () => {
  const { systems } = await lintSources([read("squares.cjs")], { reduction: false, maxStates: 50_000 });
  expect(systems[0]).toMatchObject({
    complete: false,
    shortfall: expect.stringContaining("alive than a search keeps"),
  });
  expect(Object.values(systems[0].checks).filter(({ proved }) => proved > 0)).toEqual([]);
});
