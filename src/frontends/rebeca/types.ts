import { SourceError } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import type { ClassSyntax, Member } from "./syntax.js";

/** Equal types are one object. */
export type Type = { readonly name: string } & (
  | { readonly kind: "integer"; readonly bits: number }
  | { readonly kind: "real"; readonly bits: number }
  | { readonly kind: "boolean" | "string" | "void" | "null" | "timer" }
  /** Without a class it is any rebec, as `sender` is. */
  | { readonly kind: "rebec"; readonly class: Class | undefined }
  | { readonly kind: "array"; readonly item: Type; readonly length: number }
);

export interface Class {
  readonly name: string;
  readonly syntax: ClassSyntax;
  readonly parent: Class | undefined;
  /** Itself, and all that it extends or implements. */
  readonly ancestors: ReadonlySet<Class>;
  /** Those of its parent come first, so a field has one position in all subclasses. */
  readonly fields: Field[];
  /** With those that it inherits and does not override, but only its own constructors. */
  readonly methods: Method[];
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly known: boolean;
}

/** A constructor, a message server or a local method. */
export interface Method {
  readonly syntax: Member;
  readonly owner: Class;
  readonly parameters: readonly Type[];
  readonly result: Type;
}

export const BYTE: Type = { name: "byte", kind: "integer", bits: 8 };
export const CHAR: Type = { name: "char", kind: "integer", bits: 8 };
export const SHORT: Type = { name: "short", kind: "integer", bits: 16 };
export const INT: Type = { name: "int", kind: "integer", bits: 32 };
export const FLOAT: Type = { name: "float", kind: "real", bits: 32 };
export const DOUBLE: Type = { name: "double", kind: "real", bits: 64 };
export const BOOLEAN: Type = { name: "boolean", kind: "boolean" };
export const STRING: Type = { name: "String", kind: "string" };
export const VOID: Type = { name: "void", kind: "void" };
export const NULL: Type = { name: "null", kind: "null" };
export const TIMER: Type = { name: "Timer", kind: "timer" };
export const REBEC: Type = { name: "ReactiveClass", kind: "rebec", class: undefined };

export const BUILT_IN_TYPES = [BYTE, CHAR, SHORT, INT, FLOAT, DOUBLE, BOOLEAN, STRING, VOID, TIMER, REBEC];

export function isNumeric(type: Type): type is Extract<Type, { bits: number }> {
  return type.kind === "integer" || type.kind === "real";
}

export function holdsTimer(type: Type): boolean {
  return type.kind === "array" ? holdsTimer(type.item) : type === TIMER;
}

/** Whether a value of `from` may be used as one of `to` without a cast. */
export function widens(from: Type, to: Type): boolean {
  if (from === to) return true;
  if (isNumeric(from) && isNumeric(to)) return from.kind === to.kind ? from.bits <= to.bits : to.kind === "real";
  if (to.kind !== "rebec") return false;
  return from.kind === "null" || (from.kind === "rebec" && (!to.class || from.class?.ancestors.has(to.class) === true));
}

export function sameTypes(a: readonly Type[], b: readonly Type[]): boolean {
  return a.length === b.length && a.every((type, index) => type === b[index]);
}

/** "an int", "a Fork", "null". */
export function aValueOf({ name, kind }: Type): string {
  if (name === REBEC.name) return "a rebec of any class";
  return kind === "null" ? name : kind === "void" ? "no value" : `${/^[aeiou]/i.test(name) ? "an" : "a"} ${name}`;
}

export function fail(message: string, { span }: { readonly span: Location }): never {
  throw new SourceError(message, span);
}
