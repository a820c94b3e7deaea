/** What happens to values that unknown code gets hold of, or that an abstraction loses track of. */
import { Actor } from "./actor.js";
import { canAct } from "./callees.js";
import { listen } from "./foreign.js";
import { eachObject, HeapObject, type Value } from "./heap.js";
import type { Routine } from "./link.js";
import type { Activation } from "./path.js";
import { Future, Job } from "./promises.js";
import type { Runtime } from "./runtime.js";
import { staticEffectsOf, takenBy } from "./static-effects.js";
import { Unknown } from "./unknown.js";
import { Cell, Closure, isFunction, List, Model, Native, Plain, Table } from "./values.js";

/**
 * The objects that code holding these values can get at. With `throughCode`, also by calling them, and with
 * `throughWaits` by having a library call them, as it does when a promise is settled.
 */
export function reach(
  runtime: Runtime,
  values: readonly Value[],
  throughCode: boolean,
  throughWaits = false,
): Set<HeapObject> {
  const found = new Set<HeapObject>();
  const add = (object: HeapObject): void => void found.add(object);
  eachObject(values, add);
  for (const object of found) {
    runtime.budget.charge(2);
    if (object instanceof Future && throughWaits) eachObject(object.data.reactions, add);
    if (object instanceof Model && throughWaits) eachObject(object.guarded, add);
    if (object instanceof Model) eachObject(object.exposed, add);
    else if (object instanceof Job) eachObject(object.data.held, add);
    else if (isFunction(object) && !throughCode) continue;
    else if (isFunction(object) && runtime.host.mentionedBy) eachObject(runtime.host.mentionedBy(runtime, object), add);
    else if (!(object instanceof Closure && object.data.routine.file.isHelper && object.pin !== undefined))
      eachObject(object.data, add);
    if (object instanceof Closure && !object.data.routine.file.isHelper && runtime.current)
      eachObject(importedBy(runtime, object), add);
  }
  return found;
}

/** What a function imports from the modules that this run has evaluated. */
export function importedBy(runtime: Runtime, { data: { routine } }: Closure): Value[] {
  const { host } = runtime;
  if (!host.peek) return [];
  const { file } = routine.procedure.span;
  return staticEffectsOf(routine).imports.map(([specifier, name]) => host.peek?.(runtime, file, specifier, name));
}

function isData(object: HeapObject): object is Plain | List | Table {
  return (object instanceof Plain && !isFunction(object)) || object instanceof List || object instanceof Table;
}

/** Whether calling the function can matter to the actors. With `orThrow`, a throw in their own code matters too. */
export function matters(runtime: Runtime, callback: Value, orThrow = false): boolean {
  if (runtime.host.matters) return runtime.host.matters(runtime, callback);
  let [mutates, hasData] = [callback instanceof Native && callback.data.held.length > 0, false];
  for (const object of reach(runtime, [callback], true)) {
    if (object instanceof Model && object.isLive) return true;
    hasData ||= isData(object) && !object.data.vague;
    if (!(object instanceof Closure)) continue;
    const { routine, captured } = object.data;
    if (routine.file.isHelper && object.pin !== undefined) continue;
    const own = staticEffectsOf(routine);
    if (orThrow && own.throws.length > 0 && !routine.file.isHelper) return true;
    if (routine.captures.some((variable, index) => own.assigns.has(variable) && !captured[index]?.data.vague))
      return true;
    mutates ||= own.mutates;
  }
  return mutates && hasData;
}

/** Whether a call can neither send nor throw, so that only its result and the data that it changes are of interest. */
export function isInert(runtime: Runtime, activation: Activation): boolean {
  const { routine, given: slots } = activation;
  if (!routine) return false;
  const { captures, body } = routine;
  const args = takenBy(
    routine,
    [...body.parameters, ...(body.rest === undefined ? [] : [body.rest])].map((slot) => slots[slot]),
  );
  const given = [...slots.slice(0, captures.length), ...args, slots[body.receiver ?? -1]];
  const throws = (one: Routine): boolean => !one.file.isHelper && staticEffectsOf(one).throws.length > 0;
  const concerns = (object: HeapObject): boolean =>
    canAct(object) || (object instanceof Closure && throws(object.data.routine));
  activation.inert ??=
    !routine.procedure.suspends && !throws(routine) && ![...reach(runtime, given, true)].some(concerns);
  return activation.inert;
}

