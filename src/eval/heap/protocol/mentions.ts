import type { ActorId } from "../../../model/identities.js";
import { NotIsolated } from "../signals.js";

/** The actors of a turn, and the positions among them of those that its message names. */
interface Reading {
  readonly all: readonly ActorId[];
  readonly mentions: readonly number[];
}

const MOST_READINGS = 64;

/** There is one, unless a name is a summary. That may mean any of its actors that the receiver knows, or another. */
export function readingsOf(known: readonly ActorId[], mentioned: readonly ActorId[]): Reading[] {
  let readings: Reading[] = [{ all: known, mentions: [] }];
  for (const name of mentioned) {
    readings = readings.flatMap(({ all, mentions }) => {
      const places = known.flatMap((other, position) =>
        other === name && !mentions.includes(position) ? position : [],
      );
      const old = places.map((position) => ({ all, mentions: [...mentions, position] }));
      return old.length > 0 && !name.summary
        ? old
        : [...old, { all: [...all, name], mentions: [...mentions, all.length] }];
    });
    if (readings.length > MOST_READINGS) throw new NotIsolated();
  }
  return readings;
}
