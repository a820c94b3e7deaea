import { expect, test } from "vitest";
import { brief, lintText, NACT } from "../../harness/scripts.js";

test.each([
  ["() => undefined", []],
  ["() => [].pop()", []],
  ["() => console.log(1)", ["confirmed lost-state 2"]],
  ['(state, { type }) => type === "a" ? { n: 2 } : { ...state }', ["confirmed unhandled-message 3"]],
])("the nact handler %s", async (handler, expected) => {
  const text = `${NACT}const one = spawn(start(), ${handler}, "one", { initialState: { n: 1 } });\ndispatch(one, { type: "b" });`;
  expect(brief(await lintText(text))).toEqual(expected);
});
