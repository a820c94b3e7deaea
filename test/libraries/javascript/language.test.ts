import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { lintSources, run } from "../../../src/index.js";
import { runScript } from "../../harness/oracles/node/drive.js";
import { transpile } from "../../harness/oracles/node/loader.js";
import { MAX_STEPS, printedBy } from "../../harness/results/printed.js";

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

describe("what is not exact", () => {
  async function lintWith(file: string, definitions: string, action: string) {
    const text = `import { createActor, createMachine } from "xstate";
      ${definitions}
      createActor(createMachine({ entry: () => { ${action} } })).start();`;
    const { findings, systems } = await lintSources([{ file, text }]);
    return { verdicts: findings.map(({ verdict }) => verdict), assumed: JSON.stringify(systems[0].assumptions) };
  }

  test.each([
    ["a decorator leaves", "declare const logged: never; class A { @logged m() {} }", "new A().m();"],
    ["eval runs", "", 'eval("1");'],
    ["`arguments` is used", "function first() { return arguments[0]; }", "first();"],
    ["base class returns", "class A { constructor() { return {}; } } class B extends A {}", "new B();"],
    ["a global that no file declares", "", "console.log(__DEV__);"],
    ["imported only for its effects", 'import "polyfills";', "[].last();"],
  ])("is listed when it is used: %s", async (words, definitions, action) => {
    expect(await lintWith("main.ts", definitions, action)).toEqual({
      verdicts: [],
      assumed: expect.stringContaining(words),
    });
    expect((await lintWith("main.ts", "", "")).assumed).not.toContain(words);
  });

  test.each([
    ["a decorated field", "declare const inject: never; class A { @inject db }", "if (!new A().db) throw 1;"],
    ["the target of a proxy", "const o = { n: 0 }; new Proxy(o, {}).n = 1;", "if (o.n === 0) throw 1;"],
  ])("is unknown: %s", async (_, definitions, action) => {
    expect((await lintWith("main.ts", definitions, action)).verdicts).toEqual(["possible"]);
  });

  test.each([
    ["", ["possible"]],
    ["/* global VERSION */", []],
    ["globalThis.VERSION = 1;", []],
    ['const hasVersion = typeof VERSION !== "undefined";', []],
  ])("an undeclared name of JavaScript is an error unless something vouches for it: %s", async (line, verdicts) => {
    expect((await lintWith("main.mjs", line, "console.log(VERSION, localStorage);")).verdicts).toEqual(verdicts);
  });
});

test("`using` disposes in reverse order, on every way out", async () => {
  const text = `const open = (name) => ({ [Symbol.dispose]: () => console.log(name) });
    function work() { using a = open("a"), none = null; using b = open("b"); throw 1; }
    try { work(); } catch { console.log("caught"); }`;
  expect(printedBy(await run({ file: "main.ts", text }))).toEqual(["b", "a", "caught"]);
});
