/**
 * Which actors and shared records a value names, and what it is under other names. A program can only compare names
 * for equality, so a renaming that keeps different names different changes nothing that it does.
 */

import type { Event, Interned, Local, Message } from "./events.js";
import type { Identity } from "./identities.js";

export type Renaming = <Name extends Identity>(name: Name) => Name;

export const NOBODY: readonly Identity[] = [];

/** The names of several lists, each once, in the order of first mention. */
export function mergeNames(lists: readonly (readonly Identity[])[]): readonly Identity[] {
  const filled = lists.filter((list) => list.length > 0);
  if (filled.length < 2) return filled[0] ?? NOBODY;
  const names = new Set<Identity>();
  for (const list of filled) for (const name of list) names.add(name);
  return [...names];
}

/** Names come in an order that depends only on the shape of what has them. Those in the global store are not seen. */
export interface Renamer {
  /** The actor's own name comes first. */
  inLocal(local: Local): readonly Identity[];
  inMessage(message: Message): readonly Identity[];
  /** Of the contents of a shared record, or of a value in the global store. */
  inValue(value: Interned): readonly Identity[];
  renameLocal(local: Local, rename: Renaming): Local;
  renameMessage(message: Message, rename: Renaming): Message;
  renameValue(value: Interned, rename: Renaming): Interned;
}

export function renameEvent(names: Renamer, event: Event, rename: Renaming): Event {
  switch (event.kind) {
    case "receive":
      return { ...event, message: names.renameMessage(event.message, rename) };
    case "send":
      return { ...event, receiver: rename(event.receiver), message: names.renameMessage(event.message, rename) };
    case "create":
      return { ...event, child: names.renameLocal(event.child, rename) };
    case "publish":
      return { ...event, record: rename(event.record), contents: names.renameValue(event.contents, rename) };
    case "access":
      return { ...event, record: rename(event.record) };
    default:
      return event;
  }
}
