/** The code that a JavaScript function can run, as far as the values that it is given tell. */
import { reach } from "./escape.js";
import { eachObject, type HeapObject, type Value } from "./heap.js";
import type { Routine } from "./link.js";
import type { Callees } from "./probes.js";
import type { Runtime } from "./runtime.js";
import { NeedsWorld, Thrown } from "./signals.js";
import { staticEffectsOf } from "./static-effects.js";
import { Cell, Closure, List, Model, Native, Plain, Table } from "./values.js";

/** With more functions than this in reach, a call is taken to run anything. */
const MOST_CALLEES = 300;

/** `values` are the function, its receiver and its arguments. */
export function calleesOf(runtime: Runtime, values: readonly Value[]): Callees {
  const found = reach(runtime, values, true);
  const acts = [...found].some(canAct);
  const routines = new Set<Routine>();
  const add = (object: HeapObject): void => void found.add(object);
  // That stops at the functions of helper modules, which hold no actors but may throw.
  for (const object of found) {
    if (routines.size > MOST_CALLEES) break;
    if (object instanceof Closure) {
      routines.add(object.data.routine);
      eachObject(importsOf(runtime, object.data.routine), add);
    }
    if ([Cell, Plain, List, Table].some((kind) => object instanceof kind)) eachObject(object.data, add);
  }
  return {
    acts,
    ...(routines.size <= MOST_CALLEES && { within: [...routines].map(({ procedure }) => procedure.span) }),
    hides: [...routines].flatMap((one) =>
      staticEffectsOf(one).throws.map((location) => ({ kind: "failure", location })),
    ),
  };
}

/** Those that all runs share. The others are among what the function can reach. */
function importsOf(runtime: Runtime, routine: Routine): Value[] {
  return staticEffectsOf(routine).imports.map(([specifier, name]) => {
    try {
      return runtime.apart(() => runtime.host.import(runtime, routine.procedure.span.file, specifier, name));
    } catch (signal) {
      if (signal instanceof NeedsWorld || signal instanceof Thrown) return undefined;
      throw signal;
    }
  });
}

/** An actor, or a library's function that is bound to one. */
export function canAct(object: HeapObject): boolean {
  return (object instanceof Model && object.isLive) || (object instanceof Native && object.data.held.length > 0);
}
