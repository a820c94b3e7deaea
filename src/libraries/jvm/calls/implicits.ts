/** Implicit arguments. Where the types that are known leave open which one is meant, the argument is an unknown. */

import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { Unknown } from "../../../eval/heap/unknown.js";
import type { Binding } from "../../../ir/jvm/bindings.js";
import { type Feature, Field } from "../../../ir/jvm/members.js";
import { OUTER, type Signature } from "../../../ir/jvm/operations.js";
import type { StaticImplicit } from "../../../ir/jvm/project.js";
import { JvmType } from "../../../ir/jvm/types.js";
import { readField } from "../objects/fields.js";
import {
  anyOf,
  classObject,
  classOf,
  declaredOf,
  fieldOf,
  isInstance,
  jvmHost,
  library,
  listOf,
  make,
  tupleOf,
} from "../objects/instances.js";
import { objectOf } from "../objects/statics.js";
import { callMethod } from "./dispatch.js";
import { force, nested } from "./functions.js";
import { typeArguments } from "./parameters.js";

interface Candidate {
  readonly type: JvmType | undefined;
  /** Its type parameters fit any type. */
  readonly generic?: readonly string[];
  value(wanted: JvmType): Value;
}

/** A parameter that has no binding is `Any`, and leaves the answer open. */
function fits({ type, generic = [] }: Pick<Candidate, "type" | "generic">, wanted: JvmType): boolean | undefined {
  if (!type?.of.extends(wanted.of)) return false;
  const own = type.bindings(wanted.of);
  const answers = wanted.args.map((arg, index) => {
    const given = type.of === wanted.of ? type.args[index] : own.get(wanted.of.syntax.typeParameters[index] ?? "");
    return given && isSame(given, arg, generic);
  });
  return answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
}

function isSame(given: JvmType, wanted: JvmType, generic: readonly string[]): boolean | undefined {
  const { variable } = given.parts;
  if (variable && generic.includes(variable)) return true;
  if (variable && wanted.parts.variable) return variable === wanted.parts.variable;
  if (given.of.isAny || wanted.of.isAny) return undefined;
  return fits({ type: wanted.of.extends(given.of) && wanted.of !== given.of ? wanted : given, generic }, wanted);
}

function member(runtime: Runtime, holder: () => Value, feature: Feature, call: Call): Candidate {
  const type = feature.inferredType;
  if (feature instanceof Field) {
    const value = (): Value => nested(runtime, () => readField(runtime, holder(), feature));
    return { type: type ?? typeOfValue(runtime, fieldOf(holder(), feature.key)), value };
  }
  const generic = feature.syntax.typeParameters;
  const value = (wanted: JvmType): Value => {
    const bindings = new Map<string, JvmType>();
    type?.unify(wanted, bindings);
    const types = generic.map((name) => bindings.get(name) ?? library(runtime, "scala.Any").type);
    const signature = { lists: [], types, implicits: call.implicits, depth: call.depth + 1 };
    return nested(runtime, () => callMethod(runtime, holder(), feature.name, signature, call.values));
  };
  return { type, generic, value };
}

function typeOfValue(runtime: Runtime, value: Value): JvmType | undefined {
  if (value === undefined) return undefined;
  return value instanceof Unknown ? declaredOf(value) : classOf(runtime, value)?.type;
}

interface Call {
  readonly implicits: Signature["implicits"];
  /** Those of the implicit variables, and then `this`. */
  readonly values: readonly Value[];
  readonly depth: number;
}

function* statics(runtime: Runtime, implicits: Iterable<StaticImplicit>, call: Call): Generator<Candidate> {
  for (const { object, member: feature } of implicits) {
    const value = (): Value => objectOf(runtime, object);
    yield feature ? member(runtime, value, feature, call) : { type: object.type, value };
  }
}

/** The implicit variables of the caller, the members of its class and of those around it, and what it imports. */
function* inScope(runtime: Runtime, call: Call): Generator<Candidate> {
  const { implicits, values } = call;
  for (const [index, { type, value: written }] of implicits?.locals.entries() ?? []) {
    const value = values[index];
    const declared = type ?? (written && implicits?.scope.typeOf(written));
    // A variable that is defined further down has no value yet.
    if (value !== null)
      yield {
        type: declared && !declared.of.isAny ? declared : typeOfValue(runtime, value),
        value: () => nested(runtime, () => force(runtime, value)),
      };
  }
  for (let self = values.at(-1); isInstance(self); self = self.data.properties.get(OUTER)) {
    const holder = self;
    for (const feature of holder.data.type.implicits) yield member(runtime, () => holder, feature, call);
  }
  if (implicits) yield* statics(runtime, jvmHost(runtime).project.implicits.inScope(implicits.scope), call);
}

