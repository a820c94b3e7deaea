import { CLAIM } from "../../model/turns.js";
import { IntegerList } from "../../support/vector-table.js";
import type { ActorMove, Process } from "../product/components.js";
import type { MutableState } from "./mutable-state.js";

const KNOWN = 1;
/** It leaves an actor in the middle of a turn that others must wait for, or it ends the run. */
const CLAIMS = 2;
/** It changes what a property reads. */
const OBSERVED = 4;
const PUBLISHES = 8;
/** It is part of a long computation, which may never end and would then keep all others waiting. */
const PAUSES = 16;

/** What keeps a move of the current state from going before others, or the state after it from being skipped. */
export class Visibility {
  /** By move. */
  private readonly known = new IntegerList();

  constructor(private readonly current: MutableState) {}

  /** Whether something could be missed if the move went before others. */
  isVisible(move: ActorMove): boolean {
    return (this.of(move) & (CLAIMS | OBSERVED | PAUSES)) !== 0;
  }

  /** After a write others may have new moves, which only an expansion would learn. */
  endsStride(move: ActorMove): boolean {
    return (this.of(move) & (CLAIMS | PUBLISHES)) !== 0;
  }

  private of(move: ActorMove): number {
    const { known } = this;
    while (known.length <= move.id) known.push(0);
    if (known.at(move.id) === 0) known.data[move.id] = this.find(move);
    return known.at(move.id);
  }

  private find({ slot, component, effects, next }: ActorMove): number {
    const { local } = this.current.at(slot) as Process;
    const claims =
      (this.current.space.components[component] as Process).claim !== CLAIM.none ||
      effects.some((effect) => effect.kind === "create" && effect.component.claim !== CLAIM.none);
    const { propositions } = this.current.space.stepper.machine;
    const [before, after] =
      claims || !local.hasBehavior ? [] : [propositions?.readOf(local), propositions?.readOf(next)];
    return (
      KNOWN |
      (next.pending.kind === "compute" && this.current.space.stepper.stepping !== "small" ? PAUSES : 0) |
      (claims ? CLAIMS : 0) |
      (before?.some((value, index) => value !== after?.[index]) ? OBSERVED : 0) |
      (effects.some(({ kind }) => kind === "publish") ? PUBLISHES : 0)
    );
  }
}
