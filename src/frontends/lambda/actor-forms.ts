import { declareOnce, expressions, type Form, itemsOf, nameOf, type SpecialForm } from "./form.js";
import type { Datum } from "./reader.js";
import { Scope } from "./scope.js";
import { type BehaviorForm, operation, sequence, traverse } from "./syntax.js";

/** The binding that `self` stands for in a handler. No program can spell it, since it holds a space. */
export const SELF = "the actor";

function handler(form: Form, clause: Datum, behaviorScope: Scope): BehaviorForm["handlers"][number] {
  const { span } = clause;
  const [head, formals, ...body] = itemsOf(form, clause);
  if (!head || !formals) return form.malformed(clause);
  const tag = nameOf(form, head);
  itemsOf(form, formals);
  const scope = new Scope(behaviorScope);
  const self = scope.declare(SELF, "self");
  const lambda = form.expand.lambda(formals, body, scope, span);
  let mentioned = false;
  traverse(lambda, (part) => {
    mentioned ||= part.kind === "reference" && part.binding === self;
    return !mentioned;
  });
  const steps = mentioned ? [{ binding: self, value: operation({ kind: "self" }, [], span) }] : [];
  return { tag, lambda: { ...lambda, name: tag, body: sequence(steps, lambda.body, span) } };
}

const FORMS: Readonly<Record<string, SpecialForm>> = {
  actor: {
    usage: '(actor ["name"] (parameter ...) (tag (argument ...) body ...) ...)',
    expand(form) {
      const [first] = form.parts;
      const title = first?.kind === "literal" && first.literal.kind === "string" ? first.literal.value : undefined;
      const [formals, ...clauses] = form.parts.slice(title === undefined ? 0 : 1);
      const scope = new Scope(form.scope);
      const parameters = itemsOf(form, formals).map((formal) => declareOnce(scope, formal));
      const handlers = clauses.map((clause) => handler(form, clause, scope));
      return { kind: "behavior", name: title || form.name, parameters, handlers, span: form.span };
    },
  },
  create: {
    usage: "(create behavior argument ...)",
    expand(form) {
      const [behavior = form.malformed()] = form.parts;
      const operands = expressions(form, form.parts);
      const inline = operands[0]?.kind === "behavior" ? operands[0].name : undefined;
      const name = form.name ?? inline ?? (behavior.kind === "name" ? behavior.name : "actor");
      return operation({ kind: "create", name, bound: form.expand.boundAt(form.span) }, operands, form.span);
    },
  },
  send: {
    usage: "(send receiver tag argument ...)",
    expand(form) {
      const [receiver = form.malformed(), tag, ...rest] = form.parts;
      return operation({ kind: "send", tag: nameOf(form, tag) }, expressions(form, [receiver, ...rest]), form.span);
    },
  },
  become: {
    usage: "(become behavior argument ...)",
    expand: (form) =>
      form.parts.length > 0
        ? operation({ kind: "become" }, expressions(form, form.parts), form.span)
        : form.malformed(),
  },
  terminate: {
    usage: "(terminate)",
    expand: (form) =>
      form.parts.length === 0 ? operation({ kind: "terminate" }, [], form.span) : form.malformed(form.parts[0]),
  },
};

/** Each form is also known with the prefix `a/`. */
export const ACTOR_FORMS: Readonly<Record<string, SpecialForm>> = Object.fromEntries(
  Object.entries(FORMS).flatMap(([keyword, form]) => [
    [keyword, form],
    [`a/${keyword}`, form],
  ]),
);
