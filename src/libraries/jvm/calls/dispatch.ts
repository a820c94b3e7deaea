/** Calls of methods and constructors, by the class that the receiver has in this run. */

import { escapeAll } from "../../../eval/heap/escape.js";
import type { Value } from "../../../eval/heap/heap.js";
import { pickCase } from "../../../eval/heap/joins/cases.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Undecided } from "../../../eval/heap/signals.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import { type Closure, isFunction, Native } from "../../../eval/heap/values.js";
import type { Binding } from "../../../ir/jvm/bindings.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { CONSTRUCTOR, type Feature, Field, type Method } from "../../../ir/jvm/members.js";
import { captureKey, OUTER, type Signature } from "../../../ir/jvm/operations.js";
import { JvmType } from "../../../ir/jvm/types.js";
import { remember } from "../../../support/collections.js";
import { direct, itemsOf, iteratesItself } from "../collections/storage.js";
import { nullPointer } from "../objects/errors.js";
import { outerOf, readField } from "../objects/fields.js";
import {
  anyOf,
  classOf,
  declaredOf,
  instance,
  isIndirect,
  isInstance,
  isVagueCollection,
  jvmHost,
  listOf,
  make,
  sortsOf,
} from "../objects/instances.js";
import { objectOf } from "../objects/statics.js";
import { newPromise } from "../threads/futures.js";
import { callOutside, guessClass, isFollowed } from "../unfollowed/unknown-calls.js";
import { enter, Guarded, nested, PARTIAL, routineOf } from "./functions.js";
import { missingMethod } from "./missing.js";
import { choose } from "./overloads.js";
import { bind } from "./parameters.js";
import { NOT_FOUND, scalarMethod } from "./universal.js";

export const NO_ARGUMENTS: Signature = { lists: [] };
const PLAIN: Signature[] = [0, 1, 2, 3, 4, 5, 6].map((count) => ({ lists: [count], isJava: true }));

export function positional(count: number): Signature {
  return PLAIN[count] ?? { lists: [count], isJava: true };
}

export function callNested(runtime: Runtime, receiver: Value, name: string, args: readonly Value[]): Value {
  return descend(runtime, () => callMethod(runtime, receiver, name, positional(args.length), args));
}

/** The machine's own recursion, as into the parts of a value, takes far more of the host's stack than a call does. */
const DEEPEST_NESTING = 60;

export function descend(runtime: Runtime, work: () => Value): Value {
  runtime.budget.spend(4);
  if (jvmHost(runtime).nesting < DEEPEST_NESTING) return nested(runtime, work);
  runtime.lose("path", `a value is nested more than ${DEEPEST_NESTING} levels deep`);
  return new Unknown(runtime);
}

/** The arguments that are written, without the candidates for implicit ones. */
export function writtenArguments({ lists }: Signature, args: readonly Value[]): Value[] {
  return args.slice(
    0,
    lists.reduce((sum, count) => sum + count, 0),
  );
}

export interface Start {
  readonly at?: JvmClass;
  readonly after?: JvmClass;
}

/** The choice among overloads is remembered by their list, so a list that is made from another is made once. */
const variants = new WeakMap<readonly Feature[], Map<unknown, readonly Feature[]>>();

function variantOf(features: readonly Feature[], key: unknown, make: () => readonly Feature[]): readonly Feature[] {
  return remember(
    remember(variants, features, () => new Map<unknown, readonly Feature[]>()),
    key,
    make,
  );
}

function featuresOf(type: JvmClass, name: string, { at, after }: Start): readonly Feature[] {
  const all = (at ?? type).features(name);
  if (at) return variantOf(all, "at", () => all.toSorted((a, b) => Number(b.owner === at) - Number(a.owner === at)));
  if (!after) return all;
  const { lineage } = type;
  return variantOf(all, after, () =>
    all.filter(({ owner }) => owner && lineage.indexOf(owner) > lineage.indexOf(after)),
  );
}

/** The `apply` of a companion may be a constructor of its class. */
function withConstructors(features: readonly Feature[], type: JvmClass): readonly Feature[] {
  if (type.isAbstract || (features.length > 0 && !type.has("case"))) return features;
  return variantOf(features, "new", () => [...features, ...(type.methods.get(CONSTRUCTOR) ?? [])]);
}

/** The methods that a collection of the program inherits, and that may stop early or act between two items. */
const ONE_BY_ONE = /^(for[eE]ach|exists|forall|find|contains|head|headOption|isEmpty|nonEmpty|collectFirst)$/;

