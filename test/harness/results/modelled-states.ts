/** The states that an open machine can be in, to compare the model with the library. */

import type { Value } from "../../../src/eval/heap/heap.js";
import type { HeapSpace } from "../../../src/eval/heap/space/heap-space.js";
import { HeapSystem } from "../../../src/eval/heap/system.js";
import { isPrimitive, known } from "../../../src/eval/heap/unknown.js";
import { List, Plain } from "../../../src/eval/heap/values.js";
import { workspaceOf } from "../../../src/frontends/typescript/workspace.js";
import { XActor } from "../../../src/libraries/xstate/actor.js";
import type { StateValue } from "../../../src/libraries/xstate/configurations.js";
import { present } from "../../../src/support/errors.js";
import type { Source } from "../../../src/support/source.js";
import { PRECISE, searchHeap } from "../searches.js";

const MOST_STATES = 200_000;

/** Of the last machine of a file, with its timers firing in any order. */
export async function reachableStates(source: Source): Promise<{ value: StateValue | undefined; context: unknown }[]> {
  const workspace = await workspaceOf(source);
  const { runtime, candidates } = workspace;
  const machine = present(candidates.find(({ kind }) => kind === "machine"));
  let root: XActor | undefined;
  // The machine is held from a module's place, so that states still have it once it has stopped.
  const start = (): void => {
    // No abstraction asks for this, and the precision is that of the search which is taking its first step.
    Object.assign(runtime.precision, { anyOrder: true });
    machine.start(runtime);
    root = runtime.heap.log.find((object) => object instanceof XActor);
    if (root) runtime.world.edit().modules.set("", root);
  };
  workspace.select(machine);
  const search = searchHeap(new HeapSystem(runtime, { ...machine, start }), "interleavings", PRECISE, MOST_STATES);
  if (!search.finished) throw new Error(`${source.file} has too many states`);
  return Array.from({ length: search.size.states - 1 }, (_, index) => {
    const { snapshot } = ((search.space as HeapSpace).visit(index + 1).data.modules.get("") as XActor).data;
    return { value: snapshot.value, context: toData(snapshot.data.context) };
  });
}

function toData(given: Value): unknown {
  const value = known(given);
  if (value instanceof List) return value.data.items.map(toData);
  if (value instanceof Plain)
    return Object.fromEntries([...value.data.properties].map(([key, item]) => [key, toData(item)]));
  return isPrimitive(value) ? value : value.kind;
}
