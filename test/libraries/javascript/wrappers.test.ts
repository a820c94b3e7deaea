import { describe, expect, test } from "vitest";
import { brief, lintText, NACT } from "../../harness/scripts.js";

describe("functions that stand for an actor", () => {
  const store = `${NACT}const store = spawn(start(), (open = true, message) => {
    if (message.type === "close") return false;
    if (message.type === "get" && open) dispatch(message.replyTo, 1);
    return open;
  });\n`;
  const options = { maxStates: 1000 };

  test.each([
    ['export const shut = () => dispatch(store, { type: "shut" });', ["confirmed unhandled-message 7"]],
    [
      'export const get = () => query(store, (replyTo) => ({ type: "get", replyTo }), 9);',
      ["confirmed unanswered-ask 7"],
    ],
    ['export async function close(why) { if (!why) throw new Error("why?"); dispatch(store, { type: "close" }); }', []],
    [
      'addEventListener("unload", () => dispatch(store, { type: "shut" }));',
      ["confirmed dead-handler 3", "confirmed dead-handler 4", "confirmed unhandled-message 7"],
    ],
  ])("%s", async (code, expected) => {
    expect(brief(await lintText(store + code, options))).toEqual(expected);
  });
});
