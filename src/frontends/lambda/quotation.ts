import type { Form, SpecialForm } from "./form.js";
import type { Datum } from "./reader.js";
import { constant, EMPTY, type Expression, list, operation, VECTOR } from "./syntax.js";

/** The operand of `(keyword operand)`. */
function operandOf(datum: Datum, keyword: string): Datum | undefined {
  if (datum.kind !== "list" || datum.items.length !== 2) return undefined;
  const [head, operand] = datum.items;
  return head?.kind === "name" && head.name === keyword ? operand : undefined;
}

/** Code that builds `datum`. `level` counts the quasiquotes around it: at 1, an unquote is evaluated. */
export function quote(form: Form, datum: Datum, level = Number.POSITIVE_INFINITY): Expression {
  const { span } = datum;
  if (datum.kind === "literal") return constant(datum.literal);
  if (datum.kind === "name") return constant({ kind: "symbol", value: datum.name });
  const escaped = operandOf(datum, "unquote");
  if (escaped && level === 1) return form.expand.expression(escaped, form.scope);
  const inner = level + (operandOf(datum, "quasiquote") ? 1 : escaped || operandOf(datum, "unquote-splicing") ? -1 : 0);
  if (inner === 0) return form.malformed(datum);

  const call = (name: string, ...operands: Expression[]): Expression =>
    operation({ kind: "call" }, [form.expand.library(name, form.scope, span), ...operands], span);
  const segments: Expression[] = [];
  let items: Expression[] = [];
  for (const item of datum.items) {
    const spliced = inner === 1 && operandOf(item, "unquote-splicing");
    if (spliced) {
      segments.push(list(items, EMPTY, span), form.expand.expression(spliced, form.scope));
      items = [];
    } else items.push(quote(form, item, inner));
  }
  if (datum.kind === "vector" && segments.length === 0) {
    return operation({ kind: "make", shape: VECTOR, mutable: true }, items, span);
  }
  const last = list(items, datum.kind === "list" && datum.tail ? quote(form, datum.tail, inner) : EMPTY, span);
  const whole = segments.length === 0 ? last : call("append", ...segments, last);
  return datum.kind === "vector" ? call("list->vector", whole) : whole;
}

function quotation(keyword: string, level?: number): SpecialForm {
  return {
    usage: `(${keyword} datum)`,
    expand(form) {
      const [datum, extra] = form.parts;
      if (!datum || extra) return form.malformed(extra);
      const value = quote(form, datum, level);
      return level === undefined ? form.expand.once(value, form.span) : value;
    },
  };
}

export const QUOTATION_FORMS: Readonly<Record<string, SpecialForm>> = {
  quote: quotation("quote"),
  quasiquote: quotation("quasiquote", 1),
};
