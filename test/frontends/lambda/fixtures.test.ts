import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { replay } from "../../../src/index.js";
import { analyze, fixture } from "../../harness/analyze.js";

const NAMES = readdirSync("fixtures/lambda", { recursive: true })
  .filter((file) => file.endsWith(".scm"))
  .map((file) => file.replace(/\.scm$/, ""));

function marks(text: string, kind: string) {
  return text
    .split("\n")
    .flatMap((row, index) =>
      [...row.matchAll(new RegExp(`${kind}: ([\\w-]+)`, "g"))].map(([, value]) => ({ value, line: index + 1 })),
    );
}

test.each(NAMES)("%s gives what its comments expect", async (name) => {
  const text = fixture(name);
  const { system, verdicts, alarms } = await analyze(text);
  expect(system.complete).toBe(true);
  expect(verdicts).toEqual(marks(text, "expect").map(({ value, line }) => `confirmed ${value}@${line}`));
  for (const { value, line } of marks(text, "expect-bound")) {
    expect(system.actors.find(({ location }) => location.line === line)).toMatchObject({
      bound: Number(value),
      peak: Number(value),
    });
  }
  for (const alarm of alarms) expect((await replay({ file: "test.scm", text }, alarm)).reproduced).toBe(true);
});
