import type { Budget } from "../../model/budget.js";

/** A unit of this evaluator's work takes about so many times as long as one of a search of interned states. */
export const WEIGHT = 8;

/** Charges this evaluator's work to a budget, so that a budget lasts about as long in every language. */
export class Meter {
  private work = 0;

  constructor(readonly account: Budget) {}

  /** The part of the whole budget that has gone through this meter. */
  get spent(): number {
    return this.account.inStates(this.work) / this.account.maxStates;
  }

  charge(work: number): void {
    this.work += WEIGHT * work;
    this.account.charge(WEIGHT * work);
  }

  /** Throws `Spent` if the allowance is used up. */
  spend(work: number): void {
    this.work += WEIGHT * work;
    this.account.spend(WEIGHT * work);
  }
}
