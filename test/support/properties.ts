const SCALE = Number(process.env.SCALE ?? 1 / 8);

/** Only so many runs are sure to have every kind of case. */
export const IS_FULL_SIZE = SCALE >= 1;

/**
 * `numRuns` is the size of a property test in `.ci/run`, which sets `SCALE=1`. A plain `npm test` runs an eighth of it,
 * and `SEED=7 SCALE=20 npm test` runs twenty times as many, on other programs.
 */
export function runs(numRuns: number) {
  return { seed: Number(process.env.SEED ?? 1), numRuns: Math.ceil(numRuns * SCALE) };
}
