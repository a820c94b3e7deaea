import { expect, test } from "vitest";
import { brief, lintText, NACT } from "../../harness/scripts.js";

test.each([
  ["() => undefined", []],
  ["() => [].pop()", []],
  ["() => console.log(1)", ["confirmed lost-state 2"]],
  [
    '(state, { type }) => type === "a" ? { n: 2 } : { ...state }',
    ["confirmed dead-handler 2", "confirmed unhandled-message 3"],
  ],
])("the nact handler %s", async (handler, expected) => {
  const text = `${NACT}const one = spawn(start(), ${handler}, "one", { initialState: { n: 1 } });\ndispatch(one, { type: "b" });`;
  expect(brief(await lintText(text))).toEqual(expected);
});

test.each([
  ['(state, [verb]) => verb === "a" ? { items: [1] } : state', '["b"]', 0],
  ['(state, [verb]) => verb === "a" ? { items: [1] } : state', '["a"]', 1],
  ['(state, { type }) => type === "a" ? { items: [1] } : { items: [...state.items] }', '{ type: "b" }', 0],
  ['(state, { type }) => type === "a" ? { items: [1] } : { items: [...state.items, 2] }', '{ type: "b" }', 1],
])("the handler %s is proved to take %s only if that is known", async (handler, message, proved) => {
  const text = `${NACT}dispatch(spawn(start(), ${handler}, "one", { initialState: { items: [] } }), ${message});`;
  const { findings, systems } = await lintText(text);
  expect(findings.filter(({ level }) => level !== "note")).toEqual([]);
  expect(systems[0].checks["unhandled-message"]).toMatchObject({ proved, unchecked: 1 - proved });
});
