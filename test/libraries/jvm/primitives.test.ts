import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { hostOf } from "../../../src/frontends/jvm/host.js";
import { PRIMITIVES } from "../../../src/libraries/akka/primitives.js";

/** These are lowered in place. */
const SYNTAX = ["each", "codeOf"];

function primitivesUsedBy(library: string): string[] {
  const folder = `src/libraries/${library}/models`;
  const text = readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, "utf8"));
  const names = new Set(text.join("\n").match(/(?<=\bnative\.)\w+/g));
  return [...names].filter((name) => !SYNTAX.includes(name));
}

test("the models use only primitives that exist, and the standard libraries none of Akka's", async () => {
  const { primitives } = await hostOf([], "");
  const [standard, akka] = [primitivesUsedBy("jvm"), primitivesUsedBy("akka")];
  expect(standard).toContain("whenComplete");
  expect([...standard, ...akka].filter((name) => !(name in primitives))).toEqual([]);
  expect(standard.filter((name) => name in PRIMITIVES)).toEqual([]);
  expect(Object.keys(PRIMITIVES).filter((name) => !akka.includes(name))).toEqual([]);
});
