import { describe, expect, test } from "vitest";
import { brief, lintText, NACT, XSTATE } from "../harness/scripts.js";

describe("budgets and abstractions", () => {
  const counter = (limit: string) =>
    `${XSTATE}export const m = createMachine({ context: { n: 0 }, on: { up: { actions: [assign({ n: ({ context }) => context.n + 1 }), ({ context }) => { if (${limit}) throw new Error("no"); }] } } });`;

  test("an endless counter is widened, and keeps its sign", async () => {
    const report = await lintText(counter("context.n < 0"));
    expect([report.findings, report.systems[0].complete]).toEqual([[], true]);
  });

  test("a fault too deep for a run stays possible", async () => {
    expect(brief(await lintText(counter("context.n === 1e9")))).toEqual(["possible reachable-error 2"]);
  });

  test("a search that is cut off proves nothing", async () => {
    const [system] = (await lintText(counter("context.n < 0"), { maxStates: 1 })).systems;
    expect([system.complete, system.checks["reachable-error"].proved]).toEqual([false, 0]);
  });

  test("a pinned mailbox is the only one that proves", async () => {
    const text = `${NACT}const till = spawn(start(), (open, type) => { if (type === "sell" && !open) throw new Error("closed"); return true; });
      dispatch(till, "open"); dispatch(till, "sell");`;
    expect(brief(await lintText(text, { mailbox: "list:2" }))).toEqual([]);
    expect(brief(await lintText(text, { mailbox: "multiset:2" }))).toContain("possible reachable-error 2");
  });

  test("a search of one actor at a time gives no bounds, and proves nothing of sends", async () => {
    const text = `${NACT}const system = start(); const b = spawnStateless(system, () => {}); // actor-lint-bound 1
      dispatch(spawnStateless(system, () => dispatch(b, 1)), 2);
      ${"dispatch(spawnStateless(system, () => {}), 3);\n".repeat(14)}`;
    // The last actors have too many orders for any other search.
    const report = await lintText(text, { reduction: false, maxStates: 2000 });
    const [{ actors, checks, shortfall }] = report.systems;
    expect([actors.map(({ bound }) => bound), checks["dead-letter"].proved]).toEqual([Array(16).fill(null), 0]);
    expect(shortfall).toContain("one actor at a time");
    expect(brief(report)).toContain("possible mailbox-overflow 2");
  });

  test("a timer fires even where the mailboxes never run empty", async () => {
    const text = `${NACT}const a = spawnStateless(start(), (type, { self }) => { if (type === "halt") throw new Error("no"); dispatch(self, "spin"); });
      dispatch(a, "spin"); setTimeout(() => dispatch(a, "halt"), 1000);`;
    expect((await lintText(text)).findings.map(({ rule }) => rule)).toContain("reachable-error");
  });
});
