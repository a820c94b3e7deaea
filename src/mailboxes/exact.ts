import type { KnownMailbox } from "./mailbox.js";

/** A queue is a node in a trie of all queues so far, so that both operations take constant time however long it is. */
interface Queue {
  readonly id: number;
  readonly size: number;
  readonly first: number;
  readonly last: number;
  readonly withoutLast: Queue | undefined;
  withoutFirst: Queue | undefined;
  /** Most queues are made longer in just one way, which spares them the map. */
  firstLonger: Queue | undefined;
  longer: Map<number, Queue> | undefined;
}

/** The real FIFO queue. A search with it ends only if every mailbox is bounded. */
export function exactMailbox(): KnownMailbox<Queue> {
  let count = 0;
  const node = (withoutLast: Queue | undefined, last: number): Queue => {
    const size = withoutLast ? withoutLast.size + 1 : 0;
    const first = withoutLast?.size ? withoutLast.first : last;
    return {
      id: count++,
      size,
      first,
      last,
      withoutLast,
      withoutFirst: size === 1 ? withoutLast : undefined,
      firstLonger: undefined,
      longer: undefined,
    };
  };

  const enqueue = (queue: Queue, message: number): Queue => {
    queue.firstLonger ??= node(queue, message);
    if (queue.firstLonger.last === message) return queue.firstLonger;
    queue.longer ??= new Map();
    const longer = queue.longer.get(message) ?? node(queue, message);
    queue.longer.set(message, longer);
    return longer;
  };

  const withoutFirst = (queue: Queue): Queue => {
    const unknown: Queue[] = [];
    let known = queue;
    for (; !known.withoutFirst && known.withoutLast; known = known.withoutLast) unknown.push(known);
    let rest = known.withoutFirst ?? known;
    for (const prefix of unknown.reverse()) {
      rest = enqueue(rest, prefix.last);
      prefix.withoutFirst = rest;
    }
    return rest;
  };

  return {
    name: "exact",
    empty: node(undefined, -1),
    enqueue,
    dequeue: (queue) => (queue.size === 0 ? [] : [[queue.first, withoutFirst(queue)]]),
    size: (queue) => queue.size,
    key: (queue) => String(queue.id),
    made: () => count,
    messages: contents,
    show: (queue, nameOf) => `[${contents(queue).map(nameOf).join(", ")}]`,
  };
}

function contents(queue: Queue): number[] {
  const messages: number[] = [];
  for (let prefix = queue; prefix.withoutLast; prefix = prefix.withoutLast) messages.push(prefix.last);
  return messages.reverse();
}
