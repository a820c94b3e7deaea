import { HeapObject, type Site, type Value } from "../../eval/heap/heap.js";
import { isAlike } from "../../eval/heap/inbox.js";
import { isSameData } from "../../eval/heap/keys.js";
import { Instruction } from "../../eval/heap/link.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import type { Turn } from "../../eval/heap/turn.js";
import { known } from "../../eval/heap/unknown.js";
import { Closure, List, Plain, Table } from "../../eval/heap/values.js";
import { scriptHost } from "../javascript/host.js";
import { unbound } from "../javascript/objects.js";
import type { NactActor } from "./actor.js";

/** A copy of the state is no new one. Where it may be a deep copy, or one of a default, that is not known. */
export function isNewState(
  runtime: Runtime,
  { data: { state, handler } }: NactActor,
  turn: Turn,
  next: Value,
): boolean | "maybe" {
  // Without a state, the default of the handler's parameter is what it returns unchanged.
  const code = unbound(handler);
  const hasDefault =
    state === undefined && code instanceof Closure && scriptHost(runtime).hasDefault(code.data.routine, 0);
  const mayBeDefault = hasDefault && !(next instanceof HeapObject && turn.madeAfterMiss(next));
  if (next === undefined || next === known(state) || isCopy(next, known(state)) || mayBeDefault) return false;
  const isLikeState = next instanceof HeapObject && isAlike(contentsOf(next), contentsOf(known(state)));
  return hasDefault || isLikeState ? "maybe" : true;
}

/** The methods whose `undefined` is an answer. */
const LOOK_UP = /\.(get|find|findLast|pop|shift|at)$/;

/** A bare `return`, or a call of a built-in that has no result, as in `return dispatch(…)`. */
export function givesNothing(site: Site): boolean {
  return site instanceof Instruction && (site.bare || (site.name === "invoke" && !LOOK_UP.test(site.label)));
}

function contentsOf(value: Value): unknown {
  if (value instanceof Table) return [value.data.keys, value.data.items];
  return value instanceof List ? value.data.items : value instanceof Plain ? value.data.properties : value;
}

function isCopy(next: Value, state: Value): boolean {
  return (
    next instanceof Plain &&
    state instanceof Plain &&
    isSameData({ of: next.data.properties }, { of: state.data.properties })
  );
}
