/**
 * The intermediate representation that every front end lowers to. It is in A-normal form: each operand is an atom,
 * and each intermediate result has a name. In its functional core variables never change, and mutable data lives in
 * records. The dynamic operations, with blocks, jumps and handlers, extend it to imperative languages.
 */
import type { Location } from "../support/location.js";
import type { DynamicOperator } from "./dynamic.js";

export interface Program {
  readonly name: string;
  readonly location: Location;
  readonly semantics: Semantics;
  /** Runs once, as the first actor. Nothing calls it. */
  readonly main: Procedure;
  /** Every procedure: `main`, functions and handlers. */
  readonly procedures: readonly Procedure[];
  readonly behaviors: readonly Behavior[];
}

/** How the actors of a language or library run. */
export interface Semantics {
  /** Whether other actors can run between two sends of one turn, or only between turns. */
  readonly interleaving: "send" | "turn";
}

export interface Variable {
  /** Unique in the program. */
  readonly id: number;
  /** The name in the source, or nothing for a temporary. */
  readonly name: string | undefined;
}

/**
 * Code with parameters. It may use the variables of any procedure around it: they are captured when an atom that
 * mentions it is evaluated, so a recursive procedure simply mentions itself.
 */
export interface Procedure {
  readonly id: number;
  readonly name: string;
  readonly span: Location;
  readonly parameters: readonly Variable[];
  /** Receives the further arguments, as an immutable record of shape {@link ARGUMENTS}. */
  readonly rest: Variable | undefined;
  /** Procedures that have the same one are copies of one standard procedure, and count as identical. */
  standard?: string;
  /** Receives the object that the procedure is called on. */
  receiver?: Variable;
  /** The procedure can stop at an `await` or a `yield`, and go on later. */
  suspends?: "async" | "generator" | "async-generator";
  /** Every path through it ends in a `return`. */
  body: Block;
}

export interface Behavior {
  readonly id: number;
  readonly name: string;
  readonly span: Location;
  /** The state of an actor with this behavior, which `create` and `become` supply. */
  readonly parameters: readonly Variable[];
  /** Mutable state: each of these parameters holds a new record of the given shape, whose field is the argument. */
  readonly boxes: ReadonlyMap<Variable, Shape>;
  /** A message goes to the first handler of its tag. */
  readonly handlers: Handler[];
}

export interface Handler {
  readonly tag: string;
  readonly procedure: Procedure;
}

/** The kind of a record: a variant with fixed fields, or an array. Shapes are compared by identity. */
export interface Shape {
  readonly name: string;
  /** The names of the fields. An array has none. */
  readonly fields?: readonly string[];
  /** Whether the first field is an item and the second the rest of a list, for printing. */
  readonly link?: true;
}

export const ARGUMENTS: Shape = { name: "arguments" };

export type Literal =
  | { readonly kind: "integer"; readonly value: bigint }
  | { readonly kind: "ratio"; readonly numerator: bigint; readonly denominator: bigint }
  | { readonly kind: "real"; readonly value: number }
  | { readonly kind: "boolean"; readonly value: boolean }
  | { readonly kind: "string" | "symbol" | "character"; readonly value: string }
  /** `empty` is the empty list. `unset` fills a field that has not been initialized, and programs never see it. */
  | { readonly kind: "void" | "empty" | "unset" };

export type Atom =
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "literal"; readonly literal: Literal }
  | { readonly kind: "procedure"; readonly procedure: Procedure }
  | { readonly kind: "behavior"; readonly behavior: Behavior };

export type TypeName =
  | "number"
  | "integer"
  | "exact"
  | "boolean"
  | "string"
  | "symbol"
  | "character"
  | "empty"
  | "procedure"
  | "behavior"
  | "actor";

