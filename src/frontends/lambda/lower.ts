import { Builder, literal, variable } from "../../ir/builder.js";
import type { Access, Atom, Operator, Procedure, Program, Shape, Variable } from "../../ir/ir.js";
import { present } from "../../support/errors.js";
import type { Location } from "../../support/location.js";
import { planDefinitions } from "./definitions.js";
import {
  type BehaviorForm,
  type Binding,
  CELL,
  type Expression,
  type Lambda,
  type Sequence,
  traverse,
} from "./syntax.js";

/** Where a binding lives: in an atom, or in the cell that an atom holds. */
interface Home {
  readonly atom: Atom;
  readonly cell?: Access;
}

/** What becomes of an expression's value: it is returned, dropped, or bound to a variable. */
type Destination = "return" | "drop" | Variable;

const VOID = literal({ kind: "void" });
const FIRST_FIELD = literal({ kind: "integer", value: 0n });
const NEW_CELL: Operator = { kind: "make", shape: CELL, mutable: true };

/** Lowers the core language to A-normal form. */
export function lower(expression: Expression, location: Location): Program {
  return new Lowering(expression).program(location);
}

class Lowering {
  private readonly builder = new Builder();
  private readonly homes = new Map<Binding, Home>();
  /** Pairs and vectors are immutable values unless the program can change one. */
  private readonly mutated = new Set<Shape>();

  constructor(private readonly root: Expression) {
    traverse(root, (part) => {
      if (part.kind === "operation" && part.operator.kind === "set") this.mutated.add(part.operator.shape);
      return true;
    });
  }

  program(location: Location): Program {
    const main = this.builder.procedure("main", location, []);
    main.body = this.builder.block(() => this.deliver(this.root, "return", location));
    return this.builder.finish({ name: location.file, location, semantics: { interleaving: "send" }, main });
  }

  private deliver(expression: Expression, destination: Destination, around: Location): void {
    if (expression.kind === "sequence") {
      this.steps(expression);
      this.deliver(expression.result, destination, expression.span);
    } else if (expression.kind === "if") {
      this.builder.branch(
        this.atom(expression.test),
        () => this.deliver(expression.consequent, destination, expression.span),
        () => this.deliver(expression.alternative, destination, expression.span),
      );
    } else if (destination === "return") {
      this.builder.return(this.atom(expression));
    } else if (expression.kind === "operation") {
      const { operator, span } = expression;
      const allocates = operator.kind === "make" || operator.kind === "fill";
      const operands = expression.operands.map((operand) => this.atom(operand));
      const exact = allocates ? { ...operator, mutable: this.mutated.has(operator.shape) } : operator;
      this.builder.emit(destination === "drop" ? undefined : destination, exact, operands, span);
    } else {
      const atom = this.atom(expression);
      if (destination !== "drop") this.builder.emit(destination, { kind: "copy" }, [atom], around);
    }
  }

  private atom(expression: Expression, name?: string): Atom {
    switch (expression.kind) {
      case "literal":
        return literal(expression.literal);
      case "reference": {
        const { atom, cell } = present(this.homes.get(expression.binding));
        if (!cell) return atom;
        const get: Operator = { kind: "get", shape: CELL, label: expression.binding.name ?? "", ...cell };
        return this.builder.compute(get, [atom, FIRST_FIELD], expression.span, name);
      }
      case "assign":
        this.store(expression.binding, this.atom(expression.value), expression.span);
        return VOID;
      case "lambda":
      case "behavior": {
        const { atom, build } = this.declare(expression, name);
        build();
        return atom;
      }
      case "sequence":
        this.steps(expression);
        return this.atom(expression.result, name);
      case "if":
      case "operation": {
        const target = this.builder.variable(name);
        this.deliver(expression, target, expression.span);
        return variable(target);
      }
    }
  }

  private steps(sequence: Sequence): void {
    const { known, early } = planDefinitions(sequence);
    const { span } = sequence;
    for (const [binding, { checked }] of early) {
      const atom = this.builder.compute(NEW_CELL, [literal({ kind: "unset" })], span, binding.name);
      const whenUnset = `${binding.name} is used before it is defined`;
      this.homes.set(binding, { atom, cell: checked ? { whenUnset } : binding.assigned ? {} : { settled: true } });
    }
    const builds: (() => void)[] = [];
    for (const { binding, value } of sequence.steps) {
      if (!binding || !known.has(binding) || (value.kind !== "lambda" && value.kind !== "behavior")) continue;
      const { atom, build } = this.declare(value, binding.name);
      this.homes.set(binding, { atom });
      builds.push(build);
    }
    for (const { binding, value } of sequence.steps) {
      if (!binding) this.deliver(value, "drop", span);
      else if (early.has(binding))
        this.store(binding, this.atom(value, binding.name), "span" in value ? value.span : span);
      else if (!known.has(binding)) this.bind(binding, this.atom(value, binding.name), span);
    }
    // Known code may mention any binding of the sequence, so it is built once they all have a home.
    for (const build of builds) build();
  }

  private bind(binding: Binding, atom: Atom, span: Location): void {
    if (!binding.assigned) this.homes.set(binding, { atom });
    else this.homes.set(binding, { atom: this.builder.compute(NEW_CELL, [atom], span, binding.name), cell: {} });
  }

  private store(binding: Binding, value: Atom, span: Location): void {
    const { atom, cell } = present(this.homes.get(binding));
    const set: Operator = { kind: "set", shape: CELL, label: binding.name ?? "", ...cell };
    this.builder.emit(undefined, set, [atom, FIRST_FIELD, value], span);
  }

  private declare(code: Lambda | BehaviorForm, name?: string): { atom: Atom; build: () => void } {
    if (code.kind === "lambda") {
      const procedure = this.procedure(code, name);
      return { atom: { kind: "procedure", procedure }, build: () => this.build(procedure, code) };
    }
    const boxes = new Map<Variable, Shape>();
    const parameters = code.parameters.map((binding) => {
      const held = this.builder.variable(binding.name);
      if (binding.assigned) boxes.set(held, CELL);
      this.homes.set(binding, { atom: variable(held), cell: binding.assigned ? {} : undefined });
      return held;
    });
    const behavior = this.builder.behavior(code.name ?? name ?? "actor", code.span, parameters, boxes);
    const build = (): void => {
      for (const { tag, lambda } of code.handlers) {
        const procedure = this.procedure(lambda);
        behavior.handlers.push({ tag, procedure });
        this.build(procedure, lambda);
      }
    };
    return { atom: { kind: "behavior", behavior }, build };
  }

  private procedure({ name, standard, parameters, rest, span }: Lambda, boundTo?: string): Procedure {
    const variables = parameters.map((parameter) => this.builder.variable(parameter.name));
    const procedure = this.builder.procedure(
      name ?? boundTo ?? "lambda",
      span,
      variables,
      rest && this.builder.variable(),
    );
    procedure.standard = standard;
    return procedure;
  }

  private build(procedure: Procedure, lambda: Lambda): void {
    procedure.body = this.builder.block(() => {
      lambda.parameters.forEach((binding, index) => {
        this.bind(binding, variable(present(procedure.parameters[index])), lambda.span);
      });
      if (lambda.rest) this.bind(lambda.rest, variable(present(procedure.rest)), lambda.span);
      this.deliver(lambda.body, "return", lambda.span);
    });
  }
}
