import type { ComponentSpace } from "./component-space.js";
import type { ActorMove } from "./components.js";
import type { SummaryProcess } from "./summary-process.js";

/**
 * Analyzes the actors of one create expression at a time against all messages that they can get, to a fixed point, as
 * in "A general method for rendering static analyses for diverse concurrency models modular" by Stiévenart, Nicolay,
 * De Meuter and De Roover. There is no global state, and each move is made once, so the cost grows with the program and
 * not with its schedules.
 */
export class Modular {
  private readonly pending: Set<SummaryProcess>;
  /** How many of each summary process's moves have been made. */
  private readonly made = new Map<SummaryProcess, number>();
  private readonly moves: ActorMove[] = [];

  constructor(private readonly space: ComponentSpace) {
    this.pending = new Set(space.summaries.values());
  }

  /** Throws `Spent` if the budget runs out, and can go on after that. Each call tells of every move so far. */
  run(onMove: (move: ActorMove) => void): void {
    const { space, pending } = this;
    for (const move of this.moves) onMove(move);
    do {
      // A summary process that is added again goes to the back of the set.
      for (const summary of pending) {
        summary.saturate();
        pending.delete(summary);
        for (const move of summary.moves.slice(this.made.get(summary))) {
          onMove(move);
          this.make(move);
          this.moves.push(move);
        }
        this.made.set(summary, summary.moves.length);
      }
      for (const id of space.refresh()) pending.add(space.components[id] as SummaryProcess);
    } while (pending.size > 0);
  }

  private make(move: ActorMove): void {
    const { space } = this;
    for (const effect of move.effects) {
      const summary = space.summaries.get(effect.slot);
      if (!summary) continue;
      if (effect.kind === "send") space.arrive(summary, effect.message);
      else if (effect.kind === "create") summary.admit(effect.component.local);
      this.pending.add(summary);
    }
  }
}
