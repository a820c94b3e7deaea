/** What the evaluator needs of a language. */

import type { Json } from "../../model/traces.js";
import type { Fixed } from "../../support/fixed.js";
import type { Location } from "../../support/location.js";
import type { Declarations } from "./declarations.js";
import type { HeapObject, Primitive, Site, Value } from "./heap.js";
import type { Instruction, Routine } from "./link.js";
import type { Runtime } from "./runtime.js";
import type { HostSemantics } from "./semantics.js";
import type { Timer } from "./timers.js";
import type { Type } from "./types.js";
import type { UnknownData } from "./unknown.js";
import type { Closure } from "./values.js";

/** What the machine leaves to the front end: names, modules, and the members of built-in objects. */
export interface Host {
  readonly semantics: HostSemantics;
  global(runtime: Runtime, name: string): Value;
  /** `*` is the whole module, `require` what that function gives, and no name only loads it. */
  import(runtime: Runtime, from: string, specifier: string, name: string | undefined): Value;
  /** What a module that was evaluated in this run exports by that name, without evaluating anything. */
  peek?(runtime: Runtime, from: string, specifier: string, name: string): Value;
  /** Registers the variables of the module that is being evaluated, and returns its CommonJS record. */
  enter(runtime: Runtime, scope: Closure): Value;
  /** A member that a primitive, an array, a table, a pattern or an object has without defining it. */
  inherited(runtime: Runtime, receiver: Value, key: string): Value;
  error(runtime: Runtime, name: string, message: Value): Value;
  parameterType(routine: Routine, index: number): Type;
  /** The bound that a comment declares for a create. */
  declaredBound(location: Location): number | undefined;
  readonly declarations?: Declarations;

  // Without the methods below, the evaluator does as JavaScript does.

  /** Runs a `host` operation. */
  operate?(runtime: Runtime, instruction: Instruction, operands: Value[]): Value;
  /** Calls a function value on behalf of unknown code. */
  callBack?(runtime: Runtime, callback: Value): void;
  /** A path is about to split. This may throw, to take a call that is under way for unknown code instead. */
  beforeChoice?(runtime: Runtime, unknown: Site | undefined): void;
  /** Whether calling the function can matter to the actors. */
  matters?(runtime: Runtime, callback: Value): boolean;
  /** What a function can get at, which is often less than all that it has captured. */
  mentionedBy?(runtime: Runtime, code: Value): Value[];
  /** The functions among these objects are no longer followed, so what they could write is not known. */
  forget?(runtime: Runtime, objects: ReadonlySet<HeapObject>): void;
  /** Where everything is widened, the data in a variable is at once: the first value would only cost more states. */
  isVariable?(holder: HeapObject, key: string): boolean;
  isData?(value: Value): boolean;
  /** The type of a value that is being widened. */
  declaredOf?(value: Value): Declared | undefined;
  /** What a field of an instance holds until it is assigned, if that is a value like any other. */
  unsetField?(holder: HeapObject, key: string): { readonly value: Value } | undefined;
  /** What the library has noted of the current turn outside the heap. */
  turnHistory?(): string;
  /** Whether a timer that is due has to wait. Any other may fire between any two steps. */
  holdsTimer?(runtime: Runtime, timer: Timer, isBusy: boolean): boolean;
}

/** What the language's types say of an unknown. */
export interface Declared extends Fixed {
  /** The value for a number that is the only one left, or nothing if that is no primitive. */
  exactly(number: number): Primitive;
}

/** How a witness writes down an input of a declared class, and how a run reads it back. */
export interface Notation {
  write(data: UnknownData, solve: (part: Value) => Json, scalar: () => Json): Json;
  /** Adds to a witness's input what a style says of the parts that it leaves open. */
  complete(json: Json | undefined, style: { readonly items: number; readonly text: string }): Json | undefined;
  read(runtime: Runtime, json: Json | undefined): Value;
}
