/** Calls of code that is not followed: that of other libraries, and the methods of values that are not known. */

import { blur, escapeAll, store } from "../../../eval/heap/escape.js";
import type { Value } from "../../../eval/heap/heap.js";
import { allCases } from "../../../eval/heap/joins/cases.js";
import { beginRound } from "../../../eval/heap/joins/loops.js";
import { mergePaths } from "../../../eval/heap/joins/merging.js";
import { Instruction } from "../../../eval/heap/link.js";
import { attempt, type Runtime } from "../../../eval/heap/runtime.js";
import { Thrown } from "../../../eval/heap/signals.js";
import { Sort } from "../../../eval/heap/types.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { Closure, isFunction, List } from "../../../eval/heap/values.js";
import { isCallOnFuture, isEffectMethod } from "../../../flow/jvm/future-calls.js";
import { changesCollection } from "../../../flow/jvm/mutators.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { Method } from "../../../ir/jvm/members.js";
import { JvmType } from "../../../ir/jvm/types.js";
import { apply, force, infoOf, isThunk, nested, routineOf } from "../calls/functions.js";
import {
  actorLibrary,
  anyOf,
  classOf,
  declaredOf,
  fieldOf,
  isInstance,
  jvmHost,
  library,
  storageOf,
} from "../objects/instances.js";
import { awaitOutside } from "../threads/futures.js";
import { isModular, onSidePath } from "../threads/modular.js";
import { effectsOf, matters, mentionedBy } from "./skippable.js";
import { isProgramCode, loseJvmCall, probeCallback } from "./skipped.js";

const LOGGER =
  /(^|\.)(\w*[lL]og(ger)?|LOG(GER)?|out|err|Console)\.(\w+\.)*(trace|debug|info|warn|warning|error|log|print(ln|f)?|is\w+Enabled)$|(^|\.)(print(ln|f)?|printStackTrace)$/;
const FUTURE =
  /^(onComplete|onSuccess|onFailure|pipeTo|mapTo|recoverWith|transformWith|fallbackTo|toCompletableFuture|(then(Apply|Accept|Run|Compose|Combine)|whenComplete|exceptionally(Compose)?)(Async)?|handleAsync)$/;
/** The methods that call their function at once, and do not keep it. Those of the first kind drop what it gives. */
const TESTS =
  /^(for[eE]ach|filter(Not)?|withFilter|exists|forall|find|count|partition|(sort|max|min|distinct)By|sortWith|(take|drop)While|(any|all|none)Match|removeIf|ifPresent(OrElse)?|peek|sort(ed)?)$/;
const VISITS =
  /^(map\w*|flatMap|collect(First)?|fold\w*|reduce\w*|groupBy|getOrElse\w*|orElse\w*|compute\w*|merge|recover)$/;
const WAITS = /^(await\w*|acquire\w*|wait|waitFor)$/;

function isKind(type: JvmClass | undefined, marker: string): boolean {
  return type?.isKind(marker) ?? false;
}

/** The class to look a method of an unknown up in. Without a declared one, some names say what it is. */
export function guessClass(runtime: Runtime, unknown: Unknown, name: string): JvmClass | undefined {
  const type = declaredOf(unknown)?.of;
  if (type && !type.isAny && !type.isExternal) return type;
  if (declaredOf(unknown)?.parts.flavor === "constant") return type;
  const { reference } = actorLibrary(runtime);
  if (reference.methods.test(name)) return library(runtime, reference.className);
  const [{ project }, { span }] = [jvmHost(runtime), runtime.at];
  if (isCallOnFuture(project, span, name) || (FUTURE.test(name) && !isEffectMethod(project, span.file, name)))
    return library(runtime, "scala.concurrent.Future");
  return unknown.data.sorts === Sort.number ? library(runtime, "java.lang.Number") : type;
}

