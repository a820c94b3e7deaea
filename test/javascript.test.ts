import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "../src/index.js";
import { runScript } from "./support/libraries/drive.js";
import { transpile } from "./support/libraries/loader.js";
import { MAX_STEPS, printedBy } from "./support/libraries/printed.js";

function printedByNode(file: string, text: string): string[] {
  const input = file.endsWith(".ts") ? transpile(file, text, "es6").code : text;
  const type = file.endsWith(".cjs") ? "commonjs" : "module";
  const env = { ...process.env, FORCE_COLOR: "0" };
  return execFileSync(process.execPath, [`--input-type=${type}`], { input, env, encoding: "utf8" })
    .replace(/\n$/, "")
    .split("\n");
}

describe.each(readdirSync("fixtures/javascript"))("%s", (name) => {
  const file = `fixtures/javascript/${name}`;
  const text = readFileSync(file, "utf8");
  let lines: string[] | undefined;
  const expected = () => {
    lines ??= printedByNode(file, text);
    return lines;
  };

  test("prints what Node prints", async () => {
    const ours = await run({ file, text }, { maxSteps: MAX_STEPS });
    expect(printedBy(ours)).toEqual(expected());
    expect(ours).toMatchObject({ findings: [], finished: true });
  });

  // The loader makes every file a strict function, and runs it in this process.
  if (/^(not-strict|prototypes|ticks)\./.test(name)) return;
  test("prints the same under the loader and the fake clock that run the real libraries", async () => {
    expect(await runScript({ file })).toMatchObject({ output: expected(), faults: [] });
  });
});
