/**
 * The last resort of a search: one actor at a time. A state with several actors is split into a state for each, in which
 * the others are its environment. The states then add up where they would multiply.
 */
import type { Actor } from "../actor.js";
import type { EntryPoint } from "../moves.js";
import type { ObservationLog } from "../observation-log.js";
import type { Runtime } from "../runtime.js";

/** An actor alone may get any message, so the search still sees every throw. */
export function loseInteractions(observations: ObservationLog, { location }: EntryPoint): void {
  observations.lose("interaction", { span: location }, () => ({
    reason:
      "only a search of one actor at a time finished, which does not rule out lost messages, deadlocks and clashing names (--max-states)",
    spares: ["failure"],
  }));
}

/** The actors to split the current state into. `undefined` stands for the tasks that belong to no living actor. */
export function partsOf({ world }: Runtime): (Actor | undefined)[] {
  const { actors, timers, listeners, pending } = world.data;
  const whole = actors.filter((actor) => !actor.isStub);
  const hasStrays = [...timers, ...listeners, ...pending].some(
    ({ data: { owner } }) => !owner || !whole.includes(owner),
  );
  return hasStrays ? [...whole, undefined] : whole;
}

export function focusOn(runtime: Runtime, focus: Actor | undefined): void {
  const { world } = runtime;
  const whole = world.data.actors.filter((actor) => !actor.isStub);
  const isOwn = ({ data: { owner } }: { data: { owner: Actor | undefined } }): boolean =>
    focus ? owner === focus : !owner || !whole.includes(owner);
  runtime.assume("actors that are analyzed one at a time do not change each other's data");
  for (const ask of world.data.asks.toReversed()) {
    if (ask.data.asker === focus) ask.answerLater(runtime);
    else ask.close(runtime);
  }
  const data = world.edit();
  Object.assign(data, {
    timers: data.timers.filter(isOwn),
    listeners: data.listeners.filter(isOwn),
    pending: data.pending.filter(isOwn),
    runQueue: [],
  });
  for (const timer of data.timers) if (timer.data.after.length > 0) timer.edit().after = timer.data.after.filter(isOwn);
  for (const actor of world.data.actors.filter((one) => one !== focus)) actor.detach(runtime, focus);
  world.edit().actors.sort((a, b) => a.site.uid - b.site.uid);
  focus?.escape(runtime);
}
