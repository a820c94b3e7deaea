/** `npm test` is the quick size. `SCALE=1` is the full one of `.ci/run`, and a larger scale runs more generated programs. */
export const SCALE = Number(process.env.SCALE ?? 1 / 16);

export const IS_FULL_SIZE = SCALE >= 1;

/** All the fixtures at full size, and else every fourth. */
export function sampled<T>(fixtures: readonly T[]): T[] {
  return fixtures.filter((_, index) => IS_FULL_SIZE || index % 4 === 0);
}
