import { expect, test } from "vitest";
import { cli, project } from "../harness/cli.js";

test("ir prints a script, and graph says that it has no actors", () => {
  const folder = project({ "a.js": "for (const x of [1]) console.log(x);" });
  expect(cli(folder, ["ir", "a.js"]).stdout).toMatch(/loop L\d+\n\s+let %\d+ = advance/);
  expect(cli(folder, ["graph", "a.js"])).toMatchObject({ status: 2, stderr: expect.stringContaining("no actors") });
});
