import type { Claim } from "../../model/turns.js";
import { CLAIM, outranks } from "../../model/turns.js";
import type { ComponentSpace } from "./component-space.js";

/** Who may move in the states of a search, which are `vector` up to `length`. Nothing here allocates. */
export class Turns {
  private slots = new Uint8Array(16);

  /** 1 for each slot that may move, or nothing if all may. It is valid until the next call. */
  allowed(space: ComponentSpace, vector: Int32Array, length: number): Uint8Array | undefined {
    const holder = this.holder(space, vector, length);
    if (holder < 0) return undefined;
    const slots = this.nobody(length);
    slots[holder] = 1;
    // Who made whom is not known of actors that stand for many, so any of them may be the one that goes on.
    for (let slot = 0; slot < length; slot++) {
      const component = space.components[vector[slot] as number];
      if (component?.kind === "summary") slots[slot] = 1;
      else if (component?.kind === "process" && component.claim === CLAIM.last && component.local.self.summary)
        slots[slot] = 1;
    }
    return slots;
  }

  /** Whether the state is inside a turn or the start-up, or the end of a run that has failed. */
  isTransient(space: ComponentSpace, vector: Int32Array, length: number): boolean {
    return this.holder(space, vector, length) >= 0;
  }

  /** Brings a state that a move has just made to the time of its next event. */
  passTime(_world: ComponentSpace, _vector: Int32Array, _length: number): void {}

  /** The slot that goes on, or -1. */
  protected holder({ components }: ComponentSpace, vector: Int32Array, length: number): number {
    let best: Claim = CLAIM.none;
    let holder = -1;
    for (let slot = 0; slot < length; slot++) {
      const component = components[vector[slot] as number];
      if (component?.kind !== "process" || !outranks(component.claim, best)) continue;
      best = component.claim;
      holder = slot;
    }
    return holder;
  }

  protected nobody(length: number): Uint8Array {
    if (this.slots.length < length) this.slots = new Uint8Array(2 * length);
    return this.slots.fill(0);
  }
}
