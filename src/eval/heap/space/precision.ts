import { type Abstraction, EXACT } from "../../../model/abstraction.js";
import type { Precision, Runtime } from "../runtime.js";
import type { HostSemantics } from "../semantics.js";
import { Places } from "../widening.js";

/**
 * The longer a modular search takes, the sooner it gives a call up, so that it comes to an end: up to each part of the
 * budget, the splits that a call may have.
 */
const MOST_SPLITS: Record<HostSemantics["concurrency"], readonly (readonly [part: number, splits: number])[]> = {
  threads: [
    [0.012, 400],
    [0.024, 40],
    [0.036, 12],
    [0.048, 3],
    [Number.POSITIVE_INFINITY, 0],
  ],
  "event loop": [
    [0.08, Number.POSITIVE_INFINITY],
    [0.16, 100],
    [Number.POSITIVE_INFINITY, 24],
  ],
};

export function precisionOf(
  { mailbox, limit, collapsesFrom }: Abstraction,
  { host }: Runtime,
  spent: () => number,
): Precision {
  const isModular = collapsesFrom !== undefined;
  const limits = MOST_SPLITS[host.semantics.concurrency];
  return {
    // Total widening loses what happens between actors, and only a modular search lists that as a loss.
    places: limit === EXACT ? undefined : new Places(Math.max(1, limit), limit === 0 && isModular),
    mailbox: mailbox.name === "exact" ? undefined : mailbox,
    isModular,
    mostSplits: isModular ? () => limits.find(([part]) => spent() < part)?.[1] ?? 0 : undefined,
  };
}
