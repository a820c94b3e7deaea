/**
 * An abstraction of a FIFO queue. A message is a number; equal messages have equal numbers. A box must not be changed
 * once it is returned.
 *
 * It is sound when it can follow every real queue: after any run of enqueues and dequeues, some sequence of its
 * answers has given the same messages, and has a `size` no less than the real one.
 */
export interface MailboxAbstraction<Box = unknown> {
  readonly name: string;
  readonly empty: Box;
  enqueue(box: Box, message: number): Box;
  /** Every message that may be at the front, each with every box that may be left. */
  dequeue(box: Box): Iterable<readonly [message: number, rest: Box]>;
  /** The most messages that the box may hold, or `Infinity`. */
  size(box: Box): number;
  /** Equal for equal boxes, and only for those. The default is the box as JSON, with its maps and sets. */
  key?(box: Box): string;
  /** Every message that the box may hold. The default finds them by dequeuing, which can be slow. */
  messages?(box: Box): Iterable<number>;
  /** The box as text, for the flow graph. The default is the set of its messages. */
  show?(box: Box, nameOf: (message: number) => string): string;
}

/** What the search may know of a built-in abstraction. A plug-in is never trusted with it. */
export interface KnownMailbox<Box = unknown> extends MailboxAbstraction<Box> {
  /** Where a dequeue can leave the box unchanged, that box can follow every other result of it. */
  readonly saturates?: boolean;
  /** How many boxes it has made, where one operation can make many that it does not return. */
  made?(): number;
}

export function keyOf<Box>(abstraction: MailboxAbstraction<Box>, box: Box): string {
  return abstraction.key ? abstraction.key(box) : (JSON.stringify(box, spellOut) ?? "");
}

/** Plain JSON would make all sets equal, and infinity equal to null. */
function spellOut(_: string, value: unknown): unknown {
  if (value instanceof Set || value instanceof Map) return [...value];
  return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
}

export function showBox<Box>(
  abstraction: MailboxAbstraction<Box>,
  box: Box,
  nameOf: (message: number) => string,
): string {
  return abstraction.show?.(box, nameOf) ?? `{${[...new Set(messagesOf(abstraction, box))].map(nameOf).join(", ")}}`;
}

/** Every message that the box may hold. `onBox` hears of each box that has to be opened for that. */
export function messagesOf<Box>(abstraction: MailboxAbstraction<Box>, box: Box, onBox?: () => void): number[] {
  if (abstraction.messages) return [...abstraction.messages(box)];
  const messages = new Set<number>();
  const boxes = new Map([[keyOf(abstraction, box), box]]);
  for (const current of boxes.values()) {
    onBox?.();
    for (const [message, rest] of abstraction.dequeue(current)) {
      messages.add(message);
      boxes.set(keyOf(abstraction, rest), rest);
    }
  }
  return [...messages];
}
