/** What happens to values that unknown code gets hold of, or that an abstraction loses track of. */
import { Actor } from "./actor.js";
import { canAct } from "./callees.js";
import { listen } from "./foreign.js";
import { eachThing, Thing, type Value } from "./heap.js";
import type { Routine } from "./link.js";
import type { Activation } from "./path.js";
import { powersOf, takenBy } from "./powers.js";
import { Future, Job } from "./promises.js";
import type { Runtime } from "./runtime.js";
import { Unknown } from "./unknown.js";
import { Cell, Closure, isFunction, List, Model, Native, Plain, Table } from "./values.js";

/**
 * The things that code holding these values can get at. With `throughCode`, also by calling them, and with
 * `throughWaits` by having a library call them, as it does when a promise is settled.
 */
export function reach(
  runtime: Runtime,
  values: readonly Value[],
  throughCode: boolean,
  throughWaits = false,
): Set<Thing> {
  const found = new Set<Thing>();
  const add = (thing: Thing): void => void found.add(thing);
  eachThing(values, add);
  for (const thing of found) {
    runtime.budget.charge(2);
    if (thing instanceof Future && throughWaits) eachThing(thing.data.reactions, add);
    if (thing instanceof Model && throughWaits) eachThing(thing.guarded, add);
    if (thing instanceof Model) eachThing(thing.exposed, add);
    else if (thing instanceof Job) eachThing(thing.data.held, add);
    else if (isFunction(thing) && !throughCode) continue;
    else if (isFunction(thing) && runtime.host.nominal)
      eachThing(runtime.host.nominal.mentionedBy(runtime, thing), add);
    else if (!(thing instanceof Closure && thing.data.routine.file.isHelper && thing.pin !== undefined))
      eachThing(thing.data, add);
    if (!(thing instanceof Closure) || thing.data.routine.file.isHelper || !runtime.current || runtime.host.nominal)
      continue;
    const { routine } = thing.data;
    for (const [specifier, name] of powersOf(routine).imports) {
      eachThing(runtime.host.peek(runtime, routine.procedure.span.file, specifier, name), add);
    }
  }
  return found;
}

function isData(thing: Thing): thing is Plain | List | Table {
  return (thing instanceof Plain && !isFunction(thing)) || thing instanceof List || thing instanceof Table;
}

