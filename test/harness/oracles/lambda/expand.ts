import { type Datum, type Position, Unsupported } from "./reader.js";

export function itemsOf(datum: Datum | undefined): Datum[] {
  if (datum?.kind !== "list") throw new Unsupported(`expected a list at ${datum?.at}`);
  return datum.items;
}

export function nameOf(datum: Datum | undefined): string {
  if (datum?.kind !== "symbol") throw new Unsupported(`expected a name at ${datum?.at}`);
  return datum.name;
}

/** The name that heads a form, without the dialect's `a/` prefix. */
export function keywordOf(datum: Datum): string | undefined {
  const head = datum.kind === "list" ? datum.items[0] : undefined;
  return head?.kind === "symbol" ? head.name.replace(/^a\//, "") : undefined;
}

type Template = Datum | string | boolean | undefined | Template[];

function build(template: Template, at: Position): Datum {
  if (template === undefined) throw new Unsupported(`incomplete form at ${at}`);
  if (typeof template === "string") return { kind: "symbol", at, name: template };
  if (typeof template === "boolean") return { kind: "literal", at, value: template };
  if (!Array.isArray(template)) return template;
  return { kind: "list", at, items: template.map((item) => build(item, at)) };
}

// The reader yields no name with a space in it, so these capture nothing.
const VALUE = "the value";
/** A `case` needs a name of its own, since its tests expand to `or`, which binds the other. */
const KEY = "case key";
const LOOP = "the loop";

const isElse = (datum: Datum | undefined) => datum?.kind === "symbol" && datum.name === "else";

function rewrite(keyword: string | undefined, parts: Datum[]): Template {
  const [first, ...rest] = parts;
  switch (keyword) {
    case "let": {
      const named = first?.kind === "symbol";
      const [bindings, ...body] = named ? rest : parts;
      const pairs = itemsOf(bindings).map(itemsOf);
      const lambda = ["lambda", pairs.map(([name]) => name), ...body];
      const callee = named ? ["letrec", [[first, lambda]], first] : lambda;
      return [callee, ...pairs.map(([, value]) => value)];
    }
    case "let*": {
      const [binding, ...others] = itemsOf(first);
      return binding ? ["let", [binding], ["let*", others, ...rest]] : ["let", [], ...rest];
    }
    case "letrec":
    case "letrec*": {
      const definitions = itemsOf(first).map((pair) => ["define", ...itemsOf(pair)]);
      return ["let", [], ...definitions, ["let", [], ...rest]];
    }
    case "do": {
      const variables = itemsOf(first).map(itemsOf);
      const [test, ...result] = itemsOf(rest[0]);
      const again = [LOOP, ...variables.map(([name, , step]) => step ?? name)];
      const body = ["if", test, ["begin", ...result], ["begin", ...rest.slice(1), again]];
      return ["let", LOOP, variables.map(([name, initial]) => [name, initial]), body];
    }
    case "when":
      return ["if", first, ["begin", ...rest]];
    case "unless":
      return ["if", first, ["begin"], ["begin", ...rest]];
    case "and":
      return rest.length === 0 ? (first ?? true) : ["if", first, ["and", ...rest], false];
    case "or":
      if (rest.length === 0) return first ?? false;
      return ["let", [[VALUE, first]], ["if", VALUE, VALUE, ["or", ...rest]]];
    case "cond": {
      if (!first) return ["begin"];
      const [test, ...body] = itemsOf(first);
      if (isElse(test)) return ["begin", ...body];
      if (body.length === 0) return ["or", test, ["cond", ...rest]];
      return ["if", test, ["begin", ...body], ["cond", ...rest]];
    }
    case "case": {
      const matches = (keys: Datum[]) => keys.map((key) => ["eqv?", KEY, ["quote", key]]);
      const clauses = rest
        .map(itemsOf)
        .map(([keys, ...body]) => [isElse(keys) ? keys : ["or", ...matches(itemsOf(keys))], ...body]);
      return ["let", [[KEY, first]], ["cond", ...clauses]];
    }
    case "define": {
      if (first?.kind !== "list") return undefined;
      const [name, ...parameters] = first.items;
      return ["define", name, ["lambda", parameters, ...rest]];
    }
    case "self":
      return "self";
    default:
      return undefined;
  }
}

/** Rewrites the outermost form until it is a core form. */
export function expand(datum: Datum): Datum {
  if (datum.kind !== "list") return datum;
  const template = rewrite(keywordOf(datum), datum.items.slice(1));
  return template === undefined ? datum : expand(build(template, datum.at));
}
