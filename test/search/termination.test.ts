import fc from "fast-check";
import { expect, test } from "vitest";
import { analyze } from "../harness/analyze.js";
import { anyPrograms } from "../harness/generators/lambda/programs.js";
import { runs } from "../harness/properties.js";

test("every bounded abstraction finishes on programs with infinitely many states", async () => {
  const mailboxes = fc.constantFrom("set", "multiset:1", "list:2", "graph", "auto");
  const property = fc.asyncProperty(
    anyPrograms,
    mailboxes,
    fc.constantFrom("auto", "0cfa"),
    async (text, mailbox, values) => {
      expect((await analyze(text, { mailbox, values })).system.complete).toBe(true);
    },
  );
  await fc.assert(property, runs(20));
});
