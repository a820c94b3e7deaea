#!/usr/bin/env node
import { runCli } from "./program.js";

// A reader such as `head` may close the pipe, which is no fault of ours or the user's.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

process.exitCode = await runCli(process.argv.slice(2));
