import type { Crowd } from "./crowd.js";
import type { Move } from "./process.js";
import type { World } from "./world.js";

/**
 * Analyzes the actors of one create expression at a time against all messages that they can get, to a fixed point, as
 * in "A general method for rendering static analyses for diverse concurrency models modular" by Stiévenart, Nicolay,
 * De Meuter and De Roover. There is no global state, and each move is made once, so the cost grows with the program and
 * not with its schedules.
 */
export class Modular {
  moveCount = 0;
  private readonly pending: Set<Crowd>;
  /** How many of each crowd's moves have been made. */
  private readonly made = new Map<Crowd, number>();

  constructor(
    private readonly world: World,
    private readonly onMove: (move: Move) => void,
  ) {
    this.pending = new Set(world.crowds.values());
  }

  /** Throws `Spent` if the budget runs out, and can go on after that. */
  run(): void {
    const { world, pending } = this;
    do {
      // A crowd that is added again goes to the back of the set.
      for (const crowd of pending) {
        crowd.saturate();
        pending.delete(crowd);
        for (const move of crowd.moves.slice(this.made.get(crowd))) this.make(move);
        this.made.set(crowd, crowd.moves.length);
      }
      for (const id of world.refresh()) pending.add(world.occupants[id] as Crowd);
    } while (pending.size > 0);
  }

  private make(move: Move): void {
    const { world } = this;
    this.moveCount++;
    this.onMove(move);
    for (const effect of move.effects) {
      const crowd = world.crowds.get(effect.seat);
      if (!crowd) continue;
      if (effect.kind === "send") world.arrive(crowd, effect.message);
      else if (effect.kind === "create") crowd.admit(effect.occupant.local);
      this.pending.add(crowd);
    }
  }
}
