import type { KnownMailbox } from "../mailboxes/mailbox.js";

/** The limit of values that are never widened. */
export const EXACT = Number.POSITIVE_INFINITY;

/** How coarsely one search sees the states of a system. */
export interface Abstraction {
  readonly mailbox: KnownMailbox;
  /** The mailboxes that the actors of some creates get in its place, by the `spanKey` of the create. */
  readonly exceptions?: ReadonlyMap<string, KnownMailbox>;
  /** How many different values a place holds before it is widened. With 0 every place is, which is 0-CFA. */
  readonly limit: number;
  /** For the counting of a crowd on a shared heap: a lower limit for what messages and new actors are given. */
  readonly givenLimit?: number | undefined;
  /** What many actors report to one is widened long before that, so that their messages become alike. */
  readonly blursMessages?: boolean;
  /** Skips the states that a saturated mailbox makes redundant. */
  readonly saturating?: boolean;
  /**
   * The size from which a mailbox becomes a set, and its actor is no longer part of the global state. With 0 that holds
   * of all actors from the start, and the search is modular: it takes one actor at a time.
   */
  readonly collapsesFrom?: number;
  /** By default an input is a range. It may be tried value by value, or with a few values only, which proves nothing. */
  readonly inputs?: "enumerated" | "sampled";
}

export function isModular({ collapsesFrom }: Abstraction): boolean {
  return collapsesFrom === 0;
}
