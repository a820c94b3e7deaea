import { exactMailbox } from "./exact.js";
import { type KnownMailbox, keyOf, messagesOf } from "./mailbox.js";

/**
 * The real queue, until it holds more than `bound` messages. Then it gives none for good, as if its actor were slow.
 * It has finitely many boxes and only real runs, but not all of them, so it finds faults and proves nothing.
 */
export function cappedMailbox(bound: number): KnownMailbox {
  const queue: KnownMailbox = exactMailbox();
  return {
    name: `capped:${bound}`,
    empty: queue.empty,
    enqueue: (box, message) => (box === null || queue.size(box) >= bound ? null : queue.enqueue(box, message)),
    dequeue: (box) => (box === null ? [] : queue.dequeue(box)),
    size: (box) => (box === null ? bound + 1 : queue.size(box)),
    key: (box) => (box === null ? "full" : keyOf(queue, box)),
    messages: (box) => (box === null ? [] : messagesOf(queue, box)),
  };
}
