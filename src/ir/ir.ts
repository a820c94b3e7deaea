/**
 * The intermediate representation that every front end lowers to. It is in A-normal form: each operand is an atom,
 * and each intermediate result has a name. In its core a procedure may assign its own variables, in blocks and loops,
 * and all other mutable data lives in records. The dynamic operations and handlers extend it to languages with a heap.
 */

import type { Formula } from "../support/formula.js";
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
  readonly specification?: Specification;
  /** Parts of the source that are not checked. A file that has an error is `unread`. */
  readonly skipped?: readonly { readonly reason: string; readonly location: Location; readonly unread?: true }[];
}

/** How the actors of a language or library run. */
export interface Semantics {
  /** Whether other actors can run between two sends of one turn, or only between turns. A turn that fails then ends the run. */
  readonly interleaving: "send" | "turn";
  /**
   * What tells two messages apart besides their tag and arguments: by default the send expression. With `sender` it
   * is the actor that sent them, which a handler gets as its first parameter.
   */
  readonly envelope?: "sender";
  /** It is a fault, at this place, that no actor has anything left to do. */
  readonly rest?: Location;
  /** The message that is being handled still counts against the declared bound. */
  readonly runningKeepsSlot?: true;
  /**
   * Messages arrive at a time, and each actor has a clock. States that differ only by a shift in time are one, unless
   * it is `absolute`, which a program needs if it can tell.
   */
  readonly time?: "relative" | "absolute";
  /** Of the actors that can start at one time, those go first whose next message has the best priority. */
  readonly globalPriorities?: true;
  /** No operand has a wrong type, every message has a handler, and values are written as in Java. */
  readonly typed?: true;
}

/** What is to hold of the states between turns. */
export interface Specification {
  /** All that the propositions read: of an actor that is created once, the parameter of its behavior at `index`. */
  readonly observed: readonly { readonly actor: Create; readonly index: number }[];
  /** Each takes the observed values, calls nothing, and returns a boolean. */
  readonly propositions: readonly Procedure[];
  readonly properties: readonly Property[];
}

export interface Property {
  readonly name: string;
  readonly span: Location;
  /** Its atoms are positions in the list of propositions. It is to hold of every weakly fair run. */
  readonly formula: Formula;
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
  /** The positions of the parameters that hold points in time, alone or in arrays. They are shifted with the clocks. */
  instants?: readonly number[];
  /** A message goes to the first handler of its tag. */
  readonly handlers: Handler[];
}

export interface Handler {
  readonly tag: string;
  readonly procedure: Procedure;
  /** Among messages that arrive at one time, the lowest number goes first. */
  readonly priority?: number;
  /** It has three last parameters: the time at which it starts, and the arrival and the deadline of its message. */
  readonly readsTimes?: true;
}

/** The kind of a record: a variant with fixed fields, or an array. Shapes are compared by identity. */
export interface Shape {
  readonly name: string;
  /** The names of the fields. An array has none. */
  readonly fields?: readonly string[];
  /** Whether the first field is an item and the second the rest of a list, for printing. */
  readonly link?: true;
  /** Immutable records of this shape are equal if their fields are, wherever they were made. */
  readonly structural?: true;
}

/** The actors whose create names one of these classes. */
export interface ActorType {
  readonly name: string;
  readonly classes: readonly string[];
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
  | ("bit-and" | "bit-or" | "bit-xor" | "bit-shift" | "wrap" | "to-single")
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
  | { readonly kind: "is"; readonly type: TypeName | Shape | ActorType }
  /** Any value of the domain; `below` takes the limit as its operand. With `choices`, each number stands for one of them. */
  | {
      readonly kind: "input";
      readonly domain: "integer" | "boolean" | "below";
      readonly label: string;
      readonly choices?: readonly string[];
    }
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
  | Create
  /** The actor of a create that runs once, whether or not that has happened yet. */
  | { readonly kind: "peer"; readonly create: Create }
  /** receiver, arguments; then, if they are flagged, in how much time it arrives and in how much it expires */
  | { readonly kind: "send"; readonly tag: string; readonly after?: boolean; readonly deadline?: boolean }
  /** The amount by which the actor's clock goes on. */
  | { readonly kind: "delay" }
  /** behavior, state */
  | { readonly kind: "become" }
  | { readonly kind: "terminate" }
  /** The parts of the message. An `explicit` error is one that the programmer wrote. */
  | { readonly kind: "error"; readonly explicit: boolean }
  | DynamicOperator;

/** behavior, state */
export interface Create {
  readonly kind: "create";
  /** For reports. */
  readonly name: string;
  /** The declared size of the mailbox. */
  readonly bound: number | undefined;
  readonly class?: string;
  /** It is in `main`, outside any loop. */
  readonly once?: true;
  /**
   * The operands are a procedure and its arguments. The new actor runs it until it has become something, and meanwhile
   * no other runs: at once, or for the actors of `main` in their order when that has ended.
   */
  readonly starts?: true;
  /** Of the actors that can start at one time, the lowest number goes first. */
  readonly priority?: number;
}

export interface Access {
  /** A `set` leaves an immutable record as it is, and gives a changed copy. */
  readonly copies?: true;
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
