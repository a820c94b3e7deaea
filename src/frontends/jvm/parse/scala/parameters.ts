import type { Parameter, ParameterList } from "../../../../ir/jvm/syntax.js";
import { unreadable } from "../reading.js";
import { readExpression } from "./expressions.js";
import type { ScalaReading } from "./phrases.js";
import { cut, keyword, nameOf, type Pieces, rangeOf, split, word } from "./pieces.js";
import { readType } from "./types.js";

type Owner = "class" | "method" | "lambda";

const MODIFIERS = new Set("implicit using val var private protected final override".split(" "));

export interface Signature {
  readonly typeParameters: string[];
  readonly parameters: ParameterList[];
}

/** The lists in brackets and parentheses that follow the name of a definition. */
export function readSignature(reading: ScalaReading, lists: Pieces, owner: Owner): Signature {
  const signature: Signature = { typeParameters: [], parameters: [] };
  const evidence: Parameter[] = [];
  lists.forEach((list, at) => {
    if (isAccess(lists, at) && owner === "class") return;
    if (list.kind === "(") signature.parameters.push(readParameters(reading, list.items, owner));
    else if (list.kind !== "[") unreadable();
    else {
      for (const item of list.items) {
        const name = item[/^[+-]$/.test(word(item[0])) ? 1 : 0];
        signature.typeParameters.push(keyword(name) === "_" ? "_" : nameOf(name));
        for (const bound of split(item, (piece) => keyword(piece) === ":").slice(1)) {
          const args = [{ path: signature.typeParameters.slice(-1), args: [] }];
          const type = { ...readType(reading, bound), args };
          evidence.push({ name: `$evidence${evidence.length}`, span: reading.span(rangeOf(bound)), type });
        }
      }
    }
  });
  if (evidence.length === 0) return signature;
  const last = signature.parameters.at(-1)?.isImplicit ? signature.parameters.pop() : undefined;
  signature.parameters.push({ parameters: [...evidence, ...(last?.parameters ?? [])], isImplicit: true });
  return signature;
}

/** `private`, `protected`, or the scope in brackets after one. */
function isAccess(pieces: Pieces, at: number): boolean {
  return /^(private|protected)$/.test(keyword(pieces[pieces[at]?.kind === "[" ? at - 1 : at]));
}

export function readParameters(reading: ScalaReading, items: readonly Pieces[], owner: Owner): ParameterList {
  const opening = keyword(items[0]?.[0]);
  const parameters = items.map((item): Parameter => {
    const start = item.findIndex((piece, at) => !MODIFIERS.has(keyword(piece)) && !isAccess(item, at));
    const modifiers = item.slice(0, start).map(keyword);
    const [declared, fallback] = cut(item.slice(start), "=");
    const [name, type] = cut(declared, ":");
    const span = reading.span(rangeOf(name));
    if (!type && opening === "using") return { name: "_", span, type: readType(reading, name) };
    if (name.length !== 1 || (!type && owner !== "lambda")) unreadable();
    const field = (["val", "var"] as const).find((one) => modifiers.includes(one));
    return {
      name: keyword(name[0]) === "_" ? "_" : nameOf(name[0]),
      span,
      ...(type && { type: readType(reading, type) }),
      ...(fallback && { fallback: readExpression(reading, fallback) }),
      ...(keyword(type?.[0]) === "=>" && { isByName: true }),
      ...(word(type?.at(-1)) === "*" && { isRepeated: true }),
      ...(owner === "class" && modifiers.includes("implicit") && { isImplicit: true }),
      ...(field && { field }),
    };
  });
  return { parameters, isImplicit: opening === "implicit" || opening === "using" };
}
