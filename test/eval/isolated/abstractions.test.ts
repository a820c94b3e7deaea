import fc from "fast-check";
import { expect, test } from "vitest";
import { systemOf } from "../../../src/eval/isolated/actor-system.js";
import { IsolatedSystem } from "../../../src/eval/isolated/system.js";
import { lowerLambda } from "../../../src/frontends/lambda/index.js";
import { parseDelivery } from "../../../src/mailboxes/delivery.js";
import { builtInMailbox } from "../../../src/mailboxes/index.js";
import { Budget } from "../../../src/model/budget.js";
import { anyPrograms, finitePrograms } from "../../harness/generators/lambda/programs.js";
import { searchSmallStep } from "../../harness/oracles/lambda/index.js";
import { runs } from "../../harness/properties.js";
import { separateSearch } from "../../harness/searches.js";

const at = ({ line, column }: { line: number; column: number }) => `${line}:${column}`;
const RULES = { failure: "reachable-error", unhandled: "unhandled-message", undelivered: "dead-letter" };

// The portfolio reaches these only on hard programs, so they are run here directly, with limits that every program passes.
const COARSE = [
  { limit: 1 },
  { limit: 2 },
  { limit: 0, collapsesFrom: Infinity },
  { limit: 0, collapsesFrom: 2 },
  { limit: 0, collapsesFrom: 0 },
  { limit: 0, collapsesFrom: 0, keepsActors: true },
];

test("every coarse search covers what a small-step search finds", () => {
  const finished = COARSE.map(() => 0);
  const mailboxes = fc.constantFrom("set", "multiset:1", "list:2", "graph");
  const deliveries = fc.constantFrom("fifo", "fifo", "pairwise,lossy", "unordered,duplicating").map(parseDelivery);
  const property = fc.property(fc.oneof(finitePrograms, anyPrograms), mailboxes, deliveries, (text, name, delivery) => {
    const truth = searchSmallStep(text, { maxStates: 400, delivery });
    const system = new IsolatedSystem(systemOf(lowerLambda({ file: "test.scm", text }), delivery));
    COARSE.forEach((options, index) => {
      const abstraction = { ...options, mailbox: builtInMailbox(name), saturating: true };
      const search = separateSearch(system, "interleavings", abstraction, new Budget(3000));
      if (!search.advance(3000)) return;
      finished[index]++;
      const { alarms, handled } = search.engine;
      const raised = [...alarms.values()].map(({ alarm }) => `${RULES[alarm.kind]}@${at(alarm.location)}`);
      expect(raised).toEqual(expect.arrayContaining([...truth.faults]));
      expect([...handled].map(({ span }) => at(span))).toEqual(expect.arrayContaining([...truth.handled]));
      const peaks = new Map([...search.engine.peaks()].map(([{ span }, { size }]) => [at(span), size]));
      for (const [place, bound] of truth.bounds) expect(peaks.get(place)).toBeGreaterThanOrEqual(bound);
    });
  });
  fc.assert(property, runs(40));
  expect(Math.min(...finished)).toBeGreaterThan(runs(40).numRuns / 4);
});
