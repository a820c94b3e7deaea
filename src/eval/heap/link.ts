/** Turns the procedures of a program into flat code, with a slot for each variable and a cell for each shared one. */

import { capturesOf } from "../../ir/captures.js";
import type { DynamicName, DynamicOperator } from "../../ir/dynamic.js";
import type { Atom, Block, Literal, Procedure, Program, Statement, Variable } from "../../ir/ir.js";
import { atomsOf, walk } from "../../ir/walk.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { Fixed } from "../../support/fixed.js";
import type { Location } from "../../support/location.js";
import { type Primitive, Site } from "./heap.js";
import { type LoopRange, markLoops, markTests } from "./joins/points.js";

export type Operand =
  | { readonly kind: "constant"; readonly value: Primitive }
  | { readonly kind: "slot" | "cell"; readonly slot: number }
  /** `from` has the slots of the cells that the closure takes. */
  | { readonly kind: "closure"; readonly routine: Routine; readonly from: readonly number[] };

/** The interpreter reads operands faster if all have one layout. */
function laidOut(operand: Operand): Operand {
  return Object.assign({ kind: "", value: undefined, slot: 0, routine: undefined, from: undefined }, operand);
}

export interface CatchTarget {
  readonly role: "catch" | "finally" | "isolate";
  readonly outer: CatchTarget | undefined;
  readonly slot: number;
  pc: number;
}

export class Instruction extends Site {
  operands: readonly Operand[] = [];
  /** The slot of the result, or -1. */
  target = -1;
  toCell = false;
  spread = false;
  operation: DynamicOperator["operation"] = undefined;
  /** Where a `jump` goes, and where an `if` goes when its test fails. */
  destination = 0;
  handler: CatchTarget | undefined = undefined;
  /** Paths meet here; at the head of a loop, for the second time. */
  meeting: "join" | "loop" | undefined = undefined;
  /** A return that gives no value in the source. */
  bare = false;
  /** Its result is only used to choose a branch. */
  decides = false;
  /** It comes right after a call. */
  followsCall = false;
  /** The slot that is tested or returned before anything else is done from here, or -1. */
  tested = -1;
  /** The heads of the loops that it is in, from the outermost. */
  loops: readonly number[] = [];
  /** Of the first `if` that can end a loop, the head of that loop; or -1. */
  testOf = -1;

  constructor(
    readonly name: DynamicName | "copy" | "if" | "jump" | "return",
    span: Location,
    label?: string,
  ) {
    super(span, label);
  }
}

/** The code of one file. Its routines are linked when they are first run. */
export class Linked {
  readonly captures: (procedure: Procedure) => Variable[];
  readonly shared = new Set<Variable>();
  private readonly routines = new Map<Procedure, Routine>();

  constructor(
    readonly program: Program,
    /** A helper has no actor code, so it is the first to be left unread when it is hard to follow. */
    readonly isHelper: boolean,
    /** The model of a library has no places of its own: what it does, it does at the call that led to it. */
    readonly isLibrary = false,
  ) {
    const captures = capturesOf(program);
    const known = new Map<Procedure, Variable[]>();
    this.captures = (procedure) => remember(known, procedure, () => captures(procedure));
    for (const procedure of program.procedures) for (const one of this.captures(procedure)) this.shared.add(one);
  }

  routine(procedure: Procedure): Routine {
    return remember(this.routines, procedure, () => new Routine(this, procedure));
  }
}

export class Routine extends Fixed {
  /** Its frame starts with the captured cells. */
  readonly captures: readonly Variable[];
  private linked: Body | undefined;

  constructor(
    readonly file: Linked,
    readonly procedure: Procedure,
  ) {
    super();
    this.captures = file.captures(procedure);
  }

  get body(): Body {
    this.linked ??= new Body(this);
    return this.linked;
  }
}

export class Body {
  readonly code: Instruction[] = [];
  readonly parameters: readonly number[];
  readonly rest: number | undefined;
  readonly receiver: number | undefined;
  private readonly slots = new Map<Variable, number>();
  private readonly labels = new Map<number, Instruction[]>();
  private readonly meetings = new Map<number, "join" | "loop">();
  private readonly loops: LoopRange[] = [];
  private handler: CatchTarget | undefined;
  private span: Location;

