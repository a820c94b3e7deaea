import type { ActorSystem } from "../../model/actor-system.js";
import { livenessOf } from "../../model/actor-system.js";
import type { Budget } from "../../model/budget.js";
import { exactNaming } from "../../model/identities.js";
import type { Stepper, Stepping } from "../../model/stepping.js";
import { AnyRung, type RungOptions } from "../rung.js";
import { checksStates, StateChecker } from "../state-checker.js";
import { ReducedSearch, type Reduction } from "./reduced-search.js";

/** A small search stores every state that it passes, so that its count and its budget mean what they say. */
const STRIDES_FROM = 200;

/**
 * Whether the reductions keep all that is checked of the system. They reorder moves that clocks would tell apart, skip
 * states that a temporal formula could see, and know of turns only where the language has them.
 */
export function isReducible(system: ActorSystem, stepping: Stepping): boolean {
  const { semantics, wholeTurns } = system;
  const hasTurns = semantics.interleaving === "turn";
  return !semantics.time && (hasTurns ? wholeTurns : stepping !== "turn") && livenessOf(system).length === 0;
}

/** A search in which every actor has an identity of its own however its values are widened. */
export class ReducedRung extends AnyRung<ReducedSearch> {
  private readonly reduction: Reduction;

  constructor(
    system: ActorSystem,
    stepping: Stepping,
    budget: Budget,
    options: RungOptions,
    readonly by: Reduction["by"],
    naming = exactNaming(system.identities),
  ) {
    super(system, stepping, budget, options, naming);
    this.reduction = { by, stridesFrom: options.stridesFrom ?? STRIDES_FROM, seesAllNames: !system.hasGlobalNames };
  }

  get name(): string {
    return this.options.mailbox.name;
  }

  get exact(): boolean {
    return this.name === "exact" && this.hasExactValues;
  }

  protected start(stepper: Stepper): ReducedSearch {
    const search = new ReducedSearch(stepper, this.options.mailbox, this.reduction);
    if (checksStates(this.system)) this.checker = new StateChecker(search, false);
    return search;
  }
}
