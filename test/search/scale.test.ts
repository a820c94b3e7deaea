import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { SHAPES } from "../../bench/shapes.mjs";
import { philosophers } from "../../bench/spin/models.mjs";
import { lintSources, replay, run } from "../../src/index.js";
import { multisetMailbox } from "../../src/mailboxes/multiset.js";
import { Budget } from "../../src/model/budget.js";
import { analyze } from "../harness/analyze.js";
import { isolatedSystemOf, separateSearch } from "../harness/searches.js";

const read = (name: string) => readFileSync(`fixtures/scale/${name}`, "utf8");
const marks = (text: string, pattern: RegExp) =>
  text.split("\n").flatMap((row, index) => [...row.matchAll(pattern)].map(([, value]) => ({ value, line: index + 1 })));

test.each(readdirSync("fixtures/scale"))("%s gives what its comments expect", async (name) => {
  const text = read(name);
  const { system, verdicts, alarms } = await analyze(text);
  expect(system.complete).toBe(true);
  expect(verdicts).toEqual(marks(text, /expect: (\S+)/g).map(({ value, line }) => `confirmed ${value}@${line}`));
  for (const { value, line } of marks(text, /expect-bound: (\d+)/g))
    expect(system.actors.find(({ location }) => location.line === line)?.bound).toBe(Number(value));
  for (const alarm of alarms) expect((await replay({ file: "test.scm", text }, alarm)).reproduced).toBe(true);
  if (name.includes("any-number")) expect(system.actors.filter(({ anyNumber }) => anyNumber)).toHaveLength(1);
});

test.each([
  ["fails-from-seven.scm", "", "", 7],
  ["fails-from-seven.scm", "load 6", "load 22", 23],
  ["one-permit-too-many.scm", "", "", 4],
])("%s %s%s fails with %i actors and no fewer", async (name, from, to, least) => {
  const [alarm] = (await analyze(read(name).replace(from, to))).alarms;
  expect(alarm.related.at(-1)?.message).toContain(`it takes ${least} actors`);
  expect(alarm.schedule?.inputs).toEqual([{ actor: "main", value: String(least) }]);
});

describe("reduction", () => {
  const lint = async (text: string, options = {}, file = "test.rebeca") =>
    (await lintSources([{ file, text }], options)).systems[0];

  test("leaves under half the states of the philosophers, and the same bounds and queue sizes", async () => {
    const { rebeca } = philosophers(4);
    const [plain, reduced] = [await lint(rebeca, { reduction: false }), await lint(rebeca)];
    expect([plain.states, plain.searches[0].reduction]).toEqual([16_507, undefined]);
    expect(reduced.states).toBeLessThan(plain.states / 2);
    expect([reduced.actors, reduced.checks]).toEqual([plain.actors, plain.checks]);
  });

  test("keeps both orders of two messages, also from senders whose mailboxes have been longer", async () => {
    const { verdicts, system } = await analyze(`(define judge (create (actor ()
        (left () (error "left first"))
        (right () (error "right first")))))
      (define (sender tell) (actor () (start ()
        (become (actor () (rest () 0) (go () (tell))))
        (send self rest) (send self rest) (send self go))))
      (send (create (sender (lambda () (send judge left)))) start)
      (send (create (sender (lambda () (send judge right)))) start)`);
    expect(verdicts).toEqual(["confirmed reachable-error@2", "confirmed reachable-error@3"]);
    // A concrete run could find what the search has missed, and then the system is not complete.
    expect(system.complete).toBe(true);
  });

  test("does not let an actor that is busy for ever hide the fault of another", async () => {
    const { verdicts, system } = await analyze(`(define idle (actor (other) (tick () (send self tick))))
      (define late (create (actor () (go () (error "reached")))))
      (define relay (create (actor () (go () (send late go)))))
      (define first (create (actor () (start (other) (send self tick) (become idle other)))))
      (send first start relay) (send relay go)`);
    expect([system.complete, verdicts]).toEqual([true, ["confirmed reachable-error@2"]]);
  });

  test.each(Object.keys(SHAPES).filter((name) => name !== "clients of one server"))(
    "proves all checks of 100 actors: %s",
    async (name) => {
      const { extension, text } = SHAPES[name];
      const { complete, checks } = await lint(text(100), {}, `test.${extension}`);
      expect(complete).toBe(true);
      expect(Object.values(checks).filter(({ confirmed, possible }) => confirmed + possible > 0)).toEqual([]);
    },
  );
});

test.each(["pipeline, written out", "ring, in Rebeca"])("the modular search's work is linear: %s", async (name) => {
  const { extension, text } = SHAPES[name];
  const work = async (size: number) => {
    const system = await isolatedSystemOf({ file: `test.${extension}`, text: text(size) });
    const budget = new Budget(1e6);
    const modular = { mailbox: multisetMailbox(1), limit: 0, collapsesFrom: 0 };
    expect(separateSearch(system, "interleavings", modular, budget).advance(1e6)).toBe(true);
    return 1e6 - budget.remaining;
  };
  expect((await work(200)) / (await work(20))).toBeLessThan(12);
});

test("a run tells whether its steps ran out or a computation did not end", async () => {
  const outOfSteps = async (text: string) => (await run({ file: "test.scm", text }, { maxSteps: 4 })).outOfSteps;
  const sink = "(define sink (create (actor () (go () 0))))";
  expect(await outOfSteps(`${sink} (let loop () (send sink go) (loop))`)).toBe(true);
  expect(await outOfSteps(`${sink} (send sink go) (let loop () (loop))`)).toBe(false);
});
