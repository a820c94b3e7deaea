/**
 * A call is *skippable* if by its text it cannot matter to the actors but by its result. It is followed as long as that
 * takes no guess. At its first branch on an unknown it is unwound, probed, and taken for unknown code.
 */

import { Actor } from "../../../eval/heap/actor.js";
import { blur, reach, store } from "../../../eval/heap/escape.js";
import { type HeapObject, isShared, type Site, type Value } from "../../../eval/heap/heap.js";
import type { Routine } from "../../../eval/heap/link.js";
import type { Activation } from "../../../eval/heap/path.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { Cell, Closure, isFunction, List, Model, Native } from "../../../eval/heap/values.js";
import { isActorCode, isOfActorLibrary } from "../../../flow/jvm/actor-code.js";
import type { Effects } from "../../../flow/jvm/effects.js";
import { changesCollection } from "../../../flow/jvm/mutators.js";
import { staticsAssignedBy } from "../../../flow/jvm/static-writes.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { Field } from "../../../ir/jvm/members.js";
import { OUTER } from "../../../ir/jvm/operations.js";
import { remember } from "../../../support/collections.js";
import { Guarded, infoOf } from "../calls/functions.js";
import { actorLibrary, anyOf, fieldOf, type Instance, isInstance, jvmHost, stagesOf } from "../objects/instances.js";
import { bareObject } from "../objects/statics.js";

export class Unwind {
  constructor(
    /** The height of the stack below the call. */
    readonly depth: number,
    /** It has branched in the program's code, or in the library's only; or it has made too many calls. */
    readonly cause: "program" | "library" | "length",
  ) {}
}

/** A skippable call may branch this often on inputs, and where values are widened, make this many calls. */
const [INPUT_BRANCHES, CALLS] = [4, 3000];

export function effectsOf(runtime: Runtime, routine: Routine): Effects {
  const { node, scope } = infoOf(routine);
  const { effects } = jvmHost(runtime);
  const isConstructor = node.kind === "method" && node.name === "<init>" && scope.owner;
  return isConstructor ? effects.ofConstructor(isConstructor) : effects.of(node, scope);
}

