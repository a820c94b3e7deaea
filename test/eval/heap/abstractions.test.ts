// The portfolio trusts a finished coarse search to rule alarms out, so each is tested alone against the exact one.

import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { HeapSystem } from "../../../src/eval/heap/system.js";
import { workspaceOf } from "../../../src/frontends/typescript/workspace.js";
import { builtInMailbox } from "../../../src/mailboxes/index.js";
import { isRefutable } from "../../../src/model/alarms.js";
import { PRECISE, searchHeap } from "../../harness/searches.js";

const FILES = ["xstate", "nact", "akkajs"].flatMap((library) =>
  readdirSync(`fixtures/${library}`).flatMap((name) => (name.includes(".") ? `fixtures/${library}/${name}` : [])),
);
const COARSE = [
  [Infinity, "list:1"],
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
      const search = (abstraction) => {
        workspace.select(candidate);
        return searchHeap(new HeapSystem(workspace.runtime, candidate), "interleavings", abstraction, 3000);
      };
      const exact = search(PRECISE);
      // What only sample inputs show lies outside the assumptions that the coarse searches list.
      if (exact.space.log.isSampled) continue;
      const alarms = [...exact.alarms].filter(([, { alarm }]) => !alarm.clearedBy && isRefutable(alarm));
      const abstractions = [
        ...COARSE.map(([limit, name]) => ({ limit, mailbox: builtInMailbox(name) })),
        { limit: 0, mailbox: builtInMailbox("set"), collapsesFrom: 0 },
      ];
      for (const abstraction of abstractions) {
        const { finished, isModular, alarms: raised, observations, space } = search(abstraction);
        if (!finished || (space.log.missesRuns && !isModular)) continue;
        for (const [key, { alarm }] of alarms) {
          if (isModular && (alarm.kind !== "failure" || /already has|still taken|cannot read/.test(alarm.error)))
            continue;
          compared++;
          if (!raised.has(key)) missed.push(`${key} (${abstraction.mailbox.name}${isModular ? ", modular" : ""})`);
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