export function callMethod(
  runtime: Runtime,
  given: Value,
  name: string,
  signature: Signature,
  args: readonly Value[],
  start: Start = {},
): Value {
  let receiver = pickCase(runtime, given);
  const scalar = scalarMethod(runtime, receiver, name, signature, args);
  if (scalar !== NOT_FOUND) return scalar;
  if (receiver === null) nullPointer(runtime, name);
  const declared = receiver instanceof Unknown ? declaredOf(receiver) : undefined;
  if (declared?.of.isObject && !declared.of.isExternal) receiver = objectOf(runtime, declared.of);
  const type = receiver instanceof Unknown ? guessClass(runtime, receiver, name) : classOf(runtime, receiver);
  let features = type ? featuresOf(type, name, start) : [];
  if (isIndirect(receiver)) {
    features = features.filter(({ owner }) => !owner?.isLibrary || owner.isKind("Indirect"));
    if (features.length === 0) return callMethod(runtime, direct(runtime, receiver, name), name, signature, args);
  }
  if (features[0]?.owner?.isLibrary && features[0].owner.isKind("Items") && iteratesItself(receiver))
    return callMethod(
      runtime,
      ONE_BY_ONE.test(name)
        ? make(runtime, "scala.runtime.SeqView", { $source: receiver, $stage: "all", $f: null })
        : make(runtime, "scala.List", { $items: itemsOf(runtime, receiver) }),
      name,
      signature,
      args,
    );
  if (name === "apply" && type?.companionOf) features = withConstructors(features, type.companionOf);
  const chosen = choose(runtime, features, signature, args);
  if (chosen instanceof Field) {
    if (signature.lists.length === 0 || signature.isJava) return readField(runtime, receiver, chosen);
    const field = chosen;
    return applyRest(
      runtime,
      nested(runtime, () => readField(runtime, receiver, field)),
      signature,
      args,
      0,
      0,
    );
  }
  if (!chosen) return missingMethod(runtime, receiver, type, name, signature, args, start);
  const { method, isShort } = chosen;
  if (isShort) return partially(runtime, receiver, name, signature, args);
  const values = bind(runtime, chosen, signature, args);
  const self =
    method.name === CONSTRUCTOR && method.owner ? allocate(runtime, method.owner.type, args.at(-1), []) : receiver;
  const run = (): Value => {
    const isKnown = !(self instanceof Unknown) && !(method.owner?.isLibrary && isVagueCollection(self));
    if (!method.isAbstract && (isKnown || isFollowed(runtime, self, method, values)))
      return enter(runtime, routineOf(method), [], self, values);
    return callOutside(runtime, self, name, values, method);
  };
  return finish(runtime, chosen, run, signature, args);
}

function partially(
  runtime: Runtime,
  receiver: Value,
  name: string,
  { lists }: Signature,
  args: readonly Value[],
): Native {
  const rest = [...args];
  return new Native(runtime, PARTIAL, [
    receiver,
    name,
    ...lists.map((count) => listOf(runtime, rest.splice(0, count))),
  ]);
}

/** The lists that a method does not take go to what it returns. */
function finish(
  runtime: Runtime,
  { lists, taken }: Binding,
  run: () => Value,
  signature: Signature,
  args: readonly Value[],
): Value {
  return lists >= signature.lists.length
    ? run()
    : applyRest(runtime, nested(runtime, run), signature, args, lists, taken);
}

export function applyRest(
  runtime: Runtime,
  callee: Value,
  signature: Signature,
  args: readonly Value[],
  lists: number,
  taken: number,
): Value {
  const rest = signature.lists.slice(lists);
  const isEmptyCall = rest.length === 1 && rest[0] === 0;
  if (
    isEmptyCall &&
    !isFunction(callee) &&
    !(callee instanceof Guarded) &&
    !(callee instanceof Unknown) &&
    !classOf(runtime, callee)?.features("apply").length
  )
    return callee;
  return callMethod(runtime, callee, "apply", { lists: rest, names: signature.names?.slice(taken) }, args.slice(taken));
}

export function callLocal(
  runtime: Runtime,
  code: Value,
  method: Method,
  signature: Signature,
  args: readonly Value[],
): Value {
  const chosen = choose(runtime, [method], signature, args);
  if (!chosen || chosen instanceof Field || !isFunction(code)) return callOutside(runtime, code, method.name, args);
  // Its function takes all its lists as one.
  if (chosen.isShort)
    return signature.lists.length === 0
      ? code
      : new Native(runtime, PARTIAL, [code, "$applyAll", listOf(runtime, writtenArguments(signature, args))]);
  const { routine, captured } = (code as Closure).data;
  return finish(
    runtime,
    chosen,
    () => enter(runtime, routine, captured, undefined, bind(runtime, chosen, signature, args)),
    signature,
    args,
  );
}

export function allocate(
  runtime: Runtime,
  type: JvmType,
  around: Value,
  captures: readonly (readonly [string, Value])[],
): Value {
  if (type.of.isExternal)
    return anyOf(runtime, JvmType.of(type.of, { flavor: "exact" }), { outside: true, sorts: sortsOf(type) });
  if (type.of.isLibrary && type.of.name === "Future") return newPromise(runtime, true);
  const made = instance(
    runtime,
    type.of,
    Object.fromEntries(captures.map(([name, value]) => [captureKey(name), value])),
  );
  const outer = type.of.lineage.find((one) => one.outer)?.outer;
  if (outer) made.data.properties.set(OUTER, outerOf(runtime, around, outer, true));
  const ordinal = type.of.isJava ? -1 : (type.of.around.owner?.companionOf?.syntax.cases?.indexOf(type.of.name) ?? -1);
  if (ordinal >= 0) made.data.properties.set("$ordinal", ordinal);
  if (type.of.syntax.isPartial) {
    runtime.path.taint ??= runtime.at;
    if (runtime.path.script && !runtime.path.script.guess) throw new Undecided(runtime.at);
  }
  return made;
}

/** Runs a constructor of the class on an instance of it or of a subclass, and returns the instance. */
export function initialize(
  runtime: Runtime,
  self: Value,
  type: JvmClass,
  signature: Signature,
  args: readonly Value[],
): Value {
  const chosen = type.isExternal ? undefined : choose(runtime, type.methods.get(CONSTRUCTOR) ?? [], signature, args);
  if (chosen && !(chosen instanceof Field))
    return enter(runtime, routineOf(chosen.method), [], self, bind(runtime, chosen, signature, args));
  if (!type.isExternal && isInstance(self)) {
    escapeAll(runtime, [...self.data.properties.values()]);
    self.edit().vague = true;
  }
  runtime.path.effects.usesOutside = true;
  if (args.length > 0) callOutside(runtime, undefined, type.name, writtenArguments(signature, args));
  return self;
}
