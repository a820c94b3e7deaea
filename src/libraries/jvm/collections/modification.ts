/**
 * Changes to a collection while it is iterated. A count of changes in the state would make every state a new one, so
 * an iteration keeps a *stamp* with the size at its start, and a removal is remembered only until the end of the step.
 */

import { HeapObject, type Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { setUndoably } from "../../../eval/heap/trail.js";
import { List } from "../../../eval/heap/values.js";
import { raise } from "../objects/errors.js";
import { fieldOf, isInstance, storageOf } from "../objects/instances.js";
import type { Primitives } from "../primitives.js";
import { backingOf } from "./hash-order.js";

class Stamp extends HeapObject<{ size: number }> {
  readonly kind = "stamp";
}

const removals = new WeakMap<List, { epoch: number; serial: number }>();

export function noteRemoval({ heap }: Runtime, list: List): void {
  setUndoably(heap, removals, list, { epoch: heap.epoch, serial: heap.serial });
}

function checkedItems(value: Value): List | undefined {
  const holder = isInstance(value) ? backingOf(value) : undefined;
  const type = holder?.data.type;
  if (type?.isKind("View")) return checkedItems(fieldOf(holder, "$map"));
  const items = (type?.isKind("FailFast") || type?.isKind("Buffer")) && !type.isKind("Concurrent") && storageOf(holder);
  return items instanceof List && !items.data.vague ? items : undefined;
}

function hasChanged(runtime: Runtime, value: Value, stamp: Value): boolean {
  const { heap } = runtime;
  const list = stamp instanceof Stamp && checkedItems(value);
  if (!list) return false;
  const removal = removals.get(list);
  if (list.data.items.length !== stamp.data.size) return true;
  if (removal?.epoch === heap.epoch && removal.serial > stamp.serial) return true;
  if (stamp.epoch !== heap.epoch)
    runtime.assume(
      "a collection that has its old size after an iteration over it has waited was not changed meanwhile",
    );
  return false;
}

function checkUnchanged(runtime: Runtime, [value, stamp]: readonly Value[]): void {
  if (hasChanged(runtime, value, stamp))
    raise(runtime, "java.util.ConcurrentModificationException", "the collection is changed while it is iterated");
}

export const MODIFICATION: Primitives = {
  /** It is null for a collection that may be changed while it is iterated. */
  stamp(runtime, [value]) {
    const list = checkedItems(value);
    return list ? new Stamp(runtime, { size: list.data.items.length }) : null;
  },
  hasChanged: (runtime, [value, stamp]) => hasChanged(runtime, value, stamp),
  checkUnchanged,
  /** An `ArrayList` goes on unless its iterator is just at its end, and so it notices that the last item has gone. */
  checkEnd(runtime, [value, stamp, cursor]) {
    const isPast =
      cursor instanceof HeapObject && Number(cursor.data.index) > (checkedItems(value)?.data.items.length ?? 0);
    if (isPast && isInstance(value) && backingOf(value).data.type.isKind("ArrayList"))
      checkUnchanged(runtime, [value, stamp]);
  },
};
