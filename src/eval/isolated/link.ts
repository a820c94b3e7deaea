import { capturesOf } from "../../ir/captures.js";
import {
  ARGUMENTS,
  type Atom,
  type Behavior,
  type Block,
  type Create,
  type Procedure,
  type Program,
  type Shape,
  type Statement,
  type Variable,
} from "../../ir/ir.js";
import { walk } from "../../ir/walk.js";
import type { ActorSite } from "../../model/sites.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { compareLocations } from "../../support/location.js";
import type {
  LinkedBehavior,
  LinkedInstruction,
  LinkedOperand,
  LinkedProcedure,
  LinkedProgram,
  LoopHead,
  Operation,
  RecordSite,
  Register,
} from "./code.js";

export function link(program: Program): LinkedProgram {
  return new Linker(program).code();
}

class Linker {
  private readonly captures: ReturnType<typeof capturesOf>;
  private readonly routines = new Map<Procedure, LinkedProcedure>();
  private readonly templates = new Map<Behavior, LinkedBehavior>();
  private readonly registers = new Map<Register[], Map<Variable, Register>>();
  private readonly actorSites = new Map<Statement, ActorSite>();
  private readonly structuralSites = new Map<Shape, RecordSite>();
  /** Where a jump to each label goes. */
  private readonly labels = new Map<number, LinkedInstruction | undefined>();
  /** Of the routine that is being linked, from its end to its start. */
  private instructions: LinkedInstruction[] = [];
  private loopDepth = 0;
  private readonly operations: Operation[] = [];
  private readonly constants = new Set<number>();
  private ids = 0;

  constructor(private readonly program: Program) {
    this.captures = capturesOf(program);
  }

  code(): LinkedProgram {
    const { program } = this;
    const mainSite = { id: this.ids++, span: program.location, name: "main", declaredBound: undefined };
    this.nameActors();
    for (const behavior of program.behaviors) this.templates.set(behavior, this.template(behavior));
    const routines = program.procedures.map((p) => this.routines.get(p) ?? this.routine(p, this.captures(p)));
    for (const routine of routines) {
      this.instructions = [];
      routine.entry = present(this.block(routine, routine.procedure.body, undefined));
      if (this.instructions.some(({ kind }) => kind === "loop")) closeLiveness(this.instructions);
    }
    return {
      program,
      main: present(this.routines.get(program.main)),
      mainSite,
      templates: [...this.templates.values()],
      operations: this.operations,
      inputs: this.operations.filter(({ operator }) => operator.kind === "input"),
      actorSites: [...this.actorSites.values()],
      constants: [...this.constants].sort((a, b) => a - b),
      siteOf: new Map([...this.actorSites.values()].map((site) => [present(site.create), site])),
      propositions: program.specification?.propositions.map((test) => present(this.routines.get(test))) ?? [],
    };
  }

  /** Creates that share a name are told apart by their line, and then by their column. */
  private nameActors(): void {
    const creates: { statement: Statement; span: ActorSite["span"]; create: Create }[] = [];
    for (const procedure of this.program.procedures) {
      walk(procedure.body, (statement) => {
        if (statement.kind !== "let" || statement.operator.kind !== "create") return;
        creates.push({ statement, span: statement.span, create: statement.operator });
      });
    }
    const uses = new Map([["main", 1]]);
    const spellings = creates
      .sort((a, b) => compareLocations(a.span, b.span))
      .map(({ create: { name }, span }) => [name, `${name}@${span.line}`, `${name}@${span.line}:${span.column}`]);
    for (const spelling of spellings.flat()) uses.set(spelling, (uses.get(spelling) ?? 0) + 1);
    creates.forEach(({ statement, span, create }, index) => {
      const { bound } = create;
      const id = this.ids++;
      if (bound !== undefined) this.constants.add(bound);
      const name = spellings[index]?.find((spelling) => uses.get(spelling) === 1) ?? `actor@${id}`;
      this.actorSites.set(statement, { id, span, name, declaredBound: bound, create });
    });
  }

  private template(behavior: Behavior): LinkedBehavior {
    const { span } = behavior;
    const captures = this.captures(behavior);
    const handlers = new Map<string, LinkedProcedure>();
    const routines = behavior.handlers.map(({ tag, procedure }) => {
      const routine = this.routine(procedure, [...captures, ...behavior.parameters]);
      if (!handlers.has(tag)) handlers.set(tag, routine);
      return routine;
    });
    const boxes = new Map([...behavior.boxes].map(([variable, shape]) => [variable, { id: this.ids++, span, shape }]));
    return { kind: "template", id: this.ids++, span, behavior, captures, boxes, routines, handlers };
  }

  private routine(procedure: Procedure, captures: readonly Variable[]): LinkedProcedure {
    const { span, rest } = procedure;
    const registers: Register[] = [];
    // The entry follows once every routine exists, since code may mention any of them.
    const head: Omit<LinkedProcedure, "entry"> = {
      kind: "routine",
      id: this.ids++,
      span,
      procedure,
      registers,
      captures: captures.map((variable) => this.register(registers, variable)),
      parameters: procedure.parameters.map((variable) => this.register(registers, variable)),
      rest: rest && { register: this.register(registers, rest), site: { id: this.ids++, span, shape: ARGUMENTS } },
    };
    const routine = head as LinkedProcedure;
    this.routines.set(procedure, routine);
    return routine;
  }