/** Whether it makes a difference that a function is called during the current turn, and not just after it. */
export function needsTurn(runtime: Runtime, callback: Value): boolean {
  const isLocal = (object: HeapObject): boolean =>
    object instanceof Native
      ? object.data.builtin.traits.isLocal === true
      : object instanceof Closure && object.pin === undefined && staticEffectsOf(object.data.routine).assigns.size > 0;
  return [...reach(runtime, [callback], true)].some(isLocal);
}

/** Whether a task that holds these values can still get at a living actor. */
export function reachesActor(runtime: Runtime, held: readonly Value[]): boolean {
  return [...reach(runtime, held, true, true)].some(
    (object) => object instanceof Model && object.isLive && !(object instanceof Future),
  );
}

/**
 * Hands values to unknown code. Their actors may be sent anything from now on, and their functions may be called at any
 * time. With `giveUp` the functions are not followed, and whatever they could do is taken as done.
 */
export function escapeAll(runtime: Runtime, values: readonly Value[], giveUp = false): void {
  runtime.path.effects.usesOutside = true;
  if (!values.some(holdsObjects)) return;
  const keepsNone = runtime.precision.isModular && runtime.host.semantics.modularContext === "none";
  const objects = reach(runtime, values, giveUp, giveUp);
  let mutates = false;
  for (const object of objects) {
    if (object instanceof Model) object.escape(runtime, giveUp);
    else if (!isFunction(object) || !runtime.current) continue;
    else if (!giveUp && keepsNone) matters(runtime, object) && abandon(runtime, object);
    else if (!giveUp) listen(runtime, object);
    else if (object instanceof Closure && (!object.data.routine.file.isHelper || object.pin === undefined)) {
      mutates ||= staticEffectsOf(object.data.routine).mutates;
      forgetVariables(object);
    }
  }
  if (giveUp) runtime.host.forget?.(runtime, objects);
  else escapeAll(runtime, [...objects].map(guardedIn), true);
  if (mutates) for (const object of objects) if (isData(object) && object.pin === undefined) erase(object);
}

function holdsObjects(value: Value): boolean {
  return value instanceof Unknown ? value.data.cases !== undefined : value instanceof HeapObject;
}

function guardedIn(object: HeapObject): Value {
  return object instanceof Model ? object.guarded : undefined;
}

/** Takes the variables that a closure can assign as unknown from now on. */
export function forgetVariables({ data: { routine, captured } }: Closure): void {
  for (const [index, variable] of routine.captures.entries()) {
    const cell = captured[index];
    if (cell && staticEffectsOf(routine).assigns.has(variable) && !cell.data.vague)
      Object.assign(cell.edit(), { value: undefined, vague: true });
  }
}

/** Opens the actors that code holding these values can send to, directly or by calling them. */
export function openActors(runtime: Runtime, values: readonly Value[]): void {
  for (const object of reach(runtime, values, true)) if (object instanceof Actor) object.offer(runtime);
}

/** Takes a function as having done, and as doing at any later time, whatever its code could do. */
export function abandon(runtime: Runtime, value: Value): void {
  escapeAll(runtime, [value], true);
}

/** Puts values where the analysis cannot follow them. They may come back as unknowns, and be changed as such. */
export function store(runtime: Runtime, ...values: readonly Value[]): void {
  if (!values.some(holdsObjects)) return;
  const objects = reach(runtime, values, false);
  escapeAll(runtime, values);
  for (const object of objects) {
    if (!isData(object)) continue;
    if (object.pin === undefined && !(object instanceof Plain && object.data.kept)) erase(object);
    else
      runtime.assume(
        "a state, a message, an instance or an object from the start is not changed through a reference that the search has lost track of",
      );
  }
}

/** Forgets what an object, an array or a table holds. */
export function blur(runtime: Runtime, object: Plain | List | Table | Cell): void {
  const { data } = object;
  const held =
    "properties" in data
      ? [...data.properties.values()]
      : "value" in data
        ? [data.value]
        : [...data.items, ...("keys" in data ? data.keys : [])];
  if (object instanceof Cell) Object.assign(object.edit(), { value: undefined, vague: true });
  else erase(object);
  store(runtime, ...held);
}

function erase(object: Plain | List | Table): void {
  if (object instanceof Plain) {
    if (!object.data.vague || object.data.properties.size > 0)
      Object.assign(object.edit(), { properties: new Map(), vague: true });
  } else if (!object.data.vague)
    Object.assign(object.edit(), { items: [], vague: true }, object instanceof Table && { keys: [] });
}