/** Whether to run a method on a value that is not known, or on a collection whose items are not. */
export function isFollowed(
  runtime: Runtime,
  receiver: Value,
  { owner, syntax }: Method,
  args: readonly Value[],
): boolean {
  if (!(receiver instanceof Unknown)) return false;
  if (owner?.isLibrary)
    return (
      isKind(owner, "Handle") ||
      (isKind(owner, "Choice") && (receiver.isInput || args.some((arg) => isFunction(arg) && matters(runtime, arg))))
    );
  const [only, second] = syntax.body?.kind === "block" ? syntax.body.members : [syntax.body];
  const result = only?.kind === "return" ? only.value : only;
  const isGetter = !second && (result?.kind === "name" || (result?.kind === "select" && result.target.kind === "this"));
  return isGetter || (receiver.isInput && classOf(runtime, receiver)?.isAbstract === false);
}

/** `method` is the declaration, if there is one. */
export function callOutside(
  runtime: Runtime,
  receiver: Value,
  name: string,
  given: readonly Value[],
  method?: Method,
): Value {
  const site = runtime.at;
  const declared = receiver instanceof Unknown ? declaredOf(receiver) : undefined;
  const isOwn = method !== undefined && !method.owner?.isLibrary;
  if ((LOGGER.test(site.label) && !isOwn) || isKind(declared?.of, "LoggingAdapter")) {
    for (const arg of given) if (isThunk(arg)) nested(runtime, () => force(runtime, arg));
    actorLibrary(runtime).turn.noteLog(runtime, given);
    runtime.path.effects.log(site, given);
    return /^is\w+Enabled$/.test(name)
      ? true
      : anyOf(runtime, library(runtime, actorLibrary(runtime).loggerClassName).type, { outside: true });
  }
  runtime.path.effects.usesOutside = true;
  // Only of a library's method may the name say what it does.
  const word = isOwn ? "" : name;
  if (isOwn && method.syntax.body) loseIfItMatters(runtime, method, given);
  const bindings = declared && method?.owner ? declared.bindings(method.owner) : new Map<string, JvmType>();
  const isModelled = method?.owner?.isLibrary === true;
  const args = given
    .map((arg) =>
      isThunk(arg) && (!matters(runtime, arg) || runtime.choose(2, site) === 1)
        ? nested(runtime, () => force(runtime, arg))
        : arg,
    )
    .filter((arg) => !isThunk(arg));
  if (!isModelled && args.length > 0) runtime.observations.unknownCalls.add(site);
  actorLibrary(runtime).calls.noteUnknownCall(runtime, receiver, args);
  const callbacks = args.filter(isFunction);
  const isVisit = isModelled
    ? !isKind(method?.owner, "Later")
    : receiver instanceof Unknown && declared?.parts.flavor !== "constant" && (TESTS.test(word) || VISITS.test(word));
  const types = (callback: Value): readonly JvmType[] =>
    method?.parameterTypes[given.indexOf(callback)]?.substitute(bindings).args.slice(0, -1) ?? [];
  const now = callbacks.filter((one) =>
    isVisit
      ? matters(runtime, one, true)
      : one instanceof Closure && effectsOf(runtime, one.data.routine).assigns.size > 0,
  );
  if (now.length > 0 && (isVisit || runtime.path.fork)) visit(runtime, now, types, TESTS.test(word));
  for (const one of isVisit ? callbacks.filter(isProgramCode) : [])
    if (!now.includes(one)) probeCallback(runtime, one, types(one));
  const later = isModular(runtime) && !isVisit ? callbacks.filter((one) => matters(runtime, one, true)) : [];
  for (const one of later) {
    onSidePath(runtime, one, () => {
      runtime.calledFromOutside = true;
      attempt(() => callBack(runtime, one));
    });
  }
  if (!TESTS.test(word))
    for (const one of callbacks)
      if (!matters(runtime, one)) store(runtime, ...mentionedBy(runtime, one).filter((value) => !isFunction(value)));
  if (!/^(contains\w*|indexOf|get|apply|-|-=|remove|equals)$/.test(name) || !isModelled)
    escapeAll(runtime, isVisit ? args.filter((arg) => !isFunction(arg)) : args);
  if (!isModelled && !(receiver instanceof Unknown) && storageOf(receiver)) escapeAll(runtime, [receiver]);
  const isForEffect = site instanceof Instruction && site.target < 0;
  for (const value of [
    ...(isForEffect && !isModelled ? args.flatMap(allCases) : []),
    ...(changesCollection(jvmHost(runtime).project, name) ? [receiver] : []),
  ])
    overwrite(runtime, value);
  if (WAITS.test(word) && !isModelled) return awaitOutside(runtime);
  if (!isModelled) mayFail(runtime, site);
  const outside = !(receiver instanceof Unknown) || receiver.data.outside;
  if (declared?.parts.flavor === "constant" && name === "apply" && /^\p{Lu}/u.test(declared.of.name))
    return anyOf(runtime, JvmType.of(declared.of, { flavor: "exact" }), { outside, sorts: Sort.object });
  if (declared?.of.isLibrary && declared.of.name === "Function")
    return anyOf(runtime, declared.args.at(-1), { outside });
  const isSize = isModelled && /^(size|length|count)$/.test(name);
  return anyOf(runtime, method?.type?.substitute(bindings), {
    outside: outside && !storageOf(receiver),
    ...(isSize && { min: 0, outside: true }),
  });
}

