/** `String.format` and the `f` interpolator. A conversion that is not modelled makes the text an unknown. */

import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { known, Unknown } from "../../../eval/heap/unknown.js";
import type { List } from "../../../eval/heap/values.js";
import { raise } from "../objects/errors.js";
import { listOf } from "../objects/instances.js";
import { plain, sortOfNumber } from "./numbers.js";
import { textOf, unknownText } from "./texts.js";

const SPECIFIER = /%([-+0,]*)(\d{0,3})(?:\.(\d\d?))?([\s\S]?)/g;

/** Java rounds half up, and starts from the shortest digits that give the number. */
function fixed(number: number, digits: number): string | undefined {
  const [, whole, fraction = ""] = /^(\d+)(?:\.(\d+))?$/.exec(String(Math.abs(number))) ?? [];
  if (whole === undefined) return undefined;
  const rounded = (BigInt(whole + fraction.padEnd(digits + 1, "0").slice(0, digits + 1)) + 5n) / 10n;
  const text = String(rounded).padStart(digits + 1, "0");
  return `${number < 0 ? "-" : ""}${digits > 0 ? `${text.slice(0, -digits)}.${text.slice(-digits)}` : text}`;
}

function write(runtime: Runtime, conversion: string, precision: number | undefined, value: Value): string | undefined {
  const number = typeof value === "bigint" ? value : plain(value);
  const isWhole = /^(Byte|Short|Int|Long)$/.test(sortOfNumber(value) ?? "");
  switch (conversion) {
    case "s":
    case "c": {
      const text = conversion === "c" && isWhole ? String.fromCharCode(Number(number)) : known(textOf(runtime, value));
      return typeof text === "string" ? text.slice(0, precision) : undefined;
    }
    case "b":
      return String(value !== null && value !== false);
    case "d":
      return isWhole ? String(number) : undefined;
    case "x":
      return isWhole && Number(number) >= 0 ? (number as number | bigint).toString(16) : undefined;
    case "f":
      return sortOfNumber(value) ? fixed(Number(number), precision ?? 6) : undefined;
    default:
      return undefined;
  }
}

function pad(text: string, flags: string, width: number): string {
  const grouped = flags.includes(",") ? text.replace(/\d+/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ",")) : text;
  const signed = flags.includes("+") && !text.startsWith("-") ? `+${grouped}` : grouped;
  if (flags.includes("0"))
    return signed.replace(/^[-+]?/, (sign) => sign + "0".repeat(Math.max(0, width - signed.length)));
  return flags.includes("-") ? signed.padEnd(width) : signed.padStart(width);
}

/** The `f` interpolator has the compiler check its values, and converts numbers. */
export function format(runtime: Runtime, pattern: Value, { data }: List, isChecked = false): Value {
  const values = data.items.map(known);
  let isOpen = data.vague || values.some((value) => value instanceof Unknown);
  if (typeof pattern !== "string" || isOpen) return unknownText(runtime, [pattern, ...values]);
  const text = pattern.replace(
    SPECIFIER,
    (specifier, flags: string, width: string, precision: string | undefined, conversion: string) => {
      if (conversion === "%" || conversion === "n") return conversion === "n" ? "\n" : "%";
      if (values.length === 0 && !isOpen && /[scbdxf]/.test(conversion))
        raise(runtime, "java.util.MissingFormatArgumentException", `the format has no argument for ${specifier}`);
      const [value] = values;
      const isReal = /^(Float|Double)$/.test(sortOfNumber(value) ?? "");
      const isScalar = typeof value === "string" || typeof value === "boolean" || sortOfNumber(value) !== undefined;
      const fits =
        conversion === "f" ? isReal : !/[dx]/.test(conversion) || (sortOfNumber(value) !== undefined && !isReal);
      if (isScalar && !fits && !isChecked && !isOpen)
        raise(runtime, "java.util.IllegalFormatConversionException", `${specifier} is given a value of another type`);
      const own = write(runtime, conversion, precision === undefined ? undefined : Number(precision), values.shift());
      isOpen ||= own === undefined;
      return pad(own ?? "", flags, Number(width));
    },
  );
  return isOpen ? unknownText(runtime) : text;
}

/** A value that no format follows is written as it is. */
export function interpolate(runtime: Runtime, parts: readonly Value[]): Value {
  const texts = parts.filter((_, index) => index % 2 === 0).map(String);
  const pattern = texts.map((text, index) => (index === 0 || /^%[^%n]/.test(text) ? text : `%s${text}`)).join("");
  return format(
    runtime,
    pattern,
    listOf(
      runtime,
      parts.filter((_, index) => index % 2 === 1),
    ),
    true,
  );
}