export type PrimitiveName =
  | ("add" | "subtract" | "multiply" | "divide" | "quotient" | "remainder" | "modulo" | "power")
  | ("less" | "less-or-equal" | "number-equal" | "same" | "same-scalar" | "not")
  | ("floor" | "ceiling" | "round" | "truncate" | "to-exact" | "to-inexact" | "numerator" | "denominator")
  | ("sqrt" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "angle")
  | ("bit-and" | "bit-or" | "bit-xor" | "bit-shift")
  | ("concatenate" | "string-length" | "substring" | "character-at" | "string-less" | "upper-case" | "lower-case")
  | (
      | "show"
      | "quote"
      | "to-radix"
      | "from-radix"
      | "string-to-symbol"
      | "string-to-number"
      | "character-code"
      | "code-to-character"
    );

/** What an operation does. The comments give the operands, in order. `label` is the source's word for it. */
export type Operator =
  /** value */
  | { readonly kind: "copy" }
  | { readonly kind: "primitive"; readonly name: PrimitiveName; readonly label: string }
  /** value */
  | { readonly kind: "is"; readonly type: TypeName | Shape }
  /** Any value of the domain; `below` takes the limit as its operand. */
  | { readonly kind: "input"; readonly domain: "integer" | "boolean" | "below"; readonly label: string }
  /** callee, arguments; or with `spread`, callee and one record of shape {@link ARGUMENTS} */
  | { readonly kind: "call"; readonly spread?: true }
  /** fields */
  | { readonly kind: "make"; readonly shape: Shape; readonly mutable: boolean }
  /** length, the value of every field */
  | { readonly kind: "fill"; readonly shape: Shape; readonly mutable: boolean; readonly label: string }
  /** record */
  | { readonly kind: "length"; readonly shape: Shape; readonly label: string }
  /** record, index; and for `set` the value */
  | ({ readonly kind: "get" | "set"; readonly shape: Shape; readonly label: string } & Access)
  /** value. Output has no effect on a program; only a concrete run shows it. */
  | { readonly kind: "print" }
  | { readonly kind: "self" }
  /** behavior, state. `name` is for reports, and `bound` is the declared size of the mailbox. */
  | { readonly kind: "create"; readonly name: string; readonly bound: number | undefined }
  /** receiver, arguments */
  | { readonly kind: "send"; readonly tag: string }
  /** behavior, state */
  | { readonly kind: "become" }
  | { readonly kind: "terminate" }
  /** The parts of the message. An `explicit` error is one that the programmer wrote. */
  | { readonly kind: "error"; readonly explicit: boolean }
  | DynamicOperator;

export interface Access {
  /** The front end guarantees that the index is in range, so an abstraction need not doubt it. */
  readonly inRange?: true;
  /** The fault of reading a field that is `unset`. Without it, the front end guarantees that none is read. */
  readonly whenUnset?: string;
  /** The field is written once, before anyone can read it, so this access cannot race with another. */
  readonly settled?: true;
}

export type Statement =
  /** A variable may be the target in both branches of an `if`, which joins them. */
  | {
      readonly kind: "let";
      readonly target: Variable | undefined;
      readonly operator: Operator;
      readonly operands: readonly Atom[];
      readonly span: Location;
    }
  /** In the core only `false` takes the alternative; among dynamic operations, every falsy value does. */
  | { readonly kind: "if"; readonly test: Atom; readonly consequent: Block; readonly alternative: Block }
  /** The span is there if the source gives no value, and is where it returns. */
  | { readonly kind: "return"; readonly value: Atom; readonly bare?: Location }
  /** A jump to the label leaves a block, and starts a loop again. The body of a loop also repeats at its end. */
  | { readonly kind: "block" | "loop"; readonly label: number; readonly body: Block }
  | { readonly kind: "jump"; readonly label: number }
  | {
      readonly kind: "try";
      /**
       * `catch` and `finally` take what is thrown, and a `finally` throws it again. An `isolate` is taken when the body
       * of a module is evaluated ahead of any run, and this statement of it cannot be.
       */
      readonly role: "catch" | "finally" | "isolate";
      readonly body: Block;
      readonly error: Variable;
      readonly handler: Block;
    };

export type Block = readonly Statement[];
