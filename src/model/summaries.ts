/** What a report tells of the searches of a system. */
import type { Location } from "../support/location.js";

export interface SearchSummary {
  readonly mailbox: string;
  readonly values: "exact" | "widened" | "0cfa";
  /** How it left out interleavings, if it did. */
  readonly reduction?: "order" | "symmetry";
  readonly finished: boolean;
  readonly states: number;
  readonly transitions: number;
}

export interface Traffic {
  /** The name of an actor, or `main`. */
  readonly from: string;
  readonly to: string;
  readonly tag: string;
  readonly location: Location;
}
