/** The order of events in a floating-time system, for the search and the concrete runs alike. */

import type { Handler, Semantics } from "../ir/ir.js";
import type { Local, Message, Step } from "./events.js";

/** The greatest `int`: the priority of what declares none, and the deadline that a handler reads if there is none. */
export const LAST = 2 ** 31 - 1;

/** What the order of events asks of a machine. */
export interface Timing {
  handlerOf(local: Local, message: Message): Pick<Handler, "priority" | "readsTimes"> | undefined;
  /** The actor with its points in time counted from so much later. It must be between two turns. */
  shifted(local: Local, time: number): Local;
  /** The actor gets to the message `late` after its deadline. That ends the run, as a failure does. */
  miss(local: Local, message: Message, late: number): Step;
}

/** The positions of the messages that an actor may take next: of those that arrive first, all of the best priority. */
export function frontsOf(
  timing: Timing,
  local: Local,
  bag: readonly { readonly message: Message; readonly arrival?: number }[],
): number[] {
  const first = bag.reduce((least, { arrival = 0 }) => Math.min(least, arrival), Number.POSITIVE_INFINITY);
  const priorities = bag.map(({ message, arrival = 0 }) =>
    arrival === first ? (timing.handlerOf(local, message)?.priority ?? LAST) : Number.POSITIVE_INFINITY,
  );
  const best = priorities.reduce((least, priority) => Math.min(least, priority), LAST);
  return priorities.flatMap((priority, position) => (priority === best ? position : []));
}

/** Of the actors that can start at one time, those with the lowest number go first. */
export function priorityOf(timing: Timing, { globalPriorities }: Semantics, local: Local, front: Message): number {
  return (globalPriorities ? timing.handlerOf(local, front)?.priority : local.self.site.create?.priority) ?? LAST;
}
