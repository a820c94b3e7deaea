/** The words for the actors and the objects of Akka in a drawing of the states. */
import type { Actor } from "../../eval/heap/actor.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { type ActorStatus, type NamedValue, unnamed, type Wording } from "../../eval/heap/space/wording.js";
import { known } from "../../eval/heap/unknown.js";
import { Cell, Closure, isFunction, List, Native, type Plain } from "../../eval/heap/values.js";
import { contains } from "../../support/location.js";
import { Guarded, infoOf } from "../jvm/calls/functions.js";
import { fieldOf, isInstance, nameOf, storageOf } from "../jvm/objects/instances.js";
import { PlainThread } from "../jvm/threads/plain-threads.js";
import type { ActorThread } from "../jvm/threads/thread.js";
import { AkkaActor } from "./actor.js";

/** The fields by which the behaviors of the library model lead to the program's code. */
const WRAPPERS = ["$code", "$inner", "$behavior", "$action", "$first"];

export function akkaWording(runtime: Runtime): Wording {
  return { statusOf, recordOf, tagOf: (input) => nameOf(runtime, input) };
}

function statusOf(actor: Actor): ActorStatus {
  if (!(actor instanceof AkkaActor))
    return { values: [], doing: actor instanceof PlainThread ? activityOf(actor.data.thread) : undefined };
  const { cell, thread, phase, mustStop, stash, front, inbox } = actor.data;
  const code = codeOf(fieldOf(cell, "$behavior"));
  const captured = code instanceof Closure ? capturesOf(code) : [];
  const self = fieldOf(cell, "$instance") ?? (code instanceof Closure ? selfOf(code) : code);
  const lifecycle = mustStop ? "stopping" : phase !== "running" ? phase : actor.isPaused ? "suspended" : undefined;
  return {
    behavior: actor.fsmState ?? (code instanceof Closure ? memberAround(code) : nameOfClass(code)),
    values: [...new Map([...captured, ...fieldsOf(self)])].filter(([, value]) => isData(value)),
    doing: activityOf(thread) ?? lifecycle,
    ...{ stash: stash.map(({ data }) => data.envelope), front, inbox },
    isReady: actor.isReady && front.length === 0,
  };
}

function activityOf({ waitSite, data: { outbox, sites } }: ActorThread): string | undefined {
  const site = outbox[0]?.data.site ?? sites[0];
  return site && `${waitSite ? "waits " : ""}at line ${site.span.line}`;
}

/** The first function or object of the program that a behavior is made of. */
function codeOf(behavior: Value): Value {
  const parts = new Set([behavior]);
  for (const part of parts) {
    if (part instanceof Closure ? !part.data.routine.file.isLibrary : isInstance(part) && !part.data.type.isLibrary)
      return part;
    for (const inner of partsOf(part)) parts.add(known(inner));
  }
  return undefined;
}

function partsOf(value: Value): readonly Value[] {
  if (value instanceof Guarded) return [value.data.code];
  if (value instanceof Native) return value.data.held;
  if (value instanceof Closure) return value.data.captured.map(({ data }) => data.value).filter(isFunction);
  return WRAPPERS.map((key) => fieldOf(value, key));
}

/** A behavior goes by the method or the field in which it is written. */
function memberAround({ data: { routine } }: Closure): string | undefined {
  const { span } = routine.procedure;
  const types = infoOf(routine).scope.chain.flatMap(({ own }) => (own ? [own] : []));
  const members = types.flatMap(({ methods, fields }) => [...[...methods.values()].flat(), ...fields.values()]);
  return members.find(({ name, syntax }) => name !== "<init>" && contains(syntax.span, span))?.name;
}

function capturesOf({ data: { routine, captured } }: Closure): NamedValue[] {
  return routine.captures.flatMap(({ name }, index): NamedValue[] =>
    name && name !== "this" && /^\w+$/.test(name) ? [[name, captured[index]?.data.value]] : [],
  );
}

function selfOf({ data: { routine, captured } }: Closure): Value {
  return captured[routine.captures.findIndex(({ name }) => name === "this")]?.data.value;
}

function nameOfClass(value: Value): string | undefined {
  return isInstance(value) ? value.data.type.name : undefined;
}

/** Those that the program declares. The model keeps its own under names that no program has. */
function fieldsOf(value: Value): NamedValue[] {
  if (!isInstance(value)) return [];
  const { type, properties } = value.data;
  if (type.isObject && !type.isLibrary && !type.has("case")) return [];
  const declared = type.lineage
    .filter((one) => one.isLibrary === type.isLibrary)
    .flatMap(({ fields }) => [...fields.values()]);
  const own = declared.filter(({ key }) => properties.has(key) && !key.startsWith("$"));
  return own.map(({ name, key }) => [name, properties.get(key)]);
}

/** A context, a logger or a function says nothing of the state. */
function isData(given: Value): boolean {
  const value = known(given instanceof Cell ? given.data.value : given);
  if (isFunction(value) || value instanceof Guarded) return false;
  if (!isInstance(value)) return true;
  const { type } = value.data;
  return !type.isLibrary || type.has("case") || storageOf(value) !== undefined;
}

function recordOf(object: Plain): ReturnType<Wording["recordOf"]> {
  if (!isInstance(object)) return { name: "", fields: [...object.data.properties] };
  const { type } = object.data;
  const constant = type.lineage.some(({ syntax }) => syntax.cases) && fieldOf(object, "$name");
  if (typeof constant === "string") return { name: constant, fields: [] };
  if (type.isLibrary && type.name === "Adapted")
    return { name: type.name, fields: [["", fieldOf(object, "$message")]] };
  const lists = [storageOf(object), fieldOf(object, "$values")].filter((list) => list !== undefined);
  const [only] = lists;
  const items = lists.length === 1 && only instanceof List && !only.data.vague ? only.data.items : lists;
  return { name: type.name, fields: unnamed(lists.length > 0 ? items : fieldsOf(object).map(([, value]) => value)) };
}
