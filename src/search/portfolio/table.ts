/** The searches that a system may get. `policy.ts` says how they share the budget. */
import { EXACT } from "../../model/abstraction.js";
import type { SearchMethod } from "../search.js";
import type { SearchSettings } from "../settings.js";
import type { Condition } from "./conditions.js";

export interface Plan {
  readonly name: string;
  readonly method: SearchMethod;
  /**
   * A `reference` search is as precise as the options allow, and a `fallback` is the likeliest to finish. Those for a
   * `witness` come last, and look for runs that show what is still open.
   */
  readonly role?: "reference" | "fallback" | "witness";
  /** The default is the one of the reference searches: the pinned mailbox, or else `exact`. */
  readonly mailbox?: string;
  readonly limit: number;
  readonly givenLimit?: number;
  /** It refines this search, and starts once that has finished. */
  readonly after?: string;
  readonly needs?: readonly Condition[];
  /** Where it helps it has no more states than this, however costly they are, so it leads until it has. */
  readonly leadsUpTo?: number;
  /** While it leads, its turn is so many times that of another leader. */
  readonly weight?: number;
  readonly blursMessages?: boolean;
  /** Skips the states that a saturated mailbox makes redundant. */
  readonly saturating?: boolean;
  /** The mailboxes that have stayed short in every run keep their order. */
  readonly keepsShortMailboxes?: boolean;
  readonly collapsesFrom?: number;
  readonly inputs?: "enumerated" | "sampled";
  /** A mailbox takes no message beyond its declared bound, so the search proves nothing. */
  readonly withinBounds?: boolean;
}

const REFERENCES: readonly Plan[] = [
  { name: "order", method: "order", role: "reference", limit: EXACT },
  { name: "symmetry", method: "symmetry", role: "reference", limit: EXACT, needs: ["twins"] },
  { name: "interleavings", method: "interleavings", role: "reference", limit: EXACT },
];

const witness = { method: "interleavings", role: "witness", limit: EXACT } as const;
const WITHIN_BOUNDS: Plan = { ...witness, name: "within bounds", withinBounds: true, needs: ["overflow"] };
const coarse = { method: "interleavings", saturating: true, needs: ["small"] } as const;
const flooded = { ...coarse, limit: 64, keepsShortMailboxes: true, needs: ["flood"] } as const;

/** For `--mailbox auto`. */
const AUTOMATIC: readonly Plan[] = [
  ...REFERENCES,
  { name: "modular", method: "interleavings", role: "fallback", mailbox: "set", limit: 0, collapsesFrom: 0 },
  // For many actors.
  {
    name: "blurred messages",
    method: "order",
    limit: EXACT,
    blursMessages: true,
    leadsUpTo: 3000,
    needs: ["reports", "no flood"],
  },
  {
    name: "pairs",
    method: "pairs",
    limit: EXACT,
    leadsUpTo: 150_000,
    weight: 8,
    needs: ["closed heap", "no crowd", "no flood"],
  },
  {
    name: "crowd counting",
    method: "counting",
    limit: 64,
    givenLimit: 4,
    leadsUpTo: 50_000,
    weight: 4,
    needs: ["closed heap", "crowd"],
  },
  { name: "counting", method: "counting", limit: 16 },
  { name: "coarse counting", method: "counting", limit: 0, needs: ["no finer count"] },
  { name: "fine counting", method: "counting", limit: 64, after: "counting" },
  { name: "unordered", method: "order", mailbox: "multiset", limit: EXACT, needs: ["races", "no flood"] },
  // For values without end.
  { name: "coarse order", method: "order", limit: 6, needs: ["no flood"] },
  { name: "widened order", method: "order", limit: 64, after: "coarse order" },
  { ...coarse, name: "list:1", mailbox: "list:1", limit: 1 },
  { ...coarse, name: "list:2", mailbox: "list:2", limit: 2, after: "list:1" },
  { ...coarse, name: "graph", mailbox: "graph", limit: 2, after: "list:1" },
  { ...coarse, name: "list:8", mailbox: "list:8", limit: 8, after: "list:2" },
  { ...coarse, name: "multiset:40", mailbox: "multiset:40", limit: 40, after: "list:8" },
  // For mailboxes without end.
  { ...flooded, name: "flooded multiset:1", mailbox: "multiset:1" },
  { ...flooded, name: "flooded graph", mailbox: "graph" },
  { ...flooded, name: "flooded list:8", mailbox: "list:8", limit: EXACT, after: "flooded multiset:1" },
  { ...flooded, name: "flooded multiset:16", mailbox: "multiset:16", after: "flooded multiset:1" },
  {
    name: "enumerated inputs",
    method: "order",
    role: "witness",
    limit: EXACT,
    inputs: "enumerated",
    needs: ["choices"],
  },
  { ...witness, name: "sampled inputs", inputs: "sampled", needs: ["inputs"] },
  WITHIN_BOUNDS,
];

/** For any other `--mailbox`. Only the values fall back, and at last the busiest mailboxes become sets. */
const PINNED: readonly Plan[] = [
  ...REFERENCES,
  { name: "widened", method: "interleavings", limit: 64 },
  { name: "coarsely widened", method: "interleavings", limit: 6 },
  { name: "saturated", method: "interleavings", limit: 64, saturating: true },
  { name: "0-CFA", method: "interleavings", limit: 0, saturating: true },
  { name: "collapsed", method: "interleavings", role: "fallback", limit: 0, saturating: true, collapsesFrom: 2 },
  WITHIN_BOUNDS,
];

/** Under 0-CFA no search keeps values, and those that differ in nothing else are one. */
export function plansFor({ mailbox, values }: SearchSettings): readonly Plan[] {
  const table = mailbox ? PINNED : AUTOMATIC;
  if (values === "auto") return table;
  const keyOf = ({ name, limit, after, needs, ...rest }: Plan): string => JSON.stringify(rest);
  return table
    .filter((plan, index) => table.findIndex((other) => keyOf(other) === keyOf(plan)) === index)
    .map((plan) => (plan.role === "witness" ? plan : { ...plan, limit: 0 }));
}
