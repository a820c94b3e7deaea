/** A property file becomes formulas, whose atoms are procedures over the state variables that they read. */
import { variable } from "../../../ir/builder.js";
import type { Create, Procedure, Program, Property, Variable } from "../../../ir/ir.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { type Formula, invariantsOf } from "../../../support/formula.js";
import { count, suggest } from "../../../support/words.js";
import { checkDistinct } from "../classes.js";
import { type Definition, type Expression, eachExpression, type PropertySyntax } from "../syntax.js";
import { BOOLEAN, fail } from "../types.js";
import { Body, type Scope, type Typed } from "./context.js";
import { lower, lowerAs } from "./expressions.js";

const UNARY = new Map<string, "always" | "eventually" | "next">([
  ["G", "always"],
  ["F", "eventually"],
  ["X", "next"],
]);
const BINARY = new Map<string, "until" | "weak-until">([
  ["U", "until"],
  ["W", "weak-until"],
]);
/** Definitions are expanded where they are used, which can double a property with each line. */
const MAX_EXPANSIONS = 20_000;

export function lowerProperties(scope: Scope, syntax: PropertySyntax): Pick<Program, "specification" | "skipped"> {
  checkDistinct(syntax.define, "the definition");
  new Properties(scope, syntax).checkDefinitions();
  const lowering = new Properties(scope, syntax);
  const skipped = syntax.TCTL.map(({ name, span }) => ({
    reason: `the TCTL property ${name} is not checked: the states of a floating-time system mix different instants`,
    location: span,
  }));
  const properties = syntax.Assertion.map(
    ({ name, span, value }): Property => ({ name, span, formula: { kind: "always", operand: lowering.atom(value) } }),
  );
  for (const { name, span, value } of syntax.LTL) {
    const formula = lowering.formula(value);
    if (!scope.time || invariantsOf(formula)) properties.push({ name, span, formula });
    else
      skipped.push({
        reason: `the LTL property ${name} is not checked: of a timed model only invariants are`,
        location: span,
      });
  }
  const { observed, propositions } = lowering;
  return { skipped, ...(properties.length > 0 && { specification: { observed, propositions, properties } }) };
}

class Properties {
  readonly observed: { actor: Create; index: number }[] = [];
  readonly propositions: Procedure[] = [];
  /** All propositions share this list, which grows as they are lowered. */
  private readonly parameters: Variable[] = [];
  private readonly reads = new Map<string, Variable>();
  private readonly atoms = new Map<string, number>();
  private readonly expanding: Definition[] = [];
  private expansions = 0;
  private readonly body: Body;

  constructor(
    private readonly scope: Scope,
    private readonly syntax: PropertySyntax,
  ) {
    this.body = new Body(scope);
    this.body.outside = (expression) => this.resolve(expression);
  }

  checkDefinitions(): void {
    for (const { name, span } of this.syntax.define)
      this.scope.builder.block(() => lower(this.body, { kind: "name", name, span }));
  }

  formula(expression: Expression): Formula {
    let isTemporal = false;
    eachExpression(expression, (part) => {
      isTemporal ||= part.kind === "call" && (UNARY.has(part.callee.name) || BINARY.has(part.callee.name));
    });
    if (!isTemporal) return this.atom(expression);
    if (expression.kind === "unary" && expression.operator === "!")
      return { kind: "not", operand: this.formula(expression.operand) };
    if (expression.kind === "binary" && ["&&", "||", "->"].includes(expression.operator)) {
      const [left, right] = [this.formula(expression.left), this.formula(expression.right)];
      return {
        kind: expression.operator === "&&" ? "and" : "or",
        left: expression.operator === "->" ? { kind: "not", operand: left } : left,
        right,
      };
    }
    const name = expression.kind === "call" && !expression.receiver ? expression.callee.name : "";
    const [unary, binary] = [UNARY.get(name), BINARY.get(name)];
    if (expression.kind !== "call" || !(unary || binary))
      fail("temporal formulas are joined only by `!`, `&&`, `||`, `->`, G, F, X, U and W", expression);
    const [left, right, ...more] = expression.operands.map((operand) => this.formula(operand));
    if (unary && left && !right) return { kind: unary, operand: left };
    if (binary && left && right && more.length === 0) return { kind: binary, left, right };
    return fail(`${name} takes ${count(unary ? 1 : 2, "formula")}, but gets ${expression.operands.length}`, expression);
  }

  atom(expression: Expression): Formula {
    const { builder } = this.scope;
    // Equal texts are one atom, which keeps the automata small.
    const key = JSON.stringify(expression, (name, value) => (name === "span" ? undefined : value));
    const atom = remember(this.atoms, key, () => {
      const procedure = builder.procedure("proposition", expression.span, this.parameters);
      procedure.body = builder.block(() => builder.return(lowerAs(this.body, expression, BOOLEAN, "a property").atom));
      return this.propositions.push(procedure) - 1;
    });
    return { kind: "atom", atom };
  }

  private resolve(expression: Expression): Typed | undefined {
    const { instances, constants, builder } = this.scope;
    const { define } = this.syntax;
    if (expression.kind === "name") {
      const { name } = expression;
      const definition = define.find((one) => one.name === name);
      if (definition) return this.expand(definition, expression);
      if (instances.has(name) || constants.has(name)) return undefined;
      return fail(
        `${name} is not defined${suggest(name, [...define.map((one) => one.name), ...instances.keys()])}`,
        expression,
      );
    }
    if (expression.kind !== "member") return undefined;
    const { object, member } = expression;
    const name =
      object.kind === "name"
        ? object.name
        : fail("a property reads a variable as `rebec.variable`, with a rebec of main", object);
    const instance = instances.get(name) ?? fail(`main has no rebec ${name}${suggest(name, instances.keys())}`, object);
    const { fields } = instance.class;
    const index = fields.findLastIndex((field) => field.name === member.name);
    if (index < 0)
      fail(
        `${instance.class.name} has no variable ${member.name}${suggest(
          member.name,
          fields.map((field) => field.name),
        )}`,
        member,
      );
    const read = remember(this.reads, `${name}.${member.name}`, () => {
      this.observed.push({ actor: instance.create, index });
      this.parameters.push(builder.variable(`${name}.${member.name}`));
      return present(this.parameters.at(-1));
    });
    return { atom: variable(read), type: present(fields[index]).type };
  }

  private expand(definition: Definition, use: Expression): Typed {
    if (this.expanding.includes(definition)) fail(`${definition.name} is defined in terms of itself`, use);
    if (++this.expansions > MAX_EXPANSIONS) fail("the definitions are too large once they are expanded", use);
    this.expanding.push(definition);
    const value = lower(this.body, definition.value);
    this.expanding.pop();
    return value;
  }
}
