/** Numbers and escapes, which are nearly the same in both languages. */
import type { Constant, Language } from "../../../ir/jvm/syntax.js";

const ESCAPES: Readonly<Record<string, string>> = {
  b: "\b",
  t: "\t",
  n: "\n",
  f: "\f",
  r: "\r",
  s: " ",
  "\n": "",
  '"': '"',
  "'": "'",
  "\\": "\\",
};

export function decodeEscapes(text: string): string {
  return text.replace(/\\(?:u+([\da-fA-F]{4})|([0-3][0-7]{2}|[0-7]{1,2})|(.))/gs, (all, hex, octal, letter) => {
    if (letter) return ESCAPES[letter] ?? all;
    return String.fromCharCode(hex ? Number.parseInt(hex, 16) : Number.parseInt(octal, 8));
  });
}

/** Integers wrap, as `0xFFFFFFFF` does, and as the digits of the least one do before `negated` sees them. */
export function numberConstant(literal: string, language: Language): Constant {
  const text = literal.replaceAll("_", "").toLowerCase();
  const [, digits, long] = /^(0x[\da-f]+|0b[01]+|\d+)(l?)$/.exec(text) ?? [];
  if (digits) {
    const value = BigInt(language === "java" && /^0[0-7]+$/.test(digits) ? `0o${digits}` : digits);
    if (long) return { type: "long", value: BigInt.asIntN(64, value) };
    return { type: "int", value: Number(BigInt.asIntN(32, value)) };
  }
  const [, whole, fraction = "", exponent = "0"] = /^0x([\da-f]*)\.?([\da-f]*)(?:p([+-]?\d+))?/.exec(text) ?? [];
  const value =
    whole === undefined
      ? Number.parseFloat(text)
      : Number.parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
  return text.endsWith("f") ? { type: "float", value: Math.fround(value) } : { type: "double", value };
}

/** Nothing for what is not a number. */
export function negated(constant: Constant): Constant | undefined {
  if (constant.type === "long") return { type: "long", value: BigInt.asIntN(64, -constant.value) };
  if (constant.type === "int") return { type: "int", value: -constant.value | 0 };
  if (constant.type === "double" || constant.type === "float") return { type: constant.type, value: -constant.value };
  return undefined;
}
