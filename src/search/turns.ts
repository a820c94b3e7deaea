import type { Claim } from "../model/turns.js";
import { CLAIM, outranks } from "../model/turns.js";
import type { World } from "./world.js";

/** Who may move in the states of a search, which are `vector` up to `length`. Nothing here allocates. */
export class Turns {
  private seats = new Uint8Array(16);

  /** 1 for each seat that may move, or nothing if all may. It is valid until the next call. */
  allowed(world: World, vector: Int32Array, length: number): Uint8Array | undefined {
    const holder = this.holder(world, vector, length);
    if (holder < 0) return undefined;
    const seats = this.nobody(length);
    seats[holder] = 1;
    // Who made whom is not known of actors that stand for many, so any of them may be the one that goes on.
    for (let seat = 0; seat < length; seat++) {
      const occupant = world.occupants[vector[seat] as number];
      if (occupant?.kind === "crowd") seats[seat] = 1;
      else if (occupant?.kind === "process" && occupant.claim === CLAIM.last && occupant.local.self.summary)
        seats[seat] = 1;
    }
    return seats;
  }

  /** Whether the state is inside a turn or the start-up, or the end of a run that has failed. */
  isTransient(world: World, vector: Int32Array, length: number): boolean {
    return this.holder(world, vector, length) >= 0;
  }

  /** Brings a state that a move has just made to the time of its next event. */
  passTime(_world: World, _vector: Int32Array, _length: number): void {}

  /** The seat that goes on, or -1. */
  protected holder({ occupants }: World, vector: Int32Array, length: number): number {
    let best: Claim = CLAIM.none;
    let holder = -1;
    for (let seat = 0; seat < length; seat++) {
      const occupant = occupants[vector[seat] as number];
      if (occupant?.kind !== "process" || !outranks(occupant.claim, best)) continue;
      best = occupant.claim;
      holder = seat;
    }
    return holder;
  }

  protected nobody(length: number): Uint8Array {
    if (this.seats.length < length) this.seats = new Uint8Array(2 * length);
    return this.seats.fill(0);
  }
}
