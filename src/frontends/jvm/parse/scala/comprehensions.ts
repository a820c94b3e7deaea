/** A `for` as the calls that it stands for. */

import type { Expression, GeneratorUse, Member, Pattern } from "../../../../ir/jvm/syntax.js";
import type { Location } from "../../../../support/location.js";
import { required, unreadable } from "../reading.js";
import { readExpression } from "./expressions.js";
import { readPattern } from "./patterns.js";
import type { ScalaReading } from "./phrases.js";
import { keyword, type Pieces, rangeOf } from "./pieces.js";

interface Binding {
  readonly kind: "<-" | "=";
  readonly span: Location;
  readonly pattern: Pattern;
  readonly value: Expression;
  readonly filters: boolean;
}

type Enumerator = Binding | { readonly kind: "if"; readonly value: Expression };

export function comprehension(
  reading: ScalaReading,
  items: readonly Pieces[],
  yields: boolean,
  readBody: () => Expression,
): Expression {
  return reading.nested(3 * items.length, () => {
    const enumerators = items.map((item) => readEnumerator(reading, item));
    return desugar(reading, enumerators, yields, readBody());
  });
}

function readEnumerator(reading: ScalaReading, item: Pieces): Enumerator {
  if (keyword(item[0]) === "if") return { kind: "if", value: readExpression(reading, item.slice(1)) };
  const at = item.findIndex((piece) => keyword(piece) === "<-" || keyword(piece) === "=");
  if (at < 0) unreadable();
  const hasCase = keyword(item[0]) === "case";
  const pattern = readPattern(reading, item.slice(hasCase || keyword(item[0]) === "val" ? 1 : 0, at));
  const [span, value] = [reading.span(rangeOf(item)), readExpression(reading, item.slice(at + 1))];
  const filters = hasCase ? variableOf(pattern) === undefined : isRefutable(pattern);
  return { kind: keyword(item[at]) === "=" ? "=" : "<-", span, pattern, value, filters };
}

function variableOf(pattern: Pattern): string | undefined {
  if (pattern.kind === "wildcard") return "_";
  return pattern.kind === "bind" && pattern.pattern.kind === "wildcard" ? pattern.name : undefined;
}

function isRefutable(pattern: Pattern): boolean {
  if (pattern.kind === "bind") return isRefutable(pattern.pattern);
  if (pattern.kind !== "extractor") return pattern.kind !== "wildcard";
  return !pattern.path.join(".").startsWith("_root_.scala.Tuple") || pattern.items.some(isRefutable);
}

function functionOf(pattern: Pattern, body: Expression, span: Location, generator: GeneratorUse): Expression {
  const name = variableOf(pattern);
  if (name === undefined) return { kind: "cases", span, cases: [{ span, pattern, body }], generator };
  return { kind: "lambda", span, parameters: [{ name, span: pattern.span }], body };
}

function definitionOf({ pattern, value, span }: Binding): Member {
  const name = variableOf(pattern);
  const common = { span, modifiers: [], isMutable: false, value };
  if (name === undefined || name === "_") return { kind: "destructuring", ...common, pattern };
  return { kind: "variable", ...common, name, nameSpan: pattern.span };
}

/** The pattern with a name for all that it matches. */
function named(reading: ScalaReading, pattern: Pattern): Pattern & { kind: "bind" } {
  return pattern.kind === "bind" ? pattern : { kind: "bind", span: pattern.span, name: reading.freshName(), pattern };
}

function desugar(
  reading: ScalaReading,
  enumerators: readonly Enumerator[],
  yields: boolean,
  body: Expression,
): Expression {
  const [generator] = enumerators;
  if (generator?.kind !== "<-" && generator?.kind !== "=") unreadable();
  const { span } = generator;
  if (generator.kind === "=") {
    return {
      kind: "block",
      span,
      members: [definitionOf(generator), desugar(reading, enumerators.slice(1), yields, body)],
    };
  }
  let { pattern, value: source } = generator;
  const call = (name: string, value: Expression): Expression => {
    return { kind: "apply", span, callee: { kind: "select", span, target: source, name }, args: [{ value }] };
  };
  if (generator.filters) {
    const answer = (value: boolean): Expression => ({ kind: "constant", span, constant: { type: "boolean", value } });
    const cases = [
      { span, pattern, body: answer(true) },
      { span, pattern: { kind: "wildcard", span } as const, body: answer(false) },
    ];
    source = call("withFilter", { kind: "cases", span, cases });
  }
  let definitions: Binding[] = [];
  let at = 1;
  for (let next = enumerators[at]; next && next.kind !== "<-"; next = enumerators[++at]) {
    if (next.kind !== "if") {
      definitions.push(next);
      continue;
    }
    // A guard needs the values that were defined before it, so they travel with the element in a tuple.
    if (definitions.length > 0) {
      const patterns = [pattern, ...definitions.map((one) => one.pattern)].map((one) => named(reading, one));
      const members = definitions.map((one, index) => definitionOf({ ...one, pattern: required(patterns[index + 1]) }));
      const tuple: Expression = {
        kind: "tuple",
        span,
        items: patterns.map(({ name }) => ({ kind: "name", span, name })),
      };
      source = call(
        "map",
        functionOf(required(patterns[0]), { kind: "block", span, members: [...members, tuple] }, span, "yields"),
      );
      pattern = { kind: "extractor", span, path: ["_root_", "scala", `Tuple${patterns.length}`], items: patterns };
      definitions = [];
    }
    source = call("withFilter", functionOf(pattern, next.value, span, "skips"));
  }
  const isLast = at === enumerators.length;
  const inner = isLast ? body : desugar(reading, enumerators.slice(at), yields, body);
  const rest: Expression =
    definitions.length > 0 ? { kind: "block", span, members: [...definitions.map(definitionOf), inner] } : inner;
  return call(
    yields ? (isLast ? "map" : "flatMap") : "foreach",
    functionOf(pattern, rest, span, yields ? "yields" : "skips"),
  );
}
