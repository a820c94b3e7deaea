import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "../../src/index.js";
import { runScript } from "../harness/oracles/node/drive.js";
import { MAX_STEPS, printedBy } from "../harness/results/printed.js";

describe.each(["xstate", "nact"])("a small %s program prints what it prints on the real library", (library) => {
  const [head, ...programs] = readFileSync(`fixtures/library-behavior/${library}.txt`, "utf8").split("\n\n");

  test.each(programs.map((body, index) => [index + 1, body] as const))("program %d", async (_, body) => {
    const program = { file: "program.js", text: `${head}\n${body}` };
    const { output, printedAtExit } = await runScript(program);
    expect(output, body).not.toEqual([]);
    expect(printedBy(await run(program, { maxSteps: MAX_STEPS })), body).toEqual(output.slice(0, printedAtExit));
  });
});
