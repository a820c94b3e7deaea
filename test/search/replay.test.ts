import { expect, test } from "vitest";
import { replay } from "../../src/index.js";
import { analyze, fixture } from "../harness/analyze.js";

test("a witness no longer reproduces once the bug is mended", async () => {
  const text = fixture("needs-one-input");
  const [finding] = (await analyze(text)).alarms;
  const outcome = async (edited: string) =>
    (await replay({ file: "test.scm", text: edited }, JSON.parse(JSON.stringify(finding)))).reproduced;
  expect([await outcome(text), await outcome(`\n\n${text}`), await outcome(text.replace("42", "43"))]).toEqual([
    true,
    true,
    false,
  ]);
});
