/** The types that the language defines: its generic utilities, and the classes whose values no witness can write. */
import {
  ANY,
  literalType,
  NEVER,
  NULLISH,
  OBJECTS,
  OPAQUE,
  Sort,
  type Type,
  UNDEFINED,
  unionOf,
} from "../../../eval/heap/types.js";
import {
  arrayType,
  isAssignable,
  itemsOf,
  keysIn,
  objectType,
  opaque,
  optional,
  promiseType,
  without,
} from "./algebra.js";

const CLASSES =
  /^((Readonly|Weak)?(Set|Map)|Date|\w*Error|RegExp|URL|Blob|File|Abort(Signal|Controller)|(HTML|SVG)\w*Element|Element)$/;

/** Changes each property of each member. As with `{ [K in keyof T]: … }`, a primitive stays as it is. */
export function mapProperties(type: Type, change: (type: Type) => Type): Type {
  const map = (member: Type): Type => {
    const { sorts, opaque: isOpaque, rest } = member.parts;
    if (!(sorts & OBJECTS) || isOpaque || member === ANY) return member;
    if (sorts !== Sort.object) return itemsOf(member) ? opaque(sorts) : arrayType(() => change(member.rest));
    return objectType(() => new Map([...member.properties].map(([key, one]) => [key, change(one)])), rest);
  };
  return unionOf(type.members.map(map));
}

export function record(keys: Type, value: () => Type): Type {
  const listed = keysIn(keys);
  if (listed) return objectType(() => new Map(listed.map((key) => [key, value()])));
  const isAnyKey = keys.members.every(({ parts }) => !parts.opaque && !parts.literals);
  return isAnyKey ? objectType(() => new Map(), value) : opaque(Sort.object);
}

function pick(type: Type, keys: Type): Type {
  const listed = keysIn(keys);
  return listed ? objectType(() => new Map(listed.map((key) => [key, type.property(key)]))) : opaque(Sort.object);
}

function omit(type: Type, keys: Type): Type {
  const listed = keysIn(keys);
  if (!listed || type.parts.opaque || type.parts.sorts !== Sort.object) return opaque(Sort.object);
  const isKept = (key: string): boolean =>
    !listed.includes(key) && type.members.every(({ properties }) => properties.has(key));
  return objectType(() => new Map([...type.properties].filter(([key]) => isKept(key))), type.parts.rest);
}

function filter(type: Type, by: Type, wanted: boolean): Type {
  const judge = (member: Type): Type => {
    const answer = isAssignable(member, by);
    return answer === undefined ? opaque(member.parts.sorts) : answer === wanted ? member : NEVER;
  };
  return unionOf(type.members.map(judge));
}

const respelled =
  (change: (text: string) => string) =>
  (type: Type): Type => {
    const texts = keysIn(type);
    return texts ? unionOf(texts.map((text) => literalType(change(text)))) : opaque(Sort.string);
  };

const same = (type: Type): Type => type;

const UTILITIES = new Map<string, (first: Type, second: Type) => Type>(
  Object.entries({
    Readonly: same,
    NoInfer: same,
    Partial: (type: Type) => mapProperties(type, optional),
    Required: (type: Type) => mapProperties(type, (one) => without(one, Sort.undefined)),
    NonNullable: (type: Type) => without(type, NULLISH),
    Pick: pick,
    Omit: omit,
    Extract: (type: Type, by: Type) => filter(type, by, true),
    Exclude: (type: Type, by: Type) => filter(type, by, false),
    Awaited: (type: Type) => type.awaited,
    ReturnType: (type: Type) => unionOf(type.members.map(({ parts }) => parts.signature?.().result ?? OPAQUE)),
    Parameters: (type: Type) => type.parts.signature?.().parameters ?? opaque(Sort.array),
    Uppercase: respelled((text) => text.toUpperCase()),
    Lowercase: respelled((text) => text.toLowerCase()),
    Capitalize: respelled((text) => text.charAt(0).toUpperCase() + text.slice(1)),
    Uncapitalize: respelled((text) => text.charAt(0).toLowerCase() + text.slice(1)),
  }),
);

/** The arguments are read only when they are needed, since a type may hold itself in an array or a record. */
export function globalType(name: string, argument: (index: number) => Type): Type {
  if (name === "Array" || name === "ReadonlyArray") return arrayType(() => argument(0));
  if (name === "Promise" || name === "PromiseLike") return promiseType(() => argument(0));
  if (name === "Record") return record(argument(0), () => argument(1));
  if (name === "undefined") return UNDEFINED;
  if (name === "Function") return opaque(Sort.function);
  return UTILITIES.get(name)?.(argument(0), argument(1)) ?? (CLASSES.test(name) ? opaque(Sort.object) : OPAQUE);
}
