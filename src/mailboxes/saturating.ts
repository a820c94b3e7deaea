import { type KnownMailbox, keyOf } from "./mailbox.js";

/**
 * Leaves out the successors that a saturated box makes redundant. Where a message can be taken and the box stay as it
 * is, that box can do all that a drained one can, so the search reaches the same alarms and bounds in far fewer states.
 */
export function saturating<Box>(abstraction: KnownMailbox<Box>): KnownMailbox<Box> {
  if (!abstraction.saturates) return abstraction;
  return {
    ...abstraction,
    dequeue(box) {
      const key = keyOf(abstraction, box);
      const successors = [...abstraction.dequeue(box)];
      const staying = successors.filter(([, rest]) => keyOf(abstraction, rest) === key);
      const endless = new Set(staying.map(([message]) => message));
      return [...staying, ...successors.filter(([message]) => !endless.has(message))];
    },
  };
}
