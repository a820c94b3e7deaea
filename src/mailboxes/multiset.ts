import type { KnownMailbox } from "./mailbox.js";

/** Ascending by message. A count of `Infinity` means "more than the bound". */
type Counts = readonly (readonly [message: number, count: number])[];

function withCount(counts: Counts, message: number, count: number): Counts {
  const others = counts.filter(([other]) => other !== message);
  return count === 0 ? others : [...others, [message, count] as const].sort(([a], [b]) => a - b);
}

/** How often each message waits, exactly up to `bound` of each. It forgets their order. */
export function multisetMailbox(bound = Number.POSITIVE_INFINITY): KnownMailbox<Counts> {
  return {
    name: Number.isFinite(bound) ? `multiset:${bound}` : "multiset",
    empty: [],
    saturates: Number.isFinite(bound),
    enqueue(counts, message) {
      const count = (counts.find(([other]) => other === message)?.[1] ?? 0) + 1;
      return withCount(counts, message, count > bound ? Number.POSITIVE_INFINITY : count);
    },
    // One less than "more than the bound" is the bound itself, or still more. It is never a sudden zero.
    dequeue: (counts) =>
      counts.flatMap(([message, count]) =>
        (Number.isFinite(count) ? [count - 1] : [bound, count]).map(
          (left) => [message, withCount(counts, message, left)] as const,
        ),
      ),
    size: (counts) => counts.reduce((sum, [, count]) => sum + count, 0),
    key: (counts) => counts.join(" "),
    messages: (counts) => counts.map(([message]) => message),
    show: (counts, nameOf) =>
      `{${counts.map(([message, count]) => `${nameOf(message)} ×${Number.isFinite(count) ? count : "∞"}`).join(", ")}}`,
  };
}
