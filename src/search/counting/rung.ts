import { multisetMailbox } from "../../mailboxes/multiset.js";
import type { ActorSystem } from "../../model/actor-system.js";
import type { Budget } from "../../model/budget.js";
import type { ActorSite } from "../../model/sites.js";
import type { Stepper, Stepping } from "../../model/stepping.js";
import { AnyRung } from "../rung.js";
import { Coverability } from "./coverability.js";
import { CountingPlan } from "./plan.js";

/** Counting keeps no order between whole turns, and cannot tell that all actors are at rest. */
export function isCountable({ semantics }: ActorSystem, stepping: Stepping): boolean {
  return semantics.interleaving === "send" && stepping !== "turn";
}

/** A search for any number of actors. `limit` is for values, and `threshold` for the copies of one token. */
export class CountingRung extends AnyRung<Coverability> {
  readonly name = "counting";
  readonly exact = false;
  readonly plan: CountingPlan;

  constructor(
    system: ActorSystem,
    stepping: Stepping,
    budget: Budget,
    limit: number,
    private readonly threshold: number,
  ) {
    // Under 0-CFA every name goes through the store.
    const plan = new CountingPlan(system, limit > 0);
    super(system, stepping, budget, { mailbox: multisetMailbox(), limit }, plan);
    this.plan = plan;
  }

  counts(site: ActorSite): boolean {
    return this.plan.counted.has(site);
  }

  /** Given whether the program's inputs are exact: whether nothing in it holds the counted actors to a number. */
  isEndless(hasExactInputs: boolean): boolean {
    return !hasExactInputs || (this.hasExactValues && this.search.hasAccelerated);
  }

  protected start(stepper: Stepper): Coverability {
    return new Coverability(stepper, this.plan, this.threshold);
  }
}
