/** What the source declares about a value that comes from outside. */
import { remember } from "../../support/collections.js";
import { Fixed } from "../../support/fixed.js";
import type { Primitive } from "./heap.js";
import type { Notation } from "./host.js";
import type { UnknownData } from "./unknown.js";

/** The sorts of values, as bits. */
export const Sort = {
  undefined: 1,
  null: 2,
  false: 4,
  true: 8,
  number: 16,
  string: 32,
  object: 64,
  array: 128,
  function: 256,
} as const;

export const ANY_SORT = 511;
export const NULLISH = Sort.undefined | Sort.null;
export const BOOLEAN = Sort.false | Sort.true;
export const SCALARS = Sort.number | Sort.string;
export const OBJECTS = Sort.object | Sort.array | Sort.function;

export function sortOf(value: Primitive): number {
  if (value === undefined) return Sort.undefined;
  if (value === null) return Sort.null;
  if (typeof value === "boolean") return value ? Sort.true : Sort.false;
  return typeof value === "string" ? Sort.string : Sort.number;
}

export interface TypeParts {
  readonly sorts: number;
  /** The only numbers and strings that it allows, if they are few. */
  readonly literals?: readonly Primitive[];
  /** The declared properties. Types can be recursive, so they are worked out when they are asked for. */
  readonly properties?: () => ReadonlyMap<string, Type>;
  /** The type of items, and of properties that are not declared. */
  readonly rest?: () => Type;
  /** Of a union, its members, and those of them that are objects. */
  readonly members?: readonly Type[];
  readonly variants?: readonly Type[];
  /** Of a promise, its result. */
  readonly awaited?: () => Type;
  /** Of a function, its parameters as a tuple, and its result. */
  readonly signature?: () => { readonly parameters: Type; readonly result: Type };
  /** Its values cannot be written down, as those of a class or a function cannot, so a witness cannot pick one. */
  readonly opaque?: boolean;
  /** No source declares it, so the first annotation that a value of it passes says what it is. */
  readonly undeclared?: boolean;
  /** A witness writes down only what its path has learned of a value, and leaves the rest unknown. */
  readonly partial?: boolean;
  /** What more is known of each value, and how it is written down, if its language has declared classes. */
  readonly facts?: Partial<Pick<UnknownData, "declared" | "whole" | "min" | "max">>;
  readonly notation?: Notation;
}

export class Type extends Fixed {
  private declared: ReadonlyMap<string, Type> | undefined;
  private other: Type | undefined;
  private result: Type | undefined;

  constructor(readonly parts: TypeParts) {
    super();
  }

  get properties(): ReadonlyMap<string, Type> {
    this.declared ??= this.parts.properties?.() ?? new Map();
    return this.declared;
  }

  /** An object may have more than its type lists, but nothing says what. */
  get rest(): Type {
    this.other ??= this.parts.rest?.() ?? (this.parts.undeclared ? ANY : OPAQUE);
    return this.other;
  }

  get members(): readonly Type[] {
    return this.parts.members ?? [this];
  }

  /** What awaiting a value of it gives. */
  get awaited(): Type {
    this.result ??= unionOf(this.members.map((member) => member.parts.awaited?.() ?? member));
    return this.result;
  }

  property(key: string): Type {
    const isSequence = this.parts.sorts !== ANY_SORT && (this.parts.sorts & (Sort.array | Sort.string)) !== 0;
    return inhabited(this.properties.get(key) ?? (key === "length" && isSequence ? NUMBER : this.rest));
  }

  admits(value: Primitive): boolean {
    const sort = sortOf(value);
    const isListed = ({ literals }: TypeParts): boolean => !literals || !(sort & SCALARS) || literals.includes(value);
    return this.members.some(({ parts }) => parts.sorts & sort && isListed(parts));
  }
}

export const ANY = new Type({ sorts: ANY_SORT, undeclared: true });
export const OPAQUE = new Type({ sorts: ANY_SORT, opaque: true });
export const NEVER = new Type({ sorts: 0, members: [] });
export const NUMBER = new Type({ sorts: Sort.number });
export const ANY_OBJECT = new Type({ sorts: Sort.object, undeclared: true });

const LITERALS = new Map<Primitive, Type>();

export function literalType(value: Primitive): Type {
  const sorts = sortOf(value);
  return remember(LITERALS, value, () => new Type({ sorts, literals: sorts & SCALARS ? [value] : undefined }));
}

export const UNDEFINED = literalType(undefined);

/** A value that the program is given has some type, whatever was read of its declaration. */
export function inhabited(type: Type): Type {
  return type.parts.sorts === 0 ? OPAQUE : type;
}

/** What one member of a union has under a key that some member declares. */
export function propertyOfVariant(variant: Type, key: string): Type {
  const isClosed = variant.parts.sorts === Sort.object && variant.parts.properties && !variant.parts.rest;
  return isClosed && !variant.properties.has(key) ? UNDEFINED : variant.property(key);
}

export function unionOf(types: readonly Type[]): Type {
  const members = [...new Set(types.flatMap((type) => type.members))];
  const same = types.find((type) => type.members.length === members.length);
  if (members.length < 2) return members[0] ?? NEVER;
  if (members.some(({ parts }) => parts.undeclared && parts.sorts === ANY_SORT)) return ANY;
  return same ?? new Type(unionParts(members));
}

export function unionParts(members: readonly Type[]): TypeParts {
  const scalars = members.filter(({ parts }) => parts.sorts & SCALARS);
  const objects = members.filter(({ parts }) => parts.sorts & OBJECTS);
  const keys = (): string[] => [...new Set(objects.flatMap((type) => [...type.properties.keys()]))];
  return {
    sorts: members.reduce((sorts, { parts }) => sorts | parts.sorts, 0),
    literals: scalars.every(({ parts }) => parts.literals) ? scalars.flatMap(({ parts }) => parts.literals) : undefined,
    properties: () => new Map(keys().map((key) => [key, unionOf(objects.map((one) => propertyOfVariant(one, key)))])),
    rest: objects.some(({ parts }) => parts.rest || parts.undeclared)
      ? () => unionOf(objects.map((type) => type.rest))
      : undefined,
    members,
    variants: objects,
    opaque: members.some(({ parts }) => parts.opaque),
  };
}
