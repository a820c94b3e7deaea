/** The code that a JavaScript function can run, as far as the values that it is given tell. */
import { reach } from "./escape.js";
import type { Thing, Value } from "./heap.js";
import { powersOf } from "./powers.js";
import type { Callees } from "./probes.js";
import type { Runtime } from "./runtime.js";
import { Closure, Model, Native } from "./values.js";

/** `values` are the function, its receiver and its arguments. */
export function calleesOf(runtime: Runtime, values: readonly Value[]): Callees {
  const things = [...reach(runtime, values, true)];
  const routines = [...new Set(things.flatMap((thing) => (thing instanceof Closure ? thing.data.routine : [])))];
  return {
    acts: things.some(canAct),
    within: routines.map(({ procedure }) => procedure.span),
    hides: routines.flatMap((one) => powersOf(one).throws.map((location) => ({ rule: "reachable-error", location }))),
  };
}

/** An actor, or a library's function that is bound to one. */
export function canAct(thing: Thing): boolean {
  return (thing instanceof Model && thing.isLive) || (thing instanceof Native && thing.data.held.length > 0);
}