/** The first candidate that is sure to fit, and those before it that may. */
function search(runtime: Runtime, wanted: JvmType, call: Call): { found?: Candidate; open: Candidate[] } {
  const open: Candidate[] = [];
  const inCompanions = statics(runtime, jvmHost(runtime).project.implicits.inCompanions(wanted), call);
  for (const candidates of [inScope(runtime, call), inCompanions])
    for (const candidate of candidates) {
      const answer = fits(candidate, wanted);
      if (answer) return { found: candidate, open };
      if (answer === undefined) open.push(candidate);
    }
  return { open };
}

/** The ordering that the companion of a value's class gives, or null. */
export function companionOrdering(runtime: Runtime, value: Value): Value {
  const type = classOf(runtime, value);
  if (!type || type.isLibrary) return null;
  const wanted = JvmType.of(library(runtime, "scala.math.Ordering"), { args: [type.type] });
  return search(runtime, wanted, { implicits: undefined, values: [], depth: 0 }).found?.value(wanted) ?? null;
}

/** The type of the parameter, with what the written arguments say of its type parameters. */
function wantedType(
  runtime: Runtime,
  { method, sources }: Binding,
  type: JvmType,
  signature: Signature,
  args: readonly Value[],
): JvmType {
  if (type.args.length === 0 && !type.parts.variable) return type;
  const bindings = typeArguments(method, signature);
  for (const [index, source] of sources.entries())
    if (typeof source === "number")
      method.parameterTypes[index]?.unify(signature.declared?.(source) ?? typeOfValue(runtime, args[source]), bindings);
  return type.substitute(bindings);
}

/** An implicit method that needs its own result would never end. */
const DEEPEST = 6;

export function implicitArgument(
  runtime: Runtime,
  binding: Binding,
  index: number,
  signature: Signature,
  args: readonly Value[],
): Value {
  const { method } = binding;
  const declared = method.parameterTypes[index];
  const wanted = declared && wantedType(runtime, binding, declared, signature, args);
  const anything = (): Value => anyOf(runtime, wanted?.substitute(new Map()), { outside: true });
  const fallback = (): Value => (method.parameters[index]?.fallback ? undefined : anything());
  const { implicits, depth = 0 } = signature;
  if (!wanted || wanted.of.isAny || depth > DEEPEST) return fallback();
  const [subject] = wanted.args;
  const isTag = wanted.of.isLibrary && wanted.of.name === "Class";
  if (isTag && subject && !subject.parts.variable && (!subject.of.isAny || signature.types?.length))
    return classObject(runtime, subject);
  const values = args.slice(signature.lists.reduce((sum, count) => sum + count, 0));
  const { found, open } = search(runtime, wanted, { implicits, values, depth });
  if (found) return found.value(wanted);
  if (wanted.of.isLibrary && wanted.of.name === "Ordering") return orderingAmong(runtime, open, wanted);
  const [only] = open;
  // A value whose own type arguments are not known is the one that is meant, if nothing else could be.
  if (only && open.length === 1 && !isTag && only.type?.args.length === 0 && only.type.of === wanted.of)
    return only.value(wanted);
  return only && !isTag ? anything() : fallback();
}

/** Which ordering is meant is decided by the class of the values that it is given. */
function orderingAmong(runtime: Runtime, open: readonly Candidate[], wanted: JvmType): Value {
  const pairs = open.map((one) => {
    const [subject = library(runtime, "scala.Any").type] = one.type?.bindings(wanted.of).values() ?? [];
    return tupleOf(runtime, [classObject(runtime, subject), one.value(wanted)]);
  });
  if (pairs.length === 0) return objectOf(runtime, library(runtime, "scala.math.Natural"));
  return make(runtime, "scala.math.Implied", {
    $choices: make(runtime, "scala.Seq", { $items: listOf(runtime, pairs) }),
  });
}
