// The ladder trusts a finished coarse search to rule alarms out, so each is tested alone against the exact one.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Exploration } from "../../../src/eval/heap/space/heap-space.js";
import { Places } from "../../../src/eval/heap/widening.js";
import { workspaceOf } from "../../../src/frontends/typescript/workspace.js";
import { builtInMailbox } from "../../../src/mailboxes/index.js";
import { Budget } from "../../../src/model/budget.js";

const FILES = ["xstate", "nact", "akkajs"].flatMap((library) =>
  readdirSync(`fixtures/${library}`).flatMap((name) => (name.includes(".") ? `fixtures/${library}/${name}` : [])),
);
const RUNGS = [
  [1, "set"],
  [1, "graph"],
  [2, "list:2"],
  [3, "multiset:2"],
] as const;

test("a coarse search raises every alarm of the exact one, and gives no lower bound", async () => {
  const missed = [];
  let compared = 0;
  for (const file of FILES) {
    const workspace = await workspaceOf({ file, text: readFileSync(file, "utf8") });
    for (const candidate of workspace.candidates.filter(({ kind }) => kind === "script" || kind === "machine")) {
      const search = (precision) => {
        workspace.select(candidate);
        workspace.runtime.budget = new Budget(3000, undefined, undefined, 100);
        const exploration = new Exploration(workspace.runtime, candidate, precision);
        exploration.run();
        return exploration;
      };
      const exact = search({});
      // What only sample inputs show lies outside the assumptions that the coarse searches list.
      if (exact.observations.isSampled) continue;
      const alarms = [...exact.sightings].filter(([, { alarm }]) => !alarm.clearedBy);
      const precisions = [
        ...RUNGS.map(([limit, name]) => ({ places: new Places(limit), mailbox: builtInMailbox(name) })),
        { places: new Places(1, true), mailbox: builtInMailbox("set"), isModular: true },
      ];
      for (const precision of precisions) {
        const { finished, sightings, observations } = search(precision);
        const isModular = "isModular" in precision;
        if (!finished || (observations.missesRuns && !isModular)) continue;
        for (const [key, { alarm }] of alarms) {
          if (isModular && (alarm.kind !== "failure" || /already has|still taken|cannot read/.test(alarm.error)))
            continue;
          compared++;
          if (!sightings.has(key)) missed.push(`${key} (${precision.mailbox.name}${isModular ? ", modular" : ""})`);
        }
        for (const [place, { most }] of isModular ? [] : exact.observations.populations) {
          if (!(observations.populations.get(place)?.most >= most)) missed.push(`the bound at ${place}`);
        }
      }
    }
  }
  expect(missed).toEqual([]);
  expect(compared).toBeGreaterThan(200);
});
