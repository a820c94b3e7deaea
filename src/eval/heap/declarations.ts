/**
 * Keeps what comes from outside to the types that the source declares for it. The result of a package's promise has no
 * type where it is made: it gets that of the first annotation which it, or its promise, passes.
 */
import { remember } from "../../support/collections.js";
import { Continuation } from "./continuation.js";
import type { Value } from "./heap.js";
import type { Instruction, Routine } from "./link.js";
import { Future, Job } from "./promises.js";
import type { Runtime } from "./runtime.js";
import { Halt } from "./signals.js";
import { ANY, ANY_SORT, inhabited, OBJECTS, OPAQUE, propertyOfVariant, Sort, Type, unionOf } from "./types.js";
import { isPrimitive, known, narrow, shapeOf, Unknown } from "./unknown.js";
import { isFunction, List, Plain } from "./values.js";

/** What the source says of the values at a place. Each answer is `ANY` where it says nothing. */
export interface Declarations {
  parameter(routine: Routine, index: number): Type;
  result(routine: Routine): Type;
  at(instruction: Instruction): Type;
}

/** How deep in a literal an input is looked for, as in the `{ event }` that an action gets. */
const DEEPEST = 2;
const MOST_ITEMS = 16;
/** A union with more members than this is not split into paths. */
const MOST_VARIANTS = 24;
const ASSUMPTION = "what comes from outside keeps to the type that the program declares for it";

export function keepParameters(runtime: Runtime, routine: Routine, slots: readonly Value[]): void {
  const { declarations } = runtime.host;
  if (!declarations) return;
  for (const [index, slot] of routine.body.parameters.entries())
    if (holdsUndeclared(slots[slot])) keepTo(runtime, slots[slot], declarations.parameter(routine, index));
}

export function keepResult(runtime: Runtime, routine: Routine, value: Value): void {
  const { declarations } = runtime.host;
  if (declarations && isOpenToTypes(runtime, value)) keepPromised(runtime, value, declarations.result(routine));
}

export function keepAt(runtime: Runtime, instruction: Instruction, value: Value): void {
  const { declarations } = runtime.host;
  if (!declarations || !isOpenToTypes(runtime, value)) return;
  const keep = instruction.name === "await" ? keepSettled : keepPromised;
  keep(runtime, value, declarations.at(instruction));
}

function isOpenToTypes({ current }: Runtime, value: Value): boolean {
  if (value instanceof Future) return current !== undefined && current.data.pending.length > 0;
  return (value instanceof Unknown && !value.isInput) || holdsUndeclared(value);
}

function holdsUndeclared(value: Value, depth = 0): boolean {
  if (value instanceof Unknown) return value.data.type?.parts.undeclared === true;
  if (isShortList(value) && depth < DEEPEST) return value.data.items.some((item) => holdsUndeclared(item, depth + 1));
  if (!isLiteral(value) || depth >= DEEPEST) return false;
  for (const part of value.data.properties.values()) if (holdsUndeclared(part, depth + 1)) return true;
  return false;
}

/** Such as the results that `Promise.all` gathers. */
function isShortList(value: Value): value is List {
  return value instanceof List && value.pin === undefined && value.data.items.length <= MOST_ITEMS;
}

/** An object that is neither a state nor a definition. */
function isLiteral(value: Value): value is Plain {
  return value instanceof Plain && !value.data.kept && value.pin === undefined && !isFunction(value);
}

const keepers = new WeakMap<Type, Continuation>();

/** The value may be a promise, or unknown code that gives one. */
export function keepPromised(runtime: Runtime, value: Value, type: Type): void {
  if (type.parts.undeclared) return;
  if (value instanceof Future) return void keepOutcome(runtime, value, type.awaited);
  if (!(value instanceof Unknown) || value.isInput) return void keepTo(runtime, value, type.awaited);
  const { outside, shape } = value.data;
  const isPromise = type.members.some(({ parts }) => parts.awaited);
  // One from an earlier move is left as it is, or states would differ by the annotations that it has passed.
  const isNew = value.pin === undefined && value.epoch === runtime.heap.epoch;
  if (isNew && (isPromise ? !shape || shape === OPAQUE : outside && !shape) && shapeOf(type))
    value.edit().shape = shapeOf(type);
}

function keepOutcome(runtime: Runtime, source: Future, type: Type): void {
  const { state, value, reactions } = source.data;
  if (state === "fulfilled") keepSettled(runtime, value, type);
  if (state === "fulfilled" || state === "rejected" || type.parts.undeclared) return;
  const keeper = (): Continuation =>
    new Continuation((later, _, outcome) => outcome.ok && keepSettled(later, outcome.value, type));
  const continuation = remember(keepers, type, keeper);
  if (reactions.some(({ data }) => data.continuation === continuation)) return;
  // It goes before the program's own reactions, and is no handler of a rejection.
  const job = new Job(runtime, { continuation, held: [], owner: undefined, turn: undefined, site: runtime.at, source });
  source.edit().reactions.unshift(job);
}

