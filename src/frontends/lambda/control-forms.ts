import { expressions, type Form, isKeyword, itemsOf, type SpecialForm } from "./form.js";
import { quote } from "./quotation.js";
import type { Datum } from "./reader.js";
import { choose, type Expression, FALSE, fold, naming, operation, TRUE, VOID } from "./syntax.js";

function body(form: Form, data: readonly Datum[]): Expression {
  return form.expand.body(data, form.scope, form.span);
}

/** The `=> receiver` of a clause. */
function arrow(form: Form, [sign, ...rest]: readonly Datum[], value: Expression): Expression {
  const [receiver = form.malformed(sign), extra] = expressions(form, rest);
  return extra ? form.malformed(rest[1]) : operation({ kind: "call" }, [receiver, value], form.span);
}

function either(form: Form, first: Expression, second: Expression): Expression {
  return naming([first], form.span, (value) => choose(value, value, second, form.span));
}

/** Expands the clauses of a `cond` or `case` in source order, and nests them from the last to the first. */
function cascade(
  form: Form,
  clauses: readonly Datum[],
  expandClause: (head: Datum, rest: readonly Datum[]) => (otherwise: Expression) => Expression,
): Expression {
  const links = form.expand.nested(clauses.length, form.span, () =>
    clauses.map((clause, index) => {
      const [head = form.malformed(clause), ...rest] = itemsOf(form, clause);
      if (!isKeyword(head, "else", form.scope)) return expandClause(head, rest);
      const result = index === clauses.length - 1 ? body(form, rest) : form.malformed(clause);
      return (): Expression => result;
    }),
  );
  return links.reduceRight<Expression>((otherwise, link) => link(otherwise), VOID);
}

function connective(usage: string, unit: Expression, join: typeof either): SpecialForm {
  return {
    usage,
    expand(form) {
      const operands = form.expand.nested(form.parts.length, form.span, () => expressions(form, form.parts));
      return operands.length === 0 ? unit : operands.reduceRight((rest, operand) => join(form, operand, rest));
    },
  };
}

function guard(keyword: "when" | "unless"): SpecialForm {
  return {
    usage: `(${keyword} test body ...)`,
    expand(form) {
      const [first = form.malformed(), ...rest] = form.parts;
      const [test, guarded] = [form.expand.expression(first, form.scope), body(form, rest)];
      return keyword === "when" ? choose(test, guarded, VOID, form.span) : choose(test, VOID, guarded, form.span);
    },
  };
}

export const CONTROL_FORMS: Readonly<Record<string, SpecialForm>> = {
  if: {
    usage: "(if test consequent [alternative])",
    expand(form) {
      const [test, consequent, alternative = VOID, extra] = expressions(form, form.parts);
      if (!test || !consequent || extra) return form.malformed(form.parts[3]);
      return choose(test, consequent, alternative, form.span);
    },
  },
  begin: { usage: "(begin body ...)", expand: (form) => body(form, form.parts) },
  when: guard("when"),
  unless: guard("unless"),
  and: connective("(and test ...)", TRUE, (form, first, rest) => choose(first, rest, FALSE, form.span)),
  or: connective("(or test ...)", FALSE, either),
  cond: {
    usage: "(cond (test body ...) ... (else body ...))",
    expand: (form) =>
      cascade(form, form.parts, (head, rest) => {
        const { span, scope, expand } = form;
        const test = expand.expression(head, scope);
        if (rest.length === 0) return (otherwise) => either(form, test, otherwise);
        if (!isKeyword(rest[0], "=>", scope)) {
          const result = body(form, rest);
          return (otherwise) => choose(test, result, otherwise, span);
        }
        return (otherwise) => naming([test], span, (value) => choose(value, arrow(form, rest, value), otherwise, span));
      }),
  },
  case: {
    usage: "(case key ((datum ...) body ...) ... (else body ...))",
    expand(form) {
      const { span } = form;
      const [first = form.malformed(), ...clauses] = form.parts;
      return naming([form.expand.expression(first, form.scope)], span, (key) =>
        cascade(form, clauses, (head, rest) => {
          const tests = itemsOf(form, head).map((datum) =>
            operation({ kind: "primitive", name: "same", label: "case" }, [key, quote(form, datum)], span),
          );
          const test = fold(tests[0] ?? FALSE, tests.slice(1), span, (found, next) => choose(found, TRUE, next, span));
          const result = isKeyword(rest[0], "=>", form.scope) ? arrow(form, rest, key) : body(form, rest);
          return (otherwise) => choose(test, result, otherwise, span);
        }),
      );
    },
  },
};
