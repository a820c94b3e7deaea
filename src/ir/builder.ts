import type { Location } from "../support/location.js";
import type { Atom, Behavior, Block, Literal, Operator, Procedure, Program, Statement, Variable } from "./ir.js";

export function literal(value: Literal): Atom {
  return { kind: "literal", literal: value };
}

export function variable(value: Variable): Atom {
  return { kind: "variable", variable: value };
}

/** Collects the statements of a program as a front end emits them, and hands out unique ids. */
export class Builder {
  private readonly procedures: Procedure[] = [];
  private readonly behaviors: Behavior[] = [];
  private statements: Statement[] = [];
  private variableCount = 0;
  private labelCount = 0;

  variable(name?: string): Variable {
    return { id: this.variableCount++, name };
  }

  /** Declares a procedure, so that atoms can mention it before its body is built. */
  procedure(name: string, span: Location, parameters: readonly Variable[], rest?: Variable): Procedure {
    const procedure = { id: this.procedures.length, name, span, parameters, rest, body: [] };
    this.procedures.push(procedure);
    return procedure;
  }

  behavior(name: string, span: Location, parameters: readonly Variable[], boxes: Behavior["boxes"]): Behavior {
    const behavior = { id: this.behaviors.length, name, span, parameters, boxes, handlers: [] };
    this.behaviors.push(behavior);
    return behavior;
  }

  /** The statements that `build` emits, as a block of their own. */
  block(build: () => void): Block {
    const outer = this.statements;
    const inner: Statement[] = [];
    this.statements = inner;
    build();
    this.statements = outer;
    return inner;
  }

  emit(target: Variable | undefined, operator: Operator, operands: readonly Atom[], span: Location): void {
    this.statements.push({ kind: "let", target, operator, operands, span });
  }

  /** Emits an operation, and returns the atom that holds its result. */
  compute(operator: Operator, operands: readonly Atom[], span: Location, name?: string): Atom {
    const target = this.variable(name);
    this.emit(target, operator, operands, span);
    return variable(target);
  }

  branch(test: Atom, consequent: () => void, alternative: () => void): void {
    this.statements.push({
      kind: "if",
      test,
      consequent: this.block(consequent),
      alternative: this.block(alternative),
    });
  }

  return(value: Atom): void {
    this.statements.push({ kind: "return", value });
  }

  add(statement: Statement): void {
    this.statements.push(statement);
  }

  /** Emits a block or a loop. `build` gets the label to jump to. */
  labelled(kind: "block" | "loop", build: (label: number) => void): void {
    const label = this.labelCount++;
    this.statements.push({ kind, label, body: this.block(() => build(label)) });
  }

  finish(header: Omit<Program, "procedures" | "behaviors">): Program {
    return { ...header, procedures: this.procedures, behaviors: this.behaviors };
  }
}
