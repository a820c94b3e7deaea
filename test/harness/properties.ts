import { SCALE } from "./sizes.js";

/** `numRuns` is the full size of a property test. `SEED=7` runs it on other programs. */
export function runs(numRuns: number) {
  return { seed: Number(process.env.SEED ?? 1), numRuns: Math.ceil(numRuns * SCALE) };
}
