import { type Delivery, ORDERS, parseDelivery } from "./machine/delivery.js";
import { STEPPINGS, type Stepping } from "./machine/stepping.js";
import { builtInMailbox, MAILBOX_NAMES } from "./mailboxes/index.js";
import type { MailboxAbstraction } from "./mailboxes/mailbox.js";
import { plugIn } from "./mailboxes/plug-in.js";
import { UsageError } from "./support/errors.js";
import { enumerate, suggest } from "./support/words.js";

/** How to analyze each system. These are the command line's options. */
export interface AnalysisOptions {
  /** `auto` (the default), `exact`, `set`, `multiset`, `multiset:N`, `list:N` or `graph`; or one of your own. */
  readonly mailbox?: string | MailboxAbstraction;
  /** The default is the language's own. */
  readonly stepping?: Stepping;
  readonly values?: "auto" | "0cfa";
  /** `fifo` (the default), `pairwise` or `unordered`, then optionally `,lossy` and `,duplicating`. */
  readonly delivery?: string;
  readonly maxStates?: number;
  /** In seconds. */
  readonly timeout?: number;
  /** `false` asks for every interleaving of macro steps. */
  readonly reduction?: boolean;
}

export interface LintOptions extends AnalysisOptions {
  /** Called many times a second during a search, with the states that the system has taken so far. */
  readonly onProgress?: (progress: { readonly system: string; readonly states: number }) => void;
}

export const DEFAULT_MAX_STATES = 1_000_000;
export const DEFAULT_TIMEOUT = 60;

const KEYS = ["mailbox", "stepping", "values", "delivery", "maxStates", "timeout", "reduction", "onProgress"];

export function invalid(option: string, value: unknown, expected: string): never {
  throw new UsageError(`${option} cannot be ${JSON.stringify(value) ?? String(value)}; expected ${expected}`);
}

export function oneOf<T extends string>(option: string, value: unknown, allowed: readonly T[]): T {
  return allowed.find((known) => known === value) ?? invalid(option, value, enumerate(allowed, "or"));
}

export function deliveryOf(text: unknown = "fifo", option = "delivery"): Delivery {
  const delivery = typeof text === "string" ? parseDelivery(text) : undefined;
  return delivery ?? invalid(option, text, `${enumerate(ORDERS, "or")}, then optionally ,lossy and ,duplicating`);
}

/** Throws a `UsageError` for a wrong option. `spell` gives an option's name as the user wrote it. */
export function checkOptions(options: AnalysisOptions, spell: (key: string) => string = (key) => key): void {
  for (const key of Object.keys(options)) {
    if (!KEYS.includes(key)) throw new UsageError(`unknown option ${spell(key)}${suggest(key, KEYS)}`);
  }
  const { mailbox = "auto", stepping = "ordered", values = "auto", delivery, maxStates = 1, timeout = 1 } = options;
  if (typeof mailbox === "object") plugIn(mailbox);
  else if (mailbox !== "auto" && !(typeof mailbox === "string" && builtInMailbox(mailbox))) {
    invalid(spell("mailbox"), mailbox, enumerate(["auto", ...MAILBOX_NAMES, "a plug-in"], "or"));
  }
  oneOf(spell("stepping"), stepping, STEPPINGS);
  oneOf(spell("values"), values, ["auto", "0cfa"]);
  deliveryOf(delivery, spell("delivery"));
  if (!Number.isSafeInteger(maxStates) || maxStates < 1)
    invalid(spell("maxStates"), maxStates, "a whole number above 0");
  if (typeof timeout !== "number" || !(timeout > 0)) invalid(spell("timeout"), timeout, "a number of seconds above 0");
}
