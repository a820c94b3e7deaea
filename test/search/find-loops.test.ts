import fc from "fast-check";
import { expect, test } from "vitest";
import type { Change } from "../../src/model/history.js";
import { findLoops } from "../../src/search/replay/loops.js";
import { runs } from "../harness/properties.js";

type Send = readonly [receiver: number, message: number];

/** The actor takes the message, if there is one, goes to the state, and sends. */
function turn(actor: number, message: number | undefined, state: number, ...sends: Send[]): Change {
  return {
    states: [[actor, state]],
    sent: sends.map(([receiver, one]) => ({ receiver, create: `create ${receiver}`, message: one })),
    received: message === undefined ? undefined : { receiver: actor, message, stays: false },
  };
}

const loopsOf = (...changes: Change[]) => Object.fromEntries(findLoops(changes));
const START = turn(0, undefined, 0, [0, 1]);

test("an actor that gets two messages for each that it takes is flooded", () => {
  expect(loopsOf(START, turn(0, 1, 0, [0, 1], [0, 1]))).toEqual({ "create 0": { start: 1, end: 2 } });
});

test("the loop is for the mailbox that grows, not for the one that drives it", () => {
  const round = [turn(0, 1, 1, [0, 2]), turn(0, 2, 0, [0, 1], [1, 9])];
  expect(loopsOf(START, ...round, ...round)).toEqual({ "create 1": { start: 1, end: 3 } });
});

test.each([
  ["no mailbox grows", [turn(0, 1, 0, [0, 1]), turn(0, 1, 0, [0, 1])]],
  ["a counter goes on", [turn(0, 1, 1, [0, 1], [0, 1]), turn(0, 1, 2, [0, 1], [0, 1])]],
  ["the round uses up what drives it", [turn(0, undefined, 1, [0, 1], [0, 1]), turn(0, 1, 1, [1, 9])]],
  ["another message comes to the front", [turn(0, 1, 0, [0, 1], [0, 2])]],
  ["a message has overtaken another", [turn(0, undefined, 1, [0, 2]), turn(0, 2, 1, [0, 2], [0, 2])]],
])("there is no loop where %s", (_, changes) => {
  expect(loopsOf(START, ...changes)).toEqual({});
});

/** Two actors with two states and two messages each. The rule at `4 * actor + 2 * state + message` says what one does. */
const bit = fc.nat(1);
const rules = fc.array(fc.record({ state: bit, sends: fc.array(fc.tuple(bit, bit), { maxLength: 2 }) }), {
  minLength: 8,
  maxLength: 8,
});

test("each loop that is found in a run of random actors can be repeated, and fills its mailbox", () => {
  const ROUNDS = 30;
  let found = 0;
  const property = fc.property(rules, fc.array(bit, { minLength: 12, maxLength: 24 }), (table, schedule) => {
    const run = (actors: readonly number[]) => {
      const [states, queues] = [
        [0, 0],
        [[0], [1]],
      ];
      const changes: Change[] = [{ ...turn(0, undefined, 0, [0, 0], [1, 1]), states: [...states.entries()] }];
      for (const actor of actors) {
        const message = queues[actor].shift();
        if (message === undefined) continue;
        const { state, sends } = table[4 * actor + 2 * states[actor] + message];
        states[actor] = state;
        for (const [receiver, one] of sends) queues[receiver].push(one);
        changes.push(turn(actor, message, state, ...sends));
      }
      return { changes, queues };
    };
    const { changes } = run(schedule);
    for (const [create, { start, end }] of findLoops(changes)) {
      const round = changes.slice(start, end);
      const repeated = [...changes.slice(0, end), ...Array.from({ length: ROUNDS }, () => round).flat()];
      const again = run(repeated.slice(1).map(({ received }) => received.receiver));
      expect(again.changes).toEqual(repeated);
      expect(again.queues[Number(create.at(-1))].length).toBeGreaterThan(ROUNDS);
      found++;
    }
  });
  fc.assert(property, runs(3200));
  expect(found).toBeGreaterThan(runs(3200).numRuns / 20);
});
