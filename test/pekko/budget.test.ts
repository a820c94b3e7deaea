import { expect, test } from "vitest";
import { LATE_SEND } from "../harness/late-send.js";
import { examine } from "./compare.mjs";
import { sharedJvm } from "./jvm.mjs";

test.each([100, 10_000])("with %i states, the report accounts for a send that comes late", async (maxStates) => {
  const cases = [{ program: [{ file: "Main.scala", text: LATE_SEND }] }];
  const [result] = await examine(sharedJvm(), cases, { leastRuns: 64, mostRuns: 64, maxStates, isStateless: true });
  expect(result.failure ?? [...result.differences.keys()]).toEqual([]);
});
