import { SourceError } from "../../support/errors.js";
import { suggest } from "../../support/words.js";
import { declareOnce, type Form, isKeyword, itemsOf, nameOf, type SpecialForm } from "./form.js";
import type { Datum } from "./reader.js";
import { Scope } from "./scope.js";
import { type Binding, choose, type Expression, operation, sequence } from "./syntax.js";

interface Clause {
  readonly variable: Datum;
  readonly name: string;
  readonly initial: Datum;
  readonly step: Datum | undefined;
}

function clausesOf(form: Form, datum: Datum | undefined, longest = 2): Clause[] {
  return itemsOf(form, datum).map((clause) => {
    const items = itemsOf(form, clause);
    const [variable, initial, step] = items;
    if (!variable || !initial || items.length > longest) form.malformed(clause);
    return { variable, name: nameOf(form, variable), initial, step };
  });
}

function bodyOf(form: Form, from: number, scope: Scope): Expression {
  if (form.parts.length <= from) form.malformed();
  return form.expand.body(form.parts.slice(from), scope, form.span);
}

/** In the authors' dialect a behavior that `let` binds may name itself, where the name means nothing else. */
function initialValue(form: Form, { name, initial }: Clause, outer: Scope): Expression {
  const head = initial.kind === "list" ? initial.items[0] : undefined;
  const isBehavior = isKeyword(head, "actor", outer) || isKeyword(head, "a/actor", outer);
  if (!isBehavior || outer.lookup(name)) return form.expand.expression(initial, outer, name);
  const { span } = initial;
  const scope = new Scope(outer);
  const binding = scope.declare(name);
  const value = form.expand.expression(initial, scope, name);
  return sequence([{ binding, value }], { kind: "reference", binding, span }, span, true);
}

/** A local procedure that is called at once with the clauses' initial values: a named `let`, or a `do`. */
function loop(form: Form, binding: Binding, clauses: Clause[], scope: Scope, body: () => Expression): Expression {
  const { span } = form;
  const initial = clauses.map((clause) => form.expand.expression(clause.initial, form.scope, clause.name));
  const parameters = clauses.map((clause) => declareOnce(scope, clause.variable));
  const value: Expression = { kind: "lambda", parameters, body: form.expand.nested(2, span, body), span };
  const call = operation({ kind: "call" }, [{ kind: "reference", binding, span }, ...initial], span);
  return sequence([{ binding, value }], call, span, true);
}

const LET: SpecialForm = {
  usage: "(let ((name value) ...) body ...)",
  expand(form) {
    const [first, second] = form.parts;
    const scope = new Scope(form.scope);
    if (first?.kind === "name") {
      const inner = new Scope(scope);
      return loop(form, scope.declare(first.name), clausesOf(form, second), inner, () => bodyOf(form, 2, inner));
    }
    const steps = clausesOf(form, first).map((clause) => ({
      value: initialValue(form, clause, form.scope),
      binding: declareOnce(scope, clause.variable),
    }));
    return sequence(steps, bodyOf(form, 1, scope), form.span);
  },
};

const LET_STAR: SpecialForm = {
  usage: "(let* ((name value) ...) body ...)",
  expand(form) {
    const scope = new Scope(form.scope);
    const steps = clausesOf(form, form.parts[0]).map((clause) => ({
      value: initialValue(form, clause, scope),
      binding: scope.declare(clause.name),
    }));
    return sequence(steps, bodyOf(form, 1, scope), form.span);
  },
};

const LETREC: SpecialForm = {
  usage: "(letrec ((name value) ...) body ...)",
  expand(form) {
    const scope = new Scope(form.scope);
    const steps = clausesOf(form, form.parts[0])
      .map((clause) => ({ ...clause, binding: declareOnce(scope, clause.variable) }))
      .map(({ binding, name, initial }) => ({ binding, value: form.expand.expression(initial, scope, name) }));
    return sequence(steps, bodyOf(form, 1, scope), form.span, true);
  },
};

const DO: SpecialForm = {
  usage: "(do ((name initial step) ...) (test result ...) body ...)",
  expand(form) {
    const { expand, span } = form;
    const clauses = clausesOf(form, form.parts[0], 3);
    const [test = form.malformed(form.parts[1]), ...results] = itemsOf(form, form.parts[1]);
    const binding = { name: "do", assigned: false };
    const scope = new Scope(form.scope);
    return loop(form, binding, clauses, scope, () => {
      const next = clauses.map((clause) => expand.expression(clause.step ?? clause.variable, scope));
      const again = operation({ kind: "call" }, [{ kind: "reference", binding, span }, ...next], span);
      const round = sequence([{ value: expand.body(form.parts.slice(2), scope, span) }], again, span);
      return choose(expand.expression(test, scope), expand.body(results, scope, span), round, span);
    });
  },
};

const LAMBDA: SpecialForm = {
  usage: "(lambda (parameter ...) body ...)",
  expand(form) {
    const [formals, ...body] = form.parts;
    return formals && body.length > 0 ? form.expand.lambda(formals, body, form.scope, form.span) : form.malformed();
  },
};

const SET: SpecialForm = {
  usage: "(set! name value)",
  expand(form) {
    const [target, value, extra] = form.parts;
    if (!target || !value || extra) return form.malformed(extra);
    const name = nameOf(form, target);
    const binding = form.scope.lookup(name);
    if (!binding) {
      throw new SourceError(
        `\`${name}\` is not a variable of this program${suggest(name, form.scope.names())}`,
        target.span,
      );
    }
    binding.assigned = true;
    return { kind: "assign", binding, value: form.expand.expression(value, form.scope, name), span: form.span };
  },
};

export const BINDING_FORMS: Readonly<Record<string, SpecialForm>> = {
  let: LET,
  "let*": LET_STAR,
  letrec: LETREC,
  "letrec*": LETREC,
  do: DO,
  lambda: LAMBDA,
  λ: LAMBDA,
  "set!": SET,
};
