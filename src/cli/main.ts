#!/usr/bin/env node
import { causeOf } from "../support/errors.js";
import { EXIT } from "./exit.js";
import { say } from "./faults.js";
import { runCli } from "./program.js";

// A reader such as `head` may close the pipe, which is no fault of ours or the user's.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  say(`cannot write to standard output: ${causeOf(error)}`);
  process.exit(EXIT.trouble);
});
// There is nowhere left to tell of this one.
process.stderr.on("error", () => undefined);

void runCli(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
