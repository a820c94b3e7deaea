import type { Run } from "../../../src/index.js";

/** The `console.log` lines of one of our runs. */
export function printedBy({ trace }: Run): string[] {
  return trace.filter(({ kind }) => kind === "output").map(({ step }) => step.replace(/^prints /, ""));
}

/** Far more than any of the scripts takes. */
export const MAX_STEPS = 20_000;