  private register(registers: Register[], variable: Variable): Register {
    const known = remember(this.registers, registers, () => new Map<Variable, Register>());
    return remember(known, variable, () => {
      const register = { index: registers.length, variable };
      registers.push(register);
      return register;
    });
  }

  /** Links from the last statement to the first, which gives liveness in the same pass. */
  private block(
    routine: LinkedProcedure,
    block: Block,
    after: LinkedInstruction | undefined,
  ): LinkedInstruction | undefined {
    return block.reduceRight((next, statement) => {
      if (statement.kind === "jump") return this.labels.get(statement.label);
      if (statement.kind === "block") {
        this.labels.set(statement.label, next);
        return this.block(routine, statement.body, next);
      }
      const instruction =
        statement.kind === "loop"
          ? this.loop(routine, statement.label, statement.body)
          : this.statement(routine, statement, next);
      this.instructions.push(instruction);
      return instruction;
    }, after);
  }

  private loop(routine: LinkedProcedure, label: number, body: Block): LoopHead {
    const head = { kind: "loop", id: this.ids++, routine, live: 0n } as LoopHead;
    this.labels.set(label, head);
    this.loopDepth++;
    head.body = present(this.block(routine, body, head));
    this.loopDepth--;
    const assigned = new Set<Register>();
    walk(
      body,
      (inner) => inner.kind === "let" && inner.target && assigned.add(this.register(routine.registers, inner.target)),
    );
    head.carried = [...assigned];
    head.live = head.body.live;
    return head;
  }

  private recordSite(site: RecordSite): RecordSite {
    return site.shape.structural ? remember(this.structuralSites, site.shape, () => ({ ...site, once: false })) : site;
  }

  private statement(
    routine: LinkedProcedure,
    statement: Statement,
    after: LinkedInstruction | undefined,
  ): LinkedInstruction {
    const id = this.ids++;
    if (statement.kind === "return") {
      const value = this.operand(routine, statement.value);
      return { kind: "return", id, routine, live: reads([value]), value };
    }
    if (statement.kind === "if") {
      const test = this.operand(routine, statement.test);
      const consequent = present(this.block(routine, statement.consequent, after));
      const alternative = present(this.block(routine, statement.alternative, after));
      const live = reads([test]) | consequent.live | alternative.live;
      return { kind: "if", id, routine, live, test, consequent, alternative };
    }
    if (statement.kind !== "let") throw new Error(`a ${statement.kind} is outside the core of the IR`);
    const { operator, span } = statement;
    const next = present(after);
    const once = routine.procedure === this.program.main && this.loopDepth === 0;
    const operands = statement.operands.map((atom) => this.operand(routine, atom));
    const target = statement.target && this.register(routine.registers, statement.target);
    const live = reads(operands) | (target ? next.live & ~bit(target) : next.live);
    const record =
      operator.kind === "make" || operator.kind === "fill"
        ? this.recordSite({ id, span, shape: operator.shape, once })
        : undefined;
    const actor = this.actorSites.get(statement);
    const operation: Operation = {
      kind: "operation",
      id,
      routine,
      live,
      span,
      operator,
      operands,
      target,
      next,
      record,
      actor,
    };
    this.operations.push(operation);
    return operation;
  }

  private operand(routine: LinkedProcedure, atom: Atom): LinkedOperand {
    if (atom.kind === "variable")
      return { kind: "register", register: this.register(routine.registers, atom.variable) };
    if (atom.kind === "literal") {
      const number = atom.literal.kind === "integer" && Number(atom.literal.value);
      if (number !== false && Number.isSafeInteger(number)) this.constants.add(number);
      return atom;
    }
    const code = present(
      atom.kind === "procedure" ? this.routines.get(atom.procedure) : this.templates.get(atom.behavior),
    );
    const variables = code.kind === "routine" ? code.captures.map((register) => register.variable) : code.captures;
    return { kind: "code", code, captures: variables.map((variable) => this.register(routine.registers, variable)) };
  }
}

/** Carries liveness over the jumps back to the heads of loops, which one pass from the end cannot see. */
function closeLiveness(instructions: readonly LinkedInstruction[]): void {
  const onward = (at: LinkedInstruction): bigint => {
    if (at.kind === "operation") return at.target ? at.next.live & ~bit(at.target) : at.next.live;
    return at.kind === "if" ? at.consequent.live | at.alternative.live : at.kind === "loop" ? at.body.live : 0n;
  };
  for (let changed = true; changed; ) {
    changed = false;
    for (const at of instructions) {
      const live = at.live | onward(at);
      changed ||= live !== at.live;
      at.live = live;
    }
  }
  for (const at of instructions)
    if (at.kind === "loop") at.carried = at.carried.filter((register) => at.live & bit(register));
}

function bit(register: Register): bigint {
  return 1n << BigInt(register.index);
}

function reads(operands: readonly LinkedOperand[]): bigint {
  return operands
    .flatMap((operand) =>
      operand.kind === "register" ? [operand.register] : operand.kind === "code" ? operand.captures : [],
    )
    .reduce((bits, register) => bits | bit(register), 0n);
}
