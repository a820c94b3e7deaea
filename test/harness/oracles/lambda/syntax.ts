import { expand, itemsOf, keywordOf, nameOf } from "./expand.js";
import { PRIMITIVES } from "./primitives.js";
import { type Datum, type Position, read, Unsupported } from "./reader.js";
import { type Expression, type Form, type Handler, listOf, type Value, VOID } from "./state.js";

/** `assigned` goes by spelling alone: treating a namesake as mutable only adds interleavings. */
export type Program = { main: Expression; assigned: Set<string> };

const without = (names: string[], bound: string[]) => names.filter((name) => !bound.includes(name));

function freeNames(form: Form): string[] {
  switch (form.kind) {
    case "constant":
      return [];
    case "variable":
      return [form.name];
    case "lambda":
      return without(form.body.free, form.parameters);
    case "actor":
      return form.handlers.flatMap(({ body, parameters }) =>
        without(body.free, ["self", ...parameters, ...form.parameters]),
      );
    case "scope":
      return without(form.body.free, form.names);
    case "if":
      return [...form.test.free, ...form.yes.free, ...form.no.free];
    case "sequence":
      return [...form.first.free, ...form.rest.free];
    case "set!":
    case "define":
      return [form.name, ...form.operands.flatMap((operand) => operand.free)];
    default:
      return form.operands.flatMap((operand) => operand.free);
  }
}

function quoted(datum: Datum): Value {
  if (datum.kind === "literal") return datum.value;
  if (datum.kind === "symbol") return { kind: "symbol", name: datum.name };
  return listOf(datum.items.map(quoted));
}

export function parse(text: string): Program {
  const assigned = new Set<string>();
  let nodes = 0;

  function node(at: Position, form: Form): Expression {
    return { ...form, id: nodes++, at, free: [...new Set(freeNames(form))] };
  }

  function sequence(at: Position, [first, ...rest]: Expression[]): Expression {
    if (!first) return node(at, { kind: "constant", value: VOID });
    if (rest.length === 0) return first;
    return node(at, { kind: "sequence", first, rest: sequence(at, rest) });
  }

  function body(at: Position, forms: Datum[]): Expression {
    const names: string[] = [];
    const steps = forms.map(expand).map((form) => {
      if (keywordOf(form) !== "define") return expression(form);
      const [, target, value] = itemsOf(form);
      const name = nameOf(target);
      if (names.includes(name)) throw new Unsupported(`second definition at ${form.at}`);
      names.push(name);
      return node(form.at, { kind: "define", name, operands: [expression(value)] });
    });
    return node(at, { kind: "scope", names, body: sequence(at, steps) });
  }

  function handler(clause: Datum): Handler {
    const [tag, parameters, ...forms] = itemsOf(clause);
    return {
      at: clause.at,
      tag: nameOf(tag),
      parameters: itemsOf(parameters).map(nameOf),
      body: body(clause.at, forms),
    };
  }

  function expression(source: Datum | undefined): Expression {
    if (!source) throw new Unsupported("a form lacks an operand");
    const datum = expand(source);
    const { at } = datum;
    if (datum.kind === "literal") return node(at, { kind: "constant", value: datum.value });
    if (datum.kind === "symbol") {
      return node(at, { kind: "variable", name: datum.name === "a/self" ? "self" : datum.name });
    }
    const keyword = keywordOf(datum);
    const parts = datum.items.slice(1);
    const [first, second, ...others] = parts;
    switch (keyword) {
      case "quote":
        return node(at, { kind: "constant", value: first ? quoted(first) : VOID });
      case "begin":
        return sequence(at, parts.map(expression));
      case "if": {
        const no = sequence(at, others.map(expression));
        return node(at, { kind: "if", test: expression(first), yes: expression(second), no });
      }
      case "lambda": {
        const parameters = itemsOf(first).map(nameOf);
        return node(at, { kind: "lambda", parameters, body: body(at, parts.slice(1)) });
      }
      case "actor": {
        const [header, ...clauses] = first?.kind === "literal" ? parts.slice(1) : parts;
        const parameters = itemsOf(header).map(nameOf);
        return node(at, { kind: "actor", parameters, handlers: clauses.map(handler) });
      }
      case "set!":
        assigned.add(nameOf(first));
        return node(at, { kind: "set!", name: nameOf(first), operands: [expression(second)] });
      case "send": {
        const operands = [first, ...others].map(expression);
        return node(at, { kind: "send", tag: nameOf(second), operands });
      }
      case "create":
      case "become":
      case "terminate":
      case "error":
        return node(at, { kind: keyword, operands: parts.map(expression) });
      default:
        return node(at, { kind: "call", operands: datum.items.map(expression) });
    }
  }

  const main = body("1:1", read(text));
  const unbound = main.free.filter((name) => !PRIMITIVES.has(name) || assigned.has(name));
  if (unbound.length > 0) throw new Unsupported(`unbound: ${unbound.join(" ")}`);
  return { main, assigned };
}
