import type { KnownMailbox } from "../mailboxes/mailbox.js";
import type { Stepping } from "../model/stepping.js";

/** What the user has asked of the searches of one system. */
export interface SearchSettings {
  /** Nothing for `auto`. */
  readonly mailbox: KnownMailbox | undefined;
  readonly stepping: Stepping;
  /** Why the chosen mailbox or stepping may miss behavior, if it may. */
  readonly unsound: string | undefined;
  readonly values: "auto" | "0cfa";
  readonly reduction: boolean;
  /** Only searches of every interleaving, which keep their graphs, so that their states can be drawn and compared. */
  readonly plain: boolean;
  /** The protocols of its actors are searched too. */
  readonly hasProtocols?: boolean;
  readonly maxStates: number;
  /** What the budget grows to for a typed model that has shown no fault. */
  readonly modelStates?: number;
  /** In seconds. */
  readonly timeout: number;
  readonly onProgress?: (states: number) => void;
}
