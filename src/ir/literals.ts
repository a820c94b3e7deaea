import type { Literal } from "./ir.js";

export type NumberLiteral = Extract<Literal, { kind: "integer" | "ratio" | "real" }>;

/** The exact number `numerator / denominator` in lowest terms. The denominator must not be zero. */
export function fraction(numerator: bigint, denominator: bigint): NumberLiteral {
  let [divisor, rest] = [numerator, denominator];
  while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
  if (divisor < 0n !== denominator < 0n) divisor = -divisor;
  return denominator === divisor
    ? { kind: "integer", value: numerator / divisor }
    : { kind: "ratio", numerator: numerator / divisor, denominator: denominator / divisor };
}

const NON_FINITE = new Map([
  ["+inf.0", Number.POSITIVE_INFINITY],
  ["-inf.0", Number.NEGATIVE_INFINITY],
  ["+nan.0", Number.NaN],
]);

/** Reads an integer (also `#x1f`, `#o17`, `#b11`), a ratio or a decimal. */
export function parseNumber(text: string): NumberLiteral | undefined {
  if (/^[+-]?\d+$/.test(text)) return { kind: "integer", value: BigInt(text) };
  if (/^#(x[\da-f]+|o[0-7]+|b[01]+)$/i.test(text)) return { kind: "integer", value: BigInt(`0${text.slice(1)}`) };
  const [, numerator, denominator] = /^([+-]?\d+)\/(0*[1-9]\d*)$/.exec(text) ?? [];
  if (numerator && denominator) return fraction(BigInt(numerator), BigInt(denominator));
  const value = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NON_FINITE.get(text);
  return value === undefined ? undefined : { kind: "real", value };
}

/** A literal as source text. Different literals never give the same text and kind. */
export function writeLiteral(literal: Literal): string {
  switch (literal.kind) {
    case "integer":
      return String(literal.value);
    case "ratio":
      return `${literal.numerator}/${literal.denominator}`;
    case "real":
      return writeReal(literal.value);
    case "boolean":
      return literal.value ? "#t" : "#f";
    case "string":
      return JSON.stringify(literal.value);
    case "symbol":
      return `'${literal.value}`;
    case "character":
      return `#\\${literal.value}`;
    case "empty":
      return "()";
    case "void":
    case "unset":
      return `#<${literal.kind}>`;
  }
}

function writeReal(value: number): string {
  for (const [text, special] of NON_FINITE) if (Object.is(value, special)) return text;
  const text = Object.is(value, -0) ? "-0" : String(value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}
