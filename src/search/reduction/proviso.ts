import { IntegerList } from "../../support/vector-table.js";

const NOWHERE = -1;
const EXHAUSTED = -2;
const MAX_LOOKS = 2000;

/**
 * Around a cycle the same actors could go first for ever, and the others never. So each state that lets actors wait
 * points to the states in which they wait on, and no state may point, by way of others, back to itself.
 */
export class Proviso {
  /** By state. Where the waiting actors have fallen into several groups, `further` has the other states. */
  private readonly onward = new IntegerList();
  private readonly further = new Map<number, readonly number[]>();

  add(): void {
    this.onward.push(NOWHERE);
  }

  /** Every busy actor has moved from the state, and must again whenever it is expanded again. */
  isExhausted(state: number): boolean {
    return this.onward.at(state) === EXHAUSTED;
  }

  exhaust(state: number): void {
    this.onward.data[state] = EXHAUSTED;
    if (this.further.size > 0) this.further.delete(state);
  }

  /** Tells whether the actors may wait on in these states, and if so notes that they do. */
  defer(state: number, successors: readonly number[]): boolean {
    const pending = [...successors];
    for (let looks = 0, at = pending.pop(); at !== undefined; at = pending.pop(), looks++) {
      if (at === state || looks > MAX_LOOKS) return false;
      if (this.onward.at(at) >= 0) pending.push(this.onward.at(at), ...(this.further.get(at) ?? []));
    }
    this.onward.data[state] = successors[0] ?? NOWHERE;
    if (successors.length > 1) this.further.set(state, successors.slice(1));
    else if (this.further.size > 0) this.further.delete(state);
    return true;
  }
}