/** Outside code fails on a path of its own where the program would catch that. */
export function mayFail(runtime: Runtime, site = runtime.at): void {
  if (!runtime.path.fork || !isCaught(runtime) || runtime.choose(2, site) === 0) return;
  const { type } = library(runtime, "java.lang.Exception");
  throw new Thrown(anyOf(runtime, type, { sorts: Sort.object, failure: true, outside: true }), site);
}

/** A method of the program is not followed on a receiver that is not known, since a subclass may have its own. */
function loseIfItMatters(runtime: Runtime, method: Method, args: readonly Value[]): void {
  const { communicates, throws } = jvmHost(runtime).effects.of(method.syntax, method.scope);
  if (communicates || throws) loseJvmCall(runtime, routineOf(method), args, "is called on a value that is not known");
}

function overwrite(runtime: Runtime, value: Value): void {
  if (!isInstance(value) || !isKind(value.data.type, "Mutable")) return;
  for (const list of [fieldOf(value, "$items"), fieldOf(value, "$values")])
    if (list instanceof List) blur(runtime, list);
}

/** Whether the program itself would catch a failure here. What the library model catches, it only passes on. */
export function isCaught({ stack }: Runtime): boolean {
  return stack.some(({ current, routine }) => {
    let handler = current instanceof Instruction ? current.handler : undefined;
    while (handler && handler.role !== "catch") handler = handler.outer;
    return handler !== undefined && (!routine?.file.isLibrary || routine.procedure.name === "$try");
  });
}

/** Calls a function with unknown arguments, and gives what it returns to unknown code, unless that `drops` it. */
export function callBack(runtime: Runtime, callback: Value, types: readonly JvmType[] = [], drops = false): void {
  const info = callback instanceof Closure ? infoOf(callback.data.routine) : undefined;
  const count = info?.kind === "lambda" || info?.kind === "method" ? info.types.length : Math.max(1, types.length);
  const args = Array.from({ length: count }, (_, index) =>
    anyOf(runtime, count === types.length ? types[index] : undefined, { outside: true }),
  );
  const result = nested(runtime, () => apply(runtime, callback, args));
  if (!drops) escapeAll(runtime, [result]);
}

/** Calls the functions any number of times. */
function visit(
  runtime: Runtime,
  callbacks: readonly Value[],
  typesOf: (callback: Value) => readonly JvmType[],
  drops: boolean,
): void {
  const site = runtime.at;
  const activation = runtime.activate();
  beginRound(runtime, activation, 0, []);
  for (;;) {
    mergePaths(runtime, activation, 0, []);
    const callback = callbacks[runtime.choose(callbacks.length + 1, site) - 1];
    if (callback === undefined) return;
    callBack(runtime, callback, typesOf(callback), drops);
    beginRound(runtime, activation, 0, []);
  }
}
