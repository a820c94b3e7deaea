import type { Naming } from "../../eval/isolated/context.js";
import { invariantsOf } from "../../ir/formula.js";
import type { Budget } from "../../model/budget.js";
import type { Stepper, Stepping } from "../../model/stepping.js";
import { Judge, judgesStates } from "../judge.js";
import { AnyRung, type RungOptions } from "../rung.js";
import type { System } from "../system.js";
import { ReducedSearch, type Reduction } from "./reduced-search.js";

/** A small search stores every state that it passes, so that its count and its budget mean what they say. */
const STRIDES_FROM = 200;

/**
 * Whether the reductions keep all that is checked of the system. They reorder moves that clocks would tell apart, skip
 * states that a temporal formula could see, and know of turns only where the language has them.
 */
export function isReducible({ code, wholeTurns }: System, stepping: Stepping): boolean {
  const { semantics, specification } = code.program;
  const hasTurns = semantics.interleaving === "turn";
  return (
    !semantics.time &&
    (hasTurns ? wholeTurns : stepping !== "turn") &&
    (specification?.properties ?? []).every(({ formula }) => invariantsOf(formula) !== undefined)
  );
}

/** A search in which every actor has an identity of its own however its values are widened. */
export class ReducedRung extends AnyRung<ReducedSearch> {
  private readonly reduction: Reduction;

  constructor(
    system: System,
    stepping: Stepping,
    budget: Budget,
    options: RungOptions,
    readonly by: Reduction["by"],
    naming: Naming = { nameChild: (site, parent) => system.identities.exact(site, parent.self, parent.serial++) },
  ) {
    super(system, stepping, budget, options, naming);
    const { operations, main } = system.code;
    const conjuresNames = operations.some(({ operator, routine }) => operator.kind === "peer" && routine !== main);
    this.reduction = { by, stridesFrom: options.stridesFrom ?? STRIDES_FROM, seesAllNames: !conjuresNames };
  }

  get name(): string {
    return this.options.mailbox.name;
  }

  get exact(): boolean {
    return this.name === "exact" && this.hasExactValues;
  }

  protected start(stepper: Stepper): ReducedSearch {
    const search = new ReducedSearch(stepper, this.options.mailbox, this.reduction);
    if (judgesStates(this.system.code.program)) this.judge = new Judge(search, false);
    return search;
  }
}
