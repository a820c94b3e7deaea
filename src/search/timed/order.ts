/** The order of events in a floating-time system, for the search and the concrete runs alike. */

import type { Machine } from "../../eval/isolated/machine.js";
import type { Handler } from "../../ir/ir.js";
import type { Local, Message, Step } from "../../model/events.js";

/** The greatest `int`: the priority of what declares none, and the deadline that a handler reads if there is none. */
export const LAST = 2 ** 31 - 1;

export function handlerOf({ behavior }: Local, { tag }: Message): Handler | undefined {
  return behavior?.code.behavior.handlers.find((handler) => handler.tag === tag);
}

/** The positions of the messages that an actor may take next: of those that arrive first, all of the best priority. */
export function frontsOf(
  local: Local,
  bag: readonly { readonly message: Message; readonly arrival?: number }[],
): number[] {
  const first = bag.reduce((least, { arrival = 0 }) => Math.min(least, arrival), Number.POSITIVE_INFINITY);
  const priorities = bag.map(({ message, arrival = 0 }) =>
    arrival === first ? (handlerOf(local, message)?.priority ?? LAST) : Number.POSITIVE_INFINITY,
  );
  const best = priorities.reduce((least, priority) => Math.min(least, priority), LAST);
  return priorities.flatMap((priority, position) => (priority === best ? position : []));
}

/** Of the actors that can start at one time, those with the lowest number go first. */
export function priorityOf(local: Local, front: Message, { options }: Machine): number {
  const { globalPriorities } = options.code.program.semantics;
  return (globalPriorities ? handlerOf(local, front)?.priority : local.self.site.create?.priority) ?? LAST;
}

/** A missed deadline ends the run, as a failure does. */
export function miss(machine: Machine, local: Local, message: Message, late: number): Step {
  return { events: [{ kind: "miss", message, late }], next: machine.failed(local) };
}
