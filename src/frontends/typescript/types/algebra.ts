/** Operations on types. Where the answer depends on a part that could not be read, it is opaque or not given. */
import {
  ANY,
  ANY_SORT,
  literalType,
  NEVER,
  NULLISH,
  NUMBER,
  OBJECTS,
  OPAQUE,
  SCALARS,
  Sort,
  Type,
  UNDEFINED,
  unionOf,
  unionParts,
} from "../../../eval/heap/types.js";

export const TEXT = new Type({ sorts: Sort.string });
export const FLAG = unionOf([literalType(false), literalType(true)]);
/** The type `unknown`. Unlike `any` it is a declaration, which no later annotation replaces. */
export const TOP: Type = new Type({ sorts: ANY_SORT, rest: () => TOP });
/** The types `object` and `{}`. */
export const SOME_OBJECT = new Type({ sorts: Sort.object, rest: () => ANY });
export const NOT_NULLISH = new Type({ sorts: ANY_SORT & ~NULLISH & ~Sort.function, rest: () => ANY });

/** An intersection or a template with more members than this is not spelled out. */
export const MOST_MEMBERS = 400;
const DEEPEST = 6;

export function opaque(sorts: number): Type {
  return sorts === ANY_SORT ? OPAQUE : new Type({ sorts, opaque: true });
}

export function objectType(properties: () => ReadonlyMap<string, Type>, rest?: () => Type): Type {
  return new Type({ sorts: Sort.object, properties, rest });
}

export function arrayType(item: () => Type): Type {
  return new Type({ sorts: Sort.array, rest: item });
}

export function tupleType(items: readonly Type[]): Type {
  const entries = items.map((item, index) => [`${index}`, item] as const);
  const properties = () => new Map([...entries, ["length", literalType(items.length)]]);
  return new Type({ sorts: Sort.array, properties, rest: () => unionOf(items) });
}

/** The items of a tuple. */
export function itemsOf(type: Type): Type[] | undefined {
  const isTuple = type.parts.sorts === Sort.array && !type.parts.members && type.properties.has("length");
  return isTuple ? [...type.properties.values()].slice(0, -1) : undefined;
}

export function promiseType(result: () => Type): Type {
  return new Type({ sorts: Sort.object, opaque: true, awaited: () => result().awaited });
}

const optionals = new WeakSet<Type>();

/** The type of a property that may be left out. */
export function optional(type: Type): Type {
  const made = new Type(type.parts.undeclared ? type.parts : unionParts([...new Set([...type.members, UNDEFINED])]));
  optionals.add(made);
  return made;
}

export function isOptional(type: Type | undefined): boolean {
  return type !== undefined && optionals.has(type);
}

export function without(type: Type, sorts: number): Type {
  const narrowed = (member: Type): Type =>
    member.parts.sorts & sorts ? new Type({ ...member.parts, sorts: member.parts.sorts & ~sorts }) : member;
  return unionOf(type.members.filter(({ parts }) => parts.sorts & ~sorts).map(narrowed));
}

/** The keys of a type that has only literals. */
export function keysIn(type: Type): string[] | undefined {
  const isListed = type.members.every(({ parts }) => parts.literals && !parts.opaque && !(parts.sorts & ~SCALARS));
  return isListed ? type.members.flatMap(({ parts }) => (parts.literals ?? []).map(String)) : undefined;
}

/** Whether it is an object type of which all properties are known. */
export function isClosed({ parts }: Type): boolean {
  return parts.sorts === Sort.object && parts.properties !== undefined && !parts.rest && !parts.opaque;
}

export function keyOf(type: Type): Type {
  if (!type.members.every(isClosed)) return opaque(SCALARS);
  const common = [...type.properties.keys()].filter((key) => type.members.every((one) => one.properties.has(key)));
  return unionOf(common.map((key) => literalType(/^(0|[1-9]\d*)$/.test(key) ? Number(key) : key)));
}

export function indexed(type: Type, index: Type): Type {
  const keys = keysIn(index);
  const partsOf = (member: Type): Type[] => {
    if (keys) return keys.map((key) => member.properties.get(key) ?? member.property(key));
    if (member.parts.opaque || index.parts.opaque || !member.parts.rest) return [OPAQUE];
    return [member.parts.sorts === Sort.array ? member.rest : without(member.rest, Sort.undefined)];
  };
  return unionOf(type.members.flatMap(partsOf));
}

export function intersect(a: Type, b: Type): Type {
  if (a === b || b === TOP) return a;
  if (a === TOP) return b;
  if (a.parts.members || b.parts.members) {
    if (a.members.length * b.members.length > MOST_MEMBERS) return opaque(a.parts.sorts & b.parts.sorts);
    const both = unionOf(a.members.flatMap((one) => b.members.map((other) => intersect(one, other))));
    return isOptional(a) && isOptional(b) ? optional(both) : both;
  }
  if (a === NOT_NULLISH || b === NOT_NULLISH) return without(a === NOT_NULLISH ? b : a, NULLISH);
  if (a.parts.undeclared || b.parts.undeclared) return a.parts.undeclared ? b : a;
  const sorts = a.parts.sorts & b.parts.sorts;
  if (sorts === Sort.object) return merge(a, b);
  // A primitive, an array or a function that has properties too is branded, and only its maker can give one.
  const [branded] = [a, b].filter(({ parts }) => parts.sorts !== Sort.object && !(parts.sorts & NULLISH));
  if (sorts === 0) return branded && [a, b].some(isObject) ? opaque(branded.parts.sorts) : NEVER;
  if (a.parts.opaque || b.parts.opaque || sorts & OBJECTS) return opaque(sorts);
  const [listed, other] = a.parts.literals ? [a, b] : [b, a];
  return listed.parts.literals?.some((one) => !other.admits(one)) ? NEVER : listed;
}

