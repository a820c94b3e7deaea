/** The IR as the machine runs it: variables are slots, closures list their captures, and instructions are linked. */
import type { Behavior, Create, Literal, Operator, Procedure, Program, Shape, Variable } from "../../ir/ir.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";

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

export interface RecordSite extends ProgramPoint {
  readonly shape: Shape;
  /** It allocates at most one record in a run. */
  readonly once?: boolean;
}

export interface Routine extends ProgramPoint {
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
export interface Template extends ProgramPoint {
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

export interface Operation extends Linked, ProgramPoint {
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
