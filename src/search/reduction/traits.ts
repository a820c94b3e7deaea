import { CLAIM } from "../../model/turns.js";
import { IntegerList } from "../../support/vector-table.js";
import type { Move, Process } from "../process.js";
import type { Scene } from "./scene.js";

const KNOWN = 1;
/** It leaves an actor in the middle of a turn that others must wait for, or it ends the run. */
const CLAIMS = 2;
/** It changes what a property reads. */
const OBSERVED = 4;
const PUBLISHES = 8;
/** It is part of a long computation, which may never end and would then keep all others waiting. */
const PAUSES = 16;

/** What keeps a move from going before others, or the state after it from being skipped. */
export class Traits {
  /** By move. */
  private readonly known = new IntegerList();

  constructor(private readonly scene: Scene) {}

  /** Whether something could be missed if the move went before others. It must be a move of the scene. */
  isVisible(move: Move): boolean {
    return (this.of(move) & (CLAIMS | OBSERVED | PAUSES)) !== 0;
  }

  /** After a write others may have new moves, which only an expansion would learn. It must be a move of the scene. */
  endsStride(move: Move): boolean {
    return (this.of(move) & (CLAIMS | PUBLISHES)) !== 0;
  }

  private of(move: Move): number {
    const { known } = this;
    while (known.length <= move.id) known.push(0);
    if (known.at(move.id) === 0) known.data[move.id] = this.find(move);
    return known.at(move.id);
  }

  private find({ seat, occupant, effects, next }: Move): number {
    const { local } = this.scene.at(seat) as Process;
    const claims =
      (this.scene.world.occupants[occupant] as Process).claim !== CLAIM.none ||
      effects.some((effect) => effect.kind === "create" && effect.occupant.claim !== CLAIM.none);
    const { propositions } = this.scene.world.stepper.machine;
    const [before, after] =
      claims || !local.hasBehavior ? [] : [propositions?.readOf(local), propositions?.readOf(next)];
    return (
      KNOWN |
      (next.pending.kind === "compute" && this.scene.world.stepper.stepping !== "small" ? PAUSES : 0) |
      (claims ? CLAIMS : 0) |
      (before?.some((value, index) => value !== after?.[index]) ? OBSERVED : 0) |
      (effects.some(({ kind }) => kind === "publish") ? PUBLISHES : 0)
    );
  }
}
