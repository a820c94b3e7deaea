/** What the source declares about a value that comes from outside. */
import { Fixed, type Primitive } from "./heap.js";
import type { Notation } from "./nominal.js";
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
  /** Of a union of object types, its members. */
  readonly variants?: readonly Type[];
  /** Its values cannot be written down, as those of a class or a function cannot, so a witness cannot pick one. */
  readonly opaque?: boolean;
  /** What more is known of each value, and how it is written down, if its language has declared classes. */
  readonly facts?: Partial<Pick<UnknownData, "declared" | "whole" | "min" | "max">>;
  readonly notation?: Notation;
}

export class Type extends Fixed {
  private declared: ReadonlyMap<string, Type> | undefined;
  private other: Type | undefined;

  constructor(readonly parts: TypeParts) {
    super();
  }

  get properties(): ReadonlyMap<string, Type> {
    this.declared ??= this.parts.properties?.() ?? new Map();
    return this.declared;
  }

  get rest(): Type {
    this.other ??= this.parts.rest?.() ?? ANY;
    return this.other;
  }

  property(key: string): Type {
    return this.properties.get(key) ?? (key === "length" && this.parts.sorts !== ANY_SORT ? NUMBER : this.rest);
  }
}

export const ANY = new Type({ sorts: ANY_SORT });
export const OPAQUE = new Type({ sorts: ANY_SORT, opaque: true });
export const NUMBER = new Type({ sorts: Sort.number });
export const ANY_OBJECT = new Type({ sorts: Sort.object });
export const OPTIONAL_TEXT = new Type({ sorts: Sort.string | Sort.undefined });

export function literalType(value: Primitive): Type {
  const sorts = sortOf(value);
  return new Type({ sorts, literals: sorts & (Sort.number | Sort.string) ? [value] : undefined });
}

export function unionOf(types: readonly Type[]): Type {
  const [only] = types;
  if (only && types.every((type) => type === only)) return only;
  const scalars = types.filter(({ parts }) => parts.sorts & (Sort.number | Sort.string));
  const objects = types.flatMap((type) => type.parts.variants ?? (type.parts.sorts & OBJECTS ? type : []));
  const keys = (): string[] => [...new Set(objects.flatMap((type) => [...type.properties.keys()]))];
  return new Type({
    sorts: types.reduce((sorts, { parts }) => sorts | parts.sorts, 0),
    literals: scalars.every(({ parts }) => parts.literals) ? scalars.flatMap(({ parts }) => parts.literals) : undefined,
    properties: () =>
      new Map(keys().map((key) => [key, unionOf(objects.flatMap((one) => one.properties.get(key) ?? []))])),
    rest: () => (objects.length > 0 ? unionOf(objects.map((type) => type.rest)) : ANY),
    variants: objects,
    opaque: types.some(({ parts }) => parts.opaque),
  });
}
