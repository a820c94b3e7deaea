/** `SEED=7 SCALE=20 npm test` runs the property tests on other programs, and on twenty times as many. */
export function runs(numRuns: number) {
  return { seed: Number(process.env.SEED ?? 1), numRuns: Math.ceil(numRuns * Number(process.env.SCALE ?? 1)) };
}

export const TIME_LIMIT = 120_000 * Math.max(1, Number(process.env.SCALE ?? 1));