function isObject({ parts }: Type): boolean {
  return parts.sorts === Sort.object;
}

function merge(a: Type, b: Type): Type {
  if (a === SOME_OBJECT || b === SOME_OBJECT) return a === SOME_OBJECT ? b : a;
  const isPartlyRead = a.parts.opaque || b.parts.opaque;
  const properties = new Map(a.properties);
  for (const [key, type] of b.properties) {
    const other = properties.get(key);
    const both = other ? intersect(other, type) : type;
    // Two members with different tags have no value in common.
    if (both === NEVER && other?.parts.sorts && type.parts.sorts) return NEVER;
    properties.set(key, both);
  }
  return objectType(() => properties, isPartlyRead ? () => OPAQUE : (a.parts.rest ?? b.parts.rest));
}

/** Yes, no, or nothing if it cannot be told. */
export type Assignability = boolean | undefined;

function all(answers: readonly Assignability[]): Assignability {
  return answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
}

function some(answers: readonly Assignability[]): Assignability {
  return answers.includes(true) ? true : answers.includes(undefined) ? undefined : false;
}

/** Whether `source extends target`. `inferred` has the types that stand for `infer X`, and gets what they match. */
export function isAssignable(source: Type, target: Type, inferred = new Map<Type, Type[]>(), depth = 0): Assignability {
  const inner = (from: Type, to: Type): Assignability => isAssignable(from, to, inferred, depth + 1);
  if (inferred.get(target)?.push(source)) return true;
  if (target.parts.sorts === ANY_SORT && !target.parts.opaque) return true;
  if (source.parts.members) return all(source.members.map((one) => isAssignable(one, target, inferred, depth)));
  if (source === TOP) return target.parts.opaque ? undefined : false;
  if (source.parts.sorts === ANY_SORT || depth > DEEPEST) return undefined;
  if (target.parts.members) return some(target.members.map((one) => isAssignable(source, one, inferred, depth)));
  if (source === target) return true;
  const [from, to] = [source.parts, target.parts];
  if (target === NOT_NULLISH) return !(from.sorts & NULLISH);
  if (target === SOME_OBJECT) return from.sorts & OBJECTS ? (from.sorts & ~OBJECTS ? undefined : true) : false;
  if (from.awaited && to.awaited) return inner(source.awaited, target.awaited);
  if (from.signature && to.signature) {
    const [given, wanted] = [from.signature(), to.signature()];
    const takesAny = wanted.parameters.rest === ANY || inferred.has(wanted.parameters);
    if (inferred.has(wanted.parameters)) inner(given.parameters, wanted.parameters);
    return all([takesAny || undefined, wanted.result === UNDEFINED ? undefined : inner(given.result, wanted.result)]);
  }
  // A string or an array has properties too, but none of those that tag an object.
  const mayFit = to.sorts === Sort.object && !to.awaited && !(from.sorts & NULLISH) && !hasTag(target);
  if (!(from.sorts & to.sorts)) return mayFit ? undefined : false;
  if (!(to.sorts & OBJECTS) && !to.opaque && !to.literals) return from.sorts & ~to.sorts ? undefined : true;
  if (to.awaited && isClosed(source) && !source.properties.has("then")) return false;
  if (from.opaque || to.opaque || from.sorts !== to.sorts) return undefined;
  if (!(to.sorts & OBJECTS)) return from.literals?.every((one) => target.admits(one)) ?? false;
  const listed = [...target.properties].map(([key, wanted]): Assignability => {
    const given = source.properties.get(key);
    if (given) return isOptional(given) && !isOptional(wanted) ? false : inner(given, wanted);
    if (source.parts.rest && source.rest.parts.opaque) return undefined;
    // A type whose properties are all optional wants at least one of them.
    return isOptional(wanted) && ([...target.properties.keys()].some((one) => source.properties.has(one)) || undefined);
  });
  const others = to.sorts === Sort.array ? inner(source.rest, target.rest) : !to.rest || undefined;
  return all([...listed, itemsOf(target) ? true : others]);
}

function hasTag(type: Type): boolean {
  return [...type.properties].some(([key, one]) => !(key in String.prototype || key in [] || isOptional(one)));
}

/** A literal's own kind of type, as a variable that can be assigned has it. */
export function widened(type: Type): Type {
  const widen = ({ parts: { sorts } }: Type): Type =>
    sorts === Sort.string ? TEXT : sorts === Sort.number ? NUMBER : sorts & (Sort.true | Sort.false) ? FLAG : OPAQUE;
  return unionOf(type.members.map((one) => (one.parts.sorts & OBJECTS || one.parts.opaque ? one : widen(one))));
}
