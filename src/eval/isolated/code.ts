/** The IR as the machine runs it: variables are slots, closures list their captures, and instructions are linked. */
import type { Behavior, Create, Literal, Operator, Procedure, Program, Shape, Variable } from "../../ir/ir.js";
import type { Location } from "../../support/location.js";

export interface Code {
  readonly program: Program;
  readonly main: Routine;
  /** Stands for the create expression that the first actor does not have. */
  readonly mainSite: ActorSite;
  readonly templates: readonly Template[];
  /** Every operation, in no particular order. */
  readonly operations: readonly Operation[];
  /** The operations that read an input. */
  readonly inputs: readonly Operation[];
  /** The create expressions, in source order. */
  readonly actorSites: readonly ActorSite[];
  /** The program's integer literals, in ascending order. */
  readonly constants: readonly number[];
  /** The site of each create. */
  readonly siteOf: ReadonlyMap<Create, ActorSite>;
  /** Those of the program's specification. */
  readonly propositions: readonly Routine[];
}

export interface Slot {
  readonly index: number;
  readonly variable: Variable;
}

/** Anything in the code that has an id unique in the program, and a place in the source. */
export interface Site {
  readonly id: number;
  readonly span: Location;
}

export interface RecordSite extends Site {
  readonly shape: Shape;
  /** It allocates at most one record in a run. */
  readonly once?: boolean;
}

export interface ActorSite extends Site {
  /** Unique among the program's actor sites. */
  readonly name: string;
  readonly declaredBound: number | undefined;
  /** The first actor has none. */
  readonly create?: Create;
}

export interface Routine extends Site {
  readonly kind: "routine";
  readonly procedure: Procedure;
  /** For a handler, these are the captures of its behavior and then the behavior's state. */
  readonly captures: readonly Slot[];
  readonly parameters: readonly Slot[];
  readonly rest: { readonly slot: Slot; readonly site: RecordSite } | undefined;
  readonly slots: Slot[];
  entry: Instruction;
}

/** A behavior. */
export interface Template extends Site {
  readonly kind: "template";
  readonly behavior: Behavior;
  readonly captures: readonly Variable[];
  readonly boxes: ReadonlyMap<Variable, RecordSite>;
  /** All handlers, and those that a message can reach, by tag. */
  readonly routines: readonly Routine[];
  readonly handlers: ReadonlyMap<string, Routine>;
}

export type Operand =
  | { readonly kind: "slot"; readonly slot: Slot }
  | { readonly kind: "literal"; readonly literal: Literal }
  | { readonly kind: "code"; readonly code: Routine | Template; readonly captures: readonly Slot[] };

interface Linked {
  readonly id: number;
  readonly routine: Routine;
  /** A bit for each slot that may be read from here on. Dead slots are left out of states, so more states coincide. */
  live: bigint;
}

export interface Operation extends Linked, Site {
  readonly kind: "operation";
  readonly operator: Operator;
  readonly operands: readonly Operand[];
  readonly target: Slot | undefined;
  readonly next: Instruction;
  /** What a `make` or `fill` allocates, or whom a `create` creates. */
  readonly record: RecordSite | undefined;
  readonly actor: ActorSite | undefined;
}

export type Instruction =
  | Operation
  | (Linked & {
      readonly kind: "if";
      readonly test: Operand;
      readonly consequent: Instruction;
      readonly alternative: Instruction;
    })
  | (Linked & { readonly kind: "return"; readonly value: Operand })
  | LoopHead;

/** Where each round of a loop begins. Its variables are bound again here, as a procedure's parameters are by a call. */
export interface LoopHead extends Linked {
  readonly kind: "loop";
  body: Instruction;
  /** The live slots that the loop assigns. */
  carried: readonly Slot[];
}

const liveSlotsOf = new WeakMap<Instruction, readonly Slot[]>();

export function liveSlots(instruction: Instruction): readonly Slot[] {
  let slots = liveSlotsOf.get(instruction);
  if (!slots) {
    const bits = instruction.live.toString(2);
    slots = instruction.routine.slots.filter(({ index }) => bits[bits.length - 1 - index] === "1");
    liveSlotsOf.set(instruction, slots);
  }
  return slots;
}
