/** What a report tells of the searches of a system. */
import type { Location } from "../support/location.js";

export interface SearchSummary {
  /** Its name in the portfolio. A stored report may lack it, as it may `outcome` and `reason`. */
  readonly name?: string;
  readonly mailbox: string;
  readonly values: "exact" | "widened" | "0cfa";
  /** How it left out interleavings, if it did. */
  readonly reduction?: "order" | "symmetry";
  readonly finished: boolean;
  readonly states: number;
  readonly transitions: number;
  /** Why it has stopped, or never started. `reason` says it in words. */
  readonly outcome?: "finished" | "unneeded" | "share" | "budget" | "timeout" | "abandoned" | "inapplicable";
  readonly reason?: string;
}

export interface Traffic {
  /** The name of an actor, or `main`. */
  readonly from: string;
  readonly to: string;
  readonly tag: string;
  readonly location: Location;
}
