/** The IR as the machine runs it: variables are registers, closures list their captures, and instructions are linked. */
import type { Behavior, Create, Literal, Operator, Procedure, Program, Shape, Variable } from "../../ir/ir.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";

export interface LinkedProgram {
  readonly program: Program;
  readonly main: LinkedProcedure;
  /** Stands for the create expression that the first actor does not have. */
  readonly mainSite: ActorSite;
  readonly templates: readonly LinkedBehavior[];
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
  readonly propositions: readonly LinkedProcedure[];
}

export interface Register {
  readonly index: number;
  readonly variable: Variable;
}

export interface RecordSite extends ProgramPoint {
  readonly shape: Shape;
  /** It allocates at most one record in a run. */
  readonly once?: boolean;
}

export interface LinkedProcedure extends ProgramPoint {
  readonly kind: "routine";
  readonly procedure: Procedure;
  /** For a handler, these are the captures of its behavior and then the behavior's state. */
  readonly captures: readonly Register[];
  readonly parameters: readonly Register[];
  readonly rest: { readonly register: Register; readonly site: RecordSite } | undefined;
  readonly registers: Register[];
  entry: LinkedInstruction;
}

/** A behavior. */
export interface LinkedBehavior extends ProgramPoint {
  readonly kind: "template";
  readonly behavior: Behavior;
  readonly captures: readonly Variable[];
  readonly boxes: ReadonlyMap<Variable, RecordSite>;
  /** All handlers, and those that a message can reach, by tag. */
  readonly routines: readonly LinkedProcedure[];
  readonly handlers: ReadonlyMap<string, LinkedProcedure>;
}

export type LinkedOperand =
  | { readonly kind: "register"; readonly register: Register }
  | { readonly kind: "literal"; readonly literal: Literal }
  | { readonly kind: "code"; readonly code: LinkedProcedure | LinkedBehavior; readonly captures: readonly Register[] };

interface Linked {
  readonly id: number;
  readonly routine: LinkedProcedure;
  /** A bit for each register that may be read from here on. Dead ones are left out of states, so more states coincide. */
  live: bigint;
}

export interface Operation extends Linked, ProgramPoint {
  readonly kind: "operation";
  readonly operator: Operator;
  readonly operands: readonly LinkedOperand[];
  readonly target: Register | undefined;
  readonly next: LinkedInstruction;
  /** What a `make` or `fill` allocates, or whom a `create` creates. */
  readonly record: RecordSite | undefined;
  readonly actor: ActorSite | undefined;
}

export type LinkedInstruction =
  | Operation
  | (Linked & {
      readonly kind: "if";
      readonly test: LinkedOperand;
      readonly consequent: LinkedInstruction;
      readonly alternative: LinkedInstruction;
    })
  | (Linked & { readonly kind: "return"; readonly value: LinkedOperand })
  | LoopHead;

/** Where each round of a loop begins. Its variables are bound again here, as a procedure's parameters are by a call. */
export interface LoopHead extends Linked {
  readonly kind: "loop";
  body: LinkedInstruction;
  /** The live registers that the loop assigns. */
  carried: readonly Register[];
}

const liveRegistersOf = new WeakMap<LinkedInstruction, readonly Register[]>();

export function liveRegisters(instruction: LinkedInstruction): readonly Register[] {
  let registers = liveRegistersOf.get(instruction);
  if (!registers) {
    const bits = instruction.live.toString(2);
    registers = instruction.routine.registers.filter(({ index }) => bits[bits.length - 1 - index] === "1");
    liveRegistersOf.set(instruction, registers);
  }
  return registers;
}
