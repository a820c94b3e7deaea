import { keyOf, type MailboxAbstraction, messagesOf, showBox } from "./mailbox.js";

/** The queues that are not empty, ascending by channel. */
type Channels<Box> = readonly (readonly [channel: number, box: Box])[];

/** Splits a mailbox into one queue for each channel. Order holds within a channel, and not between two. */
export function splitMailbox<Box>(
  queue: MailboxAbstraction<Box>,
  channelOf: (message: number) => number,
): MailboxAbstraction<Channels<Box>> {
  const emptyKey = keyOf(queue, queue.empty);
  const replace = (channels: Channels<Box>, channel: number, box: Box): Channels<Box> => {
    const others = channels.filter(([other]) => other !== channel);
    return keyOf(queue, box) === emptyKey ? others : [...others, [channel, box] as const].sort(([a], [b]) => a - b);
  };
  return {
    name: queue.name,
    empty: [],
    enqueue(channels, message) {
      const channel = channelOf(message);
      const entry = channels.find(([other]) => other === channel);
      return replace(channels, channel, queue.enqueue(entry ? entry[1] : queue.empty, message));
    },
    dequeue: (channels) =>
      channels.flatMap(([channel, box]) =>
        [...queue.dequeue(box)].map(([message, rest]) => [message, replace(channels, channel, rest)] as const),
      ),
    size: (channels) => channels.reduce((sum, [, box]) => sum + queue.size(box), 0),
    key: (channels) => JSON.stringify(channels.map(([channel, box]) => [channel, keyOf(queue, box)])),
    messages: (channels) => channels.flatMap(([, box]) => messagesOf(queue, box)),
    show: (channels, nameOf) => channels.map(([, box]) => showBox(queue, box, nameOf)).join(" | "),
  };
}
