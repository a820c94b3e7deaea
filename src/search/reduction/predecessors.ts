import type { PathStep } from "../../model/events.js";
import type { ActorId, Identity } from "../../model/identities.js";
import type { Renaming } from "../../model/renaming.js";
import { renameEvent } from "../../model/renaming.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { IntegerList } from "../../support/vector-table.js";
import type { ComponentSpace } from "../product/component-space.js";
import type { ActorMove } from "../product/components.js";
import { type Permutation, renamingOf } from "./symmetry.js";

/** A run, and the name in it of each actor of the stored state at its end. */
export interface RenamedPath {
  readonly steps: readonly PathStep[];
  readonly realName: Renaming;
}

/** How each state was first reached: some moves from another state, and then perhaps a permutation. */
export class Predecessors {
  private readonly parents = new IntegerList();
  private readonly ends = new IntegerList();
  /** The ids of moves, and the complements of the numbers of permutations. */
  private readonly words = new IntegerList();
  private readonly permutations: Permutation[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(private readonly space: ComponentSpace) {}

  add(parent: number, moves: readonly ActorMove[], permutation: Permutation | undefined): void {
    for (const { id } of moves) this.words.push(id);
    if (permutation) {
      const key = [...permutation].map(([from, to]) => `${from.id}>${to.id}`).join();
      this.words.push(~remember(this.numbers, key, () => this.permutations.push(permutation) - 1));
    }
    this.parents.push(parent);
    this.ends.push(this.words.length);
  }

  parentOf(state: number): number {
    return this.parents.at(state);
  }

  /** From the first state to this one and then through `further`, with every permutation on the way undone. */
  pathTo(state: number, further: readonly ActorMove[]): RenamedPath {
    const { space } = this;
    const { identities } = space.stepper.machine.system;
    const stretches: number[][] = [further.map(({ id }) => id)];
    for (let at = state; at > 0; at = this.parents.at(at))
      stretches.push([...this.words.data.subarray(this.ends.at(at - 1), this.ends.at(at))]);

    let real = new Map<Identity, Identity>();
    // A name that has not been exchanged yet differs only by the name of its creator.
    const realName: Renaming = (name) =>
      remember(real, name, () =>
        name.creator ? identities.exact(name.site, realName<ActorId>(name.creator), name.serial) : name,
      ) as typeof name;
    const steps: PathStep[] = [];
    let isPermuted = false;
    for (const word of stretches.reverse().flat()) {
      if (word >= 0) {
        const move = present(space.moves[word]);
        for (const { slot } of move.effects) realName(slot.identity);
        steps.push(isPermuted ? this.renamed(move, realName) : move);
        continue;
      }
      const permutation = present(this.permutations[~word]);
      const rename = renamingOf(permutation, identities);
      for (const name of permutation.keys()) realName(name);
      real = new Map([...real].map(([name, image]) => [rename(name), image]));
      isPermuted = true;
    }
    return { steps, realName };
  }

  /** The same run with the parts of two interchangeable actors exchanged. */
  exchanged(steps: readonly PathStep[], a: ActorId, b: ActorId): PathStep[] {
    const permutation = new Map([a, b].map((name) => [name, name === a ? b : a]));
    const rename = renamingOf(permutation, this.space.stepper.machine.system.identities);
    return steps.map((step) => this.renamed(step, rename));
  }

  private renamed({ actor, events, next, repeat }: PathStep, rename: Renaming): PathStep {
    const { names } = this.space.stepper.machine;
    return {
      actor: rename(actor),
      events: events.map((event) => renameEvent(names, event, rename)),
      next: names.renameLocal(next, rename),
      repeat,
    };
  }
}