/** What a function can get at by the names in its text. */
export function mentionedBy(runtime: Runtime, code: Value): Value[] {
  if (code instanceof Native) return [...code.data.held];
  if (!(code instanceof Closure)) return [];
  const { routine, captured } = code.data;
  if (routine.file.isLibrary) return captured.map(({ data }) => data.value);
  const { mentions, communicates } = effectsOf(runtime, routine);
  const isMentioned = (key: string): boolean =>
    mentions.has(key.replace(/^\^|#.*/, "")) || (communicates && /^(self|\$?context)$/.test(key));
  const partsOf = (self: Value): Value[] => {
    if (!isInstance(self) || mentions.has("this")) return [self];
    return [...self.data.properties].flatMap(([key, field]) =>
      key === OUTER ? partsOf(field) : isMentioned(key) ? [field] : [],
    );
  };
  return captured.flatMap(({ data: { value } }, index) =>
    routine.captures[index]?.name === "this" ? partsOf(value) : [value],
  );
}

/** The instances whose fields a function can assign by their bare names. */
export function selvesOf({ data: { routine, captured } }: Closure): HeapObject[] {
  const selves: HeapObject[] = [];
  const own = captured.find((_, index) => routine.captures[index]?.name === "this")?.data.value;
  for (let self = own; isInstance(self); self = self.data.properties.get(OUTER)) selves.push(self);
  return selves;
}

/** With `orThrow`, a throw in actor code matters too. */
export function matters(runtime: Runtime, callback: Value, orThrow = false): boolean {
  const { project, effects } = jvmHost(runtime);
  const found = new Set([callback]);
  for (const code of found) {
    if (code instanceof Guarded || (code instanceof Native && effects.communicatesByName(String(code.data.held[1]))))
      return true;
    if (code instanceof Closure) {
      const { routine } = code.data;
      const { communicates, assigns, mutates, throws } = effectsOf(runtime, routine);
      if (
        routine.file.isLibrary ||
        runtime.callPolicy.effectful.has(routine) ||
        communicates ||
        assigns.size > 0 ||
        (orThrow && throws && isActorCode(project, routine.procedure.span.file))
      )
        return true;
      if (mutates && mentionedBy(runtime, code).some(isInstance)) return true;
    }
    for (const value of mentionedBy(runtime, code)) if (isFunction(value) || value instanceof Guarded) found.add(value);
  }
  return false;
}

const candidates = new WeakMap<Routine, boolean>();

function mayBeSkippable(runtime: Runtime, routine: Routine): boolean {
  const { kind, scope, result, node } = infoOf(routine);
  if (kind !== "method") return false;
  if (routine.file.isLibrary)
    return scope.owner?.lineage.some(({ name }) => name === "Items" || name === "Choice") ?? false;
  const { communicates, throws, assigns, mutates } = effectsOf(runtime, routine);
  if (!isActorCode(jvmHost(runtime).project, scope.file.path)) return !communicates;
  const isData =
    result &&
    !result.of.isAny &&
    !isOfActorLibrary(result.of) &&
    !(result.of.isLibrary && result.of.qualified.startsWith("scala.Function"));
  return (
    !communicates &&
    !throws &&
    !mutates &&
    assigns.size === 0 &&
    (isData ?? (node.kind === "method" && node.name === "<init>"))
  );
}

function isCandidate(runtime: Runtime, routine: Routine): boolean {
  return (
    remember(candidates, routine, () => mayBeSkippable(runtime, routine)) && !runtime.callPolicy.effectful.has(routine)
  );
}

function isSkippable(runtime: Runtime, activation: Activation): boolean {
  const { routine, given } = activation;
  if (!routine || !isCandidate(runtime, routine)) return false;
  const { captures, body } = routine;
  const count = captures.length + body.parameters.length + (body.receiver === undefined ? 0 : 1);
  activation.inert ??= isSkippableCall(runtime, routine, given.slice(0, count));
  return activation.inert;
}

/** `values` are what the routine has captured, its arguments and its receiver. */
export function isSkippableCall(runtime: Runtime, routine: Routine, values: readonly Value[]): boolean {
  if (!isCandidate(runtime, routine)) return false;
  const own = values.map((value) => (value instanceof Cell ? value.data.value : value));
  const direct = [...own, ...own.flatMap(stagesOf)];
  // What a method does with the message decides whether that was handled.
  const { result } = infoOf(routine);
  if (
    result?.scalar === "Unit" &&
    !routine.file.isLibrary &&
    own.some((value) => actorLibrary(runtime).turn.isMessage(runtime, value))
  )
    return false;
  // What it gives may be anything that it can reach, and an actor must not be lost track of like that.
  const concerns = (object: HeapObject): boolean =>
    object instanceof Model
      ? object instanceof Guarded || (object.isLive && !(object instanceof Actor && object.isOpen))
      : isFunction(object) && matters(runtime, object);
  return (
    !direct.some((value) => isFunction(value) && matters(runtime, value, true)) &&
    (result?.scalar !== undefined && !effectsOf(runtime, routine).mutates
      ? true
      : ![...reach(runtime, direct, false)].some(concerns))
  );
}

/** The first call on the stack is that of the library, or one that goes on after a wait. */
function unwindIf(runtime: Runtime, isDue: (activation: Activation) => boolean, cause?: "length"): void {
  const { stack, path } = runtime;
  const probe = path.probes.at(-1);
  for (let depth = 1; depth < stack.length; depth++) {
    const activation = stack[depth] as Activation;
    // A probe follows the program's code to its end, but no loop of the library over items that are not known.
    if (probe && (activation.number <= probe.number + 1 || !activation.routine?.file.isLibrary)) continue;
    if (!isDue(activation) || !isSkippable(runtime, activation)) continue;
    const isInProgram = stack.slice(depth).some(({ routine }) => !routine?.file.isLibrary);
    if (isInProgram && !cause && path.script?.followsHelpers) continue;
    throw new Unwind(depth, cause ?? (isInProgram ? "program" : "library"));
  }
}

export function beforeChoice(runtime: Runtime, unknown: Site | undefined): void {
  unwindIf(runtime, ({ depth }) => unknown !== undefined || runtime.path.decisions.length - depth >= INPUT_BRANCHES);
}

export function limitCalls(runtime: Runtime): void {
  const { activations } = runtime.path;
  if (activations % CALLS === CALLS - 1 && (runtime.precision.places || !runtime.current))
    unwindIf(runtime, ({ number }) => activations - number > CALLS, "length");
}

/** The result of a skippable call that was unwound. */
export function leaveUnread(runtime: Runtime, routine: Routine, self: Value, args: readonly Value[]): Value {
  const { result, node, scope } = infoOf(routine);
  const isConstructor = node.kind === "method" && node.name === "<init>";
  if (!routine.file.isLibrary) {
    remember(runtime.opaque, routine, () => new Set());
    runtime.observations.unknownCalls.add(runtime.at);
    runtime.path.effects.usesOutside = true;
  }
  const effects = effectsOf(runtime, routine);
  if (isConstructor && isInstance(self)) {
    const { properties } = self.data;
    const fields = scope.owner?.lineage.flatMap(({ fields: own }) => [...own.values()]) ?? [];
    for (const field of fields)
      if (!properties.has(field.key) && !field.isAbstract)
        self.edit().properties.set(field.key, anyOf(runtime, field.type, { outside: true }));
    if (routine.file.isLibrary) overwrite(runtime, [self], new Set(), true);
    return self;
  }
  const changes = routine.file.isLibrary ? changesCollection(scope.project, routine.procedure.name) : effects.mutates;
  if (changes || effects.assigns.size > 0) {
    const given = routine.file.isLibrary ? [self] : [self, ...args];
    overwrite(runtime, reach(runtime, given, false), routine.file.isLibrary ? new Set() : effects.assigns, changes);
  }
  const isForEffect = !result || result.scalar === "Unit" || effects.assigns.size > 0;
  if (isForEffect) forgetStatics(runtime, routine);
  return anyOf(runtime, result?.substitute(new Map()), { outside: true });
}

function forgetStatics(runtime: Runtime, routine: Routine): void {
  if (routine.file.isLibrary) return;
  const { node, scope } = infoOf(routine);
  for (const field of staticsAssignedBy(node, scope))
    overwrite(runtime, [bareObject(runtime, field.owner)], new Set([field.name]), false);
}

/** Takes what the functions among these objects can write as unknown. */
export function forget(runtime: Runtime, objects: ReadonlySet<HeapObject>): void {
  const all = [...objects].flatMap((object) =>
    object instanceof Closure && !object.data.routine.file.isLibrary ? effectsOf(runtime, object.data.routine) : [],
  );
  const selves = new Set([...objects].flatMap((object) => (object instanceof Closure ? selvesOf(object) : [])));
  const names = new Set(all.flatMap(({ assigns }) => [...assigns]));
  overwrite(
    runtime,
    [...objects, ...selves],
    names,
    all.some(({ mutates }) => mutates),
    selves,
  );
  actorLibrary(runtime).calls.noteForgotten(runtime, selves, all);
}

const variables = new WeakMap<JvmClass, readonly Field[]>();

/** Of a class of the program, without those that it has from the library model. */
function variablesOf(type: JvmClass): readonly Field[] {
  return remember(variables, type, () =>
    type.lineage
      .filter(({ isLibrary }) => isLibrary === type.isLibrary)
      .flatMap(({ fields }) => [...fields.values()].filter(({ syntax }) => syntax.isMutable)),
  );
}

function overwrite(
  runtime: Runtime,
  objects: Iterable<HeapObject>,
  names: ReadonlySet<string>,
  mutates: boolean,
  selves: ReadonlySet<HeapObject> = new Set(),
): void {
  const forgetField = (holder: Instance, field: Field): void => {
    const old = holder.data.properties.get(field.key);
    if (old instanceof Unknown && !old.isInput && old.data.min === Number.NEGATIVE_INFINITY && !old.data.settled)
      return;
    holder.edit().properties.set(field.key, anyOf(runtime, field.type));
    store(runtime, old);
  };
  // An open system takes what can change of static state for unknown anyway.
  const isOpen = jvmHost(runtime).isOpen && runtime.current !== undefined;
  for (const object of objects) {
    if (!isInstance(object) || (isOpen && isShared(object))) continue;
    const { type } = object.data;
    // The methods of other objects may assign any of their variables.
    const isForeign = mutates && !selves.has(object) && !type.isObject;
    for (const field of variablesOf(type))
      if (type.isLibrary ? mutates && field.name === "$value" : isForeign || names.has(field.name))
        forgetField(object, field);
    if (!mutates || !type.isKind("Mutable")) continue;
    for (const list of [fieldOf(object, "$items"), fieldOf(object, "$values")])
      if (list instanceof List) blur(runtime, list);
  }
}
