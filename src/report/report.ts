/** The report, as the library returns it and as `--format json` writes it. */

import type { Skipped } from "../model/losses.js";
import type { SearchSummary, Traffic } from "../model/summaries.js";
import type { Finding } from "../rules/finding.js";
import type { CheckCounts, Unchecked } from "../rules/tally.js";
import type { Location } from "../support/location.js";

export interface Report {
  readonly version: 1;
  readonly findings: readonly Finding[];
  readonly systems: readonly SystemReport[];
  readonly skipped: readonly Skipped[];
  /** Findings that are known and accepted, if there are any. They are not among `findings`, and never fail a run. */
  readonly suppressed?: readonly SuppressedFinding[];
  /** Present if a baseline was used. `stale` counts its entries that are fixed. */
  readonly baseline?: { readonly file: string; readonly stale: number };
  /** Present if the report is that of a part of the systems. */
  readonly shard?: Shard;
}

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}

export interface SuppressedFinding extends Finding {
  readonly suppression:
    | { readonly kind: "comment"; readonly reason?: string; readonly location: Location }
    | { readonly kind: "baseline" };
}

export interface SystemReport {
  readonly name: string;
  readonly location: Location;
  /** The analysis gave nothing up. What depends on code outside the run may be unchecked all the same. */
  readonly complete: boolean;
  /** Why it is not complete, or why it is less precise than it could be. */
  readonly shortfall?: string;
  /** Explored by all searches together. */
  readonly states: number;
  readonly assumptions: readonly { readonly message: string; readonly location: Location }[];
  readonly actors: readonly ActorReport[];
  /** Who may send what to whom, with an entry for each send expression. */
  readonly traffic: readonly Traffic[];
  /** By rule. */
  readonly checks: Readonly<Record<string, CheckCounts>>;
  /** The checks that are neither proved nor findings. A stored report may lack it. */
  readonly unchecked?: readonly Unchecked[];
  readonly searches: readonly SearchSummary[];
}

export interface ActorReport {
  readonly name: string;
  /** The create expression. One entry covers all actors that it creates. */
  readonly location: Location;
  /** The proved upper bound on waiting messages. */
  readonly bound: number | null;
  /** The most waiting messages in a concrete run. */
  readonly peak: number;
  /** What is proved holds however many actors the expression creates. */
  readonly anyNumber?: true;
  /** In Rebeca: a queue size that is proved to do. It counts the running message too, and after an exact search is the least. */
  readonly queueSize?: number;
}
