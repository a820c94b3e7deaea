import type { KnownMailbox } from "./mailbox.js";
import { setMailbox } from "./set.js";

interface BoundedList {
  readonly ordered: boolean;
  readonly messages: readonly number[];
}

/** Exact up to `bound` messages. Past that it is a set, until it runs empty. */
export function listMailbox(bound: number): KnownMailbox<BoundedList> {
  return {
    name: `list:${bound}`,
    empty: { ordered: true, messages: [] },
    saturates: true,
    enqueue({ ordered, messages }, message) {
      if (ordered && messages.length < bound) return { ordered, messages: [...messages, message] };
      const set = ordered ? messages.reduce(setMailbox.enqueue, setMailbox.empty) : messages;
      return { ordered: false, messages: setMailbox.enqueue(set, message) };
    },
    dequeue({ ordered, messages }) {
      if (ordered) return messages.slice(0, 1).map((first) => [first, { ordered, messages: messages.slice(1) }]);
      return [...setMailbox.dequeue(messages)].map(([message, rest]) => [
        message,
        { ordered: rest.length === 0, messages: rest },
      ]);
    },
    size: ({ ordered, messages }) => (ordered ? messages.length : Number.POSITIVE_INFINITY),
    key: ({ ordered, messages }) => `${ordered ? "" : "~"}${messages}`,
    messages: ({ messages }) => messages,
    show: ({ ordered, messages }, nameOf) =>
      ordered ? `[${messages.map(nameOf).join(", ")}]` : `{${messages.map(nameOf).join(", ")}}`,
  };
}
