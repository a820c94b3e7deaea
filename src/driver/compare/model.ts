/** A comparison, as `compare --format json` writes it. */

import type { Skipped } from "../../model/losses.js";
import type { Verdict } from "../../rules/finding.js";
import type { Location } from "../../support/location.js";

export interface ComparisonReport {
  readonly version: 1;
  readonly title: string;
  readonly description?: string;
  readonly repetitions: number;
  /** For each system, a row for each analysis. */
  readonly rows: readonly Row[];
  readonly skipped: readonly Skipped[];
}

export interface Row {
  readonly file: string;
  /** Its name in a report. A λα or Rebeca file is one system, which has the name of the file. */
  readonly system: string;
  readonly analysis: string;
  /** The abstraction that the row is for. */
  readonly mailbox: string;
  readonly stepping: string;
  readonly values: string;
  readonly delivery: string;
  /** Of a sweep: the least bound that gives the best precision. */
  readonly sweep?: number;
  readonly complete: boolean;
  /** `unfinished` has passed its budget. `unsound` has finished, but may miss behavior. */
  readonly status: "complete" | "unfinished" | "unsound";
  /** Why it is not complete, or what the search had to give up to finish. */
  readonly note?: string;
  /** Of the flow graph. */
  readonly states: number;
  readonly transitions: number;
  /** The median time of the searches, without the replay of their alarms. */
  readonly ms: number;
  /** The number of error and warning findings, which `findings` lists. */
  readonly alarms: number;
  readonly findings: readonly { readonly rule: string; readonly verdict: Verdict; readonly location: Location }[];
  /** How many checks are left unchecked, if some depend on what is outside the code. */
  readonly unchecked?: number;
  /** By actor. */
  readonly bounds: Readonly<Record<string, number | null>>;
  /** Null where it cannot be counted, and `unmeasured` then says why. */
  readonly spurious: Spurious | null;
  readonly unmeasured?: string;
}

/** What an abstract search has that the exact search has not. */
export interface Spurious {
  readonly mailboxes: number;
  /** Messages taken from spurious mailboxes. */
  readonly messagesFromSpurious: number;
  /** Messages taken from a real mailbox, which some queue that it stands for does not have at its front. */
  readonly messagesFromReal: number;
  /** One of the two searches did not finish, or skipped states, or some messages could not be told apart. */
  readonly estimate: boolean;
}
