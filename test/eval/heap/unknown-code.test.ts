import { describe, expect, test } from "vitest";
import { assumed, brief, lintText, NACT, throwing } from "../../harness/scripts.js";

describe("unknown code", () => {
  test("a branch on it leaves a finding possible, and names it", async () => {
    const report = await lintText(throwing('import { isLate } from "clock";', "isLate()"));
    expect(brief(report)).toEqual(["possible reachable-error 3"]);
    expect(report.findings[0].message).toContain("`isLate` at a.ts:3");
    expect(assumed(report)).toContain("`isLate`");
  });

  test("a branch on it that makes no difference leaves a finding confirmed", async () => {
    const report = await lintText(throwing('if (process.env.DEBUG) console.log("debugging");', "true"));
    expect(brief(report)).toEqual(["confirmed reachable-error 3"]);
  });

  test("a function that it is given may be called at any time", async () => {
    const report = await lintText(
      throwing('import { watch } from "kit"; let seen = false; watch(() => { seen = true; });', "seen"),
    );
    expect(brief(report)).toEqual(["possible reachable-error 3"]);
  });

  test("a send to an unknown receiver is not counted as proved", async () => {
    const report = await lintText(
      `${NACT}import { far } from "kit";\ndispatch(spawnStateless(start(), () => dispatch(far, 1)), 2);`,
    );
    expect(report.systems[0].checks["dead-letter"].proved).toBe(1);
    expect(assumed(report)).toContain("unknown receiver");
  });
});

test("unknown code whose result is used may add properties to an object, and keeps the others", async () => {
  const reading = (key: string) =>
    lintText(`${NACT}import { matches } from "matcher";
      dispatch(spawnStateless(start(), () => {
        const found = { id: 1 };
        const isMatch = matches("text", found);
        if (found.${key} === 2) throw new Error(String(isMatch));
      }), "go");`);
  expect(brief(await reading("version"))).toEqual(["possible reachable-error 6"]);
  expect(brief(await reading("id"))).toEqual([]);
});

test.each([
  ["imported", 0],
  ["(_, { sender }) => dispatch(sender, 1)", 1],
])("a query is proved to be answered only by a handler that is read: %s", async (handler, proved) => {
  const { systems } = await lintText(
    `${NACT}import { imported } from "handlers";\nquery(spawnStateless(start(), ${handler}), "get", 50);`,
  );
  const counts = { proved, confirmed: 0, possible: 0 };
  expect(systems).toMatchObject([{ checks: { "unanswered-ask": counts, "unhandled-message": counts } }]);
});
