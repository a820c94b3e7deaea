import fc from "fast-check";
import { expect, test } from "vitest";
import { systemOf } from "../../src/eval/isolated/actor-system.js";
import { IsolatedSystem } from "../../src/eval/isolated/system.js";
import { lowerLambda } from "../../src/frontends/lambda/index.js";
import { parseDelivery } from "../../src/mailboxes/delivery.js";
import { multisetMailbox } from "../../src/mailboxes/multiset.js";
import { Budget } from "../../src/model/budget.js";
import { openCrowds } from "../harness/generators/client-server.js";
import { anyPrograms } from "../harness/generators/lambda/programs.js";
import { searchSmallStep } from "../harness/oracles/lambda/index.js";
import { runs } from "../harness/properties.js";
import { separateSearch } from "../harness/searches.js";

const at = ({ line, column }) => `${line}:${column}`;
const RULES = { failure: "reachable-error", unhandled: "unhandled-message", undelivered: "dead-letter" };
const STATES = 4000;

const deliveries = fc
  .constantFrom("fifo", "fifo", "fifo", "pairwise,lossy", "unordered,duplicating")
  .map(parseDelivery);
const limits = fc.constantFrom(64, 12, 4, 2, 0);

function countingSearch(text, delivery, limit, states) {
  const system = new IsolatedSystem(systemOf(lowerLambda({ file: "test.scm", text }), delivery));
  return separateSearch(system, "counting", { mailbox: multisetMailbox(), limit }, new Budget(states));
}

/** Counts every create expression from its first actor on, and tells whether the search finished. */
function expectCovered(text, truths, delivery, limit, floodsAll) {
  const search = countingSearch(text, delivery, limit, STATES);
  const { code } = search.space.actors;
  for (const { actor, routine } of code.operations) {
    if (actor && routine !== code.main) search.counting.counted.add(actor);
    if (actor && floodsAll) search.counting.flooded.add(actor);
  }
  if (!search.advance(STATES)) return false;
  const { alarms, handled } = search.engine;
  const raised = [...alarms.values()].map(({ alarm }) => `${RULES[alarm.kind]}@${at(alarm.location)}`);
  const peaks = new Map([...search.engine.peaks()].map(([{ span }, { size }]) => [at(span), size]));
  for (const truth of truths()) {
    expect(raised).toEqual(expect.arrayContaining([...truth.faults]));
    expect([...handled].map(({ span }) => at(span))).toEqual(expect.arrayContaining([...truth.handled]));
    for (const [place, bound] of truth.bounds) expect(peaks.get(place) ?? 0).toBeGreaterThanOrEqual(bound);
  }
  return true;
}

test("counting covers what a small-step search finds for any number of clients", () => {
  let finished = 0;
  const property = fc.property(openCrowds, deliveries, limits, fc.boolean(), (program, delivery, limit, floods) => {
    const truths = () =>
      ["1", "2", "4"].map((clients) => searchSmallStep(program(clients), { maxStates: 700, delivery }));
    if (expectCovered(program("(read-int)"), truths, delivery, limit, floods)) finished++;
    const own = () => [searchSmallStep(program("2"), { maxStates: 700, delivery })];
    expectCovered(program("2"), own, delivery, limit, floods);
  });
  fc.assert(property, runs(25));
  expect(finished).toBeGreaterThan(runs(25).numRuns / 4);
});

test("counting covers it on programs with floods, closures and shared data", () => {
  let finished = 0;
  const property = fc.property(anyPrograms, deliveries, limits, fc.boolean(), (text, delivery, limit, floods) => {
    const truths = () => [searchSmallStep(text, { maxStates: 400, delivery })];
    if (expectCovered(text, truths, delivery, limit, floods)) finished++;
  });
  fc.assert(property, runs(30));
  expect(finished).toBeGreaterThan(runs(30).numRuns / 4);
});

const HIRING = `(define desk (create (actor () (ask (from) (send from answer)))))
  (define clerk (actor () (answer () 0)))
  (define (hire n) (if (> n 0) (begin (send desk ask (create clerk)) (hire (- n 1)))))`;

test.each([
  ["a loop", "(hire 20)", 20],
  ["the longer of two ways", "(if (bool-top) (hire 30) (hire 8))", 30],
  ["an input", "(hire (read-int))", Infinity],
  ["a loop, and an actor that creates there too", "(hire 20) (send (create (actor () (go () (hire 9)))) go)", Infinity],
  [
    "what another actor can change",
    "(define n 8) (send (create (actor () (go () (set! n 40)))) go) (hire n)",
    Infinity,
  ],
])("the bound that counting takes from main's creates, after %s", (_, rest, bound) => {
  const search = countingSearch(`${HIRING} ${rest}`, parseDelivery("fifo"), 4, 1e5);
  expect(search.advance(1e5)).toBe(true);
  expect([...search.engine.peaks()].find(([{ name }]) => name === "desk")[1].size).toBe(bound);
});
