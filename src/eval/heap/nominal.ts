/** What a language with declared classes and threads decides for itself. The machine's own ways are JavaScript's. */
import type { Json } from "../../model/report.js";
import type { Fixed, HeapObject, Primitive, Site, Value } from "./heap.js";
import type { Instruction, Routine } from "./link.js";
import type { Runtime } from "./runtime.js";
import type { Timer } from "./timers.js";
import type { UnknownData } from "./unknown.js";

export interface Nominal {
  /** Runs a `host` operation. */
  operate(runtime: Runtime, instruction: Instruction, operands: Value[]): Value;
  /** Calls a function value on behalf of unknown code. */
  callBack(runtime: Runtime, callback: Value): void;
  /** A path is about to split. This may throw, to take a call that is under way for unknown code instead. */
  beforeChoice(runtime: Runtime, unknown: Site | undefined): void;
  /** Whether calling the function can matter to the actors. */
  matters(runtime: Runtime, callback: Value): boolean;
  /** What a function can get at, which is often less than all that it has captured. */
  mentionedBy(runtime: Runtime, code: Value): Value[];
  /** The functions among these objects are no longer followed, so what they could write is not known. */
  forget(runtime: Runtime, objects: ReadonlySet<HeapObject>): void;
  /** Where everything is widened, the data in a variable is at once: the first value would only cost more states. */
  isVariable(holder: HeapObject, key: string): boolean;
  isData(value: Value): boolean;
  /** The type of a value that is being widened. */
  declaredOf(value: Value): Declared | undefined;
  /** Whether a timer that is due has to wait. Any other may fire between any two steps. */
  holdsTimer(runtime: Runtime, timer: Timer, isBusy: boolean): boolean;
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

/** A thread has to wait. Each routine that the signal passes adds its frame, so that the thread can go on later. */
export class Blocked {
  readonly frames: { routine: Routine; pc: number; slots: Value[]; site: Site }[] = [];
}
