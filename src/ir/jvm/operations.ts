/** The `host` operations that Scala and Java lower to. The comments give the operands, in order. */

import type { Procedure } from "../ir.js";
import type { JvmClass } from "./classes.js";
import { interned } from "./interned.js";
import type { Field, Method } from "./members.js";
import type { Local, Scope } from "./scope.js";
import type { Case, Constant, GeneratorUse } from "./syntax.js";
import type { JvmType } from "./types.js";
import type { Node } from "./walk.js";

/** How the arguments of a call are written. After them come the values among which implicit ones are looked for. */
export interface Signature {
  /** How many arguments each list has. */
  readonly lists: readonly number[];
  readonly names?: readonly (string | undefined)[];
  /** The index of the argument that is a sequence of arguments. */
  readonly spread?: number;
  readonly types?: readonly JvmType[];
  /** The declared type of an argument, for choosing among overloads. */
  readonly declared?: (index: number) => JvmType | undefined;
  /** The declared type of the receiver. */
  readonly receiver?: () => JvmType | undefined;
  /** Where implicit arguments are looked for: the scope, and the variables whose values follow the arguments. */
  readonly implicits?: { readonly scope: Scope; readonly locals: readonly Local[] };
  /** Where the call stands, for the extensions that are visible there. */
  readonly scope?: Scope;
  /** How many implicit methods are being called for this one. */
  readonly depth?: number;
  readonly isJava?: boolean;
}

export type Operation =
  /** receiver, arguments. The search for the method starts `at` a class of the receiver, or `after` one. */
  | {
      readonly name: "call";
      readonly method: string;
      readonly signature: Signature;
      readonly at?: JvmClass;
      readonly after?: JvmClass;
    }
  /** the closure of a block's method, arguments */
  | { readonly name: "call-local"; readonly method: Method; readonly signature: Signature }
  /** receiver or nothing, the arguments as an array. Without a receiver the first argument is it. */
  | { readonly name: "call-reference"; readonly method: string; readonly isUnbound: boolean }
  /** the enclosing instance, the captured values */
  | { readonly name: "allocate"; readonly type: JvmType; readonly captures: readonly string[] }
  /** instance, arguments. The result is the instance. */
  | { readonly name: "initialize"; readonly type: JvmClass; readonly signature: Signature }
  /** receiver; and for `set` the value. A text is the name of a member, or the key of a hidden field. */
  | { readonly name: "get" | "set"; readonly field: Field | string }
  /** the value of the initializer. It gives what outside code may have put in its place. */
  | { readonly name: "injected"; readonly field: Field }
  | { readonly name: "object"; readonly object: JvmClass }
  | { readonly name: "external"; readonly path: string; readonly mayBeMethod?: boolean }
  /** an inner instance */
  | { readonly name: "outer"; readonly type: JvmClass }
  /** value. `coerce` does what a declaration does to a value: it converts a number, and gives an unknown its type. */
  | { readonly name: "is" | "coerce"; readonly type: JvmType }
  /** value. `declared` gives the type that the source shows for it. */
  | { readonly name: "cast"; readonly type: JvmType; readonly declared: () => JvmType | undefined }
  /** value. It is stored as a primitive of Java, and so must not be null. */
  | { readonly name: "unbox"; readonly type: JvmType }
  /** value. It is the result of a method whose type ends in `Unit`, as `Int => Unit` does. */
  | { readonly name: "discards"; readonly type: JvmType }
  | { readonly name: "class-of" | "zero"; readonly type: JvmType }
  | { readonly name: "constant"; readonly constant: Constant }
  /** one or two values. Java's `==` is `eq`, and `==` is that of Scala. */
  | { readonly name: "operator"; readonly operator: string; readonly declared?: Signature["declared"] }
  /** value. Whether it is the constant of its enum that has this name. */
  | { readonly name: "is-case"; readonly constant: string }
  /** parts. Those of `interpolate` are the texts and the values of an `f` string in turn. */
  | { readonly name: "text" | "interpolate"; readonly declared?: Signature["declared"] }
  /** sizes, or items */
  | { readonly name: "array" | "array-of"; readonly type: JvmType }
  /**
   * value. `force` gives the value of a by-name argument, `items` those of a collection as an array, `grows` tells
   * whether it has a `+=` of its own, and `throwing` notes where an exception is thrown.
   */
  | { readonly name: "force" | "items" | "grows" | "throwing" }
  /** the value that is matched, the mode of a partial function. It gives what a function that has no case returns. */
  | { readonly name: "no-match"; readonly generator?: GeneratorUse }
  /** the value that is matched. The case that takes whatever is left has been reached. */
  | { readonly name: "catch-all"; readonly isOnlyCase: boolean; readonly amongNumbers: boolean }
  /** the value that is about to be matched */
  | ({ readonly name: "matching" } & Matching)
  /** the values that it mentions */
  | { readonly name: "unparsed" }
  /** A primitive of the library model, with its arguments. */
  | { readonly name: "native"; readonly primitive: string };

export interface Matching {
  readonly cases: readonly Case[];
  readonly scope: Scope;
}

const BLANK = {
  ...{ name: "", method: undefined, signature: undefined, at: undefined, after: undefined, field: undefined },
  ...{ type: undefined, object: undefined, operator: undefined, primitive: undefined },
};

/** The machine reads operations much faster if nearly all have one layout, and their names are interned. */
export function laidOut(operation: Operation): Operation {
  const entries = Object.entries(operation).map(([key, part]) => [
    key,
    typeof part === "string" ? interned(part) : part,
  ]);
  return Object.assign({ ...BLANK }, Object.fromEntries(entries));
}

/** The second argument of a partial function. Without one, a value that has no case is an error. */
export const Mode = { attempt: 1, test: 2 } as const;

/** What the machine needs to know of a procedure besides its code. */
export interface CodeInfo {
  readonly kind: "method" | "lambda" | "cases" | "thunk" | "reference";
  readonly node: Node;
  readonly scope: Scope;
  readonly types: readonly (JvmType | undefined)[];
  readonly result?: JvmType;
}

export const codeInfo = new WeakMap<Procedure, CodeInfo>();

export const DISCARDED = "the result of a function or a future that is declared to give `Unit` is not looked at";

export const OUTER = "$outer";

export function captureKey(name: string): string {
  return `^${name}`;
}
