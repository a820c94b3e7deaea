import { describe, expect, test } from "vitest";
import { lint } from "../../../src/index.js";
import { cli, project } from "../../harness/cli.js";
import { brief, lintText } from "../../harness/scripts.js";

describe("a library of the config", () => {
  test("has its ask, stash, timers and stop", async () => {
    const report = await lint(["fixtures/in-house"]);
    expect(brief(report)).toEqual(["confirmed unanswered-ask 29", "confirmed dead-letter 31"]);
    expect(report.systems).toMatchObject([{ complete: true }]);
  });

  test.each([
    ['this.sender.tell("pong");', []],
    ["", ["possible unanswered-ask 5"]],
  ])("gives a handler the address of an ask that a callback makes: %s", async (body, expected) => {
    const library = {
      module: "kit",
      actor: "Actor",
      receive: "on",
      members: { sender: "sender" },
      reference: { tell: "tell", ask: "ask" },
      system: { export: "System", members: { create: "create", spawn: "spawn" } },
    };
    const text = `import { Actor, System } from "kit";
      import { later } from "scheduler";
      class Echo extends Actor { on() { ${body} } }
      const echo = System.create().spawn(new Echo());
      later.once("tick", () => echo.ask("ping"));`;
    expect(brief(await lintText(text, { libraries: [library] }))).toEqual(expected);
  });

  test("is known to run and to replay", () => {
    const report = `${project()}/report.json`;
    expect(cli(".", ["run", "fixtures/in-house/app/catalog.ts"]).stdout).toContain("prints 4");
    cli(".", ["fixtures/in-house", "--format", "json", "--output", report]);
    expect(cli(".", ["run", report]).stdout.match(/^Reproduced/gm)).toHaveLength(2);
  });

  test("with a wrong primitive is refused with its place", () => {
    const libraries = [{ module: "kit", actor: "Actor", receive: "on", members: { me: "myself" } }];
    const { status, stderr } = cli(project({ "actor-lint.config.json": JSON.stringify({ libraries }), "a.ts": "" }), [
      ".",
    ]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/actor-lint.config.json:1:\d+.*members/s)]);
  });
});
