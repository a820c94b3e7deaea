/** The procedures of a member, with what the abstract interpreter needs to know of their variables. */
import type { Atom, Block, Procedure, Program, Statement, Variable } from "../../ir/ir.js";
import type { Feature } from "../../ir/jvm/members.js";
import { type CodeInfo, codeInfo } from "../../ir/jvm/operations.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";

export type Let = Statement & { readonly kind: "let" };

export class FlowCode {
  readonly info: CodeInfo;
  private readonly slots: Record<number, number> = {};
  private size = 0;
  /** In the order of the parts of its closures. */
  readonly captured: Variable[] = [];

  constructor(
    readonly procedure: Procedure,
    readonly member: MemberCode,
    /** That of the nearest method around it. */
    readonly name: string,
  ) {
    this.info = present(codeInfo.get(procedure));
  }

  slotOf(variable: Variable): number {
    this.slots[variable.id] ??= this.size++;
    return this.slots[variable.id] as number;
  }
}

export class MemberCode {
  readonly main: FlowCode;
  /** The methods and lazy values of blocks. They may call each other, so their closures are made where they are used. */
  readonly functions = new Map<Variable, FlowCode>();
  /** Those that closures capture and that change. Each holds a box. */
  readonly boxed = new Set<Variable>();
  /** Where a variable has its value from, so that a test of one also tells of the other. */
  readonly sources = new Map<Variable, Variable>();
  private readonly codes = new Map<Procedure, FlowCode>();
  private readonly homes = new Map<Variable, FlowCode>();
  private readonly uses = new Map<FlowCode, Set<Variable | FlowCode>>();
  private readonly assignments = new Map<Variable, FlowCode[]>();

  constructor(
    readonly feature: Feature,
    program: Program,
  ) {
    this.main = this.add(program.main, feature.name);
    this.findCaptures();
  }

  codeOf(procedure: Procedure): FlowCode {
    return present(this.codes.get(procedure));
  }

  private add(procedure: Procedure, around: string): FlowCode {
    const isNamed = codeInfo.get(procedure)?.kind === "method";
    const code = new FlowCode(procedure, this, isNamed ? procedure.name : around);
    this.codes.set(procedure, code);
    const { parameters, rest, receiver } = procedure;
    for (const variable of [...parameters, rest, receiver]) if (variable) this.homes.set(variable, code);
    this.uses.set(code, new Set());
    this.scan(procedure.body, code);
    return code;
  }

  private scan(block: Block, code: FlowCode): void {
    for (const statement of block) {
      if (statement.kind === "let") this.scanLet(statement, code);
      else if (statement.kind === "return") this.use(statement.value, code);
      else if (statement.kind === "if") {
        this.use(statement.test, code);
        this.scan(statement.consequent, code);
        this.scan(statement.alternative, code);
      } else if (statement.kind === "try") {
        this.homes.set(statement.error, code);
        this.scan(statement.body, code);
        this.scan(statement.handler, code);
      } else if (statement.kind !== "jump") this.scan(statement.body, code);
    }
  }

  private scanLet({ target, operator, operands }: Let, code: FlowCode): void {
    const [first] = operands;
    if (target && first?.kind === "procedure" && operator.kind === "copy" && target.name === first.procedure.name) {
      this.functions.set(target, this.add(first.procedure, code.name));
      return;
    }
    for (const operand of operands) this.use(operand, code);
    if (!target) return;
    const declares = operator.kind === "dynamic" && operator.name === "declare";
    if (!this.homes.has(target)) this.homes.set(target, code);
    if (!declares) remember(this.assignments, target, () => []).push(code);
    if (first?.kind === "variable" && (declares || operator.kind === "copy")) this.sources.set(target, first.variable);
    this.uses.get(code)?.add(target);
  }

  private use(atom: Atom, code: FlowCode): void {
    if (atom.kind === "variable") this.uses.get(code)?.add(atom.variable);
    else if (atom.kind === "procedure")
      this.uses.get(code)?.add(this.codes.get(atom.procedure) ?? this.add(atom.procedure, code.name));
  }

  private findCaptures(): void {
    const free = new Map([...this.uses.keys()].map((code) => [code, new Set<Variable>()]));
    for (let isGrowing = true; isGrowing; ) {
      isGrowing = false;
      for (const [code, uses] of [...this.uses].reverse()) {
        const own = present(free.get(code));
        const { size } = own;
        for (const use of uses) {
          const inner = use instanceof FlowCode ? use : this.functions.get(use);
          for (const variable of inner ? present(free.get(inner)) : [use as Variable])
            if (this.homes.get(variable) !== code) own.add(variable);
        }
        isGrowing ||= own.size > size;
      }
    }
    for (const [code, variables] of free) {
      code.captured.push(...variables);
      // Java captures only what no longer changes.
      for (const variable of code.info.scope.file.language === "java" ? [] : variables) {
        const assigners = this.assignments.get(variable) ?? [];
        if (assigners.length > 1 || assigners.some((one) => one !== this.homes.get(variable))) this.boxed.add(variable);
      }
    }
  }
}
