import fc from "fast-check";
import { expect, test } from "vitest";
import { systemOf } from "../../src/eval/isolated/actor-system.js";
import { lowerLambda } from "../../src/frontends/lambda/index.js";
import { parseDelivery } from "../../src/mailboxes/delivery.js";
import { Budget } from "../../src/model/budget.js";
import { countActors } from "../../src/search/counting/actor-counts.js";
import { CountingRung } from "../../src/search/counting/rung.js";
import { openCrowds } from "../harness/generators/client-server.js";
import { anyPrograms } from "../harness/generators/lambda/programs.js";
import { searchSmallStep } from "../harness/oracles/lambda/index.js";
import { runs } from "../harness/properties.js";

const at = ({ line, column }) => `${line}:${column}`;
const RULES = { failure: "reachable-error", unhandled: "unhandled-message", undelivered: "dead-letter" };
const STATES = 4000;

const deliveries = fc
  .constantFrom("fifo", "fifo", "fifo", "pairwise,lossy", "unordered,duplicating")
  .map(parseDelivery);
const precisions = fc.constantFrom([64, 64], [12, 16], [4, 2], [0, 1]);

/** Counts every create expression from its first actor on, and tells whether the search finished. */
function expectCovered(text, truths, delivery, [limit, threshold], floodsAll) {
  const system = systemOf(lowerLambda({ file: "test.scm", text }), delivery);
  const rung = new CountingRung(system, "ordered", new Budget(STATES), limit, threshold);
  for (const { actor, routine } of system.code.operations) {
    if (actor && routine !== system.code.main) rung.plan.counted.add(actor);
    if (actor && floodsAll) rung.plan.flooded.add(actor);
  }
  for (const [site, most] of countActors(system, new Budget(STATES / 10))) rung.plan.actorCounts.set(site, most);
  if (!rung.climb(STATES)) return false;
  const { alarms, handled } = rung.search;
  const raised = [...alarms.values()].map(({ alarm }) => `${RULES[alarm.kind]}@${at(alarm.location)}`);
  const peaks = new Map([...rung.search.peaks()].map(([{ span }, { size }]) => [at(span), size]));
  for (const truth of truths()) {
    expect(raised).toEqual(expect.arrayContaining([...truth.faults]));
    expect([...handled].map(({ span }) => at(span))).toEqual(expect.arrayContaining([...truth.handled]));
    for (const [place, bound] of truth.bounds) expect(peaks.get(place) ?? 0).toBeGreaterThanOrEqual(bound);
  }
  return true;
}

test("counting covers what a small-step search finds for any number of clients", () => {
  let finished = 0;
  const property = fc.property(
    openCrowds,
    deliveries,
    precisions,
    fc.boolean(),
    (program, delivery, precision, floods) => {
      const truths = () =>
        ["1", "2", "4"].map((clients) => searchSmallStep(program(clients), { maxStates: 700, delivery }));
      if (expectCovered(program("(read-int)"), truths, delivery, precision, floods)) finished++;
      const own = () => [searchSmallStep(program("2"), { maxStates: 700, delivery })];
      expectCovered(program("2"), own, delivery, precision, floods);
    },
  );
  fc.assert(property, runs(25));
  expect(finished).toBeGreaterThan(runs(25).numRuns / 4);
});

test("counting covers it on programs with floods, closures and shared data", () => {
  let finished = 0;
  const property = fc.property(
    anyPrograms,
    deliveries,
    precisions,
    fc.boolean(),
    (text, delivery, precision, floods) => {
      const truths = () => [searchSmallStep(text, { maxStates: 400, delivery })];
      if (expectCovered(text, truths, delivery, precision, floods)) finished++;
    },
  );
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
  const system = systemOf(lowerLambda({ file: "test.scm", text: `${HIRING} ${rest}` }), parseDelivery("fifo"));
  const rung = new CountingRung(system, "ordered", new Budget(1e5), 4, 2);
  for (const [site, most] of countActors(system, new Budget(STATES))) rung.plan.actorCounts.set(site, most);
  expect(rung.climb(1e5)).toBe(true);
  expect([...rung.search.peaks()].find(([{ name }]) => name === "desk")[1].size).toBe(bound);
});
