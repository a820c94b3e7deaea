import type { MailboxAbstraction } from "../../mailboxes/mailbox.js";
import type { Budget } from "../../model/budget.js";
import type { Message } from "../../model/events.js";
import { VectorTable } from "../../support/vector-table.js";

export interface Dated {
  readonly message: Message;
  readonly arrival: number;
  /** Infinite if there is none. */
  readonly deadline: number;
}

/**
 * An actor's clock and messages. Their times count from the time of the state, which is that of its next event. So
 * two states that differ only by a shift have equal bags.
 */
export interface Bag {
  /** The time of the state, if the program can read it, and else 0. */
  readonly epoch: number;
  readonly clock: number;
  /** In one order for equal bags, with the earliest arrival first. */
  readonly entries: readonly Dated[];
}

export function withEntry(bag: Bag, entry: Dated): Bag {
  const order = (a: Dated, b: Dated): number =>
    a.arrival - b.arrival || a.message.id - b.message.id || (a.deadline === b.deadline ? 0 : a.deadline - b.deadline);
  return { ...bag, entries: [...bag.entries, entry].sort(order) };
}

/** The bag as it is so much later. A clock never stays behind. */
export function later({ epoch, clock, entries }: Bag, by: number, absolute: boolean): Bag {
  return {
    epoch: absolute ? epoch + by : 0,
    clock: Math.max(0, clock - by),
    entries: entries.map(({ message, arrival, deadline }) => ({
      message,
      arrival: arrival - by,
      deadline: deadline - by,
    })),
  };
}

/** Lets bags be interned and shown as mailboxes. `TimedComponentSpace` itself puts messages in and takes them out. */
export function bags(budget: Budget): MailboxAbstraction<Bag> {
  const table = new VectorTable();
  let numbers = new Float64Array(64);
  return {
    name: "exact",
    empty: { epoch: 0, clock: 0, entries: [] },
    enqueue() {
      throw new Error("a message for a bag needs its times");
    },
    dequeue: () => [],
    size: ({ entries }) => entries.length,
    key({ epoch, clock, entries }) {
      const length = 2 + 3 * entries.length;
      if (numbers.length < length) numbers = new Float64Array(2 * length);
      let at = 0;
      numbers[at++] = epoch;
      numbers[at++] = clock;
      for (const { message, arrival, deadline } of entries) {
        numbers[at++] = message.id;
        numbers[at++] = arrival;
        numbers[at++] = deadline;
      }
      budget.charge(length);
      return String(table.intern(new Int32Array(numbers.buffer), 2 * length));
    },
    messages: ({ entries }) => entries.map(({ message }) => message.id),
    show({ clock, entries }, nameOf) {
      const signed = (time: number): string => (time < 0 ? `${time}` : `+${time}`);
      const items = entries.map(
        ({ message, arrival, deadline }) =>
          `${nameOf(message.id)}${arrival === 0 ? "" : ` at ${signed(arrival)}`}${Number.isFinite(deadline) ? ` due ${signed(deadline)}` : ""}`,
      );
      return `{${items.join(", ")}}${clock > 0 ? ` busy until +${clock}` : ""}`;
    },
  };
}