/** Whether calling the function can matter to the actors. With `orThrow`, a throw in their own code matters too. */
export function matters(runtime: Runtime, callback: Value, orThrow = false): boolean {
  if (runtime.host.nominal) return runtime.host.nominal.matters(runtime, callback);
  let [mutates, hasData] = [callback instanceof Native && callback.data.held.length > 0, false];
  for (const thing of reach(runtime, [callback], true)) {
    if (thing instanceof Model && thing.isLive) return true;
    hasData ||= isData(thing) && !thing.data.vague;
    if (!(thing instanceof Closure)) continue;
    const { routine, captured } = thing.data;
    if (routine.file.isHelper && thing.pin !== undefined) continue;
    const own = powersOf(routine);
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
  const throws = (one: Routine): boolean => !one.file.isHelper && powersOf(one).throws.length > 0;
  const concerns = (thing: Thing): boolean => canAct(thing) || (thing instanceof Closure && throws(thing.data.routine));
  activation.inert ??=
    !routine.procedure.suspends && !throws(routine) && ![...reach(runtime, given, true)].some(concerns);
  return activation.inert;
}

/** Whether it makes a difference that a function is called during the current turn, and not just after it. */
export function needsTurn(runtime: Runtime, callback: Value): boolean {
  const isLocal = (thing: Thing): boolean =>
    thing instanceof Native
      ? thing.data.builtin.traits.isLocal === true
      : thing instanceof Closure && thing.pin === undefined && powersOf(thing.data.routine).assigns.size > 0;
  return [...reach(runtime, [callback], true)].some(isLocal);
}

/** Whether a task that holds these values can still get at a living actor. */
export function reachesActor(runtime: Runtime, held: readonly Value[]): boolean {
  return [...reach(runtime, held, true, true)].some(
    (thing) => thing instanceof Model && thing.isLive && !(thing instanceof Future),
  );
}

/**
 * Hands values to unknown code. Their actors may be sent anything from now on, and their functions may be called at any
 * time. With `giveUp` the functions are not followed, and whatever they could do is taken as done.
 */
export function escapeAll(runtime: Runtime, values: readonly Value[], giveUp = false): void {
  if (!values.some((value) => value instanceof Thing && !(value instanceof Unknown))) return;
  // An actor with threads that is searched alone keeps no listeners.
  const keepsNone = runtime.precision.isModular && runtime.host.nominal;
  const things = reach(runtime, values, giveUp, giveUp);
  let mutates = false;
  for (const thing of things) {
    if (thing instanceof Model) thing.escape(runtime, giveUp);
    else if (!isFunction(thing) || !runtime.current) continue;
    else if (!giveUp && keepsNone) matters(runtime, thing) && abandon(runtime, thing);
    else if (!giveUp) listen(runtime, thing);
    else if (thing instanceof Closure && (!thing.data.routine.file.isHelper || thing.pin === undefined)) {
      mutates ||= powersOf(thing.data.routine).mutates;
      forgetVariables(thing);
    }
  }
  if (giveUp) runtime.host.nominal?.forget(runtime, things);
  else escapeAll(runtime, [...things].map(guardedIn), true);
  if (mutates) for (const thing of things) if (isData(thing) && thing.pin === undefined) erase(thing);
}

function guardedIn(thing: Thing): Value {
  return thing instanceof Model ? thing.guarded : undefined;
}

/** Takes the variables that a closure can assign as unknown from now on. */
export function forgetVariables({ data: { routine, captured } }: Closure): void {
  for (const [index, variable] of routine.captures.entries()) {
    const cell = captured[index];
    if (cell && powersOf(routine).assigns.has(variable) && !cell.data.vague)
      Object.assign(cell.edit(), { value: undefined, vague: true });
  }
}

/** Opens the actors that code holding these values can send to, directly or by calling them. */
export function openActors(runtime: Runtime, values: readonly Value[]): void {
  for (const thing of reach(runtime, values, true)) if (thing instanceof Actor) thing.offer(runtime);
}

/** Takes a function as having done, and as doing at any later time, whatever its code could do. */
export function abandon(runtime: Runtime, value: Value): void {
  escapeAll(runtime, [value], true);
}

/** Puts values where the analysis cannot follow them. They may come back as unknowns, and be changed as such. */
export function store(runtime: Runtime, ...values: readonly Value[]): void {
  if (!values.some((value) => value instanceof Thing && !(value instanceof Unknown))) return;
  const things = reach(runtime, values, false);
  escapeAll(runtime, values);
  for (const thing of things) {
    if (!isData(thing)) continue;
    if (thing.pin === undefined && !(thing instanceof Plain && thing.data.kept)) erase(thing);
    else
      runtime.assume(
        "a state, a message, an instance or an object from the start is not changed through a reference that the search has lost track of",
      );
  }
}

/** Forgets what an object, an array or a table holds. */
export function blur(runtime: Runtime, thing: Plain | List | Table | Cell): void {
  const { data } = thing;
  const held =
    "properties" in data
      ? [...data.properties.values()]
      : "value" in data
        ? [data.value]
        : [...data.items, ...("keys" in data ? data.keys : [])];
  if (thing instanceof Cell) Object.assign(thing.edit(), { value: undefined, vague: true });
  else erase(thing);
  store(runtime, ...held);
}

function erase(thing: Plain | List | Table): void {
  if (thing instanceof Plain) {
    if (!thing.data.vague || thing.data.properties.size > 0)
      Object.assign(thing.edit(), { properties: new Map(), vague: true });
  } else if (!thing.data.vague)
    Object.assign(thing.edit(), { items: [], vague: true }, thing instanceof Table && { keys: [] });
}
