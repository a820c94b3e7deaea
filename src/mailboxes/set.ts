import type { KnownMailbox } from "./mailbox.js";

/** Which messages wait, in ascending order. It forgets their order and their number. */
export const setMailbox: KnownMailbox<readonly number[]> = {
  name: "set",
  empty: [],
  saturates: true,
  enqueue: (set, message) => (set.includes(message) ? set : [...set, message].sort((a, b) => a - b)),
  dequeue: (set) =>
    set.flatMap((message, index) => [
      [message, set.toSpliced(index, 1)],
      [message, set],
    ]),
  size: (set) => (set.length === 0 ? 0 : Number.POSITIVE_INFINITY),
  key: (set) => set.join(),
  messages: (set) => set,
};