  constructor(private readonly routine: Routine) {
    const { procedure, captures } = routine;
    this.span = procedure.span;
    for (const captured of captures) this.slot(captured);
    this.parameters = procedure.parameters.map((parameter) => this.slot(parameter));
    this.rest = procedure.rest && this.slot(procedure.rest);
    this.receiver = procedure.receiver && this.slot(procedure.receiver);
    this.block(procedure.body);
    this.add("return").operands = [laidOut({ kind: "constant", value: undefined })];
    for (const [pc, meeting] of this.meetings) present(this.code[pc]).meeting = meeting;
    for (let pc = this.code.length - 2; pc >= 0; pc--) {
      const [one, next] = [present(this.code[pc]), present(this.code[pc + 1])];
      const [operand] = next.operands;
      const feeds = operand?.kind === "slot" && operand.slot === one.target;
      one.decides = feeds && (next.name === "if" || (next.name === "not" && next.decides));
      next.followsCall = one.name === "invoke" || one.name === "host";
    }
    markLoops(this.code, this.loops);
    markTests(this.code);
  }

  get size(): number {
    return this.slots.size;
  }

  private slot(variable: Variable): number {
    return remember(this.slots, variable, () => this.slots.size);
  }

  private add(name: Instruction["name"], span = this.span, label?: string): Instruction {
    const instruction = new Instruction(name, span, label);
    instruction.handler = this.handler;
    this.span = span;
    this.code.push(instruction);
    return instruction;
  }

  private land(jumps: readonly Instruction[], pc = this.code.length, meeting: "join" | "loop" = "join"): void {
    for (const jump of jumps) jump.destination = pc;
    if (jumps.length > 0 && this.meetings.get(pc) !== "loop") this.meetings.set(pc, meeting);
  }

  private block(block: Block): void {
    for (const statement of block) this.statement(statement);
  }

  private statement(statement: Statement): void {
    const operands = atomsOf(statement).map((atom) => laidOut(this.operand(atom)));
    switch (statement.kind) {
      case "let": {
        const { operator, target, span } = statement;
        const dynamic = operator.kind === "dynamic" ? operator : undefined;
        const instruction = this.add(dynamic?.name ?? "copy", span, dynamic?.label ?? target?.name);
        instruction.operands = operands;
        instruction.spread = dynamic?.spread ?? false;
        instruction.operation = dynamic?.operation;
        instruction.target = target ? this.slot(target) : -1;
        instruction.toCell = target !== undefined && this.routine.file.shared.has(target);
        return;
      }
      case "return":
        Object.assign(this.add("return", statement.bare), { operands, bare: statement.bare !== undefined });
        return;
      case "jump":
        this.labels.get(statement.label)?.push(this.add("jump"));
        return;
      case "if": {
        const test = Object.assign(this.add("if"), { operands });
        this.block(statement.consequent);
        const skip = statement.alternative.length > 0 ? [this.add("jump")] : [];
        test.destination = this.code.length;
        this.block(statement.alternative);
        this.land(skip.length > 0 ? skip : [test]);
        return;
      }
      case "try": {
        const handler = { role: statement.role, outer: this.handler, slot: this.slot(statement.error), pc: 0 };
        this.handler = handler;
        this.block(statement.body);
        this.handler = handler.outer;
        const skip = this.add("jump");
        handler.pc = this.code.length;
        this.block(statement.handler);
        this.land([skip]);
        return;
      }
      default: {
        const [start, jumps] = [this.code.length, remember(this.labels, statement.label, () => [])];
        this.block(statement.body);
        if (statement.kind === "block") this.land(jumps);
        else this.land([...jumps, this.add("jump")], start, "loop");
        if (statement.kind !== "block") this.loops.push({ head: start, end: this.code.length });
      }
    }
  }

  private operand(atom: Atom): Operand {
    const { file } = this.routine;
    if (atom.kind === "variable") {
      return { kind: file.shared.has(atom.variable) ? "cell" : "slot", slot: this.slot(atom.variable) };
    }
    if (atom.kind !== "procedure")
      return { kind: "constant", value: atom.kind === "literal" ? primitiveOf(atom.literal) : undefined };
    const routine = file.routine(atom.procedure);
    return { kind: "closure", routine, from: routine.captures.map((captured) => this.slot(captured)) };
  }
}

function primitiveOf(literal: Literal): Primitive {
  return "value" in literal ? literal.value : literal.kind === "empty" ? null : undefined;
}

/** Visits the statements of a procedure, and of those that it makes closures of. */
export function walkWithin(procedure: Procedure, visit: (statement: Statement) => void): void {
  const found = new Set([procedure]);
  for (const { body } of found) {
    walk(body, (statement) => {
      visit(statement);
      for (const atom of atomsOf(statement)) if (atom.kind === "procedure") found.add(atom.procedure);
    });
  }
}
