import type { ActorSystem } from "../../model/actor-system.js";
import { livenessOf } from "../../model/actor-system.js";
import type { Stepper, Stepping } from "../../model/stepping.js";
import { Widened } from "../../model/widening.js";
import type { Exploration } from "../exploration.js";
import { AnyRung, type RungOptions } from "../rung.js";
import { Search } from "../search.js";
import { checksStates, StateChecker } from "../state-checker.js";
import { PackedSearch } from "./packed-search.js";
import { MAX_SLOTS, Unpackable } from "./step-table.js";

/** Temporal properties need the moves between states, which a packed search does not keep. */
export function isPackable(system: ActorSystem, stepping: Stepping, options: RungOptions): boolean {
  const { semantics, delivery, wholeTurns } = system;
  return (
    options.mailbox.name === "exact" &&
    options.limit === Number.POSITIVE_INFINITY &&
    delivery.order === "fifo" &&
    !delivery.duplicating &&
    !semantics.time &&
    (semantics.interleaving === "turn" ? wholeTurns : stepping !== "turn") &&
    system.actorSites.length < MAX_SLOTS &&
    livenessOf(system).length === 0
  );
}

/** The exact search of every interleaving. It is packed until there are too many actors, or a value needs the store. */
export class PackedRung extends AnyRung {
  readonly name = "exact";
  private isPacked = true;

  get exact(): boolean {
    return this.hasExactValues;
  }

  protected override explore(): void {
    try {
      super.explore();
    } catch (error) {
      if (!(error instanceof Unpackable)) throw error;
      this.isPacked = false;
      // The other search counts the same states again.
      this.budget.states -= this.search.stateCount - this.search.transientCount;
      throw new Widened();
    }
  }

  protected start(stepper: Stepper): Exploration {
    if (this.isPacked) return new PackedSearch(stepper);
    const search = new Search(stepper, () => this.options.mailbox);
    if (checksStates(this.system)) this.checker = new StateChecker(search, false);
    return search;
  }
}
