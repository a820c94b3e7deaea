/** Extension methods, implicit classes and implicit conversions. They are found by name and class. */

import type { Value } from "../../../eval/heap/heap.js";
import { Instruction } from "../../../eval/heap/link.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { resultOf } from "../../../frontends/jvm/names/inference.js";
import type { Project } from "../../../frontends/jvm/names/project.js";
import { type Scope, visibleIn } from "../../../frontends/jvm/names/scope.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { CONSTRUCTOR, type Method } from "../../../ir/jvm/members.js";
import type { Operation, Signature } from "../../../ir/jvm/operations.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { conforms } from "../objects/classes.js";
import { classOf, setting } from "../objects/instances.js";
import { objectOf } from "../objects/statics.js";
import { allocate, callMethod, descend, initialize, NO_ARGUMENTS, writtenArguments } from "./dispatch.js";
import { infoOf } from "./functions.js";
import { NOT_FOUND } from "./universal.js";

const tables = new WeakMap<Project, Map<string | JvmClass, Method[]>>();

function lookUp(
  runtime: Runtime,
  key: string | JvmClass,
  word: string,
  find: (type: JvmClass) => readonly Method[],
): readonly Method[] {
  const { project } = setting(runtime);
  const table = remember(tables, project, () => new Map<string | JvmClass, Method[]>());
  return remember(table, key, () =>
    project.directory.extending
      .filter(({ text }) => text.includes(word))
      .flatMap((source) => project.load(source).classes)
      .flatMap(find),
  );
}

/** The methods of an object, or the constructor of an implicit class, that turn one value into another. */
function conversionsOf(type: JvmClass): Method[] {
  const all = type.isObject
    ? [...type.methods.values()].flat().filter((method) => method.has("implicit"))
    : type.has("implicit")
      ? (type.methods.get(CONSTRUCTOR) ?? [])
      : [];
  return all.filter(
    ({
      syntax: {
        parameters: [first],
      },
    }) => first?.parameters.length === 1 && !first.isImplicit,
  );
}

function targetOf(method: Method): JvmClass | undefined {
  return method.name === CONSTRUCTOR ? method.owner : resultOf(method)?.of;
}

/** How far out from a scope the method is defined, inherited or imported. The companions of its types come last. */
function distanceOf(method: Method, scope: Scope | undefined): number {
  const isClass = method.name === CONSTRUCTOR;
  const [holder, name] = isClass ? [method.owner?.around.owner, method.owner?.name] : [method.owner, method.name];
  const has = (type: JvmClass | undefined): boolean => !!type && !!holder && visibleIn(type).includes(holder);
  const isPackaged = !holder || holder.name === "package";
  const home = method.scope.packageName;
  const distance = (scope?.chain ?? []).findIndex(
    (one) =>
      has(one.own) ||
      (isClass && one === method.owner?.around) ||
      (isPackaged && one.packages.includes(home)) ||
      one.imports.some((each) => {
        const from =
          each.isWildcard || each.names.some((other) => other.name === name) ? one.containerOf(each) : undefined;
        return from?.kind === "object"
          ? has(from.object)
          : isPackaged && from?.kind === "package" && from.path === home;
      }),
  );
  const isCompanion = [method.parameterTypes[0]?.of, targetOf(method)].some(
    (type) => type && holder?.companionOf === type,
  );
  return distance >= 0 ? distance : isCompanion ? 1000 : Number.POSITIVE_INFINITY;
}

/** A value that is not known takes only a conversion that is declared for its class. */
function accepting(runtime: Runtime, methods: readonly Method[], value: Value): Method | undefined {
  const fitting = methods.filter(({ parameterTypes: [type] }) => type && conforms(runtime, value, type.of));
  if (fitting.length === 0) return undefined;
  const scope = callerOf(runtime);
  const distances = fitting.map((one) => distanceOf(one, scope));
  const least = Math.min(...distances);
  const nearest = fitting.filter((_, index) => distances[index] === least);
  const isNarrowest = ({ parameterTypes: [own] }: Method): boolean =>
    nearest.every(({ parameterTypes: [other] }) => other && own?.of.extends(other.of));
  const best = nearest.filter(isNarrowest);
  const chosen = best[0] ?? nearest[0];
  if (chosen && (new Set(best.map(({ owner }) => owner)).size !== 1 || !Number.isFinite(least)))
    runtime.assume(`the extension or conversion in ${chosen.owner?.qualified} is the one that the compiler picks`);
  return chosen;
}

/** The scope of the call that is being made, or else that of the program's innermost function. */
function callerOf({ at, stack }: Runtime): Scope | undefined {
  const operation = at instanceof Instruction ? (at.operation as Operation | undefined) : undefined;
  const routine = stack.findLast((one) => one.routine && !one.routine.file.isLibrary)?.routine;
  return (
    (operation && "signature" in operation ? operation.signature?.scope : undefined) ??
    (routine && infoOf(routine).scope)
  );
}

function convertBy(
  runtime: Runtime,
  { owner, name }: Method,
  value: Value,
  { implicits }: Signature,
  candidates: readonly Value[],
): Value {
  const type = present(owner);
  const [signature, args] = [{ lists: [1], implicits }, [value, ...candidates]];
  return descend(runtime, () =>
    name === CONSTRUCTOR
      ? initialize(runtime, allocate(runtime, type.type, candidates.at(-1), []), type, signature, args)
      : callMethod(runtime, objectOf(runtime, type), name, signature, args),
  );
}

/** The value as one of a class of the program's that it is no instance of, if a conversion leads there. */
export function converted(runtime: Runtime, value: Value, wanted: JvmClass): Value {
  const all = lookUp(runtime, wanted, wanted.name, (type) =>
    conversionsOf(type).filter((one) => targetOf(one)?.extends(wanted)),
  );
  const method = accepting(runtime, all, value);
  return method ? convertBy(runtime, method, value, NO_ARGUMENTS, []) : value;
}

export function callExtension(
  runtime: Runtime,
  receiver: Value,
  name: string,
  signature: Signature,
  args: readonly Value[],
): Value | typeof NOT_FOUND {
  if (signature.isJava) return NOT_FOUND;
  const all = lookUp(runtime, name, `def ${name}`, (type) => [
    ...(type.methods.get(name) ?? []).filter(({ syntax }) => syntax.isExtension && type.isObject),
    ...conversionsOf(type).filter((one) =>
      targetOf(one)
        ?.features(name)
        .some(({ owner }) => !owner?.isLibrary),
    ),
  ]);
  const method = accepting(runtime, all, receiver);
  if (!method?.owner) return NOT_FOUND;
  if (!method.syntax.isExtension) {
    const candidates = args.slice(writtenArguments(signature, args).length);
    const wrapper = convertBy(runtime, method, receiver, signature, candidates);
    if (!classOf(runtime, wrapper)?.features(name).length) return NOT_FOUND;
    return callMethod(runtime, wrapper, name, { ...signature, receiver: undefined }, args);
  }
  const { lists, names, implicits } = signature;
  const own = { lists: [1, ...lists], names: names && [undefined, ...names], implicits };
  return callMethod(runtime, objectOf(runtime, method.owner), name, own, [receiver, ...args]);
}
