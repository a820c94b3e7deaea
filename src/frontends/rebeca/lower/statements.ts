import type { Variable } from "../../../ir/ir.js";
import { present } from "../../../support/errors.js";
import type { Declaration, Statement } from "../syntax.js";
import { BOOLEAN, fail, INT, VOID } from "../types.js";
import { lowerCall } from "./calls.js";
import { type Body, NOTHING } from "./context.js";
import { lower, lowerAs } from "./expressions.js";

type Of<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;

export function lowerStatements(body: Body, statements: readonly Statement[]): void {
  for (const statement of statements) lowerStatement(body, statement);
}

function lowerScoped(body: Body, statement: Statement | undefined): void {
  if (statement) body.scoped(() => lowerStatement(body, statement));
}

function lowerStatement(body: Body, statement: Statement): void {
  switch (statement.kind) {
    case "declare":
      for (const declaration of statement.variables) declare(body, declaration);
      break;
    case "expression":
      if (statement.expression.kind === "call") lowerCall(body, statement.expression, false);
      else lower(body, statement.expression);
      break;
    case "block":
      body.scoped(() => lowerStatements(body, statement.body));
      break;
    case "if":
      body.when(
        lowerAs(body, statement.test, BOOLEAN, "a condition").atom,
        () => lowerScoped(body, statement.consequent),
        () => lowerScoped(body, statement.alternative),
      );
      break;
    case "loop":
      body.scoped(() => lowerLoop(body, statement));
      break;
    case "switch":
      body.scoped(() => lowerSwitch(body, statement));
      break;
    case "return": {
      const { result, syntax } = present(body.place).method;
      const { value } = statement;
      if ((result === VOID) !== (value === undefined))
        fail(
          value
            ? `${syntax.name} has no result to return`
            : `${syntax.name} must return a value of type ${result.name}`,
          value ?? statement,
        );
      body.leave(value ? lowerAs(body, value, result, `the result of ${syntax.name}`).atom : NOTHING);
      break;
    }
    default: {
      const around = statement.kind === "break" ? "a loop or a switch" : "a loop";
      body.jump(body.jumps[statement.kind] ?? fail(`this \`${statement.kind}\` is not inside ${around}`, statement));
    }
  }
}

function declare(body: Body, declaration: Declaration, held?: Variable): void {
  const { name, value, span } = declaration;
  const type = body.scope.classes.resolve(declaration.type);
  const { atom } = value ? lowerAs(body, value, type, name) : body.blank(type, span);
  body.set(body.declare(declaration, type, held).variable, atom, span);
}

function jumping(body: Body, jumps: Body["jumps"], build: () => void): void {
  const outer = body.jumps;
  body.jumps = { ...outer, ...jumps };
  build();
  body.jumps = outer;
}

function lowerLoop(body: Body, { start, test, update, body: repeated }: Of<"loop">): void {
  const { builder } = body;
  lowerStatements(body, start);
  builder.labelled("block", (end) => {
    builder.labelled("loop", () => {
      if (test)
        body.when(
          lowerAs(body, test, BOOLEAN, "a condition").atom,
          () => {},
          () => body.jump(end),
        );
      builder.labelled("block", (next) =>
        jumping(body, { break: end, continue: next }, () => lowerScoped(body, repeated)),
      );
      for (const expression of update) lower(body, expression);
    });
  });
}

/** Each case starts where a block ends, and the block of the next case is around it. So one falls through to the next. */
function lowerSwitch(body: Body, { subject, cases, span }: Of<"switch">): void {
  const { builder } = body;
  const { atom } = lowerAs(body, subject, INT, "a switch");
  const seen = new Set<unknown>();
  const values = cases.map((one) => {
    const value = one.label && lowerAs(body, one.label, INT, "a case");
    if (value && value.constant === undefined) fail("a case needs a constant", one);
    if (seen.size === seen.add(value?.constant).size)
      fail(`the switch has ${value ? "this case" : "a default"} already`, one);
    return value;
  });
  // A jump to a later case passes over the declarations of the earlier ones, whose variables it can still use.
  const hoisted = new Map<Declaration, Variable>();
  for (const declaration of cases
    .flatMap((one) => one.body)
    .flatMap((one) => (one.kind === "declare" ? one.variables : []))) {
    const held = builder.variable(declaration.name);
    body.set(held, body.blank(body.scope.classes.resolve(declaration.type), span).atom, span);
    hoisted.set(declaration, held);
  }
  builder.labelled("block", (end) => {
    const labels: number[] = [];
    const upTo = (last: number): void => {
      const one = cases[last];
      if (!one) {
        for (const [index, value] of values.entries())
          if (value)
            body.when(body.primitive("number-equal", [atom, value.atom], span), () =>
              body.jump(present(labels[index])),
            );
        body.jump(labels[values.indexOf(undefined)] ?? end);
        return;
      }
      builder.labelled("block", (label) => {
        labels[last] = label;
        upTo(last - 1);
      });
      for (const statement of one.body) {
        if (statement.kind !== "declare") lowerStatement(body, statement);
        else for (const declaration of statement.variables) declare(body, declaration, hoisted.get(declaration));
      }
    };
    jumping(body, { break: end }, () => upTo(cases.length - 1));
  });
}
