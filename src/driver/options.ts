import type { Library } from "../libraries/classes/library.js";
import { type Delivery, ORDERS, parseDelivery } from "../mailboxes/delivery.js";
import { builtInMailbox, MAILBOX_NAMES } from "../mailboxes/index.js";
import type { MailboxAbstraction } from "../mailboxes/mailbox.js";
import { plugIn } from "../mailboxes/plug-in.js";
import { STEPPINGS, type Stepping } from "../model/stepping.js";
import { catalogEntry, noSuchRule } from "../report/catalog.js";
import type { Shard } from "../report/report.js";
import { invalid, oneOf } from "../support/arguments.js";
import { UsageError } from "../support/errors.js";
import { enumerate, suggest } from "../support/words.js";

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

export const RULE_SETTINGS = ["off", "note", "warning", "error"] as const;
export type RuleSetting = (typeof RULE_SETTINGS)[number];
export type RuleLevels = Readonly<Record<string, RuleSetting>>;

export const FAIL_ON = ["confirmed", "likely", "possible", "never"] as const;
export type FailOn = (typeof FAIL_ON)[number];

/** An option overrides what a config says. */
export interface LintOptions extends AnalysisOptions {
  /** The config for all files, or `false` for none. `lint` takes by default the nearest above each file. */
  readonly config?: string | false;
  /** The file of known findings, or `false` for none. `lint` takes by default the nearest above the paths. */
  readonly baseline?: string | false;
  /** The property file of every Rebeca model, or `false` for none. The default is the one of each model's own name. */
  readonly property?: string | false;
  /** By the id of the rule. */
  readonly rules?: RuleLevels;
  /** Patterns to leave out besides the config's, from the working folder. */
  readonly exclude?: readonly string[];
  /** Leaves out an excluded or ignored file even if it is named. */
  readonly forceExclude?: boolean;
  /** `false` takes the files that git ignores too. */
  readonly gitignore?: boolean;
  /** Analyzes only this part of the systems. */
  readonly shard?: Shard;
  /** How many threads to use. By default, more are started while the run shows that it pays. */
  readonly jobs?: number;
  /** In megabytes, for the thread that analyzes a system. */
  readonly maxMemory?: number;
  /** Actor libraries that are not built in. */
  readonly libraries?: readonly Library[];
  /** Called many times a second during a search, with the states that the system has taken so far. */
  readonly onProgress?: (progress: { readonly system: string; readonly states: number }) => void;
}

export const DEFAULT_MAX_STATES = 1_000_000;
/** What the default grows to for a typed model, whose states are finite, if it has shown no fault. */
export const MODEL_MAX_STATES = 3_000_000;
export const DEFAULT_TIMEOUT = 60;

export const ANALYSIS_KEYS = [
  "mailbox",
  "stepping",
  "values",
  "delivery",
  "maxStates",
  "timeout",
  "reduction",
] as const;

type Demand = readonly [holds: (value: unknown) => boolean, expected: string];

const isObject = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);
const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) > 0;
const isShard = (value: unknown): boolean => {
  const { index, count }: Record<string, unknown> = Object(value);
  return isCount(index) && isCount(count) && index <= count;
};
const COUNT: Demand = [isCount, "a whole number above 0"];
const FLAG: Demand = [(value) => typeof value === "boolean", "true or false"];
const FILE: Demand = [(value) => value === false || isText(value), "the path of a file"];

const DEMANDS: Readonly<Record<Exclude<keyof LintOptions, keyof AnalysisOptions>, Demand>> = {
  config: FILE,
  baseline: FILE,
  property: FILE,
  rules: [isObject, "an object with a level for each rule"],
  exclude: [(value) => Array.isArray(value) && value.every(isText), "a list of patterns that are not empty"],
  forceExclude: FLAG,
  gitignore: FLAG,
  shard: [isShard, "an index and a count, with the index from 1 to the count"],
  jobs: COUNT,
  maxMemory: COUNT,
  libraries: [(value) => Array.isArray(value) && value.every(isObject), "a list of objects"],
  onProgress: [(value) => typeof value === "function", "a function"],
};

const KEYS = [...ANALYSIS_KEYS, ...Object.keys(DEMANDS)];

export function deliveryOf(text: unknown = "fifo", option = "delivery"): Delivery {
  const delivery = typeof text === "string" ? parseDelivery(text) : undefined;
  return delivery ?? invalid(option, text, `${enumerate(ORDERS, "or")}, then optionally ,lossy and ,duplicating`);
}

/** Throws a `UsageError` for a wrong option. `spell` gives an option's name as the user wrote it. */
export function checkOptions(options: LintOptions, spell: (key: string) => string = (key) => key): void {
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
  for (const [key, [holds, expected]] of Object.entries(DEMANDS)) {
    const value: unknown = Reflect.get(options, key);
    if (value !== undefined && !holds(value)) invalid(spell(key), value, expected);
  }
  for (const [id, setting] of Object.entries(options.rules ?? {})) {
    if (!catalogEntry(id)) throw new UsageError(noSuchRule(id));
    oneOf(`the level of ${id}`, setting, RULE_SETTINGS);
  }
}
