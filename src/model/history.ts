/** A run, reduced to what tells whether a part of it can be repeated for ever. Equal things have equal numbers. */
import { spanKey } from "../support/location.js";
import { hasEnded, type PathStep } from "./events.js";

/** What one step does. */
export interface Change {
  /** The new state of each part of the system that it has touched, but for the mailboxes. */
  readonly states: readonly (readonly [part: number, state: number])[];
  /** `create` is the `spanKey` of the receiver's create. */
  readonly sent: readonly { readonly receiver: number; readonly create: string; readonly message: number }[];
  /** A message that `stays` also keeps its place in the mailbox. */
  readonly received?: { readonly receiver: number; readonly message: number; readonly stays: boolean };
  /** What could have happened instead. A loop may put off for ever only the receivers that it floods. */
  readonly passedOver?: readonly number[];
  /** The receivers whose mailboxes it has found or left empty, where the order of turns depends on that. */
  readonly emptied?: readonly number[];
}

export function changesOf(path: readonly PathStep[]): Change[] {
  const ended = new Set<number>();
  return path.map(({ actor, events, next, repeat }) => {
    const states: Change["states"][number][] = [[actor.id, next.id]];
    const sent: Change["sent"][number][] = [];
    let received: Change["received"];
    for (const event of events) {
      if (event.kind === "create") states.push([event.child.self.id, event.child.id]);
      else if (event.kind === "publish") states.push([event.record.id, event.contents.id]);
      else if (event.kind === "receive") received = { receiver: actor.id, message: event.message.id, stays: repeat };
      else if (event.kind === "send" && !event.lost && !event.message.amends && !ended.has(event.receiver.id)) {
        const { id, site } = event.receiver;
        sent.push({ receiver: id, create: spanKey(site.span), message: event.message.id });
      }
    }
    if (hasEnded(next)) ended.add(actor.id);
    return { states, sent, received };
  });
}
