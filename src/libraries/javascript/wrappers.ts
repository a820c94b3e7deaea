/** The functions that a module or a factory offers in place of its actors, such as `(key) => query(store, …)`. */
import { AsyncActor } from "../../eval/heap/async-actor.js";
import { call } from "../../eval/heap/calls.js";
import { reach } from "../../eval/heap/escape.js";
import { Listener } from "../../eval/heap/foreign.js";
import type { Value } from "../../eval/heap/heap.js";
import { walkWithin } from "../../eval/heap/link.js";
import { Future } from "../../eval/heap/promises.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Builtin, Closure, Native } from "../../eval/heap/values.js";

const WRAPPER = new Builtin("wrapper", ({ runtime, held: [wrapper] }) => {
  const { routine } = (wrapper as Closure).data;
  const args = routine.procedure.parameters.map((_, index) =>
    runtime.input(runtime.host.parameterType(routine, index)),
  );
  const result = call(runtime, wrapper, undefined, args);
  if (result instanceof Future) result.escape();
});

/** It sends, and neither starts nor stops an actor, so calling it is no more than the environment may do anyway. */
function onlySends({ data: { routine } }: Closure): boolean {
  const calls: string[] = [];
  walkWithin(routine.procedure, (statement) => {
    const operator = statement.kind === "let" && statement.operator.kind === "dynamic" ? statement.operator : undefined;
    if (operator?.name === "invoke") calls.push(operator.label ?? "");
  });
  const has = (pattern: RegExp): boolean => calls.some((label) => pattern.test(label));
  return has(/\b(dispatch|query|tell|ask)$/) && !has(/\b(spawn\w*|stop|kill)$/);
}

/** Lets the environment call them at any time, so that their messages and their asks are checked. */
export function offerWrappers(runtime: Runtime, values: readonly Value[]): void {
  const { world, heap } = runtime;
  for (const object of reach(runtime, values, false)) {
    if (!(object instanceof Closure) || !onlySends(object)) continue;
    const hasActor = [...reach(runtime, [object], true)].some((one) => one instanceof AsyncActor && one.isOpen);
    if (
      !hasActor ||
      world.data.listeners.some(
        ({ data: { callback } }) => callback instanceof Native && callback.data.held[0] === object,
      )
    )
      continue;
    const maker = { heap, at: object.site };
    const callback = new Native(maker, WRAPPER, [object]);
    world.edit().listeners.push(new Listener(maker, { callback, owner: undefined, site: object.site, sure: true }));
  }
}
