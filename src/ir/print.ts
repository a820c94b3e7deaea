import { remember } from "../support/collections.js";
import type { Location } from "../support/location.js";
import type { DynamicOperator } from "./dynamic.js";
import type { Atom, Behavior, Block, Literal, Operator, Procedure, Program, Variable } from "./ir.js";
import { writeLiteral } from "./literals.js";

const COMMENT_COLUMN = 56;

/** What only a program's language can put into words. */
export interface Dialect {
  literal(literal: Literal): string;
  host?(operator: DynamicOperator, operands: readonly string[]): string;
}

/** The program as text, with the source position of each operation beside it. */
export function printProgram(program: Program, dialect: Dialect = { literal: writeLiteral }): string {
  return new Printer(dialect).program(program);
}

class Printer {
  private readonly lines: string[] = [];
  private readonly names = new Map<Variable | Procedure | Behavior, string>();
  private readonly uses = new Map<string, number>();

  constructor(private readonly dialect: Dialect) {}

  program(program: Program): string {
    const handlers = new Set(program.behaviors.flatMap((behavior) => behavior.handlers.map((h) => h.procedure)));
    this.lines.push(`; ${program.name}`);
    for (const procedure of program.procedures) {
      if (handlers.has(procedure)) continue;
      this.lines.push("");
      this.procedure(0, `procedure ${this.code(procedure)}`, procedure);
    }
    for (const behavior of program.behaviors) {
      this.lines.push("");
      const state = behavior.parameters.map(
        (held) => (behavior.boxes.has(held) ? "mutable " : "") + this.variable(held),
      );
      this.line(0, `behavior ${this.code(behavior)}(${state.join(", ")})`, behavior.span);
      for (const { tag, procedure } of behavior.handlers) this.procedure(1, `on ${tag}`, procedure);
    }
    return `${this.lines.join("\n")}\n`;
  }

  private procedure(depth: number, title: string, procedure: Procedure): void {
    const parameters = procedure.parameters.map((parameter) => this.variable(parameter));
    if (procedure.rest) parameters.push(`...${this.variable(procedure.rest)}`);
    const receiver = procedure.receiver ? ` on ${this.variable(procedure.receiver)}` : "";
    this.line(depth, `${title}(${parameters.join(", ")})${receiver}`, procedure.span);
    this.block(depth + 1, procedure.body);
  }

  private block(depth: number, block: Block): void {
    for (const statement of block) {
      if (statement.kind === "return") this.line(depth, `return ${this.atom(statement.value)}`);
      else if (statement.kind === "let") {
        const operands = statement.operands.map((operand) => this.atom(operand));
        const target = statement.target ? `let ${this.variable(statement.target)} = ` : "";
        this.line(depth, target + printOperation(statement.operator, operands, this.dialect), statement.span);
      } else if (statement.kind === "jump") this.line(depth, `jump L${statement.label}`);
      else if (statement.kind === "try") {
        this.line(depth, "try");
        this.block(depth + 1, statement.body);
        this.line(depth, `${statement.role} ${this.variable(statement.error)}`);
        this.block(depth + 1, statement.handler);
      } else if (statement.kind !== "if") {
        this.line(depth, `${statement.kind} L${statement.label}`);
        this.block(depth + 1, statement.body);
      } else {
        this.line(depth, `if ${this.atom(statement.test)}`);
        this.block(depth + 1, statement.consequent);
        if (statement.alternative.length > 0) this.line(depth, "else");
        this.block(depth + 1, statement.alternative);
      }
    }
  }

  private line(depth: number, text: string, span?: Location): void {
    const indented = "  ".repeat(depth) + text;
    this.lines.push(span ? `${indented.padEnd(COMMENT_COLUMN)} ; ${span.line}:${span.column}` : indented);
  }

  private atom(atom: Atom): string {
    switch (atom.kind) {
      case "variable":
        return this.variable(atom.variable);
      case "literal":
        return this.dialect.literal(atom.literal);
      case "procedure":
        return this.code(atom.procedure);
      case "behavior":
        return this.code(atom.behavior);
    }
  }

  private variable(variable: Variable): string {
    return this.unique(variable, variable.name ?? "%");
  }

  private code(code: Procedure | Behavior): string {
    return this.unique(code, `@${code.name}`);
  }

  /** Temporaries are %1, %2, ...; the second of one name is name.2. */
  private unique(named: Variable | Procedure | Behavior, name: string): string {
    return remember(this.names, named, () => {
      const use = (this.uses.get(name) ?? 0) + 1;
      this.uses.set(name, use);
      return name === "%" ? `%${use}` : use === 1 ? name : `${name}.${use}`;
    });
  }
}

function printOperation(operator: Operator, operands: readonly string[], dialect: Dialect): string {
  const [first, ...others] = operands;
  const [all, rest] = [operands.join(", "), others.join(", ")];
  switch (operator.kind) {
    case "copy":
      return all;
    case "primitive":
      return `${operator.name}(${all})`;
    case "is":
      return `${first} is ${typeof operator.type === "string" ? operator.type : operator.type.name}`;
    case "input":
      return `input ${operator.domain} ${all}`.trimEnd();
    case "call":
      return `call ${first}(${operator.spread ? "..." : ""}${rest})`;
    case "become":
      return `become ${first}(${rest})`;
    case "create":
      return `create ${first}(${rest})${operator.bound === undefined ? "" : ` bound ${operator.bound}`}`;
    case "send": {
      const times = (["after", "deadline"] as const).filter((time) => operator[time]);
      const payload = others.slice(0, others.length - times.length);
      const timing = times.map((time, index) => ` ${time} ${others[payload.length + index]}`);
      return `send ${operator.tag}(${payload.join(", ")}) to ${first}${timing.join("")}`;
    }
    case "make":
    case "fill":
      return `${operator.kind} ${operator.mutable ? "mutable " : ""}${operator.shape.name}(${all})`;
    case "length":
      return `length ${first}`;
    case "get":
    case "set": {
      const field = operator.shape.fields?.[Number(others[0])];
      const place = field === undefined ? `${first}[${others[0]}]` : `${first}.${field}`;
      return operator.kind === "get"
        ? `get ${place}`
        : `${operator.copies ? "copy with" : "set"} ${place} := ${others[1]}`;
    }
    case "self":
    case "terminate":
      return operator.kind;
    case "dynamic":
      if (operator.name === "host" && dialect.host) return dialect.host(operator, operands);
      return `${operator.name}${operator.spread ? " spread" : ""}(${all})`;
    case "peer":
      return `peer ${operator.create.name}`;
    case "delay":
    case "print":
    case "error":
      return `${operator.kind}(${all})`;
  }
}