/** The result of a promise has the sorts of its type, even where it is no input. */
function keepSettled(runtime: Runtime, value: Value, type: Type): void {
  if (!(value instanceof Unknown) || value.isInput) return void keepTo(runtime, value, type);
  const facts = value.pin === undefined && narrow(value.data, factsOf(type));
  if (!facts || facts.sorts === value.data.sorts) return;
  runtime.assume(ASSUMPTION);
  value.learn(facts);
}

function factsOf(type: Type): { sorts: number; among: Type["parts"]["literals"] } {
  const { sorts, literals } = inhabited(type).parts;
  return { sorts, among: literals };
}

function keepTo(runtime: Runtime, value: Value, type: Type, depth = 0): void {
  if (type.parts.undeclared || (type.parts.sorts === ANY_SORT && !type.parts.opaque)) return;
  if (value instanceof Unknown && value.data.type?.parts.undeclared) declare(runtime, value, inhabited(type));
  if (isShortList(value) && depth < DEEPEST)
    for (const [index, item] of value.data.items.entries()) keepTo(runtime, item, type.property(`${index}`), depth + 1);
  if (!isLiteral(value) || depth >= DEEPEST) return;
  const { properties } = value.data;
  const fitting = unionOf(type.members.filter((member) => mayHave(member, properties)));
  for (const [key, part] of properties)
    if (fitting.parts.opaque || fitting.parts.rest || fitting.properties.has(key))
      keepTo(runtime, part, fitting.property(key), depth + 1);
}

/** Whether a value of the type may have these properties. */
function mayHave(type: Type, properties: ReadonlyMap<string, Value> = new Map()): boolean {
  const fits = (part: Value, declared: Type): boolean =>
    part instanceof Unknown
      ? narrow(part.data, factsOf(declared)) !== undefined
      : !isPrimitive(part) || declared.admits(part);
  return [...properties].every(([key, part]) => !type.properties.has(key) || fits(known(part), type.property(key)));
}

const unread = new WeakMap<Type, Type>();

function declare(runtime: Runtime, input: Unknown, declared: Type): void {
  const { children, type: own = ANY } = input.data;
  // All that is fixed of an event without a declared type is its tag. An annotation for another tag says nothing of it.
  const tags = new Map([...own.properties].map(([key, { parts }]) => [key, parts.literals?.[0]]));
  if (!declared.members.some((member) => mayHave(member, tags))) return;
  runtime.assume(ASSUMPTION);
  const fitting = unionOf(declared.members.filter((member) => mayHave(member, children)));
  const facts = fitting.parts.sorts !== 0 && narrow(input.data, factsOf(fitting));
  if (!facts) throw new Halt("excluded");
  const withTags = (): Type => new Type({ sorts: Sort.object, properties: () => own.properties, rest: () => OPAQUE });
  const type = !fitting.parts.opaque ? fitting : tags.size > 0 ? remember(unread, own, withTags) : undefined;
  input.learn(facts);
  Object.assign(
    input.edit(),
    type
      ? { type: canonical(type) }
      : { type, children: undefined, shape: shapeOf(fitting), declaredSorts: fitting.parts.sorts },
  );
  // The witness must hear of it, even if it is an input no longer.
  runtime.path.parts.push(input);
  for (const [key, child] of children ?? [])
    if (!type || type.parts.rest || type.properties.has(key)) keepTo(runtime, child, type?.property(key) ?? OPAQUE);
}

const unions = new WeakMap<Type, Map<string, Type>>();

/** States tell types apart by their identities, so the same members must give the same union. */
function canonical(type: Type): Type {
  const [first = type] = type.members;
  const known = remember(unions, first, () => new Map<string, Type>());
  return remember(known, type.members.map(({ uid }) => uid).join(), () => type);
}

/** The type of a property of an input. Where the members of its union differ in that, the path picks among them. */
export function propertyType(runtime: Runtime, input: Unknown, key: string): Type {
  const { type = ANY, sorts } = input.data;
  const variants = (type.parts.variants ?? []).filter(({ parts }) => parts.sorts & sorts);
  if (variants.length < 2 || sorts & ~OBJECTS || !type.properties.has(key)) return type.property(key);
  const groups = new Map<Type, Type[]>();
  for (const variant of variants) remember(groups, canonical(propertyOfVariant(variant, key)), () => []).push(variant);
  if (groups.size < 2 || groups.size > MOST_VARIANTS) return type.property(key);
  const [property, group] = [...groups][runtime.choose(groups.size)] as [Type, Type[]];
  const chosen = canonical(unionOf(group));
  Object.assign(input.edit(), { type: chosen, sorts: sorts & chosen.parts.sorts });
  return property;
}

/** A widened search may forget an input before that passes its annotation. */
const BLURRED: Type = new Type({ sorts: ANY_SORT, undeclared: true, partial: true, rest: () => BLURRED });

/** What a promise of unknown code gives. */
export function promisedBy({ precision, host }: Runtime, { data: { shape } }: Unknown): Type {
  if (shape) return inhabited(shape.awaited);
  return precision.places && host.declarations ? BLURRED : ANY;
}

/** The declared type of what a call of unknown code gives. */
export function returnedBy(callee: Value): Type | undefined {
  const shape = callee instanceof Unknown ? callee.data.shape : undefined;
  const [only, other] = shape?.parts.variants ?? [shape];
  return shape && ((!other && only?.parts.signature?.().result) || OPAQUE);
}
