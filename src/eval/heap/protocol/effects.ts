/** What a turn does to others, once its timers, threads and watches have been put in terms of messages. */
import type { Actor } from "../actor.js";
import type { HeapObject } from "../heap.js";
import type { MessageTraits } from "./message-types.js";

export interface Send {
  readonly kind: "send";
  /** Nothing for a signal to the sender's own courier. */
  readonly to: Actor | undefined;
  readonly payload: HeapObject | undefined;
  readonly traits: MessageTraits;
}

export type Effect =
  | Send
  | { readonly kind: "birth"; readonly child: Actor; readonly parent: Actor | undefined }
  /** These happen in their order, at any time from now on. */
  | { readonly kind: "later"; readonly effects: Effect[]; readonly traits: MessageTraits };

export function sending(to: Actor | undefined, traits: MessageTraits, payload?: HeapObject): Send {
  return { kind: "send", to, payload, traits };
}

/** None if there is nothing to do, and no second delay around one that is there. */
export function later(effects: Effect[], traits: Omit<MessageTraits, "role">): Effect[] {
  if (effects.every(({ kind }) => kind === "later") && traits.key === undefined) return effects;
  return [{ kind: "later", effects, traits: { ...traits, role: "order" } }];
}

/** With those that come later. */
export function sendsIn(effects: readonly Effect[]): Send[] {
  return effects.flatMap((one) => (one.kind === "later" ? sendsIn(one.effects) : one.kind === "send" ? one : []));
}

/** A key that starts with the number of the place, and that is not in use. */
export function freeKey(taken: ReadonlyMap<string, unknown>, place: number): string {
  let index = 0;
  while (taken.has(`${place} ${index}`)) index++;
  return `${place} ${index}`;
}

/** In an order that does not depend on when each was added, so that equal states look equal. */
export function byKey<T>(entries: Iterable<readonly [string, T]>): Map<string, T> {
  return new Map([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}
