/** How values and errors read in messages, and the alarm for an error. */
import type { Actor } from "./actor.js";
import type { Value } from "./heap.js";
import type { Runtime } from "./runtime.js";
import { Halt, type Thrown } from "./signals.js";
import { isPrimitive, known, Unknown } from "./unknown.js";
import { isFunction, List, Plain, SYMBOL_PREFIX } from "./values.js";

const LONGEST = 120;

/** A value in a few words. It runs no code of the program. */
export function show(given: Value, depth = 0): string {
  const value = known(given);
  if (isPrimitive(value)) {
    const text = depth > 0 && typeof value === "string" ? JSON.stringify(value) : String(value);
    return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
  }
  if (value instanceof Unknown) return "…";
  if (isFunction(value)) return "a function";
  if (value instanceof List) {
    return value.data.vague || depth > 1
      ? "[…]"
      : `[${value.data.items
          .slice(0, 8)
          .map((item) => show(item, depth + 1))
          .join(", ")}]`;
  }
  if (!(value instanceof Plain)) return "name" in value ? String(value.name) : `a ${value.kind}`;
  const entries = [...value.data.properties]
    .filter(([key]) => key[0] !== SYMBOL_PREFIX)
    .slice(0, 8)
    .map(([key, item]) => `${key}: ${depth > 1 ? "…" : show(item, depth + 1)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

function textOfError(error: Value): string {
  const message = error instanceof Plain ? known(error.data.properties.get("message")) : error;
  if (typeof message === "string" && message !== "") return show(message);
  return error instanceof Unknown || message instanceof Unknown || message === ""
    ? "an error is thrown"
    : `${show(error, 1)} is thrown`;
}

/** Whether the error is the failure of outside code, and not one that the program raised. */
export function isForeign({ value }: Thrown): boolean {
  return value instanceof Unknown && value.data.failure;
}

/** Reports an error that has done harm. A run in which a failure of outside code does that is assumed not to happen. */
export function crash(runtime: Runtime, thrown: Thrown, actor: Actor | undefined, consequence: string): void {
  const { value, site } = thrown;
  if (isForeign(thrown)) {
    runtime.assume("outside code fails only where the program handles its failure", site);
    throw new Halt("excluded");
  }
  const text = textOfError(value);
  runtime.tell(site, () => ({ kind: "fail", step: `fails: ${text}`, ends: true }), actor);
  runtime.alarm({
    kind: "failure",
    location: site.span,
    error: text,
    consequence,
    isMisuse: thrown.misuse,
    actor: actor?.creation,
  });
}
